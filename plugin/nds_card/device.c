/* nds-card behind the device interface. */
#include "ferry/nds_card.h"
#include "plugin/common/input.h"
#include "plugin/common/internal.h"
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/rom.h"

enum {
    CARD_OPTION_IMAGE,
    CARD_OPTION_SAVE,
    CARD_OPTION_BOOT,
    CARD_OPTION_KEY1_TABLE,
    CARD_OPTION_KEY2,
    CARD_OPTION_CHIP_ID,
    CARD_OPTION_IGNORE_WR,
    CARD_OPTION_KIND,
    CARD_OPTION_DSI,
    CARD_OPTION_REDIRECT
};

enum { CARD_IGNORE_WR_OFF, CARD_IGNORE_WR_ON, CARD_IGNORE_WR_ROM_READS };

enum { CARD_INPUT_OWNER, CARD_INPUT_INSERTED, CARD_INPUT_DMA, CARD_INPUT_FLUSH };

/* The results of `dma` and `flush` come first, so that their numbers index `results`. */
enum {
    CARD_OUTPUT_DMA_WORDS,
    CARD_OUTPUT_DMA_SUM,
    CARD_OUTPUT_DMA_CYCLES,
    CARD_OUTPUT_FLUSH_OFFSET,
    CARD_OUTPUT_FLUSH_SIZE,
    CARD_RESULT_COUNT,
    CARD_OUTPUT_ARM9_IRQ = CARD_RESULT_COUNT,
    CARD_OUTPUT_ARM7_IRQ,
    CARD_OUTPUT_ARM9_DRQ,
    CARD_OUTPUT_ARM7_DRQ,
    CARD_OUTPUT_SAVE
};

typedef struct card_instance {
    ferry_nds_card card;
    const uint8_t *save_memory;
    size_t save_size;
    uint8_t results[CARD_RESULT_COUNT][4]; /* little-endian, and saved after the card's state */
    uint8_t moved[4 * FERRY_NDS_CARD_MAX_WORDS];
} card_instance;

static const char *const card_ports[] = {"arm9", "arm7"};

static const ferry_register card_registers[] = {
    {.name = "AUXSPICNT", .address = FERRY_NDS_CARD_AUXSPICNT, .size = 2, .width = 16},
    {.name = "AUXSPIDATA", .address = FERRY_NDS_CARD_AUXSPIDATA, .size = 2, .width = 8},
    {.name = "ROMCTRL", .address = FERRY_NDS_CARD_ROMCTRL, .size = 4, .width = 32},
    {.name = "COMMAND", .address = FERRY_NDS_CARD_COMMAND, .size = 8, .width = 8},
    {.name = "SEED0", .address = FERRY_NDS_CARD_SEED0, .size = 4, .width = 32},
    {.name = "SEED1", .address = FERRY_NDS_CARD_SEED1, .size = 4, .width = 32},
    {.name = "SEED0H", .address = FERRY_NDS_CARD_SEED0_HIGH, .size = 2, .width = 16},
    {.name = "SEED1H", .address = FERRY_NDS_CARD_SEED1_HIGH, .size = 2, .width = 16},
    {.name = "DATA",
     .address = FERRY_NDS_CARD_DATA,
     .size = 4,
     .width = 32,
     .flags = FERRY_REGISTER_READ_ACTS},
};

static const char *const card_save_chips[] = {
    "none",       "eeprom-512", "eeprom-8k", "eeprom-64k", "eeprom-128k", "fram-8k", "fram-32k",
    "flash-256k", "flash-512k", "flash-1m",  "flash-8m",   "nand-8m",     "nand-16m"};
static const char *const card_boots[] = {"direct", "cold"};
static const char *const card_switch[] = {"off", "on"};
static const char *const card_ignore_wr[] = {"off", "on", "rom-reads"};
static const char *const card_kinds[] = {"auto", "plain", "infrared", "nand"};
static const char *const card_overrulings[] = {"auto", "off", "on"};

