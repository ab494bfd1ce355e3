/* The two serial ports, their senders, and the line that they share. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

#include <string.h>

enum { HANDSHAKE_COUNT = 20, BAUD_AFTER_RESET = 9600 };

static void idle_line(ql_serial *serial) {
    serial->baud = BAUD_AFTER_RESET;
    serial->next_turn = 0;
    serial->arrives_at = FERRY_NEVER;
}

void ql_serial_power_on(ql_model *ql) {
    for (uint32_t i = 0; i < 2; i++) {
        ql_port *port = &ql->serial.ports[i];
        port->open = (explained){false, QL_32};
        port->stop_bit_missing = port->count = (explained){0, QL_33};
        port->queued = 0;
        port->count_sure_at = 0;
    }
    idle_line(&ql->serial);
}

static void clear_by_reset(explained *state) {
    if (state->value != 0) {
        *state = (explained){0, QL_12};
    }
}

void ql_serial_reset(ql_model *ql) {
    ql_serial *serial = &ql->serial;
    for (uint32_t i = 0; i < 2; i++) {
        ql_port *port = &serial->ports[i];
        clear_by_reset(&port->open);
        clear_by_reset(&port->stop_bit_missing);
        clear_by_reset(&port->count);
        if (port->queued != 0) {
            ql_involve(ql, &port->count.why, QL_12B);
        }
    }
    idle_line(serial);
}

/* QL-32c */
static bool is_ready(const ql_model *ql, const ql_port *port) {
    return port->open.value && port->count.value < HANDSHAKE_COUNT && ql->sound.phase == QL_SILENT;
}

static bool wants_line(const ql_model *ql, uint32_t port) {
    return ql->serial.ports[port].queued != 0 && is_ready(ql, &ql->serial.ports[port]);
}

/* Whether another device, at another pace, might have received more of its bytes or fewer. */
static bool is_receiving(const ql_model *ql, uint32_t port) {
    const bool is_on_line = ql->serial.arrives_at != FERRY_NEVER && ql->serial.sending_port == port;
    return is_on_line || wants_line(ql, port) || ql->now < ql->serial.ports[port].count_sure_at;
}

/* What cuts a transfer short leaves a count that stays nominal until it is read. */
static void note_interruption(ql_model *ql, uint32_t port) {
    if (is_receiving(ql, port)) {
        ql->serial.ports[port].count.why = QL_32D;
    }
}

void ql_serial_note_sound(ql_model *ql) {
    note_interruption(ql, 0);
    note_interruption(ql, 1);
}

void ql_serial_set_open(ql_model *ql, uint32_t port, bool open) {
    oracle_cite(&ql->notes, QL_32);
    if (!open) {
        note_interruption(ql, port);
    }
    ql->serial.ports[port].open = (explained){open, QL_32};
}

/* QL-35 */
void ql_serial_set_baud(ql_model *ql, uint32_t nibble) {
    static const uint32_t bauds[8] = {19200, 9600, 4800, 2400, 1200, 600, 300, 75};
    oracle_cite(&ql->notes, QL_35);
    ql->serial.baud = bauds[nibble % 8];
}

/* QL-32b */
ferry_error ql_serial_enqueue(ql_model *ql, uint32_t port, const uint32_t *bytes, uint32_t count) {
    ql_port *sender = &ql->serial.ports[port];
    if (sender->queued + count > QL_SENDER_SIZE) {
        oracle_cite(&ql->notes, QL_32B);
        return "the bytes do not fit in the sender's queue";
    }
    for (uint32_t i = 0; i < count; i++) {
        sender->queue[sender->queued++] = (uint8_t)bytes[i];
    }
    return NULL;
}

/* QL-34 */
static void store_byte(ql_model *ql, ql_port *port, uint32_t byte) {
    if (port->count.value == QL_HIGHEST_COUNT) {
        ql_involve(ql, &port->count.why, QL_34B);
        return;
    }
    const uint32_t why = port->count.value < QL_RING_SIZE ? QL_33 : QL_34;
    port->ring[port->count.value % QL_RING_SIZE] = (explained){byte, why};
    port->count.value++;
    port->count.why = unless_disputed(ql_rules, why, port->count.why);
}

