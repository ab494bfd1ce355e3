/* The matrix, the scans that judge it, and the key buffer. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { BUFFERING_COUNT = 6, HELD_COUNT = 7 };

static ql_keys key_at(uint32_t row, uint32_t bit) {
    return (ql_keys)1 << (row * 8 + bit);
}

static ql_keys ordinary_keys(ql_keys keys) {
    return keys & ~(key_at(7, 0) | key_at(7, 1) | key_at(7, 2));
}

static bool are_several(ql_keys keys) {
    return (keys & (keys - 1)) != 0;
}

/* QL-19 */
static uint32_t modifier_nibble(ql_keys keys) {
    return (keys & key_at(7, 0) ? QL_SHIFT : 0) | (keys & key_at(7, 1) ? QL_CTRL : 0) |
           (keys & key_at(7, 2) ? QL_ALT : 0);
}

uint8_t ql_key_code(uint32_t row, uint32_t bit) {
    return (uint8_t)((7 - row) * 8 + bit);
}

static uint8_t code_of_lone_key(ql_keys key) {
    uint32_t place = 0;
    while (key != key_at(place / 8, place % 8)) {
        place++;
    }
    return ql_key_code(place / 8, place % 8);
}

uint32_t ql_keyboard_row(const ql_model *ql, uint32_t row) {
    return (uint32_t)(ql->keyboard.matrix >> (row * 8)) & 0xFF;
}

/* QL-21b, QL-31b */
uint32_t ql_scan_period(const ql_model *ql) {
    if (ql->sound.phase == QL_SILENT) {
        return 330;
    }
    const uint32_t pitch = ql->sound.beep.pitch_1;
    return 330 + 3520 / (pitch == 0 ? 256 : pitch);
}

static uint32_t scan_period_why(const ql_model *ql) {
    return ql->sound.phase == QL_SILENT ? QL_21B : QL_31B;
}

void ql_keyboard_power_on(ql_model *ql) {
    ql->keyboard = (ql_keyboard){.matrix = ql->keyboard.matrix,
                                 .buffer_why = QL_13,
                                 .held_why = QL_13,
                                 .blocked_why = QL_13,
                                 .timing_why = QL_13,
                                 .matrix_changed_at = ql->now};
}

void ql_keyboard_reset(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    if (keyboard->sample != 0 || keyboard->tally.blocked) {
        keyboard->buffer_why = keyboard->held_why = keyboard->blocked_why = QL_12;
    }
    if (keyboard->buffered != 0) {
        keyboard->buffer_why = QL_12;
    }
    keyboard->tally = (ql_tally){0};
    keyboard->buffered = 0;
}

/* What a scan would make of the sample: QL-21, QL-22 and QL-23. */
static ql_tally judge_sample(const ql_model *ql) {
    const ql_tally old = ql->keyboard.tally;
    const ql_keys found = ordinary_keys(ql->keyboard.sample);
    const uint32_t modifiers = modifier_nibble(ql->keyboard.sample);
    if (modifiers != old.modifiers && !ql->settings.ignores_modifier_changes) {
        return (ql_tally){.modifiers = modifiers, .blocked = true};
    }
    if (found == 0) {
        return (ql_tally){.modifiers = modifiers, .blocked = false};
    }
    if (old.blocked || are_several(found)) {
        return (ql_tally){.modifiers = modifiers, .blocked = old.blocked};
    }
    const uint32_t count = found == old.counted_key ? old.count + 1 : 1;
    return (ql_tally){.modifiers = modifiers,
                      .counted_key = found,
                      .count = count < HELD_COUNT ? count : HELD_COUNT};
}

bool ql_keyboard_is_settled(const ql_model *ql) {
    const ql_tally old = ql->keyboard.tally;
    const ql_tally next = judge_sample(ql);
    return ql->keyboard.sample == ql->keyboard.matrix && next.modifiers == old.modifiers &&
           next.blocked == old.blocked && next.counted_key == old.counted_key &&
           next.count == old.count;
}

/* One scan more or fewer would decide whether the counted key is buffered. */
static bool is_borderline(ql_tally tally) {
    return tally.count == BUFFERING_COUNT - 1 || tally.count == BUFFERING_COUNT;
}

static bool is_held(ql_tally tally) {
    return tally.count == HELD_COUNT;
}

static bool is_ctrl_alt_7(ql_tally tally) {
    return tally.counted_key == key_at(0, 7) && tally.modifiers == (QL_CTRL | QL_ALT);
}

bool ql_keyboard_nearly_halts(const ql_model *ql) {
    return is_ctrl_alt_7(ql->keyboard.tally) && is_borderline(ql->keyboard.tally);
}

void ql_keyboard_set_key(ql_model *ql, uint32_t row, uint32_t bit, bool down) {
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_keys key = key_at(row, bit);
    if (((keyboard->matrix & key) != 0) == down) {
        return;
    }
    const ferry_time lasted = ql->now - keyboard->matrix_changed_at;
    const bool was_unseen = ((keyboard->matrix ^ keyboard->sample) & key) != 0;
    const bool was_hurried =
        ql->sound.phase != QL_SILENT || lasted < 2 * (ferry_time)ql_scan_period(ql);
    if (lasted != 0 && was_unseen && ql_in_command(ql)) {
        ql_involve(ql, &keyboard->buffer_why, QL_09);
    } else if (lasted != 0 && was_hurried && !ql_keyboard_is_settled(ql)) {
        keyboard->timing_why = scan_period_why(ql);
    }
    keyboard->matrix ^= key;
    keyboard->matrix_changed_at = ql->now;
    if (are_several(ordinary_keys(keyboard->matrix))) {
        oracle_use(&ql->notes, QL_23);
    }
    if (ql_in_command(ql)) {
        oracle_use(&ql->notes, QL_09);
    }
}

