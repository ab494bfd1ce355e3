/* Options, inputs and outputs, the models, and power-on (PI-27, PI-27b). */
#include "fuzz/devices/gc_pi/oracle/model.h"

enum { DEFAULT_RAM_SIZE = 0x01800000, MAX_BANK_SIZE = 0x08000000 };

enum { OPTION_MODEL, OPTION_RAM_SIZE, OPTION_RAM2_SIZE };
enum { MODEL_GAMECUBE, MODEL_WII, MODEL_LEGACY, MODEL_COUNT };
enum { IN_SOURCE, IN_RESET_BUTTON, IN_BURST, IN_BURSTS, IN_PIPE_RESET, IN_ERROR };
enum { OUT_IRQ, OUT_RAM, OUT_BURST_COUNT, OUT_DROPPED, OUT_ABORT, OUT_RESETS, OUT_PIPE_BYTES };

static const model_layout layouts[MODEL_COUNT] = {
    [MODEL_GAMECUBE] = {0x3FFF, 0x3003, 0x03FFFFE0, 1 << 26, 7, 7, .wii = false},
    [MODEL_WII] = {0x7FFF, 0x3003, 0x1FFFFFE0, 1 << 29, 5, 1, .wii = true},
    [MODEL_LEGACY] = {0x3FFF, 0, 0x07FFFFE0, 1 << 27, 7, 7, .legacy = true},
};

static const oracle_rule rules[] = {
#define RULE RULE_ENTRY
#include "fuzz/devices/gc_pi/oracle/rules.inc"
#undef RULE
};

static bool input_is_valid(uint32_t input, const uint32_t *values, uint32_t count) {
    switch (input) {
    case IN_SOURCE: return count == 2 && values[0] <= 14 && values[1] <= 1;
    case IN_RESET_BUTTON: return count == 1 && values[0] <= 1;
    case IN_BURST: return count == 1 || count == BURST_WORDS;
    case IN_BURSTS: return count >= 1 && count <= 32;
    case IN_PIPE_RESET: return count == 0;
    case IN_ERROR: return count == 2 && values[0] >= 1 && values[0] <= 6;
    default: return false;
    }
}

static ferry_error pi_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                          uint32_t count) {
    (void)now;
    pi_model *pi = self;
    if (!input_is_valid(input, values, count)) {
        return "a value is out of range, or the number of values is wrong";
    }
    switch (input) {
    case IN_SOURCE: pi_drive_source(pi, values[0], values[1]); break;
    case IN_RESET_BUTTON: pi_drive_button(pi, values[0]); break;
    case IN_BURST:
        if (count == 1) {
            pi_burst_of_series(pi, values[0], 0);
        } else {
            pi_burst_of_words(pi, values);
        }
        break;
    case IN_BURSTS:
        for (uint32_t i = 0; i < count; i++) {
            pi_burst_of_series(pi, values[i], 1);
        }
        break;
    case IN_PIPE_RESET: pi_reset_pipe(pi); break;
    default: pi_report_error(pi, values[0], values[1]); break;
    }
    return NULL;
}

static uint32_t collect(pi_model *pi, uint32_t *pulses, oracle_parts part) {
    const uint32_t raised = *pulses;
    *pulses = 0;
    if (oracle_doubts(&pi->notes, part)) {
        oracle_mark(&pi->notes, PI_27, part, 0); /* the doubt goes with the pulse */
    }
    return raised;
}

static uint32_t pi_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    pi_model *pi = self;
    oracle_notes *notes = &pi->notes;
    switch (output) {
    case OUT_IRQ: return pi_irq_line(pi);
    case OUT_RAM: return pi_ram_word(pi, offset);
    case OUT_BURST_COUNT:
        oracle_claim_stored(notes, UINT32_MAX, BURST_COUNT, 0);
        return pi->state.burst_count;
    case OUT_DROPPED:
        oracle_claim(notes, PI_10, UINT32_MAX, DROPPED);
        return collect(pi, &pi->state.dropped, DROPPED);
    case OUT_ABORT:
        oracle_claim(notes, PI_20, UINT32_MAX, ABORT);
        return collect(pi, &pi->state.abort, ABORT);
    case OUT_RESETS: pi_claim_resets(pi); return collect(pi, &pi->state.resets, RESETS);
    default: oracle_claim_stored(notes, UINT32_MAX, PIPE, 0); return pi->state.pipe_bytes;
    }
}

static void power_on(pi_model *pi) {
    pi->state = (pi_state){.reset_lines = pi->layout.stored_lines,
                           .unknown_28 = 0x000001FF,
                           .drive_strength = 0x02492492};
    oracle_mark(&pi->notes, PI_21B, LINE_BITS, 0);
    oracle_mark(&pi->notes, PI_22B, LAST_CODE | LAST_ADDRESS, 0);
    oracle_mark(&pi->notes, PI_27B, SOURCES, 0);
}

