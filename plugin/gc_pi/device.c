/* gc-pi behind the device interface. */
#include "ferry/gc_pi.h"
#include "plugin/common/input.h"

#define PI_DEFAULT_RAM_SIZE 0x01800000U
#define PI_BURST_WORDS (FERRY_GC_PI_BURST_SIZE / 4)
#define PI_MAX_BURSTS 32U

#define PI_REGISTER(id)                                                                            \
    { .name = #id, .address = FERRY_GC_PI_##id, .size = 4, .width = 32 }

static const ferry_register pi_registers[] = {
    PI_REGISTER(CAUSE),
    PI_REGISTER(MASK),
    {.name = "UNASSIGNED_08", .address = FERRY_GC_PI_BLOCK + 0x08, .size = 4, .width = 32},
    PI_REGISTER(FIFO_START),
    PI_REGISTER(FIFO_END),
    PI_REGISTER(FIFO_CURRENT),
    PI_REGISTER(FIFO_ABORT),
    PI_REGISTER(ERROR_CODE),
    PI_REGISTER(ERROR_ADDRESS),
    PI_REGISTER(RESET_CODE),
    PI_REGISTER(UNKNOWN_28),
    PI_REGISTER(REVISION),
    PI_REGISTER(DRIVE_STRENGTH),
    {.name = "UNASSIGNED_34",
     .address = FERRY_GC_PI_BLOCK + 0x34,
     .size = FERRY_GC_PI_BLOCK_SIZE - 0x34,
     .width = 32},
    {.name = "GATHER_PIPE",
     .address = FERRY_GC_PI_GATHER_PIPE,
     .size = FERRY_GC_PI_GATHER_PIPE_SIZE,
     .width = 32,
     .flags = FERRY_REGISTER_NO_READ},
};

static const char *const pi_models[] = {"gamecube", "wii", "legacy"};

enum { PI_OPTION_MODEL, PI_OPTION_RAM_SIZE, PI_OPTION_RAM2_SIZE };

static const ferry_option pi_options[] = {
    {.name = "model",
     .help = "the machine; legacy is the older documented layout",
     .choices = pi_models,
     .choice_count = FERRY_COUNT(pi_models)},
    {.name = "ram-size",
     .help = "bytes of RAM from address 0; 0 means 24 MiB",
     .kind = FERRY_OPTION_NUMBER,
     .max = FERRY_GC_PI_MAX_RAM_SIZE},
    {.name = "ram2-size",
     .help = "bytes of RAM from address 10000000, which follow the first bank in the memory",
     .kind = FERRY_OPTION_NUMBER,
     .max = FERRY_GC_PI_MAX_RAM_SIZE},
};

static const ferry_argument pi_source_arguments[] = {{"BIT", 0, 14}, {"LEVEL", 0, 1}};
static const ferry_argument pi_button_argument = {"PRESSED", 0, 1};
static const ferry_argument pi_word_argument = {"WORD", 0, UINT32_MAX};
static const ferry_argument pi_error_arguments[] = {
    {"CODE", FERRY_GC_PI_ERROR_MISALIGNED, FERRY_GC_PI_ERROR_FIFO_READ},
    {"ADDRESS", 0, UINT32_MAX},
};

enum {
    PI_INPUT_SOURCE,
    PI_INPUT_RESET_BUTTON,
    PI_INPUT_BURST,
    PI_INPUT_BURSTS,
    PI_INPUT_PIPE_RESET,
    PI_INPUT_ERROR
};

static const ferry_input pi_inputs[] = {
    {"source", "the line of an interrupt source", pi_source_arguments, 2, 2},
    {"reset-button", "the reset button; 1 is pressed", &pi_button_argument, 1, 1},
    {"burst", "eight big-endian words, or one that stands for eight of it", &pi_word_argument, 1,
     PI_BURST_WORDS},
    {"bursts", "a burst for each word W, holding W to W+7, all in one call", &pi_word_argument, 1,
     PI_MAX_BURSTS},
    {"pipe-reset", "the CPU wrote WPAR, which empties the gather pipe", NULL, 0, 0},
    {"error", "the CPU made a bad bus access", pi_error_arguments, 2, 2},
};

enum {
    PI_OUTPUT_IRQ,
    PI_OUTPUT_RAM,
    PI_OUTPUT_BURST_COUNT,
    PI_OUTPUT_DROPPED,
    PI_OUTPUT_ABORT,
    PI_OUTPUT_RESETS,
    PI_OUTPUT_PIPE_BYTES
};

static const ferry_output pi_outputs[] = {
    {"irq", "the CPU's interrupt line", FERRY_OUTPUT_LEVEL, 1},
    {"ram", "a big-endian word of RAM", FERRY_OUTPUT_MEMORY, 32},
    {"burst-count", "bursts so far, for the command processor", FERRY_OUTPUT_LEVEL, 32},
    {"dropped", "a burst fell outside RAM", FERRY_OUTPUT_PULSES, 1},
    {"abort", "the guest aborted the FIFO", FERRY_OUTPUT_PULSES, 1},
    {"resets", "resets asked for: 1 system, 2 memory, 4 disc drive", FERRY_OUTPUT_PULSES, 3},
    {"pipe-bytes", "bytes waiting in the gather pipe", FERRY_OUTPUT_LEVEL, 5},
};

static size_t pi_first_bank_size(const ferry_setting *settings) {
    uint32_t size = settings[PI_OPTION_RAM_SIZE].number;
    return size != 0 ? size : PI_DEFAULT_RAM_SIZE;
}

static size_t pi_device_memory_size(const ferry_setting *settings) {
    return pi_first_bank_size(settings) + settings[PI_OPTION_RAM2_SIZE].number;
}

static ferry_error pi_device_init(void *self, const ferry_setup *setup) {
    size_t first = pi_first_bank_size(setup->settings);
    size_t second = setup->settings[PI_OPTION_RAM2_SIZE].number;
    if (!setup->memory || setup->memory_size < (uint64_t)first + second) {
        return "the memory is smaller than ram-size and ram2-size together";
    }
    ferry_gc_pi_config config = {
        .model = (ferry_gc_pi_model)setup->settings[PI_OPTION_MODEL].number,
        .ram = setup->memory,
        .ram_size = first,
        .ram2 = setup->memory + first,
        .ram2_size = second,
    };
    return ferry_gc_pi_init(self, &config);
}

static void pi_device_reset(void *self, ferry_time now) {
    (void)now;
    ferry_gc_pi_reset(self);
}

/* These go through the functions named after a width, so that the fuzzer covers what hosts call. */
static uint32_t pi_device_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)now;
    (void)port;
    switch (width) {
    case 8: return ferry_gc_pi_read8(self, address);
    case 16: return ferry_gc_pi_read16(self, address);
    default: return ferry_gc_pi_read32(self, address);
    }
}

