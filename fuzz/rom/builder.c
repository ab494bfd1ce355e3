#include "fuzz/rom/builder.h"

#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_BLOCK 4096 /* statements, in all its rounds */
#define LONGEST_WAIT_MICROSECONDS (60 * MICROSECONDS_IN_A_SECOND)

/* A guest polls for as long as the suite allows a slow device (docs/rule-suite.md). */
enum { SLOWEST_DEVICE = 8, SLACK_MILLISECONDS = 20 };

table_builder *builder_open(const rom_machine *machine, bool is_suite) {
    table_builder *b = allocate(sizeof *b);
    b->machine = machine;
    b->state = allocate(machine->state_size + 1);
    b->store.bytes.big_endian = b->cases.big_endian = b->steps.big_endian =
        machine->device->big_endian;
    b->draft.in_suite = is_suite;
    b->draft.builder = b;
    bytes_pad(&b->store.bytes, sizeof(rom_table));
    return b;
}

void builder_close(table_builder *b) {
    if (b->machine->close) {
        b->machine->close(b->state);
    }
    player_free(&b->own);
    store_free(&b->store);
    bytes_free(&b->cases);
    bytes_free(&b->steps);
    free(b->state);
    free(b);
}

static void add_words(bytes *to, const void *words, size_t size) {
    for (size_t at = 0; at < size; at += 4) {
        uint32_t number = 0;
        memcpy(&number, (const uint8_t *)words + at, 4);
        bytes_add_word(to, number);
    }
}

static rom_place store_and_free(table_builder *b, bytes *made) {
    rom_place place = store_add(&b->store, made->data, made->size);
    bytes_free(made);
    return place;
}

rom_place builder_store_words(table_builder *b, const void *words, size_t size) {
    bytes made = {.big_endian = b->steps.big_endian};
    add_words(&made, words, size);
    return store_and_free(b, &made);
}

static rom_place store_step(table_builder *b, const rom_step *step, const uint32_t *words) {
    size_t first_word = offsetof(rom_step, subject);
    bytes made = {.big_endian = b->steps.big_endian};
    bytes_add(&made, step, first_word);
    add_words(&made, (const uint8_t *)step + first_word, sizeof *step - first_word);
    add_words(&made, words, 4 * (size_t)step->word_count);
    return store_and_free(b, &made);
}

void rom_add_step(rom_draft *draft) {
    table_builder *b = draft->builder;
    rom_step step = draft->step;
    if (b->draft.round != b->step_round || b->draft.line - b->step_line > 1) {
        rom_step jump = {.action = ACTION_LINE, .address = b->draft.round, .value = b->draft.line};
        bytes_add_word(&b->steps, store_step(b, &jump, NULL));
        b->step_line = b->draft.line;
    }
    step.subject = store_add_text(&b->store, draft->subject);
    bytes_add_word(&b->steps, store_step(b, &step, draft->words) |
                                  (b->draft.line != b->step_line ? ROM_NEXT_LINE : 0));
    b->step_line = b->draft.line;
    b->step_round = b->draft.round;
    b->case_values.compared += step.use == USE_EQUAL || step.use == USE_UNEQUAL ? step.times : 0;
    b->case_values.shown += step.use == USE_SHOW ? step.times : 0;
}

static void draft_value(rom_draft *draft, const char *subject, const statement *s) {
    rom_step *step = &draft->step;
    rom_use comparing = s->unequal ? USE_UNEQUAL : USE_EQUAL;
    /* A suite's case reads such a value only for what reading does. */
    bool unused = s->kind == STATEMENT_WRITE || (draft->in_suite && !s->expects);
    draft->subject = subject;
    step->use = (uint8_t)(unused ? USE_NOTHING : s->expects ? comparing : USE_SHOW);
    step->width = (uint8_t)s->width;
    step->address = s->address;
    step->value = s->value;
    step->mask = s->mask;
}

static const char *draft_access(rom_draft *draft, const trace_case *current, const statement *s) {
    if (s->stray) {
        return "on a console, a stray access would reach other hardware";
    }
    bool writing = s->kind == STATEMENT_WRITE;
    rom_step *step = &draft->step;
    draft_value(draft, register_for_access(current, s->address, s->width, writing)->name, s);
    step->action = writing ? ACTION_WRITE : ACTION_READ;
    step->port = (uint8_t)s->port;
    step->address = align_to_width(s->address, s->width);
    step->mask &= writing ? 0 : owned_bits(current, s->address, s->width);
    return NULL;
}

