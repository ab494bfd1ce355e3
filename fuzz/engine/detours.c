#include "fuzz/engine/detours.h"

void detours_avoid(detours *d, int rule) {
    if (rule < ORACLE_MAX_RULES && !rule_set_has(&d->everyday, rule)) {
        rule_set_add(&d->avoided, (uint32_t)rule);
    }
}

void detours_add(detours *d, sighting known) {
    d->masked.has[known.rule] = true;
    detours_avoid(d, known.rule);
    if (!rule_set_has(&d->everyday, known.rule)) {
        return;
    }
    for (uint32_t i = 0; i < d->sighting_count; i++) {
        if (d->sightings[i].rule == known.rule && d->sightings[i].place == known.place) {
            d->sightings[i].bits |= known.bits;
            return;
        }
    }
    if (d->sighting_count < DETOURS_MAX_SIGHTINGS) {
        d->sightings[d->sighting_count++] = known;
    }
}

bool detours_foresee(const detours *d, const oracle_rule_set *touched, uint64_t place,
                     uint32_t bits) {
    for (uint32_t i = 0; i < d->sighting_count; i++) {
        const sighting *seen = &d->sightings[i];
        if (rule_set_has(touched, seen->rule) && seen->place == place && (seen->bits & bits)) {
            return true;
        }
    }
    return false;
}
