#include "fuzz/engine/player.h"

#include "fuzz/trace/description.h"

#include <inttypes.h>
#include <string.h>

#define REFUSE(p, ...) text_append(&(p)->error, __VA_ARGS__)

static void notify(player *p, const statement *access, uint32_t value) {
    if (p->watch) {
        p->watch(p->watch_context, p, access, value);
    }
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
    p->current = *current;
    p->cases_started++;
    p->role = role;
    p->oracle = o;
    p->now = 0;
    p->disputed_step = RULE_NONE;
    memset(p->pulses, 0, sizeof p->pulses);
    for (uint32_t i = 0; i < device->option_count; i++) {
        if (!code_supports(device, code, i, &current->settings[i])) {
            REFUSE(p, "the plugin's %s does not support this %s", device->name,
                   device->options[i].name);
            return PLAY_REFUSED;
        }
    }
    ferry_setting settings[TRACE_MAX_OPTIONS];
    if (!data_store_settings(&p->data, current, settings, &p->error)) {
        return PLAY_REFUSED;
    }
    ferry_error error = instance_start(&p->instance, settings);
    if (error) {
        REFUSE(p, "%s refuses these options: %s", device->name, error);
        return PLAY_REFUSED;
    }
    notify(p, NULL, 0);
    return PLAY_AGREES;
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
        p->oracle->notes(p->instance.self)->claim_count = 0;
    }
}

/* The rule behind these bits of the latest value. */
static int blame(player *p, uint32_t wrong) {
    uint32_t bits = 0;
    return p->oracle
               ? rule_broken_by(p->oracle, p->oracle->notes(p->instance.self), wrong, NULL, &bits)
               : RULE_NONE;
}

/* Returns the difference to fill in, or NULL if this statement has one already. */
static play_difference *differ(player *p, const char *subject, int rule) {
    if (p->differs) {
        return NULL;
    }
    p->differs = true;
    p->difference.subject = subject;
    p->difference.rule = rule;
    text_cut(&p->difference.in_trace, 0);
    text_cut(&p->difference.from_device, 0);
    text_cut(&p->difference.remark, 0);
    return &p->difference;
}

static uint32_t wrong_bits(const player *p, const statement *s, uint32_t value) {
    uint32_t wrong = (value ^ s->value) & s->mask;
    if (wrong != 0 && s->kind != STATEMENT_GET && !s->stray) {
        wrong &= owned_bits(&p->current, s->address, s->width);
    }
    return wrong;
}

static void differ_in_value(player *p, const statement *s, uint32_t value, const char *remark) {
    play_difference *d =
        differ(p, statement_subject(&p->current, s), blame(p, wrong_bits(p, s, value)));
    if (d) {
        text_append(&d->in_trace, "%0*X", statement_digits(s), s->value);
        if (s->mask != width_mask(s->width)) {
            text_append(&d->in_trace, "/%0*X", statement_digits(s), s->mask);
        }
        text_append(&d->from_device, "%0*X", statement_digits(s), value);
        text_append(&d->remark, "%s", remark);
    }
}

static void compare(player *p, const statement *s, uint32_t value) {
    if (s->expects) {
        p->values_compared++;
        if (wrong_bits(p, s, value) != 0) {
            differ_in_value(p, s, value, "");
        }
    }
}

static bool reaches_device(const player *p, const statement *s) {
    return !s->stray || p->role != PLAY_FOREIGN;
}

static uint32_t play_read(player *p, const statement *s) {
    forget_claims(p);
    uint32_t value = reaches_device(p, s) ? instance_read(&p->instance, p->now, s) : 0;
    notify(p, s, value);
    return value;
}

static void play_write(player *p, const statement *s) {
    if (reaches_device(p, s)) {
        instance_write(&p->instance, p->now, s);
    }
    notify(p, s, s->value);
}

static ferry_time next_event(player *p) {
    ferry_time next = instance_advance(&p->instance, p->now);
    return next > p->now ? next : p->now + 1;
}

static void pass_time(player *p, ferry_time until) {
    while (p->watch && p->now < until) {
        ferry_time next = next_event(p);
        p->now = next < until ? next : until;
        notify(p, NULL, 0);
    }
    p->now = until;
}

static bool play_until(player *p, const statement *s, uint32_t *value) {
    ferry_time deadline =
        p->now + cycles_in(p->current.device, TRACE_UNTIL_SECONDS * MICROSECONDS_IN_A_SECOND);
    while (wrong_bits(p, s, *value = play_read(p, s)) != 0) {
        ferry_time next = next_event(p);
        if (next == FERRY_NEVER || p->now == deadline) {
            differ_in_value(p, s, *value,
                            next == FERRY_NEVER ? "and nothing is going to change it"
                                                : "after 10 emulated seconds");
            return false;
        }
        pass_time(p, next < deadline ? next : deadline);
    }
    return true;
}

static bool is_graver(const player *p, int rule, int than) {
    return than == RULE_NONE ||
           (rule_is_disputed(p->oracle, than) && !rule_is_disputed(p->oracle, rule));
}