static const char *draft_step(rom_draft *draft, const trace_case *current, const statement *s) {
    switch (s->kind) {
    case STATEMENT_UNTIL:
    case STATEMENT_READ:
    case STATEMENT_WRITE: return draft_access(draft, current, s);
    case STATEMENT_WAIT:
        if (s->cycles * s->times > cycles_in(current->device, LONGEST_WAIT_MICROSECONDS)) {
            return "a ROM waits for at most 60 seconds at a time";
        }
        draft->step.action = ACTION_WAIT;
        draft->step.times = 1;
        return NULL;
    case STATEMENT_GET: draft_value(draft, statement_subject(current, s), s); return NULL;
    case STATEMENT_SEND:
    case STATEMENT_RECV: draft->subject = statement_subject(current, s); return NULL;
    case STATEMENT_DEVICE:
    case STATEMENT_SET: return NULL;
    case STATEMENT_RESET: return "a guest cannot reset the machine and carry on";
    case STATEMENT_RELOAD: return "a guest cannot save and load the machine's state";
    case STATEMENT_REWIND: return "a guest cannot turn time back";
    default: return "this statement has no meaning to a guest";
    }
}

/* Only a device that changes by itself is worth polling. */
static const char *time_step(table_builder *b, const trace_case *current, const statement *s) {
    const ferry_device *device = current->device;
    ferry_time before = b->own.now;
    b->draft.cycles = 0;
    if (!device->advance) {
        return NULL;
    }
    if (s->kind == STATEMENT_DEVICE) {
        bool started = player_start(&b->own, current, PLAY_OWN, device, NULL) == PLAY_AGREES;
        return started ? NULL : "the device cannot start with these options";
    }
    if (player_play(&b->own, s) == PLAY_REFUSED) {
        return "the device refuses this statement";
    }
    b->draft.cycles = b->own.now - before;
    if (s->kind == STATEMENT_UNTIL || s->polls) {
        uint64_t due = b->draft.cycles / s->times / cycles_in(device, 1000) + 1;
        b->draft.step.patience = (uint32_t)(SLOWEST_DEVICE * due + SLACK_MILLISECONDS);
    }
    return NULL;
}

static const char *unless_refused(table_builder *b, const char *cause) {
    if (cause) {
        store_cut(&b->store, b->stored_before);
        b->steps.size = 0;
    }
    return cause;
}

static const char *add_statement(table_builder *b, const trace_case *current, const statement *s) {
    b->draft.step = (rom_step){.times = s->times};
    b->draft.subject = NULL;
    const char *cause = draft_step(&b->draft, current, s);
    cause = cause ? cause : time_step(b, current, s);
    cause = cause ? cause : b->machine->translate(b->state, current, s, &b->draft);
    if (!cause && b->draft.step.action != ACTION_NOTHING) {
        rom_add_step(&b->draft);
    }
    return unless_refused(b, cause);
}

const char *builder_begin_case(table_builder *b, const trace_case *options, uint32_t line,
                               bool timed) {
    b->stored_before = b->store.count;
    b->case_values = (value_counts){0, 0};
    b->steps.size = 0;
    b->first_line = b->draft.line = b->step_line = line;
    b->draft.round = b->step_round = 0;
    b->draft.needs = 0;
    b->draft.timed = timed;
    return add_statement(b, options, &(statement){.kind = STATEMENT_DEVICE, .times = 1});
}

const char *builder_add(table_builder *b, const trace_reader *reader, const statement *s) {
    if ((uint64_t)reader->block.rounds * reader->block.count > LONGEST_BLOCK) {
        return unless_refused(b, "a ROM holds each round of a block, and these are too many");
    }
    b->draft.line = (uint32_t)reader->source.number;
    b->draft.round = reader->block.round;
    return s->times == 0 ? NULL : add_statement(b, &reader->current, s);
}

const char *builder_end_case(table_builder *b) {
    const char *cause = b->machine->end_case ? b->machine->end_case(b->state, &b->draft) : NULL;
    if (!cause && b->draft.in_suite && b->case_values.compared == 0) {
        cause = "a guest would compare nothing";
    }
    return unless_refused(b, cause);
}

void builder_keep_case(table_builder *b, rom_case facts) {
    bytes_add_word(&b->steps, 0);
    facts.line = b->first_line;
    facts.steps = store_add(&b->store, b->steps.data, b->steps.size);
    facts.needs = b->draft.needs;
    add_words(&b->cases, &facts, sizeof facts);
    b->steps.size = 0;
    b->case_count++;
    b->values.compared += b->case_values.compared;
    b->values.shown += b->case_values.shown;
}

bool builder_is_full(const table_builder *b) {
    enum { TO_COME = 128 }; /* the title, and the end of the open case */
    size_t kept = b->draft.in_suite ? (size_t)b->case_count * ROM_BYTES_FOR_A_CASE : 0;
    return b->store.bytes.size + b->steps.size + b->cases.size + kept + TO_COME >
           b->machine->table_room;
}

const char *builder_pack(table_builder *b, rom_table header, bytes *file) {
    bytes *table = &b->store.bytes;
    header.case_count = b->case_count;
    header.cases = store_add(&b->store, b->cases.data, b->cases.size);
    header.size = (uint32_t)table->size;
    header.results_room = (uint32_t)b->machine->result_room;
    bytes made = {.big_endian = table->big_endian};
    add_words(&made, &header, sizeof header);
    memcpy(table->data, made.data, made.size);
    bytes_free(&made);
    file->big_endian = table->big_endian;
    return b->machine->pack(b->state, table, b->draft.in_suite, file);
}