static const ferry_option card_options[] = {
    [CARD_OPTION_IMAGE] = {.name = "image",
                           .help = "the card's ROM; without it the slot is empty",
                           .kind = FERRY_OPTION_DATA,
                           .max = CARD_ROM_MAX_SIZE},
    [CARD_OPTION_SAVE] = {.name = "save",
                          .help = "the card's save chip (CARD-59), or its NAND save",
                          .choices = card_save_chips,
                          .choice_count = FERRY_COUNT(card_save_chips)},
    [CARD_OPTION_BOOT] = {.name = "boot",
                          .help = "start as the firmware leaves the slot, or as the BIOS finds it",
                          .choices = card_boots,
                          .choice_count = FERRY_COUNT(card_boots)},
    [CARD_OPTION_KEY1_TABLE] = {.name = "key1-table",
                                .help = "an ARM7 BIOS, or its Blowfish table (CARD-40)",
                                .kind = FERRY_OPTION_DATA,
                                .max = CARD_BIOS_SIZE},
    [CARD_OPTION_KEY2] = {.name = "key2",
                          .help = "scramble the wire, so that KEY2 mistakes show (CARD-39)",
                          .choices = card_switch,
                          .choice_count = FERRY_COUNT(card_switch)},
    [CARD_OPTION_CHIP_ID] = {.name = "chip-id",
                             .help = "the card's ID; 0 derives it from the size (CARD-53)",
                             .kind = FERRY_OPTION_NUMBER,
                             .max = UINT32_MAX},
    [CARD_OPTION_IGNORE_WR] = {.name = "ignore-wr",
                               .help = "read even with WR set, for old homebrew (CARD-33b)",
                               .choices = card_ignore_wr,
                               .choice_count = FERRY_COUNT(card_ignore_wr)},
    [CARD_OPTION_KIND] = {.name = "kind",
                          .help = "the kind of card; auto goes by the image, ID and save",
                          .choices = card_kinds,
                          .choice_count = FERRY_COUNT(card_kinds)},
    [CARD_OPTION_DSI] = {.name = "dsi",
                         .help = "whether the card has a DSi area (CARD-70)",
                         .choices = card_overrulings,
                         .choice_count = FERRY_COUNT(card_overrulings)},
    [CARD_OPTION_REDIRECT] = {.name = "redirect",
                              .help = "whether reads below 8000 are redirected (CARD-50b)",
                              .choices = card_overrulings,
                              .choice_count = FERRY_COUNT(card_overrulings)},
};

static const ferry_argument card_dma_arguments[] = {{"CPU", 0, 1},
                                                    {"COUNT", 0, FERRY_NDS_CARD_MAX_WORDS}};
static const ferry_argument card_inserted_argument = {"IN", 0, 1};

static const ferry_input card_inputs[] = {
    [CARD_INPUT_OWNER] = {"owner", "EXMEMCNT bit 11: 0 the ARM9, 1 the ARM7", card_dma_arguments, 1,
                          0},
    [CARD_INPUT_INSERTED] = {"inserted", "whether the card is in the slot", &card_inserted_argument,
                             1, 0},
    [CARD_INPUT_DMA] = {"dma", "take words of a read, each as soon as it is there (CARD-67)",
                        card_dma_arguments, 2, 0},
    [CARD_INPUT_FLUSH] = {"flush", "collect the range of save bytes that changed (CARD-68)", NULL,
                          0, 0},
};

static const ferry_output card_outputs[] = {
    {"dma.words", "how many words the last dma took", FERRY_OUTPUT_LEVEL, 32},
    {"dma.sum", "their checksum: sum * 33 + word", FERRY_OUTPUT_LEVEL, 32},
    {"dma.cycles", "how long they took", FERRY_OUTPUT_LEVEL, 32},
    {"flush.offset", "where the last flush's range starts", FERRY_OUTPUT_LEVEL, 32},
    {"flush.size", "its size, or 0", FERRY_OUTPUT_LEVEL, 32},
    {"arm9.irq", "IF bits requested of the ARM9", FERRY_OUTPUT_PULSES, 32},
    {"arm7.irq", "IF bits requested of the ARM7", FERRY_OUTPUT_PULSES, 32},
    {"arm9.drq", "the ARM9's DMA request", FERRY_OUTPUT_LEVEL, 1},
    {"arm7.drq", "the ARM7's DMA request", FERRY_OUTPUT_LEVEL, 1},
    {"save", "a byte of the save", FERRY_OUTPUT_MEMORY, 8},
};

