#include "fuzz/rom/rom.h"

#include "fuzz/rom/layout.h"
#include "fuzz/rom/machine.h"
#include "fuzz/system/files.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

#define TABLE_MAX_SIZE (ROM_RESULTS_OFFSET - ROM_TABLE_OFFSET - sizeof(rom_step))

#define LONGEST_BLOCK 4096 /* statements, in all its rounds */
#define LONGEST_WAIT_MICROSECONDS (60 * MICROSECONDS_IN_A_SECOND)

/* How far the ROM has grown, so that a refused case can be taken back. */
typedef struct extent {
    size_t table_size;
    uint64_t cases;
    uint64_t values_compared;
    uint64_t values_shown;
} extent;

typedef struct builder {
    rom *out;
    const rom_machine *machine;
    void *state;
    bytes table;
    extent before_case;
    uint64_t case_line;
    bool case_refused;
    size_t refusal_capacity;
    rom_draft draft;
} builder;

static const char *choose_machine(builder *b, const ferry_device *device) {
    const rom_machine *const *machines = b->out->machines;
    for (size_t i = 0; machines[i]; i++) {
        if (machines[i]->device != device) {
            continue;
        }
        if (!b->machine) {
            b->machine = machines[i];
            b->state = allocate(b->machine->state_size + 1);
            b->table.big_endian = device->big_endian;
        }
        return b->machine == machines[i] ? NULL : "a ROM holds one device, and this is a second";
    }
    text *cause = &b->out->no_machine;
    if (cause->length == 0) {
        text_append(cause, "this device has no ROM;");
        for (size_t i = 0; machines[i]; i++) {
            const char *before = i == 0 ? "" : machines[i + 1] ? "," : " and";
            text_append(cause, "%s %s", before, machines[i]->device->name);
        }
        text_append(cause, " have");
    }
    return cause->chars;
}

static void draft_value(rom_step *step, const char *subject, const statement *s) {
    snprintf(step->subject, sizeof step->subject, "%s", subject);
    step->use = s->kind == STATEMENT_WRITE ? USE_NOTHING : s->expects ? USE_COMPARE : USE_SHOW;
    step->width = (uint8_t)s->width;
    step->address = s->address;
    step->value = s->value;
    step->mask = s->mask;
}

static const char *draft_access(rom_step *step, const trace_case *current, const statement *s) {
    if (s->stray) {
        return "on a console, a stray access would reach other hardware";
    }
    bool writing = s->kind == STATEMENT_WRITE;
    draft_value(step, register_for_access(current, s->address, s->width, writing)->name, s);
    step->action = writing ? ACTION_WRITE : ACTION_READ;
    step->port = (uint8_t)s->port;
    step->address = align_to_width(s->address, s->width);
    return NULL;
}

static const char *draft_step(builder *b, const trace_case *current, const statement *s) {
    rom_step *step = &b->draft.step;
    if (s->unequal) {
        return "a ROM compares with = alone";
    }
    switch (s->kind) {
    case STATEMENT_DEVICE: step->action = ACTION_CASE; return choose_machine(b, current->device);
    case STATEMENT_UNTIL: /* these devices never change by themselves, so one read decides */
    case STATEMENT_READ:
    case STATEMENT_WRITE: return draft_access(step, current, s);
    case STATEMENT_WAIT:
        if (s->cycles * s->times > cycles_in(current->device, LONGEST_WAIT_MICROSECONDS)) {
            return "a ROM waits for at most 60 seconds at a time";
        }
        step->action = ACTION_WAIT;
        step->times = 1;
        return NULL;
    case STATEMENT_GET: draft_value(step, statement_subject(current, s), s); return NULL;
    case STATEMENT_SET: return NULL;
    case STATEMENT_RESET: return "a guest cannot reset the machine and carry on";
    case STATEMENT_RELOAD: return "a guest cannot save and load the machine's state";
    case STATEMENT_REWIND: return "a guest cannot turn time back";
    default: return "this statement has no meaning to a guest";
    }
}

static void add_step(bytes *table, const rom_draft *draft) {
    const rom_step *step = &draft->step;
    bytes_add(table, step, offsetof(rom_step, line));
    uint32_t words[] = {step->line,  step->times, step->address,
                        step->value, step->mask,  step->word_count};
    _Static_assert(offsetof(rom_step, line) + sizeof words == sizeof *step, "a field is missing");
    for (size_t i = 0; i < FERRY_COUNT(words); i++) {
        bytes_add_word(table, words[i]);
    }
    for (size_t i = 0; i < step->word_count; i++) {
        bytes_add_word(table, draft->words[i]);
    }
}

