/* The oracle for docs/spec/ql-ipc.md: its state, and what its files ask of each other. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_MODEL_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_MODEL_H

#include "fuzz/oracle/oracle.h"

enum {
#define RULE RULE_INDEX
#include "fuzz/devices/ql_ipc/oracle/rules.inc"
#undef RULE
};

/* The parts, for each of which the notes remember a rule (notes.h). */
#define REPLY_BITS(mask) ((oracle_parts)(mask)) /* those of the reply's first 8 bits */
#define REPLY_TAIL ORACLE_PART(8)               /* all its later bits */
#define REPLY (REPLY_BITS(0xFF) | REPLY_TAIL)
#define FRAMING ORACLE_PART(9)  /* where commands begin; a doubt about it lasts until power-on */
#define COMMAND ORACLE_PART(10) /* the command under way */
#define BUSY ORACLE_PART(11)
#define DATA ORACLE_PART(12)
#define PHASE ORACLE_PART(13)   /* why the IPC is not running */
#define LEVEL_2 ORACLE_PART(14) /* of `ipl` */
#define LEVEL_5 ORACLE_PART(15)
#define RANDOM_STATE ORACLE_PART(16)
#define PRESSES ORACLE_PART(17) /* which key presses the scans have seen */
#define HELD ORACLE_PART(18)
#define BLOCKED ORACLE_PART(19)
#define KEY_BUFFER ORACLE_PART(20)  /* how many entries it has */
#define KEY_ENTRIES ORACLE_PART(21) /* what they are */
#define SOUND ORACLE_PART(22)       /* whether one is in progress */
#define EDGES ORACLE_PART(23)       /* where its half periods end */
#define OPEN(port) ORACLE_PART(24 + (port))
#define RING(port) ORACLE_PART(26 + (port)) /* its count */
#define MARK(port) ORACLE_PART(28 + (port))
#define TYPING ORACLE_PART(30)
#define AUDIO_MEMORY ORACLE_PART(31)
#define LAST_FALL ORACLE_PART(32) /* of the speaker, when a sound stops */
/* ferry's own times, which always rest on a disputed rule (nominal.c). */
#define BIT_TIMES ORACLE_PART(33)
#define HALT_TIMES ORACLE_PART(34)
#define SCAN_TIMES ORACLE_PART(35)
#define SOUND_TIMES ORACLE_PART(36)
#define LINE_TIMES ORACLE_PART(37)
/* No claim rests on these. They tell choices.c what a reset or power-on has left. */
#define BAUD ORACLE_PART(38)
#define NEXT_TURN ORACLE_PART(39)
#define RANDOM_SEED ORACLE_PART(40)

enum {
    QL_START_DELAY = 610,
    QL_HALT_LENGTH = 131072,
    QL_SLOWEST_BIT = 4107, /* the firmware's 5.6 ms (QL-31) */
    QL_BEGIN_PERIOD = 8000,
    QL_BUFFERING_COUNT = 6,
    QL_HELD_COUNT = 7,
    QL_KEY_BUFFER_SIZE = 7,
    QL_TYPING_SIZE = 128,
    QL_SENDER_SIZE = 256,
    QL_RING_SIZE = 23,
    QL_HIGHEST_COUNT = 63,
    QL_EDGE_LOG_SIZE = 256,
    QL_MEMORY_SIZE = 2052
};

enum { QL_ALT = 1, QL_CTRL = 2, QL_SHIFT = 4, QL_KEYS_LOST = 8 };

typedef struct ql_settings {
    bool writes_at_18023, p26, instant, ignores_modifier_changes, ghosting;
} ql_settings;

typedef struct ql_processor {
    enum { QL_STARTING, QL_RUNNING, QL_HALTED } phase;
    ferry_time halt_ends_at, delay_ends_at; /* 0 if there has been none */
    bool level_2;
    uint32_t random;
} ql_processor;

typedef struct ql_link {
    bool wire_high, offered_bit, busy, data;
    ferry_time written_at;   /* FERRY_NEVER before the first write */
    ferry_time completes_at; /* FERRY_NEVER unless a bit is pending and will complete */
    uint64_t reads;          /* of this data bit, for QL-04 */
} ql_link;

typedef struct ql_command {
    uint8_t nibbles[1 + 16];
    bool reply[8 + 8 * QL_HIGHEST_COUNT];
    uint32_t bits_sent, reply_length, bits_replied;
} ql_command;

typedef struct ql_key_entry {
    uint8_t modifiers, code;
} ql_key_entry;

/* A set of keys, each at bit row * 8 + bit. */
typedef uint64_t ql_keys;

