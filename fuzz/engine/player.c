#include "fuzz/engine/player.h"

#include "fuzz/engine/long_wait.h"
#include "fuzz/trace/description.h"
#include "fuzz/trace/link.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define REFUSE(p, ...) text_append(&(p)->error, __VA_ARGS__)

/* A foreign device may always name the next cycle as its next event. Past this many polls, a wait
 * moves on by a share of its length, so that one which fails does so soon. */
enum { EXACT_POLLS = 1 << 17, LATER_POLL_SHARE = 256 };
/* What a plugin may spend on waits of over a minute, in all the cases of one player. */
#define MOST_SLOW_SECONDS 20.0

static void notify(player *p, const statement *access, uint32_t value) {
    if (p->beat) {
        p->beat->steps++;
    }
    if (p->leeway) {
        oracle_notes *notes = p->oracle->notes(p->instance.self);
        oracle_claims for_the_value = notes->claims;
        leeway_finish_work(p);
        notes->claims = for_the_value;
    }
    if (p->watch) {
        p->watch(p->watch_context, p, access, value);
    }
}

static play_result lack_option(player *p, uint32_t index) {
    const ferry_option *option = &p->current.device->options[index];
    bool has_others = names_find(option_names(p->instance.code), option->name) >= 0;
    text_append(&p->error, "option %s", option->name);
    if (has_others) {
        text_append(&p->error, "=%s", option->choices[p->current.settings[index].number]);
    }
    return PLAY_LACKS;
}

play_result player_start(player *p, const trace_case *current, player_role role,
                         const ferry_device *code, const oracle *o) {
    const ferry_device *device = current->device;
    text_cut(&p->error, 0);
    instance_stop(&p->instance);
    if (p->instance.code != code) {
        instance_free(&p->instance);
        instance_bind(&p->instance, device, code, role == PLAY_OWN);
    }
    p->instance.beat = p->beat;
    p->current = *current;
    p->cases_started++;
    p->role = role;
    p->oracle = o;
    p->now = 0;
    p->disputed_step = RULE_NONE;
    memset(p->pulses, 0, sizeof p->pulses);
    if (p->leeway) {
        *p->leeway = (leeway){.timing = p->leeway->timing};
    }
    for (uint32_t i = 0; i < device->option_count; i++) {
        if (!code_supports(device, code, i, &current->settings[i])) {
            return lack_option(p, i);
        }
    }
    ferry_setting settings[TRACE_MAX_OPTIONS];
    if (!data_store_settings(p->shared_data ? p->shared_data : &p->data, current, settings,
                             &p->error)) {
        return PLAY_REFUSED;
    }
    if (p->instance.remote) {
        p->instance.remote->take_case(&p->current);
    }
    p->refusal = instance_start(&p->instance, settings);
    if (p->refusal) {
        REFUSE(p, "%s refuses these options: %s", device->name, p->refusal);
        return PLAY_REFUSED;
    }
    notify(p, NULL, 0);
    return PLAY_AGREES;
}

void remark_on_round(play_difference *d, const trace_block *block) {
    if (block->round != 0) {
        text_append(&d->remark, "%sin round %u", d->remark.length ? ", " : "", block->round);
    }
}

void player_free(player *p) {
    instance_free(&p->instance);
    data_store_free(&p->data);
    text_free(&p->error);
    text_free(&p->difference.in_trace);
    text_free(&p->difference.from_device);
    text_free(&p->difference.remark);
}

uint32_t player_peek(player *p, uint32_t output) {
    uint32_t value = instance_get(&p->instance, p->now, output, 0);
    if (p->current.device->outputs[output].kind == FERRY_OUTPUT_PULSES) {
        p->pulses[output] |= value;
    }
    return value;
}

static void forget_claims(player *p) {
    if (p->oracle) {
        p->oracle->notes(p->instance.self)->claims.count = 0;
    }
}

/* Adds the rules behind these bits of the latest value. */
static void blame(player *p, uint32_t wrong, rule_flags *rules) {
    for (uint32_t bits = 0; p->oracle && wrong != 0; wrong &= ~bits) {
        const oracle_notes *notes = p->oracle->notes(p->instance.self);
        rules->has[rule_broken_by(p->oracle, notes, wrong, NULL, &bits)] = true;
    }
}

