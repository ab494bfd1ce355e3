#include "fuzz/devices/ql_ipc/rom/guest/frames.h"

#include "fuzz/devices/ql_ipc/rom/actions.h"
#include "fuzz/rom/guest/bus.h"

#define CLOCK_SECONDS 0x18003
#define PENDING_INTERRUPTS 0x18021

enum { FRAME = 0x08 };
enum { POLLS_ON_A_QL = 1500, FEWEST_POLLS = 100, MOST_POLLS = 1 << 26, MEASURED_FRAMES = 4 };

uint32_t polls_in_a_frame = POLLS_ON_A_QL;
static uint32_t longest_frame = POLLS_ON_A_QL;

const uint32_t machine_ticks_in_a_millisecond =
    (QL_TICKS_IN_A_FRAME * QL_FRAMES_IN_A_SECOND + 999) / 1000;

static void forget_frame(void) {
    bus_write(PENDING_INTERRUPTS, 8, FRAME);
}

/* Returns how many polls it took, which is `most` if no frame came. */
__attribute__((noinline)) static uint32_t poll_for_frame(uint32_t most) {
    uint32_t left = most;
    while (left != 0 && !(bus_read(PENDING_INTERRUPTS, 8) & FRAME)) {
        left--;
    }
    if (left != 0) {
        forget_frame();
    }
    return most - left;
}

/* 0 if two seconds pass without one. */
static uint32_t polls_to_frame(void) {
    uint32_t total = 0;
    uint32_t second = bus_read(CLOCK_SECONDS, 8);
    for (uint32_t ticks = 0; ticks < 3 && total < MOST_POLLS;) {
        uint32_t polls = poll_for_frame(POLLS_ON_A_QL * 4);
        total += polls;
        if (polls < POLLS_ON_A_QL * 4) {
            return total;
        }
        uint32_t before = second;
        second = bus_read(CLOCK_SECONDS, 8);
        ticks += second != before;
    }
    return 0;
}

bool frames_measure(void) {
    uint32_t most = 0;
    forget_frame();
    for (uint32_t frame = 0; frame < MEASURED_FRAMES; frame++) {
        uint32_t polls = polls_to_frame();
        most = polls > most ? polls : most;
    }
    if (most < FEWEST_POLLS) {
        return false;
    }
    polls_in_a_frame = most;
    longest_frame = 16 * most;
    return true;
}

void machine_wait(uint32_t ticks) {
    /* In two parts, so as not to overflow. */
    uint32_t left =
        polls_in_a_frame / 32 * (ticks % QL_TICKS_IN_A_FRAME) / (QL_TICKS_IN_A_FRAME / 32) + 1;
    forget_frame();
    for (uint32_t frame = 0; frame < ticks / QL_TICKS_IN_A_FRAME; frame++) {
        uint32_t polls = poll_for_frame(longest_frame);
        /* The first frame had begun already. */
        left += frame == 0 && polls < polls_in_a_frame ? polls_in_a_frame - polls : 0;
    }
    /* That is under two frames, even if the emulator has slowed since it was measured. */
    for (uint32_t frame = 0; frame < 3 && left != 0; frame++) {
        left -= poll_for_frame(left);
    }
}