static void pi_reset(void *self, ferry_time now) {
    (void)now;
    pi_model *pi = self;
    oracle_notes *notes = &pi->notes;
    /* Keeping a code is PI-21's doing. Such a reset does not cite PI-27, so the fuzzer still tries
     * it on a device that is known to break PI-27. */
    if (pi->reset_code == 0) {
        oracle_apply_to_bytes(notes, PI_27, 0, ORACLE_ALL_BYTES, BLANK_RAM);
    }
    oracle_mark(notes, PI_27, ~(oracle_parts)(CODE_BITS | BLANK_RAM), 0);
    power_on(pi);
}

static uint32_t first_bank_size(const ferry_setting *settings) {
    const uint32_t size = settings[OPTION_RAM_SIZE].number;
    return size == 0 ? DEFAULT_RAM_SIZE : size;
}

static size_t pi_memory_size(const ferry_setting *settings) {
    return (size_t)first_bank_size(settings) + settings[OPTION_RAM2_SIZE].number;
}

static ferry_error pi_init(void *self, const ferry_setup *setup) {
    pi_model *pi = self;
    const uint32_t model = setup->settings[OPTION_MODEL].number;
    pi->ram_size = first_bank_size(setup->settings);
    pi->ram2_size = setup->settings[OPTION_RAM2_SIZE].number;
    if (model >= MODEL_COUNT || pi->ram_size > MAX_BANK_SIZE || pi->ram2_size > MAX_BANK_SIZE) {
        return "a setting is outside its range";
    }
    if (setup->memory_size < pi_memory_size(setup->settings)) {
        return "the memory is smaller than the two banks together";
    }
    pi->layout = layouts[model];
    pi->memory = setup->memory;
    pi->reset_code = 0;
    oracle_start(&pi->notes, rules, PI_27);
    oracle_mark(&pi->notes, pi_reset_code_rule(pi), CODE_BITS, 0);
    power_on(pi);
    return NULL;
}

static oracle_notes *pi_notes(void *self) {
    return &((pi_model *)self)->notes;
}

static const char *const models[MODEL_COUNT] = {
    [MODEL_GAMECUBE] = "gamecube", [MODEL_WII] = "wii", [MODEL_LEGACY] = "legacy"};

static const ferry_option options[] = {
    [OPTION_MODEL] = {.name = "model",
                      .kind = FERRY_OPTION_CHOICE,
                      .choices = models,
                      .choice_count = MODEL_COUNT},
    [OPTION_RAM_SIZE] = {.name = "ram-size", .kind = FERRY_OPTION_NUMBER, .max = MAX_BANK_SIZE},
    [OPTION_RAM2_SIZE] = {.name = "ram2-size", .kind = FERRY_OPTION_NUMBER, .max = MAX_BANK_SIZE},
};

static const ferry_input inputs[] = {
    [IN_SOURCE] = {.name = "source"},         [IN_RESET_BUTTON] = {.name = "reset-button"},
    [IN_BURST] = {.name = "burst"},           [IN_BURSTS] = {.name = "bursts"},
    [IN_PIPE_RESET] = {.name = "pipe-reset"}, [IN_ERROR] = {.name = "error"},
};

static const ferry_output outputs[] = {
    [OUT_IRQ] = {.name = "irq", .kind = FERRY_OUTPUT_LEVEL, .bits = 1},
    [OUT_RAM] = {.name = "ram", .kind = FERRY_OUTPUT_MEMORY, .bits = 32},
    [OUT_BURST_COUNT] = {.name = "burst-count", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUT_DROPPED] = {.name = "dropped", .kind = FERRY_OUTPUT_PULSES, .bits = 1},
    [OUT_ABORT] = {.name = "abort", .kind = FERRY_OUTPUT_PULSES, .bits = 1},
    [OUT_RESETS] = {.name = "resets", .kind = FERRY_OUTPUT_PULSES, .bits = 3},
    [OUT_PIPE_BYTES] = {.name = "pipe-bytes", .kind = FERRY_OUTPUT_LEVEL, .bits = 5},
};

static const ferry_device device = {
    .name = "gc-pi",
    .big_endian = true,
    .options = options,
    .option_count = FERRY_COUNT(options),
    .inputs = inputs,
    .input_count = FERRY_COUNT(inputs),
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .memory_size = pi_memory_size,
    .size = sizeof(pi_model),
    .init = pi_init,
    .reset = pi_reset,
    .read = pi_read,
    .write = pi_write,
    .set = pi_set,
    .get = pi_get,
};

const oracle gc_pi_oracle = {&device, rules, FERRY_COUNT(rules), pi_notes};
