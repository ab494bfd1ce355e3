/* Every statement but `device`. */
#include "fuzz/trace/parse.h"

enum { LONGEST_WAIT_SECONDS = 1000000000 }; /* fits TRACE_MAX_CYCLES at any clock rate */

static word next_word(trace_reader *reader) {
    return words_next(&reader->cursor);
}

static bool parse_sized(trace_reader *reader, const char *what, uint32_t width, uint32_t *number) {
    word w = next_word(reader);
    uint64_t wide = 0;
    if (word_number(word_without_hex_prefix(w), 16, &wide) && wide > width_mask(width)) {
        return PARSE_FAIL(reader, "the %s '%.*s' is wider than %u bit%s", what, w.length, w.chars,
                          width, width == 1 ? "" : "s");
    }
    return parse_hex(reader, w, what, 0, UINT32_MAX, number);
}

/* `[= VALUE[/MASK]]`, or the same with `!=` */
static bool parse_expectation(trace_reader *reader, statement *s) {
    s->mask = width_mask(s->width);
    s->unequal = words_take(&reader->cursor, "!=");
    s->expects = s->unequal || words_take(&reader->cursor, "=");
    if (!s->expects) {
        return (s->kind != STATEMENT_UNTIL && !s->polls) ||
               PARSE_FAIL(reader, "until needs '= VALUE[/MASK]'");
    }
    return parse_sized(reader, "value", s->width, &s->value) &&
           (!words_take(&reader->cursor, "/") || parse_sized(reader, "mask", s->width, &s->mask));
}

static bool fail_outside(trace_reader *reader, const statement *s) {
    const ferry_device *device = reader->current.device;
    bool writing = s->kind == STATEMENT_WRITE;
    uint32_t not_ours = writing ? FERRY_REGISTER_NO_WRITE : FERRY_REGISTER_NO_READ;
    text_append(&reader->error, "the address %X is outside %s", s->address, device->name);
    for (uint32_t i = 0; i < device->register_count; i++) {
        const ferry_register *r = &device->registers[i];
        if (!register_overlaps(r, s->address, s->width)) {
            continue;
        }
        if (r->flags & not_ours) {
            return PARSE_FAIL(reader, ": %s %s belongs to other hardware",
                              writing ? "writing" : "reading", r->name);
        }
        return PARSE_FAIL(reader, "; hint: %s is there only with 'device %s %s'", r->name,
                          device->name, r->when);
    }
    return PARSE_FAIL(reader, "; 'ferry list %s' shows its registers", device->name);
}

/* Recognises r8 to w32. */
static bool take_access_word(word w, statement *s) {
    static const char *const names[] = {"r8", "r16", "r32", "w8", "w16", "w32"};
    int found = names_find_word((name_list){names, sizeof names[0], FERRY_COUNT(names)}, w);
    if (found >= 0) {
        s->kind = found < 3 ? STATEMENT_READ : STATEMENT_WRITE;
        s->width = 8U << (found % 3);
    }
    return found >= 0;
}

/* `[stray] [PORT] [until] rN|wN`, from `w` on. */
static bool parse_access_head(trace_reader *reader, word w, statement *s) {
    const ferry_device *device = reader->current.device;
    word first = w;
    s->stray = word_is(w, "stray");
    w = s->stray ? next_word(reader) : w;
    int port = names_find_word(port_names(device), w);
    w = port >= 0 ? next_word(reader) : w;
    bool until = word_is(w, "until");
    w = until ? next_word(reader) : w;
    if (!take_access_word(w, s)) {
        word following = next_word(reader);
        if (port < 0 && (take_access_word(following, s) || word_is(following, "until"))) {
            return parse_name(reader, w, port_names(device), device->name, "port", &s->port);
        }
        if (w.chars == first.chars) {
            return PARSE_FAIL(reader, "unknown statement '%.*s'", w.length, w.chars);
        }
        return PARSE_FAIL(reader, "expected r8, r16, r32, w8, w16 or w32, not '%.*s'", w.length,
                          w.chars);
    }
    if (port < 0 && device->port_count != 0) {
        return parse_name(reader, (word){"", 0}, port_names(device), device->name, "port",
                          &s->port);
    }
    if (until && s->kind == STATEMENT_WRITE) {
        return PARSE_FAIL(reader, "until takes a read, not '%.*s'", w.length, w.chars);
    }
    s->port = port < 0 ? 0 : (uint32_t)port;
    s->kind = until ? STATEMENT_UNTIL : s->kind;
    return true;
}

