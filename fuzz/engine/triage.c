#include "fuzz/engine/triage.h"

#include "fuzz/engine/memories.h"
#include "fuzz/trace/description.h"

#include <string.h>

enum {
    RUN_COST = 40,         /* starting a run, in steps */
    SHRINK_WORK = 2000000, /* the most steps spent on shrinking one symptom */
    SHRINK_RUNS = 1000,    /* unless this many runs of a long input take more */
    MAX_DEFERRED = 1024,
    DEFERRED_IN_A_GROUP = 32,
    MAX_EARLIER_SYMPTOMS = 4,
    MAX_PROBED_STEPS = 256
};

static bool is_known(const triage *t, int rule) {
    return t->memory->detours.masked.has[rule];
}

static bool must_stop(triage *t) {
    t->cut_short |= t->is_late && t->is_late(t->context);
    return t->cut_short;
}

static bool run_counted(triage *t, const record *records, size_t count) {
    bool differs = lockstep_run(t->lockstep, records, count);
    t->memory->triage_work += t->lockstep->steps + RUN_COST;
    return differs;
}

static bool still_differs(void *context, const record *records, size_t count) {
    triage *t = context;
    return t->memory->triage_work < t->work_limit && !must_stop(t) &&
           run_counted(t, records, count) && rule_set_within(&t->lockstep->cited, &t->may_cite);
}

/* 2 for a disputed rule, 1 for a corner rule, otherwise 0. The higher is blamed first. */
static int speciality(const subject *tested, int rule) {
    const oracle_rule *r = rule_at(tested->oracle, rule);
    if (tested->profile && list_has(tested->profile->service_rules, r->id)) {
        return 0;
    }
    return r->evidence == EVIDENCE_DISPUTED ? 2 : r->corner;
}

static void look_only_for(triage *t, int wanted) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        t->lockstep->ignored.has[rule] = rule != wanted;
    }
}

/* Passes over differences under the other disputed rules. They are mostly harmless, and would end a
 * run before it reached a real fault. */
static void look_for_settled_or(triage *t, int wanted) {
    const subject *tested = &t->lockstep->subject;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        t->lockstep->ignored.has[rule] =
            rule != wanted && rule_exists(tested->oracle, rule) && is_unsettled(tested, rule);
    }
}

/* Shrinks twice. The first pass keeps the same rule broken, so that the input cannot turn into one
 * for another fault. That can keep a step which only decides whom the oracle blames. So the second
 * pass keeps just the same wrong bits. It may drop corner and disputed steps but add none, except a
 * corner step in place of a disputed one. Returns the rule broken at the end, which may be a known
 * one. */
static int shrink_symptom(triage *t, int rule) {
    lockstep *l = t->lockstep;
    const oracle *o = l->subject.oracle;
    uint64_t work = (uint64_t)SHRINK_RUNS * l->repeated_steps;
    t->work_limit = t->memory->triage_work + (work > SHRINK_WORK ? work : SHRINK_WORK);
    memset(&t->may_cite, 0xFF, sizeof t->may_cite);
    look_only_for(t, rule);
    shrink(&l->subject, &t->failing, still_differs, t);
    if (rule >= ORACLE_MAX_RULES || must_stop(t) ||
        !run_counted(t, t->failing.records, t->failing.count)) {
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
        if (speciality(&l->subject, other) <= unsettled) {
            rule_set_add(&t->may_cite, (uint32_t)other);
        }
    }
    l->only_like = &kept;
    shrink(&l->subject, &t->failing, still_differs, t);
    rule = run_counted(t, t->failing.records, t->failing.count) ? l->symptom.rule : rule;
    l->only_like = NULL;
    return rule;
}

/* Reads of every register that reading leaves alone, then any read that showed the symptom. */
static size_t make_probes(const triage *t, record *probes) {
    size_t count = lockstep_probes(t->lockstep->subject.description, probes);
    const record *last = &t->failing.records[t->failing.count - 1];
    if (record_kind_of(last) == RECORD_READ && t->lockstep->symptom.output < 0) {
        probes[count++] =
            record_make(RECORD_READ, last->unit, last->size, record_field(last, FIELD_A), 0, 0);
    }
    return count;
}

/* Runs the first `steps` records of the failing input, all its options, and the probes. */
static bool probe_after(triage *t, size_t steps, const record *probes, size_t probe_count) {
    sequence_take(&t->probed, t->failing.records, t->failing.count, steps);
    memcpy(&t->probed.records[t->probed.count], probes, probe_count * sizeof *probes);
    t->probed.count += probe_count;
    return run_counted(t, t->probed.records, t->probed.count);
}

