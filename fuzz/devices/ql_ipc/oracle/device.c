/* The oracle behind the device interface. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

static const oracle_rule rules[] = {
#define RULE RULE_ENTRY
#include "fuzz/devices/ql_ipc/oracle/rules.inc"
#undef RULE
};

enum { WRITE_PORT, P26, BIT_TIME, MODIFIER_CHANGE, GHOSTING };

static const char *const write_ports[] = {"18003", "18023"};
static const char *const p26_levels[] = {"1", "0"};
static const char *const bit_times[] = {"timed", "instant"};
static const char *const modifier_changes[] = {"block", "ignore"};
static const char *const ghostings[] = {"off", "on"};

#define CHOICE(option, list)                                                                       \
    { .name = (option), .choices = (list), .choice_count = FERRY_COUNT(list) }

static const ferry_option options[] = {
    [WRITE_PORT] = CHOICE("write-port", write_ports),
    [P26] = CHOICE("p26", p26_levels),
    [BIT_TIME] = CHOICE("bit-time", bit_times),
    [MODIFIER_CHANGE] = CHOICE("modifier-change", modifier_changes),
    [GHOSTING] = CHOICE("ghosting", ghostings),
};

enum { KEY, SERIAL, SERIAL_FORCE, TYPE, TYPE_KEY, TAKE_EDGES, TAKE_SAMPLES };

static const ferry_argument key[] = {{"row", 0, 7}, {"bit", 0, 7}, {"down", 0, 1}};
static const ferry_argument serial[] = {{"port", 1, 2}, {"byte", 0, 255}};
static const ferry_argument serial_force[] = {{"port", 1, 2}, {"byte", 0, 255}, {"stop", 0, 1}};
static const ferry_argument type[] = {{"character", 0, 255}};
static const ferry_argument type_key[] = {{"row", 0, 7}, {"bit", 0, 7}, {"modifiers", 0, 7}};
static const ferry_argument take_edges[] = {{"most", 0, 256}};
static const ferry_argument take_samples[] = {{"rate", 8000, 192000}, {"most", 0, 1024}};

#define INPUT(input, list, most)                                                                   \
    {                                                                                              \
        .name = (input), .arguments = (list), .argument_count = FERRY_COUNT(list),                 \
        .max_values = (most)                                                                       \
    }

static const ferry_input inputs[] = {
    [KEY] = INPUT("key", key, 3),
    [SERIAL] = INPUT("serial", serial, 1 + 128),
    [SERIAL_FORCE] = INPUT("serial-force", serial_force, 3),
    [TYPE] = INPUT("type", type, 128),
    [TYPE_KEY] = INPUT("type-key", type_key, 3),
    [TAKE_EDGES] = INPUT("take-edges", take_edges, 1),
    [TAKE_SAMPLES] = INPUT("take-samples", take_samples, 2),
};

static const uint32_t input_rules[FERRY_COUNT(inputs)] = {
    [KEY] = QL_18,      [SERIAL] = QL_32B,    [SERIAL_FORCE] = QL_34B, [TYPE] = QL_41,
    [TYPE_KEY] = QL_40, [TAKE_EDGES] = QL_42, [TAKE_SAMPLES] = QL_43,
};

enum { SPEAKER, IPL, SER1_READY, SER2_READY, SER1_ROOM, SER2_ROOM, TYPE_ROOM, AUDIO };

static const ferry_output outputs[] = {
    [SPEAKER] = {.name = "speaker", .kind = FERRY_OUTPUT_SOUND, .bits = 1},
    [IPL] = {.name = "ipl", .kind = FERRY_OUTPUT_LEVEL, .bits = 3},
    [SER1_READY] = {.name = "ser1.ready", .kind = FERRY_OUTPUT_LEVEL, .bits = 1},
    [SER2_READY] = {.name = "ser2.ready", .kind = FERRY_OUTPUT_LEVEL, .bits = 1},
    [SER1_ROOM] = {.name = "ser1.room", .kind = FERRY_OUTPUT_LEVEL, .bits = 9},
    [SER2_ROOM] = {.name = "ser2.room", .kind = FERRY_OUTPUT_LEVEL, .bits = 9},
    [TYPE_ROOM] = {.name = "type.room", .kind = FERRY_OUTPUT_LEVEL, .bits = 8},
    [AUDIO] = {.name = "audio", .kind = FERRY_OUTPUT_MEMORY, .bits = 32},
};

static size_t model_memory_size(const ferry_setting *settings) {
    (void)settings;
    return QL_MEMORY_SIZE;
}

static ferry_error model_init(void *self, const ferry_setup *setup) {
    ql_model *ql = self;
    const ferry_setting *settings = setup->settings;
    for (uint32_t i = 0; i < FERRY_COUNT(options); i++) {
        if (settings[i].number >= options[i].choice_count) {
            return "a setting is not one of its option's choices";
        }
    }
    if (setup->memory_size < QL_MEMORY_SIZE) {
        return "the memory is smaller than 2052 bytes";
    }
    ql->settings = (ql_settings){
        .writes_at_18023 = settings[WRITE_PORT].number == 1,
        .p26 = settings[P26].number == 0,
        .instant = settings[BIT_TIME].number == 1,
        .ignores_modifier_changes = settings[MODIFIER_CHANGE].number == 1,
        .ghosting = settings[GHOSTING].number == 1,
    };
    ql->memory = setup->memory;
    oracle_start(&ql->notes, rules, QL_39B);
    ql_power_on(ql, 0);
    return NULL;
}

static void model_reset(void *self, ferry_time now) {
    ql_model *ql = self;
    oracle_cite(&ql->notes, QL_39B);
    ql_power_on(ql, now);
}

/* QL-01: an access holds the byte at its own address on top, and its last byte at the bottom. */
static uint32_t model_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                           uint32_t width) {
    (void)port;
    ql_model *ql = self;
    ql_catch_up(ql, now);
    oracle_claim(&ql->notes, QL_01, UINT32_MAX, 0);
    return address == 0x18020 ? ql_link_read(ql, width - 8) : 0;
}