/* Notes which rules took the tally from `old` to what it is. */
static void explain_scan(ql_model *ql, ql_tally old) {
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_tally tally = keyboard->tally;
    const ql_keys found = ordinary_keys(keyboard->sample);
    const bool modifiers_changed = tally.modifiers != old.modifiers;
    uint32_t rule = QL_21;
    if (modifiers_changed) {
        keyboard->blocked_why = ql->settings.ignores_modifier_changes ? QL_22B : QL_22;
    }
    if (found != 0 && (modifiers_changed || tally.blocked)) {
        rule = keyboard->blocked_why;
    } else if (are_several(found)) {
        rule = QL_23;
    }
    if (rule != QL_21) {
        ql_involve(ql, &keyboard->buffer_why, rule);
    }
    if (found != 0 || old.count != 0) {
        keyboard->held_why = rule;
    }
    if (is_borderline(old) && tally.counted_key != old.counted_key) {
        keyboard->timing_why = scan_period_why(ql);
    }
    if (is_held(tally) != is_held(old) || tally.blocked != old.blocked) {
        keyboard->flags_sure_at = ql->now + ql_scan_period(ql);
    }
}

/* QL-20 */
static void buffer_key(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    if (keyboard->buffered == QL_KEY_BUFFER_SIZE) {
        keyboard->buffer[QL_KEY_BUFFER_SIZE - 1].modifiers |= QL_KEYS_LOST;
        return;
    }
    keyboard->buffer[keyboard->buffered++] = (ql_key_entry){
        (uint8_t)keyboard->tally.modifiers, code_of_lone_key(keyboard->tally.counted_key), QL_19};
    ql->random = (explained){(ql->random.value + (uint32_t)(ql->now % 256)) % 65536, QL_16B};
}

void ql_keyboard_scan(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_tally old = keyboard->tally;
    keyboard->tally = judge_sample(ql);
    explain_scan(ql, old);
    if (keyboard->tally.count == BUFFERING_COUNT && is_ctrl_alt_7(keyboard->tally)) {
        ql_involve(ql, &keyboard->buffer_why, QL_24);
        ql_halt(ql);
    } else if (keyboard->tally.count == BUFFERING_COUNT) {
        buffer_key(ql);
    }
    keyboard->sample = keyboard->matrix;
}

/* `value`, explained by `why` unless it is nominal. */
static explained explain(const ql_model *ql, uint32_t value, uint32_t why, bool is_nominal) {
    const bool is_starved = ql->sound.phase != QL_SILENT && !ql_keyboard_is_settled(ql);
    if (is_nominal || is_starved) {
        return (explained){value, scan_period_why(ql)};
    }
    return (explained){value, ql_rarer(why, ql->keyboard.timing_why)};
}

static bool flags_are_nominal(const ql_model *ql) {
    const ql_keyboard *keyboard = &ql->keyboard;
    const ql_tally next = judge_sample(ql);
    return ql->now < keyboard->flags_sure_at || keyboard->sample != keyboard->matrix ||
           is_held(next) != is_held(keyboard->tally) || next.blocked != keyboard->tally.blocked;
}

explained ql_keyboard_buffered(const ql_model *ql, uint32_t everyday_why) {
    const ql_keyboard *keyboard = &ql->keyboard;
    const bool is_withheld = keyboard->buffered == 0 && keyboard->tally.count != 0;
    const uint32_t why = ql_rarer(is_withheld ? QL_21 : everyday_why, keyboard->buffer_why);
    return explain(ql, keyboard->buffered, ql_can_type(ql) ? QL_40 : why,
                   is_borderline(keyboard->tally));
}

explained ql_keyboard_held(const ql_model *ql, uint32_t everyday_why) {
    const uint32_t why = ql->keyboard.held_why;
    return explain(ql, is_held(ql->keyboard.tally), why == QL_13 ? everyday_why : why,
                   flags_are_nominal(ql));
}

explained ql_keyboard_blocked(const ql_model *ql) {
    return explain(ql, ql->keyboard.tally.blocked, ql->keyboard.blocked_why, flags_are_nominal(ql));
}

/* QL-20 */
void ql_keyboard_reply(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    const explained held = ql_keyboard_held(ql, QL_20);
    const explained count = ql_keyboard_buffered(ql, QL_20);
    ql_reply(ql, 1, held.value, held.why);
    ql_reply(ql, 3, count.value, count.why);
    for (uint32_t i = 0; i < keyboard->buffered; i++) {
        const ql_key_entry entry = keyboard->buffer[i];
        const uint32_t why = ql_rarer(entry.why, keyboard->timing_why);
        const uint32_t lost_why = i == QL_KEY_BUFFER_SIZE - 1 ? count.why : QL_20;
        ql_reply(ql, 1, entry.modifiers / QL_KEYS_LOST, unless_disputed(ql_rules, QL_20, lost_why));
        ql_reply(ql, 3, entry.modifiers % QL_KEYS_LOST, why);
        ql_reply(ql, 8, entry.code, why);
    }
    keyboard->buffered = 0;
    keyboard->buffer_why = QL_20;
    if (ordinary_keys(keyboard->matrix | keyboard->sample) == 0) {
        keyboard->timing_why = QL_20;
    }
}