/* Whether a known fault has spoilt the same bits, after the same corner and disputed rules. */
static bool is_foreseen(const triage *t) {
    const lockstep *l = t->lockstep;
    oracle_rule_set touched = l->cited;
    rule_set_add_all(&touched, &l->claimed);
    return detours_foresee(&t->memory->detours, &touched, l->symptom.place, l->symptom.bits);
}

/* Probes after each step. A register shows a fault more plainly than an output does, so an
 * output's symptom gives way to a register's even under the same rule. */
static int probed_symptom(triage *t, int rule, bool on_output) {
    lockstep *l = t->lockstep;
    sequence_unroll(&t->failing, MAX_PROBED_STEPS);
    if (records_most_rounds(t->failing.records, t->failing.count) > 1) {
        return RULE_NONE; /* a probe would become part of the block */
    }
    record probes[LOCKSTEP_MAX_PROBES + 1];
    size_t probe_count = make_probes(t, probes);
    for (size_t steps = 0; steps <= t->failing.count && t->failing.count <= MAX_PROBED_STEPS;
         steps++) {
        while (!must_stop(t) && probe_after(t, steps, probes, probe_count)) {
            bool by_probe =
                l->symptom.records_used + probe_count > t->probed.count && l->symptom.output < 0;
            if (by_probe && steps != 0 && is_foreseen(t)) {
                return detours_suspect(&t->memory->detours, l->symptom.place, l->symptom.bits);
            }
            if (by_probe && l->symptom.rule == rule && !on_output) {
                return RULE_NONE;
            }
            if (by_probe && steps != 0) {
                t->failing = t->probed;
                return l->symptom.rule;
            }
            /* The symptom itself, or something wrong from power-on, which no step caused. */
            l->ignored.has[l->symptom.rule] = true;
        }
    }
    return RULE_NONE;
}

/* If the device goes visibly wrong on the way to this symptom, makes that the failing input and
 * returns its rule, which may be a known one. Otherwise RULE_NONE. */
static int earlier_symptom(triage *t, int rule) {
    lockstep *l = t->lockstep;
    look_for_settled_or(t, rule);
    if (run_counted(t, t->failing.records, t->failing.count) && l->symptom.rule != rule) {
        return l->symptom.rule;
    }
    if (t->failing.count == 0 || rule >= ORACLE_MAX_RULES) {
        return RULE_NONE;
    }
    uint32_t watched_count = l->watched_count;
    l->watched_count = 0;
    int earlier = probed_symptom(t, rule, l->symptom.output >= 0);
    l->watched_count = watched_count;
    return earlier;
}

static bool has_record(const sequence *s, record_kind kind) {
    for (size_t i = 0; i < s->count; i++) {
        if (record_kind_of(&s->records[i]) == kind) {
            return true;
        }
    }
    return false;
}

/* In a shrunk trace every step is needed, so its rarest rule is the likely cause. */
static int blame(const triage *t, int symptom_rule) {
    const lockstep *l = t->lockstep;
    const oracle *o = l->subject.oracle;
    if (symptom_rule >= ORACLE_MAX_RULES || t->cut_short) {
        return symptom_rule;
    }
    if (has_record(&t->failing, RECORD_RELOAD)) {
        return RULE_SAVED_STATE;
    }
    int blamed = symptom_rule;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        int lead = speciality(&l->subject, rule) - speciality(&l->subject, blamed);
        bool later = blamed != symptom_rule && l->cited_at[rule] > l->cited_at[blamed];
        if (l->cited_at[rule] != 0 && !is_known(t, rule) && (lead > 0 || (lead == 0 && later))) {
            blamed = rule;
        }
    }
    return has_record(&t->failing, RECORD_RESET) && !rule_is_disputed(o, blamed) ? RULE_RESET
                                                                                 : blamed;
}

/* Runs the failing input once more, to write it down. It has no lines if it no longer differs. */
static finding write_down(triage *t, int rule, int output) {
    lockstep *l = t->lockstep;
    transcript written = {.shown_pulses = output < 0 ? 0 : 1U << output};
    l->transcript = &written;
    bool differs = run_counted(t, t->failing.records, t->failing.count);
    l->transcript = NULL;
    finding found = {.rule = rule, .unshrunk = true};
    uint32_t lines = transcript_finish(&written, &found.trace);
    found.lines = differs ? lines : 0;
    return found;
}

