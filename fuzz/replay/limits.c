#include "fuzz/replay/limits.h"

#include "fuzz/trace/text.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE_VALUES = 256, BYTES_A_LINE = 16 };

typedef struct probe {
    const ferry_device *device;
    void *self;
    saved_state state;
    size_t at;
} probe;

static bool loads_with(const probe *p, unsigned value) {
    uint8_t kept = p->state.bytes[p->at];
    p->state.bytes[p->at] = (uint8_t)value;
    bool loads = !p->device->load(p->self, p->state.bytes, p->state.size);
    p->state.bytes[p->at] = kept;
    return loads;
}

static void print_ranges(text *out, const bool *loads) {
    for (unsigned value = 0; value < BYTE_VALUES; value++) {
        bool first = value == 0 || !loads[value - 1];
        bool last = value == BYTE_VALUES - 1 || !loads[value + 1];
        if (loads[value] && (first || last)) {
            text_append(out, "%s%02X", first ? " " : "-", value);
        }
    }
}

static void print_values(text *out, const probe *p) {
    /* Most bytes are plain data, and a limit or a mask would refuse one of these. */
    if (loads_with(p, 0x00) && loads_with(p, 0xFF) && loads_with(p, 0x55) && loads_with(p, 0xAA)) {
        text_append(out, " any");
        return;
    }
    bool loads[BYTE_VALUES];
    unsigned bits = 0;
    for (unsigned value = 0; value < BYTE_VALUES; value++) {
        loads[value] = loads_with(p, value);
        bits |= loads[value] ? value : 0;
    }
    bool is_mask = (bits & (bits + 1)) != 0;
    for (unsigned value = 0; value < BYTE_VALUES; value++) {
        is_mask &= loads[value] == ((value & ~bits) == 0);
    }
    if (is_mask) {
        text_append(out, " bits %02X", bits);
    } else {
        print_ranges(out, loads);
    }
}

void limits_describe(text *out, const ferry_device *device, void *self, saved_state state) {
    probe p = {device, self, state, 0};
    text values = {0};
    text before = {0};
    size_t line_start = 0;
    text_append(out, "a state of %u bytes", (unsigned)state.size);
    for (; p.at < state.size; p.at++) {
        text_cut(&values, 0);
        print_values(&values, &p);
        if (strcmp(text_string(&values), text_string(&before)) != 0 ||
            p.at - line_start == BYTES_A_LINE) {
            text_append(out, "\n%4u:%-12s = ", (unsigned)p.at, text_string(&values));
            text_cut(&before, 0);
            text_append(&before, "%s", text_string(&values));
            line_start = p.at;
        }
        text_append(out, "%02X", state.bytes[p.at]);
    }
    text_append(out, "\n");
    text_free(&values);
    text_free(&before);
}
