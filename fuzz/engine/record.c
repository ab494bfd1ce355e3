#include "fuzz/engine/record.h"

#include "fuzz/engine/instance.h"
#include "fuzz/trace/description.h"

record record_make(record_kind kind, uint32_t unit, uint32_t size, uint32_t a, uint32_t b,
                   uint32_t c) {
    record made = {.kind = (uint8_t)kind, .unit = (uint8_t)unit, .size = (uint8_t)size};
    record_set_field(&made, FIELD_A, a);
    record_set_field(&made, FIELD_B, b);
    record_set_field(&made, FIELD_C, c);
    return made;
}

size_t block_end(const record *records, size_t count, size_t first) {
    size_t end = first + 1;
    while (end < count && records[end].kind != RECORD_BLOCK) {
        end++;
    }
    return end;
}

uint32_t records_most_rounds(const record *records, size_t count) {
    uint32_t most = 1;
    for (size_t i = 0; i < count; i++) {
        most = record_rounds(&records[i]) > most ? record_rounds(&records[i]) : most;
    }
    return most;
}

static uint32_t within(uint32_t value, uint32_t min, uint32_t max) {
    return value >= min && value <= max ? value : min + value % (max - min + 1);
}

static bool has_grown(const subject *tested) {
    return tested->profile && tested->profile->first_choice_counts;
}

/* In the next two, `any` is for a RECORD_ANY_OPTION. */
static uint32_t options_in_reach(const subject *tested, bool any) {
    return any || !has_grown(tested) ? tested->description->option_count
                                     : tested->profile->first_option_count;
}

static uint32_t highest_setting(const subject *tested, uint32_t index, bool any) {
    const ferry_option *option = &tested->description->options[index];
    if (option->kind == FERRY_OPTION_CHOICE) {
        return any || !has_grown(tested) ? option->choice_count - 1
                                         : tested->profile->first_choice_counts[index] - 1U;
    }
    bool is_capped = option->kind == FERRY_OPTION_DATA && option->max > RECORD_MAX_DATA && !any;
    return is_capped ? RECORD_MAX_DATA : option->max;
}

bool fits_plain_record(const subject *tested, uint32_t option, const trace_setting *setting) {
    return option < options_in_reach(tested, false) && setting->pattern != PATTERN_SPARSE &&
           setting->number <= highest_setting(tested, option, false);
}

static trace_setting setting_of(const subject *tested, const record *r, uint32_t option) {
    bool any = r->kind == RECORD_ANY_OPTION;
    uint32_t max = highest_setting(tested, option, any);
    uint32_t pattern = any ? r->fields[FIELD_B][0] : r->fields[FIELD_B][0] % 2U;
    return (trace_setting){.number = within(record_field(r, FIELD_A), 0, max),
                           .pattern =
                               pattern < PATTERN_COUNT ? (trace_pattern)pattern : PATTERN_ADDRESSES,
                           .patch = {record_field(r, FIELD_B) >> RECORD_PATCH_SHIFT,
                                     record_field(r, FIELD_C), r->size}};
}

void fit_setting(const subject *tested, uint32_t option, trace_setting *setting) {
    uint32_t choices = tested->description->options[option].choice_count;
    for (uint32_t next = 0; !code_supports(tested->description, tested->foreign, option, setting) &&
                            (next == 0 || next < choices);
         next++) {
        setting->number = next;
    }
}

void records_case(const subject *tested, const record *records, size_t count, trace_case *current) {
    const ferry_device *device = tested->description;
    *current = (trace_case){.device = device};
    for (size_t i = 0; i < count && device->option_count != 0; i++) {
        if (record_kind_of(&records[i]) == RECORD_OPTION) {
            uint32_t option =
                records[i].unit % options_in_reach(tested, records[i].kind == RECORD_ANY_OPTION);
            current->settings[option] = setting_of(tested, &records[i], option);
        }
    }
    for (uint32_t option = 0; tested->foreign && option < device->option_count; option++) {
        fit_setting(tested, option, &current->settings[option]);
    }
}

uint32_t record_values(const record *r, const ferry_input *input, uint32_t *values) {
    uint32_t count = r->size > input->argument_count ? r->size : input->argument_count;
    count = count < input_max_values(input) ? count : input_max_values(input);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t value = i < FIELD_COUNT ? record_field(r, (int)i)
                                         : record_field(r, FIELD_C) + (i - FIELD_C) * 0x9E3779B9U;
        const ferry_argument *argument = input_argument(input, i);
        values[i] = within(value, argument->min, argument->max);
    }
    return count;
}
