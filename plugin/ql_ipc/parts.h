/* What the parts of ql-ipc ask of each other. Each acts at the device's present time. */
#ifndef FERRY_QL_IPC_PARTS_H
#define FERRY_QL_IPC_PARTS_H

#include "ferry/ql_ipc.h"
#include "plugin/common/internal.h"

enum { QL_STARTING, QL_RUNNING, QL_HALTED };

#define QL_IPL_LEVEL_2 2U
#define QL_IPL_HALTED 5U
#define QL_HALT_CYCLES 131072U          /* QL-24c */
#define QL_SOUND_OVER_CYCLES 0x4000000U /* QL-26c */
#define QL_HELD_SCANS 7U                /* QL-21 */
#define QL_SERIAL_MOST_COUNT 63U        /* QL-34b */
#define QL_KEY_BITS 0x3FU
#define QL_MODIFIER_KEYS 7U /* as a set of keys */
#define QL_ENTRY_LOST 0x800U

static inline uint64_t ql_min(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline ferry_time ql_next_multiple(ferry_time now, uint32_t period) {
    return now - now % period + period;
}

static inline bool ql_in_command(const ferry_ql_ipc *ipc) {
    return ipc->command.position != 0;
}

static inline bool ql_listening(const ferry_ql_ipc *ipc) {
    return ipc->processor.phase == QL_RUNNING && !ql_in_command(ipc);
}

static inline bool ql_sounding(const ferry_ql_ipc *ipc) {
    return ipc->sound.due != FERRY_NEVER;
}

static inline bool ql_key_held(const ferry_ql_ipc *ipc) {
    return ipc->keyboard.debounce.count == QL_HELD_SCANS;
}

static inline uint16_t ql_key_entry(uint32_t key, uint32_t modifiers) {
    return (uint16_t)(modifiers << 8 | key);
}

/* QL-24 */
static inline bool ql_entry_resets(uint16_t entry) {
    return entry ==
           ql_key_entry(FERRY_QL_IPC_KEY_7, FERRY_QL_IPC_MODIFIER_CTRL | FERRY_QL_IPC_MODIFIER_ALT);
}

/* The edge `age` places from the end of the log: 1 is the newest. */
static inline uint8_t ql_edge_index(const struct ferry_ql_ipc_edge_log *speaker, uint32_t age) {
    return (uint8_t)(speaker->next - age);
}

/* processor.c. Whatever changes the device for a host ends by scheduling. */
FERRY_INTERNAL void ferry_ql_schedule(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_restart(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_try_start(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_halt(ferry_ql_ipc *ipc);

/* link.c */
FERRY_INTERNAL void ferry_ql_link_complete(ferry_ql_ipc *ipc);

/* commands.c */
FERRY_INTERNAL uint32_t ferry_ql_command_bit_cycles(const ferry_ql_ipc *ipc);
/* Takes the CPU's bit, and returns the IPC's. */
FERRY_INTERNAL bool ferry_ql_command_exchange(ferry_ql_ipc *ipc, bool bit);
FERRY_INTERNAL void ferry_ql_reply(ferry_ql_ipc *ipc, uint32_t value, uint32_t bits);
FERRY_INTERNAL bool ferry_ql_command_is_possible(const struct ferry_ql_ipc_command *command);

/* matrix.c. Makes `pressed` the set of keys that are pressed, and the matrix what they show. */
FERRY_INTERNAL void ferry_ql_matrix_press(ferry_ql_ipc *ipc, uint64_t pressed);

/* keyboard.c and typing.c */
FERRY_INTERNAL bool ferry_ql_keyboard_settled(const ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_keyboard_scan(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_keyboard_reply(ferry_ql_ipc *ipc);
FERRY_INTERNAL bool ferry_ql_typing_waits(const ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_typing_scan(ferry_ql_ipc *ipc);

/* sound.c and speaker.c */
FERRY_INTERNAL uint32_t ferry_ql_scan_period(const ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_sound_start(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_sound_stop(ferry_ql_ipc *ipc);
/* Moves the clock to `limit`, or to the sound's end if that comes first. */
FERRY_INTERNAL void ferry_ql_sound_play(ferry_ql_ipc *ipc, ferry_time limit);
FERRY_INTERNAL void ferry_ql_speaker_drive(ferry_ql_ipc *ipc, bool high);

/* serial.c */
FERRY_INTERNAL void ferry_ql_serial_reset(ferry_ql_ipc *ipc);
FERRY_INTERNAL bool ferry_ql_serial_waits(const ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_serial_offer(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_serial_arrive(ferry_ql_ipc *ipc);
FERRY_INTERNAL void ferry_ql_serial_reply(ferry_ql_ipc *ipc, uint32_t port);

#endif