/* False if the link stayed busy. */
static bool play_link(player *p, const statement *s) {
    bool receiving = s->kind == STATEMENT_RECV;
    uint32_t data_bit = p->current.device->link->data_bit;
    uint8_t received[TRACE_MAX_VALUES];
    bool wrong = false;
    int rule = RULE_NONE;
    for (uint32_t i = 0; i < s->value_count; i++) {
        received[i] = 0;
        for (uint32_t bit = 8; bit != 0; bit >>= 1) {
            statement write;
            statement poll;
            uint32_t status = 0;
            link_statements(&p->current, receiving || (s->values[i] & bit), &write, &poll);
            play_write(p, &write);
            if (!play_until(p, &poll, &status)) {
                return false;
            }
            received[i] |= (uint8_t)((status & data_bit) ? bit : 0);
            if (receiving && ((received[i] ^ s->values[i]) & bit)) {
                int broken = blame(p, data_bit);
                rule = is_graver(p, broken, rule) ? broken : rule;
                wrong = true;
            }
        }
    }
    p->values_compared += receiving;
    play_difference *d = wrong ? differ(p, statement_subject(&p->current, s), rule) : NULL;
    for (uint32_t i = 0; d && i < s->value_count; i++) {
        text_append(&d->in_trace, "%X", s->values[i]);
        text_append(&d->from_device, "%X", received[i]);
    }
    return true;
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
    play_difference *d = differ(p, statement_subject(&p->current, s), RULE_NONE);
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
    const char *name = p->current.device->inputs[s->signal].name;
    if (p->instance.inputs[s->signal] < 0) {
        REFUSE(p, "the plugin's %s has no input %s", p->current.device->name, name);
        return;
    }
    ferry_error error = instance_set(&p->instance, p->now, s);
    if (error) {
        REFUSE(p, "%s refuses this %s: %s", p->current.device->name, name, error);
    }
    notify(p, NULL, 0);
}

static void play_get(player *p, const statement *s) {
    if (p->instance.outputs[s->signal] < 0) {
        REFUSE(p, "the plugin's %s has no output %s", p->current.device->name,
               statement_subject(&p->current, s));
        return;
    }
    forget_claims(p);
    compare(p, s, instance_get(&p->instance, p->now, s->signal, s->address) | p->pulses[s->signal]);
    p->pulses[s->signal] = 0;
}

static void play_reset(player *p) {
    if (!p->instance.code->reset) {
        REFUSE(p, "the plugin's %s has no reset", p->current.device->name);
        return;
    }
    p->now = instance_reset(&p->instance, p->now);
    notify(p, NULL, 0);
}

static void play_reload(player *p) {
    if (p->role == PLAY_ORACLE) {
        return; /* a reload changes nothing */
    }
    if (!p->instance.code->save) {
        REFUSE(p, "the plugin's %s cannot save", p->current.device->name);
        return;
    }
    ferry_error error = instance_reload(&p->instance);
    if (error && !p->instance.live) {
        REFUSE(p, "%s cannot start again: %s", p->current.device->name, error);
    }
    play_difference *d = error ? differ(p, "saved state", RULE_NONE) : NULL;
    if (d) {
        text_append(&d->in_trace, "it to load");
        text_append(&d->from_device, "'%s'", error);
    }
}

/* False if repeating it would only fail again, slowly. */
static bool play_once(player *p, const statement *s) {
    uint32_t value = 0;
    switch (s->kind) {
    case STATEMENT_DEVICE: break;
    case STATEMENT_WRITE: play_write(p, s); break;
    case STATEMENT_READ: compare(p, s, play_read(p, s)); break;
    case STATEMENT_UNTIL: p->values_compared++; return play_until(p, s, &value);
    case STATEMENT_WAIT: pass_time(p, p->now + s->cycles); break;
    case STATEMENT_REWIND:
        instance_advance(&p->instance, p->now);
        p->now -= s->cycles < p->now ? s->cycles : p->now;
        break;
    case STATEMENT_DUE: play_due(p, s); break;
    case STATEMENT_SET: play_set(p, s); break;
    case STATEMENT_GET: play_get(p, s); break;
    case STATEMENT_SEND:
    case STATEMENT_RECV: return play_link(p, s);
    case STATEMENT_RESET: play_reset(p); break;
    case STATEMENT_RELOAD: play_reload(p); break;
    }
    return true;
}

static void note_disputed_step(player *p) {
    oracle_notes *notes = p->oracle->notes(p->instance.self);
    p->disputed_step = RULE_NONE;
    for (int at = 0; at < (int)FERRY_COUNT(notes->cited.words); at++) {
        for (uint64_t bits = notes->cited.words[at]; bits != 0; bits &= bits - 1) {
            int rule = 64 * at + __builtin_ctzll(bits);
            p->disputed_step = rule_is_disputed(p->oracle, rule) ? rule : p->disputed_step;
        }
        notes->cited.words[at] = 0;
    }
}

play_result player_play(player *p, const statement *s) {
    ferry_time start = p->now;
    uint64_t longest = cycles_in(p->current.device, TRACE_MAX_SECONDS * MICROSECONDS_IN_A_SECOND);
    bool going = true;
    p->differs = false;
    text_cut(&p->error, 0);
    for (uint32_t done = 0; done < s->times && going && p->error.length == 0; done++) {
        if (p->now > start + longest && s->kind != STATEMENT_WAIT) {
            REFUSE(p, "a statement, with its repeats, is limited to %d emulated seconds",
                   TRACE_MAX_SECONDS);
            break;
        }
        bool differed = p->differs;
        going = play_once(p, s);
        if (p->differs && !differed && s->times > 1) {
            text *remark = &p->difference.remark;
            text_append(remark, "%sfirst at repeat %u", remark->length ? ", " : "", done + 1);
        }
    }
    if (p->oracle) {
        note_disputed_step(p);
    }
    return p->error.length != 0 ? PLAY_REFUSED : p->differs ? PLAY_DIFFERS : PLAY_AGREES;
}
