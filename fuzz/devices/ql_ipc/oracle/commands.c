/* Commands: their framing, what they do and what they reply. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

/* QL-11. The rule is the one that says what the command does. */
static const struct {
    uint32_t bits_sent;
    bool replies;
    uint32_t rule;
} commands[16] = {
    [0x0] = {0, false, QL_12},  /* reset */
    [0x1] = {0, true, QL_13},   /* status */
    [0x2] = {0, false, QL_32},  /* open ser1 */
    [0x3] = {0, false, QL_32},  /* open ser2 */
    [0x4] = {0, false, QL_32},  /* close ser1 */
    [0x5] = {0, false, QL_32},  /* close ser2 */
    [0x6] = {0, true, QL_33},   /* read ser1 */
    [0x7] = {0, true, QL_33},   /* read ser2 */
    [0x8] = {0, true, QL_20},   /* read the keyboard */
    [0x9] = {4, true, QL_18},   /* read one key row */
    [0xA] = {64, false, QL_25}, /* start a sound */
    [0xB] = {0, false, QL_26},  /* kill the sound */
    [0xC] = {4, false, QL_17},  /* microdrive sensitivity */
    [0xD] = {4, false, QL_35},  /* baud rate */
    [0xE] = {0, true, QL_16},   /* random */
    [0xF] = {8, true, QL_15},   /* test */
};

/* Appends to the reply, most significant bit first (QL-06). */
void ql_reply(ql_model *ql, uint32_t bit_count, uint32_t value) {
    for (uint32_t bit = bit_count; bit-- > 0;) {
        ql->command.reply[ql->command.reply_length++] = (value >> bit) & 1;
    }
}

/* QL-13, QL-14 */
static uint32_t status_byte(const ql_model *ql) {
    const bool held = ql->keyboard.count == QL_HELD_COUNT;
    uint32_t status = ql->keyboard.buffered != 0 || held ? 0x01 : 0;
    status |= ql_sound_in_progress(ql) ? 0x02 : 0;
    status |= ql->keyboard.blocked ? 0x04 : 0;
    status |= held ? 0x08 : 0;
    status |= ql->ports[0].count != 0 ? 0x10 : 0;
    status |= ql->ports[1].count != 0 ? 0x20 : 0;
    status |= ql->settings.p26 ? 0x40 : 0;
    return status;
}

static void reply_with_status(ql_model *ql) {
    oracle_notes *notes = &ql->notes;
    const oracle_parts flags = ql_nominal_flags(ql);
    const oracle_parts keys = ql_nominal_buffer(ql) | (ql->keyboard.buffered == 0 ? flags : 0);
    ql_reply(ql, 8, status_byte(ql));
    oracle_mark(notes, QL_13, REPLY_BITS(0x01), KEY_BUFFER | PRESSES | keys);
    const bool is_ending = ql_sound_in_progress(ql) && ql->sound.half_period_is_last;
    oracle_mark(notes, is_ending ? QL_28 : QL_13, REPLY_BITS(0x02), SOUND | ql_nominal_sound(ql));
    oracle_mark(notes, QL_22, REPLY_BITS(0x04), BLOCKED | PRESSES | flags);
    oracle_mark(notes, QL_21, REPLY_BITS(0x08), HELD | PRESSES | flags);
    oracle_mark(notes, QL_13, REPLY_BITS(0x10), RING(0) | ql_nominal_count(ql, 0));
    oracle_mark(notes, QL_13, REPLY_BITS(0x20), RING(1) | ql_nominal_count(ql, 1));
    ql_note_handshake(ql, 0, REPLY_BITS(0x10));
    ql_note_handshake(ql, 1, REPLY_BITS(0x20));
    oracle_mark(notes, QL_14, REPLY_BITS(0x40), 0);
    const bool is_any_open = ql->ports[0].open || ql->ports[1].open;
    oracle_mark(notes, is_any_open ? QL_13B : QL_13, REPLY_BITS(0x80), 0);
}

