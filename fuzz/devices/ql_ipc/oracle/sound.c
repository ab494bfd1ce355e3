/* Sound, played one half period at a time. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { START_OVER_AFTER = 67108864, ENDLESS_WRAP = 15 };
enum { LONGEST_FALL = 9534 }; /* the 13 ms of QL-26 */

static uint32_t byte_at(const uint8_t *nibbles, uint32_t index) {
    return nibbles[2 * (size_t)index] * 16U + nibbles[2 * index + 1];
}

/* QL-25, QL-26 */
void ql_sound_start(ql_model *ql, const uint8_t *nibbles) {
    const ql_beep beep = {
        .pitch_1 = byte_at(nibbles, 0),
        .pitch_2 = byte_at(nibbles, 1),
        .interval = byte_at(nibbles, 2) + 256 * byte_at(nibbles, 3),
        .duration = byte_at(nibbles, 4) + 256 * byte_at(nibbles, 5),
        .step = nibbles[12] < 8 ? nibbles[12] : nibbles[12] - 16,
        .wrap = nibbles[13],
        .random = nibbles[14],
        .fuzz = nibbles[15],
    };
    oracle_cite(&ql->notes, QL_25);
    ql_note_interruption(ql, 0);
    ql_note_interruption(ql, 1);

    const ferry_time begins_at = /* QL-26b */
        ql_sound_in_progress(ql) ? ql_sound_next_event(ql) : ql_next_multiple(ql, QL_BEGIN_PERIOD);
    ql->sound = (ql_sound){
        .phase = QL_WAITING, .beep = beep, .commanded_at = ql->now, .begins_at = begins_at};
    oracle_mark(&ql->notes, QL_26, SOUND, 0);
    oracle_mark(&ql->notes, QL_27B, EDGES, 0);
    oracle_mark(&ql->notes, QL_31B, SCAN_TIMES, 0);
    if (beep.random >= 8 || beep.fuzz >= 8) {
        oracle_mark(&ql->notes, QL_30B, EDGES, 0);
        oracle_mark(&ql->notes, QL_16B, RANDOM_STATE, 0); /* the firmware's noise stirs it */
    }
}

/* The disputed rule behind the speaker's level during a sound. */
static uint32_t rule_of_level(const ql_model *ql) {
    const ql_edge latest = ql->speaker.log[(ql->speaker.edges_logged - 1) % QL_EDGE_LOG_SIZE];
    const bool is_first_half_period = latest.cycle <= ql->sound.begins_at;
    return is_first_half_period ? QL_26B : oracle_rule_behind(&ql->notes, EDGES);
}

/* QL-26d. Stopping a low speaker leaves it low, but at another pace it would have been high. */
static void note_last_fall(ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    const bool ends_itself = sound->half_period_is_last && ql->now == sound->half_period_ends_at;
    ql->sound.surely_low_at = ql->now + LONGEST_FALL + (ends_itself ? ql_sound_margin(ql) : 0);
    if (ql->speaker.level || ends_itself) {
        oracle_apply(&ql->notes, QL_26D, LAST_FALL, 0);
    } else {
        oracle_mark(&ql->notes, rule_of_level(ql), LAST_FALL, 0);
    }
}

/* QL-26. Returns whether there was a sound to stop. */
bool ql_sound_stop(ql_model *ql) {
    const bool was_in_progress = ql_sound_in_progress(ql);
    if (was_in_progress) {
        note_last_fall(ql);
    }
    ql->sound.phase = QL_SILENT;
    ql->sound.overdue = false;
    ql_speaker_drive(ql, false);
    oracle_mark(&ql->notes, QL_21B, SCAN_TIMES, 0);
    return was_in_progress;
}

static uint32_t starting_pitch(const ql_sound *sound) {
    return sound->step < 0 ? sound->beep.pitch_2 : sound->beep.pitch_1;
}

static void start_half_period(ql_model *ql);
static void take_step(ql_sound *sound);
static uint32_t draw_offset(ql_model *ql, uint32_t setting);

/* QL-26b */
static void begin(ql_model *ql) {
    ql_sound *sound = &ql->sound;
    oracle_cite(&ql->notes, QL_27);
    ql_speaker_drive(ql, true);
    sound->phase = QL_PLAYING;
    sound->begins_at = ql->now;
    sound->first_total = sound->second_total = sound->returns = sound->noise = 0;
    sound->step = sound->beep.step;
    sound->pitch = starting_pitch(sound);
    sound->random_offset = draw_offset(ql, sound->beep.random);
    start_half_period(ql);
}

/* QL-26c */
static bool starts_over_now(const ql_model *ql) {
    return ql->sound.phase == QL_PLAYING && ql->now == ql->sound.begins_at + START_OVER_AFTER;
}

