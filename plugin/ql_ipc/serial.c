/* The two serial inputs, their handshakes, and the senders that obey them. */
#include "plugin/ql_ipc/parts.h"

#define QL_BAUD_9600 1U
#define QL_HANDSHAKE_COUNT 20U /* QL-34 */

/* QL-32d, QL-35: ten bits at each baud rate. */
#define QL_BYTE_CYCLES(baud) (22000000 / (3 * (baud)))
static const uint32_t ql_byte_cycles[8] = {
    QL_BYTE_CYCLES(19200), QL_BYTE_CYCLES(9600), QL_BYTE_CYCLES(4800), QL_BYTE_CYCLES(2400),
    QL_BYTE_CYCLES(1200),  QL_BYTE_CYCLES(600),  QL_BYTE_CYCLES(300),  QL_BYTE_CYCLES(75),
};

/* QL-12b */
void ferry_ql_serial_reset(ferry_ql_ipc *ipc) {
    ipc->serial = (struct ferry_ql_ipc_serial){.due = FERRY_NEVER, .baud = QL_BAUD_9600};
}

uint32_t ferry_ql_ipc_serial_room(const ferry_ql_ipc *ipc, ferry_ql_ipc_serial_port port) {
    const struct ferry_ql_ipc_sender *sender = &ipc->senders[port & 1];
    return FERRY_COUNT(sender->bytes) - sender->count;
}

/* QL-32c */
bool ferry_ql_ipc_serial_ready(const ferry_ql_ipc *ipc, ferry_ql_ipc_serial_port port) {
    const struct ferry_ql_ipc_receiver *receiver = &ipc->serial.ports[port & 1];
    return receiver->open && receiver->count < QL_HANDSHAKE_COUNT && !ql_sounding(ipc);
}

ferry_error ferry_ql_ipc_set_serial(ferry_ql_ipc *ipc, ferry_time now,
                                    ferry_ql_ipc_serial_port port, const uint8_t *bytes,
                                    size_t count) {
    struct ferry_ql_ipc_sender *sender = &ipc->senders[port & 1];
    ferry_ql_ipc_advance(ipc, now);
    if (count > ferry_ql_ipc_serial_room(ipc, port)) {
        return "the bytes do not fit the sender's queue, which holds 256: let the guest read some";
    }
    for (size_t i = 0; i < count; i++) {
        sender->bytes[sender->count++] = bytes[i];
    }
    ferry_ql_schedule(ipc);
    return NULL;
}

/* QL-34 */
static void ql_store_byte(struct ferry_ql_ipc_receiver *receiver, uint8_t byte) {
    if (receiver->count < QL_SERIAL_MOST_COUNT) {
        receiver->ring[receiver->count++ % sizeof receiver->ring] = byte;
    }
}

/* QL-34b */
void ferry_ql_ipc_set_serial_force(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_serial_port port,
                                   uint8_t byte, bool stop) {
    struct ferry_ql_ipc_receiver *receiver = &ipc->serial.ports[port & 1];
    ferry_ql_ipc_advance(ipc, now);
    if (receiver->open) {
        ql_store_byte(receiver, byte);
        receiver->missed_stop |= !stop;
        ferry_ql_schedule(ipc);
    }
}

static bool ql_could_send(const ferry_ql_ipc *ipc, uint32_t port) {
    return ipc->senders[port].count != 0 &&
           ferry_ql_ipc_serial_ready(ipc, (ferry_ql_ipc_serial_port)port);
}

bool ferry_ql_serial_waits(const ferry_ql_ipc *ipc) {
    return ipc->serial.due == FERRY_NEVER && (ql_could_send(ipc, 0) || ql_could_send(ipc, 1));
}

/* QL-32d */
void ferry_ql_serial_offer(ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_serial *serial = &ipc->serial;
    if (ferry_ql_serial_waits(ipc)) {
        if (ql_could_send(ipc, serial->next_turn)) {
            serial->next_turn ^= 1;
        }
        serial->ports[serial->next_turn ^ 1].missed_stop = false; /* QL-33b */
        serial->due = ipc->now + ql_byte_cycles[serial->baud];
    }
}

void ferry_ql_serial_arrive(ferry_ql_ipc *ipc) {
    uint32_t port = ipc->serial.next_turn ^ 1U;
    struct ferry_ql_ipc_sender *sender = &ipc->senders[port];
    ql_store_byte(&ipc->serial.ports[port], sender->bytes[0]);
    memmove(sender->bytes, sender->bytes + 1, --sender->count);
    ipc->serial.due = FERRY_NEVER;
    if (ql_listening(ipc)) {
        ferry_ql_serial_offer(ipc);
    }
}

/* QL-33 */
void ferry_ql_serial_reply(ferry_ql_ipc *ipc, uint32_t port) {
    struct ferry_ql_ipc_receiver *receiver = &ipc->serial.ports[port];
    ferry_ql_reply(ipc, ipc->serial.ports[1].missed_stop, 1);
    ferry_ql_reply(ipc, ipc->serial.ports[0].missed_stop, 1);
    ferry_ql_reply(ipc, receiver->count, 6);
    for (uint32_t i = 0; i < receiver->count; i++) {
        ferry_ql_reply(ipc, receiver->ring[i % sizeof receiver->ring], 8);
    }
    receiver->count = 0;
}
