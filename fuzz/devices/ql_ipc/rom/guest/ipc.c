/* Performs the steps, and brings the IPC to a known state between cases: running, in step and
 * silent, with its ports closed and its buffers empty. */
#include "fuzz/devices/ql_ipc/rom/actions.h"
#include "fuzz/devices/ql_ipc/rom/guest/frames.h"
#include "fuzz/devices/ql_ipc/rom/guest/link.h"
#include "fuzz/rom/guest/bus.h"
#include "fuzz/rom/guest/report.h"

enum { ASK_STATUS = 0x1, READ_SER1 = 0x6, READ_SER2 = 0x7, READ_KEYS = 0x8, READ_ROW = 0x90 };
enum { HAS_KEYS = 0x01, HAS_SOUND = 0x02, HAS_BYTES = 0x30, KEY_COUNT = 0x7 };
/* A matrix that shows more than this is faulty, and the cases will say so. */
enum { MOST_REAL_KEYS = 6, MOST_REAL_ROWS = 3 };
enum { RELEASE_TENTHS = 50, MOST_TYPED_KEYS = 16 };

/* Why no more cases can be run, or 0. */
static const char *obstacle;
static bool always_shows_sound;

static void pause(uint32_t milliseconds) {
    machine_wait(milliseconds * machine_ticks_in_a_millisecond);
}

static uint32_t count_bits(uint32_t bits) {
    uint32_t count = 0;
    for (; bits != 0; bits &= bits - 1) {
        count++;
    }
    return count;
}

static bool is_key_down(void) {
    uint32_t keys = 0;
    uint32_t rows = 0;
    for (uint32_t row = 0; row < 8; row++) {
        uint32_t in_row = count_bits(link_ask(READ_ROW | row, 8, 8));
        keys += in_row;
        rows += in_row != 0;
    }
    return keys != 0 && keys <= MOST_REAL_KEYS && rows <= MOST_REAL_ROWS;
}

/* Empties the key buffer. A faulty IPC that reports keys every time is not believed. */
static bool take_keys(void) {
    uint32_t reads = 0;
    for (; reads < MOST_TYPED_KEYS && link_ask(READ_KEYS, 4, 4) & KEY_COUNT; reads++) {
        link_skip(LONGEST_KEY_REPLY);
        pause(5);
    }
    return reads != 0 && reads < MOST_TYPED_KEYS;
}

static bool resynchronise(void) {
    if (!obstacle && !link_resynchronise()) {
        obstacle = "the link cannot be brought into step";
    }
    return !obstacle;
}

static bool has_sound(void) {
    return resynchronise() && link_ask(ASK_STATUS, 4, 8) & HAS_SOUND;
}

/* For an IPC that has ignored command B: a sound of the least duration, and then a reset. */
static void silence(void) {
    uint32_t data = 0;
    link_exchange(0xA0B0B, 20, &data);
    link_exchange(0x00000100, 32, &data);
    link_exchange(0, 16, &data);
    pause(200);
    if (has_sound()) {
        link_exchange(0, 4, &data);
        pause(20);
    }
    if (has_sound()) {
        obstacle = "an earlier case's sound cannot be stopped";
    }
}

static void clean(void) {
    uint32_t status = resynchronise() ? link_ask(ASK_STATUS, 4, 8) : 0;
    if (status & HAS_KEYS) {
        take_keys();
    }
    for (uint32_t read = READ_SER1; status & HAS_BYTES && read <= READ_SER2; read++) {
        link_ask(read, 4, 8);
        link_skip(LONGEST_REPLY);
    }
    if (status & HAS_SOUND && !always_shows_sound) {
        silence();
    }
}

static void start(void) {
    if (!frames_measure()) {
        obstacle = "18021 shows no frames to time a case by";
        return;
    }
    link_learn();
    always_shows_sound = has_sound();
    clean();
}

const char *machine_begin_case(const rom_case *c) {
    static bool has_started;
    static uint32_t tenths_waited; /* in all, since a key may be stuck */
    (void)c;
    if (!has_started) {
        has_started = true;
        start();
    }
    while (!obstacle && is_key_down()) {
        if (tenths_waited == RELEASE_TENTHS) {
            return "a key is down";
        }
        tenths_waited++;
        pause(100);
    }
    if (!obstacle) {
        take_keys();
    }
    resynchronise();
    return obstacle;
}

void machine_end_case(const rom_case *c) {
    (void)c;
    clean();
}

/* A suite's case ends at its first wrong value, so the link is free for a look at the keys. */
static bool is_spoilt_by_a_key(const rom_step *step, uint32_t value) {
    bool is_suite = guest_table.rule_count != 0;
    bool is_wrong = step->use == USE_EQUAL && (value ^ step->value) & step->mask;
    return is_suite && is_wrong && step->patience == 0 && resynchronise() &&
           (is_key_down() || take_keys());
}

bool machine_perform(const rom_step *step, uint32_t *value) {
    switch (step->action) {
    case ACTION_WRITE: link_write(step->address, step->width, step->value); break;
    case ACTION_READ: *value = bus_read(step->address, step->width); break;
    case ACTION_DOUBT_ZEROS:
        if (!link_idles_high) {
            report_lack("this link reads 0 outside a reply too");
        }
        return link_idles_high;
    default:
        if (!link_exchange(step->action == ACTION_SEND ? step->value : UINT32_MAX, step->width,
                           value)) {
            report_trouble("the link stays busy", 0, 0);
            return false;
        }
    }
    if (is_spoilt_by_a_key(step, *value)) {
        report_lack("a key was pressed");
        return false;
    }
    return true;
}

const char machine_open_key[] = "Enter", machine_back_key[] = "Esc";

/* A row with many keys down is taken for a fault, and the pages go on turning by themselves. */
uint32_t machine_keys(void) {
    static const uint8_t row_1[] = {KEY_OPEN,  KEY_LEFT, KEY_UP, KEY_BACK,
                                    KEY_RIGHT, 0,        0,      KEY_DOWN};
    uint32_t row = obstacle ? 0 : link_ask(READ_ROW | 1, 8, 8);
    uint32_t held = 0;
    for (uint32_t bit = 0; bit < COUNT(row_1); bit++) {
        held |= row >> bit & 1 ? row_1[bit] : 0;
    }
    return count_bits(row) <= 2 ? held : 0;
}
