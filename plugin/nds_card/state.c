#include "plugin/common/state.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/controller.h"
#include "plugin/nds_card/infrared.h"
#include "plugin/nds_card/nand.h"
#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/save_chip.h"

/* Above the longest command and gaps, and a word, at the slow clock. */
#define CARD_LONGEST_WAIT 0x1FFFFU

typedef struct card_scratch {
    const ferry_nds_card *card;
    struct ferry_nds_card_controller controller;
    struct ferry_nds_card_rom_state rom;
    card_chip_scratch chip;
    uint8_t infrared;
    struct ferry_nds_card_nand nand;
} card_scratch;

/* Kept as the wait that remains, so that all past times save the same bytes. */
static void card_time_field(state_codec *codec, ferry_time now, ferry_time *time,
                            ferry_time longest) {
    *time = now + ferry_state_number(codec, 4, card_later(*time, now) - now, longest);
}

static void card_due_field(state_codec *codec, ferry_time now, ferry_time *due) {
    card_time_field(codec, now, due, CARD_LONGEST_WAIT);
    ferry_state_require(codec, *due > now, "the saved state is damaged: a transfer is overdue");
}

static void card_read_fields(state_codec *codec, ferry_time now,
                             struct ferry_nds_card_transfer *transfer) {
    card_time_field(codec, now, &transfer->ready, CARD_LONGEST_WAIT);
    card_time_field(codec, now, &transfer->second,
                    transfer->ready - now + transfer->word_cycles + transfer->gap2_cycles);
    state_u8(codec, &transfer->buffered, transfer->left > 1 ? 2 : 1);
    for (size_t i = 0; i < transfer->buffered; i++) {
        state_u32(codec, &transfer->buffer[i], UINT32_MAX);
    }
}

/* Only what the transfer's phase uses is kept, so no mixture of phases can be loaded. */
static void card_transfer_fields(state_codec *codec, ferry_time now,
                                 struct ferry_nds_card_side *side) {
    struct ferry_nds_card_transfer *transfer = &side->transfer;
    if (codec->in) {
        *transfer = card_idle_transfer();
    }
    state_bits32(codec, &transfer->control, CARD_ROMCTRL_STORED);
    bool writes = (transfer->control & FERRY_NDS_CARD_ROMCTRL_WRITE) != 0;
    uint32_t allowed = CARD_ROMCTRL_STORED | (writes ? FERRY_NDS_CARD_ROMCTRL_DRQ : 0);
    state_bits32(codec, &side->romctrl, allowed);
    if (!transfer->control) {
        return;
    }
    ferry_state_require(codec, transfer->control & side->romctrl & FERRY_NDS_CARD_ROMCTRL_BUSY,
                        "the saved state is damaged: a transfer runs without the busy bit");
    card_capture(transfer, transfer->control);
    state_bool(codec, &transfer->connected);
    state_u32(codec, &transfer->left, card_length_words(transfer->control));
    if (transfer->left && !writes) {
        card_read_fields(codec, now, transfer);
    } else if (transfer->left && (side->romctrl & FERRY_NDS_CARD_ROMCTRL_DRQ)) {
        card_time_field(codec, now, &transfer->second, CARD_LONGEST_WAIT);
    } else {
        card_due_field(codec, now, &transfer->due);
    }
}

static void card_side_fields(state_codec *codec, ferry_time now, struct ferry_nds_card_side *side) {
    card_transfer_fields(codec, now, side);
    state_u32(codec, &side->remembered, UINT32_MAX);
    state_u32(codec, &side->outgoing, UINT32_MAX);
    state_bits32(codec, &side->irq, FERRY_NDS_CARD_IRQ_DONE | FERRY_NDS_CARD_IRQ_REMOVED);
    state_u64(codec, &side->command, UINT64_MAX);
    state_u32(codec, &side->seeds[0], UINT32_MAX);
    state_u32(codec, &side->seeds[1], UINT32_MAX);
    state_bits32(codec, &side->seeds[2], CARD_SEEDS_HIGH_STORED);
    state_bits16(codec, &side->auxspicnt, CARD_AUXSPICNT_STORED);
    state_u8(codec, &side->spi_reply, UINT8_MAX);
    card_time_field(codec, now, &side->spi_done,
                    CARD_SPI_FASTEST_CYCLES << FERRY_NDS_CARD_AUXSPICNT_RATE);
}

