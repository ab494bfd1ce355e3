/* Sinclair QL: the ZX8302's bit-serial link to the 8049 (the IPC), and the keyboard, sound and
 * serial input behind it. It needs no firmware image. The rules are in docs/spec/ql-ipc.md.
 *
 * The link shares its addresses with the clock and the microdrives. Pass it every access for which
 * ferry_ql_ipc_decodes is true, as well as to your own ZX8302, and OR what it reads into yours: it
 * drives only bits 6 and 7 of $18020. Once a frame, take the sound and look at ferry_ql_ipc_ipl.
 *
 * Times are 8049 machine cycles. A host with no cycle count sets `bit_time` to instant, and passes
 * a time that grows by a frame each frame. Functions without `now` answer as of the latest time
 * that the device has been given. */
#ifndef FERRY_QL_IPC_H
#define FERRY_QL_IPC_H

#include "ferry/device.h"
#include "ferry/ql_ipc_private.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A cycle is 15/11 microseconds. */
#define FERRY_QL_IPC_CLOCK_CYCLES 11000000U
#define FERRY_QL_IPC_CLOCK_SECONDS 15U

#define FERRY_QL_IPC_WRITE 0x18003U
#define FERRY_QL_IPC_WRITE_ALTERNATE 0x18023U
#define FERRY_QL_IPC_STATUS 0x18020U

#define FERRY_QL_IPC_WRITE_RELEASE 0x01U /* raises the wire, and sends nothing */
#define FERRY_QL_IPC_WRITE_ZERO 0x0CU
#define FERRY_QL_IPC_WRITE_ONE 0x0EU

#define FERRY_QL_IPC_STATUS_BUSY 0x40U
#define FERRY_QL_IPC_STATUS_DATA 0x80U

#define FERRY_QL_IPC_MODIFIER_ALT 1U
#define FERRY_QL_IPC_MODIFIER_CTRL 2U
#define FERRY_QL_IPC_MODIFIER_SHIFT 4U

#define FERRY_QL_IPC_SAMPLE_RATE_MIN 8000U
#define FERRY_QL_IPC_SAMPLE_RATE_MAX 192000U
#define FERRY_QL_IPC_SAMPLE_HIGH 16384 /* the speaker high; low, as at rest, is 0 */

/* The most that ferry_ql_ipc_save writes in this release. */
#define FERRY_QL_IPC_STATE_SIZE 3076U

/* Real software writes to $18003, and begins with FERRY_QL_IPC_WRITE_RELEASE. An often repeated
 * description says $18023 and leaves that write out; the second choice follows it (QL-07c). */
typedef enum ferry_ql_ipc_write_port {
    FERRY_QL_IPC_WRITE_PORT_18003,
    FERRY_QL_IPC_WRITE_PORT_18023
} ferry_ql_ipc_write_port;

/* Bit 6 of the status command's reply (QL-14, disputed). */
typedef enum ferry_ql_ipc_p26 { FERRY_QL_IPC_P26_HIGH, FERRY_QL_IPC_P26_LOW } ferry_ql_ipc_p26;

typedef enum ferry_ql_ipc_bit_time {
    FERRY_QL_IPC_BIT_TIME_TIMED,
    FERRY_QL_IPC_BIT_TIME_INSTANT /* a bit completes inside its write (QL-10c) */
} ferry_ql_ipc_bit_time;

/* Sinclair's firmware loses a key that goes down together with Shift, Ctrl or Alt (QL-22). A host
 * that maps one of its keys to two of the QL's, such as Backspace to Ctrl+Left, wants `ignore`. */
typedef enum ferry_ql_ipc_modifier_change {
    FERRY_QL_IPC_MODIFIER_CHANGE_BLOCK,
    FERRY_QL_IPC_MODIFIER_CHANGE_IGNORE
} ferry_ql_ipc_modifier_change;

/* On a QL, keys on three corners of a rectangle in the matrix show the fourth too (QL-44, QL-44b).
 * Off, the guest sees only the keys that were pressed. */
typedef enum ferry_ql_ipc_ghosting {
    FERRY_QL_IPC_GHOSTING_OFF,
    FERRY_QL_IPC_GHOSTING_ON
} ferry_ql_ipc_ghosting;

