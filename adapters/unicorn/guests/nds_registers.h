/* The DS registers that both ARM programs use. */
#ifndef FERRY_UNICORN_GUESTS_NDS_REGISTERS_H
#define FERRY_UNICORN_GUESTS_NDS_REGISTERS_H

#include "adapters/unicorn/guests/guest.h"

#define IPCSYNC (*(volatile uint16_t *)0x04000180)
#define IPCFIFOCNT (*(volatile uint16_t *)0x04000184)
#define IPCFIFOSEND (*(volatile uint32_t *)0x04000188)
#define IPCFIFORECV (*(volatile uint32_t *)0x04100000)
#define IF (*(volatile uint32_t *)0x04000214)

enum { SYNC_REQUEST = 0x2000, SYNC_IRQ_ENABLE = 0x4000 };
enum { SEND_FULL = 0x2, FLUSH = 0x8, RECV_EMPTY = 0x100, RECV_IRQ_ENABLE = 0x400, ENABLE = 0x8000 };
enum { IRQ_SYNC = 0x10000, IRQ_RECV_READY = 0x40000 };

static inline void await_irq(uint32_t irq) {
    while (!(IF & irq)) {
    }
    IF = irq;
}

#endif
