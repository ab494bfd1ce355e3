#include "fuzz/engine/script_state.h"

#include "fuzz/trace/description.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* SplitMix64 */
static uint32_t random_bits(script *s) {
    uint64_t mixed = s->random += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return (uint32_t)(mixed >> 32);
}

uint32_t script_below(script *s, uint32_t bound) {
    return (uint32_t)((uint64_t)random_bits(s) * bound >> 32);
}

bool script_chance(script *s, uint32_t percent) {
    return script_below(s, 100) < percent;
}

uint32_t script_word(script *s) {
    uint32_t bit = 1U << script_below(s, 32);
    switch (script_below(s, 10)) {
    case 0: return 0;
    case 1: return UINT32_MAX;
    case 2: return bit;
    case 3: return bit - 1;
    case 4: return ~bit;
    case 5: return random_bits(s) & (bit - 1);
    default: return random_bits(s);
    }
}

uint32_t script_pick(script *s, const uint32_t *values, uint32_t count) {
    return values[script_below(s, count)];
}

void script_add(script *s, record r) {
    s->last_fitted = s->cursor < s->capacity;
    if (s->last_fitted) {
        s->count += s->count < s->capacity;
        memmove(&s->records[s->cursor + 1], &s->records[s->cursor],
                (s->count - 1 - s->cursor) * sizeof r);
        s->records[s->cursor++] = r;
    }
}

void script_remove(script *s, size_t first, size_t count) {
    memmove(&s->records[first], &s->records[first + count],
            (s->count - first - count) * sizeof(record));
    s->count -= count;
    s->cursor = s->cursor < s->count ? s->cursor : s->count;
}

/* A wrong name is a mistake in a profile. */
static uint32_t index_of(name_list names, const char *name) {
    int index = names_find(names, name);
    if (index < 0) {
        fprintf(stderr, "ferry: a fuzz profile names '%s', which its device has not got\n", name);
        abort();
    }
    return (uint32_t)index;
}

static void put_option(script *s, const char *option, trace_setting setting) {
    uint32_t index = index_of(option_names(s->tested->description), option);
    bool is_plain = fits_plain_record(s->tested, index, &setting);
    record made = record_make(
        is_plain ? RECORD_OPTION : RECORD_ANY_OPTION, index, setting.patch.count, setting.number,
        setting.patch.offset << RECORD_PATCH_SHIFT | setting.pattern, setting.patch.word);
    for (size_t i = s->count; i-- != 0;) {
        if (record_kind_of(&s->records[i]) == RECORD_OPTION && s->records[i].unit == index) {
            s->records[i] = made;
            s->last_fitted = false;
            return;
        }
    }
    script_add(s, made);
}

void script_option(script *s, const char *option, uint32_t number) {
    put_option(s, option, (trace_setting){.number = number});
}

void script_data(script *s, const char *option, trace_pattern pattern, uint32_t size) {
    put_option(s, option, (trace_setting){.number = size, .pattern = pattern});
}

static trace_setting setting_named(const script *s, const char *option) {
    trace_case current;
    records_case(s->tested, s->records, s->count, &current);
    return current.settings[index_of(option_names(s->tested->description), option)];
}

void script_patch(script *s, const char *option, pattern_patch patch) {
    trace_setting setting = setting_named(s, option);
    setting.patch = patch;
    put_option(s, option, setting);
}

uint8_t script_data_byte(const script *s, const char *option, uint32_t offset) {
    trace_setting setting = setting_named(s, option);
    return pattern_byte(setting.pattern, setting.patch, offset);
}

uint32_t script_setting(const script *s, const char *option) {
    return setting_named(s, option).number;
}

trace_pattern script_setting_pattern(const script *s, const char *option) {
    return setting_named(s, option).pattern;
}

void script_write(script *s, uint32_t port, uint32_t width, uint32_t address, uint32_t value) {
    script_add(s, record_make(RECORD_WRITE, port, record_size_for_width(width), address, value, 0));
}

void script_read(script *s, uint32_t port, uint32_t width, uint32_t address) {
    script_add(s, record_make(RECORD_READ, port, record_size_for_width(width), address, 0, 0));
}

void script_until(script *s, uint32_t port, uint32_t width, uint32_t address, uint32_t value,
                  uint32_t mask) {
    script_add(s,
               record_make(RECORD_UNTIL, port, record_size_for_width(width), address, value, mask));
}

void script_wait(script *s, uint32_t cycles) {
    script_add(s, record_make(RECORD_WAIT, 0, 0, cycles, 0, 0));
}

void script_wait_long(script *s, uint32_t seconds) {
    script_add(s, record_make(RECORD_LONG_WAIT, 0, 0, seconds, 0, 0));
}

void script_jump(script *s) {
    uint32_t bit =
        SCRIPT_PICK(s, 24, 28, 31, 31, 32, 32, 32, 32, 33, 36, 40, 25 + script_below(s, 37));
    uint32_t short_by = script_below(s, 2U << script_below(s, 18));
    script_add(s, record_make(RECORD_JUMP, 0, 0, bit, short_by, 0));
}

void script_block(script *s, uint32_t rounds) {
    script_add(s, record_make(RECORD_BLOCK, 0, 0, rounds, 0, 0));
}

uint32_t script_many(script *s) {
    return (1U << 16) + script_below(s, 40);
}

void script_wait_event(script *s, bool early) {
    script_add(s, record_make(RECORD_WAIT_EVENT, 0, 0, early, 0, 0));
}

void script_set(script *s, const char *input, uint32_t count, uint32_t first, uint32_t second,
                uint32_t third) {
    uint32_t index = index_of(input_names(s->tested->description), input);
    script_add(s, record_make(RECORD_SET, index, count, first, second, third));
}

void script_get(script *s, const char *output, uint32_t offset) {
    uint32_t index = index_of(output_names(s->tested->description), output);
    script_add(s, record_make(RECORD_GET, index, 0, offset, 0, 0));
}

void script_send(script *s, uint32_t nibbles, uint32_t count) {
    if (count != 0) {
        script_add(s, record_make(RECORD_SEND, 0, count - 1, nibbles, 0, 0));
    }
}

void script_recv(script *s, uint32_t count) {
    while (count != 0) {
        uint32_t part = count < RECORD_MAX_NIBBLES ? count : RECORD_MAX_NIBBLES;
        script_add(s, record_make(RECORD_RECV, 0, part - 1, 0, 0, 0));
        count -= part;
    }
}

void script_reset(script *s) {
    script_add(s, record_make(RECORD_RESET, 0, 0, 0, 0, 0));
}

void script_reload(script *s) {
    script_add(s, record_make(RECORD_RELOAD, 0, 0, 0, 0, 0));
}

void script_repeat(script *s, uint32_t times, uint32_t pause) {
    if (!s->last_fitted || times == 0) {
        return;
    }
    record *last = &s->records[s->cursor - 1];
    last->repeats = (uint8_t)((times < RECORD_MAX_TIMES ? times : RECORD_MAX_TIMES) - 1);
    if (record_kind_of(last) == RECORD_WRITE && record_width(last) == 32) {
        last->size |= RECORD_COUNTS_UP;
    }
    if (record_kind_of(last) == RECORD_WRITE || record_kind_of(last) == RECORD_READ) {
        record_set_field(last, FIELD_C, pause);
    }
}
