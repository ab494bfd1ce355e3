/* Reads the code from a suite ROM's screen. */
#ifndef FERRY_FUZZ_ROM_CODE_H
#define FERRY_FUZZ_ROM_CODE_H

#include "fuzz/rom/code_format.h"
#include "fuzz/rom/table.h"
#include "fuzz/trace/text.h"

typedef struct code_entry {
    uint32_t number; /* of the rule, as in rom_rule */
    uint32_t part;
    code_answer answer;
    uint32_t case_hash; /* these three are for ANSWER_VALUE */
    uint32_t line;
    uint32_t value;
} code_entry;

typedef struct rom_code {
    uint32_t device;
    uint32_t console;
    uint32_t suite_hash;
    uint32_t count;
    code_entry entries[ROM_MAX_RULES];
} rom_code;

/* What a code holds of a rule's id. */
void code_numbers_of_rule(const char *id, uint32_t *number, uint32_t *part);
bool code_entry_is_for(const code_entry *entry, const char *id);

/* Takes either letter case, O for 0, I or L for 1, and any spaces or hyphens. False once it has
 * appended the cause to `error`. */
bool code_read(rom_code *code, const char *chars, text *error);

#endif
