/* nds-card on a Nintendo DS, as a .nds file that is its own card (docs/card-rom.md). */
#include "fuzz/rom/machine.h"
#include "ferry/nds_card.h"
#include "fuzz/devices/nds_card/rom/image.h"
#include "fuzz/devices/nds_card/rom/options.h"
#include "fuzz/devices/nds_card/rom/races.h"
#include "fuzz/devices/nds_card/rom/survey.h"
#include "fuzz/rom/nds_file.h"

#include <string.h>

#define CYCLES_IN_A_MILLISECOND (FERRY_NDS_CLOCK_HZ / 1000)
/* For one of the suite's cases, with a generous guess at what a step takes. */
#define STEP_CYCLES 4000
#define LONGEST_CASE_CYCLES (UINT64_C(6) * FERRY_NDS_CLOCK_HZ)

typedef struct card_state {
    survey survey;
    rehearsal rehearsal;
} card_state;

static const char *translate_set(survey *v, const statement *s, rom_step *step) {
    const char *input = ferry_nds_card_device.inputs[s->signal].name;
    if (strcmp(input, "inserted") == 0) {
        return "a guest cannot take the card out";
    }
    if (strcmp(input, "flush") == 0) {
        return "only a host can ask what has changed in the save";
    }
    step->port = (uint8_t)s->values[0];
    if (strcmp(input, "owner") == 0) {
        step->action = ACTION_SET_OWNER;
        survey_owner(v, step->port);
    } else {
        step->action = ACTION_DMA;
        step->address = s->values[1];
    }
    return NULL;
}

static const char *translate_get(survey *v, const statement *s, rom_step *step) {
    static const struct {
        const char *name;
        uint8_t action;
        uint8_t cpu;
    } outputs[] = {{"arm9.irq", ACTION_GET_IRQ, 0},         {"arm7.irq", ACTION_GET_IRQ, 1},
                   {"arm9.drq", ACTION_GET_DRQ, 0},         {"arm7.drq", ACTION_GET_DRQ, 1},
                   {"dma.words", ACTION_GET_DMA_WORDS, 0},  {"dma.sum", ACTION_GET_DMA_SUM, 0},
                   {"dma.cycles", ACTION_GET_DMA_CYCLES, 0}};
    for (size_t i = 0; i < FERRY_COUNT(outputs); i++) {
        if (strcmp(outputs[i].name, ferry_nds_card_device.outputs[s->signal].name) == 0) {
            step->action = outputs[i].action;
            step->port = outputs[i].cpu;
            /* If the ARM9 has card DMA, an ARM7 without it breaks the rule. */
            v->needs |= step->action == ACTION_GET_DRQ ? NEEDS_DMA : 0;
            return step->action == ACTION_GET_DMA_SUM && s->expects ? survey_words(v) : NULL;
        }
    }
    return "only a host can see the save's memory";
}

static const char *begin_case(card_state *state, const trace_case *options, bool in_suite) {
    state->survey = (survey){.options = *options, .in_suite = in_suite};
    state->survey.cpus[0].auxspicnt = state->survey.cpus[1].auxspicnt = SLOT_ENABLE;
    const char *cause = options_refusal(options);
    return cause ? cause : rehearsal_begin(&state->rehearsal, options);
}

/* Every step is held until the case ends, since what it becomes depends on those after it. */
static const char *translate(void *context, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    card_state *state = context;
    survey *v = &state->survey;
    const char *cause = NULL;
    switch (s->kind) {
    case STATEMENT_DEVICE: return begin_case(state, current, draft->in_suite);
    case STATEMENT_WAIT: draft->step.value = (uint32_t)(s->cycles * s->times); break;
    case STATEMENT_WRITE: cause = survey_write(v, s); break;
    case STATEMENT_SET: cause = translate_set(v, s, &draft->step); break;
    case STATEMENT_GET: cause = translate_get(v, s, &draft->step); break;
    default: cause = survey_read(v, s); break;
    }
    v->needs |= draft->step.port != 0 ? NEEDS_ARM7 : 0;
    cause = cause ? cause : rehearsal_add(&state->rehearsal, s, draft);
    state->rehearsal.needs_haste |= draft->step.action == ACTION_GET_DMA_CYCLES;
    draft->step.action = ACTION_NOTHING;
    return cause;
}

/* The suite's `spi-settle`: a wait for the slowest chip, and a look at its status. */
enum { SETTLE_STEPS = 8 };
static bool is_settling(const rehearsal *c, size_t index) {
    static const uint32_t accesses[SETTLE_STEPS - 1][3] = {
        {ACTION_WRITE, AUXSPICNT, 0xA040}, {ACTION_WRITE, AUXSPIDATA, 5},
        {ACTION_READ, AUXSPICNT},          {ACTION_WRITE, AUXSPICNT, 0xA040},
        {ACTION_WRITE, AUXSPICNT, 0xA000}, {ACTION_WRITE, AUXSPIDATA, 0},
        {ACTION_READ, AUXSPICNT}};
    const held_step *at = &c->steps[index];
    bool matches = index + SETTLE_STEPS <= c->count && at->step.action == ACTION_WAIT &&
                   at->step.value > 10 * CYCLES_IN_A_MILLISECOND;
    for (size_t i = 0; i < FERRY_COUNT(accesses) && matches; i++) {
        const rom_step *step = &at[1 + i].step;
        matches = step->port == 0 && step->action == accesses[i][0] &&
                  step->address == accesses[i][1] && step->value == accesses[i][2];
    }
    return matches;
}

