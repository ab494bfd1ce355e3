#include "plugin/common/state.h"
#include "ferry/nds_ipc.h"
#include "plugin/nds_ipc/stored_bits.h"

/* Only the waiting words are kept, oldest first, so equal devices save equal bytes. */
static void ipc_queue_fields(state_codec *codec, struct ferry_nds_ipc_side *side) {
    uint8_t waiting = (uint8_t)(side->arrived - side->removed);
    state_u8(codec, &waiting, FERRY_NDS_IPC_QUEUE_WORDS);
    side->arrived = side->removed + waiting;
    for (uint32_t i = 0; i < waiting; i++) {
        state_u32(codec, &side->words[(side->removed + i) % FERRY_NDS_IPC_QUEUE_WORDS], UINT32_MAX);
    }
}

static void ipc_fields(state_codec *codec, void *scratch) {
    ferry_nds_ipc *ipc = scratch;
    for (size_t cpu = 0; cpu < 2; cpu++) {
        struct ferry_nds_ipc_side *side = &ipc->sides[cpu];
        state_bits16(codec, &side->sync, IPC_SYNC_STORED);
        state_bits16(codec, &side->cnt, IPC_CNT_STORED | FERRY_NDS_IPC_CNT_ERROR);
        ipc_decode_cnt(side);
        state_bits32(codec, &ipc->irq[cpu],
                     FERRY_NDS_IPC_IRQ_SYNC | FERRY_NDS_IPC_IRQ_SEND_EMPTY |
                         FERRY_NDS_IPC_IRQ_RECV_READY);
        state_u32(codec, &side->last, UINT32_MAX);
        ipc_queue_fields(codec, side);
    }
}

static const state_format ipc_format = {{'N', 'I', 'P', 'C'}, 1, ipc_fields};

size_t ferry_nds_ipc_save(const ferry_nds_ipc *ipc, uint8_t *state, size_t capacity) {
    ferry_nds_ipc scratch = *ipc;
    return ferry_state_save(&ipc_format, &scratch, state, capacity);
}

ferry_error ferry_nds_ipc_load(ferry_nds_ipc *ipc, const uint8_t *state, size_t size) {
    ferry_nds_ipc scratch = *ipc;
    ferry_error error = ferry_state_load(&ipc_format, &scratch, state, size);
    if (!error) {
        *ipc = scratch;
    }
    return error;
}
