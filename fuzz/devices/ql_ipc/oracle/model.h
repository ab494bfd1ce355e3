/* The oracle for docs/spec/ql-ipc.md: its state, and what its parts ask of each other.
 *
 * Fields marked "blame" decide only which rule is named, never a value. An outcome is *nominal*
 * when the firmware, whose times are near ferry's but not equal, might have given another. A
 * nominal outcome is claimed by the disputed rule that fixes the time. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_MODEL_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_MODEL_H

#include "fuzz/oracle/provenance.h"
#include "fuzz/devices/ql_ipc/oracle/rules.h"

enum {
    QL_KEY_BUFFER_SIZE = 7,
    QL_TYPING_SIZE = 128,
    QL_SENDER_SIZE = 256,
    QL_RING_SIZE = 23,
    QL_HIGHEST_COUNT = 63,
    QL_EDGE_LOG_SIZE = 256,
    QL_MEMORY_SIZE = 2052,
    QL_LONGEST_COMMAND = 1 + 16,                /* nibbles */
    QL_LONGEST_REPLY = 8 + 8 * QL_HIGHEST_COUNT /* bits */
};

enum { QL_ALT = 1, QL_CTRL = 2, QL_SHIFT = 4, QL_KEYS_LOST = 8 };

typedef struct ql_settings {
    uint32_t write_address;
    bool wire_starts_high;
    bool p26;
    bool instant;
    bool ignores_modifier_changes;
} ql_settings;

typedef struct ql_processor {
    enum { QL_STARTING, QL_RUNNING, QL_HALTED } phase;
    ferry_time waits_until; /* the end of the halt, or of the start's delay */
    explained level_2;
    /* Blame: the rule that last kept it from running, from when, and for how long. */
    uint32_t pause_why;
    ferry_time paused_at;
    ferry_time pause_length;
    bool runs_unasked; /* blame: but for QL-07c it would still be starting */
} ql_processor;

typedef struct ql_link {
    bool wire_high;
    bool offered_bit;
    ferry_time completes_at; /* FERRY_NEVER unless a bit is pending and will complete */
    explained busy;
    explained data;
    /* Blame */
    ferry_time written_at;
    uint32_t write_why;
    uint32_t times_shown; /* reads of this data bit, up to 2 */
    uint32_t framing_why; /* disputed once another device may be at another place in a command */
} ql_link;

typedef struct ql_reply_bit {
    bool value;
    uint8_t why;
} ql_reply_bit;

typedef struct ql_command {
    uint8_t nibbles[QL_LONGEST_COMMAND];
    uint32_t bits_sent;
    ql_reply_bit reply[QL_LONGEST_REPLY];
    uint32_t reply_length;
    uint32_t bits_replied;
    uint32_t why; /* blame: a special case that this command has been through */
} ql_command;

typedef struct ql_key_entry {
    uint8_t modifiers;
    uint8_t code;
    uint8_t why;
} ql_key_entry;

/* A set of keys, each at bit row * 8 + bit. */
typedef uint64_t ql_keys;

/* What one scan leaves for the next. */
typedef struct ql_tally {
    uint32_t modifiers;
    bool blocked;
    ql_keys counted_key;
    uint32_t count;
} ql_tally;

typedef struct ql_keyboard {
    ql_keys matrix;
    ql_keys sample;
    ql_tally tally;
    ql_key_entry buffer[QL_KEY_BUFFER_SIZE]; /* oldest first */
    uint32_t buffered;
    /* Blame */
    uint32_t buffer_why;
    uint32_t held_why;
    uint32_t blocked_why;
    uint32_t timing_why; /* disputed while the scans' times may have shaped any of the three */
    ferry_time matrix_changed_at;
    ferry_time flags_sure_at; /* held and blocked are nominal before this */
} ql_keyboard;

typedef struct ql_typing {
    ql_key_entry entries[QL_TYPING_SIZE]; /* oldest first */
    uint32_t length;
} ql_typing;

typedef struct ql_beep {
    uint32_t pitch_1;
    uint32_t pitch_2;
    uint32_t interval;
    uint32_t duration;
    int step;
    uint32_t wrap;
    uint32_t random;
    uint32_t fuzz;
} ql_beep;

typedef struct ql_sound {
    enum { QL_SILENT, QL_WAITING, QL_PLAYING } phase;
    ql_beep beep;
    ferry_time begins_at; /* or began at, when playing */
    ferry_time half_period_ends_at;
    bool half_period_is_last;
    bool overdue;
    uint32_t pitch;
    int step;
    uint32_t returns;
    uint32_t random_offset;
    uint32_t noise;
    uint32_t duration_total;
    uint32_t interval_total;
    /* Blame */
    uint32_t why;        /* for being in progress or not */
    uint32_t timing_why; /* for where its edges fall */
    ferry_time sure_at;  /* that it has stopped is nominal before this */
} ql_sound;

typedef struct ql_edge {
    ferry_time cycle;
    bool level;
} ql_edge;

typedef struct ql_speaker {
    bool level;
    ql_edge log[QL_EDGE_LOG_SIZE]; /* edge number n is at n % QL_EDGE_LOG_SIZE */
    uint64_t edges_logged;
    uint64_t next_to_take;
    ferry_time sample_clock;
    uint32_t sample_remainder;
    uint32_t memory_why; /* blame */
} ql_speaker;

typedef struct ql_port {
    explained open;
    explained stop_bit_missing;
    explained ring[QL_RING_SIZE];
    explained count;
    uint8_t queue[QL_SENDER_SIZE]; /* its sender's, oldest first */
    uint32_t queued;
    ferry_time count_sure_at; /* blame: the count is nominal before this */
} ql_port;

