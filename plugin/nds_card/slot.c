/* What is in the slot and who has it: power-on, reset, ownership and removal. */
#include "plugin/nds_card/controller.h"
#include "plugin/nds_card/infrared.h"
#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/save_chip.h"

static void card_own_power_off(void *context) {
    ferry_nds_card *card = context;
    ferry_card_rom_reset(card);
    ferry_nds_card_spi_power_off(&card->chip);
    card->infrared = INFRARED_AWAITS_COMMAND;
}

/* The card learns of a command from its first byte. */
static void card_own_select(void *context) {
    (void)context;
}

static uint8_t card_own_exchange(void *context, uint8_t byte) {
    ferry_nds_card *card = context;
    return card->rom.kind == FERRY_NDS_CARD_KIND_INFRARED
               ? ferry_card_infrared_exchange(card, byte)
               : ferry_nds_card_spi_exchange(&card->chip, byte);
}

static void card_own_release(void *context) {
    ferry_nds_card *card = context;
    ferry_nds_card_spi_release(&card->chip);
    card->infrared = INFRARED_AWAITS_COMMAND;
}

static const ferry_nds_card_cartridge card_own_cartridge = {
    .start = ferry_card_rom_start,
    .receive = ferry_card_rom_receive,
    .receive_many = ferry_card_rom_receive_many,
    .transmit = ferry_card_rom_transmit,
    .finish = ferry_card_rom_finish,
    .gap = ferry_card_rom_gap,
    .reset = ferry_card_rom_reset,
    .power_off = card_own_power_off,
    .spi_select = card_own_select,
    .spi_exchange = card_own_exchange,
    .spi_release = card_own_release,
};

static ferry_error card_check_cartridge(const ferry_nds_card_config *config) {
    const ferry_nds_card_cartridge *host = config->cartridge;
    if (config->image || config->key1_table || config->chip_id || config->save_chip ||
        config->kind || config->dsi || config->redirect) {
        return "a host's cartridge takes the place of the image, KEY1 table, chip ID, save chip, "
               "kind, dsi and redirect";
    }
    if (!host->start || !host->receive || !host->transmit || !host->finish || !host->reset ||
        !host->power_off || !host->spi_select || !host->spi_exchange || !host->spi_release) {
        return "the cartridge lacks a function: only receive_many and gap are optional";
    }
    return config->key2 && !host->gap ? "key2 needs a cartridge with a gap function" : NULL;
}

static ferry_error card_check_config(const ferry_nds_card_config *config) {
    if ((uint32_t)config->boot > FERRY_NDS_CARD_BOOT_COLD) {
        return "boot must be direct or cold";
    }
    ferry_error error = config->cartridge ? card_check_cartridge(config) : NULL;
    error = error ? error : ferry_card_image_check(config);
    return error ? error
                 : ferry_card_chip_check(config->save_chip, config->save_memory, config->save_size);
}

/* CARD-01b */
static void card_power_on(ferry_nds_card *card, bool inserted) {
    struct ferry_nds_card_side side = {.transfer = card_idle_transfer()};
    if (card->direct_boot) {
        side.auxspicnt = FERRY_NDS_CARD_AUXSPICNT_ENABLE;
        side.romctrl = FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET;
        card->rom.state.mode = inserted ? CARD_ROM_MAIN : CARD_ROM_RAW;
    }
    card->controller = (struct ferry_nds_card_controller){
        .due = FERRY_NEVER, .sides = {side, side}, .inserted = inserted};
}

/* Takes from the config all that goes with a game. */
static void card_take_card(ferry_nds_card *card, const ferry_nds_card_config *config) {
    card->cartridge = config->cartridge ? config->cartridge : &card_own_cartridge;
    card->context = config->cartridge ? config->context : card;
    card->own_cartridge = !config->cartridge;
    card->has_cartridge = config->image || config->cartridge;
    card->ignore_wr = config->ignore_wr;
    card->ignore_wr_on_rom_reads = config->ignore_wr_on_rom_reads;
    ferry_card_image_init(&card->rom, config);
    ferry_card_chip_init(&card->chip, config->save_chip, config->save_memory);
    card_own_power_off(card); /* a damaged state may have left work in a card that was out */
}

