/* Power-on, reset and guest accesses. */
#include "ferry/gc_pi.h"
#include "plugin/gc_pi/layout.h"

#define PI_REVISION_C 0x246500B1U

ferry_error ferry_gc_pi_init(ferry_gc_pi *pi, const ferry_gc_pi_config *config) {
    ferry_gc_pi_config chosen = config ? *config : (ferry_gc_pi_config){0};
    if ((uint32_t)chosen.model > FERRY_GC_PI_MODEL_LEGACY) {
        return "model must be gamecube, wii or legacy";
    }
    if (chosen.ram_size > FERRY_GC_PI_MAX_RAM_SIZE || chosen.ram2_size > FERRY_GC_PI_MAX_RAM_SIZE) {
        return "a bank of RAM must be at most 128 MiB";
    }
    if ((chosen.ram_size != 0 && !chosen.ram) || (chosen.ram2_size != 0 && !chosen.ram2)) {
        return "a bank of RAM has a size but no memory";
    }
    *pi = (ferry_gc_pi){.config = chosen};
    ferry_gc_pi_reset(pi);
    return NULL;
}

/* PI-27 */
void ferry_gc_pi_reset(ferry_gc_pi *pi) {
    *pi = (ferry_gc_pi){.cause = FERRY_GC_PI_CAUSE_BUTTON_RELEASED,
                        .reset_code = pi->reset_code | PI_RESET_LINES, /* PI-21, PI-21b */
                        .unknown_28 = 0x1FF,                           /* PI-22c */
                        .drive_strength = 0x02492492,
                        .config = pi->config};
}

/* PI-21d. The bit is hidden here, and not at the write, because saved states may hold it. */
static uint32_t pi_read_reset_code(const ferry_gc_pi *pi) {
    uint32_t hidden = pi->config.model == FERRY_GC_PI_MODEL_WII ? FERRY_GC_PI_RESET_MEMORY : 0;
    return pi->reset_code & ~hidden;
}

static uint32_t pi_read_register(const ferry_gc_pi *pi, uint32_t address) {
    switch (address) {
    case FERRY_GC_PI_CAUSE: return pi->cause;
    case FERRY_GC_PI_MASK: return pi->mask;
    case FERRY_GC_PI_FIFO_START: return pi->start;
    case FERRY_GC_PI_FIFO_END: return pi->end;
    case FERRY_GC_PI_FIFO_CURRENT: return ferry_gc_pi_burst_address(pi) | pi->wrapped;
    case FERRY_GC_PI_ERROR_CODE: return pi->error_code;
    case FERRY_GC_PI_ERROR_ADDRESS: return pi->error_address;
    case FERRY_GC_PI_RESET_CODE: return pi_read_reset_code(pi);
    case FERRY_GC_PI_UNKNOWN_28: return pi->unknown_28;
    case FERRY_GC_PI_REVISION: return PI_REVISION_C; /* PI-23, PI-23b */
    case FERRY_GC_PI_DRIVE_STRENGTH: return pi->drive_strength;
    default: return 0; /* PI-26 */
    }
}

static void pi_write_register(ferry_gc_pi *pi, uint32_t address, uint32_t value) {
    const pi_layout *layout = pi_layout_of(pi);
    switch (address) {
    case FERRY_GC_PI_CAUSE: pi->cause &= ~(value & layout->latching); break; /* PI-03 to PI-05 */
    case FERRY_GC_PI_MASK: pi->mask = value & layout->sources; break;        /* PI-07 */
    case FERRY_GC_PI_FIFO_START: pi->start = value & layout->field; break;   /* PI-09 */
    case FERRY_GC_PI_FIFO_END:
        pi->end = value & layout->field;
        pi_aim(pi, ferry_gc_pi_burst_address(pi));
        break;
    case FERRY_GC_PI_FIFO_CURRENT:
        pi->wrapped = 0; /* PI-14, PI-15 */
        pi_aim(pi, value & layout->field);
        break;
    case FERRY_GC_PI_FIFO_ABORT:
        if (value & FERRY_GC_PI_FIFO_ABORT_REQUEST) { /* PI-20, PI-20b */
            pi->aborted = true;
            ferry_gc_pi_set_pipe_reset(pi);
        }
        break;
    case FERRY_GC_PI_ERROR_CODE: pi->error_code = value & PI_ERROR_CODE_STORED; break;
    case FERRY_GC_PI_RESET_CODE:
        pi->reset_code = value;
        pi->resets |= (uint8_t)(~value & PI_RESET_LINES); /* PI-21 */
        break;
    case FERRY_GC_PI_UNKNOWN_28: pi->unknown_28 = value & PI_UNKNOWN_28_STORED; break;
    case FERRY_GC_PI_DRIVE_STRENGTH: pi->drive_strength = value & PI_DRIVE_STRENGTH_STORED; break;
    default: break;
    }
}

uint32_t ferry_gc_pi_read(const ferry_gc_pi *pi, uint32_t address, uint32_t width) {
    uint32_t bits_before = (address * 8) & (32 - width);
    return pi_read_register(pi, address & ~3U) << bits_before >> (32 - width); /* PI-24, PI-25 */
}

void ferry_gc_pi_write(ferry_gc_pi *pi, uint32_t address, uint32_t width, uint32_t value) {
    if (address - FERRY_GC_PI_GATHER_PIPE < FERRY_GC_PI_GATHER_PIPE_SIZE) { /* PI-18 */
        ferry_gc_pi_gather(pi, width, value);
        return;
    }
    uint32_t word = value << (32 - width);
    for (uint32_t filled = width; filled < 32; filled *= 2) { /* PI-25b */
        word |= word >> filled;
    }
    pi_write_register(pi, address & ~3U, word);
}
