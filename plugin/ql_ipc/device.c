/* ql-ipc behind the device interface. */
#include "ferry/ql_ipc.h"
#include "plugin/common/input.h"

#define QL_MOST_IN_A_RUN 128U
#define QL_MOST_EDGES 256U
#define QL_MOST_SAMPLES 1024U
#define QL_AUDIO_COUNT_SIZE 4U
#define QL_AUDIO_SIZE (QL_AUDIO_COUNT_SIZE + 2 * QL_MOST_SAMPLES)

typedef struct ql_instance {
    ferry_ql_ipc ipc;
    uint8_t *audio; /* where edges and samples are delivered (QL-42, QL-43) */
} ql_instance;

static const ferry_register ql_registers[] = {
    {"IPCWR", FERRY_QL_IPC_WRITE, 1, 8, FERRY_REGISTER_NO_READ, 0, "write-port=18003"},
    {"IPCWR", FERRY_QL_IPC_WRITE_ALTERNATE, 1, 8, FERRY_REGISTER_NO_READ, 0, "write-port=18023"},
    {"IPCRD", FERRY_QL_IPC_STATUS, 1, 8, FERRY_REGISTER_NO_WRITE, 0x3F, NULL},
};

static const ferry_link ql_link = {
    .write_register = "IPCWR",
    .status_register = "IPCRD",
    .zero = FERRY_QL_IPC_WRITE_ZERO,
    .one = FERRY_QL_IPC_WRITE_ONE,
    .busy_bit = FERRY_QL_IPC_STATUS_BUSY,
    .data_bit = FERRY_QL_IPC_STATUS_DATA,
};

static const char *const ql_write_ports[] = {"18003", "18023"};
static const char *const ql_p26_levels[] = {"1", "0"};
static const char *const ql_bit_times[] = {"timed", "instant"};
static const char *const ql_modifier_changes[] = {"block", "ignore"};
static const char *const ql_ghostings[] = {"off", "on"};

#define QL_CHOICE(name, help, choices)                                                             \
    { name, help, FERRY_OPTION_CHOICE, choices, FERRY_COUNT(choices), 0 }

static const ferry_option ql_options[] = {
    QL_CHOICE("write-port", "where the CPU writes; real software uses 18003 (QL-01)",
              ql_write_ports),
    QL_CHOICE("p26", "pin P2.6, which is bit 6 of the status reply (QL-14)", ql_p26_levels),
    QL_CHOICE("bit-time", "whether a bit takes time, or completes in its write (QL-10c)",
              ql_bit_times),
    QL_CHOICE("modifier-change", "whether a change of Shift, Ctrl or Alt loses keys (QL-22b)",
              ql_modifier_changes),
    QL_CHOICE("ghosting", "whether three corners of a rectangle of keys show the fourth (QL-44)",
              ql_ghostings),
};

static const ferry_argument ql_key_arguments[] = {{"row", 0, 7}, {"bit", 0, 7}, {"down", 0, 1}};
static const ferry_argument ql_serial_arguments[] = {{"port", 1, 2}, {"byte", 0, 255}};
static const ferry_argument ql_force_arguments[] = {
    {"port", 1, 2}, {"byte", 0, 255}, {"stop", 0, 1}};
static const ferry_argument ql_type_arguments[] = {{"character", 0, 255}};
static const ferry_argument ql_type_key_arguments[] = {
    {"row", 0, 7}, {"bit", 0, 7}, {"modifiers", 0, 7}};
static const ferry_argument ql_edges_arguments[] = {{"most", 0, QL_MOST_EDGES}};
static const ferry_argument ql_samples_arguments[] = {
    {"rate", FERRY_QL_IPC_SAMPLE_RATE_MIN, FERRY_QL_IPC_SAMPLE_RATE_MAX},
    {"most", 0, QL_MOST_SAMPLES}};

enum {
    QL_INPUT_KEY,
    QL_INPUT_SERIAL,
    QL_INPUT_SERIAL_FORCE,
    QL_INPUT_TYPE,
    QL_INPUT_TYPE_KEY,
    QL_INPUT_TAKE_EDGES,
    QL_INPUT_TAKE_SAMPLES
};

