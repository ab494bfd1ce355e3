/* `device NAME [OPTION=VALUE]...` */
#include "fuzz/system/files.h"
#include "fuzz/trace/parse.h"

#include <string.h>

static const ferry_device *find_device(const ferry_plugin *plugin, word name) {
    for (uint32_t i = 0; plugin && i < plugin->device_count; i++) {
        if (word_is(name, plugin->devices[i]->name)) {
            return plugin->devices[i];
        }
    }
    return NULL;
}

static bool fail_unknown_device(trace_reader *reader, word name) {
    text_append(&reader->error, "unknown device '%.*s'; ferry has: ", name.length, name.chars);
    for (uint32_t i = 0; i < reader->devices->device_count; i++) {
        text_append(&reader->error, "%s%s", i ? ", " : "", reader->devices->devices[i]->name);
    }
    return false;
}

/* Splits `rest` at a sign. Without one, `rest` is left with no characters at all. */
static word take_until(word *rest, char sign) {
    word whole = *rest;
    const char *found = whole.chars ? memchr(whole.chars, sign, (size_t)whole.length) : NULL;
    int length = found ? (int)(found - whole.chars) : whole.length;
    *rest = found ? (word){found + 1, whole.length - length - 1} : (word){NULL, 0};
    return (word){whole.chars, length};
}

/* `OFFSET=WORD[*COUNT]` */
static bool parse_patch(trace_reader *reader, word rest, pattern_patch *patch) {
    patch->count = 1;
    return parse_hex(reader, take_until(&rest, '='), "patch's offset", 0, UINT32_MAX,
                     &patch->offset) &&
           parse_hex(reader, take_until(&rest, '*'), "patch's word", 0, UINT32_MAX, &patch->word) &&
           (!rest.chars ||
            parse_hex(reader, rest, "patch's count", 1, PATTERN_MAX_PATCH_WORDS, &patch->count));
}

static bool parse_data(trace_reader *reader, word value, uint32_t index) {
    const ferry_option *option = &reader->current.device->options[index];
    trace_setting *setting = &reader->current.settings[index];
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        const char *name = pattern_name((trace_pattern)pattern);
        int length = (int)strlen(name);
        if (value.length > length && value.chars[length] == ':' &&
            word_is((word){value.chars, length}, name)) {
            setting->pattern = (trace_pattern)pattern;
            word rest = {value.chars + length + 1, value.length - length - 1};
            return parse_hex(reader, take_until(&rest, ','), "size", 1, option->max,
                             &setting->number) &&
                   (!rest.chars || parse_patch(reader, rest, &setting->patch));
        }
    }
    text *path = &reader->paths[index];
    text_cut(path, 0);
    text_append(path, "%s%.*s", path_is_absolute(value.chars) ? "" : text_string(&reader->folder),
                value.length, value.chars);
    setting->path = path->chars;
    return true;
}

static bool parse_setting(trace_reader *reader, uint32_t index) {
    const ferry_option *option = &reader->current.device->options[index];
    uint32_t *number = &reader->current.settings[index].number;
    bool has_sign = words_take(&reader->cursor, "=");
    word value = words_next_value(&reader->cursor);
    if (!value.chars) {
        return PARSE_FAIL(reader, "the value of %s has no closing quote", option->name);
    }
    if (!has_sign || value.length == 0) {
        return PARSE_FAIL(reader, "the option needs a value: %s=VALUE", option->name);
    }
    if (option->kind == FERRY_OPTION_DATA) {
        return parse_data(reader, value, index);
    }
    if (option->kind == FERRY_OPTION_NUMBER) {
        return parse_hex(reader, value, option->name, 0, option->max, number);
    }
    /* A choice may be a number, such as an address. */
    return parse_name(reader, word_without_hex_prefix(value), choice_names(option), option->name,
                      "choice", number);
}

bool parse_case(trace_reader *reader) {
    word name = words_next(&reader->cursor);
    const ferry_device *device = find_device(reader->devices, name);
    device = device ? device : find_device(reader->more_devices, name);
    if (!device) {
        return fail_unknown_device(reader, name);
    }
    reader->current = (trace_case){.device = device};
    bool given[TRACE_MAX_OPTIONS] = {false};
    for (word w = words_next(&reader->cursor); w.length != 0; w = words_next(&reader->cursor)) {
        uint32_t index = 0;
        if (!parse_name(reader, w, option_names(device), device->name, "option", &index)) {
            return false;
        }
        if (given[index]) {
            return PARSE_FAIL(reader, "the option %s is given twice", device->options[index].name);
        }
        given[index] = true;
        if (!parse_setting(reader, index)) {
            return false;
        }
    }
    return true;
}