/* QL-16 */
static void reply_with_random(ql_model *ql) {
    uint32_t *state = &ql->processor.random;
    oracle_use_doubt(&ql->notes, RANDOM_SEED);
    *state = (0x8D * (*state / 256) + *state % 256 + 0x8B) % 65536;
    ql_reply(ql, 8, *state % 256);
    ql_reply(ql, 8, *state / 256);
    oracle_mark(&ql->notes, QL_16, REPLY | RANDOM_STATE, RANDOM_STATE);
}

static void act(ql_model *ql) {
    oracle_notes *notes = &ql->notes;
    const uint32_t code = ql->command.nibbles[0];
    const uint8_t *parameters = &ql->command.nibbles[1];
    ql->command.reply_length = ql->command.bits_replied = 0;
    oracle_use(notes, commands[code].rule);
    switch (code) {
    case 0x0:
        ql_reset(ql);
        oracle_apply(notes, QL_12, PHASE, 0);
        break;
    case 0x1: reply_with_status(ql); break;
    case 0x2:
    case 0x3: ql_serial_set_open(ql, code % 2, true); break;
    case 0x4:
    case 0x5: ql_serial_set_open(ql, code % 2, false); break;
    case 0x6:
    case 0x7: ql_serial_reply(ql, code % 2); break;
    case 0x8: ql_keyboard_reply(ql); break;
    case 0x9: ql_key_row_reply(ql, parameters[0] % 8); break;
    case 0xA: ql_sound_start(ql, parameters); break;
    case 0xB:
        if (ql_sound_stop(ql)) {
            oracle_apply(notes, QL_26, SOUND, 0);
        }
        break;
    case 0xC:
        ql->processor.level_2 = parameters[0] % 2 == 0;
        oracle_mark(notes, QL_17, LEVEL_2, 0);
        break;
    case 0xD: ql_serial_set_baud(ql, parameters[0]); break;
    case 0xE: reply_with_random(ql); break;
    default:
        ql_reply(ql, 8, parameters[0] * 16U + parameters[1]);
        oracle_mark(notes, QL_15, REPLY, 0);
        break;
    }
}

static void end_command(ql_model *ql) {
    ql->command.bits_sent = 0;
    oracle_apply(&ql->notes, QL_11, COMMAND, 0);
    if (ql->sound.overdue) {
        ql_sound_stop(ql);
        oracle_apply(&ql->notes, QL_28B, SOUND, 0);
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
    if (command->bits_sent < 4 + commands[command->nibbles[0]].bits_sent) {
        return;
    }
    if (!commands[command->nibbles[0]].replies) {
        end_command(ql);
    }
    act(ql); /* QL-11b */
}

/* Whether the reply's next bit would be another if it were worked out now. */
static bool next_bit_is_stale(const ql_model *ql) {
    const ql_command *command = &ql->command;
    const bool fixed = command->reply[command->bits_replied];
    const uint32_t bit = 7 - command->bits_replied;
    switch (command->nibbles[0]) {
    case 0x1: return fixed != ((status_byte(ql) >> bit) & 1);
    case 0x9: {
        const ql_keys key = ql_key_at(command->nibbles[1] % 8, bit);
        const bool is_newly_doubtful =
            (ql->membrane.doubtful & key) && !oracle_doubts(&ql->notes, REPLY_BITS(1U << bit));
        return is_newly_doubtful || fixed != ((ql->keyboard.matrix & key) != 0);
    }
    default: return false;
    }
}

bool ql_command_give_bit(ql_model *ql) {
    ql_command *command = &ql->command;
    oracle_mark(&ql->notes, next_bit_is_stale(ql) ? QL_11B : QL_05, DATA, COMMAND);
    const bool bit = command->reply[command->bits_replied++];
    if (command->bits_replied == command->reply_length) {
        end_command(ql);
    }
    return bit;
}