/* Returns the difference to fill in, or NULL if this statement has one already. */
static play_difference *differ(player *p, const char *subject) {
    if (p->differs) {
        return NULL;
    }
    p->differs = true;
    p->difference.subject = subject;
    p->difference.wrong_bits = 0;
    p->difference.rules = (rule_flags){{false}};
    text_cut(&p->difference.in_trace, 0);
    text_cut(&p->difference.from_device, 0);
    text_cut(&p->difference.remark, 0);
    return &p->difference;
}

/* Of the latest value: the bits that `s` compares, and on which the oracle gives no verdict. */
static uint32_t outside_bits(const player *p, const statement *s) {
    return p->oracle ? s->mask & oracle_outside_bits(p->oracle->notes(p->instance.self)) : 0;
}

static uint32_t wrong_bits(const player *p, const statement *s, uint32_t value) {
    uint32_t differing = statement_mismatch(s, value);
    if (differing != 0 && s->kind != STATEMENT_GET && !s->stray) {
        differing &= owned_bits(&p->current, s->address, s->width);
    }
    if (s->unequal) {
        return differing != 0 || outside_bits(p, s) != 0 ? 0 : s->mask;
    }
    return differing != 0 ? differing & ~outside_bits(p, s) : 0;
}

static void differ_in_value(player *p, const statement *s, uint32_t value, const char *remark) {
    play_difference *d = differ(p, statement_subject(&p->current, s));
    blame(p, wrong_bits(p, s, value), &p->difference.rules);
    if (d) {
        d->wrong_bits = wrong_bits(p, s, value);
        text_append(&d->in_trace, "%s%0*X", s->unequal ? "not " : "", statement_digits(s),
                    s->value);
        if (s->mask != width_mask(s->width)) {
            text_append(&d->in_trace, "/%0*X", statement_digits(s), s->mask);
        }
        text_append(&d->from_device, "%0*X", statement_digits(s), value);
        text_append(&d->remark, "%s", remark);
    }
}

static bool reaches_device(const player *p, const statement *s) {
    return !s->stray || p->role != PLAY_FOREIGN;
}

static uint32_t play_read(player *p, const statement *s) {
    forget_claims(p);
    if (s->kind == STATEMENT_GET) {
        uint32_t value = instance_get(&p->instance, p->now, s->signal, s->address);
        value |= p->pulses[s->signal];
        p->pulses[s->signal] = 0;
        return value;
    }
    uint32_t value = reaches_device(p, s) ? instance_read(&p->instance, p->now, s) : 0;
    notify(p, s, value);
    return value;
}

static void count_value(player *p, const statement *s) {
    uint32_t outside = outside_bits(p, s);
    p->values_compared += s->mask != outside && reaches_device(p, s);
    p->values_outside += outside != 0;
}

static void compare(player *p, const statement *s, uint32_t value) {
    if (s->expects && !(p->leeway && leeway_excuses(p, s, value))) {
        count_value(p, s);
        if (wrong_bits(p, s, value) != 0) {
            differ_in_value(p, s, value, "");
        }
    }
}

static void play_write(player *p, const statement *s) {
    if (reaches_device(p, s)) {
        instance_write(&p->instance, p->now, s);
    }
    notify(p, s, s->value);
}

static ferry_time next_event(player *p) {
    return time_after(p->now, instance_advance(&p->instance, p->now));
}

uint64_t player_longest_statement(const player *p) {
    return cycles_in(p->current.device, TRACE_MAX_SECONDS * MICROSECONDS_IN_A_SECOND);
}

static void pass_time(player *p, ferry_time until) {
    if (p->leeway) {
        leeway_pass_time(p, until);
    }
    if (p->role == PLAY_FOREIGN && !p->watch) {
        /* A shorter wait is always seen through. */
        bool is_long = until - p->now > player_longest_statement(p);
        double uncounted = 0;
        p->too_slow |= !wait_in_slices(&p->instance, until, is_long ? &p->slow_seconds : &uncounted,
                                       is_long ? MOST_SLOW_SECONDS : HUGE_VAL);
    }
    while (p->watch && p->now < until) {
        ferry_time next = next_event(p);
        p->now = next < until ? next : until;
        notify(p, NULL, 0);
    }
    p->now = until;
}

/* When to poll again, or FERRY_NEVER. A foreign device that names no next event is still given a
 * second, since it may catch up only when it is read. */
