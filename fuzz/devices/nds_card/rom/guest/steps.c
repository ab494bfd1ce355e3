/* A case's steps on the slot, from either CPU. */
#include "fuzz/devices/nds_card/rom/guest/cases.h"
#include "fuzz/devices/nds_card/rom/guest/chip.h"
#include "fuzz/devices/nds_card/rom/guest/slot.h"
#include "fuzz/rom/guest/report.h"

static bool lacks(const char *what) {
    report_lack(what);
    return false;
}

static bool card_has_gone(void) {
    return (running_case.needs & NEEDS_OWN_CARD) &&
           !guard_holds(ARM9, running_case.needs & NEEDS_ARM7 ? ARM7 : ARM9);
}

/* Whether the step could send a command or an SPI byte. */
static bool reaches_card(const rom_step *step) {
    return step->action == ACTION_WRITE ? step->address < COMMAND
                                        : step->action == ACTION_DMA || step->action == ACTION_RACE;
}

static void take_by_dma(const rom_step *step) {
    uint32_t words = slot_run(step->port, JOB_DMA, step->address, step->value);
    running_case.dma_words = words;
    running_case.dma_sum = 0;
    for (uint32_t i = 0; i < words; i++) {
        running_case.dma_sum = running_case.dma_sum * 33 + JOB_WORDS[i];
    }
}

static bool run_race(const rom_step *step) {
    slot_job.moves = (const race_move *)step_words(step);
    uint32_t count = 0;
    for (uint32_t size = 0; size < 4 * step->word_count; size += sizeof(race_move)) {
        count++;
    }
    return slot_run(step->port, JOB_RACE, count, 0) || lacks("this CPU is too slow for the case");
}

/* The true time lies between the two that the race has taken. */
static bool judge_time(const rom_step *step) {
    uint32_t due = step->address;
    if (slot_job.latest + RACE_TOLERANCE < due || slot_job.soonest > due + RACE_TOLERANCE) {
        report_trouble(text_at(step->subject),
                       slot_job.latest < due ? slot_job.latest : slot_job.soonest, 24);
        return false;
    }
    bool with_dma = slot_job.moves[slot_job.count - 1].kind == MOVE_POLL_WITH_DMA;
    uint32_t blur = slot_job.latest - slot_job.soonest;
    return blur <= (with_dma ? RACE_WIDEST_DMA_BLUR : RACE_WIDEST_BLUR) ||
           lacks("this CPU is too slow for the case");
}

/* IF.20 is left for the guard. */
static uint32_t take_interrupts(uint32_t cpu) {
    uint32_t raised = cpu_read(cpu, INTERRUPT_FLAGS, 32) & (IF_DONE | IF_REMOVED);
    cpu_write(cpu, INTERRUPT_FLAGS, 32, raised & IF_DONE);
    return raised;
}

static bool perform(const rom_step *step, uint32_t *value) {
    switch (step->action) {
    case ACTION_WRITE: cpu_write(step->port, step->address, step->width, step->value); break;
    case ACTION_READ: *value = cpu_read(step->port, step->address, step->width); break;
    case ACTION_GET_IRQ: *value = take_interrupts(step->port); break;
    case ACTION_GET_DRQ: *value = slot_run(step->port, JOB_DMA_REQUEST, 0, 0); break;
    case ACTION_SET_OWNER: slot_give_to(step->port); break;
    case ACTION_DMA: take_by_dma(step); break;
    case ACTION_GET_DMA_WORDS: *value = running_case.dma_words; break;
    case ACTION_GET_DMA_SUM: *value = running_case.dma_sum; break;
    case ACTION_SETTLE: chip_await(step->value); break;
    case ACTION_RACE: return run_race(step);
    case ACTION_RACE_RESULT: *value = slot_job.values[step->address]; break;
    case ACTION_RACE_TIME: *value = step->value; return judge_time(step);
    default: break;
    }
    return true;
}

/* A wrong value accuses nobody if the card was taken out. An emulator may raise IF.20 by mistake,
 * so the guard looks again. */
static bool is_excused(const rom_step *step, uint32_t value) {
    bool is_equal = ((value ^ step->value) & step->mask) == 0;
    bool is_wrong = is_equal ? step->use == USE_UNEQUAL : step->use == USE_EQUAL;
    if (!is_wrong || step->patience != 0 || running_case.content != OWN_CARD ||
        guard_holds(ARM9, ARM7)) {
        return false;
    }
    slot_clean(running_case.needs);
    slot_forget_key();
    return guard_look() != OWN_CARD;
}

bool machine_perform(const rom_step *step, uint32_t *value) {
    if (reaches_card(step) && card_has_gone()) {
        return lacks(not_own_card);
    }
    return perform(step, value) && (!is_excused(step, *value) || lacks(not_own_card));
}
