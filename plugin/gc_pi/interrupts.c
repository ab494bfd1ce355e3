/* The inputs that change CAUSE. */
#include "ferry/gc_pi.h"
#include "plugin/gc_pi/layout.h"

void ferry_gc_pi_set_source(ferry_gc_pi *pi, uint32_t sources, bool level) {
    const pi_layout *layout = pi_layout_of(pi);
    sources &= layout->sources;
    if (level) {
        pi->cause |= sources;
    } else {
        pi->cause &= ~sources | layout->latching; /* PI-03, PI-04 */
    }
}

void ferry_gc_pi_set_reset_button(ferry_gc_pi *pi, bool pressed) {
    bool was_released = pi->cause & FERRY_GC_PI_CAUSE_BUTTON_RELEASED;
    if (was_released || pi->config.model == FERRY_GC_PI_MODEL_LEGACY) { /* PI-06, PI-28b */
        ferry_gc_pi_set_source(pi, FERRY_GC_PI_SOURCE_RESET_BUTTON, pressed);
    }
    if (pressed) { /* PI-05 */
        pi->cause &= ~FERRY_GC_PI_CAUSE_BUTTON_RELEASED;
    } else {
        pi->cause |= FERRY_GC_PI_CAUSE_BUTTON_RELEASED;
    }
}

void ferry_gc_pi_set_error(ferry_gc_pi *pi, ferry_gc_pi_error_code code, uint32_t address) {
    pi->error_code = (uint32_t)code & PI_ERROR_CODE_STORED; /* PI-22 */
    pi->error_address = address;
    pi->cause |= FERRY_GC_PI_SOURCE_ERROR; /* PI-08 */
}
