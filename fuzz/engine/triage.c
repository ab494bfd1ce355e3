#include "fuzz/engine/triage.h"

#include "fuzz/trace/description.h"

#include <string.h>

enum {
    RUN_COST = 40,         /* starting a run, in steps */
    SHRINK_WORK = 2000000, /* the most steps spent on shrinking one symptom */
    POLISH_ONE_IN = 16,    /* how often a run looks for a shorter trace of a known finding */
    MAX_EARLIER_SYMPTOMS = 4,
    MAX_PROBED_STEPS = 256,
    MAX_PROBES = 64
};

static bool run_counted(triage *t, const record *records, size_t count) {
    bool differs = lockstep_run(t->lockstep, records, count);
    t->memory->triage_work += t->lockstep->steps + RUN_COST;
    return differs;
}

static bool still_differs(void *context, const record *records, size_t count) {
    triage *t = context;
    return t->memory->triage_work < t->work_limit && run_counted(t, records, count) &&
           rule_set_within(&t->lockstep->cited, &t->may_cite);
}

static int speciality(const oracle *o, int rule) {
    return rule_is_disputed(o, rule) ? 2 : rule_at(o, rule)->corner;
}

static void look_only_for(triage *t, int wanted) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        t->lockstep->ignored.has[rule] = rule != wanted;
    }
}

/* A difference under a disputed rule is often a harmless reading, and must hide nothing else. */
static void look_for_settled_or(triage *t, int wanted) {
    const subject *tested = &t->lockstep->subject;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        t->lockstep->ignored.has[rule] = tested->foreign && rule != wanted &&
                                         rule_exists(tested->oracle, rule) &&
                                         rule_is_disputed(tested->oracle, rule);
    }
}

/* Shrinks twice. First the rule is kept, so that the input cannot slide into another fault. But a
 * step can hold the oracle's claim while having nothing to do with the fault, so then only the
 * wrong bits are kept, and special steps may go but not come, unless in place of a disputed one.
 * Returns the rule that is left. */
static int shrink_symptom(triage *t, int rule) {
    lockstep *l = t->lockstep;
    const oracle *o = l->subject.oracle;
    t->work_limit = t->memory->triage_work + SHRINK_WORK;
    memset(&t->may_cite, 0xFF, sizeof t->may_cite);
    look_only_for(t, rule);
    shrink(&l->subject, &t->failing, still_differs, t);
    if (rule >= ORACLE_MAX_RULES || !run_counted(t, t->failing.records, t->failing.count)) {
        return rule;
    }
    symptom kept = l->symptom;
    t->may_cite = l->cited;
    bool unsettled = rule_is_disputed(o, rule);
    for (int other = 0; other < (int)o->rule_count; other++) {
        unsettled |= rule_is_disputed(o, other) && rule_set_has(&l->cited, other);
    }
    look_for_settled_or(t, rule);
    for (int other = 0; other < (int)o->rule_count; other++) {
        l->ignored.has[other] &= !unsettled;
        if (speciality(o, other) <= unsettled) {
            rule_set_add(&t->may_cite, (uint32_t)other);
        }
    }
    l->only_like = &kept;
    shrink(&l->subject, &t->failing, still_differs, t);
    rule = run_counted(t, t->failing.records, t->failing.count) ? l->symptom.rule : rule;
    l->only_like = NULL;
    return rule;
}

/* Reads of every register that reading leaves alone, then the read that showed the symptom. */
static size_t make_probes(const triage *t, record *probes) {
    const ferry_device *device = t->lockstep->subject.description;
    size_t count = 0;
    for (uint32_t i = 0; i < device->register_count; i++) {
        const ferry_register *r = &device->registers[i];
        if (r->flags & (FERRY_REGISTER_READ_ACTS | FERRY_REGISTER_NO_READ)) {
            continue;
        }
        for (uint32_t port = 0; (port == 0 || port < device->port_count) && count + 1 < MAX_PROBES;
             port++) {
            probes[count++] =
                record_make(RECORD_READ, port, record_size_for_width(r->width), r->address, 0, 0);
        }
    }
    const record *last = &t->failing.records[t->failing.count - 1];
    if (record_kind_of(last) == RECORD_READ) {
        probes[count++] =
            record_make(RECORD_READ, last->unit, last->size, record_field(last, FIELD_A), 0, 0);
    }
    return count;
}

/* Runs the first `steps` records of the failing input, all its options, and the probes. */
static bool probe_after(triage *t, size_t steps, const record *probes, size_t probe_count) {
    t->probed.count = 0;
    for (size_t i = 0; i < t->failing.count; i++) {
        if (i < steps || record_kind_of(&t->failing.records[i]) == RECORD_OPTION) {
            t->probed.records[t->probed.count++] = t->failing.records[i];
        }
    }
    memcpy(&t->probed.records[t->probed.count], probes, probe_count * sizeof *probes);
    t->probed.count += probe_count;
    return run_counted(t, t->probed.records, t->probed.count);
}

/* Finds where the device first goes visibly wrong on the way to this symptom. If that is under
 * another rule, returns the rule and makes that the failing input. */
static int earlier_symptom(triage *t, int rule) {
    lockstep *l = t->lockstep;
    look_for_settled_or(t, rule);
    if (run_counted(t, t->failing.records, t->failing.count) && l->symptom.rule != rule) {
        return l->symptom.rule;
    }
    if (t->failing.count == 0 || rule >= ORACLE_MAX_RULES) {
        return rule;
    }
    sequence_unroll(&t->failing, MAX_PROBED_STEPS);
    record probes[MAX_PROBES];
    size_t probe_count = make_probes(t, probes);
    for (size_t steps = 0; steps <= t->failing.count && t->failing.count <= MAX_PROBED_STEPS;
         steps++) {
        while (probe_after(t, steps, probes, probe_count)) {
            bool by_probe = l->symptom.records_used + probe_count > t->probed.count;
            if (by_probe && l->symptom.rule == rule) {
                return rule;
            }
            if (by_probe && steps != 0) {
                t->failing = t->probed;
                return l->symptom.rule;
            }
            /* The symptom itself, or something wrong from power-on, which no step caused. */
            l->ignored.has[l->symptom.rule] = true;
        }
    }
    return rule;
}

