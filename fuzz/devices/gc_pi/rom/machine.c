/* gc-pi on a GameCube or a Wii, as a .dol file. */
#include "fuzz/rom/machine.h"
#include "ferry/gc_pi.h"
#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/devices/gc_pi/rom/memory_map.h"
#include "fuzz/trace/description.h"

#include <string.h>

/* The guest programs, from guests.txt. */
extern const uint8_t gc_pi_trace_image[], gc_pi_suite_image[];
extern const size_t gc_pi_trace_size, gc_pi_suite_size;

#define SLOT FERRY_GC_PI_BURST_SIZE
#define SLOT_WORDS (SLOT / 4)
#define VIDEO_SOURCE 8

typedef struct console {
    bool chosen;
    bool is_wii;
    ferry_gc_pi pi; /* follows the case, to know where its bursts land */
} console;

static uint32_t setting(const trace_case *current, const char *name) {
    return current->settings[names_find(option_names(current->device), name)].number;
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
    return ferry_gc_pi_init(&c->pi, &config);
}

/* Makes the draft, which has its words, a run of stores to the pipe. */
static const char *gather(console *c, rom_draft *draft) {
    rom_step *step = &draft->step;
    step->action = ACTION_GATHER;
    step->mask = (c->is_wii ? FERRY_GC_PI_WRAPPED_WII : FERRY_GC_PI_WRAPPED_GAMECUBE) - SLOT;
    for (uint32_t i = 0; i < step->times * step->word_count; i++) {
        uint32_t address = ferry_gc_pi_burst_address(&c->pi);
        if (!GAMECUBE_RAM_IS_FREE(address)) {
            return "FIFO_CURRENT points outside RAM, or at the ROM itself (00E00000 to 00FFFFFF)";
        }
        ferry_gc_pi_gather(&c->pi, step->width, 0);
    }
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
    ferry_gc_pi_write(&c->pi, step->address, step->width, step->value);
    return NULL;
}

static const char *send_bursts(console *c, const statement *s, bool counting, rom_draft *draft) {
    if (!counting && s->value_count != 1 && s->value_count != SLOT_WORDS) {
        return "burst takes one word or eight";
    }
    if (ferry_gc_pi_pipe_bytes(&c->pi) != 0) {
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

static const char *set_input(console *c, const char *name, const statement *s, rom_draft *draft) {
    if (strcmp(name, "burst") == 0 || strcmp(name, "bursts") == 0) {
        return send_bursts(c, s, strcmp(name, "bursts") == 0, draft);
    }
    if (strcmp(name, "pipe-reset") == 0) {
        draft->step.action = ACTION_RESET_PIPE;
        ferry_gc_pi_set_pipe_reset(&c->pi);
        return NULL;
    }
    if (strcmp(name, "source") == 0 && s->values[0] == VIDEO_SOURCE) {
        draft->step.action = ACTION_SET_VIDEO_IRQ;
        draft->step.value = s->values[1];
        return NULL;
    }
    return "a guest can set only burst, bursts, pipe-reset and source 8";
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
               : "this word is outside RAM, or in the ROM itself (00E00000 to 00FFFFFF)";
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
    return strcmp(draft->subject, "ram") == 0 ? get_ram(c, current, step)
                                              : "a guest can get only irq, ram and pipe-bytes";
}

static const char *translate(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    switch (s->kind) {
    case STATEMENT_DEVICE: return start_case(state, current);
    case STATEMENT_WRITE: return write_register(state, draft);
    case STATEMENT_SET: return set_input(state, current->device->inputs[s->signal].name, s, draft);
    case STATEMENT_GET: return get_output(state, current, draft);
    case STATEMENT_WAIT:
        /* The Wii's time base, which is the faster, makes 3 ticks in 8 of the device's cycles. */
        draft->step.value = (uint32_t)((s->cycles * s->times * 3 + 7) / 8);
        return NULL;
    default: return NULL;
    }
}

/* The header has an offset, an address and a size for each of 7 code and 11 data sections. */
enum { HEADER_ADDRESSES = 0x48, HEADER_SIZES = 0x90, HEADER_ENTRY = 0xE0, HEADER_SIZE = 0x100 };
enum { SECTION_PROGRAM = 0, SECTION_WII_MARK = 1, SECTION_TABLE = 7, SECTION_ALIGNMENT = 32 };

/* Ends the section that began at `start`. */
static void describe_section(bytes *file, size_t section, size_t start, uint32_t address) {
    bytes_align(file, SECTION_ALIGNMENT);
    bytes_put(file, 4 * section, 4, start);
    bytes_put(file, HEADER_ADDRESSES + 4 * section, 4, address);
    bytes_put(file, HEADER_SIZES + 4 * section, 4, file->size - start);
}

static const char *pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    const console *c = state;
    bytes_pad(file, HEADER_SIZE);
    bytes_put(file, HEADER_ENTRY, 4, GAMECUBE_BASE);
    bytes_add(file, is_suite ? gc_pi_suite_image : gc_pi_trace_image,
              is_suite ? gc_pi_suite_size : gc_pi_trace_size);
    describe_section(file, SECTION_PROGRAM, HEADER_SIZE, GAMECUBE_BASE);

    size_t start = file->size;
    if (c->is_wii) {
        /* Dolphin boots a Wii if the code holds a write to HID4. This one never runs. */
        bytes_add_word(file, 0x7C13FBA6);
        describe_section(file, SECTION_WII_MARK, start, GAMECUBE_BASE + ROM_MAILBOX_OFFSET);
        start = file->size;
    }
    bytes_add(file, table->data, table->size);
    describe_section(file, SECTION_TABLE, start, GAMECUBE_BASE + ROM_TABLE_OFFSET);
    return NULL;
}

static const char *fit(uint32_t console_index, trace_case *options) {
    int model = names_find(option_names(options->device), "model");
    options->settings[model].number =
        console_index == 0 ? FERRY_GC_PI_MODEL_GAMECUBE : FERRY_GC_PI_MODEL_WII;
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