static void report_and_free(const triage *t, finding found) {
    if (found.lines != 0) {
        t->report(t->context, &found);
    }
    text_free(&found.trace);
}

/* Reports before shrinking, in case the device hangs or never differs again. The first report runs
 * only the oracle. */
static void report_at_once(triage *t, symptom seen) {
    finding found = {.rule = seen.rule, .unshrunk = true};
    found.lines =
        lockstep_show(t->lockstep, t->failing.records, t->failing.count, true, &found.trace);
    report_and_free(t, found);
    report_and_free(t, write_down(t, seen.rule, seen.output));
}

static void withdraw(triage *t, int first_rule) {
    t->memory->explained.has[first_rule] = true;
    t->report(t->context, &(finding){.rule = first_rule});
}

static void report_shrunk(triage *t, finding *found, int first_rule, int symptom_rule) {
    const lockstep *l = t->lockstep;
    detours *known = &t->memory->detours;
    found->rule = blame(t, symptom_rule);
    found->unshrunk = t->cut_short;
    found->known_rule = detours_suspect(known, l->symptom.place, l->symptom.bits);
    found->may_be_known = found->known_rule != RULE_NONE;
    /* An unsettled difference in bits that a known fault spoils is most likely that fault. */
    if (found->may_be_known && is_unsettled(&l->subject, found->rule)) {
        withdraw(t, first_rule);
        return;
    }
    t->report(t->context, found);
    t->memory->shows_as[found->rule].has[first_rule] = true;
    sighting seen = {.rule = found->rule,
                     .place = l->symptom.place,
                     .bits = l->symptom.bits,
                     .specials = l->cited};
    if (symptom_rule < ORACLE_MAX_RULES) {
        rule_set_add(&seen.claims, (uint32_t)symptom_rule);
    }
    detours_note(known, l->subject.oracle, seen);
    detours_add(known, found->rule);
    /* A fault that needs scale shows in many ways, and there is no other way round it. */
    known->early_only |= !t->cut_short && has_record(&t->failing, RECORD_JUMP);
    known->short_only |=
        records_most_rounds(t->failing.records, t->failing.count) > RECORD_FEW_ROUNDS;
}

static void write_up(triage *t, int first_rule, int rule) {
    lockstep *l = t->lockstep;
    detours *known = &t->memory->detours;
    look_only_for(t, rule);
    bool differs = run_counted(t, t->failing.records, t->failing.count);
    finding found = differs ? write_down(t, rule, l->symptom.output) : (finding){0};
    bool unsure = found.lines == 0 || t->cut_short;
    if ((unsure && t->memory->explained.has[first_rule]) || (found.lines != 0 && is_foreseen(t))) {
        withdraw(t, first_rule);
    } else if (found.lines == 0) {
        /* The device is not deterministic, and what was first reported stands. */
        detours_add(known, first_rule);
    } else {
        report_shrunk(t, &found, first_rule, rule);
    }
    text_free(&found.trace);
}

static void examine(triage *t, const record *records, size_t count) {
    symptom first = t->lockstep->symptom;
    t->memory->differences++;
    t->cut_short = false;
    sequence_take(&t->failing, records, count, first.records_used);
    if (!t->memory->explained.has[first.rule]) {
        report_at_once(t, first);
    }
    int rule = shrink_symptom(t, first.rule);
    for (int round = 0; round < MAX_EARLIER_SYMPTOMS && !is_known(t, rule) && !must_stop(t);
         round++) {
        int earlier = earlier_symptom(t, rule);
        if (earlier == RULE_NONE) {
            break;
        }
        rule = is_known(t, earlier) ? earlier : shrink_symptom(t, earlier);
    }
    if (is_known(t, rule)) {
        t->memory->shows_as[rule].has[first.rule] = true;
        withdraw(t, first.rule);
    } else {
        write_up(t, first.rule, rule);
    }
}

