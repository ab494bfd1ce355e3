/* Every kind of thing that can be done to nds-ipc. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_WALK_MOVES_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_WALK_MOVES_H

#include "fuzz/trace/statement.h"

typedef struct move {
    statement step;     /* a write's value holds its control bits */
    uint32_t data_bits; /* the rest of a write's value, which is filled afresh each time */
    bool sends_word;    /* a 32-bit write to SEND */
    bool zeroes_data;   /* a flush or a reset */
} move;

typedef struct move_list {
    move *items; /* the caller frees them */
    uint32_t count;
} move_list;

/* With `takes_requests`, taking a CPU's interrupt requests is a move too. */
move_list moves_list(bool takes_requests);

/* Each `serial` gives other data. */
statement move_with_data(const move *m, uint32_t serial);

#endif
