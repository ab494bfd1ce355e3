/* The IPC has no way to abandon a command (QL-09), and command 0 is itself under test. But every
 * command is whole nibbles, and B has no parameter and no reply. So a run of Bs ends any command,
 * kills any sound, and leaves the link in step. If the device has lost or gained a bit they are
 * read as 7, D or E, which do no harm, and a probe shows it. */
#include "fuzz/devices/ql_ipc/rom/guest/link.h"

#include "fuzz/devices/ql_ipc/rom/guest/frames.h"
#include "fuzz/rom/guest/bus.h"

#define WRITE 0x18003
#define STATUS 0x18020

enum { RELEASE = 0x01, ZERO = 0x0C, BUSY = 0x40, DATA_SHIFT = 7, KILL = 0xB };
/* The first bit of a command can take 5.6 ms (QL-31), and a device may be eight times too slow. */
enum { PATIENCE_FRAMES = 4, START_MILLISECONDS = 20 };
enum { LONGEST_PLAIN_REPLY = 4, MOST_TRIES = 6 };

bool link_idles_high;

static uint32_t bits_sent;
static uint32_t answer_in_step;
/* For a device whose busy bit cannot be trusted: each bit of an errand gets a millisecond. */
static bool is_paced;
static bool has_stalled;

void link_write(uint32_t address, uint32_t width, uint32_t value) {
    bits_sent += !(value & RELEASE);
    bus_write(address, width, value);
}

static bool exchange(uint32_t bits, uint32_t count, uint32_t *data, bool paced) {
    uint32_t patience = paced ? polls_in_a_frame / 4 : PATIENCE_FRAMES * polls_in_a_frame;
    uint32_t gathered = 0;
    bits_sent += count;
    for (bits <<= 32 - count; count != 0; count--, bits <<= 1) {
        bus_write(WRITE, 8, bits >> 31 ? ZERO | 2 : ZERO);
        if (paced) {
            machine_wait(machine_ticks_in_a_millisecond);
        }
        uint8_t status = (uint8_t)bus_read(STATUS, 8);
        for (uint32_t left = patience; status & BUSY && left != 0; left--) {
            status = (uint8_t)bus_read(STATUS, 8);
        }
        if (status & BUSY && !paced) {
            return false;
        }
        gathered = gathered << 1 | status >> DATA_SHIFT;
    }
    *data = gathered;
    return true;
}

bool link_exchange(uint32_t bits, uint32_t count, uint32_t *data) {
    return exchange(bits, count, data, false);
}

/* After one bit has stalled the rest are not tried, since each would take as long. */
static uint32_t errand(uint32_t bits, uint32_t count) {
    uint32_t data = 0;
    has_stalled = has_stalled || !exchange(bits, count, &data, is_paced);
    return data;
}

void link_skip(uint32_t nibbles) {
    while (nibbles-- != 0) {
        errand(KILL, 4);
    }
}

uint32_t link_ask(uint32_t command, uint32_t count, uint32_t reply_count) {
    errand(command, count);
    uint32_t reply = errand(UINT32_MAX, reply_count);
    link_skip(LONGEST_PLAIN_REPLY);
    return reply;
}

/* A bit written to a starting IPC holds the wire low (QL-12). */
static void revive(bool may_hide_it) {
    has_stalled = false;
    if (bus_read(STATUS, 8) & BUSY) {
        machine_wait(START_MILLISECONDS * machine_ticks_in_a_millisecond);
    }
    if (bus_read(STATUS, 8) & BUSY || may_hide_it) {
        bus_write(WRITE, 8, RELEASE);
        machine_wait(START_MILLISECONDS * machine_ticks_in_a_millisecond);
    }
}

/* Closes both ports and reads ser1, whose header is 8 zeros among the ones. Where all else reads 0
 * too, only command F can show a 1. */
static uint32_t probe(void) {
    link_skip(LONGEST_KEY_REPLY);
    uint32_t answer = link_idles_high ? errand(0x456FFB, 24) : errand(0x45F45FF, 28);
    link_skip(LONGEST_PLAIN_REPLY);
    return answer;
}

void link_learn(void) {
    is_paced = true;
    errand(KILL, 4);
    revive(false);
    link_idles_high = errand(KILL, 4) & 1;
    probe(); /* ser1 may have had bytes */
    answer_in_step = probe();
    is_paced = false;
    bits_sent = 0;
}

/* Slips of 1, 2 and 3 bits reach every place in a nibble, even if the device drifts back to one. */
static bool try_each_bit(void) {
    for (uint32_t tries = 0, slip = 0; tries < MOST_TRIES; tries++) {
        uint32_t missing = tries == 0 ? -bits_sent % 4 : 0;
        if (tries != 0 && !has_stalled) {
            missing = slip = slip == 3 ? 1 : slip + 1;
        }
        revive(is_paced && tries != 0);
        if (missing != 0) {
            errand(0xF, missing);
        }
        if (probe() == answer_in_step && !has_stalled) {
            bits_sent = 0;
            return true;
        }
    }
    return false;
}

bool link_resynchronise(void) {
    if (try_each_bit()) {
        return true;
    }
    is_paced = true;
    return try_each_bit();
}
