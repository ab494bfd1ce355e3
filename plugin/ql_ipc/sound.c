/* The sound generator, one half period at a time. */
#include "plugin/ql_ipc/parts.h"

/* QL-25 */
enum { QL_PITCH_1, QL_PITCH_2, QL_INTERVAL, QL_DURATION = 4, QL_STEP_WRAP = 6, QL_RANDOM_FUZZ };

#define QL_TIMER_CYCLES 8000U   /* QL-26b */
#define QL_SCAN_CYCLES 330U     /* QL-21b */
#define QL_STARVED_CYCLES 3520U /* QL-31b */
#define QL_WRAP_ALWAYS 15U
#define QL_STEP_NEGATIVE 8U

/* QL-27b */
#define QL_TICK_CYCLES 32U
#define QL_HALF_CYCLES 132U
#define QL_TIMED_CYCLES 55U
#define QL_STEP_CYCLES 116U

static uint32_t ql_pitch_ticks(uint32_t pitch) {
    return ((pitch - 1) & 0xFFU) + 1;
}

static uint32_t ql_parameter16(const struct ferry_ql_ipc_sound *sound, uint32_t at) {
    return sound->parameters[at] | (uint32_t)sound->parameters[at + 1] << 8;
}

uint32_t ferry_ql_scan_period(const ferry_ql_ipc *ipc) {
    uint32_t ticks = ql_pitch_ticks(ipc->sound.parameters[QL_PITCH_1]);
    return QL_SCAN_CYCLES + (ql_sounding(ipc) ? QL_STARVED_CYCLES / ticks : 0);
}

/* QL-26b */
void ferry_ql_sound_start(ferry_ql_ipc *ipc) {
    ferry_time begins =
        ql_sounding(ipc) ? ipc->sound.due : ql_next_multiple(ipc->now, QL_TIMER_CYCLES);
    ipc->sound = (struct ferry_ql_ipc_sound){.due = begins, .begins = begins};
    memcpy(ipc->sound.parameters, ipc->command.parameters, sizeof ipc->sound.parameters);
}

void ferry_ql_sound_stop(ferry_ql_ipc *ipc) {
    ipc->sound = (struct ferry_ql_ipc_sound){.due = FERRY_NEVER};
    ferry_ql_speaker_drive(ipc, false);
}

/* QL-30. Only the low nibble of `amount` counts. */
static uint8_t ql_draw(struct ferry_ql_ipc_sound *sound, uint32_t amount) {
    if (!(amount & 8)) {
        return 0;
    }
    sound->noise = (uint16_t)(sound->noise * 25173U + 13849U);
    return (uint8_t)((uint32_t)sound->noise >> 8 & ((2U << (amount & 7)) - 1));
}

static void ql_draw_random(struct ferry_ql_ipc_sound *sound) {
    sound->random_offset = ql_draw(sound, (uint32_t)sound->parameters[QL_RANDOM_FUZZ] >> 4);
}

static uint8_t ql_sweep_start(const struct ferry_ql_ipc_sound *sound) {
    return sound->parameters[sound->step & QL_STEP_NEGATIVE ? QL_PITCH_2 : QL_PITCH_1];
}

/* QL-29 */
static void ql_sweep(struct ferry_ql_ipc_sound *sound) {
    uint32_t wrap = sound->parameters[QL_STEP_WRAP] & 15U;
    sound->pitch = (uint8_t)(sound->pitch + (sound->step ^ QL_STEP_NEGATIVE) - QL_STEP_NEGATIVE);
    if (sound->parameters[QL_PITCH_1] < sound->pitch &&
        sound->pitch < sound->parameters[QL_PITCH_2]) {
        return;
    }
    if (sound->returns < wrap) {
        sound->returns = (uint8_t)(sound->returns + (wrap != QL_WRAP_ALWAYS));
        sound->pitch = ql_sweep_start(sound);
    } else {
        sound->returns = 0;
        sound->step = (uint8_t)((16U - sound->step) & 15U);
    }
}

/* QL-27b. Returns its length. */
static uint32_t ql_start_half_period(struct ferry_ql_ipc_sound *sound) {
    uint32_t fuzz = ql_draw(sound, sound->parameters[QL_RANDOM_FUZZ]);
    uint32_t ticks = ql_pitch_ticks(fuzz + sound->pitch + sound->random_offset);
    uint32_t cycles = QL_TICK_CYCLES * ticks + QL_HALF_CYCLES;
    uint32_t counted = ticks - ticks / 256 + 4;
    uint32_t duration = ql_parameter16(sound, QL_DURATION);
    if (duration != 0) {
        counted += 2;
        cycles += QL_TIMED_CYCLES;
        sound->duration_total = (uint16_t)(sound->duration_total + counted);
        sound->last = sound->duration_total >= duration; /* QL-28 */
    }
    uint32_t total = sound->interval_total + counted;
    if (total >= ql_parameter16(sound, QL_INTERVAL)) {
        total = 0;
        cycles += QL_STEP_CYCLES;
        ql_sweep(sound);
        ql_draw_random(sound);
    }
    sound->interval_total = (uint16_t)total;
    return cycles;
}

/* QL-26b */
static void ql_begin(ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_sound *sound = &ipc->sound;
    sound->begins = ipc->now + QL_SOUND_OVER_CYCLES;
    sound->duration_total = sound->interval_total = sound->noise = sound->returns = 0;
    sound->step = sound->parameters[QL_STEP_WRAP] >> 4;
    sound->pitch = ql_sweep_start(sound);
    ql_draw_random(sound);
    ferry_ql_speaker_drive(ipc, true);
}

void ferry_ql_sound_play(ferry_ql_ipc *ipc, ferry_time limit) {
    struct ferry_ql_ipc_sound *sound = &ipc->sound;
    uint32_t rounds = 0;
    while (sound->due <= limit) {
        ipc->now = sound->due;
        if (sound->due == sound->begins) {
            /* QL-26c: one whole round has passed without an end, and the rest will be the same.
             * The last whole one is played too, to fill the edge log. */
            ferry_time left = (limit - ipc->now) / QL_SOUND_OVER_CYCLES;
            if (++rounds > 1 && left > 1) {
                ipc->now += (left - 1) * QL_SOUND_OVER_CYCLES;
            }
            ql_begin(ipc);
        } else if (sound->last && !ql_in_command(ipc)) {
            ferry_ql_sound_stop(ipc);
            return;
        } else {
            sound->overdue |= sound->last; /* QL-28b */
            ferry_ql_speaker_drive(ipc, !ipc->speaker.high);
        }
        sound->due = ql_min(ipc->now + ql_start_half_period(sound), sound->begins);
    }
    ipc->now = limit;
}