static bool has_record(const sequence *s, record_kind kind) {
    for (size_t i = 0; i < s->count; i++) {
        if (record_kind_of(&s->records[i]) == kind) {
            return true;
        }
    }
    return false;
}

/* Every step left is needed, so the most special thing that the trace does is the likely cause. */
static int blame(const triage *t, int symptom_rule) {
    const lockstep *l = t->lockstep;
    const oracle *o = l->subject.oracle;
    if (symptom_rule >= ORACLE_MAX_RULES) {
        return symptom_rule;
    }
    if (has_record(&t->failing, RECORD_RELOAD)) {
        return RULE_SAVED_STATE;
    }
    int blamed = symptom_rule;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        int lead = speciality(o, rule) - speciality(o, blamed);
        bool later = blamed != symptom_rule && l->cited_at[rule] > l->cited_at[blamed];
        if (l->cited_at[rule] != 0 && (lead > 0 || (lead == 0 && later))) {
            blamed = rule;
        }
    }
    return has_record(&t->failing, RECORD_RESET) && !rule_is_disputed(o, blamed) ? RULE_RESET
                                                                                 : blamed;
}

static void remember(triage *t, const finding *found) {
    triage_memory *memory = t->memory;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (finding_explains(&memory->best[rule], found)) {
            memory->shows_as[rule].has[found->rule] = true;
            return;
        }
    }
    if (!finding_is_better(found, &memory->best[found->rule])) {
        return;
    }
    t->report(t->context, found);
    memory->best[found->rule] = *found;
    memory->best[found->rule].trace = (text){0};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (finding_explains(found, &memory->best[rule])) {
            memory->best[rule].lines = 0;
        }
    }
}

static void write_up(triage *t, int first_symptom, int rule) {
    lockstep *l = t->lockstep;
    const oracle *o = l->subject.oracle;
    look_for_settled_or(t, rule);
    if (!run_counted(t, t->failing.records, t->failing.count) || l->symptom.rule != rule) {
        look_only_for(t, rule);
        run_counted(t, t->failing.records, t->failing.count);
    }
    transcript written = {.shown_pulses = l->symptom.output < 0 ? 0 : 1U << l->symptom.output};
    l->transcript = &written;
    bool differs = run_counted(t, t->failing.records, t->failing.count);
    l->transcript = NULL;
    finding found = {.rule = blame(t, rule), .symptom = l->symptom, .touched = l->cited};
    found.disputed = rule_is_disputed(o, found.rule);
    found.lines = transcript_finish(&written, &found.trace);
    rule_set_add_all(&found.touched, &l->claimed);
    for (int other = 0; other < (int)o->rule_count; other++) {
        if (speciality(o, other) != 0 && (other == rule || rule_set_has(&l->cited, other))) {
            rule_set_add(&found.specials, (uint32_t)other);
        }
    }
    /* A device that is not deterministic may not differ this time. */
    if (differs) {
        t->memory->shows_as[found.rule].has[first_symptom] = true;
        remember(t, &found);
    }
    text_free(&found.trace);
}

static void examine(triage *t, const record *records, size_t count, int rule) {
    t->memory->examined.has[rule] = true;
    t->failing.count = count;
    if (count != 0) {
        memcpy(t->failing.records, records, count * sizeof *records);
    }
    int first_symptom = rule = shrink_symptom(t, rule);
    for (int round = 0; round < MAX_EARLIER_SYMPTOMS; round++) {
        int earlier = earlier_symptom(t, rule);
        if (earlier == rule) {
            break;
        }
        rule = shrink_symptom(t, earlier);
    }
    write_up(t, first_symptom, rule);
}

/* Whether the run leant on a rule that the device is known to break. */
static bool is_tainted(const triage *t) {
    for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        if (t->memory->best[rule].lines != 0 && rule_set_has(&t->lockstep->cited, rule)) {
            return true;
        }
    }
    return false;
}

void triage_input(triage *t, const uint8_t *bytes, size_t size) {
    lockstep *l = t->lockstep;
    triage_memory *memory = t->memory;
    const record *records = (const record *)bytes;
    size_t count = record_count(size);
    /* Old news gets a fifth of the work, and likely news half. */
    uint64_t fuzz_work = memory->operations + RUN_COST * memory->sequences;
    bool spare_work = memory->triage_work < fuzz_work / 4;
    bool polishing = spare_work && memory->sequences % POLISH_ONE_IN == 0;
    for (int rule = 0; memory->triage_work != 0 && rule < RULE_LIMIT; rule++) {
        const finding *known = &memory->best[rule];
        l->ignored.has[rule] = known->lines != 0 && finding_is_direct(known) && !polishing;
    }
    bool differs = lockstep_run(l, records, count);
    memory->sequences++;
    memory->operations += l->steps;
    rule_set_add_all(&memory->exercised, &l->cited);
    rule_set_add_all(&memory->exercised, &l->claimed);
    if (differs && (spare_work || !memory->examined.has[l->symptom.rule] ||
                    (memory->triage_work < fuzz_work && !is_tainted(t)))) {
        examine(t, records, count, l->symptom.rule);
    }
}
