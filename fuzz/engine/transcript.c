#include "fuzz/engine/transcript.h"

#include <string.h>

enum { JOINED_LINE_MAX = 72 };

static void add_line(transcript *t, const statement *s) {
    statement_print(&t->lines, t->current, s);
    text_append(&t->lines, "\n");
}

static void write_wait(transcript *t) {
    if (t->unwritten_wait != 0) {
        add_line(t, &(statement){.kind = STATEMENT_WAIT, .cycles = t->unwritten_wait});
        t->unwritten_wait = 0;
    }
}

void transcript_begin(transcript *t, const trace_case *current) {
    if (t) {
        t->current = current;
        add_line(t, &(statement){.kind = STATEMENT_DEVICE});
    }
}

void transcript_forget(transcript *t) {
    if (t) {
        text_free(&t->lines);
        text_free(&t->like_rounds);
        *t = (transcript){.shows_everything = t->shows_everything, .shown_pulses = t->shown_pulses};
    }
}

void transcript_wait(transcript *t, uint64_t cycles) {
    if (t) {
        t->unwritten_wait += cycles;
    }
}

void transcript_add(transcript *t, const statement *s) {
    if (t) {
        write_wait(t);
        add_line(t, s);
    }
}

static bool is_pulses(const transcript *t, uint32_t output) {
    return t->current->device->outputs[output].kind == FERRY_OUTPUT_PULSES;
}

void transcript_note_output(transcript *t, uint32_t output, uint32_t value) {
    if (t) {
        t->outputs[output] = value | (is_pulses(t, output) ? t->outputs[output] : 0);
    }
}

void transcript_write_outputs(transcript *t) {
    for (uint32_t i = 0; t && i < t->current->device->output_count; i++) {
        bool wanted = t->shows_everything || (is_pulses(t, i) && (t->shown_pulses >> i & 1));
        if (wanted && t->outputs[i] != t->written_levels[i]) {
            uint32_t bits = t->current->device->outputs[i].bits;
            transcript_add(t, &(statement){.kind = STATEMENT_GET,
                                           .signal = i,
                                           .width = bits,
                                           .expects = true,
                                           .value = t->outputs[i],
                                           .mask = width_mask(bits)});
            t->outputs[i] = is_pulses(t, i) ? 0 : t->outputs[i];
            t->written_levels[i] = t->outputs[i];
        }
    }
}

void transcript_add_difference(transcript *t, const statement *s, const char *got) {
    if (!t) {
        return;
    }
    statement last = *s;
    if (s->kind == STATEMENT_GET && is_pulses(t, s->signal)) {
        last.value |= t->outputs[s->signal];
    }
    if (s->kind == STATEMENT_DUE) {
        /* `due` goes before the wait in which the device changed. */
        t->unwritten_wait -= s->cycles < t->unwritten_wait ? s->cycles : t->unwritten_wait;
    }
    write_wait(t);
    statement_print(&t->lines, t->current, &last);
    bool named = s->kind == STATEMENT_READ;
    text_append(&t->lines, "    # %s%s%s\n", named ? statement_subject(t->current, s) : "",
                named ? ": " : "", got);
}

size_t transcript_mark(transcript *t) {
    if (!t) {
        return 0;
    }
    write_wait(t);
    return t->lines.length;
}

void transcript_cut(transcript *t, size_t mark) {
    if (t) {
        text_cut(&t->lines, mark);
        t->unwritten_wait = 0;
    }
}

static size_t line_size(const char *line) {
    return strcspn(line, "\n") + 1;
}

/* Appends lines that do the same as these, and expect no values. */
static void append_without_values(text *out, const char *lines) {
    for (const char *line = lines; *line != '\0'; line += line_size(line)) {
        size_t size = strcspn(line, "=\n");
        if (strncmp(line, "recv ", 5) == 0) {
            text_append(out, "send F\n");
        } else {
            text_append(out, "%.*s\n", (int)(size - (line[size] == '=')), line);
        }
    }
}