/* QL-27b */
static void start_half_period(ql_model *ql) {
    ql_sound *sound = &ql->sound;
    const ql_beep *beep = &sound->beep;
    const bool is_timed = beep->duration != 0;
    const uint32_t sum = (sound->pitch + sound->random_offset + draw_offset(ql, beep->fuzz)) % 256;
    const uint32_t p = sum == 0 ? 256 : sum;
    const uint32_t q = p == 256 ? 255 : p;
    uint32_t length = 32 * p + 132;
    if (is_timed) {
        sound->first_total = (sound->first_total + q + 6) % 65536;
        sound->half_period_is_last = sound->first_total >= beep->duration; /* QL-28 */
        length += 55;
    }
    sound->second_total += q + (is_timed ? 6 : 4);
    if (sound->second_total >= beep->interval) {
        sound->second_total = 0;
        take_step(sound);
        oracle_cite(&ql->notes, QL_29);
        sound->random_offset = draw_offset(ql, beep->random);
        length += 116;
    }
    sound->half_period_ends_at = ql->now + length;
}

/* QL-28, QL-28b */
static bool stops_next(const ql_model *ql) {
    return ql->sound.half_period_is_last && !ql_in_command(ql);
}

static void end_half_period(ql_model *ql) {
    if (stops_next(ql)) {
        ql_sound_stop(ql);
        oracle_apply(&ql->notes, QL_28, SOUND, 0);
        return;
    }
    if (ql->sound.half_period_is_last && !ql->sound.overdue) {
        ql->sound.overdue = true;
        oracle_apply(&ql->notes, QL_28B, SOUND, 0);
    }
    ql_speaker_drive(ql, !ql->speaker.level);
    start_half_period(ql);
}

/* QL-29 */
static void take_step(ql_sound *sound) {
    const ql_beep *beep = &sound->beep;
    sound->pitch = (uint32_t)((int)sound->pitch + sound->step + 256) % 256;
    if (beep->pitch_1 < sound->pitch && sound->pitch < beep->pitch_2) {
        return;
    }
    if (beep->wrap == ENDLESS_WRAP) {
        sound->pitch = starting_pitch(sound);
    } else if (sound->returns < beep->wrap) {
        sound->pitch = starting_pitch(sound);
        sound->returns++;
    } else {
        sound->returns = 0;
        sound->step = sound->step == -8 ? -8 : -sound->step;
    }
}

/* QL-30, QL-30b */
static uint32_t draw_offset(ql_model *ql, uint32_t setting) {
    if (setting < 8) {
        return 0;
    }
    oracle_cite(&ql->notes, QL_30);
    if (ql->sound.beep.duration != 0) {
        oracle_use(&ql->notes, QL_30B); /* other draws would move the sound's end */
    }
    ql->sound.noise = (25173 * ql->sound.noise + 13849) % 65536;
    return ql->sound.noise / 256 % (1U << (setting - 8 + 1));
}

ferry_time ql_sound_next_event(const ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    if (sound->phase == QL_PLAYING) {
        return ql_earlier(sound->half_period_ends_at, sound->begins_at + START_OVER_AFTER);
    }
    return sound->phase == QL_WAITING ? sound->begins_at : FERRY_NEVER;
}

void ql_sound_play_event(ql_model *ql) {
    if (ql->sound.phase == QL_WAITING) {
        begin(ql);
    } else if (starts_over_now(ql)) {
        begin(ql);
        oracle_apply(&ql->notes, QL_26C, EDGES, 0);
    } else {
        end_half_period(ql);
    }
}

/* Plays the events before `limit` that nothing else notices, which is all but a stop. */
void ql_sound_play_before(ql_model *ql, ferry_time limit) {
    for (ferry_time due = ql_sound_next_event(ql); due < limit && !stops_next(ql);
         due = ql_sound_next_event(ql)) {
        ql->now = due;
        /* Each round from one start-over to the next is the same, so a long wait skips all but
         * the last few. */
        const ferry_time rounds = starts_over_now(ql) ? (limit - due) / START_OVER_AFTER : 0;
        if (rounds > 2) {
            ql->sound.begins_at += (rounds - 2) * START_OVER_AFTER;
            ql->now += (rounds - 2) * START_OVER_AFTER;
        }
        ql_sound_play_event(ql);
    }
}

uint32_t ql_get_speaker(ql_model *ql) {
    if (ql_sound_in_progress(ql)) {
        oracle_claim(&ql->notes, rule_of_level(ql), UINT32_MAX, 0);
    } else if (ql->now < ql->sound.surely_low_at) {
        oracle_claim_stored(&ql->notes, UINT32_MAX, LAST_FALL, 0);
    } else {
        oracle_claim_stored(&ql->notes, UINT32_MAX, SOUND, FRAMING | ql_nominal_sound(ql));
    }
    return ql->speaker.level;
}
