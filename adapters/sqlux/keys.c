/* sQLux reports keys twice: as presses, already mapped from the host's layout and repeated by the
 * host, and as a matrix for KEYROW. The presses are typed. The matrix is down only for the instant
 * of a write, when no scan can see it and report the key again. */
#include <stdatomic.h>

#include "adapters/sqlux/host.h"
#include "adapters/sqlux/parts.h"

/* From the window's thread to the emulation thread. The counts are left to wrap. */
static struct {
    uint8_t modifiers;
    uint8_t code;
} presses[256];
static atomic_uint reported;
static atomic_uint typed;

/* Only the low byte of `code` counts. sQLux's German layouts have one key that is not in the QL's
 * matrix, which stays on sQLux's own path. */
void WRAP(queueKey)(short modifiers, short code, uint16_t character) {
    unsigned next = reported;
    if (!isMinerva || (uint8_t)code > FERRY_QL_IPC_KEY_7) {
        REAL(queueKey)(modifiers, code, character);
    } else if (next - typed < FERRY_COUNT(presses)) {
        presses[next % FERRY_COUNT(presses)].modifiers = (uint8_t)modifiers;
        presses[next % FERRY_COUNT(presses)].code = (uint8_t)code;
        reported = next + 1;
    }
}

void ferry_sqlux_type_keys(ferry_ql_ipc *ipc, ferry_time now) {
    for (; typed != reported && ferry_ql_ipc_type_room(ipc) != 0; typed++) {
        unsigned index = typed % FERRY_COUNT(presses);
        /* sQLux numbers keys and modifiers as the QL does. Ctrl+Alt+7 is refused, so dropped. */
        (void)ferry_ql_ipc_type_key(ipc, now, (ferry_ql_ipc_key)presses[index].code,
                                    presses[index].modifiers);
    }
}

static uint64_t keys_down(void) {
    uint64_t keys = (sdl_shiftstate ? 1U << FERRY_QL_IPC_KEY_SHIFT : 0) |
                    (sdl_controlstate ? 1U << FERRY_QL_IPC_KEY_CTRL : 0) |
                    (sdl_altstate ? 1U << FERRY_QL_IPC_KEY_ALT : 0);
    for (uint32_t row = 0; row < FERRY_COUNT(sdl_keyrow); row++) {
        keys |= (uint64_t)(uint8_t)sdl_keyrow[row] << ferry_ql_ipc_key_at(row, 0);
    }
    return keys;
}

static void set_keys(ferry_ql_ipc *ipc, ferry_time now, uint64_t keys, bool down) {
    for (uint32_t key = 0; keys != 0; key++, keys >>= 1) {
        if (keys & 1) {
            ferry_ql_ipc_set_key(ipc, now, (ferry_ql_ipc_key)key, down);
        }
    }
}

void ferry_sqlux_write_with_keys(ferry_ql_ipc *ipc, ferry_time now, uint8_t value) {
    uint64_t keys = keys_down();
    set_keys(ipc, now, keys, true);
    ferry_ql_ipc_write8(ipc, now, FERRY_QL_IPC_WRITE, value);
    set_keys(ipc, now, keys, false);
}
