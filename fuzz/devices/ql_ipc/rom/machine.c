/* ql-ipc on a Sinclair QL, as an image for its ROM port (docs/ql-rom.md). */
#include "fuzz/rom/machine.h"
#include "fuzz/devices/ql_ipc/rom/actions.h"
#include "fuzz/devices/ql_ipc/rom/compress.h"
#include "fuzz/devices/ql_ipc/rom/memory_map.h"
#include "fuzz/devices/ql_ipc/rom/rehearsal.h"

#include <string.h>

/* The guest programs, from guests.txt. */
extern const uint8_t ql_stub_image[], ql_trace_image[], ql_suite_image[];
extern const size_t ql_stub_size, ql_trace_size, ql_suite_size;

enum { NIBBLES_IN_A_STEP = 8, MOST_STEPS_IN_A_STATEMENT = 1024, LONGEST_SUITE_CASE_SECONDS = 10 };
enum { MICRODRIVE_MODES = 0xF0 }; /* of the byte at 18002 */

typedef enum opening { BEFORE_RELEASE, AFTER_RELEASE, OPENED } opening;

/* Of the open case. */
typedef struct ql_state {
    ql_rehearsals rehearsals;
    opening opening;
    bool compares_data;
    bool expects_a_one;
} ql_state;

static uint32_t choice_of(const trace_case *current, const char *option) {
    uint32_t i = 0;
    while (strcmp(current->device->options[i].name, option) != 0) {
        i++;
    }
    return current->settings[i].number;
}

static const char *begin_case(ql_state *ql, const trace_case *current) {
    if (choice_of(current, "write-port") != FERRY_QL_IPC_WRITE_PORT_18003) {
        return "a QL has WRITE at 18003";
    }
    /* The other options are about keys. */
    ferry_ql_ipc_config config = {.p26 = (ferry_ql_ipc_p26)choice_of(current, "p26"),
                                  .bit_time =
                                      (ferry_ql_ipc_bit_time)choice_of(current, "bit-time")};
    ql_rehearsals_begin(&ql->rehearsals, &config);
    ql->opening = BEFORE_RELEASE;
    ql->compares_data = ql->expects_a_one = false;
    return NULL;
}

static const char *signal_refusal(const trace_case *current, const statement *s) {
    const ferry_device *device = current->device;
    const char *name =
        s->kind == STATEMENT_SET ? device->inputs[s->signal].name : device->outputs[s->signal].name;
    if (strcmp(name, "key") == 0) {
        return "it needs a hand on the keyboard";
    }
    if (strncmp(name, "ser", 3) == 0) {
        return "it needs a sender on a serial port";
    }
    if (strcmp(name, "speaker") == 0) {
        return "a guest cannot hear the speaker";
    }
    return strcmp(name, "ipl") == 0 ? "QDOS's ROM takes the interrupts, so a guest cannot see ipl"
                                    : "only a host has this service";
}

/* The 01 that opens a case, and the wait after it, are QDOS's work. Another 01 would test QL-07. */
static bool is_done_by_qdos(ql_state *ql, const statement *s) {
    bool releases = s->kind == STATEMENT_WRITE && s->width == 8 && s->times == 1 &&
                    s->value == FERRY_QL_IPC_WRITE_RELEASE;
    bool is_done = ql->opening == BEFORE_RELEASE
                       ? releases
                       : ql->opening == AFTER_RELEASE && s->kind == STATEMENT_WAIT;
    ql->opening = is_done && releases ? AFTER_RELEASE : OPENED;
    return is_done;
}

static void note_data(ql_state *ql, uint32_t value, uint32_t mask) {
    ql->compares_data |= mask != 0;
    ql->expects_a_one |= (value & mask) != 0;
}

static void draft_nibbles(ql_state *ql, const statement *s, uint32_t first, rom_step *step) {
    bool receiving = s->kind == STATEMENT_RECV;
    step->value = step->mask = step->width = 0;
    for (uint32_t i = first; i < s->value_count && i < first + NIBBLES_IN_A_STEP; i++) {
        step->value = step->value << 4 | s->values[i];
        step->mask = step->mask << 4 | (!receiving ? 0 : s->masks ? s->masks[i] : 0xF);
        step->width += 4;
    }
    step->action = receiving ? ACTION_RECEIVE : ACTION_SEND;
    step->use = step->mask != 0 ? USE_EQUAL : USE_NOTHING;
    note_data(ql, step->value, step->mask);
}

