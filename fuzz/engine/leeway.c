#include "fuzz/engine/leeway.h"

#include "fuzz/engine/player.h"
#include "fuzz/trace/description.h"
#include "fuzz/trace/link.h"

#include <string.h>

/* A device may take this many times as long as the oracle, and a frame or so more. */
enum { SLOWEST = 8, SLACK_MICROSECONDS = 20000 };

static ferry_time slack(const player *p) {
    return cycles_in(p->current.device, SLACK_MICROSECONDS);
}

/* Where the flag lies in the value of `s`, or 0. */
static uint32_t flag_bit(const status_flag *flag, const trace_case *current, const statement *s) {
    if (s->kind == STATEMENT_GET) {
        return strcmp(flag->name, statement_subject(current, s)) == 0 ? flag->bit : 0;
    }
    bool reads = s->kind == STATEMENT_READ || s->kind == STATEMENT_UNTIL;
    const ferry_register *r = reads ? register_named(current, flag->name) : NULL;
    if (!r || !register_overlaps(r, s->address, s->width)) {
        return 0;
    }
    statement whole = {.kind = STATEMENT_READ, .address = r->address, .width = r->width};
    uint32_t in_word = flag->bit << lane_shift(current->device, &whole);
    return in_word >> lane_shift(current->device, s) & width_mask(s->width);
}

const status_flag *timing_flag_in(const timing_profile *timing, const trace_case *current,
                                  const statement *s, uint32_t bits) {
    for (uint32_t i = 0; i < timing->flag_count; i++) {
        if (flag_bit(&timing->flags[i], current, s) & bits) {
            return &timing->flags[i];
        }
    }
    return NULL;
}

uint32_t timing_lead(const timing_profile *timing, instance *in, ferry_time now,
                     const statement *s) {
    const ferry_device *device = in->description;
    if (!timing || !list_has(timing->leading_input, device->inputs[s->signal].name)) {
        return 0;
    }
    int output = names_find(output_names(device), timing->lead_output);
    return instance_get(in, now, (uint32_t)output, 0);
}

/* A device behind a link always has something to do, such as scanning keys. Only a busy link counts
 * as work that the guest waits for. */
static bool has_work(player *p) {
    if (!p->current.device->link) {
        return true;
    }
    statement poll = link_poll(&p->current);
    return instance_read(&p->instance, p->now, &poll) & poll.mask;
}

static void collect_pulses(player *p, bool owed) {
    for (uint32_t i = 0; i < p->current.device->output_count; i++) {
        if (p->current.device->outputs[i].kind == FERRY_OUTPUT_PULSES) {
            uint32_t raised = player_peek(p, i);
            p->leeway->owed[i] |= owed ? raised : 0;
        }
    }
}

static void note_race(player *p, ferry_time event) {
    leeway *l = p->leeway;
    l->racing_since = p->now > l->racing_until ? p->now : l->racing_since;
    l->racing_until = event + SLOWEST * (event - l->racing_since) + slack(p);
}

/* The oracle has done work of so many cycles, and a device may be slower. */
static void note_work(player *p, ferry_time cycles) {
    ferry_time late_until = p->now + SLOWEST * cycles + slack(p);
    if (cycles != 0 && late_until > p->leeway->late_until) {
        p->leeway->late_until = late_until;
    }
}

void leeway_note_input(player *p, const statement *s) {
    note_work(p, timing_lead(p->leeway->timing, &p->instance, p->now, s));
}

void leeway_finish_work(player *p) {
    ferry_time start = p->now;
    ferry_time next = instance_advance(&p->instance, p->now);
    if (next == FERRY_NEVER) {
        return;
    }
    collect_pulses(p, false);
    while (next - start <= slack(p) && has_work(p)) {
        p->now = time_after(p->now, next);
        next = instance_advance(&p->instance, p->now);
    }
    collect_pulses(p, true);
    note_work(p, p->now - start);
    if (next != FERRY_NEVER) {
        note_race(p, next);
    }
}

void leeway_pass_time(player *p, ferry_time until) {
    for (ferry_time next; (next = instance_advance(&p->instance, p->now)) <= until;) {
        note_race(p, next);
        p->now = time_after(p->now, next);
    }
}

static bool pulses_are_late(player *p, const statement *s, uint32_t wrong, uint32_t value) {
    uint32_t *owed = &p->leeway->owed[s->signal];
    *owed = p->now < p->leeway->late_until ? *owed & wrong & value : 0;
    p->pulses[s->signal] = *owed;
    return wrong != 0 && wrong == *owed;
}

bool leeway_excuses(player *p, const statement *s, uint32_t value) {
    leeway *l = p->leeway;
    uint32_t wrong = statement_mismatch(s, value);
    if (s->kind == STATEMENT_GET) {
        const ferry_output *output = &p->current.device->outputs[s->signal];
        if (output->kind == FERRY_OUTPUT_PULSES) {
            return pulses_are_late(p, s, wrong, value);
        }
        if (list_has(l->timing->outputs, output->name)) {
            return true;
        }
    }
    bool late = false;
    for (uint32_t i = 0; i < l->timing->flag_count; i++) {
        const status_flag *flag = &l->timing->flags[i];
        uint32_t bit = flag_bit(flag, &p->current, s) & s->mask;
        bool says_not_yet = bit != 0 && ((s->value & bit) != 0) == flag->not_yet;
        late |= says_not_yet && (wrong & bit);
        if (bit != 0 && !says_not_yet && flag->ends_work) {
            memset(l->owed, 0, sizeof l->owed);
        }
    }
    return late && p->now < l->late_until;
}