/* Whether the round is like those held, which then keep only what all of them share. */
static bool join_round(transcript *t, const char *round) {
    if (t->like_count == 0 || strcmp(round, text_string(&t->like_rounds)) == 0) {
        return t->like_count != 0;
    }
    text bare[2] = {{0}};
    append_without_values(&bare[0], text_string(&t->like_rounds));
    append_without_values(&bare[1], round);
    bool alike = strcmp(text_string(&bare[0]), text_string(&bare[1])) == 0;
    if (alike) {
        text_cut(&t->like_rounds, 0);
        text_append(&t->like_rounds, "%s", text_string(&bare[0]));
    }
    text_free(&bare[0]);
    text_free(&bare[1]);
    return alike;
}

static size_t count_lines(const char *lines) {
    size_t count = 0;
    for (; *lines != '\0'; lines += line_size(lines)) {
        count++;
    }
    return count;
}

/* Puts the rounds that are held into `lines`, ahead of the latest round. */
static void write_like_rounds(transcript *t) {
    text latest = {0};
    text_append(&latest, "%s", t->lines.chars + t->round_start);
    text_cut(&t->lines, t->round_start);
    const char *held = text_string(&t->like_rounds);
    if (t->like_count > 1 && *held != '\0' && count_lines(held) <= TRACE_MAX_BLOCK) {
        text_append(&t->lines, "repeat %u\n%send\n", t->like_count, held);
        t->like_count = 0;
    }
    for (; t->like_count != 0; t->like_count--) {
        text_append(&t->lines, "%s", held);
    }
    t->round_start = t->lines.length;
    text_append(&t->lines, "%s", text_string(&latest));
    text_free(&latest);
    text_free(&t->like_rounds);
}

void transcript_begin_block(transcript *t) {
    if (t) {
        t->round_start = transcript_mark(t);
    }
}

void transcript_next_round(transcript *t) {
    if (!t) {
        return;
    }
    write_wait(t);
    if (!join_round(t, t->lines.chars + t->round_start)) {
        write_like_rounds(t);
        text_append(&t->like_rounds, "%s", t->lines.chars + t->round_start);
    }
    t->like_count++;
    text_cut(&t->lines, t->round_start);
}

void transcript_end_block(transcript *t, bool finished) {
    if (t && t->like_count != 0) {
        if (finished) {
            transcript_next_round(t);
        }
        write_like_rounds(t);
    }
}

static bool is_link_line(const char *line) {
    return strncmp(line, "send ", 5) == 0 || strncmp(line, "recv ", 5) == 0;
}

static bool has_comment(const char *line) {
    return memchr(line, '#', line_size(line)) != NULL;
}

/* Writes one line of the result, and returns the first line that it did not take in. */
static const char *join_lines(const char *line, text *out) {
    size_t size = line_size(line);
    const char *next = line + size;
    if (is_link_line(line)) {
        text_append(out, "%.*s", (int)size - 1, line);
        for (; size < JOINED_LINE_MAX && strncmp(line, next, 5) == 0 && !has_comment(next);
             next += line_size(next)) {
            text_append(out, "%.*s", (int)line_size(next) - 6, next + 5);
            size += line_size(next) - 6;
        }
        text_append(out, "\n");
        return next;
    }
    uint32_t times = 1;
    for (; times < TRACE_MAX_RESTARTS && strncmp(line, next, size) == 0; next += size) {
        times++;
    }
    if (times > 1) {
        text_append(out, "repeat %u ", times);
    }
    text_append(out, "%.*s", (int)size, line);
    return next;
}

uint32_t transcript_finish(transcript *t, text *out) {
    uint32_t count = 0;
    write_wait(t);
    for (const char *line = text_string(&t->lines); *line != '\0'; count++) {
        line = join_lines(line, out);
    }
    text_free(&t->lines);
    return count;
}
