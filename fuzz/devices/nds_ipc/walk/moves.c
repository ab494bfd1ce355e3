#include "fuzz/devices/nds_ipc/walk/moves.h"

#include "ferry/nds_ipc.h"

/* The written bits that decide what happens next. Every combination of them is a move. */
static uint32_t control_bits(uint32_t word_address) {
    switch (word_address) {
    case FERRY_NDS_IPC_SYNC: return FERRY_NDS_IPC_SYNC_REQUEST | FERRY_NDS_IPC_SYNC_IRQ_ENABLE;
    case FERRY_NDS_IPC_CNT:
        return FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE | FERRY_NDS_IPC_CNT_FLUSH |
               FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE | FERRY_NDS_IPC_CNT_ERROR |
               FERRY_NDS_IPC_CNT_ENABLE;
    default: return 0;
    }
}

static void add(move_list *list, move m) {
    list->items = reallocate(list->items, (list->count + 1) * sizeof m);
    list->items[list->count++] = m;
}

static void add_accesses(move_list *list, uint32_t port, uint32_t address, uint32_t width) {
    statement s = {.kind = STATEMENT_READ,
                   .port = port,
                   .address = address,
                   .width = width,
                   .stray = !ferry_nds_ipc_decodes(address)};
    add(list, (move){.step = s});
    uint32_t control = (control_bits(address & ~3U) >> (8 * (address % 4))) & width_mask(width);
    s.kind = STATEMENT_WRITE;
    do {
        add(list, (move){.step = s,
                         .data_bits = width_mask(width) & ~control,
                         .sends_word = address == FERRY_NDS_IPC_SEND && width == 32,
                         .zeroes_data =
                             address == FERRY_NDS_IPC_CNT && (s.value & FERRY_NDS_IPC_CNT_FLUSH)});
        s.value = (s.value - control) & control; /* the next subset */
    } while (s.value != 0);
}

static void add_register(move_list *list, uint32_t port, const ferry_register *r) {
    /* Whole words first, so that the walk fills the queues with words that all differ. */
    for (uint32_t width = 32; width >= 8; width /= 2) {
        for (uint32_t offset = 0; offset < r->size; offset += width / 8) {
            add_accesses(list, port, r->address + offset, width);
        }
    }
    const uint32_t neighbours[] = {r->address - 4, r->address + r->size};
    for (size_t i = 0; i < FERRY_COUNT(neighbours); i++) {
        if (!ferry_nds_ipc_decodes(neighbours[i])) {
            add_accesses(list, port, neighbours[i], 32);
        }
    }
}

move_list moves_list(bool takes_requests) {
    const ferry_device *device = &ferry_nds_ipc_device;
    move_list list = {NULL, 0};
    for (uint32_t port = 0; port < device->port_count; port++) {
        for (uint32_t i = 0; i < device->register_count; i++) {
            add_register(&list, port, &device->registers[i]);
        }
    }
    for (uint32_t i = 0; takes_requests && i < device->output_count; i++) {
        add(&list, (move){.step = {.kind = STATEMENT_GET, .signal = i, .width = 32}});
    }
    add(&list, (move){.step = {.kind = STATEMENT_RESET}, .zeroes_data = true});
    add(&list, (move){.step = {.kind = STATEMENT_RELOAD}});
    return list;
}

statement move_with_data(const move *m, uint32_t serial) {
    /* Both steps are one-to-one, so no two serials give the same word. */
    uint32_t data = (serial + 1) * 0x9E3779B1U;
    data ^= data >> 15;
    statement s = m->step;
    s.value |= data & m->data_bits;
    return s;
}
