/* Where a device that chose otherwise on a disputed rule may part from the oracle, though no value
 * shows it yet. The fuzzer ends a sequence there for such a device, and for no other (notes.h).
 * Nothing here changes a value or a claim. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum {
    LONGEST_START_DELAY = 2 * QL_START_DELAY, /* the firmware's is "about" ferry's (QL-12b) */
    SHORTEST_QUEUE = 32                       /* of a sender: enough to overfill a ring */
};

/* For what only a running IPC does, when another might be running and ferry's not, or the
 * reverse. */
void ql_use_start(ql_model *ql) {
    const ql_processor *processor = &ql->processor;
    const ferry_time delay_end = processor->delay_ends_at;
    oracle_use_if(&ql->notes, QL_39B, processor->phase == QL_STARTING && delay_end == 0);
    oracle_use_if(&ql->notes, QL_12B,
                  !ql->settings.instant && delay_end != 0 &&
                      ql->now < delay_end - QL_START_DELAY + LONGEST_START_DELAY);
}

/* For when time is about to pass. */
void ql_use_waiting(ql_model *ql) {
    if (!ql_keyboard_is_settled(ql) || ql_can_type(ql)) {
        ql_use_start(ql);
    }
    oracle_use_if(&ql->notes, QL_32D, ql_in_command(ql) && ql_serial_can_offer(ql));
}

/* For any call of the host's. A halt of another length shows only to one near its end. */
void ql_use_call(ql_model *ql) {
    oracle_use_if(&ql->notes, QL_24C, ql_near_end(ql, ql->processor.halt_ends_at, QL_HALT_LENGTH));
}

/* For a reset, before it acts. */
void ql_use_reset(ql_model *ql) {
    oracle_use_if(&ql->notes, QL_10C, ql->settings.instant);
    oracle_use_if(&ql->notes, QL_12B, ql->typing.length != 0);
    /* The halt leaves blocked set. That decides nothing if a modifier is about to set it anyway. */
    const bool will_block =
        (ql->keyboard.sample & QL_MODIFIER_KEYS) != 0 && !ql->settings.ignores_modifier_changes;
    oracle_use_if(&ql->notes, QL_24C, ql->processor.phase == QL_HALTED && !will_block);
}

/* For a change to what command `code` replies. Another device may not have fixed its reply yet. */
void ql_use_fixed_reply(ql_model *ql, uint32_t code) {
    oracle_use_if(&ql->notes, QL_11B, ql_is_replying(ql) && ql->command.nibbles[0] == code);
}

/* For bytes that have joined a sender's queue. */
void ql_use_queue(ql_model *ql, uint32_t port) {
    oracle_use_if(&ql->notes, QL_32B, ql->ports[port].queued > SHORTEST_QUEUE);
    oracle_use_doubt(&ql->notes, OPEN(port));
}

/* For a turn that is about to start. */
void ql_use_turn(ql_model *ql) {
    oracle_use_doubt(&ql->notes, BAUD);
    if (ql_wants_line(ql, 0) && ql_wants_line(ql, 1)) {
        oracle_use(&ql->notes, QL_32D);
        oracle_use_doubt(&ql->notes, NEXT_TURN);
    }
}

/* For a byte that is about to arrive, from the line or by force. `rule` says that it does so
 * whatever has happened to its port. */
void ql_use_arrival(ql_model *ql, uint32_t port, uint32_t rule) {
    const bool is_halted = ql->processor.phase == QL_HALTED;
    oracle_use_if(&ql->notes, rule, !ql->ports[port].open || ql_sound_in_progress(ql) || is_halted);
    ql_use_fixed_reply(ql, 0x1);
    ql_use_fixed_reply(ql, 0x6);
    ql_use_fixed_reply(ql, 0x7);
}

/* For a forced byte, which keeps the mark if it has a stop bit, and leaves the line alone. */
void ql_use_force(ql_model *ql, uint32_t port, bool has_stop_bit) {
    oracle_use_if(&ql->notes, QL_34B, has_stop_bit && ql->ports[port].stop_bit_missing);
    oracle_use_if(&ql->notes, QL_34B, ql->line.arrives_at != FERRY_NEVER);
    oracle_use_doubt(&ql->notes, OPEN(port));
    ql_use_arrival(ql, port, QL_34B);
}
