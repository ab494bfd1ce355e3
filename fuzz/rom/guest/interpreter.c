#include "fuzz/rom/guest/interpreter.h"

#include "fuzz/rom/guest/print.h"
#include "fuzz/rom/guest/report.h"
#include "fuzz/rom/guest/results.h"

/* Most waits are over within these, which come with no pause. */
#define QUICK_POLLS 64

uint32_t running_line, running_round;

static bool is_as_expected(const rom_step *step, uint32_t value) {
    return (((value ^ step->value) & step->mask) == 0) == (step->use == USE_EQUAL);
}

static bool perform_patiently(const rom_step *step, uint32_t *value) {
    uint32_t most = step->patience != 0 ? QUICK_POLLS + step->patience : 0;
    for (uint32_t polls = 0; machine_perform(step, value); polls++) {
        if (polls == most || is_as_expected(step, *value)) {
            return true;
        }
        if (polls >= QUICK_POLLS) {
            machine_wait(machine_ticks_in_a_millisecond);
        }
    }
    return false;
}

/* False if the case cannot go on. */
static bool run_step(const rom_step *step) {
    bool was_wrong = false;
    for (uint32_t done = 0; done < step->times; done++) {
        uint32_t value = 0;
        if (step->action == ACTION_WAIT) {
            machine_wait(step->value);
        } else if (!perform_patiently(step, &value)) {
            return false;
        }
        if (step->use == USE_SHOW) {
            guest_results.values_seen++;
            report_seen(step, value);
        } else if (step->use != USE_NOTHING && is_as_expected(step, value)) {
            guest_results.values_right++;
        } else if (step->use != USE_NOTHING) {
            guest_results.values_wrong++;
            if (!report_wrong(step, value, !was_wrong)) {
                return false;
            }
            was_wrong = true;
            if (step->patience != 0) {
                break; /* it would only fail again, slowly */
            }
        }
    }
    return true;
}

void run_steps(const rom_case *c) {
    running_line = c->line;
    running_round = 0;
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        const rom_step *step = step_at(*entry);
        running_line += *entry & ROM_NEXT_LINE;
        if (step->action == ACTION_LINE) {
            running_line = step->value;
            running_round = step->address;
            continue;
        }
        report_progress();
        if (!run_step(step)) {
            return;
        }
    }
}

char *print_reading(char *at, const rom_step *step, uint32_t value) {
    return print_hex(print(at, text_at(step->subject)), " ", value, step->width);
}

char *print_expected(char *at, const rom_step *step) {
    at = print_hex(at, "", step->value, step->width);
    bool whole = step->mask == UINT32_MAX >> (32 - step->width);
    return whole ? at : print_hex(at, "/", step->mask, step->width);
}
