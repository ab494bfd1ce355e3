/* Where a device that chose otherwise on a disputed rule may part from the oracle, though no value
 * shows it yet. The fuzzer ends a sequence there for such a device, and for no other (notes.h).
 * Nothing here changes a value or a claim. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum {
    LONGEST_START_DELAY = 2 * QL_START_DELAY, /* the firmware's is "about" ferry's (QL-12b) */
    SHORTEST_QUEUE = 32                       /* of a sender: enough to overfill a ring */
};

static void use_if(ql_model *ql, bool condition, uint32_t rule) {
    if (condition) {
        oracle_use(&ql->notes, rule);
    }
}

/* For what only a running IPC does, when another might be running and ferry's not, or the
 * reverse. */
void ql_use_start(ql_model *ql) {
    const ql_processor *processor = &ql->processor;
    const ferry_time delay_end = processor->delay_ends_at;
    use_if(ql, processor->phase == QL_STARTING && delay_end == 0, QL_39B);
    use_if(ql,
           !ql->settings.instant && delay_end != 0 &&
               ql->now < delay_end - QL_START_DELAY + LONGEST_START_DELAY,
           QL_12B);
}

/* For when time is about to pass. */
void ql_use_waiting(ql_model *ql) {
    if (!ql_keyboard_is_settled(ql) || ql_can_type(ql)) {
        ql_use_start(ql);
    }
    use_if(ql, ql_in_command(ql) && ql_serial_can_offer(ql), QL_32D);
}

/* For any call of the host's. A halt of another length shows only to one near its end. */
void ql_use_call(ql_model *ql) {
    use_if(ql, ql_near_end(ql, ql->processor.halt_ends_at, QL_HALT_LENGTH), QL_24C);
}

/* For a reset, before it acts. */
void ql_use_reset(ql_model *ql) {
    use_if(ql, ql->settings.instant, QL_10C);
    use_if(ql, ql->typing.length != 0, QL_12B);
    /* The halt leaves blocked set. That decides nothing if a modifier is about to set it anyway. */
    const bool will_block =
        (ql->keyboard.sample & QL_MODIFIER_KEYS) != 0 && !ql->settings.ignores_modifier_changes;
    use_if(ql, ql->processor.phase == QL_HALTED && !will_block, QL_24C);
}

/* For a change to what command `code` replies. Another device may not have fixed its reply yet. */
void ql_use_fixed_reply(ql_model *ql, uint32_t code) {
    use_if(ql, ql_is_replying(ql) && ql->command.nibbles[0] == code, QL_11B);
}

/* For bytes that have joined a sender's queue. */
void ql_use_queue(ql_model *ql, uint32_t port) {
    use_if(ql, ql->ports[port].queued > SHORTEST_QUEUE, QL_32B);
    ql_use_origin(ql, OPEN(port));
}

/* For a turn that is about to start. */
void ql_use_turn(ql_model *ql) {
    ql_use_origin(ql, BAUD);
    if (ql_wants_line(ql, 0) && ql_wants_line(ql, 1)) {
        oracle_use(&ql->notes, QL_32D);
        ql_use_origin(ql, NEXT_TURN);
    }
}

/* For a byte that is about to arrive, from the line or by force. `rule` says that it does so
 * whatever has happened to its port. */
void ql_use_arrival(ql_model *ql, uint32_t port, uint32_t rule) {
    const bool is_halted = ql->processor.phase == QL_HALTED;
    use_if(ql, !ql->ports[port].open || ql_sound_in_progress(ql) || is_halted, rule);
    ql_use_fixed_reply(ql, 0x1);
    ql_use_fixed_reply(ql, 0x6);
    ql_use_fixed_reply(ql, 0x7);
}

/* For a forced byte, which keeps the mark if it has a stop bit, and leaves the line alone. */
void ql_use_force(ql_model *ql, uint32_t port, bool has_stop_bit) {
    use_if(ql, has_stop_bit && ql->ports[port].stop_bit_missing, QL_34B);
    use_if(ql, ql->line.arrives_at != FERRY_NEVER, QL_34B);
    ql_use_origin(ql, OPEN(port));
    ql_use_arrival(ql, port, QL_34B);
}

/* For a step that goes by one part, if a disputed rule gave that part its value. */
void ql_use_origin(ql_model *ql, oracle_parts part) {
    use_if(ql, oracle_doubts(&ql->notes, part) != 0, oracle_rule_behind(&ql->notes, part));
}
