/* Serial input: the two ports, their senders, and the line that they share. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

#include <string.h>

enum { HANDSHAKE_COUNT = 20 };

/* QL-32 */
void ql_serial_set_open(ql_model *ql, uint32_t port, bool open) {
    if (!open) {
        ql_note_interruption(ql, port);
    }
    ql->ports[port].open = open;
    oracle_apply(&ql->notes, QL_32, OPEN(port), 0);
}

/* QL-32b */
ferry_error ql_serial_enqueue(ql_model *ql, uint32_t port, const uint32_t *bytes, uint32_t count) {
    ql_port *sender = &ql->ports[port];
    if (sender->queued + count > QL_SENDER_SIZE) {
        oracle_cite(&ql->notes, QL_32B);
        return "the bytes do not fit in the sender's queue";
    }
    for (uint32_t i = 0; i < count; i++) {
        sender->queue[sender->queued++] = (uint8_t)bytes[i];
    }
    ql_use_queue(ql, port);
    return NULL;
}

/* QL-32c */
static bool is_ready(const ql_model *ql, uint32_t port) {
    return ql->ports[port].open && ql->ports[port].count < HANDSHAKE_COUNT &&
           !ql_sound_in_progress(ql);
}

uint32_t ql_get_ready(ql_model *ql, uint32_t port) {
    oracle_notes *notes = &ql->notes;
    if (!ql->ports[port].open) {
        oracle_claim(notes, QL_32, UINT32_MAX, FRAMING | OPEN(port));
    } else if (ql->ports[port].count >= HANDSHAKE_COUNT) {
        oracle_claim(notes, QL_34, UINT32_MAX, FRAMING | RING(port) | ql_nominal_count(ql, port));
    } else { /* in a sound too: QL-31 holds the line back, but says nothing of this output */
        oracle_claim(notes, QL_32C, UINT32_MAX, 0);
    }
    return is_ready(ql, port);
}

/* What a reply's `bits` show of a count also rests on whatever is holding the sender back. */
void ql_note_handshake(ql_model *ql, uint32_t port, oracle_parts bits) {
    if (ql->ports[port].queued == 0) {
        return;
    }
    if (!ql->ports[port].open) {
        oracle_mark(&ql->notes, QL_32, bits, bits | OPEN(port));
    } else if (ql->ports[port].count >= HANDSHAKE_COUNT) {
        oracle_mark(&ql->notes, QL_34, bits, bits);
    } else if (ql_sound_in_progress(ql)) {
        oracle_mark(&ql->notes, QL_31, bits, bits | SOUND | ql_nominal_sound(ql));
    }
}

/* QL-32d */
bool ql_wants_line(const ql_model *ql, uint32_t port) {
    return ql->ports[port].queued != 0 && is_ready(ql, port);
}

bool ql_serial_can_offer(const ql_model *ql) {
    return ql->line.arrives_at == FERRY_NEVER && (ql_wants_line(ql, 0) || ql_wants_line(ql, 1));
}

static uint32_t byte_cycles(const ql_line *line) {
    return 22000000 / (3 * line->baud);
}

void ql_serial_offer(ql_model *ql) {
    ql_line *line = &ql->line;
    if (!ql_is_listening(ql) || !ql_serial_can_offer(ql)) {
        return;
    }
    ql_use_turn(ql);
    const uint32_t port =
        ql_wants_line(ql, line->next_turn) ? line->next_turn : 1 - line->next_turn;
    line->sending_port = port;
    line->next_turn = 1 - port;
    oracle_mark(&ql->notes, QL_32D, NEXT_TURN, 0);
    line->arrives_at = ql->now + byte_cycles(line);
    ql->ports[port].stop_bit_missing = false; /* QL-33b */
}

static void store_byte(ql_model *ql, uint32_t port, uint32_t byte);

void ql_serial_arrive(ql_model *ql) {
    ql_port *sender = &ql->ports[ql->line.sending_port];
    ql_use_arrival(ql, ql->line.sending_port, QL_32D);
    store_byte(ql, ql->line.sending_port, sender->queue[0]);
    sender->queued--;
    memmove(sender->queue, sender->queue + 1, sender->queued);
    sender->nominal_until = ql->now + byte_cycles(&ql->line);
    ql->line.arrives_at = FERRY_NEVER;
    ql_serial_offer(ql);
}

/* QL-33, QL-33b */
void ql_serial_reply(ql_model *ql, uint32_t port) {
    oracle_notes *notes = &ql->notes;
    ql_port *receiver = &ql->ports[port];
    for (uint32_t marked = 2; marked-- > 0;) {
        ql_reply(ql, 1, ql->ports[marked].stop_bit_missing);
        oracle_mark(notes, QL_33, REPLY_BITS(0x40 << marked),
                    MARK(marked) | ql_nominal_count(ql, marked));
    }
    const uint32_t rule = receiver->count > QL_RING_SIZE ? QL_34 : QL_33;
    ql_reply(ql, 6, receiver->count);
    oracle_mark(notes, rule, REPLY_BITS(0x3F), RING(port) | ql_nominal_count(ql, port));
    ql_note_handshake(ql, port, REPLY_BITS(0x3F));
    for (uint32_t i = 0; i < receiver->count; i++) {
        ql_reply(ql, 8, receiver->ring[i % QL_RING_SIZE]);
    }
    receiver->count = 0;
    oracle_mark(notes, rule, REPLY_TAIL | RING(port), 0);
}

/* QL-34 */
static void store_byte(ql_model *ql, uint32_t port, uint32_t byte) {
    ql_port *receiver = &ql->ports[port];
    if (receiver->count == QL_HIGHEST_COUNT) {
        oracle_apply(&ql->notes, QL_34B, RING(port), 0);
        return;
    }
    receiver->ring[receiver->count++ % QL_RING_SIZE] = (uint8_t)byte;
}

/* QL-34b */
void ql_serial_force(ql_model *ql, uint32_t port, uint32_t byte, bool has_stop_bit) {
    ql_use_force(ql, port, has_stop_bit);
    if (!ql->ports[port].open) {
        oracle_apply(&ql->notes, QL_34B, RING(port), 0);
        return;
    }
    ql_note_interruption(ql, port);
    store_byte(ql, port, byte);
    if (!has_stop_bit) {
        ql->ports[port].stop_bit_missing = true;
        oracle_apply(&ql->notes, QL_33B, MARK(port), 0);
    }
}

/* QL-35 */
void ql_serial_set_baud(ql_model *ql, uint32_t nibble) {
    static const uint32_t bauds[8] = {19200, 9600, 4800, 2400, 1200, 600, 300, 75};
    ql->line.baud = bauds[nibble % 8];
    oracle_apply(&ql->notes, QL_35, BAUD, 0);
}
