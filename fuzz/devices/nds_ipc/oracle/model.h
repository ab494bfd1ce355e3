/* The oracle for docs/spec/nds-ipc.md: its state, and what its files ask of each other.
 *
 * Each file follows a section of the page. The oracle_ calls change no value: they say which rule
 * is acting, so that a wrong bit can be blamed on it (fuzz/oracle/notes.h). */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_ORACLE_MODEL_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_ORACLE_MODEL_H

#include "fuzz/oracle/lanes.h"
#include "fuzz/oracle/oracle.h"

enum {
#define RULE RULE_INDEX
#include "fuzz/devices/nds_ipc/oracle/rules.inc"
#undef RULE
};

enum { QUEUE_WORDS = 16 };
enum { READ_OLDEST, READ_LAST };
enum { CNT_SEND_IRQ = 1 << 2, CNT_RECV_IRQ = 1 << 10, CNT_ENABLE = 1 << 15 };

/* The block as one CPU sees it. */
typedef struct cpu_side {
    uint32_t sync, control;      /* the stored bits of SYNC and CNT */
    bool error;                  /* bit 14 of CNT */
    uint32_t queue[QUEUE_WORDS]; /* its send queue, oldest first */
    uint32_t queued;
    uint32_t last_received;
    uint32_t requests; /* IF bits that the host has not collected */

    uint32_t port, disabled_read;
    struct cpu_side *peer;
    oracle_notes *notes;
} cpu_side;

/* The parts. The notes remember one rule for each. A part that rests on a disputed rule is "in
 * doubt", and so is whatever is worked out from it. */
enum {
    WIDTH = ORACLE_PART(0), /* of the access being made */
    /* Each side has its own copy of the rest, which `of` picks. */
    NIBBLE = ORACLE_PART(1),      /* bits 8-11 of SYNC */
    SYNC_ENABLE = ORACLE_PART(2), /* bit 14 of SYNC */
    CONTROL = ORACLE_PART(3),     /* the stored bits of CNT */
    ERROR_FLAG = ORACLE_PART(4),
    QUEUE = ORACLE_PART(5), /* the send queue's words, and how many they are */
    LAST_RECEIVED = ORACLE_PART(6),
    IF_SYNC = ORACLE_PART(16), /* these three are also the bits of `requests` */
    IF_SEND = ORACLE_PART(17),
    IF_RECV = ORACLE_PART(18)
};

/* The ARM7's parts lie 32 bits above the ARM9's. */
static inline oracle_parts of(const cpu_side *side, oracle_parts parts) {
    return parts << (32 * side->port);
}

/* `of`, less the flags that are set. A rule that sets no flag answers only for the clear ones. */
static inline oracle_parts unset(const cpu_side *side, oracle_parts parts) {
    return of(side, parts & ~(side->requests | (side->error ? ERROR_FLAG : 0)));
}

/* sync.c */
uint32_t ipc_read_sync(const cpu_side *own, access_lanes lanes);
void ipc_write_sync(cpu_side *own, uint32_t value);

/* control.c */
uint32_t ipc_read_control(const cpu_side *own, access_lanes lanes);
void ipc_set_error(cpu_side *own, bool error);
void ipc_write_control(cpu_side *own, uint32_t value);

/* transfers.c */
oracle_parts ipc_send_effects(const cpu_side *own);
oracle_parts ipc_receive_effects(const cpu_side *own);
void ipc_send(cpu_side *own, uint32_t word);
uint32_t ipc_receive(cpu_side *own);

/* interrupts.c */
bool ipc_condition(const cpu_side *side, uint32_t irq);
void ipc_raise_on_edge(cpu_side *side, uint32_t irq, bool before);
void ipc_raise_after_control(cpu_side *own, const cpu_side *before, bool flushed);
uint32_t ipc_collect_requests(cpu_side *side);

/* widths.c */
uint32_t ipc_read_address(cpu_side *own, uint32_t address, uint32_t width);
void ipc_write_address(cpu_side *own, uint32_t address, uint32_t width, uint32_t value);

#endif
