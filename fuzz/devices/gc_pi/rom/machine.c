/* gc-pi on a GameCube or a Wii, as a .dol file. */
#include "fuzz/rom/machine.h"
#include "ferry/gc_pi.h"
#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/devices/gc_pi/rom/dol.h"
#include "fuzz/devices/gc_pi/rom/memory_map.h"
#include "fuzz/devices/gc_pi/rom/suite_limits.h"
#include "fuzz/trace/description.h"

#include <string.h>

#define SLOT FERRY_GC_PI_BURST_SIZE
#define SLOT_WORDS (SLOT / 4)
#define WII_WHOLE_RAM2_SIZE 0x04000000

#define GPU_SOURCES                                                                                \
    (FERRY_GC_PI_SOURCE_PE_TOKEN | FERRY_GC_PI_SOURCE_PE_FINISH | FERRY_GC_PI_SOURCE_CP)
#define SOURCES_OUT_OF_REACH                                                                       \
    (FERRY_GC_PI_SOURCE_RESET_BUTTON | FERRY_GC_PI_SOURCE_MEMORY | FERRY_GC_PI_SOURCE_DEBUGGER |   \
     FERRY_GC_PI_SOURCE_HSP)

typedef struct case_state {
    ferry_gc_pi pi; /* follows the case, to know where its bursts land */
    bool has_aborted;
    bool is_aborting; /* bit 0 of FIFO_ABORT is still set */
    bool has_gpu_source;
    bool has_cramped_ring; /* at some burst, End was not above Start */
    suite_history history;
} case_state;

typedef struct console {
    bool chosen;
    bool is_wii;
    case_state open;
} console;

static uint32_t setting(const trace_case *current, const char *name) {
    return current->settings[names_find(option_names(current->device), name)].number;
}

static void set(trace_case *options, const char *name, uint32_t number) {
    options->settings[names_find(option_names(options->device), name)].number = number;
}

static const char *start_case(console *c, const trace_case *current) {
    ferry_gc_pi_config config = {.model = (ferry_gc_pi_model)setting(current, "model")};
    bool is_wii = config.model == FERRY_GC_PI_MODEL_WII;
    c->is_wii = c->chosen ? c->is_wii : is_wii;
    c->chosen = true;
    if (is_wii != c->is_wii) {
        return is_wii ? "this case is for a Wii, and the first made this a GameCube's ROM"
                      : "this case is for a GameCube, and the first made this a Wii's ROM";
    }
    memset(&c->open, 0, sizeof c->open);
    return ferry_gc_pi_init(&c->open.pi, &config);
}

/* Makes the draft, which has its words, a run of stores to the pipe. */
static const char *gather(console *c, rom_draft *draft) {
    rom_step *step = &draft->step;
    step->action = ACTION_GATHER;
    step->mask = (c->is_wii ? FERRY_GC_PI_WRAPPED_WII : FERRY_GC_PI_WRAPPED_GAMECUBE) - SLOT;
    for (uint32_t i = 0; i < step->times * step->word_count; i++) {
        uint32_t address = ferry_gc_pi_burst_address(&c->open.pi);
        if (!GAMECUBE_RAM_IS_FREE(address)) {
            return "FIFO_CURRENT points outside RAM, or at the ROM itself (00E00000 to 00FDFFFF)";
        }
        ferry_gc_pi_gather(&c->open.pi, step->width, 0);
    }
    c->open.has_cramped_ring |= ferry_gc_pi_read32(&c->open.pi, FERRY_GC_PI_FIFO_END) <=
                                ferry_gc_pi_read32(&c->open.pi, FERRY_GC_PI_FIFO_START);
    return NULL;
}

static const char *write_register(console *c, rom_draft *draft) {
    rom_step *step = &draft->step;
    if (step->address >= FERRY_GC_PI_GATHER_PIPE) {
        draft->words[step->word_count++] = step->value;
        return gather(c, draft);
    }
    uint32_t running = FERRY_GC_PI_RESET_SYSTEM | FERRY_GC_PI_RESET_MEMORY;
    if (align_to_width(step->address, 32) == FERRY_GC_PI_RESET_CODE &&
        (step->width != 32 || (step->value & running) != running)) {
        return "this write could reset the console; write all 32 bits, with bits 0 and 1 set";
    }
    if (align_to_width(step->address, 32) == FERRY_GC_PI_FIFO_ABORT) {
        c->open.is_aborting = (step->value & FERRY_GC_PI_FIFO_ABORT_REQUEST) != 0;
        c->open.has_aborted |= c->open.is_aborting;
    }
    ferry_gc_pi_write(&c->open.pi, step->address, step->width, step->value);
    return NULL;
}