ferry_error ferry_nds_card_init(ferry_nds_card *card, const ferry_nds_card_config *config) {
    ferry_nds_card_config chosen = config ? *config : (ferry_nds_card_config){0};
    ferry_error error = card_check_config(&chosen);
    if (error) {
        return error;
    }
    memset(card, 0, sizeof *card);
    card->direct_boot = chosen.boot == FERRY_NDS_CARD_BOOT_DIRECT;
    card->key2 = chosen.key2;
    card_take_card(card, &chosen);
    card_power_on(card, card->has_cartridge);
    return NULL;
}

void ferry_nds_card_reset(ferry_nds_card *card, ferry_time now) {
    if (card->controller.inserted) {
        card->cartridge->power_off(card->context);
    }
    card_power_on(card, card->controller.inserted);
    ferry_nds_card_private_catch_up(card, now);
}

/* CARD-11b. Returns whether there was a transfer to cut. */
static bool card_disconnect(ferry_nds_card *card) {
    struct ferry_nds_card_transfer *transfer = &card_owner(card)->transfer;
    bool connected = transfer->connected;
    ferry_card_transfer_settle(card, transfer);
    transfer->connected = false;
    return connected;
}

void ferry_nds_card_set_owner(ferry_nds_card *card, ferry_time now, ferry_nds_cpu owner) {
    struct ferry_nds_card_controller *controller = &card->controller;
    ferry_nds_card_private_catch_up(card, now);
    if ((owner & 1) == controller->owner) {
        return;
    }
    if (card_disconnect(card)) {
        card->cartridge->finish(card->context);
    }
    ferry_card_spi_release(card); /* CARD-58b */
    uint32_t before = card_owner(card)->romctrl;
    controller->owner = (uint8_t)(owner & 1);
    if (controller->inserted &&
        (before & ~card_owner(card)->romctrl & FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET)) {
        card->cartridge->reset(card->context); /* CARD-12 */
    }
}

ferry_error ferry_nds_card_set_inserted(ferry_nds_card *card, ferry_time now, bool inserted) {
    struct ferry_nds_card_controller *controller = &card->controller;
    if (inserted && !card->has_cartridge) {
        return "there is no card to insert: the device was set up without an image";
    }
    ferry_nds_card_private_catch_up(card, now);
    if (controller->inserted && !inserted) {
        card_disconnect(card);
        card->cartridge->power_off(card->context);
        controller->spi_selected = false;
        controller->sides[0].irq |= FERRY_NDS_CARD_IRQ_REMOVED; /* CARD-15 */
        controller->sides[1].irq |= FERRY_NDS_CARD_IRQ_REMOVED;
    }
    controller->inserted = inserted;
    return NULL;
}

ferry_error ferry_nds_card_insert(ferry_nds_card *card, ferry_time now,
                                  const ferry_nds_card_config *config) {
    ferry_nds_card_config chosen = config ? *config : (ferry_nds_card_config){0};
    chosen.key2 = card->key2;
    ferry_error error = card_check_config(&chosen);
    if (error) {
        return error;
    }
    if (card->chip.state.changed_end != 0) {
        return "the old card's save has changes: take them with ferry_nds_card_take_save_changes";
    }
    ferry_nds_card_set_inserted(card, now, false);
    card_take_card(card, &chosen);
    card->controller.inserted = card->has_cartridge;
    return NULL;
}

uint32_t ferry_nds_card_chip_id(const ferry_nds_card *card) {
    return card->rom.image ? card_rom_id(&card->rom) : UINT32_MAX;
}

ferry_nds_card_range ferry_nds_card_take_save_changes(ferry_nds_card *card) {
    return ferry_nds_card_spi_take_save_changes(&card->chip);
}