/* Start from all zeros, which is the default for every field, now and in later releases. */
typedef struct ferry_ql_ipc_config {
    ferry_ql_ipc_write_port write_port;
    ferry_ql_ipc_p26 p26;
    ferry_ql_ipc_bit_time bit_time;
    ferry_ql_ipc_modifier_change modifier_change;
    ferry_ql_ipc_ghosting ghosting;
} ferry_ql_ipc_config;

/* The QL's key codes, with UK legends (QL-18, QL-19). */
typedef enum ferry_ql_ipc_key {
    FERRY_QL_IPC_KEY_SHIFT, /* row 7 */
    FERRY_QL_IPC_KEY_CTRL,
    FERRY_QL_IPC_KEY_ALT,
    FERRY_QL_IPC_KEY_X,
    FERRY_QL_IPC_KEY_V,
    FERRY_QL_IPC_KEY_SLASH,
    FERRY_QL_IPC_KEY_N,
    FERRY_QL_IPC_KEY_COMMA,
    FERRY_QL_IPC_KEY_8, /* row 6 */
    FERRY_QL_IPC_KEY_2,
    FERRY_QL_IPC_KEY_6,
    FERRY_QL_IPC_KEY_Q,
    FERRY_QL_IPC_KEY_E,
    FERRY_QL_IPC_KEY_0,
    FERRY_QL_IPC_KEY_T,
    FERRY_QL_IPC_KEY_U,
    FERRY_QL_IPC_KEY_9, /* row 5 */
    FERRY_QL_IPC_KEY_W,
    FERRY_QL_IPC_KEY_I,
    FERRY_QL_IPC_KEY_TAB,
    FERRY_QL_IPC_KEY_R,
    FERRY_QL_IPC_KEY_MINUS,
    FERRY_QL_IPC_KEY_Y,
    FERRY_QL_IPC_KEY_O,
    FERRY_QL_IPC_KEY_L, /* row 4 */
    FERRY_QL_IPC_KEY_3,
    FERRY_QL_IPC_KEY_H,
    FERRY_QL_IPC_KEY_1,
    FERRY_QL_IPC_KEY_A,
    FERRY_QL_IPC_KEY_P,
    FERRY_QL_IPC_KEY_D,
    FERRY_QL_IPC_KEY_J,
    FERRY_QL_IPC_KEY_LEFT_BRACKET, /* row 3 */
    FERRY_QL_IPC_KEY_CAPS_LOCK,
    FERRY_QL_IPC_KEY_K,
    FERRY_QL_IPC_KEY_S,
    FERRY_QL_IPC_KEY_F,
    FERRY_QL_IPC_KEY_EQUALS,
    FERRY_QL_IPC_KEY_G,
    FERRY_QL_IPC_KEY_SEMICOLON,
    FERRY_QL_IPC_KEY_RIGHT_BRACKET, /* row 2 */
    FERRY_QL_IPC_KEY_Z,
    FERRY_QL_IPC_KEY_PERIOD,
    FERRY_QL_IPC_KEY_C,
    FERRY_QL_IPC_KEY_B,
    FERRY_QL_IPC_KEY_POUND,
    FERRY_QL_IPC_KEY_M,
    FERRY_QL_IPC_KEY_QUOTE,
    FERRY_QL_IPC_KEY_ENTER, /* row 1 */
    FERRY_QL_IPC_KEY_LEFT,
    FERRY_QL_IPC_KEY_UP,
    FERRY_QL_IPC_KEY_ESC,
    FERRY_QL_IPC_KEY_RIGHT,
    FERRY_QL_IPC_KEY_BACKSLASH,
    FERRY_QL_IPC_KEY_SPACE,
    FERRY_QL_IPC_KEY_DOWN,
    FERRY_QL_IPC_KEY_F4, /* row 0 */
    FERRY_QL_IPC_KEY_F1,
    FERRY_QL_IPC_KEY_5,
    FERRY_QL_IPC_KEY_F2,
    FERRY_QL_IPC_KEY_F3,
    FERRY_QL_IPC_KEY_F5,
    FERRY_QL_IPC_KEY_4,
    FERRY_QL_IPC_KEY_7
} ferry_ql_ipc_key;

