#include "fuzz/cli/layout.h"

#include "ferry/device.h"
#include "fuzz/cli/results.h"
#include "fuzz/trace/words.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* A struct, or one of its fields. */
typedef struct part {
    const char *owner;
    const char *field; /* NULL for the struct itself */
    size_t offset;
    size_t size;
} part;

#define STRUCT(type)                                                                               \
    { #type, NULL, 0, sizeof(type) }
#define FIELD(type, name)                                                                          \
    { #type, #name, offsetof(type, name), sizeof(((type *)0)->name) }

/* NOLINTBEGIN(bugprone-sizeof-expression): a pointer's own size is meant */
static const part parts[] = {
    STRUCT(ferry_register),
    FIELD(ferry_register, name),
    FIELD(ferry_register, address),
    FIELD(ferry_register, size),
    FIELD(ferry_register, width),
    FIELD(ferry_register, flags),
    FIELD(ferry_register, shared_bits),
    FIELD(ferry_register, when),
    STRUCT(ferry_option),
    FIELD(ferry_option, name),
    FIELD(ferry_option, help),
    FIELD(ferry_option, kind),
    FIELD(ferry_option, choices),
    FIELD(ferry_option, choice_count),
    FIELD(ferry_option, max),
    STRUCT(ferry_setting),
    FIELD(ferry_setting, number),
    FIELD(ferry_setting, data),
    FIELD(ferry_setting, size),
    STRUCT(ferry_argument),
    FIELD(ferry_argument, name),
    FIELD(ferry_argument, min),
    FIELD(ferry_argument, max),
    STRUCT(ferry_input),
    FIELD(ferry_input, name),
    FIELD(ferry_input, help),
    FIELD(ferry_input, arguments),
    FIELD(ferry_input, argument_count),
    FIELD(ferry_input, max_values),
    STRUCT(ferry_output),
    FIELD(ferry_output, name),
    FIELD(ferry_output, help),
    FIELD(ferry_output, kind),
    FIELD(ferry_output, bits),
    STRUCT(ferry_link),
    FIELD(ferry_link, write_register),
    FIELD(ferry_link, status_register),
    FIELD(ferry_link, zero),
    FIELD(ferry_link, one),
    FIELD(ferry_link, busy_bit),
    FIELD(ferry_link, data_bit),
    STRUCT(ferry_setup),
    FIELD(ferry_setup, settings),
    FIELD(ferry_setup, memory),
    FIELD(ferry_setup, memory_size),
    STRUCT(ferry_device),
    FIELD(ferry_device, name),
    FIELD(ferry_device, help),
    FIELD(ferry_device, clock_cycles),
    FIELD(ferry_device, clock_seconds),
    FIELD(ferry_device, big_endian),
    FIELD(ferry_device, ports),
    FIELD(ferry_device, port_count),
    FIELD(ferry_device, registers),
    FIELD(ferry_device, register_count),
    FIELD(ferry_device, options),
    FIELD(ferry_device, option_count),
    FIELD(ferry_device, inputs),
    FIELD(ferry_device, input_count),
    FIELD(ferry_device, outputs),
    FIELD(ferry_device, output_count),
    FIELD(ferry_device, link),
    FIELD(ferry_device, memory_size),
    FIELD(ferry_device, memory_blank),
    FIELD(ferry_device, size),
    FIELD(ferry_device, init),
    FIELD(ferry_device, finish),
    FIELD(ferry_device, reset),
    FIELD(ferry_device, read),
    FIELD(ferry_device, write),
    FIELD(ferry_device, advance),
    FIELD(ferry_device, set),
    FIELD(ferry_device, get),
    FIELD(ferry_device, save),
    FIELD(ferry_device, load),
    STRUCT(ferry_plugin),
    FIELD(ferry_plugin, interface_version),
    FIELD(ferry_plugin, name),
    FIELD(ferry_plugin, version),
    FIELD(ferry_plugin, devices),
    FIELD(ferry_plugin, device_count),
};
/* NOLINTEND(bugprone-sizeof-expression) */

static const part *const parts_end = parts + FERRY_COUNT(parts);

static bool is_field(const part *p) {
    return p != parts_end && p->field != NULL;
}

static void print_lines(void) {
    print_result("version %d\n", FERRY_INTERFACE_VERSION);
    for (const part *p = parts; p != parts_end; p++) {
        if (p->field) {
            print_result("%s.%s offset %zu size %zu\n", p->owner, p->field, p->offset, p->size);
        } else {
            print_result("%s size %zu\n", p->owner, p->size);
        }
    }
}

static void print_json(void) {
    print_result("{\"interface_version\": %d, \"structs\": [", FERRY_INTERFACE_VERSION);
    for (const part *p = parts; p != parts_end; p++) {
        if (p->field) {
            json_print_member("\n  {", "name", p->field);
            print_result(", \"offset\": %zu, \"size\": %zu}%s", p->offset, p->size,
                         is_field(p + 1) ? "," : "]}");
        } else {
            json_print_member(p == parts ? "\n {" : ",\n {", "name", p->owner);
            print_result(", \"size\": %zu, \"fields\": [", p->size);
        }
    }
    print_result("]}\n");
}

void layout_print(bool json) {
    (json ? print_json : print_lines)();
}

/* Letter case and underscores are ignored, so that each language can keep its own style. */
static bool same_name(word given, const char *name) {
    for (int i = 0; i < given.length; i++) {
        if (given.chars[i] != '_') {
            name += strspn(name, "_");
            if (tolower((unsigned char)given.chars[i]) != *name++) {
                return false;
            }
        }
    }
    return *name == '\0';
}

static const part *find_struct(word name) {
    for (const part *p = parts; p != parts_end; p++) {
        if (!p->field &&
            (same_name(name, p->owner) || same_name(name, p->owner + strlen("ferry_")))) {
            return p;
        }
    }
    return NULL;
}

static const part *find_field(const part *owner, word name) {
    for (const part *p = owner + 1; is_field(p); p++) {
        if (same_name(name, p->field)) {
            return p;
        }
    }
    return NULL;
}

/* What one line says about a struct or a field. */
typedef struct claim {
    word owner;
    word field; /* of length 0 for the struct itself */
    uint64_t offset;
    uint64_t size;
    bool has_size;
} claim;

static bool take_number(const char **cursor, const char *label, uint64_t *number) {
    const char *after = *cursor;
    if (!words_take(&after, label) || !word_number(words_next(&after), 10, number)) {
        return false;
    }
    *cursor = after;
    return true;
}

static bool at_end(const char *cursor) {
    return words_next(&cursor).length == 0;
}

static bool read_claim(const char *cursor, claim *c) {
    word name = words_next(&cursor);
    const char *dot = memchr(name.chars, '.', (size_t)name.length);
    *c = (claim){.owner = name};
    if (dot) {
        c->owner.length = (int)(dot - name.chars);
        c->field = (word){dot + 1, name.length - c->owner.length - 1};
        if (c->field.length == 0 || !take_number(&cursor, "offset", &c->offset)) {
            return false;
        }
    }
    c->has_size = take_number(&cursor, "size", &c->size);
    return (dot || c->has_size) && at_end(cursor);
}

static void check_field(const part *owner, const claim *c, text *fault) {
    const part *known = find_field(owner, c->field);
    if (!known) {
        bool is_padding = c->field.chars[0] == '_';
        if (!is_padding) {
            text_append(fault, "its %s has a field '%.*s' that ferry/device.h lacks", owner->owner,
                        c->field.length, c->field.chars);
        }
    } else if (c->offset != known->offset) {
        text_append(fault, "its %s.%s is at offset %" PRIu64 ", but ferry/device.h has it at %zu",
                    known->owner, known->field, c->offset, known->offset);
        /* Whatever belongs there is usually the field that was left out or swapped. */
        for (const part *p = owner + 1; is_field(p); p++) {
            if (p->offset == c->offset) {
                text_append(fault, ", and %s at %zu", p->field, p->offset);
            }
        }
    } else if (c->has_size && c->size != known->size) {
        text_append(fault, "its %s.%s has size %" PRIu64 ", but ferry/device.h gives it %zu",
                    known->owner, known->field, c->size, known->size);
    }
}

typedef struct outcome {
    text fault;
    text size_fault; /* a struct's; kept back, since a misplaced field would explain it better */
    bool any_claim;
} outcome;

static void check_claim(const claim *c, outcome *o) {
    const part *owner = find_struct(c->owner);
    o->any_claim = true;
    if (!owner) {
        text_append(&o->fault, "its layout has a struct '%.*s' that ferry/device.h lacks",
                    c->owner.length, c->owner.chars);
    } else if (c->field.length != 0) {
        check_field(owner, c, &o->fault);
    } else if (c->size != owner->size && o->size_fault.length == 0) {
        text_append(&o->size_fault, "its %s has size %" PRIu64 ", but ferry/device.h gives it %zu",
                    owner->owner, c->size, owner->size);
    }
}

static void check_line(const char *line, outcome *o) {
    const char *cursor = line;
    uint64_t version = 0;
    claim c;
    if (take_number(&cursor, "version", &version) && at_end(cursor)) {
        if (version != FERRY_INTERFACE_VERSION) {
            text_append(&o->fault,
                        "its layout is for version %" PRIu64
                        " of the device interface, and this ferry takes version %d",
                        version, FERRY_INTERFACE_VERSION);
        }
    } else if (read_claim(line, &c)) {
        check_claim(&c, o);
    } else if (!at_end(line)) {
        text_append(&o->fault,
                    "its layout has the line '%.80s', which is not 'STRUCT size N' or "
                    "'STRUCT.FIELD offset N size N'",
                    line);
    }
}

bool layout_check(const char *stated, text *error) {
    outcome o = {0};
    text line = {0};
    for (const char *at = stated ? stated : ""; *at != '\0' && o.fault.length == 0;) {
        size_t length = strcspn(at, "\r\n");
        text_cut(&line, 0);
        text_add(&line, at, length);
        check_line(text_string(&line), &o);
        at += length + (at[length] != '\0');
    }
    if (o.fault.length == 0) {
        text_append(&o.fault, "%s",
                    o.any_claim ? text_string(&o.size_fault)
                                : "its ferry_plugin_layout gives no struct or field to check");
    }
    bool agrees = o.fault.length == 0;
    if (!agrees) {
        text_append(error, "%s; compare with `ferry list --layout`", o.fault.chars);
    }
    text_free(&line);
    text_free(&o.fault);
    text_free(&o.size_fault);
    return agrees;
}
