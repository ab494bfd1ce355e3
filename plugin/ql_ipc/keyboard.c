/* The debouncing of the matrix, and the key buffer. */
#include "plugin/ql_ipc/parts.h"

#define QL_BUFFERED_SCANS 6U /* QL-21 */
#define QL_REPLY_HELD 8U

/* QL-19 */
static uint8_t ql_modifiers(uint64_t keys) {
    return (uint8_t)((keys >> FERRY_QL_IPC_KEY_SHIFT & 1 ? FERRY_QL_IPC_MODIFIER_SHIFT : 0) |
                     (keys >> FERRY_QL_IPC_KEY_CTRL & 1 ? FERRY_QL_IPC_MODIFIER_CTRL : 0) |
                     (keys >> FERRY_QL_IPC_KEY_ALT & 1 ? FERRY_QL_IPC_MODIFIER_ALT : 0));
}

/* What the next scan will make of the sample (QL-21 to QL-23). */
static struct ferry_ql_ipc_debounce ql_judge(const ferry_ql_ipc *ipc) {
    const struct ferry_ql_ipc_debounce *before = &ipc->keyboard.debounce;
    struct ferry_ql_ipc_debounce after = {.modifiers = ql_modifiers(ipc->keyboard.sample)};
    uint64_t ordinary = ipc->keyboard.sample & ~(uint64_t)QL_MODIFIER_KEYS;
    after.blocked = (before->blocked && ordinary != 0) ||
                    (after.modifiers != before->modifiers &&
                     ipc->config.modifier_change == FERRY_QL_IPC_MODIFIER_CHANGE_BLOCK);
    if (!after.blocked && ordinary != 0 && (ordinary & (ordinary - 1)) == 0) {
        uint8_t seen = ordinary == before->key ? before->count : 0;
        after.key = ordinary;
        after.count = (uint8_t)(seen + (seen < QL_HELD_SCANS));
    }
    return after;
}

bool ferry_ql_keyboard_settled(const ferry_ql_ipc *ipc) {
    const struct ferry_ql_ipc_debounce *before = &ipc->keyboard.debounce;
    struct ferry_ql_ipc_debounce after = ql_judge(ipc);
    return ipc->keyboard.sample == ipc->keyboard.matrix && after.key == before->key &&
           after.count == before->count && after.modifiers == before->modifiers &&
           after.blocked == before->blocked;
}

static void ql_report_key(ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_keyboard *keyboard = &ipc->keyboard;
    uint32_t key = 0;
    while (keyboard->debounce.key >> key != 1) {
        key++;
    }
    uint16_t entry = ql_key_entry(key, keyboard->debounce.modifiers);
    if (ql_entry_resets(entry)) {
        ferry_ql_halt(ipc);
    } else if (keyboard->count == FERRY_COUNT(keyboard->entries)) {
        keyboard->entries[keyboard->count - 1] |= QL_ENTRY_LOST; /* QL-20 */
    } else {
        keyboard->entries[keyboard->count++] = entry;
        ipc->processor.random = (uint16_t)(ipc->processor.random + (uint8_t)ipc->now); /* QL-16b */
    }
}

void ferry_ql_keyboard_scan(ferry_ql_ipc *ipc) {
    ipc->keyboard.debounce = ql_judge(ipc);
    ipc->keyboard.sample = ipc->keyboard.matrix;
    if (ipc->keyboard.debounce.count == QL_BUFFERED_SCANS) {
        ql_report_key(ipc);
    }
}

/* QL-20 */
void ferry_ql_keyboard_reply(ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_keyboard *keyboard = &ipc->keyboard;
    ferry_ql_reply(ipc, (ql_key_held(ipc) ? QL_REPLY_HELD : 0) | keyboard->count, 4);
    for (uint32_t i = 0; i < keyboard->count; i++) {
        ferry_ql_reply(ipc, keyboard->entries[i], 12);
    }
    keyboard->count = 0;
}