typedef enum ferry_ql_ipc_serial_port {
    FERRY_QL_IPC_SER1,
    FERRY_QL_IPC_SER2
} ferry_ql_ipc_serial_port;

typedef struct ferry_ql_ipc_edge {
    ferry_time time;
    bool high;
} ferry_ql_ipc_edge;

/* The fields are private, and may change between releases. */
typedef struct ferry_ql_ipc {
    ferry_time now;
    ferry_time due; /* the earliest thing that any part waits for */
    ferry_ql_ipc_config config;
    struct ferry_ql_ipc_link link;
    struct ferry_ql_ipc_processor processor;
    struct ferry_ql_ipc_command command;
    struct ferry_ql_ipc_keyboard keyboard;
    struct ferry_ql_ipc_sound sound;
    struct ferry_ql_ipc_serial serial;
    struct ferry_ql_ipc_sender senders[2];
    struct ferry_ql_ipc_typing typing;
    struct ferry_ql_ipc_edge_log speaker;
} ferry_ql_ipc;

/* The same device behind the device interface. */
extern const ferry_device ferry_ql_ipc_device;

/* Powers on, at time 0. `config` may be NULL for the defaults. A refusal changes nothing. */
ferry_error ferry_ql_ipc_init(ferry_ql_ipc *ipc, const ferry_ql_ipc_config *config);
/* The clock restarts from `now`. Keys stay down; all that was queued is dropped (QL-39b). */
void ferry_ql_ipc_reset(ferry_ql_ipc *ipc, ferry_time now);

/* Private: the slow half of ferry_ql_ipc_advance. */
void ferry_ql_ipc_private_run(ferry_ql_ipc *ipc, ferry_time now);

/* Catches up to `now`. Returns the next event: a later time before which no register or output will
 * change by itself, or FERRY_NEVER. A host need not schedule it, since every call that takes a time
 * catches up. */
static inline ferry_time ferry_ql_ipc_advance(ferry_ql_ipc *ipc, ferry_time now) {
    if ((int64_t)now > (int64_t)ipc->now) { /* as signed, 2^63 or more is in the past */
        if (now >= ipc->due) {
            ferry_ql_ipc_private_run(ipc, now);
        }
        ipc->now = now;
    }
    return ipc->due;
}

static inline bool ferry_ql_ipc_decodes(uint32_t address) {
    return (address | 3) == FERRY_QL_IPC_WRITE || (address & ~3U) == FERRY_QL_IPC_STATUS;
}

/* A byte read of $18020, for a host that has decoded the address already. */
static inline uint8_t ferry_ql_ipc_poll(ferry_ql_ipc *ipc, ferry_time now) {
    ferry_ql_ipc_advance(ipc, now);
    return ipc->link.status;
}

/* A big-endian guest access of 8, 16 or 32 bits. The address is aligned down to the width. Bits
 * that are not the link's read 0 and ignore writes. The functions named after a width do the same.
 */
uint32_t ferry_ql_ipc_read(ferry_ql_ipc *ipc, ferry_time now, uint32_t address, uint32_t width);
void ferry_ql_ipc_write(ferry_ql_ipc *ipc, ferry_time now, uint32_t address, uint32_t width,
                        uint32_t value);

static inline uint8_t ferry_ql_ipc_read8(ferry_ql_ipc *ipc, ferry_time now, uint32_t address) {
    return (uint8_t)ferry_ql_ipc_read(ipc, now, address, 8);
}

static inline uint16_t ferry_ql_ipc_read16(ferry_ql_ipc *ipc, ferry_time now, uint32_t address) {
    return (uint16_t)ferry_ql_ipc_read(ipc, now, address, 16);
}

static inline uint32_t ferry_ql_ipc_read32(ferry_ql_ipc *ipc, ferry_time now, uint32_t address) {
    return ferry_ql_ipc_read(ipc, now, address, 32);
}

static inline void ferry_ql_ipc_write8(ferry_ql_ipc *ipc, ferry_time now, uint32_t address,
                                       uint8_t value) {
    ferry_ql_ipc_write(ipc, now, address, 8, value);
}

static inline void ferry_ql_ipc_write16(ferry_ql_ipc *ipc, ferry_time now, uint32_t address,
                                        uint16_t value) {
    ferry_ql_ipc_write(ipc, now, address, 16, value);
}