static void card_controller_fields(state_codec *codec,
                                   struct ferry_nds_card_controller *controller) {
    state_u64(codec, &controller->now, INT64_MAX);
    state_u8(codec, &controller->owner, FERRY_NDS_ARM7);
    state_bool(codec, &controller->inserted);
    state_bool(codec, &controller->spi_selected);
    ferry_state_require(codec, controller->inserted || !controller->spi_selected,
                        "the saved state is damaged: a chip is selected in an empty slot");
    ferry_card_key2_fields(codec, &controller->key2);
    for (size_t cpu = 0; cpu < 2; cpu++) {
        struct ferry_nds_card_side *side = &controller->sides[cpu];
        card_side_fields(codec, controller->now, side);
        ferry_state_require(
            codec, !side->transfer.connected || (controller->inserted && cpu == controller->owner),
            "the saved state is damaged: a transfer reaches a card that it cannot");
    }
    card_schedule(controller);
}

static void card_setting_field(state_codec *codec, bool setting, ferry_error cause) {
    ferry_state_require(codec, ferry_state_number(codec, 1, setting, 1) == setting, cause);
}

/* Version 1 knew only plain cards, and derived the ID from the image's length alone. A game that
 * sees the ID change takes its card for pulled out, so that ID stays until the card is reset. */
static void card_adopt_version_1(card_scratch *scratch) {
    const struct ferry_nds_card_rom *rom = &scratch->card->rom;
    bool in_command = scratch->chip.state.command.action != CHIP_IDLE;
    scratch->rom.keeps_first_id = rom->first_id != rom->chip_id;
    scratch->infrared = rom->kind == FERRY_NDS_CARD_KIND_INFRARED && in_command
                            ? INFRARED_PASSES_ON
                            : INFRARED_AWAITS_COMMAND;
    ferry_card_nand_reset(&scratch->nand);
}

static void card_kind_fields(state_codec *codec, card_scratch *scratch) {
    uint8_t kind = scratch->card->rom.kind;
    ferry_state_require(codec, ferry_state_number(codec, 1, kind, UINT8_MAX) == kind,
                        "the saved state is of another kind of card");
    state_bool(codec, &scratch->rom.keeps_first_id);
    if (kind == FERRY_NDS_CARD_KIND_INFRARED) {
        state_u8(codec, &scratch->infrared, INFRARED_GIVES_SECOND_NOISE);
    } else if (kind == FERRY_NDS_CARD_KIND_NAND) {
        ferry_card_nand_fields(codec, scratch->card, &scratch->nand);
    }
}

static void card_fields(state_codec *codec, void *context) {
    card_scratch *scratch = context;
    const ferry_nds_card *card = scratch->card;
    card_setting_field(codec, card->own_cartridge,
                       "of the saved state and the device, only one has a host's cartridge");
    card_setting_field(codec, card->key2, "the saved state was made with another key2 setting");
    card_controller_fields(codec, &scratch->controller);
    ferry_state_require(codec, card->has_cartridge || !scratch->controller.inserted,
                        "the saved state has a card in the slot, and this device has no image");
    if (card->own_cartridge) {
        ferry_card_rom_fields(codec, &scratch->rom);
        ferry_state_require(codec, card->key2 || !scratch->rom.scrambling,
                            "the saved state is damaged: the card scrambles with key2 off");
        ferry_card_chip_fields(codec, &scratch->chip);
        if (codec->version == 1) {
            card_adopt_version_1(scratch);
        } else {
            card_kind_fields(codec, scratch);
        }
    }
}

static const state_format card_format = {{'N', 'C', 'R', 'D'}, 2, card_fields};

static card_scratch card_scratch_of(const ferry_nds_card *card) {
    return (card_scratch){.card = card,
                          .controller = card->controller,
                          .rom = card->rom.state,
                          .chip = card_chip_scratch_of(&card->chip),
                          .infrared = card->infrared,
                          .nand = card->nand};
}

size_t ferry_nds_card_save(const ferry_nds_card *card, uint8_t *state, size_t capacity) {
    card_scratch scratch = card_scratch_of(card);
    return ferry_state_save(&card_format, &scratch, state, capacity);
}

ferry_error ferry_nds_card_load(ferry_nds_card *card, const uint8_t *state, size_t size) {
    card_scratch scratch = card_scratch_of(card);
    ferry_error error = ferry_state_load(&card_format, &scratch, state, size);
    if (!error) {
        card->controller = scratch.controller;
        card->rom.state = scratch.rom;
        card->infrared = scratch.infrared;
        card->nand = scratch.nand;
        ferry_card_chip_adopt(&card->chip, &scratch.chip);
    }
    return error;
}
