#include "fuzz/devices/nds_card/hooks/any_config.h"

#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/idle_cartridge.h"

#define TOO_LARGE_IMAGE 0x20000001U

static const ferry_nds_card_cartridge *any_cartridge(host_bytes *h) {
    static ferry_nds_card_cartridge calls;
    uint64_t missing = host_number(h, 2);
    calls = (ferry_nds_card_cartridge){
        .start = missing & 0x001 ? NULL : hear_command,
        .receive = missing & 0x002 ? NULL : give_word,
        .receive_many = missing & 0x004 ? NULL : give_words,
        .transmit = missing & 0x008 ? NULL : hear_word,
        .finish = missing & 0x010 ? NULL : hear,
        .gap = missing & 0x020 ? NULL : hear_word,
        .reset = missing & 0x040 ? NULL : hear,
        .power_off = missing & 0x080 ? NULL : hear,
        .spi_select = missing & 0x100 ? NULL : hear,
        .spi_exchange = missing & 0x200 ? NULL : give_byte,
        .spi_release = missing & 0x400 ? NULL : hear,
    };
    return &calls;
}

ferry_nds_card_save_chip card_any_chip(host_bytes *h) {
    return (ferry_nds_card_save_chip)host_choice(h, FERRY_NDS_CARD_SAVE_LEARN + 1);
}

static void choose_own_card(ferry_nds_card_config *config, host_bytes *h) {
    if (host_below(h, 2)) {
        bool too_large = host_errs(h);
        config->image_size = too_large ? TOO_LARGE_IMAGE : (size_t)host_number(h, 2);
        config->image = host_lend(h, too_large ? 1 : config->image_size);
    }
    if (host_below(h, 2)) {
        config->key1_table_size = host_below(h, 2) ? 0x4000 : 0x1048;
        config->key1_table_size -= host_errs(h);
        config->key1_table = host_lend(h, config->key1_table_size);
    }
    config->chip_id = host_errs(h) ? (uint32_t)host_number(h, 4) : 0;
    config->save_chip = card_any_chip(h);
    config->save_size = ferry_nds_card_save_chip_size(config->save_chip);
    config->save_size += host_errs(h);
    config->save_memory = host_lend(h, config->save_size);
    config->kind = (ferry_nds_card_kind)host_choice(h, FERRY_NDS_CARD_KIND_NAND + 1);
    config->dsi = (ferry_nds_card_choice)host_choice(h, FERRY_NDS_CARD_ON + 1);
    config->redirect = (ferry_nds_card_choice)host_choice(h, FERRY_NDS_CARD_ON + 1);
}

ferry_nds_card_config card_any_config(host_bytes *h) {
    ferry_nds_card_config config = {.boot = (ferry_nds_card_boot)host_choice(h, 2)};
    config.key2 = host_below(h, 2);
    config.ignore_wr = host_below(h, 2);
    config.cartridge = host_below(h, 2) ? any_cartridge(h) : NULL;
    choose_own_card(&config, h);
    config.ignore_wr_on_rom_reads = host_below(h, 2);
    return config;
}

ferry_error card_init_from(void *self, host_bytes *h) {
    if (host_errs(h)) {
        return ferry_nds_card_init(self, NULL);
    }
    ferry_nds_card_config config = card_any_config(h);
    ferry_error error = ferry_nds_card_init(self, &config);
    CHECK(error || config.image_size != TOO_LARGE_IMAGE);
    return error;
}
