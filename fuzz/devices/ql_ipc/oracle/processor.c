/* Starting, halting and resetting, and the order in which things happen. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { START_DELAY = 610, HALT_LENGTH = 131072 };
enum { IPL_LEVEL_2 = 2, IPL_LEVEL_5 = 5 };

bool ql_is_listening(const ql_model *ql) {
    return ql->processor.phase == QL_RUNNING && !ql_in_command(ql);
}

void ql_power_on(ql_model *ql, ferry_time now) {
    ql->now = now;
    ql->processor = (ql_processor){
        .phase = QL_STARTING, .waits_until = now, .level_2 = {false, QL_36}, .pause_why = QL_07};
    ql->random = (explained){0, QL_16};
    ql->sound = (ql_sound){.phase = QL_SILENT, .why = QL_13};
    ql->typing.length = 0;
    ql_link_power_on(ql);
    ql_command_forget(ql);
    ql_keyboard_power_on(ql);
    ql_speaker_power_on(ql);
    ql_serial_power_on(ql);
    ql_start_if_ready(ql);
    ql->processor.runs_unasked = ql->processor.phase == QL_RUNNING;
}

/* QL-07 */
void ql_start_if_ready(ql_model *ql) {
    ql_processor *processor = &ql->processor;
    if (processor->phase == QL_STARTING && ql->now >= processor->waits_until &&
        ql->link.wire_high) {
        oracle_cite(&ql->notes, QL_07);
        processor->phase = QL_RUNNING;
    }
}

static void note_pause(ql_model *ql, uint32_t why) {
    ql->processor.pause_why = why;
    ql->processor.paused_at = ql->now;
    ql->processor.pause_length = ql->processor.waits_until - ql->now;
}

/* QL-12 */
void ql_reset(ql_model *ql) {
    ql_processor *processor = &ql->processor;
    const bool was_halted = processor->phase == QL_HALTED;
    ql_keyboard_reset(ql);
    ql_serial_reset(ql);
    ql_sound_stop(ql, QL_12);
    if (ql->random.value != 0 || ql->random.why != QL_16) {
        ql->random = (explained){0, QL_12};
    }
    if (processor->level_2.value) {
        processor->level_2 = (explained){false, QL_12};
    }
    processor->phase = QL_STARTING;
    processor->waits_until = ql->now + (ql->settings.instant ? 0 : START_DELAY);
    if (!was_halted) {
        oracle_cite(&ql->notes, QL_12);
        note_pause(ql, QL_12);
    }
    ql_start_if_ready(ql);
}

/* QL-24 */
void ql_halt(ql_model *ql) {
    ql->processor.phase = QL_HALTED;
    ql->processor.waits_until = ql->now + HALT_LENGTH;
    note_pause(ql, QL_24);
    ql_sound_stop(ql, QL_24C);
    if (ql->link.completes_at != FERRY_NEVER) {
        ql->link.completes_at = FERRY_NEVER;
        ql->link.busy.why = QL_24C;
        ql_involve(ql, &ql->link.framing_why, QL_24C);
    }
}

static void end_wait(ql_model *ql) {
    if (ql->processor.phase == QL_HALTED) {
        ql_reset(ql);
        ql->keyboard.tally.blocked = true;
        ql->keyboard.blocked_why = QL_24C;
    }
    ql_start_if_ready(ql);
}

/* The rule that says whether the latest pause is over; a disputed one near its end. */
uint32_t ql_pause_why(const ql_model *ql) {
    const ql_processor *processor = &ql->processor;
    const ferry_time elapsed = ql->now - processor->paused_at;
    const ferry_time length = processor->pause_length;
    const ferry_time distance = elapsed < length ? length - elapsed : elapsed - length;
    if (distance >= ql_tolerance(length)) {
        return processor->pause_why;
    }
    return processor->pause_why == QL_24 ? QL_24C : QL_12B;
}

