/* Ghost keys: the matrix that the pressed keys make, and what another choice would change. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

/* QL-44b, where the keys in `leading_back` pass step 3. */
static ql_keys reached_keys(ql_keys pressed, ql_keys leading_back) {
    ql_keys shown = 0;
    for (uint32_t row = 0; row < 8; row++) {
        uint32_t columns = ql_row_of(pressed, row), before = 0;
        while (columns != before) {
            before = columns;
            for (uint32_t other = 0; other < 8; other++) {
                columns |= ql_row_of(leading_back, other) & columns ? ql_row_of(pressed, other) : 0;
            }
        }
        shown |= (ql_keys)columns << (row * 8);
    }
    return shown;
}

/* QL-44: two rows with a column in common each show the other's keys. */
static ql_keys fourth_corners(ql_keys pressed) {
    const ql_keys keys = ql_ordinary_keys(pressed);
    ql_keys shown = 0;
    for (uint32_t row = 0; row < 8; row++) {
        for (uint32_t other = 0; other < 8; other++) {
            if (ql_row_of(keys, row) & ql_row_of(keys, other)) {
                shown |= (ql_keys)ql_row_of(keys, other) << (row * 8);
            }
        }
    }
    return ql_ordinary_keys(shown & ~pressed);
}

/* QL-44 to QL-44c */
void ql_press(ql_model *ql, ql_keys pressed) {
    const bool ghosting = ql->settings.ghosting;
    const ql_keys corners = ghosting ? fourth_corners(pressed) : 0;
    const ql_keys doubtful = reached_keys(pressed, pressed) & ~pressed & ~corners;
    ql->membrane = (ql_membrane){pressed, corners, doubtful};
    ql->keyboard.matrix = ghosting ? reached_keys(pressed, ql_ordinary_keys(pressed)) : pressed;
}

static uint32_t rule_of_doubtful_keys(const ql_model *ql) {
    return ql->settings.ghosting ? QL_44B : QL_44C;
}

/* QL-18 */
void ql_key_row_reply(ql_model *ql, uint32_t row) {
    const uint32_t corners = ql_row_of(ql->membrane.corners, row);
    const uint32_t doubtful = ql_row_of(ql->membrane.doubtful, row);
    ql_reply(ql, 8, ql_row_of(ql->keyboard.matrix, row));
    oracle_mark(&ql->notes, QL_18, REPLY, 0);
    if (corners != 0) {
        oracle_apply(&ql->notes, QL_44, REPLY_BITS(corners), 0);
    }
    if (doubtful != 0) {
        oracle_apply(&ql->notes, rule_of_doubtful_keys(ql), REPLY_BITS(doubtful), 0);
    }
}

/* One more ordinary key among several changes nothing (QL-23). */
static bool ghosts_sway_scans(const ql_membrane *membrane) {
    return ql_are_several(ql_ordinary_keys(membrane->pressed))
               ? (membrane->doubtful & QL_MODIFIER_KEYS) != 0
               : membrane->doubtful != 0;
}

/* For when time is about to pass. The doubt outlasts the ghost, since blocked does (QL-22): it ends
 * three scans after the last ordinary key is released. */
void ql_note_ghosts(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    const ql_keys pressed = ql->membrane.pressed;
    const uint32_t rule = rule_of_doubtful_keys(ql);
    if (ghosts_sway_scans(&ql->membrane)) {
        keyboard->is_haunted = true;
        oracle_cite(&ql->notes, rule);
    } else if (keyboard->is_haunted && ql_ordinary_keys(pressed) == 0) {
        keyboard->is_haunted = !ql_keyboard_is_settled(ql) || ql_scans_since_key_change(ql) <= 2;
    }
    if (keyboard->is_haunted) {
        const bool may_halt = pressed == (ql_key_at(7, 1) | ql_key_at(7, 2) | ql_key_at(0, 7));
        oracle_mark(&ql->notes, rule, PRESSES | RANDOM_STATE | (may_halt ? FRAMING : 0), 0);
    }
}
