#include "fuzz/rom/guest/report.h"

/* False if the case cannot go on. As in `ferry run`, a statement lists its first wrong value. */
static bool run_step(const rom_step *step, bool *passed) {
    bool listed = false;
    report_progress(step);
    for (uint32_t done = 0; done < step->times; done++) {
        uint32_t value = 0;
        if (step->action == ACTION_WAIT) {
            machine_wait(step->value);
        } else if (!machine_perform(step, &value)) {
            *passed = false;
            return false;
        }
        if (step->use == USE_SHOW) {
            report_seen(step, value);
        } else if (step->use == USE_COMPARE && ((value ^ step->value) & step->mask) == 0) {
            report_right();
        } else if (step->use == USE_COMPARE) {
            report_wrong(step, value, listed);
            listed = true;
            *passed = false;
        }
    }
    return true;
}

/* Returns the step that follows the case. */
static const rom_step *run_case(const rom_step *heading) {
    const rom_step *first = step_after(heading);
    const rom_step *step = first;
    bool passed = true;
    report_progress(heading);
    machine_begin_case(first);
    for (bool going = true; step_is_in_case(step); step = step_after(step)) {
        going = going && run_step(step, &passed);
    }
    report_case(heading, passed);
    machine_end_case(first);
    return step;
}

void guest_run(void) {
    report_begin();
    for (const rom_step *step = (const rom_step *)(&guest_table + 1); step->action != ACTION_END;) {
        step = run_case(step);
    }
    report_finish();
}
