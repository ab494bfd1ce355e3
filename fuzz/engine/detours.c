#include "fuzz/engine/detours.h"

void detours_avoid(detours *d, int rule) {
    if (rule < ORACLE_MAX_RULES && !rule_set_has(&d->everyday, rule)) {
        rule_set_add(&d->avoided, (uint32_t)rule);
    }
}

void detours_add(detours *d, int rule) {
    d->masked.has[rule] = true;
    detours_avoid(d, rule);
}

void detours_note(detours *d, const oracle *o, sighting seen) {
    oracle_rule_set cited = seen.specials;
    seen.specials = (oracle_rule_set){{0}};
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (rule_set_has(&cited, rule) && (o->rules[rule].corner || rule_is_disputed(o, rule))) {
            rule_set_add(&seen.specials, (uint32_t)rule);
        }
    }
    for (sighting *held = d->sightings; held < d->sightings + d->sighting_count; held++) {
        if (held->place == seen.place && rule_set_within(&held->specials, &seen.specials) &&
            rule_set_within(&seen.specials, &held->specials)) {
            held->bits |= seen.bits;
            rule_set_add_all(&held->claims, &seen.claims);
            return;
        }
    }
    if (d->sighting_count < DETOURS_MAX_SIGHTINGS) {
        d->sightings[d->sighting_count++] = seen;
    }
}

bool detours_foresee(const detours *d, const oracle_rule_set *touched, uint64_t place,
                     uint32_t bits) {
    for (const sighting *seen = d->sightings; seen < d->sightings + d->sighting_count; seen++) {
        if (seen->place == place && (seen->bits & bits) && rule_sets_meet(&seen->claims, touched) &&
            rule_set_within(&seen->specials, touched)) {
            return true;
        }
    }
    return false;
}

int detours_suspect(const detours *d, uint64_t place, uint32_t bits) {
    for (const sighting *seen = d->sightings; seen < d->sightings + d->sighting_count; seen++) {
        if (seen->place == place && (seen->bits & bits)) {
            return seen->rule;
        }
    }
    return RULE_NONE;
}
