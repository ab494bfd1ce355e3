#include "fuzz/engine/checker.h"

#include <string.h>

static play_result start(checker *c, const subject *tested, const trace_case *current) {
    const oracle *o = tested->oracle;
    c->tested = tested;
    c->out_of_step = c->has_given_up = false;
    c->flags_reported = (rule_flags){{false}};
    c->leeway.timing = timing_of(tested);
    c->lenient.leeway = &c->leeway;
    c->lenient.shared_data = &c->timed->data;
    play_result result = player_start(c->timed, current, PLAY_ORACLE, o->device, o);
    if (result == PLAY_AGREES && c->leeway.timing) {
        player_start(&c->lenient, current, PLAY_ORACLE, o->device, o);
    }
    return result;
}

static bool any_listed(const oracle *o, const rule_flags *rules, const char *list) {
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (rules->has[rule] && list_has(list, o->rules[rule].id)) {
            return true;
        }
    }
    return false;
}

static int find_rule(const checker *c, const char *id) {
    return rule_find(c->tested->oracle, id, strlen(id));
}

/* After one difference in timing, every later time would differ too. So each status flag is
 * reported once a case: under the oracle's rule if that is about timing, or else under the
 * flag's. */
static void blame_timing(checker *c, const statement *s, bool was_in_step) {
    const oracle *o = c->tested->oracle;
    const timing_profile *timing = c->leeway.timing;
    const play_difference *d = &c->timed->difference;
    const status_flag *flag = timing_flag_in(timing, &c->timed->current, s, d->wrong_bits);
    int plainest = find_rule(c, (flag ? flag : timing->flags)->rule);
    if (c->untimed || c->flags_reported.has[plainest] || (!flag && !was_in_step)) {
        return;
    }
    c->flags_reported.has[plainest] = true;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        c->broken.has[rule] = d->rules.has[rule] && list_has(timing->rules, o->rules[rule].id);
    }
    c->broken.has[plainest] |= rule_flags_count(&c->broken) == 0;
    c->difference = d;
    c->is_timing = true;
}

static void blame(checker *c, const player *p) {
    c->broken = p->difference.rules;
    c->difference = &p->difference;
}

/* The guest has looked while the device was doing something in its own time. What it saw decides
 * what it does next, so no oracle can follow it further. */
static bool lost_a_race(const checker *c) {
    return c->lenient.now < c->leeway.racing_until &&
           any_listed(c->tested->oracle, &c->lenient.difference.rules,
                      c->leeway.timing->racing_rules);
}

static void judge_both(checker *c, const statement *s, bool timed_differs, bool lenient_differs) {
    bool was_in_step = !c->out_of_step;
    if (was_in_step && !timed_differs) {
        return;
    }
    if (!lenient_differs) {
        c->out_of_step = true;
        if (timed_differs) {
            blame_timing(c, s, was_in_step);
        }
    } else if (lost_a_race(c) && (c->untimed || !was_in_step)) {
        c->gives_up = c->has_given_up = true;
    } else {
        blame(c, was_in_step && !c->untimed ? c->timed : &c->lenient);
    }
}

play_result checker_play(checker *c, const subject *tested, const trace_case *current,
                         const statement *s) {
    if (c->difference) {
        c->broken = (rule_flags){{false}};
        c->difference = NULL;
    }
    c->is_timing = c->gives_up = false;
    c->disputed_step = RULE_NONE;
    if (s->kind == STATEMENT_DEVICE) {
        return start(c, tested, current);
    }
    if (c->has_given_up) {
        c->values_left_out += s->expects || s->kind == STATEMENT_RECV ? s->times : 0;
        return PLAY_AGREES;
    }
    uint64_t compared_before = c->timed->values_compared;
    play_result timed = player_play(c->timed, s);
    if (timed == PLAY_REFUSED) {
        return timed;
    }
    c->disputed_step = c->timed->disputed_step;
    if (c->leeway.timing) {
        c->lenient.values_compared = 0;
        judge_both(c, s, timed == PLAY_DIFFERS, player_play(&c->lenient, s) == PLAY_DIFFERS);
    } else if (timed == PLAY_DIFFERS) {
        blame(c, c->timed);
    }
    if (c->out_of_step && !c->is_timing) {
        uint64_t expected = c->timed->values_compared - compared_before;
        uint64_t judged = c->gives_up ? 0 : c->lenient.values_compared;
        c->values_left_out += expected > judged ? expected - judged : 0;
        c->timed->values_compared = compared_before + judged;
        c->disputed_step = c->lenient.disputed_step;
    }
    return c->difference ? PLAY_DIFFERS : PLAY_AGREES;
}

void checker_free(checker *c) {
    player_free(&c->lenient);
}
