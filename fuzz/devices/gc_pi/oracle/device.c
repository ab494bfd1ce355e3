/* The oracle behind the device interface. */
#include "fuzz/devices/gc_pi/oracle/model.h"

enum { DEFAULT_RAM_SIZE = 0x01800000, MAX_BANK_SIZE = 0x08000000 };

enum { OPTION_MODEL, OPTION_RAM_SIZE, OPTION_RAM2_SIZE };
enum { MODEL_GAMECUBE, MODEL_WII, MODEL_LEGACY, MODEL_COUNT };
enum { IN_SOURCE, IN_RESET_BUTTON, IN_BURST, IN_BURSTS, IN_PIPE_RESET, IN_ERROR };
enum { OUT_IRQ, OUT_RAM, OUT_BURST_COUNT, OUT_DROPPED, OUT_ABORT, OUT_RESETS, OUT_PIPE_BYTES };

static const model_layout layouts[MODEL_COUNT] = {
    [MODEL_GAMECUBE] = {14, 0x03FFFFE0, 1 << 26, false},
    [MODEL_WII] = {15, 0x1FFFFFE0, 1 << 29, false},
    [MODEL_LEGACY] = {14, 0x07FFFFE0, 1 << 27, true},
};

static uint32_t pi_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                        uint32_t width) {
    (void)now;
    (void)port;
    return pi_read_address(self, address, width);
}

static void pi_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                     uint32_t value) {
    (void)now;
    (void)port;
    pi_write_address(self, address, width, value);
}

static bool input_is_valid(uint32_t input, const uint32_t *values, uint32_t count) {
    switch (input) {
    case IN_SOURCE: return count == 2 && values[0] < SOURCE_COUNT && values[1] <= 1;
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
    case IN_PIPE_RESET: pi_empty_pipe(pi, PI_17B); break;
    default: pi_report_error(pi, values[0], values[1]); break;
    }
    return NULL;
}

static explained collect(explained *pulses, uint32_t quiet_rule) {
    const explained raised = *pulses;
    *pulses = (explained){0, quiet_rule};
    return raised;
}

static explained output_value(pi_model *pi, uint32_t output, uint32_t offset) {
    pi_state *state = &pi->state;
    switch (output) {
    case OUT_IRQ: return pi_irq_line(pi);
    case OUT_RAM: return pi_ram_word(pi, offset);
    case OUT_BURST_COUNT: return state->burst_count;
    case OUT_DROPPED: return collect(&state->dropped, PI_10);
    case OUT_ABORT: return collect(&state->abort, PI_20);
    case OUT_RESETS: return collect(&state->resets, PI_21);
    default: return state->pipe_bytes;
    }
}

static uint32_t pi_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    pi_model *pi = self;
    const explained answer = output_value(pi, output, offset);
    old_claim(&pi->notes, answer.why, UINT32_MAX);
    return answer.value;
}

static void power_on(pi_model *pi) {
    const explained zero = {0, PI_27};
    const ring_pointer origin = {0, PI_27, false};
    pi->state = (pi_state){
        .mask = zero,
        .start = origin,
        .end = origin,
        .current = origin,
        .wrapped = zero,
        .pipe_bytes = zero,
        .burst_count = zero,
        .error_code = {0, PI_22B},
        .error_address = {0, PI_22B},
        .reset_lines = {RESET_LINES, PI_21B},
        .unknown_28 = {0x000001FF, PI_22C},
        .drive_strength = {0x02492492, PI_22C},
        .dropped = zero,
        .abort = zero,
        .resets = zero,
    };
    for (uint32_t bit = 0; bit < SOURCE_COUNT; bit++) {
        pi->state.sources[bit] = (irq_source){false, PI_27B, PI_27B};
    }
    pi->history_length = 0;
    keep(&pi->other_memory_why, PI_27);
}

static void pi_reset(void *self, ferry_time now) {
    (void)now;
    pi_model *pi = self;
    /* Keeping the code is PI-21's doing, so a reset with nothing else to undo is not cited. */
    if (pi->reset_code.value == 0) {
        oracle_cite(&pi->notes, PI_27);
    }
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
    pi->reset_code = (explained){0, PI_21};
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

const oracle gc_pi_oracle = {&device, pi_rules, PI_RULE_COUNT, pi_notes};
