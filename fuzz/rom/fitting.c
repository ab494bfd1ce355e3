#include "fuzz/rom/fitting.h"

#include <string.h>

static bool are_alike(const trace_case *left, const trace_case *right) {
    bool alike = true;
    for (uint32_t i = 0; i < left->device->option_count; i++) {
        const trace_setting *a = &left->settings[i];
        const trace_setting *b = &right->settings[i];
        alike &= a->number == b->number && a->pattern == b->pattern && a->path == b->path &&
                 memcmp(&a->patch, &b->patch, sizeof a->patch) == 0;
    }
    return alike;
}

/* Whether it passes, with a verdict on every value. `*rules` gets those that the oracle went by. */
static bool passes(case_runner *runner, const suite_case *c, const trace_case *options,
                   oracle_rule_set *rules) {
    const oracle *o = runner->subject.oracle;
    player *p = &runner->oracle;
    uint64_t outside = p->values_outside;
    p->cited = p->used = (oracle_rule_set){{0}};
    reader_read_text(runner->reader, strchr(c->trace.chars, '\n') + 1);
    runner->reader->current = *options;
    play_result played = player_start(p, options, PLAY_ORACLE, o->device, o);
    for (statement s; played == PLAY_AGREES && reader_next(runner->reader, &s);) {
        played = player_play(p, &s);
        rule_set_add_claims(&p->used, o->notes(p->instance.self));
    }
    *rules = p->cited;
    rule_set_add_all(rules, &p->used);
    return played == PLAY_AGREES && runner->reader->error.length == 0 &&
           p->values_outside == outside;
}

bool case_holds_with(case_runner *runner, const suite_case *c, const trace_case *own,
                     const trace_case *real) {
    oracle_rule_set before;
    oracle_rule_set after;
    if (are_alike(own, real)) {
        return true;
    }
    if (!passes(runner, c, real, &after)) {
        return false;
    }
    passes(runner, c, own, &before);
    for (int rule = 0; rule < (int)runner->subject.oracle->rule_count; rule++) {
        bool gained = rule_set_has(&after, rule) && !rule_set_has(&before, rule);
        bool lost = rule_set_has(&before, rule) && !rule_set_has(&after, rule);
        if ((gained && rule_is_disputed(runner->subject.oracle, rule)) ||
            (lost && rule == c->rule)) {
            return false;
        }
    }
    return true;
}
