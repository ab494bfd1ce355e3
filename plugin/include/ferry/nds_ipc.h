/* Nintendo DS inter-processor communication: IPCSYNC and the two 16-word queues.
 * The rules are in docs/spec/nds-ipc.md.
 *
 * Pass it every access for which ferry_nds_ipc_decodes is true. After each one, OR
 * ferry_nds_ipc_take_irq into the IF register of both CPUs: an access by one can interrupt either.
 * The block has no timing. */
#ifndef FERRY_NDS_IPC_H
#define FERRY_NDS_IPC_H

#include "ferry/device.h"
#include "ferry/nds.h"

#ifdef __GNUC__
#define FERRY_NDS_IPC_PRIVATE_EXPECT __builtin_expect
#else
#define FERRY_NDS_IPC_PRIVATE_EXPECT(condition, likely) (condition)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Register addresses, the same for both CPUs. */
#define FERRY_NDS_IPC_SYNC 0x04000180U
#define FERRY_NDS_IPC_CNT 0x04000184U
#define FERRY_NDS_IPC_SEND 0x04000188U
#define FERRY_NDS_IPC_RECV 0x04100000U

#define FERRY_NDS_IPC_SYNC_INPUT 0x000FU
#define FERRY_NDS_IPC_SYNC_OUTPUT 0x0F00U
#define FERRY_NDS_IPC_SYNC_REQUEST 0x2000U
#define FERRY_NDS_IPC_SYNC_IRQ_ENABLE 0x4000U

#define FERRY_NDS_IPC_CNT_SEND_EMPTY 0x0001U
#define FERRY_NDS_IPC_CNT_SEND_FULL 0x0002U
#define FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE 0x0004U
#define FERRY_NDS_IPC_CNT_FLUSH 0x0008U
#define FERRY_NDS_IPC_CNT_RECV_EMPTY 0x0100U
#define FERRY_NDS_IPC_CNT_RECV_FULL 0x0200U
#define FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE 0x0400U
#define FERRY_NDS_IPC_CNT_ERROR 0x4000U
#define FERRY_NDS_IPC_CNT_ENABLE 0x8000U

/* Interrupt requests, as bits of IF. */
#define FERRY_NDS_IPC_IRQ_SYNC 0x10000U
#define FERRY_NDS_IPC_IRQ_SEND_EMPTY 0x20000U
#define FERRY_NDS_IPC_IRQ_RECV_READY 0x40000U

#define FERRY_NDS_IPC_QUEUE_WORDS 16U

/* The most that ferry_nds_ipc_save writes in this release. */
#define FERRY_NDS_IPC_STATE_SIZE 164U

/* What a CPU with its queues disabled reads while data waits (IPC-19, disputed). */
typedef enum ferry_nds_ipc_disabled_read {
    FERRY_NDS_IPC_DISABLED_READ_OLDEST,
    FERRY_NDS_IPC_DISABLED_READ_LAST
} ferry_nds_ipc_disabled_read;

/* Start from all zeros, which is the default for every field, now and in later releases. */
typedef struct ferry_nds_ipc_config {
    ferry_nds_ipc_disabled_read disabled_read;
} ferry_nds_ipc_config;

/* Private: one CPU's registers and the queue that it reads. */
struct ferry_nds_ipc_side {
    uint32_t words[FERRY_NDS_IPC_QUEUE_WORDS];
    uint32_t removed; /* counts of words, left to wrap */
    uint32_t arrived;
    uint32_t last; /* apart from `removed`, or gcc joins the two stores into a slow vector one */
    uint16_t sync;
    uint16_t cnt;
    uint32_t depth; /* of both queues as this CPU sees them: 0 while it has them disabled */
    /* The IF bit to request, or 0. Were it a constant, clang would OR it into one byte of `irq`,
     * and the host's load of the whole word would stall. */
    uint32_t on_arrival;
    uint32_t on_empty;
};

/* The fields are private, and may change between releases. */
typedef struct ferry_nds_ipc {
    struct ferry_nds_ipc_side sides[2];
    uint32_t irq[2];
    ferry_nds_ipc_config config;
} ferry_nds_ipc;

/* The same device behind the device interface. */
extern const ferry_device ferry_nds_ipc_device;

/* Powers on. `config` may be NULL for the defaults. A refusal changes nothing. */
ferry_error ferry_nds_ipc_init(ferry_nds_ipc *ipc, const ferry_nds_ipc_config *config);
void ferry_nds_ipc_reset(ferry_nds_ipc *ipc);

static inline bool ferry_nds_ipc_decodes(uint32_t address) {
    return address - FERRY_NDS_IPC_SYNC < 12 || address - FERRY_NDS_IPC_RECV < 4;
}

/* A 32-bit write to IPCFIFOSEND, for a host that has decoded the address already. It can
 * interrupt only the other CPU. */
