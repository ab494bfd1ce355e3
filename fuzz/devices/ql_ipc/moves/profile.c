/* Moves for ql-ipc: whole commands, raw bits, and what a user and a serial sender do meanwhile. */
#include "ferry/ql_ipc.h"
#include "fuzz/engine/script.h"

#define SCAN 330U
#define KEY_SETTLES (9 * SCAN)
#define SOUND_BEGINS 8000U
#define HALT 131072U

static void write_link(script *s, uint32_t value) {
    bool alternate = script_setting(s, "write-port") == FERRY_QL_IPC_WRITE_PORT_18023;
    uint32_t address = alternate ? FERRY_QL_IPC_WRITE_ALTERNATE : FERRY_QL_IPC_WRITE;
    uint32_t width = SCRIPT_PICK(s, 8, 8, 8, 16, 32);
    script_write(s, 0, width, address & ~(width / 8 - 1), value);
}

static void begin(script *s) {
    bool alternate = script_chance(s, 10);
    script_option(s, "write-port", alternate);
    script_option(s, "p26", script_chance(s, 20));
    script_option(s, "bit-time", script_chance(s, 30));
    script_option(s, "modifier-change", script_chance(s, 25));
    script_option(s, "ghosting", script_chance(s, 35));
    if (script_chance(s, alternate ? 50 : 95)) {
        write_link(s, FERRY_QL_IPC_WRITE_RELEASE);
    }
}

static void command(script *s, uint32_t nibbles, uint32_t sent, uint32_t received) {
    script_send(s, nibbles, sent);
    for (; received > 8; received -= 8) {
        script_recv(s, 8);
    }
    if (received != 0) {
        script_recv(s, received);
    }
}

static void status(script *s) {
    command(s, 0x1, 1, 2);
}

/* A reply's length depends on what came before, so these guess. A wrong guess tests the framing. */
static void read_keyboard(script *s, uint32_t keys) {
    command(s, 0x8, 1, 1 + 3 * keys);
}

static void read_serial(script *s, uint32_t port, uint32_t bytes) {
    command(s, 0x5 + port, 1, 2 + 2 * bytes);
}

static void small_command(script *s) {
    switch (script_below(s, 9)) {
    case 0: command(s, 0x90 | script_below(s, 16), 2, 2); break;
    case 1: command(s, 0xF00 | script_below(s, 256), 3, 2); break;
    case 2: command(s, 0xE, 1, 4); break;
    case 3: command(s, SCRIPT_PICK(s, 0xC0, 0xD0) | script_below(s, 16), 2, 0); break;
    case 4: command(s, SCRIPT_PICK(s, 0x2, 0x3, 0x4, 0x5, 0xB), 1, 0); break;
    case 5: read_keyboard(s, SCRIPT_PICK(s, 0, 1, 1, 2, 7)); break;
    case 6: read_serial(s, 1 + script_below(s, 2), SCRIPT_PICK(s, 0, 1, 20)); break;
    default: status(s); break;
    }
}

static void raw_bits(script *s) {
    for (uint32_t bits = 1 + script_below(s, 8); bits > 0; bits--) {
        write_link(s, SCRIPT_PICK(s, FERRY_QL_IPC_WRITE_ZERO, FERRY_QL_IPC_WRITE_ONE,
                                  FERRY_QL_IPC_WRITE_ONE, script_below(s, 256)));
        if (script_chance(s, 50)) {
            script_wait_event(s, true);
            script_read(s, 0, SCRIPT_PICK(s, 8, 16, 32), FERRY_QL_IPC_STATUS);
        }
        if (script_chance(s, 85)) {
            script_until(s, 0, 8, FERRY_QL_IPC_STATUS, 0, FERRY_QL_IPC_STATUS_BUSY);
        }
    }
}

static void send_into_a_reply(script *s) {
    script_send(s, 0xF0000 | script_below(s, 0x10000), 5);
}

static void reset_command(script *s) {
    script_send(s, 0x0, 1);
    script_wait(s, SCRIPT_PICK(s, 0, 609, 610, 2000));
    write_link(s, FERRY_QL_IPC_WRITE_ZERO);
    script_wait(s, SCRIPT_PICK(s, 0, 700));
    write_link(s, FERRY_QL_IPC_WRITE_RELEASE);
}

static void set_key(script *s, uint32_t key, bool down) {
    script_set(s, "key", 3, 7 - key / 8, key % 8, down);
}

static void read_row_of(script *s, uint32_t key) {
    command(s, 0x90 | (7 - key / 8), 2, 2);
}

static uint32_t ordinary_key(script *s) {
    return script_chance(s, 50) ? SCRIPT_PICK(s, FERRY_QL_IPC_KEY_A, FERRY_QL_IPC_KEY_7)
                                : 3 + script_below(s, 61);
}

static void tap(script *s, uint32_t key) {
    set_key(s, key, true);
    script_wait(s, KEY_SETTLES);
    set_key(s, key, false);
    script_wait(s, 2 * SCAN);
}