static const char *translate_link(ql_state *ql, const statement *s, rom_draft *draft) {
    uint32_t steps = (s->value_count + NIBBLES_IN_A_STEP - 1) / NIBBLES_IN_A_STEP;
    uint32_t rounds = steps > 1 ? s->times : 1;
    if (rounds * steps > MOST_STEPS_IN_A_STATEMENT) {
        return "a ROM holds each repeat of so many nibbles, and these are too many";
    }
    draft->step.times = s->times / rounds;
    for (uint32_t i = 0; i < rounds * steps; i++) {
        draft_nibbles(ql, s, i % steps * NIBBLES_IN_A_STEP, &draft->step);
        rom_add_step(draft);
    }
    draft->step.action = ACTION_NOTHING;
    return NULL;
}

static const char *translate_step(ql_state *ql, const statement *s, rom_draft *draft) {
    const uint64_t ticks = (uint64_t)QL_TICKS_IN_A_FRAME * QL_FRAMES_IN_A_SECOND *
                           FERRY_QL_IPC_CLOCK_SECONDS; /* in FERRY_QL_IPC_CLOCK_CYCLES */
    switch (s->kind) {
    case STATEMENT_SEND:
    case STATEMENT_RECV: return translate_link(ql, s, draft);
    case STATEMENT_WAIT:
        draft->step.value =
            (uint32_t)(s->cycles * s->times * ticks / FERRY_QL_IPC_CLOCK_CYCLES + 1);
        return NULL;
    case STATEMENT_WRITE:
        if (s->width == 32) {
            return "on a QL, this write would also set the clock";
        }
        return s->value >> 8 & MICRODRIVE_MODES
                   ? "on a QL, this write could also switch to the microdrives"
                   : NULL;
    default: note_data(ql, s->value, s->expects ? s->mask & 1U << (s->width - 1) : 0); return NULL;
    }
}

static const char *translate(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    ql_state *ql = state;
    if (s->kind == STATEMENT_DEVICE) {
        return begin_case(ql, current);
    }
    if (s->kind == STATEMENT_SET || s->kind == STATEMENT_GET) {
        return signal_refusal(current, s);
    }
    if (is_done_by_qdos(ql, s)) {
        ql_rehearse_as_written(&ql->rehearsals, s);
        draft->step.action = ACTION_NOTHING;
        return NULL;
    }
    const char *cause = translate_step(ql, s, draft);
    cause = cause ? cause : ql_rehearse(&ql->rehearsals, s);
    ferry_time seconds = ql->rehearsals.each[BY_A_QUICK_GUEST].now /
                         (FERRY_QL_IPC_CLOCK_CYCLES / FERRY_QL_IPC_CLOCK_SECONDS);
    bool is_too_long = draft->in_suite && seconds >= LONGEST_SUITE_CASE_SECONDS;
    return cause ? cause : is_too_long ? "it would take a QL too long" : NULL;
}

static const char *end_case(void *state, rom_draft *draft) {
    const ql_state *ql = state;
    if (draft->in_suite && ql->compares_data && !ql->expects_a_one) {
        draft->step = (rom_step){.action = ACTION_DOUBT_ZEROS, .times = 1};
        draft->subject = NULL;
        rom_add_step(draft);
    }
    return draft->timed ? QL_NO_EXACT_TIME : NULL;
}

static const char *pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    (void)state;
    bytes_add(file, ql_stub_image, ql_stub_size);
    ql_add_compressed(file, is_suite ? ql_suite_image : ql_trace_image,
                      is_suite ? ql_suite_size : ql_trace_size);
    ql_add_compressed(file, table->data, table->size);
    if (file->size > QL_ROM_SIZE) {
        return "the ROM is full; packed, it must fit the ROM port's 16 KiB";
    }
    bytes_pad(file, QL_ROM_SIZE);
    return NULL;
}

static const char *fit(uint32_t console, trace_case *options) {
    (void)console;
    *options = (trace_case){.device = options->device};
    return NULL;
}

static const char *missing_compiler(void) {
    return ql_stub_size > 1 && ql_trace_size > 1 && ql_suite_size > 1 ? NULL : "m68k-linux-gnu-gcc";
}

/* A QL with no serial input at all would pass these two, and one with any start delay the third. */
static const char *const glimpsed_rules[] = {"QL-32", "QL-33", "QL-12b", NULL};

const rom_machine ql_ipc_machine = {
    .device = &ferry_ql_ipc_device,
    .suffix = ".rom",
    .result_address = QL_BASE + ROM_RESULTS_OFFSET,
    .result_room = ROM_RESULTS_SIZE,
    .table_room = ROM_RESULTS_OFFSET - ROM_TABLE_OFFSET,
    .state_size = sizeof(ql_state),
    .translate = translate,
    .end_case = end_case,
    .pack = pack,
    .consoles = {"ql"},
    .fit = fit,
    .is_cramped = true,
    .glimpsed_rules = glimpsed_rules,
    .missing_compiler = missing_compiler,
};
