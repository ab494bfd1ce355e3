/* The addresses, and other access widths: IPC-28 to IPC-34. */
#include "fuzz/devices/nds_ipc/oracle/model.h"

enum { SYNC = 0x04000180, CNT = 0x04000184, SEND = 0x04000188, RECV = 0x04100000 };

/* For an access to SYNC or CNT. */
static void note_width(oracle_notes *notes, uint32_t address, uint32_t width) {
    if (width == 32 || address % 4 >= 2) {
        oracle_apply(notes, IPC_28, WIDTH, 0);
    } else if (width == 8) {
        oracle_apply(notes, address < CNT ? IPC_29 : IPC_30, WIDTH, 0);
    } else {
        oracle_apply(notes, IPC_03, WIDTH, 0); /* the usual width, which simply takes effect */
    }
}

uint32_t ipc_read_address(cpu_side *own, uint32_t address, uint32_t width) {
    oracle_notes *notes = own->notes;
    const access_lanes lanes = {address % 4 * 8, width};
    const uint32_t base = address - address % 4;
    switch (base) {
    case SYNC:
    case CNT:
        note_width(notes, address, width);
        oracle_claim(notes, IPC_28, in_lanes(0xFFFF0000, lanes), 0);
        return base == SYNC ? ipc_read_sync(own, lanes) : ipc_read_control(own, lanes);
    case SEND:
        oracle_cite(notes, IPC_34);
        oracle_claim(notes, IPC_34, UINT32_MAX, 0);
        return 0;
    case RECV:
        if (width == 32) {
            return ipc_receive(own);
        }
        oracle_keep(notes, IPC_33, ipc_receive_effects(own), 0);
        oracle_claim(notes, IPC_33, UINT32_MAX, 0);
        return 0;
    default: oracle_claim(notes, IPC_01, UINT32_MAX, 0); return 0;
    }
}

/* IPC-28 to IPC-30: the halfword that a write amounts to. A byte leaves the other as stored. */
static uint32_t widen(uint32_t stored, uint32_t address, uint32_t width, uint32_t value) {
    if (width != 8) {
        return value & 0xFFFF;
    }
    const uint32_t shift = address % 4 * 8;
    return (stored & ~(0xFFU << shift)) | (value & 0xFF) << shift;
}

void ipc_write_address(cpu_side *own, uint32_t address, uint32_t width, uint32_t value) {
    oracle_notes *notes = own->notes;
    switch (address) {
    case SYNC:
    case SYNC + 1:
        note_width(notes, address, width);
        ipc_write_sync(own, widen(own->sync, address, width, value));
        break;
    case SYNC + 2:
    case SYNC + 3: oracle_keep(notes, IPC_28, of(own, NIBBLE | SYNC_ENABLE), 0); break;
    case CNT:
    case CNT + 1:
        note_width(notes, address, width);
        ipc_write_control(own, widen(own->control, address, width, value));
        break;
    case CNT + 2:
    case CNT + 3: oracle_keep(notes, IPC_28, of(own, CONTROL), 0); break;
    case SEND:
        if (own->control & CNT_ENABLE) { /* a discarded word's width makes no difference */
            oracle_apply(notes, width == 32 ? IPC_14 : IPC_31, WIDTH, 0);
        }
        ipc_send(own, repeat_across_word(value, width));
        break;
    case SEND + 1:
    case SEND + 2:
    case SEND + 3: oracle_keep(notes, IPC_32, ipc_send_effects(own), 0); break;
    case RECV:
    case RECV + 1:
    case RECV + 2:
    case RECV + 3: oracle_keep(notes, IPC_34, ipc_receive_effects(own), 0); break;
    default: break;
    }
}