static ferry_time next_poll(player *p, ferry_time waited, uint32_t polls, ferry_time second) {
    ferry_time next = next_event(p);
    if (p->role != PLAY_FOREIGN || !p->current.device->advance) {
        return next;
    }
    if (next == FERRY_NEVER) {
        return waited < second ? p->now + waited / 2 + 1 : FERRY_NEVER;
    }
    ferry_time soonest = p->now + (polls < EXACT_POLLS ? 1 : waited / LATER_POLL_SHARE);
    return next > soonest ? next : soonest;
}

static bool play_until(player *p, const statement *s, uint32_t *value) {
    ferry_time second = cycles_in(p->current.device, MICROSECONDS_IN_A_SECOND);
    ferry_time start = p->now;
    ferry_time deadline =
        start + cycles_in(p->current.device, TRACE_UNTIL_SECONDS * MICROSECONDS_IN_A_SECOND);
    for (uint32_t polls = 0; wrong_bits(p, s, *value = play_read(p, s)) != 0; polls++) {
        if (s->polls && p->leeway && leeway_excuses(p, s, *value)) {
            break;
        }
        ferry_time next = next_poll(p, p->now - start, polls, second);
        if (next == FERRY_NEVER || p->now >= deadline) {
            differ_in_value(p, s, *value,
                            next == FERRY_NEVER ? "and nothing is going to change it"
                                                : "after 10 emulated seconds");
            return false;
        }
        pass_time(p, next < deadline ? next : deadline);
    }
    return true;
}

/* False if the link stayed busy. */
static bool play_link(player *p, const statement *s) {
    bool receiving = s->kind == STATEMENT_RECV;
    uint8_t received[TRACE_MAX_VALUES];
    uint32_t compared = 0;
    bool wrong = false;
    rule_flags rules = {{false}};
    for (uint32_t i = 0; i < s->value_count; i++) {
        uint32_t mask = !receiving ? 0 : s->masks ? s->masks[i] : 0xF;
        compared |= mask;
        received[i] = 0;
        for (link_nibble n = link_begin(&p->current, receiving, s->values[i]); link_next_bit(&n);) {
            uint32_t status = 0;
            play_write(p, &n.write);
            if (!play_until(p, &n.poll, &status)) {
                return false;
            }
            received[i] |= (uint8_t)link_received(&n, status);
            if ((received[i] ^ s->values[i]) & n.bit & mask) {
                blame(p, n.link->data_bit, &rules);
                wrong = true;
            }
        }
    }
    p->values_compared += compared != 0;
    play_difference *d = wrong ? differ(p, statement_subject(&p->current, s)) : NULL;
    if (wrong) {
        rule_flags_add(&p->difference.rules, &rules);
    }
    if (d) {
        d->wrong_bits = UINT32_MAX;
        statement_print_nibbles(&d->in_trace, s);
    }
    for (uint32_t i = 0; d && i < s->value_count; i++) {
        text_append(&d->from_device, "%X", received[i]);
    }
    return true;
}

static bool play_wait(player *p, const statement *s) {
    if (p->now + s->cycles > TRACE_MAX_CYCLES) {
        REFUSE(p, "a case's clock is limited to 2^62 cycles");
        return false;
    }
    pass_time(p, p->now + s->cycles);
    return !p->too_slow;
}

static void play_due(player *p, const statement *s) {
    if (p->role == PLAY_ORACLE || !p->instance.code->advance) {
        return;
    }
    p->values_compared++;
    ferry_time next = instance_advance(&p->instance, p->now);
    if (next > p->now && next - p->now <= s->cycles) {
        return;
    }
    play_difference *d = differ(p, statement_subject(&p->current, s));
    if (d) {
        text_append(&d->in_trace, "within %" PRIu64 " cycles", s->cycles);
        if (next == FERRY_NEVER) {
            text_append(&d->from_device, "never");
        } else {
            text_append(&d->from_device, "in %" PRId64, (int64_t)(next - p->now));
        }
    }
}

static void play_set(player *p, const statement *s) {
    ferry_error error = instance_set(&p->instance, p->now, s);
    if (error) {
        REFUSE(p, "%s refuses this %s: %s", p->current.device->name,
               p->current.device->inputs[s->signal].name, error);
    } else if (p->leeway) {
        leeway_note_input(p, s);
    }
    notify(p, NULL, 0);
}

static void play_reset(player *p) {
    p->now = instance_reset(&p->instance, p->now);
    notify(p, NULL, 0);
}