#define QL_MODIFIER_KEYS ((ql_keys)7 << 56)

/* What follows from the keys that are pressed now. */
typedef struct ql_membrane {
    ql_keys pressed;
    ql_keys corners;  /* the ghosts of QL-44 */
    ql_keys doubtful; /* QL-44c, without those */
} ql_membrane;

typedef struct ql_keyboard {
    ql_keys matrix; /* as the IPC sees it */
    ql_keys sample, counted_key;
    bool is_haunted; /* another choice of ghosts may have left the scans in another state */
    uint32_t count, modifiers;
    bool blocked;
    ql_key_entry buffer[QL_KEY_BUFFER_SIZE]; /* oldest first */
    uint32_t buffered;
    ferry_time matrix_changed_at; /* for nominal.c */
} ql_keyboard;

typedef struct ql_beep {
    uint32_t pitch_1, pitch_2, interval, duration, wrap, random, fuzz;
    int step;
} ql_beep;

typedef struct ql_sound {
    enum { QL_SILENT, QL_WAITING, QL_PLAYING } phase;
    ql_beep beep;
    ferry_time commanded_at;  /* for nominal.c */
    ferry_time begins_at;     /* or began at */
    ferry_time surely_low_at; /* once it has stopped, whatever the choice for QL-26d */
    ferry_time half_period_ends_at;
    bool half_period_is_last, overdue;
    uint32_t pitch, returns, random_offset, noise, first_total, second_total;
    int step;
} ql_sound;

typedef struct ql_port {
    bool open, stop_bit_missing;
    uint8_t ring[QL_RING_SIZE];
    uint8_t queue[QL_SENDER_SIZE]; /* its sender's, oldest first */
    uint32_t count, queued;
    ferry_time nominal_until; /* for nominal.c: a byte's time after the latest arrived */
} ql_port;

typedef struct ql_line {
    uint32_t baud, next_turn, sending_port;
    ferry_time arrives_at; /* FERRY_NEVER when no byte is on the line */
} ql_line;

typedef struct ql_typing {
    ql_key_entry entries[QL_TYPING_SIZE]; /* oldest first */
    uint32_t length;
} ql_typing;

typedef struct ql_edge {
    ferry_time cycle;
    bool level;
} ql_edge;

typedef struct ql_speaker {
    bool level;
    ql_edge log[QL_EDGE_LOG_SIZE]; /* edge number n is at n % QL_EDGE_LOG_SIZE */
    uint64_t edges_logged, next_to_take;
    ferry_time sample_clock;
    uint32_t sample_remainder;
} ql_speaker;

typedef struct ql_model {
    oracle_notes notes;
    ql_settings settings;
    uint8_t *memory;
    ferry_time now;
    ql_processor processor;
    ql_link link;
    ql_command command;
    ql_membrane membrane;
    ql_keyboard keyboard;
    ql_sound sound;
    ql_port ports[2]; /* ser1 is port 0 */
    ql_line line;
    ql_typing typing;
    ql_speaker speaker;
} ql_model;

static inline bool ql_in_command(const ql_model *ql) {
    return ql->command.bits_sent != 0;
}

static inline bool ql_is_replying(const ql_model *ql) {
    return ql->command.bits_replied < ql->command.reply_length;
}

static inline bool ql_is_listening(const ql_model *ql) {
    return ql->processor.phase == QL_RUNNING && !ql_in_command(ql);
}

static inline bool ql_sound_in_progress(const ql_model *ql) {
    return ql->sound.phase != QL_SILENT;
}

static inline ql_keys ql_key_at(uint32_t row, uint32_t bit) {
    return (ql_keys)1 << (row * 8 + bit);
}

static inline uint32_t ql_row_of(ql_keys keys, uint32_t row) {
    return (uint32_t)(keys >> (row * 8)) & 0xFF;
}

static inline ql_keys ql_ordinary_keys(ql_keys keys) {
    return keys & ~QL_MODIFIER_KEYS;
}

static inline bool ql_are_several(ql_keys keys) {
    return (keys & (keys - 1)) != 0;
}

static inline ferry_time ql_earlier(ferry_time one, ferry_time other) {
    return one < other ? one : other;
}

/* The first multiple of `period` that is later than now. */
static inline ferry_time ql_next_multiple(const ql_model *ql, uint32_t period) {
    return (ql->now / period + 1) * period;
}

/* order.c */
ferry_time ql_next_event(const ql_model *ql);
void ql_catch_up(ql_model *ql, ferry_time now);
void ql_power_on(ql_model *ql, ferry_time now);

