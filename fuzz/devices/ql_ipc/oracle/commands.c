/* The sixteen commands: their framing, what they do and what they reply. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum {
    RESET,
    STATUS,
    OPEN_SER1,
    OPEN_SER2,
    CLOSE_SER1,
    CLOSE_SER2,
    READ_SER1,
    READ_SER2,
    READ_KEYBOARD,
    READ_KEY_ROW,
    START_SOUND,
    KILL_SOUND,
    MICRODRIVE_SENSITIVITY,
    BAUD_RATE,
    RANDOM,
    TEST,
    COMMAND_COUNT
};

/* QL-11 */
static const struct {
    uint32_t parameter_bits;
    bool replies;
} framing[COMMAND_COUNT] = {
    [STATUS] = {0, true},
    [READ_SER1] = {0, true},
    [READ_SER2] = {0, true},
    [READ_KEYBOARD] = {0, true},
    [READ_KEY_ROW] = {4, true},
    [START_SOUND] = {64, false},
    [MICRODRIVE_SENSITIVITY] = {4, false},
    [BAUD_RATE] = {4, false},
    [RANDOM] = {0, true},
    [TEST] = {8, true},
};

bool ql_in_command(const ql_model *ql) {
    return ql->command.bits_sent != 0;
}

bool ql_is_replying(const ql_model *ql) {
    return ql->command.reply_length != 0;
}

void ql_command_forget(ql_model *ql) {
    ql->command.bits_sent = 0;
    ql->command.reply_length = 0;
    ql->command.bits_replied = 0;
    ql->command.why = QL_11;
}

/* Appends to the reply, most significant bit first. */
void ql_reply(ql_model *ql, uint32_t bit_count, uint32_t value, uint32_t why) {
    ql_command *command = &ql->command;
    for (uint32_t bit = bit_count; bit-- > 0;) {
        command->reply[command->reply_length++] = (ql_reply_bit){(value >> bit) & 1, (uint8_t)why};
    }
}

static uint32_t parameter_byte(const ql_command *command, uint32_t index) {
    return command->nibbles[1 + 2 * index] * 16U + command->nibbles[2 + 2 * index];
}

static explained is_nonzero(explained number) {
    return (explained){number.value != 0, number.why};
}

static explained has_key(const ql_model *ql) {
    const explained buffered = ql_keyboard_buffered(ql, QL_13);
    const explained held = ql_keyboard_held(ql, QL_13);
    if (buffered.value != 0) {
        return is_nonzero(buffered);
    }
    return (explained){held.value, ql_rarer(held.value ? QL_13 : buffered.why, held.why)};
}

/* QL-13 */
static explained status_bit(const ql_model *ql, uint32_t bit) {
    const ql_port *ports = ql->serial.ports;
    switch (bit) {
    case 0: return has_key(ql);
    case 1: return ql_sound_in_progress(ql);
    case 2: return ql_keyboard_blocked(ql);
    case 3: return ql_keyboard_held(ql, QL_13);
    case 4: return is_nonzero(ql_serial_count(ql, 0, QL_13));
    case 5: return is_nonzero(ql_serial_count(ql, 1, QL_13));
    case 6: return (explained){ql->settings.p26, QL_14};
    default: return (explained){false, ports[0].open.value || ports[1].open.value ? QL_13B : QL_13};
    }
}

static void reply_with_status(ql_model *ql) {
    for (uint32_t bit = 8; bit-- > 0;) {
        const explained status = status_bit(ql, bit);
        ql_reply(ql, 1, status.value, status.why);
    }
}

/* QL-16 */
static void reply_with_random(ql_model *ql) {
    const explained old = ql->random;
    const uint32_t state = (0x8D * (old.value / 256) + old.value % 256 + 0x8B) % 65536;
    ql->random = (explained){state, unless_disputed(ql_rules, QL_16, old.why)};
    ql_reply(ql, 8, state % 256, old.why);
    ql_reply(ql, 8, state / 256, old.why);
}