static bool parse_access(trace_reader *reader, word first, statement *s) {
    if (!parse_access_head(reader, first, s) || !parse_sized(reader, "address", 32, &s->address)) {
        return false;
    }
    bool writing = s->kind == STATEMENT_WRITE;
    bool outside = !register_for_access(&reader->current, s->address, s->width, writing);
    if (outside && !s->stray) {
        return fail_outside(reader, s);
    }
    s->stray = outside;
    return writing ? parse_sized(reader, "value", s->width, &s->value)
                   : parse_expectation(reader, s);
}

/* `N`, `Nus`, `Nms` or `Ns`. */
static bool parse_duration(trace_reader *reader, statement *s) {
    static const struct {
        const char *name;
        uint64_t microseconds;
    } units[] = {{"", 0},          {"us", 1},    {"\xC2\xB5s", 1},
                 {"\xCE\xBCs", 1}, {"ms", 1000}, {"s", 1000000}};
    word whole = next_word(reader);
    word digits = {whole.chars, 0};
    while (digits.length < whole.length && whole.chars[digits.length] >= '0' &&
           whole.chars[digits.length] <= '9') {
        digits.length++;
    }
    word suffix = {whole.chars + digits.length, whole.length - digits.length};
    suffix = suffix.length != 0 ? suffix : next_word(reader);
    int unit = names_find_word((name_list){units, sizeof units[0], FERRY_COUNT(units)}, suffix);
    uint64_t count = 0;
    if (!word_number(digits, 10, &count) || unit < 0) {
        return PARSE_FAIL(reader,
                          "'%.*s' is no length of time: give a whole decimal number of "
                          "cycles, or of us, ms or s",
                          (int)(suffix.chars + suffix.length - whole.chars), whole.chars);
    }
    uint64_t scale = units[unit].microseconds;
    uint64_t repeats = s->times ? s->times : 1;
    uint64_t most_seconds = s->kind == STATEMENT_WAIT ? LONGEST_WAIT_SECONDS : TRACE_MAX_SECONDS;
    uint64_t most = most_seconds * MICROSECONDS_IN_A_SECOND;
    if (s->kind == STATEMENT_WAIT && scale == 0) {
        s->cycles = count;
        return count <= TRACE_MAX_CYCLES / repeats ||
               PARSE_FAIL(reader, "a wait, with its repeats, is limited to 2^62 cycles");
    }
    if (count > (scale ? most / scale : cycles_in(reader->current.device, most)) / repeats) {
        return PARSE_FAIL(reader, "this time, with its repeats, is limited to %u emulated seconds",
                          (unsigned)most_seconds);
    }
    s->cycles = scale ? cycles_in(reader->current.device, count * scale) : count;
    return true;
}

static bool parse_set(trace_reader *reader, statement *s) {
    const ferry_device *device = reader->current.device;
    if (!parse_name(reader, next_word(reader), input_names(device), device->name, "input",
                    &s->signal)) {
        return false;
    }
    const ferry_input *input = &device->inputs[s->signal];
    for (word w = next_word(reader); w.length != 0 || s->value_count < input->argument_count;
         w = next_word(reader)) {
        if (s->value_count == input_max_values(input)) {
            return PARSE_FAIL(reader, "too many values: %s takes at most %u", input->name,
                              s->value_count);
        }
        const ferry_argument *argument = input_argument(input, s->value_count);
        if (!parse_hex(reader, w, argument->name, argument->min, argument->max,
                       &reader->values[s->value_count++])) {
            return false;
        }
    }
    return true;
}

static bool parse_get(trace_reader *reader, statement *s) {
    const ferry_device *device = reader->current.device;
    if (!parse_name(reader, next_word(reader), output_names(device), device->name, "output",
                    &s->signal)) {
        return false;
    }
    const ferry_output *output = &device->outputs[s->signal];
    s->width = output->bits ? output->bits : 32;
    return (output->kind != FERRY_OUTPUT_MEMORY ||
            parse_sized(reader, "address", 32, &s->address)) &&
           parse_expectation(reader, s);
}

