/* Keyboard: the matrix, the key buffer, and the scans that lead from one to the other. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

/* QL-18 */
void ql_set_key(ql_model *ql, uint32_t row, uint32_t bit, bool down) {
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_keys key = ql_key_at(row, bit);
    if (((ql->membrane.pressed & key) != 0) == down) {
        return;
    }
    const bool is_unseen = ((keyboard->matrix ^ keyboard->sample) & key) != 0;
    if (is_unseen && ql_in_command(ql) && ql->now != keyboard->matrix_changed_at) {
        oracle_keep(&ql->notes, QL_09, KEY_BUFFER, 0); /* the tap is lost */
    } else {
        oracle_mark(&ql->notes, QL_18, PRESSES, PRESSES | ql_nominal_press(ql));
    }
    ql_use_fixed_reply(ql, 0x9);
    ql_press(ql, ql->membrane.pressed ^ key);
    keyboard->matrix_changed_at = ql->now;
    if (ql_are_several(ql_ordinary_keys(keyboard->matrix))) {
        oracle_use(&ql->notes, QL_23);
    }
    if (ql_in_command(ql)) {
        oracle_use(&ql->notes, QL_09);
    }
}

/* QL-19 */
uint8_t ql_key_code(uint32_t row, uint32_t bit) {
    return (uint8_t)((7 - row) * 8 + bit);
}

static uint32_t modifier_nibble(ql_keys keys) {
    return (keys & ql_key_at(7, 0) ? QL_SHIFT : 0) | (keys & ql_key_at(7, 1) ? QL_CTRL : 0) |
           (keys & ql_key_at(7, 2) ? QL_ALT : 0);
}

/* QL-20 */
void ql_keyboard_reply(ql_model *ql) {
    oracle_notes *notes = &ql->notes;
    ql_keyboard *keyboard = &ql->keyboard;
    ql_reply(ql, 4, (keyboard->count == QL_HELD_COUNT ? 8 : 0) + keyboard->buffered);
    for (uint32_t i = 0; i < keyboard->buffered; i++) {
        ql_reply(ql, 4, keyboard->buffer[i].modifiers);
        ql_reply(ql, 8, keyboard->buffer[i].code);
    }
    oracle_mark(notes, QL_19, REPLY, KEY_ENTRIES | PRESSES);
    oracle_mark(notes, QL_21, REPLY_BITS(0x80), HELD | PRESSES | ql_nominal_flags(ql));
    oracle_mark(notes, QL_20, REPLY_BITS(0x70), KEY_BUFFER | PRESSES | ql_nominal_buffer(ql));
    const uint32_t rule_of_presses = oracle_rule_behind(notes, PRESSES);
    if (rule_of_presses == QL_44B || rule_of_presses == QL_44C) {
        oracle_mark(notes, rule_of_presses, FRAMING, 0); /* other ghosts, another length of reply */
    }
    keyboard->buffered = 0;
    oracle_mark(notes, QL_20, KEY_BUFFER | KEY_ENTRIES, 0);
    if (ql_ordinary_keys(keyboard->matrix | keyboard->sample) == 0) {
        oracle_mark(notes, QL_20, PRESSES | HELD, 0);
    }
}

/* QL-20, QL-16b */
static void buffer_counted_key(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    if (keyboard->buffered == QL_KEY_BUFFER_SIZE) {
        keyboard->buffer[QL_KEY_BUFFER_SIZE - 1].modifiers |= QL_KEYS_LOST;
        return;
    }
    const uint32_t place = lowest_bit(keyboard->counted_key);
    keyboard->buffer[keyboard->buffered++] =
        (ql_key_entry){(uint8_t)keyboard->modifiers, ql_key_code(place / 8, place % 8)};
    ql->processor.random = (ql->processor.random + (uint32_t)(ql->now % 256)) % 65536;
    oracle_mark(&ql->notes, QL_16B, RANDOM_STATE, 0);
}