/* QL-25 */
static void start_sound(ql_model *ql) {
    const ql_command *command = &ql->command;
    const int step = (int)(parameter_byte(command, 6) / 16);
    const ql_beep beep = {
        .pitch_1 = parameter_byte(command, 0),
        .pitch_2 = parameter_byte(command, 1),
        .interval = parameter_byte(command, 2) + 256 * parameter_byte(command, 3),
        .duration = parameter_byte(command, 4) + 256 * parameter_byte(command, 5),
        .step = step < 8 ? step : step - 16,
        .wrap = parameter_byte(command, 6) % 16,
        .random = parameter_byte(command, 7) / 16,
        .fuzz = parameter_byte(command, 7) % 16,
    };
    oracle_cite(&ql->notes, QL_25);
    if (beep.random >= 8 || beep.fuzz >= 8) {
        ql->random.why = QL_16B;
    }
    ql_serial_note_sound(ql);
    ql_sound_start(ql, &beep);
}

static void act(ql_model *ql) {
    const ql_command *command = &ql->command;
    const uint32_t nibble = command->nibbles[1];
    static const uint32_t rules[] = {QL_12, QL_13, QL_32, QL_32, QL_32, QL_32, QL_33, QL_33,
                                     QL_20, QL_18, QL_25, QL_26, QL_17, QL_35, QL_16, QL_15};
    oracle_use(&ql->notes, rules[command->nibbles[0]]);
    switch (command->nibbles[0]) {
    case RESET: ql_reset(ql); break;
    case STATUS: reply_with_status(ql); break;
    case OPEN_SER1: ql_serial_set_open(ql, 0, true); break;
    case OPEN_SER2: ql_serial_set_open(ql, 1, true); break;
    case CLOSE_SER1: ql_serial_set_open(ql, 0, false); break;
    case CLOSE_SER2: ql_serial_set_open(ql, 1, false); break;
    case READ_SER1: ql_serial_reply(ql, 0); break;
    case READ_SER2: ql_serial_reply(ql, 1); break;
    case READ_KEYBOARD: ql_keyboard_reply(ql); break;
    case READ_KEY_ROW: ql_reply(ql, 8, ql_keyboard_row(ql, nibble % 8), QL_18); break;
    case START_SOUND: start_sound(ql); break;
    case KILL_SOUND: ql_sound_stop(ql, QL_26); break;
    case MICRODRIVE_SENSITIVITY: ql->processor.level_2 = (explained){nibble % 2 == 0, QL_17}; break;
    case BAUD_RATE: ql_serial_set_baud(ql, nibble); break;
    case RANDOM: reply_with_random(ql); break;
    default: ql_reply(ql, 8, parameter_byte(command, 0), QL_15); break;
    }
}

static void complete_last_bit(ql_model *ql) {
    oracle_cite(&ql->notes, QL_11);
    ql_command_forget(ql);
    if (ql->sound.overdue) {
        ql_sound_stop(ql, QL_28B);
    }
}

void ql_command_take_bit(ql_model *ql, bool bit) {
    ql_command *command = &ql->command;
    uint8_t *nibble = &command->nibbles[command->bits_sent / 4];
    *nibble = (uint8_t)((*nibble * 2 + bit) % 16);
    command->bits_sent++;
    if (command->bits_sent == 1 && (!ql_keyboard_is_settled(ql) || ql->typing.length != 0)) {
        oracle_use(&ql->notes, QL_09); /* a scan is put off */
    }
    if (command->bits_sent < 4 + framing[command->nibbles[0]].parameter_bits) {
        return;
    }
    if (!framing[command->nibbles[0]].replies) {
        complete_last_bit(ql);
    }
    act(ql);
}

/* Whether the next bit of the reply would be another if it were worked out now (QL-11b). */
static bool next_bit_is_stale(const ql_model *ql) {
    const ql_command *command = &ql->command;
    const uint32_t fixed = command->reply[command->bits_replied].value;
    const uint32_t bit = 7 - command->bits_replied;
    switch (command->nibbles[0]) {
    case STATUS: return fixed != status_bit(ql, bit).value;
    case READ_KEY_ROW: return fixed != ((ql_keyboard_row(ql, command->nibbles[1] % 8) >> bit) & 1);
    default: return false;
    }
}

explained ql_command_give_bit(ql_model *ql) {
    ql_command *command = &ql->command;
    const ql_reply_bit bit = command->reply[command->bits_replied];
    const uint32_t why = next_bit_is_stale(ql) ? QL_11B : ql_rarer(bit.why, command->why);
    command->bits_replied++;
    if (command->bits_replied == command->reply_length) {
        complete_last_bit(ql);
    }
    return (explained){bit.value, why};
}