/* Up to the end of the line, or a slash. */
static bool take_nibbles(trace_reader *reader, uint32_t *nibbles, uint32_t *count) {
    const char *after = reader->cursor;
    for (word w = words_next(&after); w.length != 0 && !word_is(w, "/"); w = words_next(&after)) {
        reader->cursor = after;
        word digits = word_without_hex_prefix(w);
        for (int i = 0; i < digits.length; i++) {
            uint64_t nibble = 0;
            if (!word_number((word){digits.chars + i, 1}, 16, &nibble)) {
                return PARSE_FAIL(reader, "'%.*s' is not hexadecimal", w.length, w.chars);
            }
            if (*count == TRACE_MAX_VALUES) {
                return PARSE_FAIL(reader, "a statement is limited to %d nibbles", TRACE_MAX_VALUES);
            }
            nibbles[(*count)++] = (uint32_t)nibble;
        }
    }
    return *count != 0 || PARSE_FAIL(reader, "the nibbles are missing");
}

static bool parse_nibbles(trace_reader *reader, statement *s) {
    if (!reader->current.device->link) {
        return PARSE_FAIL(reader, "send and recv need a bit-serial link, which %s has not got",
                          reader->current.device->name);
    }
    if (!take_nibbles(reader, reader->values, &s->value_count)) {
        return false;
    }
    if (s->kind != STATEMENT_RECV || !words_take(&reader->cursor, "/")) {
        return true;
    }
    uint32_t count = 0;
    s->masks = reader->masks;
    return take_nibbles(reader, reader->masks, &count) &&
           (count == s->value_count ||
            PARSE_FAIL(reader, "the mask needs %u nibbles, like the value", s->value_count));
}

static bool parse_restart(trace_reader *reader, statement *s) {
    return s->times <= TRACE_MAX_RESTARTS ||
           PARSE_FAIL(reader, "reset and reload are limited to %d repeats", TRACE_MAX_RESTARTS);
}

static bool parse_repeat(trace_reader *reader, statement *s) {
    word w = next_word(reader);
    uint64_t count = 0;
    if (!word_number(w, 10, &count)) {
        return PARSE_FAIL(reader, "the count '%.*s' is not a decimal number", w.length, w.chars);
    }
    if (count > TRACE_MAX_REPEAT || count * s->times > TRACE_MAX_REPEAT) {
        return PARSE_FAIL(reader, "repeat is limited to %d times in all", TRACE_MAX_REPEAT);
    }
    s->times *= (uint32_t)count;
    return true;
}

static const struct keyword {
    const char *name;
    statement_kind kind;
    bool (*parse)(trace_reader *reader, statement *s);
} keywords[] = {
    {"wait", STATEMENT_WAIT, parse_duration},    {"get", STATEMENT_GET, parse_get},
    {"set", STATEMENT_SET, parse_set},           {"send", STATEMENT_SEND, parse_nibbles},
    {"recv", STATEMENT_RECV, parse_nibbles},     {"rewind", STATEMENT_REWIND, parse_duration},
    {"due", STATEMENT_DUE, parse_duration},      {"reset", STATEMENT_RESET, parse_restart},
    {"reload", STATEMENT_RELOAD, parse_restart},
};

bool parse_statement(trace_reader *reader, word first, statement *s) {
    while (word_is(first, "repeat")) {
        if (!parse_repeat(reader, s)) {
            return false;
        }
        first = next_word(reader);
        if (first.length == 0) {
            reader->opens_block = true;
            return true;
        }
        if (word_is(first, "device")) {
            return PARSE_FAIL(reader,
                              "repeat needs a statement after its count, other than device");
        }
    }
    if (word_is(first, "until") && words_take(&reader->cursor, "get")) {
        s->kind = STATEMENT_GET;
        s->polls = true;
        return parse_get(reader, s);
    }
    int found =
        names_find_word((name_list){keywords, sizeof keywords[0], FERRY_COUNT(keywords)}, first);
    if (found < 0) {
        return parse_access(reader, first, s);
    }
    s->kind = keywords[found].kind;
    if (!keywords[found].parse(reader, s)) {
        return false;
    }
    return (uint64_t)s->times * s->value_count <= TRACE_MAX_REPEAT ||
           PARSE_FAIL(reader, "a statement, with its repeats, is limited to %d values or nibbles",
                      TRACE_MAX_REPEAT);
}