static uint32_t level_5_why(const ql_model *ql) {
    const ql_processor *processor = &ql->processor;
    const uint32_t pause_why = ql_pause_why(ql);
    if (pause_why == QL_24C) {
        return QL_24C;
    }
    if (processor->phase == QL_HALTED) {
        return ql->now - processor->paused_at < ql_scan_period(ql) ? QL_21B : QL_24B;
    }
    if (ql_keyboard_nearly_halts(ql)) {
        return QL_21B;
    }
    return pause_why == QL_24 ? QL_24 : QL_36;
}

uint32_t ql_claim_ipl(ql_model *ql) {
    const explained level_2 = ql->processor.level_2;
    const uint32_t framing_why = ql->link.framing_why;
    const uint32_t halt_why = level_5_why(ql);
    const uint32_t level_2_why = halt_why == QL_24C ? QL_24C : level_2.why;
    old_claim(&ql->notes, QL_36, UINT32_MAX);
    old_claim(&ql->notes, ql_rarer(level_2_why, framing_why), IPL_LEVEL_2);
    old_claim(&ql->notes, ql_rarer(halt_why, ql->keyboard.timing_why), IPL_LEVEL_5);
    return (level_2.value ? IPL_LEVEL_2 : 0) | (ql->processor.phase == QL_HALTED ? IPL_LEVEL_5 : 0);
}

/* QL-21b */
static void scan(ql_model *ql) {
    if (ql->processor.runs_unasked) {
        ql_involve(ql, &ql->keyboard.timing_why, QL_07C);
    }
    ql_keyboard_scan(ql);
    if (ql->processor.phase != QL_HALTED) {
        ql_type_next(ql);
        ql_serial_offer(ql);
    }
}

static bool scan_would_act(const ql_model *ql) {
    return ql_is_listening(ql) &&
           (!ql_keyboard_is_settled(ql) || ql_can_type(ql) || ql_serial_can_offer(ql));
}

static ferry_time end_of_wait(const ql_model *ql) {
    const bool ends = ql->processor.phase == QL_HALTED ||
                      (ql->processor.phase == QL_STARTING && ql->link.wire_high);
    return ends ? ql->processor.waits_until : FERRY_NEVER;
}

static ferry_time next_event_but_sound(const ql_model *ql) {
    const ferry_time next_scan =
        scan_would_act(ql) ? ql_next_multiple(ql, ql_scan_period(ql)) : FERRY_NEVER;
    return ql_earlier(ql_earlier(ql->serial.arrives_at, end_of_wait(ql)),
                      ql_earlier(ql->link.completes_at, next_scan));
}

ferry_time ql_next_event(const ql_model *ql) {
    return ql_earlier(ql_sound_next_event(ql), next_event_but_sound(ql));
}

/* QL-39 */
static void play_cycle(ql_model *ql) {
    uint32_t events = 0;
    if (ql_sound_next_event(ql) == ql->now) {
        events += ql->sound.half_period_is_last; /* no other part notices an ordinary edge */
        ql_sound_play_event(ql);
    }
    if (ql->serial.arrives_at == ql->now) {
        events++;
        ql_serial_arrive(ql);
    }
    if (end_of_wait(ql) == ql->now) {
        events++;
        end_wait(ql);
    }
    if (ql->link.completes_at == ql->now) {
        events++;
        ql_link_complete_bit(ql);
    }
    if (ql->now % ql_scan_period(ql) == 0 && scan_would_act(ql)) {
        events++;
        scan(ql);
    }
    if (events > 1) {
        oracle_cite(&ql->notes, QL_39);
    }
}

void ql_catch_up(ql_model *ql, ferry_time now) {
    while (ql->now < now) {
        const ferry_time limit = ql_earlier(next_event_but_sound(ql), now);
        ql_sound_play_before(ql, limit);
        ql->now = ql_earlier(ql_sound_next_event(ql), limit);
        play_cycle(ql);
    }
}
