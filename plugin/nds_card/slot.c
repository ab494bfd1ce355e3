/* What is in the slot and who has it: power-on, reset, ownership and removal. */
#include "plugin/nds_card/controller.h"
#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/save_chip.h"

static void card_own_power_off(void *context) {
    ferry_card_rom_reset(context);
    ferry_card_chip_power_off(&((ferry_nds_card *)context)->chip);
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
    .spi_select = ferry_card_chip_select,
    .spi_exchange = ferry_card_chip_exchange,
    .spi_release = ferry_card_chip_release,
};

static ferry_error card_check_cartridge(const ferry_nds_card_config *config) {
    const ferry_nds_card_cartridge *host = config->cartridge;
    if (config->image || config->key1_table || config->chip_id || config->save_chip) {
        return "a host's cartridge takes the place of the image, KEY1 table, chip ID and save chip";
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
    return error ? error : ferry_card_chip_check(config);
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

ferry_error ferry_nds_card_init(ferry_nds_card *card, const ferry_nds_card_config *config) {
    ferry_nds_card_config chosen = config ? *config : (ferry_nds_card_config){0};
    ferry_error error = card_check_config(&chosen);
    if (error) {
        return error;
    }
    memset(card, 0, sizeof *card);
    card->cartridge = chosen.cartridge ? chosen.cartridge : &card_own_cartridge;
    card->context = chosen.cartridge ? chosen.context : card;
    card->own_cartridge = !chosen.cartridge;
    card->has_cartridge = chosen.image || chosen.cartridge;
    card->direct_boot = chosen.boot == FERRY_NDS_CARD_BOOT_DIRECT;
    card->key2 = chosen.key2;
    card->ignore_wr = chosen.ignore_wr;
    ferry_card_image_init(&card->rom, &chosen);
    ferry_card_chip_init(&card->chip, &chosen);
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
