#include "fuzz/vectors/sequence.h"

#include "fuzz/trace/description.h"
#include "fuzz/trace/link.h"

#include <stdlib.h>
#include <string.h>

/* A person has to be able to read a test that fails. */
enum { MOST_RECORDS = 64, MOST_REPEATS = 20, MOST_STATEMENTS = 120 };
/* Far longer than any work that a sequence may leave unfinished. */
enum { LAST_REST_MICROSECONDS = 500000 };

struct sequence_maker {
    subject subject;
    bool untimed; /* the device takes time, and nothing may depend on how much */
    detours detours;
    lockstep *lockstep;
    player oracle;
    habits habits;
};

sequence_maker *sequence_maker_create(const subject *tested, const habits *kept_to, bool timed) {
    const timing_profile *timing = timing_of(tested);
    sequence_maker *m = allocate(sizeof *m);
    m->subject = *tested;
    m->subject.foreign = tested->description; /* so that it gets only what any device may */
    m->untimed = m->detours.untimed = timing && !timed;
    for (int rule = 0; rule < (int)tested->oracle->rule_count; rule++) {
        bool waited_out = m->untimed && list_has(timing->rules, rule_at(tested->oracle, rule)->id);
        if (rule_is_disputed(tested->oracle, rule) && !waited_out) {
            rule_set_add(&m->detours.avoided, (uint32_t)rule);
        }
    }
    m->habits = *kept_to;
    m->lockstep = lockstep_create(&m->subject);
    m->lockstep->detours = &m->detours;
    return m;
}

void sequence_maker_destroy(sequence_maker *m) {
    lockstep_destroy(m->lockstep);
    player_free(&m->oracle);
    free(m);
}

static bool is_avoided(const sequence_maker *m, const oracle_rule_set *rules) {
    return rule_sets_meet(rules, &m->detours.avoided);
}

/* Appends the input as a trace, less each record that leads to a disputed rule. */
static void show_settled_part(sequence_maker *m, const record *records, size_t count, text *trace) {
    lockstep *l = m->lockstep;
    record kept[MOST_RECORDS];
    size_t opening = m->habits.opening_count;
    size_t kept_count = opening;
    memcpy(kept, m->habits.opening, sizeof m->habits.opening);
    for (size_t i = 0; i < count && kept_count < MOST_RECORDS; i++) {
        /* The suite has the long runs. */
        if (records[i].kind != RECORD_BLOCK &&
            habits_allow_record(&m->habits, &m->subject, &records[i])) {
            kept[kept_count] = records[i];
            kept[kept_count++].repeats %= MOST_REPEATS;
        }
    }
    l->oracle_only = true;
    while (kept_count > opening) {
        oracle_blank_memory(&l->oracle, m->subject.oracle);
        lockstep_run(l, kept, kept_count);
        if (l->refusal || !(is_avoided(m, &l->cited) || is_avoided(m, &l->notes->used))) {
            break;
        }
        size_t culprit = l->progress->record > opening ? l->progress->record : opening;
        memmove(&kept[culprit], &kept[culprit + 1], (--kept_count - culprit) * sizeof *kept);
    }
    oracle_blank_memory(&l->oracle, m->subject.oracle);
    lockstep_show(l, kept, kept_count, true, trace);
}

static oracle_notes *notes_of(const sequence_maker *m) {
    return m->subject.oracle->notes(m->oracle.instance.self);
}

/* Whether the oracle has gone by a disputed rule since it was powered on. */
static bool is_in_doubt(sequence_maker *m) {
    instance_advance(&m->oracle.instance, m->oracle.now);
    return !habits_allow_state(&m->habits, notes_of(m), &m->detours.avoided) ||
           is_avoided(m, &m->oracle.cited) || is_avoided(m, &notes_of(m)->cited) ||
           is_avoided(m, &notes_of(m)->used);
}

