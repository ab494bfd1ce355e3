/* The key matrix: which keys are pressed, and which the IPC sees. */
#include "plugin/ql_ipc/parts.h"

/* QL-44b: the columns that are joined to any of `columns`. Each byte of a set of keys is a row. */
static uint8_t ql_joined_columns(uint64_t pressed, uint8_t columns) {
    uint64_t ordinary = pressed & ~(uint64_t)QL_MODIFIER_KEYS;
    uint8_t before;
    do {
        before = columns;
        for (uint32_t row_start = 0; row_start < 64; row_start += 8) {
            if (ordinary >> row_start & columns) {
                columns |= (uint8_t)(pressed >> row_start);
            }
        }
    } while (columns != before);
    return columns;
}

static uint64_t ql_with_ghosts(uint64_t pressed) {
    uint64_t shown = 0;
    for (uint32_t row_start = 0; row_start < 64; row_start += 8) {
        shown |= (uint64_t)ql_joined_columns(pressed, (uint8_t)(pressed >> row_start)) << row_start;
    }
    return shown;
}

void ferry_ql_matrix_press(ferry_ql_ipc *ipc, uint64_t pressed) {
    bool ghosting = ipc->config.ghosting == FERRY_QL_IPC_GHOSTING_ON;
    ipc->keyboard.pressed = pressed;
    ipc->keyboard.matrix = ghosting ? ql_with_ghosts(pressed) : pressed;
}

void ferry_ql_ipc_set_key(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_key key, bool down) {
    uint64_t mask = (uint64_t)1 << (key & QL_KEY_BITS);
    ferry_ql_ipc_advance(ipc, now);
    ferry_ql_matrix_press(ipc, down ? ipc->keyboard.pressed | mask : ipc->keyboard.pressed & ~mask);
    ferry_ql_schedule(ipc);
}
