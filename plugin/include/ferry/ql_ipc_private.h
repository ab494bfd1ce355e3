/* The inside of a ferry_ql_ipc, here only so that a host can own one and inline its hot paths.
 * Include ferry/ql_ipc.h instead. Anything in this file may change between releases.
 *
 * A time at which something is due is always later than the device's clock, or FERRY_NEVER. */
#ifndef FERRY_QL_IPC_PRIVATE_H
#define FERRY_QL_IPC_PRIVATE_H

#include "ferry/device.h"

struct ferry_ql_ipc_link {
    ferry_time due; /* when the pending bit completes */
    bool bit;
    bool wire_high;
    uint8_t status;
};

struct ferry_ql_ipc_command {
    uint16_t position; /* bits completed, the command's own four included */
    uint16_t reply_bits;
    uint8_t code;
    uint8_t parameters[8];
    uint8_t reply[64];
};

/* What the scans so far have made of the keyboard. Sets of keys have one bit for each key code. */
struct ferry_ql_ipc_debounce {
    uint64_t key;
    uint8_t count;
    uint8_t modifiers;
    bool blocked;
};

struct ferry_ql_ipc_keyboard {
    uint64_t pressed;
    uint64_t matrix; /* what the IPC sees: `pressed` and any ghosts */
    uint64_t sample;
    struct ferry_ql_ipc_debounce debounce;
    uint16_t entries[7]; /* a modifier nibble above a code byte */
    uint8_t count;
};

struct ferry_ql_ipc_typing {
    uint16_t entries[128];
    uint8_t count;
};

/* With no sound, `due` is FERRY_NEVER and the rest is unused. */
struct ferry_ql_ipc_sound {
    ferry_time due;
    ferry_time begins; /* never before `due` */
    uint8_t parameters[8];
    uint16_t duration_total;
    uint16_t interval_total;
    uint16_t noise;
    uint8_t pitch;
    uint8_t random_offset;
    uint8_t step; /* a signed nibble */
    uint8_t returns;
    bool last;
    bool overdue;
};

struct ferry_ql_ipc_edge_log {
    ferry_time edges[256]; /* a ring; their levels alternate, ending in `high` */
    ferry_time sample_clock;
    uint32_t sample_remainder;
    uint16_t logged;
    uint16_t untaken;
    uint8_t next;
    bool high;
};

struct ferry_ql_ipc_receiver {
    uint8_t ring[23];
    uint8_t count;
    bool open;
    bool missed_stop;
};

struct ferry_ql_ipc_serial {
    ferry_time due; /* when the byte on the line arrives, from the port that is not `next_turn` */
    struct ferry_ql_ipc_receiver ports[2];
    uint8_t baud;
    uint8_t next_turn;
};

struct ferry_ql_ipc_sender {
    uint8_t bytes[256];
    uint16_t count;
};

struct ferry_ql_ipc_processor {
    ferry_time due; /* the end of a halt, or of the delay of a start */
    uint16_t random;
    uint8_t phase;
    uint8_t ipl;
};

#endif
