/* The framing of commands, the time that each bit takes, and the sixteen commands themselves. */
#include "plugin/ql_ipc/parts.h"

enum {
    QL_COMMAND_RESET,
    QL_COMMAND_STATUS,
    QL_COMMAND_OPEN_SER1,
    QL_COMMAND_OPEN_SER2,
    QL_COMMAND_CLOSE_SER1,
    QL_COMMAND_CLOSE_SER2,
    QL_COMMAND_READ_SER1,
    QL_COMMAND_READ_SER2,
    QL_COMMAND_READ_KEYBOARD,
    QL_COMMAND_READ_ROW,
    QL_COMMAND_START_SOUND,
    QL_COMMAND_KILL_SOUND,
    QL_COMMAND_SENSITIVITY,
    QL_COMMAND_BAUD,
    QL_COMMAND_RANDOM,
    QL_COMMAND_TEST
};

#define QL_NIBBLE 4U

/* QL-10 */
#define QL_FIRST_BIT_CYCLES 80U
#define QL_NIBBLE_CYCLES 30U
#define QL_SENT_BIT_CYCLES 16U
#define QL_REPLY_BIT_CYCLES 20U

/* QL-11, QL-10 */
static const struct {
    uint8_t parameter_bits;
    uint8_t reply_cycles;
} ql_commands[16] = {
    [QL_COMMAND_STATUS] = {0, 58},     [QL_COMMAND_READ_SER1] = {0, 49},
    [QL_COMMAND_READ_SER2] = {0, 49},  [QL_COMMAND_READ_KEYBOARD] = {0, 49},
    [QL_COMMAND_READ_ROW] = {4, 67},   [QL_COMMAND_START_SOUND] = {64, 0},
    [QL_COMMAND_SENSITIVITY] = {4, 0}, [QL_COMMAND_BAUD] = {4, 0},
    [QL_COMMAND_RANDOM] = {0, 192},    [QL_COMMAND_TEST] = {8, 49},
};

/* Right only once the code is whole, but until then it is at least 4, which is all that matters. */
static uint32_t ql_sent_bits(const struct ferry_ql_ipc_command *command) {
    return QL_NIBBLE + ql_commands[command->code].parameter_bits;
}

uint32_t ferry_ql_command_bit_cycles(const ferry_ql_ipc *ipc) {
    const struct ferry_ql_ipc_command *command = &ipc->command;
    uint32_t sent_bits = ql_sent_bits(command);
    if (command->position == 0) {
        ferry_time scan = ql_next_multiple(ipc->now, ferry_ql_scan_period(ipc));
        return (uint32_t)(scan - ipc->now) + QL_FIRST_BIT_CYCLES;
    }
    if (command->position == sent_bits) {
        return ql_commands[command->code].reply_cycles;
    }
    if (command->position % QL_NIBBLE == 0) {
        return QL_NIBBLE_CYCLES;
    }
    return command->position < sent_bits ? QL_SENT_BIT_CYCLES : QL_REPLY_BIT_CYCLES;
}

/* QL-06 */
static void ql_put_bit(uint8_t *bytes, uint32_t index, uint32_t bit) {
    bytes[index / 8] |= (uint8_t)(bit << (7 - index % 8));
}

void ferry_ql_reply(ferry_ql_ipc *ipc, uint32_t value, uint32_t bits) {
    while (bits-- > 0) {
        ql_put_bit(ipc->command.reply, ipc->command.reply_bits++, value >> bits & 1);
    }
}

/* QL-13 */
static uint32_t ql_status(const ferry_ql_ipc *ipc) {
    return (ipc->keyboard.count != 0 ? 0x01U : 0) | (ql_sounding(ipc) ? 0x02U : 0) |
           (ipc->keyboard.debounce.blocked ? 0x04U : 0) | (ql_key_held(ipc) ? 0x09U : 0) |
           (ipc->serial.ports[0].count != 0 ? 0x10U : 0) |
           (ipc->serial.ports[1].count != 0 ? 0x20U : 0) |
           (ipc->config.p26 == FERRY_QL_IPC_P26_HIGH ? 0x40U : 0);
}

