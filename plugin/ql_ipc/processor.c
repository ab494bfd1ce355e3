/* The 8049 as a whole: starting, halting, and going from one thing that is due to the next. */
#include "plugin/ql_ipc/parts.h"

#define QL_START_CYCLES 610U /* QL-12b */

/* QL-39b */
static void ql_power_on(ferry_ql_ipc *ipc, ferry_ql_ipc_config config, ferry_time now,
                        uint64_t pressed) {
    memset(ipc, 0, sizeof *ipc);
    ipc->config = config;
    ipc->now = ipc->speaker.sample_clock = now <= INT64_MAX ? now : 0;
    ipc->link.due = ipc->processor.due = ipc->sound.due = FERRY_NEVER;
    ipc->link.wire_high = config.write_port == FERRY_QL_IPC_WRITE_PORT_18023; /* QL-07c */
    ferry_ql_matrix_press(ipc, pressed);
    ferry_ql_serial_reset(ipc);
    ferry_ql_try_start(ipc);
    ferry_ql_schedule(ipc);
}

ferry_error ferry_ql_ipc_init(ferry_ql_ipc *ipc, const ferry_ql_ipc_config *config) {
    ferry_ql_ipc_config chosen = config ? *config : (ferry_ql_ipc_config){0};
    if ((uint32_t)chosen.write_port > FERRY_QL_IPC_WRITE_PORT_18023) {
        return "write-port must be 18003 or 18023";
    }
    if ((uint32_t)chosen.p26 > FERRY_QL_IPC_P26_LOW) {
        return "p26 must be high or low";
    }
    if ((uint32_t)chosen.bit_time > FERRY_QL_IPC_BIT_TIME_INSTANT) {
        return "bit-time must be timed or instant";
    }
    if ((uint32_t)chosen.modifier_change > FERRY_QL_IPC_MODIFIER_CHANGE_IGNORE) {
        return "modifier-change must be block or ignore";
    }
    if ((uint32_t)chosen.ghosting > FERRY_QL_IPC_GHOSTING_ON) {
        return "ghosting must be off or on";
    }
    ql_power_on(ipc, chosen, 0, 0);
    return NULL;
}

void ferry_ql_ipc_reset(ferry_ql_ipc *ipc, ferry_time now) {
    ql_power_on(ipc, ipc->config, now, ipc->keyboard.pressed);
}

/* QL-07 */
void ferry_ql_try_start(ferry_ql_ipc *ipc) {
    if (ipc->processor.due == FERRY_NEVER && ipc->link.wire_high) {
        ipc->processor.phase = QL_RUNNING;
    }
}

/* QL-12 */
void ferry_ql_restart(ferry_ql_ipc *ipc) {
    bool instant = ipc->config.bit_time == FERRY_QL_IPC_BIT_TIME_INSTANT;
    ipc->processor = (struct ferry_ql_ipc_processor){
        .due = instant ? FERRY_NEVER : ipc->now + QL_START_CYCLES, .phase = QL_STARTING};
    ipc->keyboard = (struct ferry_ql_ipc_keyboard){.pressed = ipc->keyboard.pressed,
                                                   .matrix = ipc->keyboard.matrix,
                                                   .sample = ipc->keyboard.sample};
    ferry_ql_sound_stop(ipc);
    ferry_ql_serial_reset(ipc);
    ferry_ql_try_start(ipc);
}

/* QL-24 */
void ferry_ql_halt(ferry_ql_ipc *ipc) {
    ipc->processor.phase = QL_HALTED;
    ipc->processor.due = ipc->now + QL_HALT_CYCLES;
    ipc->processor.ipl |= QL_IPL_HALTED;
    ipc->link.due = FERRY_NEVER;
    ferry_ql_sound_stop(ipc);
}

static void ql_end_delay(ferry_ql_ipc *ipc) {
    if (ipc->processor.phase == QL_HALTED) {
        ferry_ql_restart(ipc);
        ipc->keyboard.debounce.blocked = true; /* QL-24c */
    } else {
        ipc->processor.due = FERRY_NEVER;
        ferry_ql_try_start(ipc);
    }
}

/* QL-21b */
static void ql_scan(ferry_ql_ipc *ipc) {
    ferry_ql_keyboard_scan(ipc);
    if (ql_listening(ipc)) {
        ferry_ql_typing_scan(ipc);
        ferry_ql_serial_offer(ipc);
    }
}

/* Scans that would change nothing are never made, which is why an idle device costs nothing. */
static ferry_time ql_due_but_for_sound(const ferry_ql_ipc *ipc) {
    ferry_time due = ql_min(ipc->link.due, ql_min(ipc->processor.due, ipc->serial.due));
    if (ql_listening(ipc) && (!ferry_ql_keyboard_settled(ipc) || ferry_ql_typing_waits(ipc) ||
                              ferry_ql_serial_waits(ipc))) {
        return ql_min(due, ql_next_multiple(ipc->now, ferry_ql_scan_period(ipc)));
    }
    return due;
}

void ferry_ql_schedule(ferry_ql_ipc *ipc) {
    ipc->due = ql_min(ipc->sound.due, ql_due_but_for_sound(ipc));
}

/* QL-39 */
void ferry_ql_ipc_private_run(ferry_ql_ipc *ipc, ferry_time now) {
    do {
        ferry_ql_sound_play(ipc, ql_min(now, ql_due_but_for_sound(ipc)));
        if (ipc->serial.due == ipc->now) {
            ferry_ql_serial_arrive(ipc);
        }
        if (ipc->processor.due == ipc->now) {
            ql_end_delay(ipc);
        }
        if (ipc->link.due == ipc->now) {
            ferry_ql_link_complete(ipc);
        }
        if (ql_listening(ipc) && ipc->now % ferry_ql_scan_period(ipc) == 0) {
            ql_scan(ipc);
        }
        ferry_ql_schedule(ipc);
    } while (ipc->due <= now);
}
