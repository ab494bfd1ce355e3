#include "fuzz/trace/description.h"

#include "fuzz/trace/link.h"

#include <string.h>

name_list port_names(const ferry_device *device) {
    return (name_list){device->ports, sizeof(const char *), device->port_count};
}

name_list option_names(const ferry_device *device) {
    return (name_list){device->options, sizeof(ferry_option), device->option_count};
}

name_list choice_names(const ferry_option *option) {
    return (name_list){option->choices, sizeof(const char *), option->choice_count};
}

name_list input_names(const ferry_device *device) {
    return (name_list){device->inputs, sizeof(ferry_input), device->input_count};
}

name_list output_names(const ferry_device *device) {
    return (name_list){device->outputs, sizeof(ferry_output), device->output_count};
}

const char *names_at(name_list list, uint32_t index) {
    return *(const char *const *)((const char *)list.items + index * list.stride);
}

int names_find_word(name_list list, word name) {
    for (uint32_t i = 0; i < list.count; i++) {
        if (word_is(name, names_at(list, i))) {
            return (int)i;
        }
    }
    return -1;
}

int names_find(name_list list, const char *name) {
    return names_find_word(list, (word){name, (int)strlen(name)});
}

void names_print(text *out, name_list list) {
    for (uint32_t i = 0; i < list.count; i++) {
        text_append(out, "%s%s", i ? ", " : "", names_at(list, i));
    }
    text_append(out, "%s", list.count ? "" : "none");
}

const ferry_device *plugin_device(const ferry_plugin *plugin, const char *name) {
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        if (text_spells(name, strlen(name), plugin->devices[i]->name)) {
            return plugin->devices[i];
        }
    }
    return NULL;
}

bool register_is_present(const trace_case *current, const ferry_register *r) {
    if (!r->when) {
        return true;
    }
    size_t length = strcspn(r->when, "=");
    int index = names_find_word(option_names(current->device), (word){r->when, (int)length});
    if (index < 0 || r->when[length] == '\0') {
        return false;
    }
    name_list choices = choice_names(&current->device->options[index]);
    return names_find(choices, r->when + length + 1) == (int)current->settings[index].number;
}

bool register_overlaps(const ferry_register *r, uint32_t address, uint32_t width) {
    address = align_to_width(address, width);
    return address - r->address < r->size || r->address - address < width / 8;
}

bool any_register_overlaps(const ferry_device *device, uint32_t address, uint32_t width) {
    for (uint32_t i = 0; i < device->register_count; i++) {
        if (register_overlaps(&device->registers[i], address, width)) {
            return true;
        }
    }
    return false;
}

const ferry_register *register_for_access(const trace_case *current, uint32_t address,
                                          uint32_t width, bool writing) {
    uint32_t not_ours = writing ? FERRY_REGISTER_NO_WRITE : FERRY_REGISTER_NO_READ;
    for (uint32_t i = 0; i < current->device->register_count; i++) {
        const ferry_register *r = &current->device->registers[i];
        if (register_overlaps(r, address, width) && !(r->flags & not_ours) &&
            register_is_present(current, r)) {
            return r;
        }
    }
    return NULL;
}

const ferry_register *register_named(const trace_case *current, const char *name) {
    for (uint32_t i = 0; i < current->device->register_count; i++) {
        const ferry_register *r = &current->device->registers[i];
        if (strcmp(r->name, name) == 0 && register_is_present(current, r)) {
            return r;
        }
    }
    return NULL;
}

uint32_t owned_bits(const trace_case *current, uint32_t address, uint32_t width) {
    uint32_t owned = 0;
    for (uint32_t byte = 0; byte < width / 8; byte++) {
        const ferry_register *r =
            register_for_access(current, align_to_width(address, width) + byte, 8, false);
        uint32_t shift = current->device->big_endian ? width - 8 - 8 * byte : 8 * byte;
        owned |= r ? (~r->shared_bits & 0xFF) << shift : 0;
    }
    return owned;
}

static bool reads(const statement *s) {
    return s->kind == STATEMENT_READ || s->kind == STATEMENT_UNTIL;
}

uint32_t lane_shift(const ferry_device *device, const statement *s) {
    if (!reads(s)) {
        return 0;
    }
    uint32_t offset = 8 * (align_to_width(s->address, s->width) % 4);
    return device->big_endian ? 32 - s->width - offset : offset;
}

uint32_t bits_in_word(const trace_case *current, const statement *s, uint32_t bits) {
    if (s->kind != STATEMENT_RECV || bits == 0) {
        return bits << lane_shift(current->device, s);
    }
    statement poll = link_poll(current);
    return (uint32_t)current->device->link->data_bit << lane_shift(current->device, &poll);
}

uint64_t place_of(const ferry_device *device, const statement *s) {
    if (reads(s) && device->link) {
        return STATEMENT_RECV; /* replies come through its status */
    }
    if (reads(s)) {
        return (uint64_t)s->address / 4 * 16 + STATEMENT_READ;
    }
    uint64_t place = 0;
    if (s->kind == STATEMENT_GET) {
        const char *name = device->outputs[s->signal].name;
        const char *after_port = strrchr(name, '.');
        for (name = after_port ? after_port : name; *name != '\0'; name++) {
            place = place * 31 + (unsigned char)*name;
        }
    }
    return place * 16 + s->kind;
}

uint32_t input_max_values(const ferry_input *input) {
    bool repeats = input->argument_count != 0 && input->max_values > input->argument_count;
    uint32_t most = repeats ? input->max_values : input->argument_count;
    return most < TRACE_MAX_VALUES ? most : TRACE_MAX_VALUES;
}

const ferry_argument *input_argument(const ferry_input *input, uint32_t position) {
    uint32_t last = input->argument_count - 1;
    return &input->arguments[position < last ? position : last];
}

uint64_t cycles_in(const ferry_device *device, uint64_t microseconds) {
    uint64_t divisor =
        (device->clock_seconds ? device->clock_seconds : 1) * MICROSECONDS_IN_A_SECOND;
    return microseconds / divisor * device->clock_cycles +
           (microseconds % divisor * device->clock_cycles + divisor / 2) / divisor;
}