/* The bits of the oracle's latest value that a settled rule fixes. */
static uint32_t settled_bits(const sequence_maker *m) {
    const oracle_claims *claims = &notes_of(m)->claims;
    uint32_t bits = 0;
    for (uint32_t i = 0; i < claims->count; i++) {
        oracle_claimed_bits claimed = claims->list[i];
        bool settled = claimed.rule != ORACLE_OUTSIDE &&
                       !rule_is_disputed(m->subject.oracle, (int)claimed.rule);
        bits = settled ? bits | claimed.bits : bits & ~claimed.bits;
    }
    return bits;
}

/* Plays a read or a get, and makes it expect the settled bits of what the oracle gives. */
static void look(sequence_maker *m, statement *s) {
    player *p = &m->oracle;
    notes_of(m)->claims.count = 0;
    s->value = s->kind == STATEMENT_GET ? instance_get(&p->instance, p->now, s->signal, s->address)
                                        : instance_read(&p->instance, p->now, s);
    s->mask = settled_bits(m) & width_mask(s->width);
    if (s->kind == STATEMENT_READ) {
        s->mask &= owned_bits(&p->current, s->address, s->width);
    }
    s->expects = s->mask != 0;
}

static bool take_nibble(sequence_maker *m, statement s, uint32_t nibble, program *out) {
    bool receiving = s.kind == STATEMENT_RECV;
    uint32_t received = 0;
    uint32_t mask = 0;
    for (link_nibble n = link_begin(&out->options, receiving, nibble); link_next_bit(&n);) {
        statement status = n.poll;
        status.kind = STATEMENT_READ;
        if (player_play(&m->oracle, &n.write) != PLAY_AGREES ||
            player_play(&m->oracle, &n.poll) != PLAY_AGREES) {
            return false;
        }
        look(m, &status);
        received |= link_received(&n, status.value);
        mask |= link_received(&n, status.mask);
    }
    s.value_count = 1;
    s.values = receiving ? &received : &nibble;
    s.masks = receiving ? &mask : NULL;
    program_add(out, &s);
    return true;
}

/* Plays the statement once, and adds it. False if the program has to end before it. */
static bool take(sequence_maker *m, statement s, program *out) {
    size_t before = out->count;
    bool good = true;
    s.times = 1;
    if (s.kind == STATEMENT_SEND || s.kind == STATEMENT_RECV) {
        for (uint32_t i = 0; good && i < s.value_count && out->count < MOST_STATEMENTS; i++) {
            good = take_nibble(m, s, s.values[i], out) && !is_in_doubt(m);
            before = good ? out->count : before;
        }
    } else if (s.kind == STATEMENT_GET && !m->habits.uses_output[s.signal]) {
        return true;
    } else if (s.kind == STATEMENT_READ || s.kind == STATEMENT_GET) {
        look(m, &s);
        bool acts = s.kind == STATEMENT_READ ||
                    out->options.device->outputs[s.signal].kind == FERRY_OUTPUT_PULSES;
        if (s.expects || acts) {
            program_add(out, &s);
        }
    } else {
        good = player_play(&m->oracle, &s) == PLAY_AGREES;
        program_add(out, &s);
    }
    good = good && !is_in_doubt(m);
    program_cut(out, good ? out->count : before);
    return good;
}

/* Takes as much of `shown` as keeps clear of disputed rules. False if it met one, which has left
 * the oracle past the end of `out`. */
static bool take_all(sequence_maker *m, const program *shown, program *out) {
    bool good = oracle_power_on(&m->oracle, &m->subject, &shown->options) && !is_in_doubt(m);
    for (size_t i = 0; good && i < shown->count && out->count < MOST_STATEMENTS; i++) {
        const statement *s = &shown->lines[i].statement;
        for (uint32_t done = 0; good && done < s->times && out->count < MOST_STATEMENTS; done++) {
            good = take(m, *s, out);
        }
    }
    return good;
}

