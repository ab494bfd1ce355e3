/* Where another device may differ by timing alone.
 *
 * The firmware's times are near ferry's but not equal. An outcome is *nominal* when they might have
 * given another, and it then rests on the disputed rule that fixes the time. Each ql_nominal
 * function returns that rule's part, or 0. Nothing here changes a value. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

/* QL-27's "a few percent". */
static ferry_time tolerance(ferry_time length) {
    return length / 25;
}

/* Whether a halt or a delay is about to end, or just has. */
bool ql_near_end(const ql_model *ql, ferry_time end, ferry_time length) {
    return end != 0 && (ql->now < end ? end - ql->now : ql->now - end) < tolerance(length);
}

/* A bit is surely busy as it is written, and surely done after the firmware's slowest. */
oracle_parts ql_nominal_busy(const ql_model *ql) {
    const ferry_time elapsed = ql->now - ql->link.written_at;
    const bool completes = !ql->link.busy || ql->link.completes_at != FERRY_NEVER;
    return completes && elapsed != 0 && elapsed <= QL_SLOWEST_BIT ? BIT_TIMES : 0;
}

/* One scan more or fewer would decide whether the counted key is buffered. */
static bool is_borderline(uint32_t count) {
    return count == QL_BUFFERING_COUNT - 1 || count == QL_BUFFERING_COUNT;
}

ferry_time ql_scans_since_key_change(const ql_model *ql) {
    return (ql->now - ql->keyboard.matrix_changed_at) / ql_scan_period(ql);
}

/* A halt is nominal at its end, and for a scan either side of its beginning. */
oracle_parts ql_nominal_halt(const ql_model *ql) {
    const ferry_time end = ql->processor.halt_ends_at;
    if (ql_near_end(ql, end, QL_HALT_LENGTH)) {
        return HALT_TIMES;
    }
    if (ql->processor.phase == QL_HALTED) {
        return ql->now - (end - QL_HALT_LENGTH) < ql_scan_period(ql) ? SCAN_TIMES : 0;
    }
    return is_borderline(ql->keyboard.count) && ql_counts_ctrl_alt_7(ql) ? SCAN_TIMES : 0;
}

oracle_parts ql_nominal_buffer(const ql_model *ql) {
    const bool is_starved = ql_sound_in_progress(ql) && !ql_keyboard_is_settled(ql); /* QL-31 */
    if (is_borderline(ql->keyboard.count) || is_starved) {
        return SCAN_TIMES;
    }
    return ql_can_type(ql) ? TYPING : 0;
}

/* Held and blocked are nominal until a scan after they settle, except early in a count. A key is
 * held 8 scans after its press, and any other change shows after 2. */
oracle_parts ql_nominal_flags(const ql_model *ql) {
    const ql_keyboard *keyboard = &ql->keyboard;
    if (ql_keyboard_is_settled(ql)) {
        const ferry_time scans = keyboard->count == QL_HELD_COUNT ? 8 : 2;
        return ql_scans_since_key_change(ql) <= scans ? SCAN_TIMES : 0;
    }
    const bool is_early = keyboard->count != 0 && keyboard->count < QL_BUFFERING_COUNT;
    const bool is_steady = keyboard->sample == keyboard->matrix && !ql_sound_in_progress(ql);
    return is_early && is_steady ? 0 : SCAN_TIMES;
}

/* A key that changes now may end a press that the scans have barely seen, or barely not. The count
 * is one scan behind, because of the sample. */
oracle_parts ql_nominal_press(const ql_model *ql) {
    const bool is_hurried = ql_scans_since_key_change(ql) < 2 || ql_sound_in_progress(ql);
    if (ql->now == ql->keyboard.matrix_changed_at || ql_keyboard_is_settled(ql)) {
        return 0;
    }
    return is_hurried || is_borderline(ql->keyboard.count + 1) ? SCAN_TIMES : 0;
}

/* The end of a timed sound is as loose as its beginning, plus a share of its length. */
ferry_time ql_sound_margin(const ql_model *ql) {
    return QL_BEGIN_PERIOD + tolerance(ql->now - ql->sound.begins_at);
}

/* Whether even a sound that began with its command would still be playing. It lasts for its
 * duration, and for one whole half period (QL-28), whose length is known if the pitch is steady. */
static bool is_too_soon_to_end(const ql_model *ql) {
    const ql_beep *beep = &ql->sound.beep;
    const bool is_steady = beep->step == 0 && beep->random < 8 && beep->fuzz < 8;
    const uint32_t pitch = !is_steady ? 1 : beep->pitch_1 == 0 ? 256 : beep->pitch_1;
    const ferry_time least = 32 * (ferry_time)(pitch > beep->duration ? pitch : beep->duration);
    return ql->now - ql->sound.commanded_at < least - tolerance(least);
}

oracle_parts ql_nominal_sound(const ql_model *ql) {
    const ql_sound *sound = &ql->sound;
    if (ql_sound_in_progress(ql) && (sound->beep.duration == 0 || is_too_soon_to_end(ql))) {
        return 0;
    }
    if (sound->phase == QL_WAITING) {
        return SOUND_TIMES;
    }
    const ferry_time margin = ql_sound_margin(ql);
    if (sound->half_period_is_last) {
        return ql->now < sound->half_period_ends_at + margin ? SOUND_TIMES : 0;
    }
    const ferry_time least_left = 32 * (ferry_time)(sound->beep.duration - sound->first_total);
    return sound->phase == QL_PLAYING && least_left < margin ? SOUND_TIMES : 0;
}

/* While a port receives, a device at another pace has more of its bytes or fewer. */
oracle_parts ql_nominal_count(const ql_model *ql, uint32_t port) {
    const bool is_on_line = ql->line.arrives_at != FERRY_NEVER && ql->line.sending_port == port;
    const bool has_just_received = ql->now < ql->ports[port].nominal_until;
    return is_on_line || has_just_received || ql_wants_line(ql, port) ? LINE_TIMES : 0;
}

/* What cuts into a transfer leaves a count that stays nominal until it is read. */
void ql_note_interruption(ql_model *ql, uint32_t port) {
    if (ql_nominal_count(ql, port)) {
        oracle_mark(&ql->notes, QL_32D, RING(port), 0);
    }
}
