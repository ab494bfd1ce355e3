#include "fuzz/rom/guest/suite/code.h"

#include "fuzz/rom/guest/suite/verdicts.h"

/* The most that a rule takes, besides twice the rise in its number; and what its value adds. */
enum { MOST_PLAIN_BITS = 2 + 9 + 2, MOST_VALUE_BITS = CODE_HASH_BITS + 31 + 3 + 32 };

static struct {
    char *at;
    uint32_t room; /* in bits */
    uint32_t check;
    uint32_t symbol;
    uint32_t symbol_bits;
    uint32_t group_size;
} out;

static void put(uint32_t number, uint32_t count) {
    while (count-- != 0) {
        uint32_t bit = number >> count & 1;
        out.check = code_check_with(out.check, bit);
        out.symbol = out.symbol << 1 | bit;
        out.room--;
        if (++out.symbol_bits != CODE_SYMBOL_BITS) {
            continue;
        }
        if (out.group_size++ == CODE_GROUP) {
            *out.at++ = ' ';
            out.group_size = 1;
        }
        *out.at++ = CODE_ALPHABET[out.symbol];
        out.symbol = out.symbol_bits = 0;
    }
}

/* Elias's gamma code of the number plus one. */
static void put_count(uint32_t number) {
    uint32_t zeros = 0;
    while ((number + 1) >> zeros > 1) {
        zeros++;
    }
    put(0, zeros);
    put(number + 1, zeros + 1);
}

static void put_value(const rule_state *state) {
    uint32_t digits = 1;
    while (digits < 8 && state->failure.value >> 4 * digits != 0) {
        digits++;
    }
    put(ANSWER_VALUE, 2);
    put(state->failed->name_hash, CODE_HASH_BITS);
    put_count(state->failure.line);
    put(digits - 1, 3);
    put(state->failure.value, 4 * digits);
}

/* A settled rule is worth a place only if it is broken. */
static bool is_listed(uint32_t rule) {
    return rule_at(rule)->disputed ? verdict_of(rule) != UNTESTED : verdict_of(rule) == BROKEN;
}

void code_print(char *at) {
    uint32_t last_number = rule_at(guest_table.rule_count - 1)->number;
    uint32_t left = 0;
    for (uint32_t rule = 0; rule < guest_table.rule_count; rule++) {
        left += is_listed(rule);
    }
    out.at = at;
    out.room = CODE_MOST_SYMBOLS * CODE_SYMBOL_BITS - CODE_CHECK_BITS;
    out.check = CODE_FIRST_CHECK;
    put(CODE_VERSION, CODE_SYMBOL_BITS);
    put(guest_table.machine_number, CODE_SYMBOL_BITS);
    put(guest_table.suite_hash, CODE_HASH_BITS);
    put_count(left);
    for (uint32_t rule = 0, number = 0; left != 0; rule++) {
        if (!is_listed(rule)) {
            continue;
        }
        const rule_state *state = &rule_states[rule];
        put_count(rule_at(rule)->number - number);
        put_count(rule_at(rule)->part);
        number = rule_at(rule)->number;
        uint32_t kept = left-- * MOST_PLAIN_BITS + 2 * (last_number - number);
        if (!state->failed) {
            put(verdict_of(rule) == PASS ? ANSWER_AGREES : ANSWER_BLOCKED, 2);
        } else if (state->failure.step && out.room >= MOST_VALUE_BITS + kept) {
            put_value(state);
        } else {
            put(ANSWER_DIFFERS, 2);
        }
    }
    while (out.symbol_bits != 0) {
        put(0, 1);
    }
    put(out.check, CODE_CHECK_BITS);
    *out.at = '\0';
}
