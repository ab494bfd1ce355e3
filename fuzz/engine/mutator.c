#include "fuzz/engine/mutator.h"

#include "fuzz/engine/script_state.h"
#include "fuzz/trace/description.h"

#include <string.h>

enum { LONG_RUN_ODDS = 2000, BLOCK_ODDS = 200, LATE_START_PERCENT = 30 };

static uint32_t any_width(script *s) {
    return 8U << script_below(s, 3);
}

/* Small numbers as often as large ones. */
static uint32_t any_magnitude(script *s, uint32_t bits) {
    return script_below(s, 2U << script_below(s, bits));
}

static uint32_t any_port(script *s) {
    return script_below(s, s->tested->description->port_count);
}

static uint32_t near_miss(script *s, uint32_t address) {
    return script_chance(s, 50) ? address + script_below(s, 17) - 8
                                : address ^ 1U << script_below(s, 32);
}

static void add_access(script *s) {
    const ferry_device *device = s->tested->description;
    const ferry_register *r = &device->registers[script_below(s, device->register_count)];
    uint32_t width = script_chance(s, 70) ? r->width : any_width(s);
    uint32_t address = r->address + script_below(s, r->size);
    address = script_chance(s, 90) ? align_to_width(address, width) : address;
    address = script_chance(s, 8) ? near_miss(s, address) : address;
    uint32_t port = any_port(s);
    uint32_t value = script_word(s);
    if (script_chance(s, 50)) {
        script_write(s, port, width, address, value);
    } else if (device->advance && script_chance(s, 10)) {
        script_until(s, port, width, address, value, 1U << script_below(s, width));
    } else {
        script_read(s, port, width, address);
    }
    if (script_chance(s, 10)) {
        uint32_t pause = device->advance && script_chance(s, 50) ? any_magnitude(s, 8) : 0;
        script_repeat(s, 2 + any_magnitude(s, 6), pause);
    }
}

static uint32_t any_value_for(script *s, const ferry_input *input, uint32_t position) {
    if (input->argument_count == 0) {
        return 0;
    }
    const ferry_argument *argument = input_argument(input, position);
    uint32_t span = argument->max - argument->min + 1;
    return argument->min + (span ? script_word(s) % span : script_word(s));
}

static void add_set(script *s) {
    const ferry_device *device = s->tested->description;
    const ferry_input *input = &device->inputs[script_below(s, device->input_count)];
    uint32_t most = input_max_values(input) < UINT8_MAX ? input_max_values(input) : UINT8_MAX;
    uint32_t count = script_chance(s, 50) ? input->argument_count : 1 + script_below(s, most);
    uint32_t values[FIELD_COUNT];
    for (uint32_t i = 0; i < FIELD_COUNT; i++) {
        values[i] = any_value_for(s, input, i);
    }
    script_set(s, input->name, count, values[0], values[1], values[2]);
}

static void add_time(script *s) {
    if (script_chance(s, 10)) {
        script_add(s, record_make(RECORD_REWIND, 0, 0, any_magnitude(s, 8), 0, 0));
    } else if (script_chance(s, 10)) {
        script_jump(s);
    } else if (script_chance(s, 50)) {
        script_wait_event(s, script_chance(s, 40));
    } else {
        script_wait(s, any_magnitude(s, 17));
    }
}

/* Anything that the description allows. */
static void add_operation(script *s) {
    const ferry_device *device = s->tested->description;
    uint32_t choice = script_below(s, 100);
    if (choice < 1) {
        script_reset(s);
    } else if (choice < 4) {
        script_reload(s);
    } else if (choice < 8 && device->memory_size) {
        uint32_t output = script_below(s, device->output_count);
        script_get(s, device->outputs[output].name, any_magnitude(s, 27));
    } else if (choice < 25 && device->input_count != 0) {
        add_set(s);
    } else if (choice < 45 && device->advance) {
        add_time(s);
    } else if (choice < 55 && device->link) {
        uint32_t nibbles = script_word(s);
        script_send(s, nibbles, 1 + any_magnitude(s, 3));
    } else if (choice < 65 && device->link) {
        script_recv(s, 1 + any_magnitude(s, 3));
    } else {
        add_access(s);
    }
}

