#include "fuzz/scoreboard/result_file.h"

#include "fuzz/system/streams.h"
#include "fuzz/trace/lines.h"
#include "fuzz/trace/words.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FAIL(...) (text_append(error, __VA_ARGS__), false)

#define MAGIC "ferry-rom-result"
#define LOG_PREFIX "ferry-rom: "

/* The block's header, as in docs/roms.md. */
enum {
    AT_VERSION = 0x10,
    AT_STATE = 0x14,
    AT_LINE = 0x18,
    AT_PASSED = 0x1C,
    AT_FAILED = 0x20,
    AT_UNLISTED = 0x38,
    AT_LENGTH = 0x3C,
    HEADER_SIZE = 0x40
};
enum { STATE_RUNNING = 1, STATE_FINISHED, STATE_STOPPED };

enum { LARGEST_BLOCK = 1 << 20, LARGEST_TEXT = 1 << 26, LARGEST_PIPED_LOG = 1 << 30 };

static bool check_version(uint32_t version, text *error) {
    return version == TRACE_RESULT_VERSION || version == SUITE_RESULT_VERSION ||
           FAIL("its results have version %u, which needs a later ferry", version);
}

static uint32_t header_word(const char *block, size_t offset) {
    bool big_endian = block[AT_VERSION] == 0;
    uint32_t number = 0;
    for (size_t i = 0; i < 4; i++) {
        number = number << 8 | (uint8_t)block[offset + (big_endian ? i : 3 - i)];
    }
    return number;
}

/* The magic alone may be some program's search string. */
static bool starts_a_block(const char *at, size_t room) {
    if (room < HEADER_SIZE || memcmp(at, MAGIC, strlen(MAGIC)) != 0) {
        return false;
    }
    uint32_t version = header_word(at, AT_VERSION);
    uint32_t state = header_word(at, AT_STATE);
    return version >= 1 && version <= UINT8_MAX && state >= STATE_RUNNING && state <= STATE_STOPPED;
}

/* A suite's ROM keeps this line just past its text. */
static void add_running_line(text *content, const char *past, size_t room) {
    const char *end = memchr(past, '\n', room);
    if (end && strncmp(past, "running ", strlen("running ")) == 0) {
        text_add(content, past, (size_t)(end + 1 - past));
    }
}

static bool take_block(result_file *found, const char *at, size_t room, text *error) {
    uint32_t length = header_word(at, AT_LENGTH);
    *found = (result_file){.form = FORM_BLOCK,
                           .version = header_word(at, AT_VERSION),
                           .unfinished = header_word(at, AT_STATE) == STATE_RUNNING,
                           .stopped = header_word(at, AT_STATE) == STATE_STOPPED,
                           .cases_passed = header_word(at, AT_PASSED),
                           .cases_failed = header_word(at, AT_FAILED),
                           .lines_unlisted = header_word(at, AT_UNLISTED)};
    const char *chars = at + HEADER_SIZE;
    room -= HEADER_SIZE;
    if (!check_version(found->version, error)) {
        return false;
    }
    if (length > room || memchr(chars, '\0', length)) {
        return FAIL("its result block is cut short or damaged: it lacks some of its %u bytes of "
                    "text",
                    length);
    }
    text_add(&found->content, chars, length);
    if (found->unfinished && found->version == TRACE_RESULT_VERSION) {
        text_append(&found->content, "running line %u\n", header_word(at, AT_LINE));
    } else if (found->unfinished) {
        add_running_line(&found->content, chars + length, room - length);
    }
    return true;
}

/* A dump may have the block more than once, where RAM is mirrored. */
static bool take_copy(const result_file *found, const char *at, size_t room, uint64_t offset,
                      text *error) {
    result_file copy;
    bool good = take_block(&copy, at, room, error);
    if (good && (copy.unfinished != found->unfinished ||
                 strcmp(copy.content.chars, found->content.chars) != 0)) {
        good = FAIL("it holds another, different result block, at offset %" PRIX64, offset);
    }
    result_file_free(&copy);
    return good;
}

/* Looks at each place before `end`. The window's first byte is at `offset` in the file. */
static bool search_window(result_file *found, const char *window, size_t end, size_t filled,
                          uint64_t offset, text *error) {
    for (const char *at = window; (at = memchr(at, MAGIC[0], end - (size_t)(at - window))); at++) {
        size_t place = (size_t)(at - window);
        size_t room = filled - place;
        if (starts_a_block(at, room) &&
            !(found->form == FORM_BLOCK ? take_copy(found, at, room, offset + place, error)
                                        : take_block(found, at, room, error))) {
            return false;
        }
    }
    return true;
}

/* `copy`, if there is one, gets what is read, and `*copied` tells whether that was all of it. */
static bool search_for_block(result_file *found, FILE *file, FILE *copy, bool *copied,
                             text *error) {
    enum { WINDOW_SIZE = 2 * LARGEST_BLOCK };
    char *window = allocate(WINDOW_SIZE + 1);
    bool good = true;
    uint64_t offset = 0;
    size_t kept = 0;
    for (bool ended = false; good && !ended; offset += LARGEST_BLOCK, kept = LARGEST_BLOCK) {
        size_t added = fread(window + kept, 1, WINDOW_SIZE - kept, file);
        size_t filled = kept + added;
        ended = filled < WINDOW_SIZE;
        good = !ferror(file) || FAIL("%s", strerror(errno));
        *copied = *copied && (!copy || (offset < LARGEST_PIPED_LOG &&
                                        fwrite(window + kept, 1, added, copy) == added));
        good = good &&
               search_window(found, window, ended ? filled : LARGEST_BLOCK, filled, offset, error);
        if (!ended) {
            memcpy(window, window + LARGEST_BLOCK, LARGEST_BLOCK);
        }
    }
    free(window);
    return good;
}

