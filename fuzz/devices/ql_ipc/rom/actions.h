#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_ACTIONS_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_ACTIONS_H

#include "fuzz/rom/table.h"

/* ACTION_WAIT counts these. */
enum { QL_TICKS_IN_A_FRAME = 512, QL_FRAMES_IN_A_SECOND = 50 };

enum {
    ACTION_SEND = ACTION_OWN, /* the low `width` bits of `value` */
    ACTION_RECEIVE,           /* `width` bits */
    /* Ends a case that has expected only zeros of the data bit. They prove nothing on a link that
     * reads 0 outside a reply too. */
    ACTION_DOUBT_ZEROS
};

#endif
