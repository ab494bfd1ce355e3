#include "fuzz/engine/steps.h"

#include "fuzz/engine/leeway.h"
#include "fuzz/engine/long_wait.h"
#include "fuzz/engine/memories.h"
#include "fuzz/trace/description.h"
#include "fuzz/trace/link.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_STEPS = 1 << 15, /* these two leave out the later rounds of blocks */
    MAX_SECONDS = 8,
    MAX_REPEATED_STEPS = 1 << 22,
    MAX_REPEATED_CYCLES = 1 << 30,
    LATEST_FOREIGN_BIT = 40, /* nine hours on a DS */
    LATEST_BIT = 61,
    MAX_POLLS = 256,
    MAX_RESTS = 8,
    REMOTE_MARGIN = 32, /* these two are bytes */
    REMOTE_REACH = 512,
    RESTS_IN_A_SECOND = 4,   /* an oracle that needs longer to come to rest ends an untimed run */
    SLOWEST_DEVICE = 16,     /* times as slow as the oracle, and then */
    SLACKS_IN_A_SECOND = 128 /* about 8 ms late */
};

/* What a plugin may spend on one jump of the clock. */
#define JUMP_SECONDS 0.05

static void end_with(lockstep *l, int rule, const statement *s, const char *what) {
    l->ended = true;
    l->symptom.rule = rule;
    l->symptom.output = s->kind == STATEMENT_GET ? (int)s->signal : -1;
    transcript_add_difference(l->transcript, s, what);
}

void step_fail(lockstep *l, int rule, const statement *s, const char *what) {
    if (!l->ignored.has[rule] && !l->only_like) {
        end_with(l, rule, s, what);
    }
    l->ended = true;
}

/* `s` expects the oracle's value. */
static void end_with_value(lockstep *l, int rule, const statement *s, int digits, uint32_t got) {
    char what[16];
    snprintf(what, sizeof what, "got %0*X", digits, got);
    end_with(l, rule, s, what);
    l->symptom.place = place_of(l->subject.description, s);
    l->symptom.bits = bits_in_word(&l->current, s, (s->value ^ got) & s->mask);
}

/* Moves the rules that the oracle has cited into the run's set, and returns a hash of them. */
static uint64_t collect_citations(lockstep *l) {
    oracle_rule_set cited = l->notes->cited;
    l->notes->cited = (oracle_rule_set){{0}};
    rule_set_add_all(&l->cited, &cited);
    l->ended |= rule_sets_meet(&cited, &l->detours->avoided) ||
                rule_sets_meet(&l->notes->used, &l->detours->avoided);
    for (size_t at = 0; l->transcript && at < FERRY_COUNT(cited.words); at++) {
        for (uint64_t bits = cited.words[at]; bits != 0; bits &= bits - 1) {
            l->cited_at[64 * at + lowest_bit(bits)] = l->steps + 1;
        }
    }
    return cited.words[0] * 31 + cited.words[1];
}

/* Called once the oracle has taken a step: whether the device is to take it too. */
static bool device_follows(lockstep *l, statement_kind kind, uint32_t target) {
    lockstep_progress *progress = l->progress;
    uint64_t type = (collect_citations(l) * 1000003 + target) * 16 + kind;
    progress->step_type = type;
    progress->beat.steps++;
    l->steps++;
    for (uint32_t i = 0; i < progress->avoided_count; i++) {
        l->ended |= progress->avoided[i] == type;
    }
    return !l->oracle_only && !l->ended;
}

/* The rule that a difference breaks, or RULE_NONE if it is ignored. Bits that differ for any other
 * reason leave `s->mask`, so that a transcript shows one thing. */
static int judge(lockstep *l, statement *s, value_pair pair) {
    uint32_t differing = pair.expected ^ pair.got;
    uint32_t wrong = differing;
    if (l->only_like) {
        uint32_t wanted = l->only_like->bits >> lane_shift(l->subject.description, s);
        bool alike = l->only_like->place == place_of(l->subject.description, s) &&
                     (bits_in_word(&l->current, s, wrong) & l->only_like->bits);
        wrong &= !alike ? 0 : s->kind == STATEMENT_RECV ? wrong : wanted;
    }
    if (l->subject.foreign && s->kind == STATEMENT_READ) {
        wrong &= owned_bits(&l->current, s->address, s->width);
    }
    if (l->subject.foreign) {
        wrong &= ~oracle_outside_bits(l->notes);
    }
    uint32_t bits = 0;
    int rule = rule_broken_by(l->subject.oracle, l->notes, wrong, &l->ignored, &bits);
    s->mask &= ~differing | bits;
    return rule;
}

