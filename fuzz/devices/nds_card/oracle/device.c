/* The oracle for docs/spec/nds-card.md: its options, inputs and outputs. */
#include "fuzz/devices/nds_card/oracle/slot.h"

enum {
    OPTION_IMAGE,
    OPTION_SAVE,
    OPTION_BOOT,
    OPTION_KEY1_TABLE,
    OPTION_KEY2,
    OPTION_CHIP_ID,
    OPTION_IGNORE_WR,
    OPTION_KIND,
    OPTION_DSI,
    OPTION_REDIRECT
};

enum { INPUT_OWNER, INPUT_INSERTED, INPUT_DMA, INPUT_FLUSH };

enum {
    OUTPUT_ARM9_IRQ,
    OUTPUT_ARM7_IRQ,
    OUTPUT_ARM9_DRQ,
    OUTPUT_ARM7_DRQ,
    OUTPUT_DMA_WORDS,
    OUTPUT_DMA_SUM,
    OUTPUT_DMA_CYCLES,
    OUTPUT_FLUSH_OFFSET,
    OUTPUT_FLUSH_SIZE,
    OUTPUT_SAVE
};

enum { SMALLEST_IMAGE = 0x200, LARGEST_IMAGE = 0x20000000 };
enum { BIOS_BYTES = 0x4000, TABLE_IN_BIOS = 0x30 };

static const oracle_rule rules[] = {
#define RULE RULE_ENTRY
#include "fuzz/devices/nds_card/oracle/rules.inc"
#undef RULE
};

static const char *const ports[] = {"arm9", "arm7"};
static const char *const boots[] = {"direct", "cold"};
static const char *const off_on[] = {"off", "on"};
static const char *const wr_choices[] = {"off", "on", "rom-reads"};
static const char *const kinds[] = {"auto", "plain", "infrared", "nand"};
static const char *const auto_off_on[] = {"auto", "off", "on"};

#define CHOICES(names)                                                                             \
    .kind = FERRY_OPTION_CHOICE, .choices = (names), .choice_count = FERRY_COUNT(names)

static const ferry_option options[] = {
    [OPTION_IMAGE] = {.name = "image", .kind = FERRY_OPTION_DATA, .max = LARGEST_IMAGE},
    [OPTION_SAVE] = {.name = "save", CHOICES(save_type_names)},
    [OPTION_BOOT] = {.name = "boot", CHOICES(boots)},
    [OPTION_KEY1_TABLE] = {.name = "key1-table", .kind = FERRY_OPTION_DATA, .max = BIOS_BYTES},
    [OPTION_KEY2] = {.name = "key2", CHOICES(off_on)},
    [OPTION_CHIP_ID] = {.name = "chip-id", .kind = FERRY_OPTION_NUMBER, .max = UINT32_MAX},
    [OPTION_IGNORE_WR] = {.name = "ignore-wr", CHOICES(wr_choices)},
    [OPTION_KIND] = {.name = "kind", CHOICES(kinds)},
    [OPTION_DSI] = {.name = "dsi", CHOICES(auto_off_on)},
    [OPTION_REDIRECT] = {.name = "redirect", CHOICES(auto_off_on)},
};

static const ferry_argument cpu_and_count[] = {{"CPU", 0, 1}, {"COUNT", 0, 0x1000}};
static const ferry_argument in_or_out[] = {{"IN", 0, 1}};

static const ferry_input inputs[] = {
    [INPUT_OWNER] = {.name = "owner", .arguments = cpu_and_count, .argument_count = 1},
    [INPUT_INSERTED] = {.name = "inserted", .arguments = in_or_out, .argument_count = 1},
    [INPUT_DMA] = {.name = "dma", .arguments = cpu_and_count, .argument_count = 2},
    [INPUT_FLUSH] = {.name = "flush"},
};