bool ql_counts_ctrl_alt_7(const ql_model *ql) {
    return ql->keyboard.counted_key == ql_key_at(0, 7) &&
           ql->keyboard.modifiers == (QL_CTRL | QL_ALT);
}

/* QL-21, QL-24 */
static void count_key(ql_model *ql, ql_keys key) {
    ql_keyboard *keyboard = &ql->keyboard;
    if (key != keyboard->counted_key) {
        keyboard->counted_key = key;
        keyboard->count = 0;
    }
    if (keyboard->count < QL_HELD_COUNT) {
        keyboard->count++;
    }
    if (keyboard->count == QL_BUFFERING_COUNT && ql_counts_ctrl_alt_7(ql)) {
        oracle_keep(&ql->notes, QL_24, KEY_BUFFER, 0);
        ql_halt(ql);
    } else if (keyboard->count == QL_BUFFERING_COUNT) {
        buffer_counted_key(ql);
    }
}

/* QL-21 to QL-23 */
static void judge_sample(ql_model *ql) {
    oracle_notes *notes = &ql->notes;
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_keys found = ql_ordinary_keys(keyboard->sample);
    const bool modifiers_changed = modifier_nibble(keyboard->sample) != keyboard->modifiers;
    const bool blocks = modifiers_changed && !ql->settings.ignores_modifier_changes;
    keyboard->modifiers = modifier_nibble(keyboard->sample);
    if (blocks || found == 0) {
        keyboard->blocked = blocks;
        keyboard->count = 0;
    } else if (keyboard->blocked || ql_are_several(found)) {
        keyboard->count = 0;
    } else {
        count_key(ql, found);
    }

    if (modifiers_changed) {
        oracle_mark(notes, blocks ? QL_22 : QL_22B, BLOCKED, 0);
    }
    if (modifiers_changed && !blocks) {
        oracle_use(notes, QL_22B); /* a block would catch a key in the next scan too */
    }
    if (found != 0 && modifiers_changed) {
        oracle_keep(notes, blocks ? QL_22 : QL_22B, KEY_BUFFER | HELD, 0);
    } else if (found != 0 && keyboard->blocked) { /* by the modifiers, or by the end of a halt */
        oracle_keep(notes, oracle_doubts(notes, BLOCKED) ? QL_24C : QL_22, KEY_BUFFER | HELD, 0);
    } else if (ql_are_several(found)) {
        oracle_keep(notes, QL_23, KEY_BUFFER | HELD, 0);
    }
}

/* QL-21b, QL-31b */
uint32_t ql_scan_period(const ql_model *ql) {
    if (!ql_sound_in_progress(ql)) {
        return 330;
    }
    const uint32_t pitch = ql->sound.beep.pitch_1;
    return 330 + 3520 / (pitch == 0 ? 256 : pitch);
}

/* QL-21b */
void ql_scan(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    if (ql_runs_unasked(ql)) {
        oracle_apply(&ql->notes, QL_07C, PRESSES, 0);
    }
    judge_sample(ql);
    keyboard->sample = keyboard->matrix;
    if (ql->processor.phase != QL_HALTED) {
        ql_type_next(ql);
        ql_serial_offer(ql);
    }
}

/* Whether a scan would leave the keyboard as it is. */
bool ql_keyboard_is_settled(const ql_model *ql) {
    const ql_keyboard *keyboard = &ql->keyboard;
    const ql_keys found = ql_ordinary_keys(keyboard->sample);
    if (keyboard->sample != keyboard->matrix ||
        modifier_nibble(keyboard->sample) != keyboard->modifiers) {
        return false;
    }
    if (keyboard->blocked) {
        return found != 0;
    }
    if (found == 0 || ql_are_several(found)) {
        return keyboard->count == 0;
    }
    return found == keyboard->counted_key && keyboard->count == QL_HELD_COUNT;
}
