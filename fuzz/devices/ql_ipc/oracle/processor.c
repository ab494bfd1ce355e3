/* Starting, resetting and halting. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { IPL_LEVEL_2 = 2, IPL_LEVEL_5 = 5 };

/* QL-07 */
void ql_start_if_ready(ql_model *ql) {
    ql_processor *processor = &ql->processor;
    if (processor->phase == QL_STARTING && ql->now >= processor->delay_ends_at &&
        ql->link.wire_high) {
        processor->phase = QL_RUNNING;
        oracle_cite(&ql->notes, QL_07);
    }
}

/* But for QL-07c, the IPC would still be starting. */
bool ql_runs_unasked(const ql_model *ql) {
    return ql->settings.writes_at_18023 && ql->link.written_at == FERRY_NEVER;
}

/* QL-12, QL-12b */
void ql_reset(ql_model *ql) {
    ql_keyboard *keyboard = &ql->keyboard;
    ql_use_reset(ql);
    keyboard->buffered = keyboard->count = keyboard->modifiers = 0;
    keyboard->blocked = false;
    oracle_mark(&ql->notes, QL_12, KEY_BUFFER | KEY_ENTRIES | HELD | BLOCKED, 0);
    for (uint32_t i = 0; i < 2; i++) {
        ql_port *port = &ql->ports[i];
        port->count = 0;
        port->open = port->stop_bit_missing = false;
        oracle_mark(&ql->notes, QL_12, RING(i) | OPEN(i) | MARK(i), 0);
        if (port->queued != 0) {
            oracle_apply(&ql->notes, QL_12B, RING(i), 0);
        }
    }
    ql->line = (ql_line){.baud = 9600, .next_turn = 0, .arrives_at = FERRY_NEVER};
    oracle_mark(&ql->notes, QL_12B, BAUD | NEXT_TURN, 0);
    if (ql_sound_stop(ql)) {
        oracle_apply(&ql->notes, QL_12, SOUND, 0);
    }
    ql->processor.random = 0;
    ql->processor.level_2 = false;
    oracle_mark(&ql->notes, QL_12, RANDOM_STATE | RANDOM_SEED | LEVEL_2, 0);
    ql->processor.phase = QL_STARTING;
    ql->processor.delay_ends_at = ql->now + (ql->settings.instant ? 0 : QL_START_DELAY);
    ql_start_if_ready(ql);
}

/* QL-24, QL-24c */
void ql_halt(ql_model *ql) {
    ql->processor.phase = QL_HALTED;
    ql->processor.halt_ends_at = ql->now + QL_HALT_LENGTH;
    oracle_apply(&ql->notes, QL_24, PHASE, 0);
    oracle_mark(&ql->notes, QL_24B, LEVEL_5, 0);
    if (ql_sound_stop(ql)) {
        oracle_apply(&ql->notes, QL_24C, SOUND, 0);
    }
    if (ql->link.completes_at != FERRY_NEVER) {
        ql->link.completes_at = FERRY_NEVER;
        oracle_apply(&ql->notes, QL_24C, BUSY | FRAMING, 0);
    }
}

/* When the halt or the start ends, if time alone will end it. */
ferry_time ql_end_of_wait(const ql_model *ql) {
    if (ql->processor.phase == QL_HALTED) {
        return ql->processor.halt_ends_at;
    }
    const bool will_start = ql->processor.phase == QL_STARTING && ql->link.wire_high;
    return will_start ? ql->processor.delay_ends_at : FERRY_NEVER;
}

void ql_end_wait(ql_model *ql) {
    if (ql->processor.phase == QL_HALTED) {
        ql_reset(ql);
        oracle_mark(&ql->notes, QL_24, LEVEL_5, 0);
        ql->keyboard.blocked = true;
        oracle_mark(&ql->notes, QL_24C, BLOCKED, 0);
    }
    ql_start_if_ready(ql);
}

/* QL-17, QL-24b */
uint32_t ql_get_ipl(ql_model *ql) {
    oracle_notes *notes = &ql->notes;
    const oracle_parts nominal = ql_nominal_halt(ql);
    oracle_claim(notes, QL_36, UINT32_MAX, 0);
    oracle_claim_stored(notes, IPL_LEVEL_2, LEVEL_2, FRAMING | (nominal & HALT_TIMES));
    oracle_claim_stored(notes, IPL_LEVEL_5, LEVEL_5, PRESSES | nominal);
    return (ql->processor.level_2 ? IPL_LEVEL_2 : 0) |
           (ql->processor.phase == QL_HALTED ? IPL_LEVEL_5 : 0);
}
