#include "fuzz/trace/lines.h"

#include <errno.h>
#include <string.h>

enum { END = -1, DOS_END_OF_FILE = 0x1A };

static void refill(line_source *source) {
    source->position = 0;
    source->filled = fread(source->block, 1, sizeof source->block, source->file);
    if (ferror(source->file)) {
        source->error = strerror(errno);
        source->filled = 0;
    }
}

/* Text starts with ASCII or a byte-order mark, and either shows the size and order of its units. */
void lines_open(line_source *source, FILE *file) {
    source->file = file;
    source->number = 0;
    source->error = NULL;
    source->after_return = false;
    refill(source);
    uint8_t first[4] = {1, 1, 1, 1};
    memcpy(first, source->block, source->filled < 4 ? source->filled : 4);
    bool little_mark = first[0] == 0xFF && first[1] == 0xFE;
    bool big_mark = first[0] == 0xFE && first[1] == 0xFF;
    bool little = little_mark || (first[0] != 0 && first[1] == 0);
    source->big_endian = big_mark || first[0] == 0;
    source->unit_size = little || source->big_endian ? 2 : 1;
    if ((little && first[2] == 0 && first[3] == 0) || (first[0] == 0 && first[1] == 0)) {
        source->unit_size = 4;
    }
}

static int64_t next_unit(line_source *source) {
    uint32_t unit = 0;
    for (size_t i = 0; i < source->unit_size; i++) {
        if (source->position == source->filled) {
            refill(source);
        }
        if (source->filled == 0) {
            if (i != 0 && !source->error) {
                source->error = "the file ends in the middle of a UTF-16 or UTF-32 character";
            }
            return END;
        }
        uint32_t byte = source->block[source->position++];
        unit = source->big_endian ? unit << 8 | byte : unit | byte << (8 * i);
    }
    return unit;
}

size_t lines_put_character(uint32_t code, char *out) {
    size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (code & 0x3F));
        code >>= 6;
    }
    out[0] = (char)(size == 1 ? code : (0xF00U >> size) | code);
    return size;
}

/* Completes the wide character that starts with `unit`, and stores it as UTF-8. */
static size_t put_wide(line_source *source, int64_t unit, char *out) {
    if (unit >= 0xD800 && unit < 0xDC00) {
        int64_t low = next_unit(source);
        if (low >= 0xDC00 && low < 0xE000) {
            unit = 0x10000 + (unit - 0xD800) * 0x400 + (low - 0xDC00);
        }
    }
    if ((unit >= 0xD800 && unit < 0xE000) || unit > 0x10FFFF) {
        source->error = "the file is not text: it starts as UTF-16 or UTF-32, but is neither";
        return 0;
    }
    return lines_put_character((uint32_t)unit, out);
}

size_t lines_next_character(line_source *source, char *out) {
    int64_t unit = next_unit(source);
    if (unit >= 0x80 && source->unit_size != 1) {
        return put_wide(source, unit, out);
    }
    out[0] = (char)unit;
    return unit != END;
}

bool lines_next(line_source *source) {
    size_t length = 0;
    source->number++;
    while (!source->error) {
        int64_t unit = next_unit(source);
        bool second_half = unit == '\n' && source->after_return;
        source->after_return = unit == '\r';
        if (second_half || unit == DOS_END_OF_FILE) {
            continue;
        }
        if (unit == END || unit == '\n' || unit == '\r') {
            source->line[length] = '\0';
            return !source->error && (unit != END || length != 0);
        }
        if (unit == 0) {
            source->error = "the file is not text: it holds a zero byte";
        } else if (unit < 0x80 || source->unit_size == 1) {
            source->line[length++] = (char)unit;
        } else {
            length += put_wide(source, unit, source->line + length);
        }
        if (length > LINES_MAX_LENGTH) {
            source->error = "the line is longer than the limit of 4096 bytes";
        }
    }
    return false;
}
