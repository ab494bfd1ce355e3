#include "fuzz/devices/gc_pi/rom/suite_limits.h"

#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/trace/description.h"

#include <string.h>

#define NO_RESET (FERRY_GC_PI_RESET_SYSTEM | FERRY_GC_PI_RESET_MEMORY | FERRY_GC_PI_RESET_DRIVE)
#define LATCHING_SOURCES 0x3003U
#define LONGEST_WAIT (FERRY_GC_PI_CLOCK_HZ / 10)

static uint64_t bit_of_register(uint32_t address) {
    return (uint64_t)1 << (address - FERRY_GC_PI_BLOCK) / 4;
}

/* These drive reset lines and pins, or nobody knows what. So they get only what drivers write. */
static const char *risk_of_write(const rom_step *step, bool is_wii) {
    switch (align_to_width(step->address, 32)) {
    case FERRY_GC_PI_CAUSE:
    case FERRY_GC_PI_MASK:
    case FERRY_GC_PI_FIFO_START:
    case FERRY_GC_PI_FIFO_END:
    case FERRY_GC_PI_FIFO_CURRENT:
    case FERRY_GC_PI_ERROR_CODE:
    case FERRY_GC_PI_ERROR_ADDRESS:
    case FERRY_GC_PI_REVISION: return NULL;
    case FERRY_GC_PI_FIFO_ABORT:
        return step->width == 32 && step->value <= 1
                   ? NULL
                   : "a console's FIFO_ABORT gets only 0 or 1, as from a driver";
    case FERRY_GC_PI_RESET_CODE:
        if ((step->value & NO_RESET) != NO_RESET) {
            return "it would reset a part of the console";
        }
        return is_wii && step->value != NO_RESET ? "a code in a Wii's RESET_CODE may not be safe"
                                                 : NULL;
    default: return "writing this register may not be safe on a console";
    }
}

static const char *take_write(suite_history *history, const rom_step *step, bool is_wii) {
    history->written |= bit_of_register(step->address);
    if (step->address == FERRY_GC_PI_CAUSE && step->width == 32) {
        history->known_sources |= step->value & LATCHING_SOURCES;
        history->has_written_button |= (step->value & FERRY_GC_PI_CAUSE_BUTTON_RELEASED) != 0;
    }
    return risk_of_write(step, is_wii);
}

/* The bits of a register that still hold what the loader, or the ROM's cleaning, left there. */
static uint32_t unknown_bits(const suite_history *history, uint32_t address, bool is_wii) {
    bool written = (history->written & bit_of_register(address)) != 0;
    switch (address) {
    case FERRY_GC_PI_CAUSE: return (is_wii ? 0x7FFFU : 0x3FFFU) & ~history->known_sources;
    case FERRY_GC_PI_ERROR_CODE: return written || history->bad_accesses != 0 ? 0 : UINT32_MAX;
    case FERRY_GC_PI_ERROR_ADDRESS: return history->bad_accesses != 0 ? 0 : UINT32_MAX;
    case FERRY_GC_PI_MASK:
    case FERRY_GC_PI_FIFO_START:
    case FERRY_GC_PI_FIFO_END:
    case FERRY_GC_PI_FIFO_CURRENT:
    case FERRY_GC_PI_RESET_CODE:
    case FERRY_GC_PI_UNKNOWN_28:
    case FERRY_GC_PI_DRIVE_STRENGTH: return written ? 0 : UINT32_MAX;
    default: return 0;
    }
}

/* The bits that a fault may have left stuck in an earlier case. The case that sticks a bit itself,
 * and then looks at it, is the one to name that fault, so nothing may excuse it. */
static uint32_t excusable_bits(const suite_history *history, uint32_t address, bool is_wii) {
    bool written = (history->written & bit_of_register(address)) != 0;
    uint32_t flag = is_wii ? FERRY_GC_PI_WRAPPED_WII : FERRY_GC_PI_WRAPPED_GAMECUBE;
    switch (address) {
    case FERRY_GC_PI_CAUSE:
        return (history->has_written_button ? 0 : FERRY_GC_PI_CAUSE_BUTTON_RELEASED) |
               (history->bad_accesses != 0 ? 0 : FERRY_GC_PI_SOURCE_ERROR);
    case FERRY_GC_PI_FIFO_CURRENT: return history->has_wrapped ? 0 : flag;
    case FERRY_GC_PI_ERROR_CODE:
    case FERRY_GC_PI_ERROR_ADDRESS: return !written && history->bad_accesses == 1 ? UINT32_MAX : 0;
    default: return 0;
    }
}

static const char *take_read(const suite_history *history, rom_step *step, bool is_wii) {
    if (step->use == USE_NOTHING || step->address >= FERRY_GC_PI_GATHER_PIPE) {
        return NULL;
    }
    uint32_t address = align_to_width(step->address, 32);
    uint32_t compared = step->mask << (32 - step->width - 8 * (step->address - address));
    if (!(compared & excusable_bits(history, address, is_wii))) {
        step->action = ACTION_STRICT_READ;
    }
    return compared & unknown_bits(history, address, is_wii)
               ? "a guest starts too late to see power-on"
               : NULL;
}

const char *gc_pi_limit_suite_step(suite_history *history, const ferry_gc_pi *pi, bool is_wii,
                                   const statement *s, rom_draft *draft) {
    rom_step *step = &draft->step;
    draft->needs |= NEEDS_FAIR_BLAME;
    history->has_wrapped |=
        ferry_gc_pi_read32(pi, FERRY_GC_PI_FIFO_CURRENT) != ferry_gc_pi_burst_address(pi);
    if (s->kind == STATEMENT_SET &&
        strcmp(ferry_gc_pi_device.inputs[s->signal].name, "source") == 0) {
        history->known_sources |= 1U << s->values[0] & ~LATCHING_SOURCES;
    }
    switch (step->action) {
    case ACTION_WRITE: return take_write(history, step, is_wii);
    case ACTION_READ: return take_read(history, step, is_wii);
    case ACTION_BAD_ACCESS:
        history->known_sources |= FERRY_GC_PI_SOURCE_ERROR;
        history->bad_accesses += step->times;
        return NULL;
    case ACTION_WAIT:
        return s->cycles * s->times > LONGEST_WAIT ? "it waits too long for a ROM" : NULL;
    default: return NULL;
    }
}