/* processor.c */
void ql_start_if_ready(ql_model *ql);
bool ql_runs_unasked(const ql_model *ql);
void ql_reset(ql_model *ql);
void ql_halt(ql_model *ql);
ferry_time ql_end_of_wait(const ql_model *ql);
void ql_end_wait(ql_model *ql);
uint32_t ql_get_ipl(ql_model *ql);

/* link.c */
void ql_link_write(ql_model *ql, uint32_t value);
void ql_link_complete_bit(ql_model *ql);
uint32_t ql_link_read(ql_model *ql, uint32_t shift);

/* commands.c */
void ql_reply(ql_model *ql, uint32_t bit_count, uint32_t value);
void ql_command_take_bit(ql_model *ql, bool bit);
bool ql_command_give_bit(ql_model *ql);

/* keyboard.c */
void ql_set_key(ql_model *ql, uint32_t row, uint32_t bit, bool down);
uint8_t ql_key_code(uint32_t row, uint32_t bit);
void ql_keyboard_reply(ql_model *ql);
bool ql_counts_ctrl_alt_7(const ql_model *ql);
uint32_t ql_scan_period(const ql_model *ql);
void ql_scan(ql_model *ql);
bool ql_keyboard_is_settled(const ql_model *ql);

/* ghosts.c */
void ql_press(ql_model *ql, ql_keys pressed);
void ql_key_row_reply(ql_model *ql, uint32_t row);
void ql_note_ghosts(ql_model *ql);

/* sound.c */
void ql_sound_start(ql_model *ql, const uint8_t *nibbles);
bool ql_sound_stop(ql_model *ql);
ferry_time ql_sound_next_event(const ql_model *ql);
void ql_sound_play_event(ql_model *ql);
void ql_sound_play_before(ql_model *ql, ferry_time limit);
uint32_t ql_get_speaker(ql_model *ql);

/* serial.c */
void ql_serial_set_open(ql_model *ql, uint32_t port, bool open);
ferry_error ql_serial_enqueue(ql_model *ql, uint32_t port, const uint32_t *bytes, uint32_t count);
void ql_note_handshake(ql_model *ql, uint32_t port, oracle_parts bits);
uint32_t ql_get_ready(ql_model *ql, uint32_t port);
bool ql_wants_line(const ql_model *ql, uint32_t port);
bool ql_serial_can_offer(const ql_model *ql);
void ql_serial_offer(ql_model *ql);
void ql_serial_arrive(ql_model *ql);
void ql_serial_reply(ql_model *ql, uint32_t port);
void ql_serial_force(ql_model *ql, uint32_t port, uint32_t byte, bool has_stop_bit);
void ql_serial_set_baud(ql_model *ql, uint32_t nibble);

/* typing.c */
ferry_error ql_type_key(ql_model *ql, uint32_t row, uint32_t bit, uint32_t modifiers);
bool ql_can_type(const ql_model *ql);
void ql_type_next(ql_model *ql);
ferry_error ql_type_text(ql_model *ql, const uint32_t *characters, uint32_t count);

/* speaker.c */
void ql_speaker_drive(ql_model *ql, bool level);
void ql_take_edges(ql_model *ql, uint32_t most);
void ql_take_samples(ql_model *ql, uint32_t rate, uint32_t most);
uint32_t ql_audio_word(const ql_model *ql, uint32_t offset);

/* nominal.c */
bool ql_near_end(const ql_model *ql, ferry_time end, ferry_time length);
oracle_parts ql_nominal_busy(const ql_model *ql);
ferry_time ql_scans_since_key_change(const ql_model *ql);
oracle_parts ql_nominal_halt(const ql_model *ql);
oracle_parts ql_nominal_buffer(const ql_model *ql);
oracle_parts ql_nominal_flags(const ql_model *ql);
oracle_parts ql_nominal_press(const ql_model *ql);
ferry_time ql_sound_margin(const ql_model *ql);
oracle_parts ql_nominal_sound(const ql_model *ql);
oracle_parts ql_nominal_count(const ql_model *ql, uint32_t port);
void ql_note_interruption(ql_model *ql, uint32_t port);

/* choices.c */
void ql_use_start(ql_model *ql);
void ql_use_waiting(ql_model *ql);
void ql_use_call(ql_model *ql);
void ql_use_reset(ql_model *ql);
void ql_use_fixed_reply(ql_model *ql, uint32_t code);
void ql_use_queue(ql_model *ql, uint32_t port);
void ql_use_turn(ql_model *ql);
void ql_use_arrival(ql_model *ql, uint32_t port, uint32_t rule);
void ql_use_force(ql_model *ql, uint32_t port, bool has_stop_bit);

#endif