static statement expecting(statement s, statement_kind kind, uint32_t value) {
    s.kind = kind;
    s.expects = true;
    s.value = value;
    s.mask = width_mask(s.width);
    return s;
}

/* Ends the run if the pair differs; otherwise writes the statement down if `noted`. */
static void compare(lockstep *l, statement s, value_pair pair, bool noted) {
    int rule = pair.expected == pair.got ? RULE_NONE : judge(l, &s, pair);
    if (rule != RULE_NONE) {
        end_with_value(l, rule, &s, statement_digits(&s), pair.got);
    } else if (noted) {
        transcript_add(l->transcript, &s);
    }
}

static inline value_pair get_both(lockstep *l, uint32_t output, uint32_t offset) {
    l->notes->claims.count = 0;
    value_pair pair = {instance_get(&l->oracle, l->now, output, offset), 0};
    rule_set_add_claims(&l->claimed, l->notes);
    pair.got = l->oracle_only ? pair.expected : instance_get(&l->device, l->now, output, offset);
    l->values_compared++;
    return pair;
}

static bool is_untimed(const lockstep *l) {
    return l->detours->untimed || lacks_timing(&l->subject);
}

static void compare_output(lockstep *l, uint32_t output, uint32_t offset, value_pair pair,
                           bool noted) {
    collect_citations(l);
    if (l->ended || (is_untimed(l) && (l->timing_outputs >> output & 1))) {
        return;
    }
    statement s = {
        .signal = output, .address = offset, .width = l->subject.description->outputs[output].bits};
    compare(l, expecting(s, STATEMENT_GET, pair.expected), pair, noted);
}

void step_compare_outputs(lockstep *l) {
    const ferry_output *outputs = l->subject.description->outputs;
    l->changed = false;
    for (uint32_t i = 0; i < l->watched_count && !l->ended; i++) {
        uint32_t output = l->watched[i];
        value_pair pair = get_both(l, output, 0);
        if (pair.got != l->levels[i]) {
            l->changed = true;
            l->levels[i] = outputs[output].kind == FERRY_OUTPUT_PULSES ? 0 : pair.got;
        }
        if (pair.expected != pair.got) {
            compare_output(l, output, 0, pair, false);
        }
        if (l->transcript && !(is_untimed(l) && (l->timing_outputs >> output & 1))) {
            transcript_note_output(l->transcript, output, pair.expected);
        }
    }
}

static bool is_sliced(const lockstep *l) {
    return l->subject.foreign && !l->oracle_only && !l->ended;
}

void step_wait(lockstep *l, uint64_t cycles) {
    l->now += cycles;
    transcript_wait(l->transcript, cycles);
    if (l->repeating) {
        l->repeated_cycles += cycles;
        l->ended |= l->repeated_cycles > MAX_REPEATED_CYCLES;
    } else {
        l->ended |=
            l->now > MAX_SECONDS * l->second + l->long_wait + l->uncounted + l->repeated_cycles;
    }
    if (is_sliced(l)) {
        wait_in_slices(&l->device, l->now, &(double){0}, HUGE_VAL);
    }
}

void step_jump(lockstep *l, uint32_t bit, uint32_t short_by) {
    uint32_t latest_bit = l->subject.foreign ? LATEST_FOREIGN_BIT : LATEST_BIT;
    ferry_time period = (ferry_time)1 << (bit < latest_bit ? bit : latest_bit);
    ferry_time target = ((l->now + short_by) / period + 1) * period - short_by;
    ferry_time cycles = target - l->now;
    if (!l->subject.description->advance || l->detours->early_only ||
        target > (ferry_time)1 << latest_bit || cycles >= l->too_long_a_jump ||
        instance_advance(&l->oracle, l->now) != FERRY_NEVER) {
        return;
    }
    if (is_sliced(l) && !wait_in_slices(&l->device, target, &(double){0}, JUMP_SECONDS)) {
        l->too_long_a_jump = cycles;
        l->ended = true;
        return;
    }
    l->uncounted += cycles;
    l->now = target;
    transcript_wait(l->transcript, cycles);
}