static ferry_nds_card *card_of(void *self) {
    return &((card_instance *)self)->card;
}

static size_t card_device_memory_size(const ferry_setting *settings) {
    return ferry_nds_card_save_chip_size(
        (ferry_nds_card_save_chip)settings[CARD_OPTION_SAVE].number);
}

static ferry_error card_device_init(void *self, const ferry_setup *setup) {
    const ferry_setting *settings = setup->settings;
    ferry_nds_card_config config = {
        .boot = (ferry_nds_card_boot)settings[CARD_OPTION_BOOT].number,
        .key2 = settings[CARD_OPTION_KEY2].number != 0,
        .ignore_wr = settings[CARD_OPTION_IGNORE_WR].number == CARD_IGNORE_WR_ON,
        .image = settings[CARD_OPTION_IMAGE].data,
        .image_size = settings[CARD_OPTION_IMAGE].size,
        .key1_table = settings[CARD_OPTION_KEY1_TABLE].data,
        .key1_table_size = settings[CARD_OPTION_KEY1_TABLE].size,
        .chip_id = settings[CARD_OPTION_CHIP_ID].number,
        .save_chip = (ferry_nds_card_save_chip)settings[CARD_OPTION_SAVE].number,
        .save_memory = setup->memory,
        .save_size = setup->memory_size,
        .ignore_wr_on_rom_reads =
            settings[CARD_OPTION_IGNORE_WR].number == CARD_IGNORE_WR_ROM_READS,
        .kind = (ferry_nds_card_kind)settings[CARD_OPTION_KIND].number,
        .dsi = (ferry_nds_card_choice)settings[CARD_OPTION_DSI].number,
        .redirect = (ferry_nds_card_choice)settings[CARD_OPTION_REDIRECT].number,
    };
    card_instance *instance = self;
    instance->save_memory = setup->memory;
    instance->save_size = setup->memory_size;
    return ferry_nds_card_init(&instance->card, &config);
}

static void card_device_reset(void *self, ferry_time now) {
    card_instance *instance = self;
    ferry_nds_card_reset(&instance->card, now);
    memset(instance->results, 0, sizeof instance->results);
}

/* These go through the functions named after a width, so that the fuzzer covers what hosts call. */
static uint32_t card_device_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                                 uint32_t width) {
    switch (width) {
    case 8: return ferry_nds_card_read8(card_of(self), now, (ferry_nds_cpu)port, address);
    case 16: return ferry_nds_card_read16(card_of(self), now, (ferry_nds_cpu)port, address);
    default: return ferry_nds_card_read32(card_of(self), now, (ferry_nds_cpu)port, address);
    }
}

static void card_device_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                              uint32_t width, uint32_t value) {
    ferry_nds_card *card = card_of(self);
    ferry_nds_cpu cpu = (ferry_nds_cpu)port;
    if (width == 8) {
        ferry_nds_card_write8(card, now, cpu, address, (uint8_t)value);
    } else if (width == 16) {
        ferry_nds_card_write16(card, now, cpu, address, (uint16_t)value);
    } else {
        ferry_nds_card_write32(card, now, cpu, address, value);
    }
}

static ferry_time card_device_advance(void *self, ferry_time now) {
    return ferry_nds_card_advance(card_of(self), now);
}

/* CARD-67 */
static void card_device_dma(card_instance *instance, ferry_time now, ferry_nds_cpu cpu,
                            uint32_t count) {
    ferry_nds_card *card = &instance->card;
    now = ferry_nds_card_private_catch_up(card, now);
    ferry_time last = ferry_nds_card_words_ready(card, cpu, count);
    uint32_t words = ferry_nds_card_read_words(card, now, cpu, instance->moved, count);
    uint32_t sum = 0;
    for (uint32_t i = 0; i < words; i++) {
        sum = sum * 33 + card_get32(instance->moved + 4 * i);
    }
    card_put32(instance->results[CARD_OUTPUT_DMA_WORDS], words);
    card_put32(instance->results[CARD_OUTPUT_DMA_SUM], sum);
    card_put32(instance->results[CARD_OUTPUT_DMA_CYCLES],
               last == FERRY_NEVER ? 0 : (uint32_t)(last - now));
}