static inline void ferry_nds_ipc_send(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t word) {
    struct ferry_nds_ipc_side *own = &ipc->sides[cpu & 1];
    struct ferry_nds_ipc_side *peer = &ipc->sides[~cpu & 1];
    uint32_t arrived = peer->arrived;
    uint32_t waiting = arrived - peer->removed;
    if (FERRY_NDS_IPC_PRIVATE_EXPECT(waiting >= own->depth, false)) {
        if (own->cnt & FERRY_NDS_IPC_CNT_ENABLE) { /* IPC-18 */
            own->cnt |= FERRY_NDS_IPC_CNT_ERROR;   /* IPC-14 */
        }
        return;
    }
    peer->words[arrived % FERRY_NDS_IPC_QUEUE_WORDS] = word;
    peer->arrived = arrived + 1;
    if (peer->on_arrival && waiting == 0) {
        ipc->irq[~cpu & 1] |= peer->on_arrival; /* IPC-22 */
    }
}

/* A 32-bit read of IPCFIFORECV, for a host that has decoded the address already. It can
 * interrupt only the other CPU. */
static inline uint32_t ferry_nds_ipc_receive(ferry_nds_ipc *ipc, ferry_nds_cpu cpu) {
    struct ferry_nds_ipc_side *own = &ipc->sides[cpu & 1];
    const struct ferry_nds_ipc_side *peer = &ipc->sides[~cpu & 1];
    uint32_t removed = own->removed;
    uint32_t behind = own->arrived - (removed + 1); /* wraps if the queue is empty */
    uint32_t oldest = own->words[removed % FERRY_NDS_IPC_QUEUE_WORDS];
    if (FERRY_NDS_IPC_PRIVATE_EXPECT(behind >= own->depth, false)) {
        if (own->cnt & FERRY_NDS_IPC_CNT_ENABLE) {
            own->cnt |= FERRY_NDS_IPC_CNT_ERROR; /* IPC-16 */
            return own->last;
        }
        bool peeks = ipc->config.disabled_read == FERRY_NDS_IPC_DISABLED_READ_OLDEST;
        return peeks && behind != UINT32_MAX ? oldest : own->last; /* IPC-19, IPC-20 */
    }
    own->last = oldest;
    own->removed = removed + 1;
    if (peer->on_empty && behind == 0) {
        ipc->irq[~cpu & 1] |= peer->on_empty; /* IPC-22 */
    }
    return oldest;
}

/* A guest access of 8, 16 or 32 bits. The address is aligned down to the width. Any other address
 * reads 0 and ignores writes. The functions named after a width do the same, and are faster. */
uint32_t ferry_nds_ipc_read(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address,
                            uint32_t width);
void ferry_nds_ipc_write(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address, uint32_t width,
                         uint32_t value);

static inline uint8_t ferry_nds_ipc_read8(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address) {
    return (uint8_t)ferry_nds_ipc_read(ipc, cpu, address, 8);
}

static inline uint16_t ferry_nds_ipc_read16(ferry_nds_ipc *ipc, ferry_nds_cpu cpu,
                                            uint32_t address) {
    return (uint16_t)ferry_nds_ipc_read(ipc, cpu, address, 16);
}

static inline uint32_t ferry_nds_ipc_read32(ferry_nds_ipc *ipc, ferry_nds_cpu cpu,
                                            uint32_t address) {
    if (address == FERRY_NDS_IPC_RECV) {
        return ferry_nds_ipc_receive(ipc, cpu);
    }
    return ferry_nds_ipc_read(ipc, cpu, address, 32);
}

static inline void ferry_nds_ipc_write8(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address,
                                        uint8_t value) {
    ferry_nds_ipc_write(ipc, cpu, address, 8, value);
}

static inline void ferry_nds_ipc_write16(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address,
                                         uint16_t value) {
    ferry_nds_ipc_write(ipc, cpu, address, 16, value);
}

static inline void ferry_nds_ipc_write32(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address,
                                         uint32_t value) {
    if (address == FERRY_NDS_IPC_SEND) {
        ferry_nds_ipc_send(ipc, cpu, value);
    } else {
        ferry_nds_ipc_write(ipc, cpu, address, 32, value);
    }
}

/* The IF bits requested for `cpu` since the last call. */
static inline uint32_t ferry_nds_ipc_take_irq(ferry_nds_ipc *ipc, ferry_nds_cpu cpu) {
    uint32_t requested = ipc->irq[cpu & 1];
    if (requested) {
        ipc->irq[cpu & 1] = 0;
    }
    return requested;
}

/* Returns the size of the saved state, and writes it only if that fits `capacity`. */
size_t ferry_nds_ipc_save(const ferry_nds_ipc *ipc, uint8_t *state, size_t capacity);
/* Loads into an initialised device, keeping its config. A refusal changes nothing. */
ferry_error ferry_nds_ipc_load(ferry_nds_ipc *ipc, const uint8_t *state, size_t size);

#ifdef __cplusplus
}
#endif

#endif