static const ferry_output outputs[] = {
    [OUTPUT_ARM9_IRQ] = {.name = "arm9.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
    [OUTPUT_ARM7_IRQ] = {.name = "arm7.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
    [OUTPUT_ARM9_DRQ] = {.name = "arm9.drq", .kind = FERRY_OUTPUT_LEVEL, .bits = 1},
    [OUTPUT_ARM7_DRQ] = {.name = "arm7.drq", .kind = FERRY_OUTPUT_LEVEL, .bits = 1},
    [OUTPUT_DMA_WORDS] = {.name = "dma.words", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUTPUT_DMA_SUM] = {.name = "dma.sum", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUTPUT_DMA_CYCLES] = {.name = "dma.cycles", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUTPUT_FLUSH_OFFSET] = {.name = "flush.offset", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUTPUT_FLUSH_SIZE] = {.name = "flush.size", .kind = FERRY_OUTPUT_LEVEL, .bits = 32},
    [OUTPUT_SAVE] = {.name = "save", .kind = FERRY_OUTPUT_MEMORY, .bits = 8},
};

/* Power */

/* CARD-01b */
static void boot(card_slot *slot, ferry_time now) {
    for (uint32_t cpu = 0; cpu < CPU_COUNT; cpu++) {
        slot->sides[cpu] = (slot_side){
            .notes = &slot->notes,
            .cpu = cpu,
            .spi_control = slot->boots_cold ? 0 : SPI_SLOT_ENABLE,
            .rom_control = slot->boots_cold ? 0 : ROM_RESB,
        };
    }
    slot->clock = now;
    slot->owner = 0;
    slot->key2 = key2_seeded(0, 0);
    slot->key2_has_rested = false;
    slot->dma_words = slot->dma_sum = slot->dma_cycles = 0;
    slot->flushed = (save_span){0, 0};
    oracle_mark(&slot->notes, CARD_01B, ~SAVE_CHIP, 0);
    oracle_mark(&slot->notes, CARD_72, INFRARED_COMMAND, 0);
    rom_card_restart(&slot->card, slot->boots_cold ? MODE_RAW : MODE_MAIN);
    oracle_mark(&slot->notes, CARD_67, DMA_SUM, 0);
}

static void slot_reset(void *self, ferry_time now) {
    card_slot *slot = self;
    oracle_cite(&slot->notes, CARD_01B);
    spi_lose_power(slot);
    boot(slot, now);
}

static size_t slot_memory_size(const ferry_setting *settings) {
    const uint32_t type = settings[OPTION_SAVE].number;
    return type < SAVE_TYPE_COUNT ? save_types[type].size : 0;
}

static ferry_error check_setup(const ferry_setup *setup) {
    const ferry_setting image = setup->settings[OPTION_IMAGE];
    const ferry_setting table = setup->settings[OPTION_KEY1_TABLE];
    for (uint32_t i = 0; i < FERRY_COUNT(options); i++) {
        if (options[i].choices && setup->settings[i].number >= options[i].choice_count) {
            return "an option has no such choice";
        }
    }
    if (image.data && (image.size < SMALLEST_IMAGE || image.size > LARGEST_IMAGE)) {
        return "the image must have from 200h bytes to 512 MiB";
    }
    if (table.data && table.size != KEY1_TABLE_BYTES && table.size != BIOS_BYTES) {
        return "key1-table must have 1048h or 4000h bytes";
    }
    if (setup->memory_size != slot_memory_size(setup->settings)) {
        return "the memory must be the size of the save";
    }
    const uint32_t kind = setup->settings[OPTION_KIND].number;
    if (is_nand_save(&save_types[setup->settings[OPTION_SAVE].number]) &&
        (kind == KIND_PLAIN || kind == KIND_INFRARED)) {
        return "a NAND save needs a NAND card";
    }
    return NULL;
}

static ferry_error slot_init(void *self, const ferry_setup *setup) {
    const ferry_error refusal = check_setup(setup);
    if (refusal) {
        return refusal;
    }
    card_slot *slot = self;
    const ferry_setting *settings = setup->settings;
    const ferry_setting table = settings[OPTION_KEY1_TABLE];
    slot->boots_cold = settings[OPTION_BOOT].number;
    slot->has_key2 = settings[OPTION_KEY2].number;
    slot->ignore_wr = settings[OPTION_IGNORE_WR].number;
    slot->inserted = settings[OPTION_IMAGE].data != NULL;

    const save_type *type = &save_types[settings[OPTION_SAVE].number];
    slot->save = (save_memory){.bytes = setup->memory, .size = type->size};

    rom_card *card = &slot->card;
    card->notes = &slot->notes;
    card->image = (card_image){settings[OPTION_IMAGE].data,
                               slot->inserted ? (uint32_t)settings[OPTION_IMAGE].size : 0};
    const kind_options chosen = {
        .kind = settings[OPTION_KIND].number,
        .dsi = settings[OPTION_DSI].number,
        .redirect = settings[OPTION_REDIRECT].number,
        .chip_id = settings[OPTION_CHIP_ID].number,
        .has_nand_save = is_nand_save(type),
    };
    card->kind = kind_of_card(card->image, chosen);
    card->key1_table = table.size == BIOS_BYTES ? table.data + TABLE_IN_BIOS : table.data;
    card->save = &slot->save;
    card->nand_size = is_nand_save(type) ? type->size : 0;
    card->has_key2 = slot->has_key2;

    slot->chip.notes = &slot->notes;
    slot->chip.type = type;
    slot->chip.save = &slot->save;
    slot->infrared.notes = &slot->notes;
    slot->infrared.old_firmware = card->kind.old_firmware;

    /* These are for the save, which boot leaves alone. */
    oracle_start(&slot->notes, rules, is_nand_save(type) ? CARD_75 : CARD_60);
    oracle_mark(&slot->notes, ORACLE_OUTSIDE, card->kind.bluetooth ? WHOLE_SAVE : 0, 0);
    boot(slot, 0);
    return NULL;
}

/* Time and accesses */

/* `dma` can leave the clock ahead of `now` (CARD-67). */
static card_slot *caught_up(void *self, ferry_time now) {
    card_slot *slot = self;
    if (now > slot->clock) {
        services_move_clock(slot, now - slot->clock);
    }
    return slot;
}

static ferry_time sooner(const card_slot *slot, ferry_time time, uint32_t countdown) {
    return countdown != 0 && slot->clock + countdown < time ? slot->clock + countdown : time;
}

static ferry_time slot_advance(void *self, ferry_time now) {
    card_slot *slot = caught_up(self, now);
    ferry_time next = FERRY_NEVER;
    for (uint32_t cpu = 0; cpu < CPU_COUNT; cpu++) {
        next = sooner(slot, next, slot->sides[cpu].transfer.countdown);
        next = sooner(slot, next, slot->sides[cpu].spi_countdown);
    }
    return next;
}

static uint32_t slot_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width) {
    card_slot *slot = caught_up(self, now);
    return registers_read(slot, &slot->sides[port], address, width);
}

static void slot_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                       uint32_t value) {
    card_slot *slot = caught_up(self, now);
    registers_write(slot, &slot->sides[port], address, width, value);
}