static void model_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                        uint32_t value) {
    (void)port;
    ql_model *ql = self;
    ql_catch_up(ql, now);
    oracle_cite(&ql->notes, QL_01);
    if (address + width / 8 - 1 == (ql->settings.writes_at_18023 ? 0x18023 : 0x18003)) {
        ql_link_write(ql, value % 256);
    }
}

static ferry_time model_advance(void *self, ferry_time now) {
    ql_catch_up(self, now);
    return ql_next_event(self);
}

static bool values_suit(const ferry_input *input, const uint32_t *values, uint32_t count) {
    bool suit = input->argument_count <= count && count <= input->max_values;
    for (uint32_t i = 0; suit && i < count; i++) {
        const uint32_t place = i < input->argument_count ? i : input->argument_count - 1;
        suit = input->arguments[place].min <= values[i] && values[i] <= input->arguments[place].max;
    }
    return suit;
}

static ferry_error model_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                             uint32_t count) {
    ql_model *ql = self;
    ql_catch_up(ql, now);
    if (input >= FERRY_COUNT(inputs)) {
        return "there is no such input";
    }
    if (!values_suit(&inputs[input], values, count)) {
        oracle_cite(&ql->notes, input_rules[input]);
        return "an argument is missing, extra or out of range";
    }
    switch (input) {
    case KEY: ql_set_key(ql, values[0], values[1], values[2]); break;
    case SERIAL: return ql_serial_enqueue(ql, values[0] - 1, values + 1, count - 1);
    case SERIAL_FORCE: ql_serial_force(ql, values[0] - 1, values[1], values[2]); break;
    case TYPE: return ql_type_text(ql, values, count);
    case TYPE_KEY: return ql_type_key(ql, values[0], values[1], values[2]);
    case TAKE_EDGES: ql_take_edges(ql, values[0]); break;
    default: ql_take_samples(ql, values[0], values[1]); break;
    }
    return NULL;
}

static uint32_t model_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    ql_model *ql = self;
    ql_catch_up(ql, now);
    switch (output) {
    case SPEAKER: return ql_get_speaker(ql);
    case IPL: return ql_get_ipl(ql);
    case SER1_READY:
    case SER2_READY: return ql_get_ready(ql, output - SER1_READY);
    case SER1_ROOM:
    case SER2_ROOM:
        oracle_claim(&ql->notes, QL_32B, UINT32_MAX, 0);
        return QL_SENDER_SIZE - ql->ports[output - SER1_ROOM].queued;
    case TYPE_ROOM:
        oracle_claim(&ql->notes, QL_40, UINT32_MAX, 0);
        return QL_TYPING_SIZE - ql->typing.length;
    case AUDIO:
        oracle_claim_stored(&ql->notes, UINT32_MAX, AUDIO_MEMORY, 0);
        return ql_audio_word(ql, offset);
    default: oracle_claim(&ql->notes, QL_01, UINT32_MAX, 0); return 0;
    }
}

static oracle_notes *model_notes(void *self) {
    return &((ql_model *)self)->notes;
}

static const ferry_device device = {
    .name = "ql-ipc",
    .big_endian = true,
    .options = options,
    .option_count = FERRY_COUNT(options),
    .inputs = inputs,
    .input_count = FERRY_COUNT(inputs),
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .memory_size = model_memory_size,
    .size = sizeof(ql_model),
    .init = model_init,
    .reset = model_reset,
    .read = model_read,
    .write = model_write,
    .advance = model_advance,
    .set = model_set,
    .get = model_get,
};

const oracle ql_ipc_oracle = {&device, rules, FERRY_COUNT(rules), model_notes};