static const ferry_input ql_inputs[] = {
    {"key", "presses or releases a key of the matrix", ql_key_arguments, 3, 3},
    {"serial", "gives bytes to a sender that obeys the handshake", ql_serial_arguments, 2,
     1 + QL_MOST_IN_A_RUN},
    {"serial-force", "a byte that arrives now, whatever the handshake", ql_force_arguments, 3, 3},
    {"type", "types ASCII text, losing none of it", ql_type_arguments, 1, QL_MOST_IN_A_RUN},
    {"type-key", "types one key, with Shift 4, Ctrl 2 and Alt 1", ql_type_key_arguments, 3, 3},
    {"take-edges", "moves the speaker's timed edges to audio", ql_edges_arguments, 1, 1},
    {"take-samples", "moves the speaker's PCM samples to audio", ql_samples_arguments, 2, 2},
};

enum {
    QL_OUTPUT_SPEAKER,
    QL_OUTPUT_IPL,
    QL_OUTPUT_SER1_READY,
    QL_OUTPUT_SER2_READY,
    QL_OUTPUT_SER1_ROOM,
    QL_OUTPUT_SER2_ROOM,
    QL_OUTPUT_TYPE_ROOM
};

static const ferry_output ql_outputs[] = {
    {"speaker", "the speaker's level", FERRY_OUTPUT_SOUND, 1},
    {"ipl", "the interrupt level that the IPC asserts", FERRY_OUTPUT_LEVEL, 3},
    {"ser1.ready", "ser1's handshake", FERRY_OUTPUT_LEVEL, 1},
    {"ser2.ready", "ser2's handshake", FERRY_OUTPUT_LEVEL, 1},
    {"ser1.room", "free bytes in the queue of ser1's sender", FERRY_OUTPUT_LEVEL, 9},
    {"ser2.room", "free bytes in the queue of ser2's sender", FERRY_OUTPUT_LEVEL, 9},
    {"type.room", "free places in the typing queue", FERRY_OUTPUT_LEVEL, 8},
    {"audio", "a count, then the edges or samples last taken", FERRY_OUTPUT_MEMORY, 32},
};

static size_t ql_device_memory_size(const ferry_setting *settings) {
    (void)settings;
    return QL_AUDIO_SIZE;
}

static ferry_error ql_device_init(void *self, const ferry_setup *setup) {
    ql_instance *instance = self;
    ferry_ql_ipc_config config = {
        (ferry_ql_ipc_write_port)setup->settings[0].number,
        (ferry_ql_ipc_p26)setup->settings[1].number,
        (ferry_ql_ipc_bit_time)setup->settings[2].number,
        (ferry_ql_ipc_modifier_change)setup->settings[3].number,
        (ferry_ql_ipc_ghosting)setup->settings[4].number,
    };
    if (setup->memory_size < QL_AUDIO_SIZE) {
        return "ql-ipc needs 2052 bytes of memory, for edges and samples";
    }
    instance->audio = setup->memory;
    return ferry_ql_ipc_init(&instance->ipc, &config);
}

static void ql_device_reset(void *self, ferry_time now) {
    ferry_ql_ipc_reset(self, now);
}

static uint32_t ql_device_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)port;
    return ferry_ql_ipc_read(self, now, address, width);
}

static void ql_device_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)port;
    ferry_ql_ipc_write(self, now, address, width, value);
}

static ferry_time ql_device_advance(void *self, ferry_time now) {
    return ferry_ql_ipc_advance(self, now);
}

static uint8_t *ql_put_big_endian(uint8_t *at, uint64_t value, uint32_t size) {
    while (size-- > 0) {
        *at++ = (uint8_t)(value >> (8 * size));
    }
    return at;
}

static void ql_deliver_edges(ql_instance *instance, ferry_time now, uint32_t most) {
    ferry_ql_ipc_edge edges[QL_MOST_EDGES];
    size_t count = ferry_ql_ipc_take_edges(&instance->ipc, now, edges, most);
    uint8_t *at = ql_put_big_endian(instance->audio, count, QL_AUDIO_COUNT_SIZE);
    for (size_t i = 0; i < count; i++) {
        at = ql_put_big_endian(at, (uint64_t)edges[i].high << 63 | edges[i].time, 8);
    }
}

static ferry_error ql_deliver_samples(ql_instance *instance, ferry_time now, uint32_t rate,
                                      uint32_t most) {
    int16_t samples[QL_MOST_SAMPLES];
    size_t count;
    ferry_error error = ferry_ql_ipc_take_samples(&instance->ipc, now, rate, samples, most, &count);
    uint8_t *at = ql_put_big_endian(instance->audio, count, QL_AUDIO_COUNT_SIZE);
    for (size_t i = 0; i < count; i++) {
        at = ql_put_big_endian(at, (uint16_t)samples[i], 2);
    }
    return error;
}

