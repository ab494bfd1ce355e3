/* Typing for hosts: keys that go straight to the key buffer, as fast as the guest takes them. */
#include "plugin/ql_ipc/parts.h"

/* QL-41: the character of each key code, without and with Shift. A line is one row, from row 7. */
static const char ql_legends[2][65] = {
    "\0\0\0xv/n,"
    "826qe0tu"
    "9wi\tr-yo"
    "l3h1apdj"
    "[\0ksf=g;"
    "]z.cb`m'"
    "\n\0\0\033\0\\ \0"
    "\0\0005\0\0\00047",

    "\0\0\0XV?N<"
    "*@^QE)TU"
    "(WI\0R_YO"
    "L#H!APDJ"
    "{\0KSF+G:"
    "}Z>CB~M\""
    "\0\0\0\0\0|\0\0"
    "\0\0%\0\0\0$&",
};

/* 0, which would be Shift alone, if the character has no key. A NUL finds just that. */
static uint16_t ql_entry_for(char character) {
    if (character == '\b') {
        return ql_key_entry(FERRY_QL_IPC_KEY_LEFT, FERRY_QL_IPC_MODIFIER_CTRL);
    }
    for (uint32_t key = 0; key <= QL_KEY_BITS; key++) {
        if (ql_legends[0][key] == character) {
            return ql_key_entry(key, 0);
        }
        if (ql_legends[1][key] == character) {
            return ql_key_entry(key, FERRY_QL_IPC_MODIFIER_SHIFT);
        }
    }
    return 0;
}

uint32_t ferry_ql_ipc_type_room(const ferry_ql_ipc *ipc) {
    return FERRY_COUNT(ipc->typing.entries) - ipc->typing.count;
}

ferry_error ferry_ql_ipc_type(ferry_ql_ipc *ipc, ferry_time now, const char *text, size_t count) {
    struct ferry_ql_ipc_typing *typing = &ipc->typing;
    ferry_ql_ipc_advance(ipc, now);
    if (count > ferry_ql_ipc_type_room(ipc)) {
        return "the text does not fit the typing queue, which holds 128 keys";
    }
    for (size_t i = 0; i < count; i++) {
        uint16_t entry = ql_entry_for(text[i]);
        if (entry == 0) {
            return "the text has a character with no key on the QL";
        }
        typing->entries[typing->count + i] = entry;
    }
    typing->count = (uint8_t)(typing->count + count);
    ferry_ql_schedule(ipc);
    return NULL;
}

/* QL-40 */
ferry_error ferry_ql_ipc_type_key(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_key key,
                                  uint32_t modifiers) {
    uint16_t entry = ql_key_entry(key & QL_KEY_BITS, modifiers & 7);
    ferry_ql_ipc_advance(ipc, now);
    if ((key & QL_KEY_BITS) <= FERRY_QL_IPC_KEY_ALT) {
        return "Shift, Ctrl and Alt cannot be typed alone: give them as modifiers";
    }
    if (ql_entry_resets(entry)) {
        return "Ctrl+Alt+7 cannot be typed: press its keys";
    }
    if (ferry_ql_ipc_type_room(ipc) == 0) {
        return "the typing queue is full: it holds 128 keys";
    }
    ipc->typing.entries[ipc->typing.count++] = entry;
    ferry_ql_schedule(ipc);
    return NULL;
}

bool ferry_ql_typing_waits(const ferry_ql_ipc *ipc) {
    return ipc->typing.count != 0 && ipc->keyboard.count == 0;
}

void ferry_ql_typing_scan(ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_typing *typing = &ipc->typing;
    if (ferry_ql_typing_waits(ipc)) {
        ipc->keyboard.entries[ipc->keyboard.count++] = typing->entries[0];
        memmove(typing->entries, typing->entries + 1, --typing->count * sizeof typing->entries[0]);
    }
}