/* QL-16 */
static void ql_reply_random(ferry_ql_ipc *ipc) {
    uint32_t state = ipc->processor.random;
    state = 0x8DU * (state >> 8) + (state & 0xFFU) + 0x8BU;
    ipc->processor.random = (uint16_t)state;
    ferry_ql_reply(ipc, state, 8);
    ferry_ql_reply(ipc, state >> 8, 8);
}

static void ql_act(ferry_ql_ipc *ipc) {
    uint32_t code = ipc->command.code;
    uint32_t nibble = (uint32_t)ipc->command.parameters[0] >> QL_NIBBLE;
    switch (code) {
    case QL_COMMAND_RESET: ferry_ql_restart(ipc); break;
    case QL_COMMAND_STATUS: ferry_ql_reply(ipc, ql_status(ipc), 8); break;
    case QL_COMMAND_OPEN_SER1:
    case QL_COMMAND_OPEN_SER2: ipc->serial.ports[code & 1].open = true; break;
    case QL_COMMAND_CLOSE_SER1:
    case QL_COMMAND_CLOSE_SER2: ipc->serial.ports[code & 1].open = false; break;
    case QL_COMMAND_READ_SER1:
    case QL_COMMAND_READ_SER2: ferry_ql_serial_reply(ipc, code & 1); break;
    case QL_COMMAND_READ_KEYBOARD: ferry_ql_keyboard_reply(ipc); break;
    case QL_COMMAND_READ_ROW: /* QL-18 */
        ferry_ql_reply(ipc, (uint32_t)(ipc->keyboard.matrix >> ferry_ql_ipc_key_at(nibble, 0)), 8);
        break;
    case QL_COMMAND_START_SOUND: ferry_ql_sound_start(ipc); break;
    case QL_COMMAND_KILL_SOUND: ferry_ql_sound_stop(ipc); break;
    case QL_COMMAND_SENSITIVITY: ipc->processor.ipl = nibble & 1 ? 0 : QL_IPL_LEVEL_2; break;
    case QL_COMMAND_BAUD: ipc->serial.baud = (uint8_t)(nibble & 7); break;
    case QL_COMMAND_RANDOM: ql_reply_random(ipc); break;
    default: ferry_ql_reply(ipc, ipc->command.parameters[0], 8); break; /* QL-15 */
    }
}

/* QL-28b */
static void ql_stop_overdue_sound(ferry_ql_ipc *ipc) {
    if (ipc->sound.overdue) {
        ferry_ql_sound_stop(ipc);
    }
}

bool ferry_ql_command_exchange(ferry_ql_ipc *ipc, bool bit) {
    struct ferry_ql_ipc_command *command = &ipc->command;
    uint32_t index = command->position++;
    bool answer = true; /* QL-05b */
    if (index < QL_NIBBLE) {
        command->code |= (uint8_t)(bit << (QL_NIBBLE - 1 - index));
    } else if (index < ql_sent_bits(command)) {
        ql_put_bit(command->parameters, index - QL_NIBBLE, bit);
    } else {
        index -= ql_sent_bits(command);
        answer = (command->reply[index / 8] << index % 8 & 0x80) != 0;
    }

    uint32_t sent_bits = ql_sent_bits(command);
    if (command->position == sent_bits) {
        if (command->code == QL_COMMAND_START_SOUND) {
            ql_stop_overdue_sound(ipc);
        }
        ql_act(ipc); /* QL-11b */
    }
    if (command->position == sent_bits + command->reply_bits) {
        ql_stop_overdue_sound(ipc);
        *command = (struct ferry_ql_ipc_command){0};
    }
    return answer;
}

bool ferry_ql_command_is_possible(const struct ferry_ql_ipc_command *command) {
    uint32_t sent_bits = ql_sent_bits(command);
    if (command->position < sent_bits) {
        return command->reply_bits == 0;
    }
    return ql_commands[command->code].reply_cycles != 0 &&
           command->position < sent_bits + command->reply_bits;
}