void triage_prepare(triage *t) {
    lockstep *l = t->lockstep;
    detours trial = {.untimed = t->memory->detours.untimed};
    record probes[LOCKSTEP_MAX_PROBES];
    size_t count = lockstep_probes(l->subject.description, probes);
    uint32_t watched_count = l->watched_count;
    l->watched_count = 0; /* only the registers matter here */
    l->detours = &trial;
    l->ignored = (rule_flags){{false}};
    bool any = rule_flags_count(&t->memory->detours.masked) != 0 && run_counted(t, probes, count);
    for (size_t i = 0; any && i < count; i++) {
        trial.rewritten = 0;
        if (run_counted(t, &probes[i], 1)) {
            trial.rewritten = UINT64_C(1) << i;
            t->memory->detours.rewritten |= run_counted(t, &probes[i], 1) ? 0 : trial.rewritten;
        }
    }
    l->watched_count = watched_count;
    l->detours = &t->memory->detours;
}

static bool run_afresh(triage *t, const record *records, size_t count, bool defers_strays) {
    lockstep *l = t->lockstep;
    l->detours = &t->memory->detours;
    l->ignored = t->memory->detours.masked;
    l->defers_strays = defers_strays;
    bool differs = lockstep_run(l, records, count);
    l->defers_strays = false;
    return differs;
}

/* Differences that are probably a known fault again may use a third of the run. */
static bool is_worth_examining(const triage *t) {
    const triage_memory *memory = t->memory;
    uint64_t fuzz_work = memory->operations + RUN_COST * memory->sequences;
    return !memory->explained.has[t->lockstep->symptom.rule] || memory->triage_work < fuzz_work / 2;
}

static void defer(triage *t, const record *records, size_t count) {
    text_add(&t->deferred, (const char *)&count, sizeof count);
    text_add(&t->deferred, (const char *)records, count * sizeof *records);
    t->deferred_count++;
}

/* Runs up to `most` of the deferred inputs from `at`, and returns where the next one is. */
static size_t run_deferred(triage *t, size_t at, uint32_t most, bool defers_strays) {
    for (size_t count = 0; most != 0 && at < t->deferred.length; most--) {
        memcpy(&count, t->deferred.chars + at, sizeof count);
        const record *records = (const record *)(t->deferred.chars + at + sizeof count);
        at += sizeof count + count * sizeof(record);
        if (run_afresh(t, records, count, defers_strays) && !defers_strays &&
            is_worth_examining(t)) {
            examine(t, records, count);
        }
    }
    return at;
}

static void forget_deferred(triage *t) {
    text_cut(&t->deferred, 0);
    t->deferred_count = 0;
}

void triage_look_for_strays(triage *t) {
    bool found = t->deferred_count != 0 && memories_had_strays(t->lockstep);
    for (size_t at = 0, next = 0; found && at < t->deferred.length; at = next) {
        next = run_deferred(t, at, DEFERRED_IN_A_GROUP, true);
        if (memories_had_strays(t->lockstep)) {
            run_deferred(t, at, DEFERRED_IN_A_GROUP, false);
            memories_had_strays(t->lockstep);
        }
    }
    forget_deferred(t);
}

/* An earlier input's strays could have made the latest difference, so its input is run again on
 * blank memory. If it then agrees, the earlier ones are each checked in full. With no strays among
 * them either, the device is not deterministic, and the difference stands. */
static bool is_its_own_difference(triage *t, const record *records, size_t count) {
    symptom seen = t->lockstep->symptom;
    if (run_afresh(t, records, count, false)) {
        return true;
    }
    run_deferred(t, 0, t->deferred_count, false);
    forget_deferred(t);
    t->lockstep->symptom = seen;
    return !memories_had_strays(t->lockstep);
}

void triage_input(triage *t, const uint8_t *bytes, size_t size) {
    lockstep *l = t->lockstep;
    triage_memory *memory = t->memory;
    const record *records = (const record *)bytes;
    size_t count = record_count(size);
    if (t->deferred_count == 0 && t->defers_strays && l->device.pool.unchecked != 0) {
        memories_had_strays(l); /* any are left from shrinking */
    }
    bool differs = run_afresh(t, records, count, t->defers_strays);
    memory->sequences++;
    memory->operations += l->steps;
    memory->values_compared += l->values_compared;
    rule_set_add_all(&memory->exercised, &l->cited);
    rule_set_add_all(&memory->exercised, &l->claimed);
    bool deferred = t->defers_strays && memories_are_large(l);
    if (deferred) {
        defer(t, records, count);
    }
    if (differs && is_worth_examining(t) &&
        (!deferred || is_its_own_difference(t, records, count))) {
        examine(t, records, count);
    }
    if (t->deferred_count == MAX_DEFERRED) {
        triage_look_for_strays(t);
    }
}