static void change_keys(script *s) {
    for (uint32_t changes = 1 + script_below(s, 4); changes > 0; changes--) {
        set_key(s, script_chance(s, 35) ? script_below(s, 3) : ordinary_key(s),
                script_chance(s, 60));
        script_wait(s, script_below(s, 10) * SCAN);
        if (script_chance(s, 40)) {
            status(s);
        }
    }
}

static void tap_keys(script *s) {
    uint32_t keys = SCRIPT_PICK(s, 1, 1, 2, 7, 8);
    for (uint32_t i = 0; i < keys; i++) {
        tap(s, ordinary_key(s));
    }
    read_keyboard(s, keys < 7 ? keys : 7);
}

/* QL-44, QL-44b. Each key shares its row or, in turn, its column with the one before, so three
 * keys are the corners of a rectangle and more are a chain. Many have a modifier on the way. */
static void press_joined_keys(script *s) {
    uint32_t keys[12] = {0};
    uint32_t count = SCRIPT_PICK(s, 3, 3, 3, 4, 5, FERRY_COUNT(keys));
    uint32_t along_row = script_below(s, 2);
    for (uint32_t i = 1; i < count; i++, along_row ^= 1) {
        keys[i] = keys[i - 1] ^ (1 + script_below(s, 7)) << (along_row ? 0 : 3);
    }
    uint32_t chosen = script_chance(s, 35) ? script_below(s, 3) : ordinary_key(s);
    uint32_t offset = chosen ^ keys[script_below(s, count)]; /* keeps rows and columns shared */
    for (uint32_t i = 0; i < count; i++) {
        keys[i] ^= offset;
        set_key(s, keys[i], true);
        script_wait(s, SCRIPT_PICK(s, 0, 0, SCAN, KEY_SETTLES));
    }
    read_row_of(s, keys[0]);
    read_row_of(s, keys[count - 1]);
    if (script_chance(s, 25)) {
        (script_chance(s, 50) ? script_reload : reset_command)(s);
    }
    uint32_t kept = script_below(s, 2 * count);
    for (uint32_t i = count; i-- > 0;) {
        set_key(s, keys[i], i == kept);
        if (script_chance(s, 30)) {
            read_row_of(s, keys[script_below(s, count)]);
        }
    }
    script_wait(s, KEY_SETTLES);
    status(s);
}

static void ctrl_alt_7(script *s) {
    set_key(s, FERRY_QL_IPC_KEY_CTRL, true);
    set_key(s, FERRY_QL_IPC_KEY_ALT, true);
    script_wait(s, KEY_SETTLES);
    set_key(s, FERRY_QL_IPC_KEY_7, true);
    script_wait(s, 6 * SCAN);
    if (script_chance(s, 30)) {
        write_link(s, FERRY_QL_IPC_WRITE_ONE);
    }
    script_wait(s, SCRIPT_PICK(s, 2 * SCAN, HALT, HALT + KEY_SETTLES, HALT + KEY_SETTLES));
    write_link(s, FERRY_QL_IPC_WRITE_RELEASE);
    status(s);
}

static void type(script *s) {
    if (script_chance(s, 40)) {
        uint32_t key = script_chance(s, 80) ? ordinary_key(s) : script_below(s, 3);
        script_set(s, "type-key", 3, 7 - key / 8, key % 8, script_below(s, 8));
        script_repeat(s, SCRIPT_PICK(s, 1, 1, 1, 127, 129), 0);
    } else {
        script_set(s, "type", 1 + script_below(s, 3), script_below(s, 129),
                   ' ' + script_below(s, 95), SCRIPT_PICK(s, '\b', '\t', '\n', 0x1B, 0, 'a'));
    }
    for (uint32_t reads = script_below(s, 4); reads > 0; reads--) {
        script_wait(s, SCAN);
        read_keyboard(s, 1);
    }
}

static uint32_t low_byte_first(uint32_t word) {
    return (word & 0xFF) << 8 | word >> 8;
}

static void start_sound(script *s) {
    uint32_t low = SCRIPT_PICK(s, 0, 1, 2, 11, 20, 250, script_below(s, 256));
    uint32_t high = (low + SCRIPT_PICK(s, 0, 1, 4, 4, 9, script_below(s, 256))) & 0xFF;
    uint32_t interval = SCRIPT_PICK(s, 0, 0, low + 4, low + 7, 100, script_below(s, 0x10000));
    uint32_t duration = SCRIPT_PICK(s, 0, 0, 1, low + 6, 300, 5000, 0xFFFF);
    uint32_t sweep = SCRIPT_PICK(s, 0, 1, 1, 8, 15, script_below(s, 16)) << 4 |
                     SCRIPT_PICK(s, 0, 1, 15, script_below(s, 16));
    uint32_t noise = script_chance(s, 35) ? script_below(s, 256) : 0;
    script_send(s, 0xA, 1);
    script_send(s, low << 24 | high << 16 | low_byte_first(interval), 8);
    script_send(s, low_byte_first(duration) << 16 | sweep << 8 | noise, 8);
}