/* Ends with a look at the registers, the outputs, and both ends of the memory that was written. */
static void take_last_looks(sequence_maker *m, program *out) {
    const ferry_device *device = out->options.device;
    record probes[LOCKSTEP_MAX_PROBES];
    size_t probe_count = lockstep_probes(device, probes);
    statement rest = {.kind = STATEMENT_WAIT, .cycles = cycles_in(device, LAST_REST_MICROSECONDS)};
    if (m->untimed && !take(m, rest, out)) {
        return;
    }
    for (size_t i = 0; i < probe_count; i++) {
        statement read = {.kind = STATEMENT_READ,
                          .port = probes[i].unit,
                          .width = record_width(&probes[i]),
                          .address = record_field(&probes[i], FIELD_A)};
        size_t before = out->count;
        if (register_for_access(&out->options, read.address, read.width, false) &&
            take(m, read, out) && !out->lines[before].statement.expects) {
            program_cut(out, before);
        }
        notes_of(m)->cited = notes_of(m)->used = (oracle_rule_set){{0}}; /* it changed nothing */
    }
    for (uint32_t i = 0; i < device->output_count; i++) {
        const ferry_output *output = &device->outputs[i];
        statement get = {.kind = STATEMENT_GET, .signal = i, .width = output->bits};
        if (m->untimed && list_has(timing_of(&m->subject)->outputs, output->name)) {
            continue;
        }
        if (output->kind != FERRY_OUTPUT_MEMORY) {
            take(m, get, out);
        }
        for (uint32_t at = 0;
             output->kind == FERRY_OUTPUT_MEMORY && at < 2 * notes_of(m)->written_count; at++) {
            oracle_range range = notes_of(m)->written[at / 2];
            uint64_t offset = at % 2 ? range.end - 1 : range.start;
            get.address = align_to_width((uint32_t)offset, output->bits);
            if (offset < m->oracle.instance.memory_size) {
                take(m, get, out);
            }
        }
    }
}

/* Ends the program where it fails on a device that runs at so many eighths of the right speed. */
static void cut_for_speed(sequence_maker *m, program *p, uint64_t eighths) {
    size_t good = 0;
    for (oracle_power_on(&m->oracle, &m->subject, &p->options); good < p->count; good++) {
        statement s = p->lines[good].statement;
        s.cycles = s.cycles * eighths / 8;
        if (player_play(&m->oracle, &s) != PLAY_AGREES) {
            break;
        }
    }
    program_cut(p, good);
}

/* Leaves out each option that makes no difference, so that more devices can run the program. */
static void drop_idle_options(sequence_maker *m, program *p) {
    for (uint32_t i = p->options.device->option_count; i-- != 0;) {
        trace_case plainer = p->options;
        plainer.settings[i] = (trace_setting){0};
        if (p->options.settings[i].number != 0 && !option_moves_a_register(plainer.device, i) &&
            program_holds(p, &m->oracle, &m->subject, &plainer) && !is_in_doubt(m)) {
            p->options = plainer;
        }
    }
}

static bool compares(const statement *s) {
    return s->expects || (s->kind == STATEMENT_RECV && s->masks[0] != 0);
}

program sequence_of_input(sequence_maker *m, const record *records, size_t count) {
    static const uint64_t wrong_speeds[] = {1, 3, 7, 9, 24, 64};
    text trace = {0};
    text error = {0};
    program shown;
    show_settled_part(m, records, count, &trace);
    bool good = program_read(&shown, m->subject.description, trace.chars, &error);
    program made = {.options = shown.options};
    if (good) {
        /* The first pass finds how much to keep, and the second leaves the oracle at its end. */
        take_all(m, &shown, &made);
        drop_idle_options(m, &made);
        program_free(&shown);
        shown = made;
        made = (program){.options = shown.options};
    }
    if (good && take_all(m, &shown, &made) && made.count != 0) {
        take_last_looks(m, &made);
    }
    for (size_t i = 0; m->untimed && made.count != 0 && i < FERRY_COUNT(wrong_speeds); i++) {
        cut_for_speed(m, &made, wrong_speeds[i]);
    }
    while (made.count != 0 && !compares(&made.lines[made.count - 1].statement)) {
        program_cut(&made, made.count - 1);
    }
    program_free(&shown);
    text_free(&trace);
    text_free(&error);
    return made;
}
