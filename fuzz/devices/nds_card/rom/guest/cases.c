/* Whether a case can run on this machine, and a clean slot and chip for each. */
#include "fuzz/devices/nds_card/rom/guest/cases.h"

#include "fuzz/devices/nds_card/rom/guest/chip.h"
#include "fuzz/devices/nds_card/rom/guest/guard.h"
#include "fuzz/devices/nds_card/rom/guest/slot.h"
#include "fuzz/rom/guest/report.h"

const char not_own_card[] = "the card in the slot is not this ROM";
case_state running_case;

static struct watched {
    const char *name;
    rom_step read;
} watched[] = {
    {"arm9.AUXSPICNT", {.action = ACTION_READ, .port = ARM9, .width = 16, .address = AUXSPICNT}},
    {"arm9.ROMCTRL", {.action = ACTION_READ, .port = ARM9, .width = 32, .address = ROMCTRL}},
    {"arm7.AUXSPICNT", {.action = ACTION_READ, .port = ARM7, .width = 16, .address = AUXSPICNT}},
    {"arm7.ROMCTRL", {.action = ACTION_READ, .port = ARM7, .width = 32, .address = ROMCTRL}}};

/* Races need the instruction cache. Region 7 overrules the others: all memory, with data uncached.
 */
static void cache_instructions(void) {
    __asm__ volatile("mcr p15, 0, %0, c6, c7, 0\n"
                     "mcr p15, 0, %1, c2, c0, 0\n"
                     "mcr p15, 0, %2, c2, c0, 1\n"
                     "mcr p15, 0, %1, c3, c0, 0\n"
                     "mcr p15, 0, %3, c5, c0, 2\n"
                     "mcr p15, 0, %3, c5, c0, 3\n"
                     "mcr p15, 0, %1, c7, c5, 0\n"
                     "mrc p15, 0, r0, c1, c0, 0\n"
                     "orr r0, r0, #0x1000\n"
                     "orr r0, r0, #0x1\n"
                     "mcr p15, 0, r0, c1, c0, 0\n"
                     :
                     : "r"(0x3F), "r"(0), "r"(0x80), "r"(0x33333333)
                     : "r0", "memory");
}

static bool has_dma(uint32_t cpu) {
    slot_command(cpu, COMMAND_READ, CARD_DATA);
    return slot_run(cpu, JOB_DMA, BLOCK_WORDS, READ_A_BLOCK) != 0;
}

static bool has_late_dma(uint32_t cpu) {
    slot_command(cpu, COMMAND_READ, CARD_DATA);
    slot_run(cpu, JOB_READ, 1, READ_A_BLOCK);
    machine_wait(machine_ticks_in_a_millisecond / 8);
    return slot_run(cpu, JOB_DMA, 1, 0) == 1;
}

static bool has_timer(uint32_t cpu) {
    return slot_run(cpu, JOB_TIMER, 0, 0);
}

/* The command goes out in clear. */
static bool has_key2(uint32_t cpu) {
    cpu_write(cpu, SEEDS, 32, 0xC56DE0E8);
    cpu_write(cpu, SEEDS + 4, 32, 0x879B9B05);
    cpu_write(cpu, ROMCTRL, 32, ROMCTRL_RELEASE | ROMCTRL_LOAD_SEEDS);
    bool came =
        slot_read(cpu, COMMAND_READ, CARD_DATA, READ_A_WORD | ROMCTRL_KEY2 | ROMCTRL_DESCRAMBLE);
    return came && JOB_WORDS[0] != CARD_DATA;
}

static bool has_no_key2(uint32_t cpu) {
    return !has_key2(cpu);
}

/* What a case may need besides the card. Each is tried when a case first needs it. */
static const struct feature {
    uint32_t need;
    uint32_t cpu;
    bool (*is_there)(uint32_t cpu);
    const char *lack;
} features[] = {
    {NEEDS_TIMER, ARM9, has_timer, "the ARM9's timer is too coarse"},
    {NEEDS_TIMER << 1, ARM7, has_timer, "the ARM7's timer is too coarse"},
    {NEEDS_DMA, ARM9, has_dma, "the ARM9's card DMA moves nothing"},
    {NEEDS_DMA << 1, ARM7, has_dma, "the ARM7's card DMA moves nothing"},
    {NEEDS_LATE_DMA, ARM9, has_late_dma, "DMA cannot take one waiting word"},
    {NEEDS_LATE_DMA << 1, ARM7, has_late_dma, "DMA cannot take one waiting word"},
    {NEEDS_KEY2, ARM9, has_key2, "this machine leaves KEY2 out"},
    {NEEDS_NO_KEY2, ARM9, has_no_key2, "this machine has KEY2"},
};