static bool device_has_work(lockstep *l) {
    return !l->oracle_only && instance_advance(&l->device, l->now) != FERRY_NEVER;
}

/* Lets the oracle finish all that it has under way, and gives the device far longer. The oracle's
 * clock is `lead` cycles ahead, which counts as work. */
static void come_to_rest(lockstep *l, uint32_t lead) {
    ferry_time at = l->now + lead;
    uint32_t events = lead != 0;
    for (ferry_time next; !l->ended && (next = instance_advance(&l->oracle, at)) != FERRY_NEVER;) {
        at = time_after(at, next);
        events++;
        l->ended = at - l->now > l->second / RESTS_IN_A_SECOND;
    }
    ferry_time rest = SLOWEST_DEVICE * (at - l->now) + l->second / SLACKS_IN_A_SECOND;
    l->busy_rest = 0;
    /* The device gets a wait if it says that it has work, even when the oracle had none. After work
     * of several events it gets more waits, since each may need a timer of its own. */
    uint32_t most_rests = events > 1 ? MAX_RESTS : 1;
    for (uint32_t rests = 0; rests < most_rests && !l->ended; rests++) {
        if ((rests != 0 || events == 0) && !device_has_work(l)) {
            break;
        }
        l->uncounted += l->repeating ? 0 : rest;
        l->busy_rest += events > 1 ? rest : 0;
        step_wait(l, rest);
    }
}

static void finish_step_with_lead(lockstep *l, uint32_t lead) {
    if (is_untimed(l)) {
        come_to_rest(l, lead);
    }
    step_compare_outputs(l);
    l->ended |= l->steps >= (l->repeating ? MAX_REPEATED_STEPS : MAX_STEPS + l->repeated_steps);
}

static void finish_step(lockstep *l) {
    finish_step_with_lead(l, 0);
}

void step_write(lockstep *l, const statement *s) {
    transcript_add(l->transcript, s);
    instance_write(&l->oracle, l->now, s);
    if (device_follows(l, STATEMENT_WRITE, s->address & ~3U)) {
        instance_write(&l->device, l->now, s);
    }
    finish_step(l);
}

void step_rewrite(lockstep *l, const statement *s) {
    transcript_add(l->transcript, s);
    instance_write(&l->oracle, l->now, s);
    l->notes->cited = (oracle_rule_set){{0}};
    if (device_follows(l, STATEMENT_WRITE, s->address & ~3U)) {
        instance_write(&l->device, l->now, s);
    }
}

static value_pair read_both(lockstep *l, const statement *s) {
    l->notes->claims.count = 0;
    value_pair pair = {instance_read(&l->oracle, l->now, s), 0};
    rule_set_add_claims(&l->claimed, l->notes);
    bool follows = device_follows(l, STATEMENT_READ, s->address & ~3U);
    pair.got = follows ? instance_read(&l->device, l->now, s) : pair.expected;
    l->values_compared += follows;
    return pair;
}

void step_read(lockstep *l, const statement *s) {
    value_pair pair = read_both(l, s);
    if (pair.expected != pair.got || l->transcript) {
        compare(l, expecting(*s, STATEMENT_READ, pair.expected), pair, true);
    }
    finish_step(l);
}

void step_set(lockstep *l, const statement *s) {
    ferry_error expected = instance_set(&l->oracle, l->now, s);
    ferry_error got = expected;
    /* A foreign device need not check its inputs. */
    if (device_follows(l, STATEMENT_SET, s->signal) && !(expected && l->subject.foreign)) {
        got = instance_set(&l->device, l->now, s);
    }
    if (!expected != !got) {
        step_fail(l, RULE_REFUSAL, s, got ? got : "the device took it; the oracle refuses it");
    } else if (!expected) {
        transcript_add(l->transcript, s);
    }
    bool may_lead = !expected && is_untimed(l);
    finish_step_with_lead(l, may_lead ? timing_lead(timing_of(&l->subject), &l->oracle, l->now, s)
                                      : 0);
}