/* CARD-68 */
static void card_device_flush(card_instance *instance, ferry_time now) {
    ferry_nds_card_advance(&instance->card, now);
    ferry_nds_card_range range = ferry_nds_card_take_save_changes(&instance->card);
    card_put32(instance->results[CARD_OUTPUT_FLUSH_OFFSET], range.offset);
    card_put32(instance->results[CARD_OUTPUT_FLUSH_SIZE], range.size);
}

static ferry_error card_device_set(void *self, ferry_time now, uint32_t input,
                                   const uint32_t *values, uint32_t value_count) {
    ferry_error error = ferry_input_check(&ferry_nds_card_device, input, values, value_count);
    if (error) {
        return error;
    }
    switch (input) {
    case CARD_INPUT_INSERTED: return ferry_nds_card_set_inserted(card_of(self), now, values[0]);
    case CARD_INPUT_OWNER:
        ferry_nds_card_set_owner(card_of(self), now, (ferry_nds_cpu)values[0]);
        break;
    case CARD_INPUT_DMA: card_device_dma(self, now, (ferry_nds_cpu)values[0], values[1]); break;
    default: card_device_flush(self, now); break;
    }
    return NULL;
}

static uint32_t card_device_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    card_instance *instance = self;
    ferry_nds_card *card = &instance->card;
    ferry_nds_card_private_catch_up(card, now);
    if (output < CARD_RESULT_COUNT) {
        return card_get32(instance->results[output]);
    }
    switch (output) {
    case CARD_OUTPUT_ARM9_IRQ: return ferry_nds_card_take_irq(card, FERRY_NDS_ARM9);
    case CARD_OUTPUT_ARM7_IRQ: return ferry_nds_card_take_irq(card, FERRY_NDS_ARM7);
    case CARD_OUTPUT_ARM9_DRQ: return ferry_nds_card_drq(card, FERRY_NDS_ARM9);
    case CARD_OUTPUT_ARM7_DRQ: return ferry_nds_card_drq(card, FERRY_NDS_ARM7);
    default: return offset < instance->save_size ? instance->save_memory[offset] : 0;
    }
}

static size_t card_device_save(const void *self, uint8_t *state, size_t capacity) {
    const card_instance *instance = self;
    size_t room = capacity > sizeof instance->results ? capacity - sizeof instance->results : 0;
    size_t size = ferry_nds_card_save(&instance->card, state, room);
    if (size <= room) {
        memcpy(state + size, instance->results, sizeof instance->results);
    }
    return size + sizeof instance->results;
}

static ferry_error card_device_load(void *self, const uint8_t *state, size_t size) {
    card_instance *instance = self;
    /* Whatever is too short for the results is also too short for the card, which says so. */
    size_t card_size = size <= sizeof instance->results ? size : size - sizeof instance->results;
    ferry_error error = ferry_nds_card_load(&instance->card, state, card_size);
    if (!error) {
        memcpy(instance->results, state + card_size, sizeof instance->results);
    }
    return error;
}

const ferry_device ferry_nds_card_device = {
    .name = "nds-card",
    .help = "Nintendo DS gamecard bus, cards and their saves",
    .clock_cycles = FERRY_NDS_CLOCK_HZ,
    .clock_seconds = 1,
    .ports = card_ports,
    .port_count = FERRY_COUNT(card_ports),
    .registers = card_registers,
    .register_count = FERRY_COUNT(card_registers),
    .options = card_options,
    .option_count = FERRY_COUNT(card_options),
    .inputs = card_inputs,
    .input_count = FERRY_COUNT(card_inputs),
    .outputs = card_outputs,
    .output_count = FERRY_COUNT(card_outputs),
    .memory_size = card_device_memory_size,
    .memory_blank = 0xFF,
    .size = sizeof(card_instance),
    .init = card_device_init,
    .reset = card_device_reset,
    .read = card_device_read,
    .write = card_device_write,
    .advance = card_device_advance,
    .set = card_device_set,
    .get = card_device_get,
    .save = card_device_save,
    .load = card_device_load,
};