/* An emulator may put anything before the prefix, and a colour's escape after the line. */
static void take_log_line(result_file *found, const char *line) {
    size_t length = 0;
    while (line[length] >= ' ' && line[length] <= '~') {
        length++;
    }
    while (length != 0 && line[length - 1] == ' ') {
        length--;
    }
    size_t lead = strlen("version ");
    uint64_t version = 0;
    if (length > lead && length < lead + 4 && strncmp(line, "version ", lead) == 0 &&
        word_number((word){line + lead, (int)(length - lead)}, 10, &version)) {
        found->form = FORM_LOG;
        found->version = (uint32_t)version;
        found->unfinished = true;
        found->runs++;
        text_cut(&found->content, 0);
    } else if (text_spells(line, length, "end")) {
        found->unfinished = false;
    } else if (found->form == FORM_LOG && found->content.length < LARGEST_TEXT) {
        text_add(&found->content, line, length);
        text_add(&found->content, "\n", 1);
    }
}

/* Until a run starts in it, a log cannot be told from plain text, so both are kept. */
typedef struct text_search {
    result_file *found;
    text line;
    text plain;
    bool is_not_plain;
    bool has_log_end;
} text_search;

/* A stored result's own words, and JSON's strings, may quote a log. */
static bool is_free_text(const char *line) {
    size_t length = strcspn(line, " ");
    const char *quote = strchr(line, '"');
    return text_spells(line, length, "note") || text_spells(line, length, "command") ||
           (quote && quote < strstr(line, LOG_PREFIX) && strchr(strstr(line, LOG_PREFIX), '"'));
}

/* Text that is copied from a web page may have non-breaking spaces. */
static void make_spaces_plain(text *line) {
    size_t length = 0;
    for (size_t i = 0; i < line->length; i++) {
        if (line->chars[i] == '\xC2' && line->chars[i + 1] == '\xA0') {
            line->chars[++i] = ' ';
        }
        line->chars[length++] = line->chars[i];
    }
    text_cut(line, length);
}

static void end_line(text_search *s) {
    make_spaces_plain(&s->line);
    const char *line = text_string(&s->line);
    const char *prefix = strstr(line, LOG_PREFIX);
    if (prefix && !is_free_text(line)) {
        take_log_line(s->found, prefix + strlen(LOG_PREFIX));
        s->has_log_end |= strncmp(prefix, LOG_PREFIX "end", strlen(LOG_PREFIX "end")) == 0;
    }
    s->is_not_plain |= s->plain.length + s->line.length > LARGEST_TEXT;
    if (!s->is_not_plain) {
        text_add(&s->plain, line, s->line.length);
        text_add(&s->plain, "\n", 1);
    }
    text_cut(&s->line, 0);
}

static void read_lines(text_search *s, line_source *source) {
    enum { MOST_ZEROS = 1 << 16, DOS_END_OF_FILE = 0x1A };
    char character[4];
    char before = '\0';
    size_t zeros = 0; /* a log may have a few, and a dump has many */
    for (size_t size; zeros < MOST_ZEROS && (size = lines_next_character(source, character));) {
        char first = character[0];
        bool is_mark = s->line.length == 3 && strcmp(s->line.chars, "\xEF\xBB\xBF") == 0;
        text_cut(&s->line, is_mark ? 0 : s->line.length);
        zeros += first == '\0';
        if (first == '\r' || (first == '\n' && before != '\r') || s->line.length > LARGEST_TEXT) {
            end_line(s);
        } else if (first != '\n' && first != '\0' && first != DOS_END_OF_FILE) {
            text_add(&s->line, character, size);
        }
        before = first;
    }
    if (s->line.length != 0) {
        end_line(s);
    }
    s->is_not_plain |= zeros != 0 || source->error;
    s->found->unfinished |= s->found->form == FORM_LOG && (zeros == MOST_ZEROS || source->error);
}

static bool search_text(result_file *found, FILE *file, text *error) {
    text_search s = {.found = found};
    line_source *source = allocate(sizeof *source);
    lines_open(source, file);
    read_lines(&s, source);
    free(source);
    text_free(&s.line);
    if (found->form == FORM_LOG) {
        text_free(&s.plain);
        return check_version(found->version, error);
    }
    found->content = s.plain;
    if (s.has_log_end) {
        return FAIL("the log lacks the start of the run, a line with '" LOG_PREFIX "version'");
    }
    return !s.is_not_plain ||
           FAIL("it is not plain text, and has no result block; a savestate must be uncompressed");
}

bool result_file_read(result_file *found, FILE *file, bool can_rewind, text *error) {
    *found = (result_file){.form = FORM_TEXT};
    FILE *copy = can_rewind ? NULL : stream_temporary();
    bool copied = can_rewind || copy;
    bool good = search_for_block(found, file, copy, &copied, error);
    if (good && found->form != FORM_BLOCK) {
        FILE *again = copy ? copy : file;
        good = copied && fseek(again, 0, SEEK_SET) == 0
                   ? search_text(found, again, error)
                   : FAIL("there is no room for a copy of it; give it as a file");
    }
    if (copy) {
        fclose(copy);
    }
    text_add(&found->content, "", 0);
    return good;
}

void result_file_free(result_file *found) {
    text_free(&found->content);
}

bool result_file_is_json(const result_file *found) {
    const char *chars = found->content.chars;
    return found->form == FORM_TEXT && chars[strspn(chars, " \t\n")] == '{';
}