/* Inputs */

static ferry_error check_input(const card_slot *slot, uint32_t input, const uint32_t *values,
                               uint32_t value_count) {
    if (input >= FERRY_COUNT(inputs) || value_count != inputs[input].argument_count) {
        return "no input takes those arguments";
    }
    for (uint32_t i = 0; i < value_count; i++) {
        if (values[i] > inputs[input].arguments[i].max) {
            return "an argument is out of range";
        }
    }
    if (input == INPUT_INSERTED && values[0] && slot->card.image.bytes == NULL) {
        return "there is no image to insert";
    }
    return NULL;
}

static ferry_error slot_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                            uint32_t value_count) {
    const ferry_error refusal = check_input(self, input, values, value_count);
    if (refusal) {
        return refusal;
    }
    card_slot *slot = caught_up(self, now);
    if (input == INPUT_OWNER && values[0] != slot->owner) {
        ownership_change(slot, values[0]);
    } else if (input == INPUT_INSERTED && values[0] != slot->inserted) {
        ownership_move_card(slot, values[0]);
    } else if (input == INPUT_DMA) {
        services_dma(slot, &slot->sides[values[0]], values[1]);
    } else if (input == INPUT_FLUSH) {
        services_flush(slot);
    }
    return NULL;
}

/* Outputs */

