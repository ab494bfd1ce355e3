/* What the guest programs and the tests that run them agree on. Each program is a flat image that
 * is loaded at GUEST_IMAGE and called there as a function. It leaves its findings at GUEST_REPORT,
 * in its own byte order. */
#ifndef FERRY_UNICORN_GUESTS_GUEST_H
#define FERRY_UNICORN_GUESTS_GUEST_H

#include <stdint.h>

enum {
    GUEST_RAM_SIZE = 0x10000,
    GUEST_REPORT = 0x1000,
    GUEST_IMAGE = 0x2000,
    GUEST_RING = 0x8000,
    GUEST_STACK = 0xF000,
    GUEST_RETURN = 0xF100
};

enum { GUEST_RING_SIZE = 0x100, GUEST_RING_COMMANDS = 60, GUEST_IPC_WORDS = 40 };

/* Words of the PowerPC program's report. */
enum {
    RING_HANDLER, /* the address to call for an external interrupt */
    RING_CURRENT_BEFORE_WRAP,
    RING_CURRENT_AFTER_WRAP,
    RING_REVISION_UPPER_HALF,
    RING_INTERRUPTS,
    RING_CAUSE_IN_HANDLER,
    RING_CAUSE_AFTER_ACKNOWLEDGE
};

/* Words of the ARM programs' reports. */
enum { IPC_FINAL_CNT, IPC_STALLS, IPC_REPLIES };

/* Words of the 68000 program's report. */
enum { LINK_TEST_REPLY, LINK_STATUS_REPLY, LINK_ROW_REPLY, LINK_BUSY_POLLS, LINK_LAST_STATUS };

#define GUEST_ENTRY __attribute__((section(".entry")))
#define GUEST_REPORT_WORDS ((volatile uint32_t *)GUEST_REPORT)

#endif