static void listen(script *s) {
    script_wait(s, SCRIPT_PICK(s, 1000, SOUND_BEGINS, 3 * SOUND_BEGINS, 70000));
    if (script_chance(s, 50)) {
        script_set(s, "take-edges", 1, SCRIPT_PICK(s, 0, 1, 5, 256, 256), 0, 0);
    } else {
        script_set(s, "take-samples", 2, SCRIPT_PICK(s, 8000, 8000, 44100, 192000),
                   SCRIPT_PICK(s, 0, 3, 100, 1024), 0);
    }
    script_get(s, "audio", 0);
    script_get(s, "audio", SCRIPT_PICK(s, 4, 8, 2048, 2049, script_below(s, 2052)));
}

static void play(script *s) {
    start_sound(s);
    listen(s);
    status(s);
}

/* QL-26c. The oracle takes as long over this as over a hundred other sequences, so it is rare. */
static void play_on(script *s) {
    if (script_chance(s, 1)) {
        start_sound(s);
        script_wait_long(s, 92);
    }
    listen(s);
}

/* QL-09: the sound reaches its end, and a key comes and goes, in the middle of a command. */
static void stall(script *s) {
    script_send(s, 0xF, 1);
    tap(s, ordinary_key(s));
    listen(s);
    command(s, script_below(s, 256), 2, 2);
}

static void receive(script *s) {
    uint32_t port = 1 + script_below(s, 2);
    uint32_t bytes = SCRIPT_PICK(s, 1, 2, 3, 21, 128);
    if (script_chance(s, 50)) {
        script_send(s, 0xD0 | SCRIPT_PICK(s, 0, 0, script_below(s, 16)), 2);
    }
    script_send(s, 0x1 + port, 1);
    script_set(s, "serial", 1 + bytes, port, script_below(s, 256), script_below(s, 256));
    if (script_chance(s, 40)) {
        script_send(s, 0x4 - port, 1);
        script_set(s, "serial", 1 + bytes, 3 - port, script_below(s, 256), script_below(s, 256));
    }
    if (script_chance(s, 70)) {
        script_wait(s, 40000);
        read_serial(s, port, bytes < 20 ? bytes : 20);
    }
}

static void overrun(script *s) {
    uint32_t port = 1 + script_below(s, 2);
    uint32_t bytes = SCRIPT_PICK(s, 1, 19, 23, 25, 63);
    script_send(s, 0x1 + port, 1);
    script_set(s, "serial-force", 3, port, script_below(s, 256), 1);
    script_repeat(s, bytes, 0);
    script_set(s, "serial-force", 3, port, script_below(s, 256), script_chance(s, 50));
    read_serial(s, port, bytes < 63 ? bytes + 1 : 63);
}

/* More than 2^16 bits, in some thousands of commands. */
static void many_commands(script *s) {
    bool with_keys = script_chance(s, 40);
    script_block(s, script_many(s) / (with_keys ? 20 : 12));
    if (with_keys) {
        tap(s, ordinary_key(s));
        read_keyboard(s, 1);
    } else {
        status(s);
    }
    script_block(s, 1);
}

/* More than 2^16 bytes through one port. */
static void receive_many_bytes(script *s) {
    enum { BYTES = 20 };
    uint32_t port = 1 + script_below(s, 2);
    script_send(s, 0x1 + port, 1);
    script_block(s, script_many(s) / BYTES + 1);
    script_set(s, "serial-force", 3, port, script_below(s, 256), 1);
    script_repeat(s, BYTES, 0);
    script_send(s, 0x3 + port, 1);
    script_send(s, 0x1 + port, 1);
    script_block(s, 1);
    receive(s);
}

static const script_move moves[] = {
    small_command, small_command, status,   raw_bits,   raw_bits, send_into_a_reply, reset_command,
    change_keys,   change_keys,   tap_keys, ctrl_alt_7, type,     start_sound,       play,
    play,          play_on,       stall,    receive,    overrun,  press_joined_keys,
};

static const script_move long_runs[] = {many_commands, many_commands, receive_many_bytes};

static const status_flag flags[] = {
    {.name = "IPCRD", .bit = 1U << 6, .not_yet = true, .rule = "QL-10b"},
};

static const timing_profile timing = {
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .rules = "QL-10b QL-12b QL-16b QL-21b QL-24c QL-26b QL-27 QL-27b QL-31b QL-32d QL-39",
    .outputs = "speaker audio",
    .racing_rules =
        "QL-13 QL-20 QL-21 QL-22 QL-23 QL-24 QL-24b QL-26 QL-28 QL-31 QL-33 QL-34 QL-35",
};

static const uint8_t first_choice_counts[] = {2, 2, 2, 2};

const fuzz_profile ql_ipc_profile = {.begin = begin,
                                     .moves = moves,
                                     .move_count = FERRY_COUNT(moves),
                                     .long_runs = long_runs,
                                     .long_run_count = FERRY_COUNT(long_runs),
                                     .timing = &timing,
                                     .service_rules = "QL-32b QL-40 QL-41",
                                     .first_choice_counts = first_choice_counts,
                                     .first_option_count = FERRY_COUNT(first_choice_counts)};