static uint32_t take_requests(slot_side *side) {
    const uint32_t requests = side->requests;
    side->requests = 0;
    oracle_claim(side->notes, CARD_15, ~(uint32_t)IF_DONE, 0);
    /* IF.19 from a transfer that is still running means that it ended early. */
    oracle_claim_stored(side->notes, IF_DONE, own(side, side->transfer.running ? BUSY : DONE_IRQ),
                        own(side, DONE_IRQ));
    /* The next request starts afresh. The test only saves time. */
    if (oracle_rule_behind(side->notes, own(side, DONE_IRQ)) != CARD_26) {
        oracle_mark(side->notes, CARD_26, own(side, DONE_IRQ), own(side, THIS_TRANSFER));
    }
    return requests;
}

static uint8_t peek_save(card_slot *slot, uint32_t offset) {
    if (offset >= slot->save.size) {
        oracle_claim(&slot->notes, CARD_59, UINT32_MAX, 0);
        return 0;
    }
    if (is_nand_save(slot->chip.type)) {
        nand_claim_byte(&slot->card, offset);
    } else {
        spi_rely_on_byte(slot);
        save_chip_claim_byte(&slot->chip, offset);
    }
    return slot->save.bytes[offset];
}

static uint32_t slot_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    card_slot *slot = caught_up(self, now);
    switch (output) {
    case OUTPUT_ARM9_IRQ:
    case OUTPUT_ARM7_IRQ: return take_requests(&slot->sides[output == OUTPUT_ARM7_IRQ]);
    case OUTPUT_ARM9_DRQ:
    case OUTPUT_ARM7_DRQ:
        oracle_cite(&slot->notes, CARD_28);
        return transfer_read_drq(&slot->sides[output == OUTPUT_ARM7_DRQ], UINT32_MAX);
    case OUTPUT_DMA_WORDS:
    case OUTPUT_DMA_CYCLES:
        oracle_claim(&slot->notes, CARD_67, UINT32_MAX, 0);
        return output == OUTPUT_DMA_WORDS ? slot->dma_words : slot->dma_cycles;
    case OUTPUT_DMA_SUM:
        oracle_claim_stored(&slot->notes, UINT32_MAX, DMA_SUM, 0);
        return slot->dma_sum;
    case OUTPUT_FLUSH_OFFSET:
    case OUTPUT_FLUSH_SIZE:
        oracle_claim(&slot->notes, CARD_68, UINT32_MAX, FLUSHED);
        return output == OUTPUT_FLUSH_OFFSET ? slot->flushed.start : slot->flushed.size;
    default: return peek_save(slot, offset);
    }
}

static oracle_notes *slot_notes(void *self) {
    return &((card_slot *)self)->notes;
}

static const ferry_device device = {
    .name = "nds-card",
    .ports = ports,
    .port_count = FERRY_COUNT(ports),
    .options = options,
    .option_count = FERRY_COUNT(options),
    .inputs = inputs,
    .input_count = FERRY_COUNT(inputs),
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .memory_size = slot_memory_size,
    .memory_blank = 0xFF,
    .size = sizeof(card_slot),
    .init = slot_init,
    .reset = slot_reset,
    .read = slot_read,
    .write = slot_write,
    .advance = slot_advance,
    .set = slot_set,
    .get = slot_get,
};

const oracle nds_card_oracle = {&device, rules, FERRY_COUNT(rules), slot_notes};