static void pi_device_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)now;
    (void)port;
    if (ferry_gc_pi_decodes(address)) {
        switch (width) {
        case 8: ferry_gc_pi_write8(self, address, (uint8_t)value); break;
        case 16: ferry_gc_pi_write16(self, address, (uint16_t)value); break;
        default: ferry_gc_pi_write32(self, address, value); break;
        }
    }
}

static void pi_put_word(uint8_t *bytes, uint32_t index, uint32_t word) {
    for (uint32_t i = 0; i < 4; i++) {
        bytes[4 * index + i] = (uint8_t)(word >> (24 - 8 * i));
    }
}

static ferry_error pi_set_burst(ferry_gc_pi *pi, const uint32_t *words, uint32_t count) {
    if (count != 1 && count != PI_BURST_WORDS) {
        return "burst takes one word or eight";
    }
    uint8_t bytes[FERRY_GC_PI_BURST_SIZE];
    for (uint32_t i = 0; i < PI_BURST_WORDS; i++) {
        pi_put_word(bytes, i, words[i & (count - 1)]);
    }
    ferry_gc_pi_burst(pi, bytes);
    return NULL;
}

static void pi_set_bursts(ferry_gc_pi *pi, const uint32_t *words, uint32_t count) {
    uint8_t bytes[PI_MAX_BURSTS * FERRY_GC_PI_BURST_SIZE];
    for (uint32_t i = 0; i < count * PI_BURST_WORDS; i++) {
        pi_put_word(bytes, i, words[i / PI_BURST_WORDS] + i % PI_BURST_WORDS);
    }
    ferry_gc_pi_bursts(pi, bytes, count);
}

