/* Terms and order: what happens as time passes, and power-on. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

/* A scan that would change nothing is skipped. */
static bool scan_would_act(const ql_model *ql) {
    return ql_is_listening(ql) &&
           (!ql_keyboard_is_settled(ql) || ql_can_type(ql) || ql_serial_can_offer(ql));
}

static ferry_time next_event_but_sound(const ql_model *ql) {
    const ferry_time next_scan =
        scan_would_act(ql) ? ql_next_multiple(ql, ql_scan_period(ql)) : FERRY_NEVER;
    return ql_earlier(ql_earlier(ql->line.arrives_at, ql_end_of_wait(ql)),
                      ql_earlier(ql->link.completes_at, next_scan));
}

ferry_time ql_next_event(const ql_model *ql) {
    return ql_earlier(ql_sound_next_event(ql), next_event_but_sound(ql));
}

/* QL-39 */
static void play_cycle(ql_model *ql) {
    uint32_t events = 0;
    if (ql_sound_next_event(ql) == ql->now) {
        events += ql->sound.half_period_is_last; /* nothing else notices an ordinary edge */
        ql_sound_play_event(ql);
    }
    if (ql->line.arrives_at == ql->now) {
        events++;
        ql_serial_arrive(ql);
    }
    if (ql_end_of_wait(ql) == ql->now) {
        events++;
        ql_end_wait(ql);
    }
    if (ql->link.completes_at == ql->now) {
        events++;
        ql_link_complete_bit(ql);
    }
    if (ql->now % ql_scan_period(ql) == 0 && scan_would_act(ql)) {
        events++;
        ql_scan(ql);
    }
    if (events > 1) {
        oracle_cite(&ql->notes, QL_39);
    }
}

void ql_catch_up(ql_model *ql, ferry_time now) {
    while (ql->now < now) {
        ql_note_ghosts(ql);
        ql_use_waiting(ql);
        const ferry_time limit = ql_earlier(next_event_but_sound(ql), now);
        ql_sound_play_before(ql, limit);
        ql->now = ql_earlier(ql_sound_next_event(ql), limit);
        play_cycle(ql);
    }
    ql_use_call(ql);
}

/* QL-39b */
void ql_power_on(ql_model *ql, ferry_time now) {
    ql->now = now;
    ql->processor = (ql_processor){.phase = QL_STARTING};
    ql->link = (ql_link){.wire_high = ql->settings.writes_at_18023, /* QL-07c */
                         .written_at = FERRY_NEVER,
                         .completes_at = FERRY_NEVER};
    ql->command = (ql_command){0};
    ql->keyboard = (ql_keyboard){.matrix = ql->keyboard.matrix, .matrix_changed_at = now};
    ql->sound = (ql_sound){.phase = QL_SILENT};
    ql->ports[0] = ql->ports[1] = (ql_port){0};
    ql->line = (ql_line){.baud = 9600, .arrives_at = FERRY_NEVER};
    ql->typing.length = 0;
    ql->speaker = (ql_speaker){.sample_clock = now};
    ql_start_if_ready(ql);

    oracle_notes *notes = &ql->notes;
    oracle_mark(notes, QL_36, ORACLE_ALL_PARTS, 0); /* everyday, and right for `ipl` */
    oracle_mark(notes, QL_39B, BUSY | DATA | OPEN(0) | OPEN(1) | RANDOM_SEED, 0);
    oracle_mark(notes, QL_26, SOUND, 0);
    oracle_mark(notes, QL_42, AUDIO_MEMORY, 0);
    oracle_mark(notes, QL_10B, BIT_TIMES, 0);
    oracle_mark(notes, QL_21B, SCAN_TIMES, 0);
    oracle_mark(notes, QL_24C, HALT_TIMES, 0);
    oracle_mark(notes, QL_27B, SOUND_TIMES, 0);
    oracle_mark(notes, QL_32D, LINE_TIMES, 0);
}