static ferry_error ql_device_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                                 uint32_t count) {
    ferry_error error = ferry_input_check(&ferry_ql_ipc_device, input, values, count);
    if (error) {
        return error;
    }
    uint8_t bytes[1 + QL_MOST_IN_A_RUN] = {0};
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)values[i];
    }
    ferry_ql_ipc_key key = ferry_ql_ipc_key_at(bytes[0], bytes[1]);
    ferry_ql_ipc_serial_port port = bytes[0] == 1 ? FERRY_QL_IPC_SER1 : FERRY_QL_IPC_SER2;
    switch (input) {
    case QL_INPUT_KEY: ferry_ql_ipc_set_key(self, now, key, bytes[2] != 0); return NULL;
    case QL_INPUT_SERIAL: return ferry_ql_ipc_set_serial(self, now, port, bytes + 1, count - 1);
    case QL_INPUT_SERIAL_FORCE:
        ferry_ql_ipc_set_serial_force(self, now, port, bytes[1], bytes[2] != 0);
        return NULL;
    case QL_INPUT_TYPE: return ferry_ql_ipc_type(self, now, (const char *)bytes, count);
    case QL_INPUT_TYPE_KEY: return ferry_ql_ipc_type_key(self, now, key, bytes[2]);
    case QL_INPUT_TAKE_EDGES: ql_deliver_edges(self, now, values[0]); return NULL;
    default: return ql_deliver_samples(self, now, values[0], values[1]);
    }
}

static uint32_t ql_audio_word(const ql_instance *instance, uint32_t offset) {
    if (offset > QL_AUDIO_SIZE - 4) {
        return 0;
    }
    const uint8_t *at = instance->audio + offset;
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static uint32_t ql_device_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    ferry_ql_ipc_advance(self, now);
    switch (output) {
    case QL_OUTPUT_SPEAKER: return ferry_ql_ipc_speaker(self);
    case QL_OUTPUT_IPL: return ferry_ql_ipc_ipl(self);
    case QL_OUTPUT_SER1_READY: return ferry_ql_ipc_serial_ready(self, FERRY_QL_IPC_SER1);
    case QL_OUTPUT_SER2_READY: return ferry_ql_ipc_serial_ready(self, FERRY_QL_IPC_SER2);
    case QL_OUTPUT_SER1_ROOM: return ferry_ql_ipc_serial_room(self, FERRY_QL_IPC_SER1);
    case QL_OUTPUT_SER2_ROOM: return ferry_ql_ipc_serial_room(self, FERRY_QL_IPC_SER2);
    case QL_OUTPUT_TYPE_ROOM: return ferry_ql_ipc_type_room(self);
    default: return ql_audio_word(self, offset);
    }
}

static size_t ql_device_save(const void *self, uint8_t *state, size_t capacity) {
    return ferry_ql_ipc_save(self, state, capacity);
}

static ferry_error ql_device_load(void *self, const uint8_t *state, size_t size) {
    return ferry_ql_ipc_load(self, state, size);
}

const ferry_device ferry_ql_ipc_device = {
    .name = "ql-ipc",
    .help = "Sinclair QL link to its 8049: keyboard, sound and serial input",
    .clock_cycles = FERRY_QL_IPC_CLOCK_CYCLES,
    .clock_seconds = FERRY_QL_IPC_CLOCK_SECONDS,
    .big_endian = true,
    .registers = ql_registers,
    .register_count = FERRY_COUNT(ql_registers),
    .options = ql_options,
    .option_count = FERRY_COUNT(ql_options),
    .inputs = ql_inputs,
    .input_count = FERRY_COUNT(ql_inputs),
    .outputs = ql_outputs,
    .output_count = FERRY_COUNT(ql_outputs),
    .link = &ql_link,
    .memory_size = ql_device_memory_size,
    .size = sizeof(ql_instance),
    .init = ql_device_init,
    .reset = ql_device_reset,
    .read = ql_device_read,
    .write = ql_device_write,
    .advance = ql_device_advance,
    .set = ql_device_set,
    .get = ql_device_get,
    .save = ql_device_save,
    .load = ql_device_load,
};