static ferry_error pi_drive(ferry_gc_pi *pi, uint32_t input, const uint32_t *values,
                            uint32_t count) {
    switch (input) {
    case PI_INPUT_SOURCE: ferry_gc_pi_set_source(pi, 1U << values[0], values[1]); break;
    case PI_INPUT_RESET_BUTTON: ferry_gc_pi_set_reset_button(pi, values[0]); break;
    case PI_INPUT_BURST: return pi_set_burst(pi, values, count);
    case PI_INPUT_BURSTS: pi_set_bursts(pi, values, count); break;
    case PI_INPUT_PIPE_RESET: ferry_gc_pi_set_pipe_reset(pi); break;
    default: ferry_gc_pi_set_error(pi, (ferry_gc_pi_error_code)values[0], values[1]); break;
    }
    return NULL;
}

static ferry_error pi_device_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                                 uint32_t count) {
    (void)now;
    ferry_error error = ferry_input_check(&ferry_gc_pi_device, input, values, count);
    return error ? error : pi_drive(self, input, values, count);
}

static uint32_t pi_ram_word(const ferry_gc_pi_config *config, uint32_t offset) {
    if ((uint64_t)offset + 4 > config->ram_size + config->ram2_size) {
        return 0;
    }
    uint32_t word = 0;
    for (size_t at = offset; at < offset + 4; at++) { /* the typed init may keep the banks apart */
        bool first = at < config->ram_size;
        word = word << 8 | (first ? config->ram[at] : config->ram2[at - config->ram_size]);
    }
    return word;
}

static uint32_t pi_device_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    ferry_gc_pi *pi = self;
    (void)now;
    switch (output) {
    case PI_OUTPUT_IRQ: return ferry_gc_pi_irq(pi);
    case PI_OUTPUT_RAM: return pi_ram_word(&pi->config, offset);
    case PI_OUTPUT_BURST_COUNT: return ferry_gc_pi_burst_count(pi);
    case PI_OUTPUT_DROPPED: return ferry_gc_pi_take_dropped(pi);
    case PI_OUTPUT_ABORT: return ferry_gc_pi_take_abort(pi);
    case PI_OUTPUT_RESETS: return ferry_gc_pi_take_resets(pi);
    default: return ferry_gc_pi_pipe_bytes(pi);
    }
}

static size_t pi_device_save(const void *self, uint8_t *state, size_t capacity) {
    return ferry_gc_pi_save(self, state, capacity);
}

static ferry_error pi_device_load(void *self, const uint8_t *state, size_t size) {
    return ferry_gc_pi_load(self, state, size);
}

const ferry_device ferry_gc_pi_device = {
    .name = "gc-pi",
    .help = "GameCube and Wii Processor Interface",
    .clock_cycles = FERRY_GC_PI_CLOCK_HZ,
    .clock_seconds = 1,
    .big_endian = true,
    .registers = pi_registers,
    .register_count = FERRY_COUNT(pi_registers),
    .options = pi_options,
    .option_count = FERRY_COUNT(pi_options),
    .inputs = pi_inputs,
    .input_count = FERRY_COUNT(pi_inputs),
    .outputs = pi_outputs,
    .output_count = FERRY_COUNT(pi_outputs),
    .memory_size = pi_device_memory_size,
    .size = sizeof(ferry_gc_pi),
    .init = pi_device_init,
    .reset = pi_device_reset,
    .read = pi_device_read,
    .write = pi_device_write,
    .set = pi_device_set,
    .get = pi_device_get,
    .save = pi_device_save,
    .load = pi_device_load,
};
