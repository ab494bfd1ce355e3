/* Puts ferry's ql-ipc in place of sQLux's stub of the link and its shortcuts around it
 * (docs/sqlux.md). sQLux patches the link's routines out of Sinclair's own ROMs, so with those
 * every hook leaves things as they were. */
#include "adapters/sqlux/host.h"
#include "adapters/sqlux/parts.h"

/* TRAP #1's calls, in the low 7 bits of D0. */
#define CALL_IPC_COMMAND 0x11
#define CALL_BAUD 0x12
#define FASTEST_QL_BAUD 19200

/* The device's part of the status. A later sQLux can run an IPC of its own, which idles with the
 * data bit high. */
#define LINK_BITS (FERRY_QL_IPC_STATUS_BUSY | FERRY_QL_IPC_STATUS_DATA)

/* sQLux is all globals, with one machine to a process. */
static ferry_ql_ipc machine;
static bool powered;
static uint32_t last_ticks;
static uint64_t milliseconds;

/* sQLux's frames follow the wall clock, and not every version counts cycles. */
static ferry_time present_time(void) {
    uint32_t ticks = SDL_GetTicks();
    if (!powered) {
        const ferry_ql_ipc_config config = {.bit_time = FERRY_QL_IPC_BIT_TIME_INSTANT};
        powered = ferry_ql_ipc_init(&machine, &config) == NULL;
        last_ticks = ticks;
    }
    milliseconds += ticks - last_ticks;
    last_ticks = ticks;
    return milliseconds * FERRY_QL_IPC_CLOCK_CYCLES / (1000 * FERRY_QL_IPC_CLOCK_SECONDS);
}

static bool is_status(int32_t address) {
    return isMinerva && (uint32_t)address == FERRY_QL_IPC_STATUS;
}

int8_t WRAP(ReadHWByte)(int32_t address) {
    uint8_t value = (uint8_t)REAL(ReadHWByte)(address);
    if (is_status(address)) {
        value &= (uint8_t)~LINK_BITS;
        value |= ferry_ql_ipc_poll(&machine, present_time());
    }
    return (int8_t)value;
}

/* sQLux splits a word read inside one file, where no wrapper reaches. */
int16_t WRAP(ReadHWWord)(int32_t address) {
    uint16_t value = (uint16_t)REAL(ReadHWWord)(address);
    if (is_status(address)) {
        value &= (uint16_t) ~(LINK_BITS << 8);
        value |= ferry_ql_ipc_read16(&machine, present_time(), FERRY_QL_IPC_STATUS);
    }
    return (int16_t)value;
}

void WRAP(WriteHWByte)(int32_t address, int8_t value) {
    if (isMinerva && (uint32_t)address == FERRY_QL_IPC_WRITE) {
        ferry_sqlux_write_with_keys(&machine, present_time(), (uint8_t)value);
    } else {
        REAL(WriteHWByte)(address, value);
    }
}

void WRAP(FrameInt)(void) {
    if (isMinerva) {
        ferry_time now = present_time();
        ferry_sqlux_play(&machine, now);
        ferry_sqlux_type_keys(&machine, now);
    }
    REAL(FrameInt)();
}

/* sQLux would answer these two calls itself. Its serial ports still need to hear of the baud rate,
 * and only it knows rates above the QL's. */
void WRAP(trap1)(void) {
    int32_t call = reg[0] & 0x7F;
    if (isMinerva && call == CALL_IPC_COMMAND) {
        trap();
    } else if (isMinerva && call == CALL_BAUD && (uint16_t)reg[1] <= FASTEST_QL_BAUD) {
        SetBaudRate((short)reg[1]);
        trap();
    } else {
        REAL(trap1)();
    }
}

/* sQLux's link in Minerva's chain of IPC handlers, which would answer KEYROW. This declines. */
void WRAP(KbdCmd)(void) {
    rts();
}