/* Emits the steps from `index` that go together, and returns how many they were. */
static size_t emit_at_leisure(const rehearsal *c, size_t index, rom_draft *draft) {
    const held_step *at = &c->steps[index];
    rom_step step = at->step;
    size_t taken = 1;
    if (draft->in_suite && is_settling(c, index)) {
        step.action = ACTION_SETTLE;
        step.value /= CYCLES_IN_A_MILLISECOND;
        taken = SETTLE_STEPS;
    } else if (rehearsal_starts_dma(c, index)) {
        /* The channel is armed first, as games do it. */
        step = at[1].step;
        step.value = at->step.value;
        draft->needs |= (uint32_t)NEEDS_DMA << step.port;
        taken = 2;
    } else if (step.action == ACTION_DMA) {
        draft->needs |= (uint32_t)NEEDS_LATE_DMA << step.port;
    }
    rehearsal_emit(draft, at, step, at->subject);
    return taken;
}

static uint32_t chips_for(const survey *v, const rom_draft *draft) {
    uint32_t own = CHIP(v->options.settings[OPTION_SAVE].number);
    uint32_t alike = own & TWO_BYTE_CHIPS ? TWO_BYTE_CHIPS : SMALL_FLASH_CHIPS;
    if (own == CHIP(NO_CHIP) || !(v->needs & NEEDS_SPI) || (draft->in_suite && !v->reads_replies)) {
        return 0;
    }
    /* On another family of chips, a case could hold by doing nothing. */
    return own | (draft->variants & (v->needs_its_family ? alike : NEEDS_CHIP));
}

static const char *end_case(void *context, rom_draft *draft) {
    const card_state *state = context;
    const survey *v = &state->survey;
    const rehearsal *c = &state->rehearsal;
    uint64_t cycles = 0;
    draft->needs = v->needs | chips_for(v, draft);
    for (size_t index = 0; index < c->count;) {
        size_t before = index;
        const char *cause = draft->timed || c->needs_haste ? race_emit(c, &index, draft) : NULL;
        if (cause) {
            return cause;
        }
        if (index == before && c->steps[index].step.action == ACTION_GET_DMA_CYCLES) {
            return "a guest can time only the DMA of a whole transfer";
        }
        if (index == before) {
            index += emit_at_leisure(c, index, draft);
            cycles += draft->step.action == ACTION_WAIT ? draft->step.value
                                                        : (uint64_t)draft->step.times * STEP_CYCLES;
        }
    }
    if (draft->timed && !(draft->needs & (NEEDS_TIMER | NEEDS_TIMER << 1))) {
        return "its timing is finer than a guest can measure";
    }
    for (uint32_t i = 0; i < v->span_count && (draft->needs & NEEDS_CHIP); i++) {
        rom_step blank = {
            .action = ACTION_BLANK, .address = v->spans[i].address, .value = v->spans[i].size};
        rehearsal_emit(draft, &c->steps[c->count - 1], blank, NULL);
    }
    return draft->in_suite && cycles > LONGEST_CASE_CYCLES ? "it would take too long" : NULL;
}

static void close_state(void *context) {
    rehearsal_free(&((card_state *)context)->rehearsal);
}

/* The survey sets a case's card beside the ROM's, so the options stay as they are. */
static const char *fit(uint32_t console, trace_case *options) {
    (void)console;
    if (options->settings[OPTION_IGNORE_WR].number != 0) {
        return "only a host can choose to ignore WR";
    }
    return options_refusal(options);
}

/* The suite has most of its cases on these two chips. Blanking 8 MiB for each would be slow. */
static bool vary(uint32_t chip, trace_case *options) {
    uint32_t own = options->settings[OPTION_SAVE].number;
    options->settings[OPTION_SAVE].number = chip;
    return (own == EEPROM_8K && chip != NO_CHIP && chip != FLASH_8M) ||
           (own == FLASH_256K && (CHIP(chip) & SMALL_FLASH_CHIPS));
}

const rom_machine nds_card_machine = {
    .device = &ferry_nds_card_device,
    .suffix = ".nds",
    .result_address = NDS_ARM9_BASE + ROM_RESULTS_OFFSET,
    .result_room = ROM_RESULTS_SIZE,
    .table_room = IMAGE_TABLE_ROOM,
    .state_size = sizeof(card_state),
    .translate = translate,
    .end_case = end_case,
    .close = close_state,
    .pack = card_image_pack,
    .consoles = {"ds"},
    .fit = fit,
    .variant_count = CHIP_COUNT,
    .vary = vary,
};
