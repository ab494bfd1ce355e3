/* SYNC, CNT and address decoding. Sending and receiving are inline, in the header. */
#include "ferry/nds_ipc.h"
#include "plugin/nds_ipc/stored_bits.h"

ferry_error ferry_nds_ipc_init(ferry_nds_ipc *ipc, const ferry_nds_ipc_config *config) {
    ferry_nds_ipc_config chosen = config ? *config : (ferry_nds_ipc_config){0};
    if ((uint32_t)chosen.disabled_read > FERRY_NDS_IPC_DISABLED_READ_LAST) {
        return "disabled-read must be oldest or last";
    }
    *ipc = (ferry_nds_ipc){.config = chosen};
    return NULL;
}

void ferry_nds_ipc_reset(ferry_nds_ipc *ipc) {
    *ipc = (ferry_nds_ipc){.config = ipc->config}; /* IPC-02 */
}

static uint32_t ipc_queue_status(const struct ferry_nds_ipc_side *reader, uint32_t empty,
                                 uint32_t full) {
    uint32_t waiting = reader->arrived - reader->removed;
    return (waiting == 0 ? empty : 0) | (waiting == FERRY_NDS_IPC_QUEUE_WORDS ? full : 0);
}

/* IPC-08 */
static uint32_t ipc_read_cnt(const ferry_nds_ipc *ipc, ferry_nds_cpu cpu) {
    const struct ferry_nds_ipc_side *own = &ipc->sides[cpu & 1];
    const struct ferry_nds_ipc_side *peer = &ipc->sides[~cpu & 1];
    return own->cnt |
           ipc_queue_status(peer, FERRY_NDS_IPC_CNT_SEND_EMPTY, FERRY_NDS_IPC_CNT_SEND_FULL) |
           ipc_queue_status(own, FERRY_NDS_IPC_CNT_RECV_EMPTY, FERRY_NDS_IPC_CNT_RECV_FULL);
}

/* IPC-22: the conditions whose rising edges interrupt. */
static uint32_t ipc_conditions(const ferry_nds_ipc *ipc, ferry_nds_cpu cpu) {
    uint32_t cnt = ipc_read_cnt(ipc, cpu);
    bool send = (cnt & FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE) && (cnt & FERRY_NDS_IPC_CNT_SEND_EMPTY);
    bool recv = (cnt & FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE) && !(cnt & FERRY_NDS_IPC_CNT_RECV_EMPTY);
    return (send ? FERRY_NDS_IPC_IRQ_SEND_EMPTY : 0) | (recv ? FERRY_NDS_IPC_IRQ_RECV_READY : 0);
}

/* In both writes, `lanes` marks the bits written and `bits` is zero outside them. */
static void ipc_write_sync(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t bits, uint32_t lanes) {
    struct ferry_nds_ipc_side *own = &ipc->sides[cpu & 1];
    own->sync = (uint16_t)((own->sync & ~lanes) | (bits & IPC_SYNC_STORED));
    if ((bits & FERRY_NDS_IPC_SYNC_REQUEST) &&
        (ipc->sides[~cpu & 1].sync & FERRY_NDS_IPC_SYNC_IRQ_ENABLE)) {
        ipc->irq[~cpu & 1] |= FERRY_NDS_IPC_IRQ_SYNC; /* IPC-06, IPC-07 */
    }
}

static void ipc_write_cnt(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t bits, uint32_t lanes) {
    struct ferry_nds_ipc_side *own = &ipc->sides[cpu & 1];
    struct ferry_nds_ipc_side *peer = &ipc->sides[~cpu & 1];
    uint32_t before = ipc_conditions(ipc, cpu);
    uint32_t cleared = (lanes & IPC_CNT_STORED) | (bits & FERRY_NDS_IPC_CNT_ERROR); /* IPC-10 */
    own->cnt = (uint16_t)((own->cnt & ~cleared) | (bits & IPC_CNT_STORED));
    ipc_decode_cnt(own);
    if (bits & FERRY_NDS_IPC_CNT_FLUSH) {
        peer->removed = peer->arrived; /* IPC-12 */
        peer->last = 0;                /* IPC-17 */
    }
    ipc->irq[cpu & 1] |= ipc_conditions(ipc, cpu) & ~before; /* IPC-24 to IPC-26 */
}

/* Where an access falls within its word. */
static uint32_t ipc_lane_shift(uint32_t address, uint32_t width) {
    return 8 * (address & 3 & ~(width / 8 - 1));
}

static uint32_t ipc_width_mask(uint32_t width) {
    return width < 32 ? (1U << width) - 1 : UINT32_MAX;
}

uint32_t ferry_nds_ipc_read(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address,
                            uint32_t width) {
    uint32_t word = 0; /* IPC-33, IPC-34 */
    uint32_t aligned = address & ~3U;
    if (aligned == FERRY_NDS_IPC_CNT) {
        word = ipc_read_cnt(ipc, cpu);
    } else if (aligned == FERRY_NDS_IPC_SYNC) {
        uint32_t from_peer = (uint32_t)ipc->sides[~cpu & 1].sync >> 8;
        word = ipc->sides[cpu & 1].sync | (from_peer & FERRY_NDS_IPC_SYNC_INPUT); /* IPC-04 */
    } else if (aligned == FERRY_NDS_IPC_RECV && width == 32) {
        word = ferry_nds_ipc_receive(ipc, cpu);
    }
    return (word >> ipc_lane_shift(address, width)) & ipc_width_mask(width);
}

void ferry_nds_ipc_write(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address, uint32_t width,
                         uint32_t value) {
    uint32_t aligned = address & ~3U;
    uint32_t shift = ipc_lane_shift(address, width);
    uint32_t lanes = ipc_width_mask(width) << shift;
    uint32_t bits = (value << shift) & lanes;
    if (aligned == FERRY_NDS_IPC_CNT) {
        ipc_write_cnt(ipc, cpu, bits, lanes);
    } else if (aligned == FERRY_NDS_IPC_SYNC) {
        ipc_write_sync(ipc, cpu, bits, lanes);
    } else if (aligned == FERRY_NDS_IPC_SEND && shift == 0) { /* IPC-32 */
        uint32_t spread = width == 8 ? 0x01010101U : width == 16 ? 0x00010001U : 1;
        ferry_nds_ipc_send(ipc, cpu, bits * spread); /* IPC-31 */
    }
}