void step_get(lockstep *l, uint32_t output, uint32_t offset) {
    device_follows(l, STATEMENT_GET, output);
    if (!l->ended) {
        compare_output(l, output, offset, get_both(l, output, offset), true);
    }
    finish_step(l);
}

void step_reset(lockstep *l) {
    transcript_add(l->transcript, &(statement){.kind = STATEMENT_RESET});
    l->now = instance_reset(&l->oracle, l->now);
    if (device_follows(l, STATEMENT_RESET, 0)) {
        instance_reset(&l->device, l->now);
    }
    finish_step(l);
}

void step_reload(lockstep *l) {
    statement s = {.kind = STATEMENT_RELOAD};
    ferry_error error = device_follows(l, STATEMENT_RELOAD, 0) ? instance_reload(&l->device) : NULL;
    if (error) {
        step_fail(l, RULE_SAVED_STATE, &s, error);
    } else {
        transcript_add(l->transcript, &s);
    }
    finish_step(l);
}

/* Brings both sides up to now, and returns the times of their next events. */
static ferry_time advance_both(lockstep *l, ferry_time *device_next) {
    ferry_time next = instance_advance(&l->oracle, l->now);
    *device_next =
        device_follows(l, STATEMENT_WAIT, 0) ? instance_advance(&l->device, l->now) : next;
    return next;
}

void step_rewind(lockstep *l, uint64_t cycles) {
    ferry_time device_next = 0;
    advance_both(l, &device_next);
    cycles = cycles < l->now ? cycles : l->now;
    transcript_add(l->transcript, &(statement){.kind = STATEMENT_REWIND, .cycles = cycles});
    l->now -= cycles;
    finish_step(l);
}

/* After a wait of `cycles`: a device that has changed must have said that it would. */
static void check_next_event(lockstep *l, ferry_time device_next, uint64_t cycles, bool changed) {
    if (l->ended || l->oracle_only || !l->device.code->advance || is_untimed(l)) {
        return;
    }
    bool late = changed && device_next > l->now;
    bool stuck = l->device.is_own && device_next <= l->now - cycles;
    if (late || stuck) {
        step_fail(l, RULE_NEXT_EVENT, &(statement){.kind = STATEMENT_DUE, .cycles = cycles},
                  late ? "it changes by then, but advance said later"
                       : "advance gave no later time");
    }
}

static uint64_t cycles_to(const lockstep *l, ferry_time time) {
    uint64_t cycles = time_after(l->now, time) - l->now;
    return cycles < l->second ? cycles : l->second;
}

void step_wait_event(lockstep *l, bool early) {
    ferry_time device_next = 0;
    ferry_time next = advance_both(l, &device_next);
    finish_step(l); /* so that a change can only come from this wait */
    if (next != FERRY_NEVER && next > l->now && !l->ended) {
        uint64_t cycles = cycles_to(l, next) - early;
        step_wait(l, cycles);
        step_compare_outputs(l);
        check_next_event(l, device_next, cycles, l->changed);
    }
}

static bool matches(const statement *s, uint32_t value) {
    return statement_mismatch(s, value) == 0;
}

bool step_until(lockstep *l, const statement *s, uint32_t unjudged, value_pair *last, int *rule) {
    ferry_time device_next = 0;
    uint64_t waited = 0;
    for (int poll = 0; poll < MAX_POLLS && !l->ended; poll++) {
        uint32_t before = last->got;
        *last = read_both(l, s);
        bool done = matches(s, last->expected) && matches(s, last->got);
        uint32_t deferred = done ? (last->expected ^ last->got) & unjudged : 0;
        if (last->expected != last->got || l->transcript) {
            *rule = judge(l, &(statement){.kind = STATEMENT_RECV}, (value_pair){deferred, 0});
            compare(l, expecting(*s, STATEMENT_READ, last->expected),
                    (value_pair){last->expected, last->got ^ deferred},
                    done && l->transcript && l->transcript->shows_everything);
        }
        finish_step(l);
        if (poll != 0) {
            check_next_event(l, device_next, waited, l->changed || last->got != before);
        }
        if (done || l->ended) {
            break;
        }
        ferry_time next = advance_both(l, &device_next);
        /* A plugin's device may always name the next cycle, so its next event counts only once the
         * oracle has matched. */
        bool device_leads = l->subject.foreign ? matches(s, last->expected) : device_next < next;
        next = device_leads ? device_next : next;
        if (next == FERRY_NEVER) {
            break;
        }
        waited = cycles_to(l, next);
        step_wait(l, waited);
    }
    return !l->ended && matches(s, last->expected) && matches(s, last->got);
}

