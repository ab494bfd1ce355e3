#include "fuzz/rom/rom.h"

#include "fuzz/rom/builder.h"
#include "fuzz/system/files.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_TITLE = 42 };

typedef struct exporting {
    rom *out;
    table_builder *builder; /* NULL until a case has a machine */
    uint64_t case_line;
    bool case_is_open;
    size_t refusal_capacity;
} exporting;

static const char *choose_machine(exporting *e, const ferry_device *device) {
    const rom_machine *const *machines = e->out->machines;
    for (size_t i = 0; machines[i]; i++) {
        if (machines[i]->device != device) {
            continue;
        }
        e->builder = e->builder ? e->builder : builder_open(machines[i], false);
        return e->builder->machine == machines[i] ? NULL
                                                  : "a ROM holds one device, and this is a second";
    }
    text *cause = &e->out->no_machine;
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

/* Whether the case goes on. */
static bool survives(exporting *e, uint64_t line, const char *cause) {
    rom *out = e->out;
    if (cause && out->refusal_count == e->refusal_capacity) {
        e->refusal_capacity = 2 * e->refusal_capacity + 1;
        out->refusals = reallocate(out->refusals, e->refusal_capacity * sizeof *out->refusals);
    }
    if (cause) {
        out->refusals[out->refusal_count++] = (rom_refusal){e->case_line, line, cause};
    }
    return !cause;
}

static void end_case(exporting *e) {
    if (e->case_is_open && survives(e, e->case_line, builder_end_case(e->builder))) {
        builder_keep_case(e->builder, (rom_case){0});
    }
    e->case_is_open = false;
}

static void take_statement(exporting *e, const trace_reader *reader, const statement *s) {
    uint64_t line = reader->source.number;
    if (s->kind == STATEMENT_DEVICE) {
        end_case(e);
        e->case_line = line;
        e->case_is_open =
            survives(e, line, choose_machine(e, reader->current.device)) &&
            survives(e, line,
                     builder_begin_case(e->builder, &reader->current, (uint32_t)line, false));
    } else if (e->case_is_open) {
        e->case_is_open = survives(e, line, builder_add(e->builder, reader, s));
    }
}

static const char *finish(exporting *e, const char *name) {
    rom *out = e->out;
    table_builder *b = e->builder;
    end_case(e);
    out->device = b->machine->device->name;
    out->suffix = b->machine->suffix;
    out->result_address = b->machine->result_address;
    out->cases = b->case_count;
    out->values_compared = b->values.compared;
    out->values_shown = b->values.shown;
    if (out->cases == 0) {
        return NULL;
    }
    char title[LONGEST_TITLE + 1];
    snprintf(title, sizeof title, "ferry %s: %s", out->device, path_name(name));
    rom_table header = {.title = store_add_text(&b->store, title),
                        .cases_left_out = (uint32_t)out->refusal_count};
    return builder_pack(b, header, &out->file);
}

bool rom_build(rom *out, const rom_machine *const *machines, trace_reader *reader,
               const char *name) {
    *out = (rom){.machines = machines};
    exporting e = {.out = out};
    statement s;
    while (reader->error.length == 0 && reader_next(reader, &s)) {
        take_statement(&e, reader, &s);
        if (e.builder && builder_is_full(e.builder)) {
            size_t most = e.builder->machine->table_room / (sizeof(rom_step) + sizeof(rom_place));
            text_append(&reader->error, "the ROM is full; it holds about %zu different statements",
                        most / 100 * 100);
        }
    }
    const char *cause = reader->error.length == 0 && e.builder ? finish(&e, name) : NULL;
    if (cause) {
        text_append(&reader->error, "%s", cause);
    }
    if (e.builder) {
        builder_close(e.builder);
    }
    return reader->error.length == 0;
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
