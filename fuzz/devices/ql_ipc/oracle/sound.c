/* A sound, played one half period at a time. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { BEGIN_PERIOD = 8000, START_OVER_AFTER = 67108864, ENDLESS_WRAP = 15 };

ferry_time ql_sound_next_event(const ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    if (sound->phase == QL_PLAYING) {
        return ql_earlier(sound->half_period_ends_at, sound->begins_at + START_OVER_AFTER);
    }
    return sound->phase == QL_WAITING ? sound->begins_at : FERRY_NEVER;
}

/* QL-26b */
void ql_sound_start(ql_model *ql, const ql_beep *beep) {
    const ferry_time begins_at =
        ql->sound.phase == QL_SILENT ? ql_next_multiple(ql, BEGIN_PERIOD) : ql_sound_next_event(ql);
    ql->sound = (ql_sound){.phase = QL_WAITING,
                           .beep = *beep,
                           .begins_at = begins_at,
                           .why = QL_26,
                           .timing_why = QL_26B};
}

void ql_sound_stop(ql_model *ql, uint32_t why) {
    if (ql->sound.phase != QL_SILENT) {
        oracle_cite(&ql->notes, why);
        ql->sound = (ql_sound){.phase = QL_SILENT, .why = why};
        ql_speaker_drive(ql, false);
    }
}

/* QL-30, QL-30b */
static uint32_t draw_offset(ql_model *ql, uint32_t setting) {
    ql_sound *sound = &ql->sound;
    if (setting < 8) {
        return 0;
    }
    oracle_cite(&ql->notes, QL_30);
    sound->noise = (25173 * sound->noise + 13849) % 65536;
    return sound->noise / 256 % (1U << (setting - 8 + 1));
}

static uint32_t starting_pitch(const ql_sound *sound) {
    return sound->step < 0 ? sound->beep.pitch_2 : sound->beep.pitch_1;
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

/* QL-27b, whose names P and Q are. */
static void start_half_period(ql_model *ql) {
    ql_sound *sound = &ql->sound;
    const ql_beep *beep = &sound->beep;
    const bool is_timed = beep->duration != 0;
    const uint32_t sum = (sound->pitch + sound->random_offset + draw_offset(ql, beep->fuzz)) % 256;
    const uint32_t p = sum == 0 ? 256 : sum;
    const uint32_t q = p == 256 ? 255 : p;
    uint32_t length = 32 * p + 132;

    if (is_timed) {
        sound->duration_total = (sound->duration_total + q + 6) % 65536;
        sound->half_period_is_last = sound->duration_total >= beep->duration;
        length += 55;
    }
    sound->interval_total += q + (is_timed ? 6 : 4);
    if (sound->interval_total >= beep->interval) {
        oracle_cite(&ql->notes, QL_29);
        sound->interval_total = 0;
        take_step(sound);
        sound->random_offset = draw_offset(ql, beep->random);
        length += 116;
    }
    sound->half_period_ends_at = ql->now + length;
}

/* QL-26b */
static void begin(ql_model *ql) {
    ql_sound *sound = &ql->sound;
    oracle_cite(&ql->notes, QL_27);
    ql_speaker_drive(ql, true);
    sound->phase = QL_PLAYING;
    sound->begins_at = ql->now;
    sound->duration_total = sound->interval_total = sound->returns = sound->noise = 0;
    sound->step = sound->beep.step;
    sound->pitch = starting_pitch(sound);
    sound->random_offset = draw_offset(ql, sound->beep.random);
    start_half_period(ql);
}

/* How far from ferry's the firmware's end of this sound may be. */
static ferry_time end_tolerance(const ql_model *ql) {
    return BEGIN_PERIOD + ql_tolerance(ql->now - ql->sound.begins_at);
}

/* QL-28 */
static void run_out(ql_model *ql) {
    const ferry_time sure_at = ql->now + end_tolerance(ql);
    ql_sound_stop(ql, QL_28);
    ql->sound.sure_at = sure_at;
}

static bool runs_out_next(const ql_model *ql) {
    return ql->sound.half_period_is_last && !ql_in_command(ql);
}

static void end_half_period(ql_model *ql) {
    ql_sound *sound = &ql->sound;
    if (runs_out_next(ql)) {
        run_out(ql);
        return;
    }
    if (sound->half_period_is_last && !sound->overdue) {
        sound->overdue = true;
        ql_involve(ql, &sound->why, QL_28B);
    }
    if (sound->timing_why == QL_26B) {
        sound->timing_why = sound->beep.random >= 8 || sound->beep.fuzz >= 8 ? QL_30B : QL_27B;
    }
    ql_speaker_drive(ql, !ql->speaker.level);
    start_half_period(ql);
}

static bool starts_over_now(const ql_model *ql) {
    return ql->sound.phase == QL_PLAYING && ql->now == ql->sound.begins_at + START_OVER_AFTER;
}

void ql_sound_play_event(ql_model *ql) {
    if (ql->sound.phase == QL_WAITING) {
        begin(ql);
    } else if (starts_over_now(ql)) {
        ql_involve(ql, &ql->sound.timing_why, QL_26C);
        begin(ql);
    } else {
        end_half_period(ql);
    }
}

/* Plays the events before `limit` that no other part notices, so all but a stop. */
void ql_sound_play_before(ql_model *ql, ferry_time limit) {
    for (ferry_time due = ql_sound_next_event(ql); due < limit && !runs_out_next(ql);
         due = ql_sound_next_event(ql)) {
        ql->now = due;
        /* A sound that has lasted one whole round plays each later one alike. So that a wait of
         * years ends, only the last few are played. */
        const ferry_time rounds = starts_over_now(ql) ? (limit - due) / START_OVER_AFTER : 0;
        if (rounds > 2) {
            ql->sound.begins_at += (rounds - 2) * START_OVER_AFTER;
            ql->now += (rounds - 2) * START_OVER_AFTER;
        }
        ql_sound_play_event(ql);
    }
}

static uint32_t playing_why(const ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    if (sound->phase == QL_WAITING || sound->beep.duration == 0 || sound->overdue) {
        return sound->why;
    }
    /* A unit of the duration takes at least 32 cycles. */
    const uint32_t units_left =
        sound->half_period_is_last ? 0 : sound->beep.duration - sound->duration_total;
    return 32 * (ferry_time)units_left < end_tolerance(ql) ? QL_27B : QL_28;
}

explained ql_sound_in_progress(const ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    if (sound->phase != QL_SILENT) {
        return (explained){true, playing_why(ql)};
    }
    return (explained){false, ql->now < sound->sure_at ? QL_27B : sound->why};
}

explained ql_sound_level(const ql_model *ql) {
    const explained in_progress = ql_sound_in_progress(ql);
    const uint32_t silent_why = in_progress.why == QL_13 ? QL_26 : in_progress.why;
    return (explained){ql->speaker.level, in_progress.value ? ql->sound.timing_why : silent_why};
}