static void clean(uint32_t needs, slot_content content) {
    slot_clean(needs);
    if (content != SCRAMBLED_CARD) {
        slot_forget_key();
    }
}

static const char *lack_of_features(uint32_t needs, slot_content content) {
    static uint32_t tried;
    static uint32_t found;
    for (const struct feature *f = features; f < features + COUNT(features); f++) {
        if (needs & f->need & ~tried) {
            tried |= f->need;
            slot_give_to(f->cpu);
            found |= f->is_there(f->cpu) ? f->need : 0;
            clean(NEEDS_ARM7, content);
        }
        if (needs & f->need & ~found) {
            return f->lack;
        }
    }
    return 0;
}

static const char *prepare_chip(const rom_case *c) {
    if (!chip_restore()) {
        return "the save chip's status cannot be cleared";
    }
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        const rom_step *step = step_at(*entry);
        if (step->action == ACTION_BLANK && !chip_blank(step->address, step->value)) {
            return "the save cannot be blanked";
        }
    }
    return 0;
}

static const char *lack_of_chip(uint32_t wanted) {
    uint32_t found = chip_find();
    if (found == 0) {
        return "no save chip keeps what is written";
    }
    if ((found & wanted) == 0) {
        return "it needs another save chip";
    }
    return (found & ~wanted) != 0 ? "the save chip may be one of several" : 0;
}

/* So that the ARM7's port and SPI reply hold nothing of an earlier case's. */
static void refresh_arm7(uint32_t needs) {
    slot_give_to(ARM7);
    if (needs & NEEDS_SPI) {
        chip_release(ARM7);
    }
    slot_read(ARM7, COMMAND_READ, CARD_SEAL, READ_A_BLOCK);
    slot_give_to(ARM9);
}

static const char *prepare(const rom_case *c) {
    static bool has_chip_to_go_by;
    uint32_t needs = c->needs;
    /* Most cases are for other chips, and need not wait for the guard to be told so. */
    if (has_chip_to_go_by && (needs & NEEDS_CHIP) && lack_of_chip(needs & NEEDS_CHIP)) {
        return lack_of_chip(needs & NEEDS_CHIP);
    }
    slot_content content = running_case.content = guard_look();
    if (content == SCRAMBLED_CARD && (needs & (NEEDS_CLEAR_LINK | NEEDS_OWN_CARD))) {
        return "the card in the slot uses KEY2";
    }
    if (content != OWN_CARD && (needs & NEEDS_OWN_CARD)) {
        return not_own_card;
    }
    const char *lack = 0;
    if (needs & NEEDS_SPI) {
        /* Even a case that needs no chip must not be the first to talk to it. */
        chip_find();
        has_chip_to_go_by = guard_holds(ARM9, ARM9);
        lack = needs & NEEDS_CHIP ? lack_of_chip(needs & NEEDS_CHIP) : 0;
        lack = lack || !(needs & NEEDS_CHIP) ? lack : prepare_chip(c);
    }
    if (!lack && content == OWN_CARD && (needs & NEEDS_ARM7)) {
        refresh_arm7(needs);
    }
    clean(needs & NEEDS_ARM7, content);
    if ((needs & NEEDS_OWN_CARD) && !guard_holds(ARM9, ARM7)) {
        return not_own_card;
    }
    return lack ? lack : lack_of_features(needs, content);
}

const char *machine_begin_case(const rom_case *c) {
    static bool has_started;
    if (!has_started) {
        cache_instructions();
        slot_clean(NEEDS_ARM7);
        for (struct watched *w = watched; w < watched + COUNT(watched); w++) {
            w->read.value = cpu_read(w->read.port, w->read.address, w->read.width);
        }
        has_started = true;
    }
    running_case.needs = c->needs;
    running_case.dma_words = running_case.dma_sum = 0;
    return prepare(c);
}

void machine_end_case(const rom_case *c) {
    clean(c->needs, running_case.content);
    if ((c->needs & NEEDS_SPI) && guard_look() == OWN_CARD) {
        chip_release(ARM9);
        if (c->needs & NEEDS_ARM7) {
            refresh_arm7(c->needs);
        }
        chip_restore();
        slot_clean(c->needs & NEEDS_ARM7);
    }
    for (struct watched *w = watched; w < watched + COUNT(watched); w++) {
        uint32_t value = cpu_read(w->read.port, w->read.address, w->read.width);
        if (value != w->read.value) {
            report_leftover(w->name, &w->read, value);
            w->read.value = value;
        }
    }
}