/* QL-34b */
void ql_serial_force(ql_model *ql, uint32_t port, uint32_t byte, bool has_stop_bit) {
    ql_port *receiver = &ql->serial.ports[port];
    if (!receiver->open.value) {
        ql_involve(ql, &receiver->count.why, QL_34B);
        return;
    }
    note_interruption(ql, port);
    store_byte(ql, receiver, byte);
    if (!has_stop_bit) {
        receiver->stop_bit_missing = (explained){true, QL_33B};
    }
}

bool ql_serial_can_offer(const ql_model *ql) {
    return ql->serial.arrives_at == FERRY_NEVER && (wants_line(ql, 0) || wants_line(ql, 1));
}

static uint32_t byte_cycles(const ql_serial *serial) {
    return 22000000 / (3 * serial->baud);
}

/* QL-32d */
void ql_serial_offer(ql_model *ql) {
    ql_serial *serial = &ql->serial;
    if (!ql_is_listening(ql) || !ql_serial_can_offer(ql)) {
        return;
    }
    const uint32_t port =
        wants_line(ql, serial->next_turn) ? serial->next_turn : 1 - serial->next_turn;
    serial->sending_port = port;
    serial->next_turn = 1 - port;
    serial->arrives_at = ql->now + byte_cycles(serial);
    serial->ports[port].stop_bit_missing.value = false;
}

void ql_serial_arrive(ql_model *ql) {
    ql_serial *serial = &ql->serial;
    ql_port *port = &serial->ports[serial->sending_port];
    store_byte(ql, port, port->queue[0]);
    port->queued--;
    memmove(port->queue, port->queue + 1, port->queued);
    port->count_sure_at = ql->now + byte_cycles(serial);
    serial->arrives_at = FERRY_NEVER;
    ql_serial_offer(ql);
}

/* Why a port that is not ready is not. */
static uint32_t unready_why(const ql_model *ql, const ql_port *port) {
    if (!port->open.value) {
        return port->open.why;
    }
    if (port->count.value >= HANDSHAKE_COUNT) {
        return unless_disputed(ql_rules, QL_34, port->count.why);
    }
    return unless_disputed(ql_rules, QL_31, ql_sound_in_progress(ql).why);
}

explained ql_serial_count(const ql_model *ql, uint32_t port, uint32_t everyday_why) {
    const ql_port *receiver = &ql->serial.ports[port];
    uint32_t why = everyday_why;
    if (is_receiving(ql, port)) {
        why = QL_32D;
    } else if (receiver->queued != 0) {
        why = unready_why(ql, receiver);
    }
    return (explained){receiver->count.value, ql_rarer(why, receiver->count.why)};
}

/* The firmware withdraws the handshake for the same reasons, but does not hold it out steadily. */
explained ql_serial_ready(const ql_model *ql, uint32_t port) {
    const ql_port *receiver = &ql->serial.ports[port];
    if (is_ready(ql, receiver)) {
        return (explained){true, QL_32C};
    }
    const bool has_just_filled = receiver->open.value && is_receiving(ql, port);
    return (explained){false, has_just_filled ? QL_32D : unready_why(ql, receiver)};
}

static void reply_with_mark(ql_model *ql, uint32_t port) {
    const explained mark = ql->serial.ports[port].stop_bit_missing;
    const bool is_nominal = mark.why == QL_33B && is_receiving(ql, port);
    ql_reply(ql, 1, mark.value, is_nominal ? QL_32D : mark.why);
}

/* QL-33 */
void ql_serial_reply(ql_model *ql, uint32_t port) {
    ql_port *receiver = &ql->serial.ports[port];
    const explained count = ql_serial_count(ql, port, QL_33);
    reply_with_mark(ql, 1);
    reply_with_mark(ql, 0);
    ql_reply(ql, 6, count.value, count.why);
    for (uint32_t i = 0; i < count.value; i++) {
        const explained byte = receiver->ring[i % QL_RING_SIZE];
        ql_reply(ql, 8, byte.value, byte.why);
    }
    receiver->count = (explained){0, QL_33};
}
