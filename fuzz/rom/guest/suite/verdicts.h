/* One verdict a rule, by the same reasoning as fuzz/suite/verdicts.c. */
#ifndef FERRY_FUZZ_ROM_GUEST_SUITE_VERDICTS_H
#define FERRY_FUZZ_ROM_GUEST_SUITE_VERDICTS_H

#include "fuzz/rom/guest/guest.h"

typedef enum verdict { PASS, BROKEN, UNSETTLED, BLOCKED, UNTESTED, VERDICT_COUNT } verdict;
extern const char *const verdict_names[VERDICT_COUNT];

typedef enum outcome { CASE_PASSES, CASE_FAILS, CASE_IS_BLOCKED, CASE_IS_SKIPPED } outcome;

/* How a case has ended. */
typedef struct ending {
    outcome outcome;
    const rom_step *step; /* that gave a wrong value, or 0 */
    const char *words;    /* otherwise the trouble, or the lack */
    uint32_t value;
    uint32_t width;
    uint32_t line;
    uint32_t round;
} ending;

typedef struct rule_set {
    uint8_t bits[ROM_BYTES_FOR_A_CASE];
} rule_set;

typedef struct rule_state {
    uint32_t passes;
    uint32_t failures;
    const rom_case *failed; /* the plainest */
    ending failure;
    const char *lack; /* of a case that was skipped */
    bool cannot_pass;
    rule_set blocked_by;
} rule_state;

extern rule_state rule_states[ROM_MAX_RULES];

static inline const rom_rule *rule_at(uint32_t index) {
    return (const rom_rule *)at_place(guest_table.rules) + index;
}

/* Takes the cases in order. A failure that rests on another becomes CASE_IS_BLOCKED. */
void verdicts_take(uint32_t case_index, ending *end);
void verdicts_withhold_pass(uint32_t rule, const char *cause);
verdict verdict_of(uint32_t rule);

/* The ids of at most `most` rules that block this one, each after a space. */
char *print_blockers(char *at, uint32_t rule, uint32_t most);

#endif