static const char *send_bursts(console *c, const statement *s, bool counting, rom_draft *draft) {
    if (!counting && s->value_count != 1 && s->value_count != SLOT_WORDS) {
        return "burst takes one word or eight";
    }
    if (ferry_gc_pi_pipe_bytes(&c->open.pi) != 0) {
        return "a guest sends bursts through the gather pipe, and bytes are waiting in it";
    }
    rom_step *step = &draft->step;
    step->address = FERRY_GC_PI_GATHER_PIPE;
    step->width = 32;
    step->word_count = counting ? s->value_count * SLOT_WORDS : SLOT_WORDS;
    for (uint32_t i = 0; i < step->word_count; i++) {
        draft->words[i] =
            counting ? s->values[i / SLOT_WORDS] + i % SLOT_WORDS : s->values[i % s->value_count];
    }
    return gather(c, draft);
}

static const char *bad_access(uint32_t address, rom_draft *draft) {
    draft->step.action = ACTION_BAD_ACCESS;
    draft->step.address = address;
    draft->needs |= NEEDS_BAD_ACCESS;
    return NULL;
}

/* A source that the guest never raises is low already. */
static const char *set_source(console *c, uint32_t bit, uint32_t level, rom_draft *draft) {
    uint32_t source = 1U << bit;
    uint32_t others_own = c->is_wii ? FERRY_GC_PI_SOURCE_DVD : FERRY_GC_PI_SOURCE_HOLLYWOOD;
    if (source & SOURCES_OUT_OF_REACH) {
        return level ? "a guest cannot raise source 1, 7, 12 or 13" : NULL;
    }
    if (source & others_own) {
        return level ? "a guest has source 2 on a GameCube only, and 14 on a Wii only" : NULL;
    }
    if (bit == SOURCE_ERROR) {
        draft->needs |= level ? NEEDS_ERROR_SOURCE : 0;
        return level ? bad_access(GAMECUBE_SPARE_SLOT, draft) : NULL;
    }
    c->open.has_gpu_source |= level && (source & GPU_SOURCES);
    draft->step.action = ACTION_SET_SOURCE;
    draft->step.address = bit;
    draft->step.value = level;
    return NULL;
}

static const char *set_error(uint32_t code, uint32_t address, rom_draft *draft) {
    if (code != FERRY_GC_PI_ERROR_SIZE || address % 8 != 0 || !GAMECUBE_RAM_IS_FREE(address)) {
        return "a guest's only error is code 3, at a multiple of 8 in free RAM";
    }
    return bad_access(address, draft);
}

static const char *set_input(console *c, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    const char *name = current->device->inputs[s->signal].name;
    if (strcmp(name, "burst") == 0 || strcmp(name, "bursts") == 0) {
        return send_bursts(c, s, strcmp(name, "bursts") == 0, draft);
    }
    if (strcmp(name, "pipe-reset") == 0) {
        draft->step.action = ACTION_RESET_PIPE;
        ferry_gc_pi_set_pipe_reset(&c->open.pi);
        return NULL;
    }
    if (strcmp(name, "reset-button") == 0) {
        return s->values[0] ? "a guest cannot press the reset button" : NULL;
    }
    bool is_error = strcmp(name, "error") == 0;
    if (setting(current, "model") == FERRY_GC_PI_MODEL_LEGACY &&
        (is_error || s->values[0] == SOURCE_ERROR)) {
        return "a guest cannot hold source 0 at a level, as the older layout needs";
    }
    return is_error ? set_error(s->values[0], s->values[1], draft)
                    : set_source(c, s->values[0], s->values[1], draft);
}

static bool word_is_in_whole_slots(uint64_t offset, uint32_t bank_size) {
    return offset + 4 <= bank_size / SLOT * SLOT;
}

/* The console's RAM takes bursts that a smaller bank in the trace would drop. */
static const char *get_ram(const console *c, const trace_case *current, rom_step *step) {
    uint32_t first = setting(current, "ram-size");
    first = first != 0 ? first : GAMECUBE_RAM_SIZE;
    step->action = ACTION_GET_RAM;
    if (c->is_wii && step->address >= first &&
        word_is_in_whole_slots(step->address - first, setting(current, "ram2-size"))) {
        step->address += WII_RAM2_START - first;
    } else if (!word_is_in_whole_slots(step->address, first)) {
        return "a guest can read RAM only where a whole burst fits the case's ram-size";
    }
    return GAMECUBE_RAM_IS_FREE(step->address) && GAMECUBE_RAM_IS_FREE(step->address + 3)
               ? NULL
               : "this word is outside RAM, or in the ROM itself (00E00000 to 00FDFFFF)";
}