static void add_operations(script *s, uint32_t count) {
    const fuzz_profile *profile = s->tested->profile;
    for (uint32_t i = 0; i < count; i++) {
        if (profile && profile->move_count != 0 && script_chance(s, 55)) {
            profile->moves[script_below(s, profile->move_count)](s);
        } else {
            add_operation(s);
        }
    }
}

static void choose_option(script *s, uint32_t index) {
    const ferry_option *option = &s->tested->description->options[index];
    if (option->kind == FERRY_OPTION_CHOICE) {
        script_option(s, option->name, script_below(s, option->choice_count));
    }
}

static void begin(script *s) {
    const fuzz_profile *profile = s->tested->profile;
    s->count = s->cursor = 0;
    if (s->tested->description->advance && script_chance(s, LATE_START_PERCENT)) {
        script_jump(s);
    }
    if (profile && profile->begin) {
        profile->begin(s);
    } else {
        for (uint32_t i = 0; i < s->tested->description->option_count; i++) {
            choose_option(s, i);
        }
    }
}

static void start_afresh(script *s) {
    begin(s);
    add_operations(s, 1 + any_magnitude(s, 5));
}

/* It is a sequence of its own, so that it has little to shrink. */
static void make_long_run(script *s) {
    const fuzz_profile *profile = s->tested->profile;
    begin(s);
    profile->long_runs[script_below(s, profile->long_run_count)](s);
    add_operations(s, 1 + script_below(s, 3));
}

/* Enough rounds to take a counter past 2^8. */
static void add_block(script *s) {
    script_block(s, script_chance(s, 50) ? 2 + any_magnitude(s, 6) : 255 + script_below(s, 10));
    add_operations(s, 1 + script_below(s, 2));
    script_block(s, 1);
}

/* An input's blocks are seldom handed down, or they would soon take all of the time. */
static void shorten_blocks(script *s) {
    bool keeps_short_ones = script_chance(s, 10);
    for (record *r = s->records; r < s->records + s->count; r++) {
        if (record_rounds(r) > (keeps_short_ones ? RECORD_FEW_ROUNDS : 1)) {
            record_set_field(r, FIELD_A, 1);
        }
    }
}

static void nudge_field(script *s, record *r, int field, uint32_t bits) {
    uint32_t value = record_field(r, field);
    switch (script_below(s, 4)) {
    case 0: value += script_below(s, 9) - 4; break;
    case 1: value = script_word(s) & width_mask(bits); break;
    default: value ^= 1U << script_below(s, bits); break;
    }
    record_set_field(r, field, value);
}

static void change_access(script *s, record *r) {
    switch (script_below(s, 8)) {
    case 0: r->unit = (uint8_t)any_port(s); break;
    case 1: r->size = record_size_for_width(any_width(s)); break;
    case 2: record_set_field(r, FIELD_A, near_miss(s, record_field(r, FIELD_A))); break;
    case 3:
        r->repeats = (uint8_t)(script_chance(s, 50) ? any_magnitude(s, 6) : r->repeats + 1U);
        break;
    default: nudge_field(s, r, FIELD_B, record_width(r)); break;
    }
}

static void change_record(script *s, record *r) {
    switch (record_kind_of(r)) {
    case RECORD_WRITE:
    case RECORD_READ:
    case RECORD_UNTIL: change_access(s, r); break;
    case RECORD_WAIT:
    case RECORD_REWIND: nudge_field(s, r, FIELD_A, 14); break;
    case RECORD_JUMP: nudge_field(s, r, FIELD_B, 14); break;
    case RECORD_WAIT_EVENT: r->repeats = (uint8_t)any_magnitude(s, 5); break;
    case RECORD_SET: nudge_field(s, r, (int)script_below(s, FIELD_COUNT), 32); break;
    case RECORD_GET: nudge_field(s, r, FIELD_A, 24); break;
    case RECORD_SEND: nudge_field(s, r, FIELD_A, 4 * record_nibbles(r)); break;
    case RECORD_RECV: r->size = (uint8_t)script_below(s, RECORD_MAX_NIBBLES); break;
    default: break;
    }
}