void step_nibble(lockstep *l, bool receiving, uint32_t nibble) {
    size_t mark = transcript_mark(l->transcript);
    value_pair received = {0, 0};
    int broken = RULE_NONE;
    ferry_time last_rest = 0;
    for (link_nibble n = link_begin(&l->current, receiving, nibble); link_next_bit(&n);) {
        value_pair status = {0, 0};
        int rule = RULE_NONE;
        step_write(l, &n.write);
        last_rest = l->busy_rest;
        if (l->ended || !step_until(l, &n.poll, receiving ? n.link->data_bit : 0, &status, &rule)) {
            return;
        }
        broken = broken == RULE_NONE ? rule : broken;
        received.expected |= link_received(&n, status.expected);
        received.got |= link_received(&n, status.got);
    }
    /* An ignored difference must not make the written trace fail, so it is written as `send F`. */
    bool expects = receiving && (received.expected == received.got || broken != RULE_NONE);
    nibble = expects ? received.expected : receiving ? 0xF : nibble;
    statement whole = {.kind = expects ? STATEMENT_RECV : STATEMENT_SEND,
                       .value = nibble,
                       .mask = 0xF,
                       .value_count = 1,
                       .values = &nibble};
    transcript_cut(l->transcript, mark);
    if (broken == RULE_NONE) {
        transcript_add(l->transcript, &whole);
        transcript_wait(l->transcript, last_rest);
    } else {
        end_with_value(l, broken, &whole, 1, received.got);
    }
}

static void compare_bytes(lockstep *l, uint32_t output, uint64_t start, uint64_t end) {
    uint32_t bits = l->subject.description->outputs[output].bits;
    for (uint64_t at = align_to_width((uint32_t)start, bits); at < end && !l->ended;
         at += bits / 8) {
        compare_output(l, output, (uint32_t)at, get_both(l, output, (uint32_t)at), false);
    }
}

/* A remote device keeps its own memory, and can only be asked for a word at a time. So it is asked
 * about what the oracle wrote, and a margin; of a long range, only about the two ends. */
static void compare_remote_memory(lockstep *l, uint32_t output) {
    for (uint32_t i = 0; i < l->notes->written_count; i++) {
        oracle_range range = l->notes->written[i];
        uint64_t start = range.start > REMOTE_MARGIN ? range.start - REMOTE_MARGIN : 0;
        uint64_t end = range.end + REMOTE_MARGIN;
        end = end < l->oracle.memory_size ? end : l->oracle.memory_size;
        if (end > start + REMOTE_REACH + REMOTE_REACH) {
            compare_bytes(l, output, start, start + REMOTE_REACH);
            start = end - REMOTE_REACH;
        }
        compare_bytes(l, output, start, end);
    }
}

void step_compare_memory(lockstep *l) {
    const ferry_device *device = l->subject.description;
    if (l->oracle.memory_size == 0 || l->oracle_only) {
        return;
    }
    ferry_time device_next = 0;
    uint32_t offset = 0;
    advance_both(l, &device_next);
    if (l->ended || (!l->device.remote && memories_agree(l, &offset))) {
        return;
    }
    for (uint32_t i = 0; i < device->output_count && !l->ended; i++) {
        if (device->outputs[i].kind != FERRY_OUTPUT_MEMORY || l->device.outputs[i] < 0) {
            continue;
        }
        if (l->device.remote) {
            compare_remote_memory(l, i);
        } else {
            uint32_t aligned = align_to_width(offset, device->outputs[i].bits);
            compare_output(l, i, aligned, get_both(l, i, aligned), false);
        }
    }
}