typedef struct ql_serial {
    ql_port ports[2];
    uint32_t baud;
    uint32_t next_turn;
    uint32_t sending_port;
    ferry_time arrives_at; /* FERRY_NEVER when no byte is on the line */
} ql_serial;

typedef struct ql_model {
    oracle_notes notes;
    ql_settings settings;
    uint8_t *memory;
    ferry_time now;
    ql_processor processor;
    ql_link link;
    ql_command command;
    explained random;
    ql_keyboard keyboard;
    ql_typing typing;
    ql_sound sound;
    ql_speaker speaker;
    ql_serial serial;
} ql_model;

/* Cites `rule`, and lets it take the blame for what `why` explains. */
static inline void ql_involve(ql_model *ql, uint32_t *why, uint32_t rule) {
    oracle_cite(&ql->notes, rule);
    *why = ql_rarer(rule, *why);
}

static inline ferry_time ql_earlier(ferry_time one, ferry_time other) {
    return one < other ? one : other;
}

/* The first multiple of `period` that is later than now. */
static inline ferry_time ql_next_multiple(const ql_model *ql, uint32_t period) {
    return (ql->now / period + 1) * period;
}

/* How far from a nominal length of time the firmware may be: "a few percent". */
static inline ferry_time ql_tolerance(ferry_time length) {
    return length / 25;
}

/* processor.c: starting, halting, and the order of events. */
void ql_power_on(ql_model *ql, ferry_time now);
void ql_reset(ql_model *ql);
void ql_halt(ql_model *ql);
void ql_start_if_ready(ql_model *ql);
bool ql_is_listening(const ql_model *ql);
uint32_t ql_pause_why(const ql_model *ql);
uint32_t ql_claim_ipl(ql_model *ql);
ferry_time ql_next_event(const ql_model *ql);
void ql_catch_up(ql_model *ql, ferry_time now);

/* link.c */
void ql_link_power_on(ql_model *ql);
void ql_link_write(ql_model *ql, uint32_t value, uint32_t write_why);
uint32_t ql_link_claim_status(ql_model *ql, uint32_t shift);
void ql_link_complete_bit(ql_model *ql);

/* commands.c */
bool ql_in_command(const ql_model *ql);
bool ql_is_replying(const ql_model *ql);
void ql_command_forget(ql_model *ql);
void ql_command_take_bit(ql_model *ql, bool bit);
explained ql_command_give_bit(ql_model *ql);
void ql_reply(ql_model *ql, uint32_t bit_count, uint32_t value, uint32_t why);

/* keyboard.c */
void ql_keyboard_power_on(ql_model *ql);
void ql_keyboard_reset(ql_model *ql);
void ql_keyboard_set_key(ql_model *ql, uint32_t row, uint32_t bit, bool down);
uint32_t ql_keyboard_row(const ql_model *ql, uint32_t row);
uint8_t ql_key_code(uint32_t row, uint32_t bit);
uint32_t ql_scan_period(const ql_model *ql);
bool ql_keyboard_is_settled(const ql_model *ql);
void ql_keyboard_scan(ql_model *ql);
bool ql_keyboard_nearly_halts(const ql_model *ql);
explained ql_keyboard_buffered(const ql_model *ql, uint32_t everyday_why);
explained ql_keyboard_held(const ql_model *ql, uint32_t everyday_why);
explained ql_keyboard_blocked(const ql_model *ql);
void ql_keyboard_reply(ql_model *ql);

/* typing.c */
ferry_error ql_type_key(ql_model *ql, uint32_t row, uint32_t bit, uint32_t modifiers);
ferry_error ql_type_text(ql_model *ql, const uint32_t *characters, uint32_t count);
bool ql_can_type(const ql_model *ql);
void ql_type_next(ql_model *ql);

/* sound.c */
void ql_sound_start(ql_model *ql, const ql_beep *beep);
void ql_sound_stop(ql_model *ql, uint32_t why);
ferry_time ql_sound_next_event(const ql_model *ql);
void ql_sound_play_event(ql_model *ql);
void ql_sound_play_before(ql_model *ql, ferry_time limit);
explained ql_sound_in_progress(const ql_model *ql);
explained ql_sound_level(const ql_model *ql);

/* speaker.c */
void ql_speaker_power_on(ql_model *ql);
void ql_speaker_drive(ql_model *ql, bool level);
void ql_speaker_take_edges(ql_model *ql, uint32_t most);
void ql_speaker_take_samples(ql_model *ql, uint32_t rate, uint32_t most);
explained ql_speaker_memory_word(const ql_model *ql, uint32_t offset);

/* serial.c: ports are numbered 0 and 1. */
void ql_serial_power_on(ql_model *ql);
void ql_serial_reset(ql_model *ql);
void ql_serial_set_open(ql_model *ql, uint32_t port, bool open);
void ql_serial_set_baud(ql_model *ql, uint32_t nibble);
void ql_serial_note_sound(ql_model *ql);
ferry_error ql_serial_enqueue(ql_model *ql, uint32_t port, const uint32_t *bytes, uint32_t count);
void ql_serial_force(ql_model *ql, uint32_t port, uint32_t byte, bool has_stop_bit);
bool ql_serial_can_offer(const ql_model *ql);
void ql_serial_offer(ql_model *ql);
void ql_serial_arrive(ql_model *ql);
explained ql_serial_count(const ql_model *ql, uint32_t port, uint32_t everyday_why);
explained ql_serial_ready(const ql_model *ql, uint32_t port);
void ql_serial_reply(ql_model *ql, uint32_t port);

#endif