static const char *get_output(const console *c, const trace_case *current, rom_draft *draft) {
    rom_step *step = &draft->step;
    if (strcmp(draft->subject, "irq") == 0) {
        step->action = ACTION_GET_IRQ;
        return NULL;
    }
    if (strcmp(draft->subject, "pipe-bytes") == 0) {
        bool end_is_exclusive = setting(current, "model") == FERRY_GC_PI_MODEL_LEGACY;
        step->action = ACTION_GET_PIPE_BYTES;
        step->address = GAMECUBE_SPARE_SLOT + (end_is_exclusive ? SLOT : 0);
        /* The guest gets 32 from a pipe that never bursts, and that must not pass for 0. */
        step->mask |= width_mask(8) & ~width_mask(step->width);
        step->width = 8;
        return NULL;
    }
    if (strcmp(draft->subject, "burst-count") == 0) {
        step->action = ACTION_GET_BURST_COUNT;
        draft->needs |= NEEDS_BURST_COUNT;
        return NULL;
    }
    if (strcmp(draft->subject, "abort") == 0) {
        step->action = ACTION_GET_ABORT;
        draft->needs |= NEEDS_ABORTS;
        return c->open.is_aborting ? "a guest sees an abort only once it has ended it with a 0"
                                   : NULL;
    }
    return strcmp(draft->subject, "ram") == 0 ? get_ram(c, current, step)
                                              : "a guest cannot see `dropped` or `resets`";
}

static const char *draft_statement(console *c, const trace_case *current, const statement *s,
                                   rom_draft *draft) {
    switch (s->kind) {
    case STATEMENT_DEVICE: return start_case(c, current);
    case STATEMENT_WRITE: return write_register(c, draft);
    case STATEMENT_SET: return set_input(c, current, s, draft);
    case STATEMENT_GET: return get_output(c, current, draft);
    case STATEMENT_WAIT:
        /* The Wii's time base, which is the faster, makes 3 ticks in 8 of the device's cycles. */
        draft->step.value = (uint32_t)((s->cycles * s->times * 3 + 7) / 8);
        return NULL;
    default: return NULL;
    }
}

/* An abort resets the GPU, and watching for bursts or aborts takes over its command processor. */
static const char *gpu_conflict(const case_state *open, uint32_t needs) {
    if (open->has_gpu_source && (open->has_aborted || needs & (NEEDS_BURST_COUNT | NEEDS_ABORTS))) {
        return "a guest cannot hold source 9, 10 or 11 beside aborts or `burst-count`";
    }
    return open->has_cramped_ring && needs & NEEDS_BURST_COUNT
               ? "a guest counts bursts only in a ring whose End is above its Start"
               : NULL;
}

static const char *translate(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    console *c = state;
    const char *cause = draft_statement(c, current, s, draft);
    cause = cause ? cause : gpu_conflict(&c->open, draft->needs);
    if (cause || !draft->in_suite) {
        return cause;
    }
    return gc_pi_limit_suite_step(&c->open.history, &c->open.pi, c->is_wii, s, draft);
}

static const char *pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    gc_pi_write_dol(file, table, is_suite, ((const console *)state)->is_wii);
    return NULL;
}

/* A case for the default model may serve a Wii too, since many have no twin for it. */
static const char *fit(uint32_t console_index, trace_case *options) {
    bool is_wii = console_index == 1;
    uint32_t model = setting(options, "model");
    if (model == FERRY_GC_PI_MODEL_LEGACY) {
        return "no console has the older layout";
    }
    if (model == FERRY_GC_PI_MODEL_WII && !is_wii) {
        return "it is for a Wii";
    }
    set(options, "model", is_wii ? FERRY_GC_PI_MODEL_WII : FERRY_GC_PI_MODEL_GAMECUBE);
    set(options, "ram-size", GAMECUBE_RAM_SIZE);
    set(options, "ram2-size", is_wii ? WII_WHOLE_RAM2_SIZE : 0);
    return NULL;
}

const rom_machine gc_pi_machine = {
    .device = &ferry_gc_pi_device,
    .suffix = ".dol",
    .result_address = GAMECUBE_BASE + ROM_RESULTS_OFFSET,
    .result_room = ROM_RESULTS_SIZE,
    .table_room = ROM_RESULTS_OFFSET - ROM_TABLE_OFFSET,
    .state_size = sizeof(console),
    .translate = translate,
    .pack = pack,
    .consoles = {"gamecube", "wii"},
    .fit = fit,
};
