/* The ZX8302's side: two byte registers and one bit at a time. */
#include "plugin/ql_ipc/parts.h"

#define QL_WRITE_DATA 0x02U

void ferry_ql_link_complete(ferry_ql_ipc *ipc) {
    bool sent = ipc->link.bit;
    ipc->link = (struct ferry_ql_ipc_link){.due = FERRY_NEVER, .wire_high = true};
    bool answered = ferry_ql_command_exchange(ipc, sent);
    ipc->link.status = sent && answered ? FERRY_QL_IPC_STATUS_DATA : 0; /* QL-05 */
}

static void ql_link_write(ferry_ql_ipc *ipc, uint32_t value) {
    struct ferry_ql_ipc_link *link = &ipc->link;
    link->status |= FERRY_QL_IPC_STATUS_BUSY; /* QL-03, QL-07b */
    link->due = FERRY_NEVER;                  /* QL-08 */
    link->bit = (value & QL_WRITE_DATA) != 0;
    link->wire_high = (value & FERRY_QL_IPC_WRITE_RELEASE) != 0;
    if (link->wire_high || ipc->processor.phase != QL_RUNNING) {
        ferry_ql_try_start(ipc);
    } else if (ipc->config.bit_time == FERRY_QL_IPC_BIT_TIME_INSTANT) {
        ferry_ql_link_complete(ipc);
    } else {
        link->due = ipc->now + ferry_ql_command_bit_cycles(ipc);
    }
    ferry_ql_schedule(ipc);
}

/* QL-01: whether an access covers a register's byte. */
static bool ql_reaches(uint32_t address, uint32_t width, uint32_t target) {
    return (address ^ target) < width / 8;
}

uint32_t ferry_ql_ipc_read(ferry_ql_ipc *ipc, ferry_time now, uint32_t address, uint32_t width) {
    uint32_t status = ferry_ql_ipc_poll(ipc, now);
    return ql_reaches(address, width, FERRY_QL_IPC_STATUS) ? status << ((width - 8) % 32) : 0;
}

void ferry_ql_ipc_write(ferry_ql_ipc *ipc, ferry_time now, uint32_t address, uint32_t width,
                        uint32_t value) {
    bool alternate = ipc->config.write_port == FERRY_QL_IPC_WRITE_PORT_18023;
    ferry_ql_ipc_advance(ipc, now);
    if (ql_reaches(address, width, alternate ? FERRY_QL_IPC_WRITE_ALTERNATE : FERRY_QL_IPC_WRITE)) {
        ql_link_write(ipc, value);
    }
}