/* Options are kept, since a default can mean far more memory than a profile would choose. */
static void remove_operations(script *s, size_t first, size_t count) {
    size_t kept = 0;
    for (size_t i = first; i < first + count; i++) {
        if (record_kind_of(&s->records[i]) == RECORD_OPTION) {
            s->records[first + kept++] = s->records[i];
        }
    }
    script_remove(s, first + kept, count - kept);
}

static void copy_operations(script *s, size_t first, size_t count) {
    record copied[32];
    count = count < FERRY_COUNT(copied) ? count : FERRY_COUNT(copied);
    memcpy(copied, &s->records[first], count * sizeof(record));
    for (size_t i = 0; i < count; i++) {
        if (record_kind_of(&copied[i]) != RECORD_OPTION) {
            script_add(s, copied[i]);
        }
    }
}

static void mutate_once(script *s) {
    size_t first = script_below(s, (uint32_t)s->count);
    size_t count = 1 + any_magnitude(s, 6);
    count = count < s->count - first ? count : s->count - first;
    s->cursor = script_chance(s, 40) ? s->count : script_below(s, (uint32_t)s->count + 1);
    uint32_t choice = script_below(s, 100);
    uint32_t options = s->tested->description->option_count;
    if (s->count == 0 || choice < 4) {
        start_afresh(s);
    } else if (choice < 7 && options != 0) {
        choose_option(s, script_below(s, options));
    } else if (choice < 22) {
        remove_operations(s, first, count);
    } else if (choice < 28) {
        remove_operations(s, first, s->count - first);
    } else if (choice < 36) {
        copy_operations(s, first, count);
    } else if (choice < 60) {
        change_record(s, &s->records[first]);
    } else {
        add_operations(s, 1 + any_magnitude(s, 3));
    }
}

static script script_over(const subject *tested, uint8_t *bytes, size_t size, size_t max_size,
                          unsigned seed) {
    return (script){.tested = tested,
                    .random = seed,
                    .records = (record *)bytes,
                    .count = record_count(size < max_size ? size : max_size),
                    .capacity = record_count(max_size)};
}

size_t mutate_input(const subject *tested, uint8_t *bytes, size_t size, size_t max_size,
                    unsigned seed) {
    script s = script_over(tested, bytes, size, max_size, seed);
    shorten_blocks(&s);
    for (uint32_t left = 1 + script_below(&s, 3); left != 0; left--) {
        mutate_once(&s);
    }
    if (script_below(&s, BLOCK_ODDS) == 0) {
        add_block(&s);
    } else if (tested->profile && tested->profile->long_run_count != 0 &&
               script_below(&s, LONG_RUN_ODDS) == 0) {
        make_long_run(&s);
    }
    return s.count * sizeof(record);
}

size_t splice_inputs(const subject *tested, const uint8_t *first, size_t first_size,
                     const uint8_t *second, size_t second_size, uint8_t *out, size_t max_size,
                     unsigned seed) {
    script s = script_over(tested, out, first_size, max_size, seed);
    if (s.count == 0) {
        return 0;
    }
    memcpy(out, first, s.count * sizeof(record));
    size_t kept = script_below(&s, (uint32_t)s.count + 1);
    remove_operations(&s, kept, s.count - kept);
    s.cursor = s.count;
    const record *tail = (const record *)second;
    size_t tail_count = record_count(second_size);
    for (size_t i = script_below(&s, (uint32_t)tail_count); i < tail_count; i++) {
        if (record_kind_of(&tail[i]) != RECORD_OPTION) {
            script_add(&s, tail[i]);
        }
    }
    shorten_blocks(&s);
    return s.count * sizeof(record);
}