static void refuse_case(builder *b, uint64_t line, const char *cause) {
    rom *out = b->out;
    if (out->refusal_count == b->refusal_capacity) {
        b->refusal_capacity = 2 * b->refusal_capacity + 1;
        out->refusals = reallocate(out->refusals, b->refusal_capacity * sizeof *out->refusals);
    }
    out->refusals[out->refusal_count++] = (rom_refusal){b->case_line, line, cause};
    b->case_refused = true;
    b->table.size = b->before_case.table_size;
    out->cases = b->before_case.cases;
    out->values_compared = b->before_case.values_compared;
    out->values_shown = b->before_case.values_shown;
}

static void add_statement(builder *b, const trace_case *current, const statement *s,
                          uint64_t line) {
    rom *out = b->out;
    if (s->kind == STATEMENT_DEVICE) {
        b->before_case =
            (extent){b->table.size, out->cases++, out->values_compared, out->values_shown};
        b->case_line = line;
        b->case_refused = false;
    }
    if (b->case_refused || s->times == 0) {
        return;
    }
    rom_step *step = &b->draft.step;
    *step = (rom_step){.line = (uint32_t)line, .times = s->times};
    const char *cause = draft_step(b, current, s);
    cause = cause ? cause : b->machine->translate(b->state, current, s, &b->draft);
    if (cause) {
        refuse_case(b, line, cause);
        return;
    }
    add_step(&b->table, &b->draft);
    out->values_compared += step->use == USE_COMPARE ? step->times : 0;
    out->values_shown += step->use == USE_SHOW ? step->times : 0;
}

static void finish(builder *b, const char *name) {
    rom *out = b->out;
    out->device = b->machine->device->name;
    out->suffix = b->machine->suffix;
    out->result_address = b->machine->base + ROM_RESULTS_OFFSET;
    if (out->cases == 0) {
        return;
    }
    char *title = (char *)b->table.data;
    text whole = {0};
    text_append(&whole, "ferry %s: %s", out->device, path_name(name));
    for (size_t i = 0; i < whole.length && i + 2 < offsetof(rom_table, cases_left_out); i++) {
        title[i] = (char)(whole.chars[i] >= ' ' && whole.chars[i] <= '~' ? whole.chars[i] : '?');
    }
    text_free(&whole);
    bytes_put(&b->table, offsetof(rom_table, cases_left_out), 4, out->refusal_count);
    b->draft.step = (rom_step){.action = ACTION_END};
    add_step(&b->table, &b->draft);
    out->file.big_endian = b->table.big_endian;
    b->machine->pack(b->state, &b->table, &out->file);
}

bool rom_build(rom *out, const rom_machine *const *machines, trace_reader *reader,
               const char *name) {
    *out = (rom){.machines = machines};
    builder b = {.out = out};
    bytes_pad(&b.table, sizeof(rom_table));
    statement s;
    while (reader->error.length == 0 && reader_next(reader, &s)) {
        if ((uint64_t)reader->block.rounds * reader->block.count > LONGEST_BLOCK &&
            !b.case_refused) {
            refuse_case(&b, reader->source.number,
                        "a ROM holds each round of a block, and these are too many");
        }
        add_statement(&b, &reader->current, &s, reader->source.number);
        if (b.table.size > TABLE_MAX_SIZE) {
            text_append(&reader->error, "the ROM is full; it holds about %zu statements",
                        TABLE_MAX_SIZE / sizeof(rom_step) / 1000 * 1000);
        }
    }
    bool good = reader->error.length == 0;
    if (good && b.machine) {
        finish(&b, name);
    }
    free(b.state);
    bytes_free(&b.table);
    return good;
}

void rom_free(rom *r) {
    free(r->refusals);
    text_free(&r->no_machine);
    bytes_free(&r->file);
}

bool rom_is_misnamed(const rom *r, const char *path) {
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && r->machines[i]; i++) {
        if (text_spells(suffix, strlen(suffix), r->machines[i]->suffix)) {
            return strcmp(r->machines[i]->suffix, r->suffix) != 0;
        }
    }
    return false;
}
