#include "fuzz/trace/statement.h"

#include "fuzz/trace/description.h"

#include <inttypes.h>

int statement_digits(const statement *s) {
    return (int)(s->width + 3) / 4;
}

const char *statement_subject(const trace_case *current, const statement *s) {
    if (s->kind == STATEMENT_GET) {
        return current->device->outputs[s->signal].name;
    }
    if (s->kind == STATEMENT_DUE) {
        return "next event";
    }
    if (s->kind == STATEMENT_RECV) {
        return "reply";
    }
    const ferry_register *found = register_for_access(current, s->address, s->width, false);
    return found ? found->name : "no register";
}

static void print_case(text *out, const trace_case *current) {
    text_append(out, "device %s", current->device->name);
    for (uint32_t i = 0; i < current->device->option_count; i++) {
        const ferry_option *option = &current->device->options[i];
        const trace_setting *setting = &current->settings[i];
        if (setting->path) {
            text_append(out, " %s=\"%s\"", option->name, setting->path);
        } else if (setting->number == 0) {
            continue;
        } else if (option->kind == FERRY_OPTION_CHOICE) {
            text_append(out, " %s=%s", option->name, option->choices[setting->number]);
        } else if (option->kind == FERRY_OPTION_NUMBER) {
            text_append(out, " %s=%X", option->name, setting->number);
        } else {
            text_append(out, " %s=%s:%X", option->name, pattern_name(setting->pattern),
                        setting->number);
            if (setting->patch.count != 0) {
                text_append(out, ",%X=%08X*%X", setting->patch.offset, setting->patch.word,
                            setting->patch.count);
            }
        }
    }
}

static void print_expectation(text *out, const statement *s) {
    if (s->expects) {
        text_append(out, " %s %0*X", s->unequal ? "!=" : "=", statement_digits(s), s->value);
        if (s->mask != width_mask(s->width)) {
            text_append(out, "/%0*X", statement_digits(s), s->mask);
        }
    }
}

static void print_access(text *out, const ferry_device *device, const statement *s) {
    text_append(out, "%s", s->stray ? "stray " : "");
    if (device->port_count != 0) {
        text_append(out, "%s ", device->ports[s->port]);
    }
    text_append(out, "%s%c%u %0*X", s->kind == STATEMENT_UNTIL ? "until " : "",
                s->kind == STATEMENT_WRITE ? 'w' : 'r', s->width, s->address > 0xFFFFF ? 8 : 5,
                s->address);
    if (s->kind == STATEMENT_WRITE) {
        text_append(out, " %0*X", statement_digits(s), s->value);
    } else {
        print_expectation(out, s);
    }
}

void statement_print_nibbles(text *out, const statement *s) {
    for (uint32_t i = 0; i < s->value_count; i++) {
        text_append(out, "%X", s->values[i]);
    }
    for (uint32_t i = 0; s->masks && i < s->value_count; i++) {
        text_append(out, "%s%X", i ? "" : "/", s->masks[i]);
    }
}

void statement_print(text *out, const trace_case *current, const statement *s) {
    const ferry_device *device = current->device;
    switch (s->kind) {
    case STATEMENT_DEVICE: print_case(out, current); break;
    case STATEMENT_WRITE:
    case STATEMENT_READ:
    case STATEMENT_UNTIL: print_access(out, device, s); break;
    case STATEMENT_WAIT: text_append(out, "wait %" PRIu64, s->cycles); break;
    case STATEMENT_REWIND: text_append(out, "rewind %" PRIu64, s->cycles); break;
    case STATEMENT_DUE: text_append(out, "due %" PRIu64, s->cycles); break;
    case STATEMENT_SET:
        text_append(out, "set %s", device->inputs[s->signal].name);
        for (uint32_t i = 0; i < s->value_count; i++) {
            text_append(out, " %X", s->values[i]);
        }
        break;
    case STATEMENT_GET:
        text_append(out, "%sget %s", s->polls ? "until " : "", device->outputs[s->signal].name);
        if (device->outputs[s->signal].kind == FERRY_OUTPUT_MEMORY) {
            text_append(out, " %08X", s->address);
        }
        print_expectation(out, s);
        break;
    case STATEMENT_SEND:
    case STATEMENT_RECV:
        text_append(out, "%s ", s->kind == STATEMENT_SEND ? "send" : "recv");
        statement_print_nibbles(out, s);
        break;
    case STATEMENT_RESET: text_append(out, "reset"); break;
    case STATEMENT_RELOAD: text_append(out, "reload"); break;
    }
}
