#include "fuzz/rom/code.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct bit_source {
    uint8_t symbols[CODE_MOST_SYMBOLS];
    size_t size; /* in bits */
    size_t at;
    bool ran_out;
} bit_source;

void code_numbers_of_rule(const char *id, uint32_t *number, uint32_t *part) {
    char *letter = NULL;
    *number = (uint32_t)strtoul(id + strcspn(id, "0123456789"), &letter, 10);
    *part = *letter != '\0' ? (uint32_t)(*letter - 'a') : 0;
}

bool code_entry_is_for(const code_entry *entry, const char *id) {
    uint32_t number = 0;
    uint32_t part = 0;
    code_numbers_of_rule(id, &number, &part);
    return number == entry->number && part == entry->part;
}

static uint32_t take(bit_source *in, uint32_t count) {
    uint32_t number = 0;
    in->ran_out |= count > in->size - in->at;
    for (; count != 0 && !in->ran_out; count--, in->at++) {
        size_t shift = CODE_SYMBOL_BITS - 1 - in->at % CODE_SYMBOL_BITS;
        number = number << 1 | (in->symbols[in->at / CODE_SYMBOL_BITS] >> shift & 1U);
    }
    return number;
}

/* Elias's gamma code of the number plus one. */
static uint32_t take_count(bit_source *in) {
    uint32_t zeros = 0;
    while (take(in, 1) == 0 && !in->ran_out) {
        in->ran_out = ++zeros == 31;
    }
    return (1U << zeros | take(in, zeros)) - 1;
}

static bool take_symbols(bit_source *in, const char *chars, text *error) {
    static const char alphabet[] = CODE_ALPHABET;
    size_t count = 0;
    for (; *chars != '\0'; chars++) {
        int given = toupper((unsigned char)*chars);
        if (isspace(given) || given == '-') {
            continue;
        }
        const char *found = strchr(alphabet, given == 'O'                   ? '0'
                                             : given == 'I' || given == 'L' ? '1'
                                                                            : given);
        if (!found) {
            text_append(error, "its character %zu is none that a code has", count + 1);
            return false;
        }
        if (count == CODE_MOST_SYMBOLS) {
            text_append(error, "it is longer than any code");
            return false;
        }
        in->symbols[count++] = (uint8_t)(found - alphabet);
    }
    in->size = count * CODE_SYMBOL_BITS;
    return true;
}

/* Leaves the checksum out of `in`. */
static bool checks_out(bit_source *in) {
    uint32_t check = CODE_FIRST_CHECK;
    while (in->at + CODE_CHECK_BITS < in->size) {
        check = code_check_with(check, take(in, 1));
    }
    size_t size = in->at;
    bool agrees = take(in, CODE_CHECK_BITS) == check && size != 0;
    in->size = size;
    in->at = 0;
    return agrees;
}

static void take_entry(bit_source *in, uint32_t number_before, code_entry *entry) {
    entry->number = number_before + take_count(in);
    entry->part = take_count(in);
    entry->answer = (code_answer)take(in, 2);
    if (entry->answer == ANSWER_VALUE) {
        entry->case_hash = take(in, CODE_HASH_BITS);
        entry->line = take_count(in);
        uint32_t digits = take(in, 3) + 1;
        entry->value = take(in, 4 * digits);
    }
    in->ran_out |= entry->part > 'z' - 'a';
}

bool code_read(rom_code *code, const char *chars, text *error) {
    bit_source in = {.size = 0};
    *code = (rom_code){0};
    if (!take_symbols(&in, chars, error)) {
        return false;
    }
    if (!checks_out(&in)) {
        text_append(error, "its checksum is wrong, so a character is mistyped or missing");
        return false;
    }
    uint32_t version = take(&in, CODE_SYMBOL_BITS);
    if (version != CODE_VERSION) {
        text_append(error, "it has version %u, and this ferry reads version %d", version,
                    CODE_VERSION);
        return false;
    }
    uint32_t machine = take(&in, CODE_SYMBOL_BITS);
    code->device = machine / CODE_MACHINES_A_DEVICE;
    code->console = machine % CODE_MACHINES_A_DEVICE;
    code->suite_hash = take(&in, CODE_HASH_BITS);
    code->count = take_count(&in);
    for (uint32_t i = 0; i < code->count && i < ROM_MAX_RULES; i++) {
        take_entry(&in, i ? code->entries[i - 1].number : 0, &code->entries[i]);
    }
    if (in.ran_out || code->count > ROM_MAX_RULES || in.size - in.at >= CODE_SYMBOL_BITS) {
        text_append(error, "it is not one that a ROM would show");
        return false;
    }
    return true;
}
