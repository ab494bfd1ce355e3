#include "fuzz/vectors/program.h"

#include "fuzz/trace/reader.h"

#include <stdlib.h>
#include <string.h>

void program_add(program *p, const statement *s) {
    if (p->count == p->capacity) {
        p->capacity = 2 * p->capacity + 16;
        p->lines = reallocate(p->lines, p->capacity * sizeof *p->lines);
    }
    size_t size = s->value_count * sizeof *s->values;
    program_line *added = &p->lines[p->count++];
    *added = (program_line){.statement = *s};
    added->statement.values = size ? copy_of(s->values, size) : NULL;
    added->statement.masks = s->masks ? copy_of(s->masks, size) : NULL;
}

void program_cut(program *p, size_t count) {
    for (; p->count > count; p->count--) {
        free((void *)p->lines[p->count - 1].statement.values);
        free((void *)p->lines[p->count - 1].statement.masks);
    }
}

void program_free(program *p) {
    program_cut(p, 0);
    free(p->lines);
    *p = (program){0};
}

/* Takes the whole block, so that the reader goes on after its end. */
static void take_block(program *p, trace_block *block) {
    size_t first = p->count;
    for (size_t i = 0; i < block->count; i++) {
        program_add(p, &block->entries[i].statement);
    }
    if (p->count != first) {
        p->lines[first].rounds = block->rounds;
        p->lines[first].block_size = block->count;
    }
    block_free(block);
}

bool program_read(program *p, const ferry_device *device, const char *trace, text *error) {
    ferry_plugin devices = {.devices = &device, .device_count = 1};
    trace_reader *reader = reader_open(NULL, "", &devices, NULL);
    reader_read_text(reader, trace);
    *p = (program){0};
    for (statement s; reader_next(reader, &s);) {
        if (reader->block.round != 0) {
            take_block(p, &reader->block);
        } else if (s.kind != STATEMENT_DEVICE) {
            program_add(p, &s);
        }
    }
    p->options = reader->current;
    for (size_t i = 0; i < TRACE_MAX_OPTIONS; i++) {
        if (p->options.settings[i].path && reader->error.length == 0) {
            text_append(&reader->error, "a vector cannot use a file");
        }
    }
    bool good = reader->error.length == 0;
    text_append(error, "%s", text_string(&reader->error));
    reader_close(reader);
    return good;
}

bool option_moves_a_register(const ferry_device *device, uint32_t option) {
    for (uint32_t i = 0; i < device->register_count; i++) {
        const char *when = device->registers[i].when;
        if (when && text_spells(when, strcspn(when, "="), device->options[option].name)) {
            return true;
        }
    }
    return false;
}

size_t options_memory_size(const trace_case *options) {
    const ferry_device *device = options->device;
    ferry_setting settings[TRACE_MAX_OPTIONS] = {{0}};
    for (uint32_t i = 0; i < device->option_count; i++) {
        uint32_t number = options->settings[i].number;
        bool is_data = device->options[i].kind == FERRY_OPTION_DATA;
        settings[i] = (ferry_setting){.number = is_data ? 0 : number, .size = is_data ? number : 0};
    }
    return device->memory_size ? device->memory_size(settings) : 0;
}

void oracle_blank_memory(instance *in, const oracle *o) {
    if (!in->live || in->memory_size <= POOL_SMALL_MAX) {
        return;
    }
    const oracle_notes *notes = o->notes(in->self);
    for (uint32_t i = 0; i < notes->written_count; i++) {
        oracle_range range = notes->written[i];
        uint64_t end = range.end < in->memory_size ? range.end : in->memory_size;
        if (range.start < end) {
            memset(in->memory + range.start, in->description->memory_blank,
                   (size_t)(end - range.start));
        }
    }
    in->pool.trusted = true;
}

bool oracle_power_on(player *p, const subject *tested, const trace_case *options) {
    oracle_blank_memory(&p->instance, tested->oracle);
    p->cited = p->used = (oracle_rule_set){{0}};
    return player_start(p, options, PLAY_ORACLE, tested->oracle->device, tested->oracle) ==
           PLAY_AGREES;
}

bool program_holds(const program *p, player *oracle_player, const subject *tested,
                   const trace_case *options) {
    bool holds = oracle_power_on(oracle_player, tested, options);
    for (size_t at = 0; holds && at < p->count;) {
        const program_line *first = &p->lines[at];
        size_t size = first->rounds ? first->block_size : 1;
        uint64_t plays = first->rounds ? (uint64_t)first->rounds * size : 1;
        for (uint64_t done = 0; holds && done < plays; done++) {
            holds = player_play(oracle_player, &first[done % size].statement) == PLAY_AGREES;
        }
        at += size;
    }
    return holds;
}