static inline void ferry_ql_ipc_write32(ferry_ql_ipc *ipc, ferry_time now, uint32_t address,
                                        uint32_t value) {
    ferry_ql_ipc_write(ipc, now, address, 32, value);
}

/* The interrupt level that the IPC asserts: 0, 2, 5 or 7. OR it into the ZX8302's own level 2. */
static inline uint32_t ferry_ql_ipc_ipl(const ferry_ql_ipc *ipc) {
    return ipc->processor.ipl;
}

/* The key in a row and bit of the matrix, each 0 to 7, as KEYROW numbers them. */
static inline ferry_ql_ipc_key ferry_ql_ipc_key_at(uint32_t row, uint32_t bit) {
    return (ferry_ql_ipc_key)((~row & 7) * 8 + (bit & 7));
}

/* Presses or releases a key. It must stay down for about 3 ms to count, and the firmware's quirks
 * apply (QL-21 to QL-24). The guest does its own auto-repeat. */
void ferry_ql_ipc_set_key(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_key key, bool down);

/* Types ASCII text on a UK keyboard, for pasting and scripts (QL-41). The guest gets one key each
 * time it empties the key buffer, so none is lost, whatever is held down. KEYROW does not see them.
 * Refused whole if a character has no key, or if `count` is above ferry_ql_ipc_type_room. */
ferry_error ferry_ql_ipc_type(ferry_ql_ipc *ipc, ferry_time now, const char *text, size_t count);
/* The same for one key, with FERRY_QL_IPC_MODIFIER_* bits. Modifiers alone and Ctrl+Alt+7 are
 * refused: the firmware never reports them. */
ferry_error ferry_ql_ipc_type_key(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_key key,
                                  uint32_t modifiers);
uint32_t ferry_ql_ipc_type_room(const ferry_ql_ipc *ipc);

static inline bool ferry_ql_ipc_speaker(const ferry_ql_ipc *ipc) {
    return ipc->speaker.high;
}

/* Takes up to `capacity` of the speaker's edges, oldest first, and returns their number. The device
 * keeps the latest 256, which is 57 ms of the highest pitch. */
size_t ferry_ql_ipc_take_edges(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_edge *edges,
                               size_t capacity);
/* Takes up to `capacity` mono samples at `rate` Hz, from where the last call stopped until `now`,
 * and gives their number in `taken`. Each is the speaker's average over its time. Call at least
 * every 50 ms; what is older than 89 ms is skipped. Taking edges does not disturb it. A rate
 * outside FERRY_QL_IPC_SAMPLE_RATE_MIN to _MAX is refused. */
ferry_error ferry_ql_ipc_take_samples(ferry_ql_ipc *ipc, ferry_time now, uint32_t rate,
                                      int16_t *samples, size_t capacity, size_t *taken);

/* Gives bytes to a sender that obeys the handshake and uses the guest's baud rate (QL-32b). Refused
 * whole if `count` is above ferry_ql_ipc_serial_room. */
ferry_error ferry_ql_ipc_set_serial(ferry_ql_ipc *ipc, ferry_time now,
                                    ferry_ql_ipc_serial_port port, const uint8_t *bytes,
                                    size_t count);
uint32_t ferry_ql_ipc_serial_room(const ferry_ql_ipc *ipc, ferry_ql_ipc_serial_port port);
/* For a host with a serial line of its own. The first call reads the handshake. The second delivers
 * a byte now, whatever the handshake says, with or without its stop bit (QL-32c, QL-34b). */
bool ferry_ql_ipc_serial_ready(const ferry_ql_ipc *ipc, ferry_ql_ipc_serial_port port);
void ferry_ql_ipc_set_serial_force(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_serial_port port,
                                   uint8_t byte, bool stop);

/* Returns the size of the saved state, and writes it only if that fits `capacity`. */
size_t ferry_ql_ipc_save(const ferry_ql_ipc *ipc, uint8_t *state, size_t capacity);
/* Loads into a device initialised with the same config, clock and keys included. A refusal changes
 * nothing. */
ferry_error ferry_ql_ipc_load(ferry_ql_ipc *ipc, const uint8_t *state, size_t size);

#ifdef __cplusplus
}
#endif

#endif