static void play_reload(player *p) {
    if (p->role == PLAY_ORACLE) {
        return; /* a reload changes nothing */
    }
    ferry_error error = instance_reload(&p->instance);
    if (error && !p->instance.live) {
        REFUSE(p, "%s cannot start again: %s", p->current.device->name, error);
    }
    play_difference *d = error ? differ(p, "saved state") : NULL;
    if (d) {
        text_append(&d->in_trace, "it to load");
        text_append(&d->from_device, "'%s'", error);
    }
}

/* False if repeating it would only fail again, slowly. */
static bool play_once(player *p, const statement *s) {
    uint32_t value = 0;
    switch (s->polls ? STATEMENT_UNTIL : s->kind) {
    case STATEMENT_DEVICE: break;
    case STATEMENT_WRITE: play_write(p, s); break;
    case STATEMENT_GET:
    case STATEMENT_READ: compare(p, s, play_read(p, s)); break;
    case STATEMENT_UNTIL: count_value(p, s); return play_until(p, s, &value);
    case STATEMENT_WAIT: return play_wait(p, s);
    case STATEMENT_REWIND:
        instance_advance(&p->instance, p->now);
        p->now -= s->cycles < p->now ? s->cycles : p->now;
        break;
    case STATEMENT_DUE: play_due(p, s); break;
    case STATEMENT_SET: play_set(p, s); break;
    case STATEMENT_SEND:
    case STATEMENT_RECV: return play_link(p, s);
    case STATEMENT_RESET: play_reset(p); break;
    case STATEMENT_RELOAD: play_reload(p); break;
    }
    return true;
}

static void note_disputed_step(player *p) {
    oracle_notes *notes = p->oracle->notes(p->instance.self);
    rule_set_add_all(&p->cited, &notes->cited);
    rule_set_add_all(&p->used, &notes->used);
    p->disputed_step = RULE_NONE;
    for (int at = 0; at < (int)FERRY_COUNT(notes->cited.words); at++) {
        for (uint64_t bits = notes->cited.words[at]; bits != 0; bits &= bits - 1) {
            int rule = 64 * at + (int)lowest_bit(bits);
            p->disputed_step = rule_is_disputed(p->oracle, rule) ? rule : p->disputed_step;
        }
        notes->cited.words[at] = 0;
    }
}

bool player_lacks(const player *p, const statement *s, text *what) {
    const ferry_device *device = p->current.device;
    const instance *in = &p->instance;
    if (s->kind == STATEMENT_SET && in->inputs[s->signal] < 0) {
        text_append(what, "input %s", device->inputs[s->signal].name);
    } else if (s->kind == STATEMENT_GET && in->outputs[s->signal] < 0) {
        text_append(what, "output %s", device->outputs[s->signal].name);
    } else if (s->kind == STATEMENT_RESET && !in->code->reset) {
        text_append(what, "reset");
    } else if (s->kind == STATEMENT_RELOAD && p->role != PLAY_ORACLE && !in->code->save) {
        text_append(what, "saving");
    } else {
        return false;
    }
    return true;
}

play_result player_play(player *p, const statement *s) {
    ferry_time start = p->now;
    bool going = true;
    p->differs = p->too_slow = false;
    text_cut(&p->error, 0);
    if (player_lacks(p, s, &p->error)) {
        return PLAY_LACKS;
    }
    for (uint32_t done = 0; done < s->times && going && p->error.length == 0; done++) {
        if (done != 0 && s->kind != STATEMENT_WAIT &&
            p->now > start + player_longest_statement(p)) {
            REFUSE(p, "a statement, with its repeats, is limited to %d emulated seconds",
                   TRACE_MAX_SECONDS);
            break;
        }
        bool differed = p->differs;
        going = play_once(p, s);
        if (p->beat) {
            p->beat->steps++;
        }
        if (p->differs && !differed && s->times > 1) {
            text *remark = &p->difference.remark;
            text_append(remark, "%sfirst at repeat %u", remark->length ? ", " : "", done + 1);
        }
    }
    if (p->oracle) {
        note_disputed_step(p);
    }
    if (p->too_slow) {
        text_append(&p->error, "speed for long waits");
        return PLAY_LACKS;
    }
    return p->error.length != 0 ? PLAY_REFUSED : p->differs ? PLAY_DIFFERS : PLAY_AGREES;
}
