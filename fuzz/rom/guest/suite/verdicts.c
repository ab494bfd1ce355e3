#include "fuzz/rom/guest/suite/verdicts.h"

#include "fuzz/rom/guest/print.h"

const char *const verdict_names[VERDICT_COUNT] = {"pass", "broken", "unsettled", "blocked",
                                                  "untested"};

rule_state rule_states[ROM_MAX_RULES];

/* The rules that fail in a case or beneath it. */
static rule_set *causes_of(uint32_t case_index) {
    return (rule_set *)((uintptr_t)&guest_table + guest_table.size) + case_index;
}

/* Returns whether `set` then has any. */
static bool add_all(rule_set *set, const rule_set *more) {
    uint8_t any = 0;
    for (uint32_t i = 0; i < COUNT(set->bits); i++) {
        any |= set->bits[i] |= more->bits[i];
    }
    return any != 0;
}

static void add_rule(rule_set *set, uint32_t rule) {
    set->bits[rule / 8] |= (uint8_t)(1 << rule % 8);
}

static void keep_failure(rule_state *state, const rom_case *c, const ending *end) {
    /* A byte at a time, since there is no memcpy. */
    volatile uint8_t *to = (volatile uint8_t *)&state->failure;
    for (uint32_t i = 0; i < sizeof *end; i++) {
        to[i] = ((const uint8_t *)end)[i];
    }
    state->failed = c;
}

void verdicts_take(uint32_t case_index, ending *end) {
    const rom_case *c = case_at(case_index);
    rule_state *state = &rule_states[c->rule];
    rule_set *causes = causes_of(case_index);
    bool rests_on_a_failure = false;
    for (uint32_t i = 0; i < COUNT(causes->bits); i++) {
        ((volatile uint8_t *)causes->bits)[i] = 0;
    }
    for (const uint32_t *rest = at_place(c->rests); *rest != 0; rest++) {
        if (*rest & ROM_RULE_LEFT_OUT) {
            add_rule(causes, *rest & ~ROM_RULE_LEFT_OUT);
            rests_on_a_failure = true;
        } else {
            rests_on_a_failure = add_all(causes, causes_of(*rest - 1));
        }
    }
    if (end->outcome == CASE_PASSES) {
        state->passes++;
    } else if (end->outcome == CASE_IS_SKIPPED) {
        state->lack = state->lack ? state->lack : end->words;
    } else if (rests_on_a_failure) {
        end->outcome = CASE_IS_BLOCKED;
        add_all(&state->blocked_by, causes);
    } else {
        add_rule(causes, c->rule);
        if (state->failures++ == 0) {
            keep_failure(state, c, end);
        }
    }
}

void verdicts_withhold_pass(uint32_t rule, const char *cause) {
    rule_states[rule].cannot_pass = true;
    rule_states[rule].lack = cause;
}

verdict verdict_of(uint32_t rule) {
    rule_state *state = &rule_states[rule];
    if (state->failed) {
        return rule_at(rule)->disputed ? UNSETTLED : BROKEN;
    }
    if (add_all(&state->blocked_by, &state->blocked_by)) {
        return BLOCKED;
    }
    return state->passes != 0 && !state->cannot_pass ? PASS : UNTESTED;
}

char *print_blockers(char *at, uint32_t rule, uint32_t most) {
    for (uint32_t other = 0; other < guest_table.rule_count && most != 0; other++) {
        if (other != rule && rule_states[rule].blocked_by.bits[other / 8] >> other % 8 & 1) {
            at = print(print(at, " "), text_at(rule_at(other)->id));
            most--;
        }
    }
    return at;
}
