/* Another card in a running console, and a state from when there was only one kind of card. */
#include "ferry/nds_card.h"
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/idle_cartridge.h"
#include "plugin/nds_card/tests/parts.h"

#include <stdlib.h>
#include <string.h>

typedef ferry_nds_card_config config;

#define ARM9 FERRY_NDS_ARM9
#define ARM7 FERRY_NDS_ARM7
#define LATE ((ferry_time)1 << 40)
#define ONE_WORD 0xA7000000U
#define WRITE_ONE_WORD 0xE7000000U

static ferry_nds_card card;
static ferry_time now;
static uint8_t image[0x200];
static uint8_t save[0x200];
static uint8_t state[FERRY_NDS_CARD_STATE_SIZE];

static config plain_card(void) {
    return (config){.image = memset(image, 0, sizeof image),
                    .image_size = sizeof image,
                    .save_chip = FERRY_NDS_CARD_SAVE_EEPROM_512,
                    .save_memory = memset(save, 0xFF, sizeof save),
                    .save_size = sizeof save};
}

static void power_on(const config *chosen) {
    CHECK(!ferry_nds_card_init(&card, chosen));
    now = LATE;
}

static void start(ferry_nds_cpu cpu, uint32_t command, uint32_t control) {
    ferry_nds_card_write16(&card, now, cpu, FERRY_NDS_CARD_AUXSPICNT, 0x8000);
    ferry_nds_card_write32(&card, now, cpu, FERRY_NDS_CARD_COMMAND, command);
    ferry_nds_card_write32(&card, now, cpu, FERRY_NDS_CARD_ROMCTRL, control);
}

static uint32_t answer(ferry_nds_cpu cpu, uint32_t command, uint32_t control) {
    start(cpu, command, control);
    return ferry_nds_card_receive(&card, now += 100, cpu);
}

static uint8_t send(uint32_t byte, bool hold) {
    ferry_nds_card_write32(&card, now, ARM9, FERRY_NDS_CARD_AUXSPICNT,
                           byte << 16 | (hold ? 0xA040 : 0xA000));
    return ferry_nds_card_read8(&card, now += 64, ARM9, FERRY_NDS_CARD_AUXSPIDATA);
}

static void test_into_an_empty_slot(void) {
    config chosen = plain_card();
    power_on(NULL);
    ferry_nds_card_set_owner(&card, now, ARM7);
    ferry_nds_card_write32(&card, now, ARM9, FERRY_NDS_CARD_ROMCTRL, 0x00586000);
    CHECK(!ferry_nds_card_insert(&card, now, &chosen));
    CHECK(!ferry_nds_card_take_irq(&card, ARM9) && !ferry_nds_card_take_irq(&card, ARM7));
    CHECK(ferry_nds_card_poll(&card, now, ARM9) == 0x20586000);
    CHECK(answer(ARM7, 0xB8, ONE_WORD) == UINT32_MAX && answer(ARM7, 0x90, ONE_WORD) == 0xC2);
    ferry_nds_card_reset(&card, now); /* still a direct boot */
    CHECK(answer(ARM9, 0xB8, ONE_WORD) == 0xC2);
}

/* Words that had arrived are the old card's, and later ones are nobody's (CARD-11b). */
static void test_swap_during_a_read(void) {
    config chosen = plain_card();
    power_on(&chosen);
    start(ARM9, 0xB8, 0xA1000000);
    chosen.chip_id = 0x1234;
    chosen.boot = FERRY_NDS_CARD_BOOT_COLD;
    CHECK(!ferry_nds_card_insert(&card, now + 60, &chosen));
    CHECK(ferry_nds_card_take_irq(&card, ARM9) == FERRY_NDS_CARD_IRQ_REMOVED);
    CHECK(ferry_nds_card_receive(&card, now += 100, ARM9) == 0xC2);
    CHECK(ferry_nds_card_receive(&card, now, ARM9) == UINT32_MAX);
    ferry_nds_card_reset(&card, now);
    CHECK(answer(ARM9, 0xB8, ONE_WORD) == 0x1234);

    CHECK(!ferry_nds_card_insert(&card, now, NULL));
    CHECK(answer(ARM9, 0x90, ONE_WORD) == UINT32_MAX &&
          ferry_nds_card_chip_id(&card) == UINT32_MAX);
    CHECK(refused_with(ferry_nds_card_set_inserted(&card, now, true), "no card"));
}

static void check_refused(const config *chosen, const char *words) {
    static ferry_nds_card before;
    memcpy(&before, &card, sizeof card);
    CHECK(refused_with(ferry_nds_card_insert(&card, now, chosen), words));
    CHECK(same_bytes(&card, &before, sizeof card));
}

static void test_the_old_save_is_not_lost(void) {
    config chosen = plain_card();
    power_on(&chosen);
    send(0x06, false);
    send(0x02, true);
    send(0xFF, true);
    send(0x5A, false);
    check_refused(NULL, "take_save_changes");
    CHECK(ferry_nds_card_take_save_changes(&card).offset == 0xFF);
    send(0x06, false);
    send(0x01, true);
    send(0x0C, false);
    CHECK(!ferry_nds_card_insert(&card, now, &chosen));
    send(0x05, true);
    CHECK(send(0x00, false) == 0xF0); /* a new chip is not protected */
}

/* A damaged state has a NAND card that is out, and yet is giving its ID. */
static void test_no_work_is_handed_on(void) {
    enum { INSERTED = 21, CONNECTED = 47 };
    config chosen = plain_card();
    chosen.kind = FERRY_NDS_CARD_KIND_NAND;
    power_on(&chosen);
    start(ARM9, 0x94, ONE_WORD);
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    CHECK(state[INSERTED]-- && state[CONNECTED]-- && !ferry_nds_card_load(&card, state, size));
    chosen.kind = FERRY_NDS_CARD_KIND_PLAIN;
    CHECK(!ferry_nds_card_insert(&card, now, &chosen));
    ferry_nds_card_receive(&card, now += 100, ARM9);
    CHECK(answer(ARM9, 0x90, ONE_WORD) == 0xC2);
}

static void test_whose_settings(void) {
    ferry_nds_card_cartridge without_gap = idle_cartridge;
    without_gap.gap = NULL;
    power_on(&(config){.key2 = true});
    check_refused(&(config){.cartridge = &without_gap}, "gap function");
    check_refused(&(config){.kind = FERRY_NDS_CARD_KIND_NAND + 1}, "kind must be");
    check_refused(&(config){.kind = 0x1000000}, "kind must be");
    check_refused(&(config){.dsi = FERRY_NDS_CARD_ON + 1}, "auto, off or on");
    check_refused(&(config){.dsi = 0x1000000}, "auto, off or on");
    check_refused(&(config){.redirect = FERRY_NDS_CARD_ON + 1}, "auto, off or on");
    check_refused(&(config){.redirect = 0x1000000}, "auto, off or on");
    check_refused(&(config){.cartridge = &idle_cartridge, .kind = 1}, "takes the place");
    check_refused(&(config){.cartridge = &idle_cartridge, .dsi = 1}, "takes the place");
    check_refused(&(config){.cartridge = &idle_cartridge, .redirect = 1}, "takes the place");

    config chosen = plain_card();
    chosen.ignore_wr = true;
    CHECK(!ferry_nds_card_insert(&card, now, &chosen) &&
          answer(ARM9, 0x90, WRITE_ONE_WORD) == 0xC2);
}

/* On a plain card, version 2 is version 1 and two more bytes. */
static size_t save_as_version_1(void) {
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    CHECK(state[8]-- == 2);
    return size - 2;
}

static void test_an_old_state_keeps_its_id(void) {
    config chosen = plain_card();
    image[0x14] = 0x06; /* trimmed */
    power_on(&chosen);
    CHECK(ferry_nds_card_chip_id(&card) == 0x07C2);
    CHECK(!ferry_nds_card_load(&card, state, save_as_version_1()));
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    power_on(&chosen);
    CHECK(!ferry_nds_card_load(&card, state, size));
    CHECK(ferry_nds_card_chip_id(&card) == 0x00C2 && answer(ARM9, 0xB8, ONE_WORD) == 0x00C2);
    ferry_nds_card_reset(&card, now);
    CHECK(answer(ARM9, 0xB8, ONE_WORD) == 0x07C2);

    chosen.chip_id = 0x81234567;
    power_on(&chosen);
    CHECK(!ferry_nds_card_load(&card, state, save_as_version_1()));
    CHECK(ferry_nds_card_chip_id(&card) == 0x81234567);
}

static void test_an_old_state_on_an_infrared_card(void) {
    for (int in_command = 0; in_command <= 1; in_command++) {
        config chosen = plain_card();
        power_on(&chosen);
        send(0x05, in_command);
        size_t size = ferry_nds_card_save(&card, state, sizeof state);
        chosen.kind = FERRY_NDS_CARD_KIND_INFRARED;
        power_on(&chosen);
        CHECK(refused_with(ferry_nds_card_load(&card, state, size), "another kind of card"));
        send(0x08, true);
        state[8] = 1;
        CHECK(!ferry_nds_card_load(&card, state, size - 2));
        now += 64;
        CHECK(send(0x00, true) == (in_command ? 0xF0 : 0x00));
    }
}

/* It has no window, so the card closes. */
static void test_an_old_state_on_a_nand_card(void) {
    config chosen = plain_card();
    power_on(&chosen);
    size_t size = save_as_version_1();
    chosen.kind = FERRY_NDS_CARD_KIND_NAND;
    power_on(&chosen);
    answer(ARM9, 0x0008B2, ONE_WORD);
    CHECK(answer(ARM9, 0xB7, ONE_WORD) == UINT32_MAX);
    CHECK(!ferry_nds_card_load(&card, state, size) && answer(ARM9, 0xB7, ONE_WORD) == 0);
}

/* The first release gave flash-8m command 0A. A write that it had begun is finished. */
static void test_an_old_write_on_flash_8m(void) {
    config chosen = plain_card();
    chosen.save_chip = FERRY_NDS_CARD_SAVE_FLASH_8M;
    chosen.save_size = 0x800000;
    chosen.save_memory = calloc(1, chosen.save_size);
    power_on(&chosen);
    send(0x06, false);
    send(0x02, true);
    for (int i = 0; i < 4; i++) {
        send(0x01, true);
    }
    size_t size = save_as_version_1();
    CHECK(state[size - 11]-- ==
          14); /* the action, ahead of its position, address, count and byte */
    CHECK(!ferry_nds_card_load(&card, state, size));
    send(0x77, false);
    CHECK(chosen.save_memory[0x010101] == 0x01 && chosen.save_memory[0x010102] == 0x77);
    power_on(NULL);
    free(chosen.save_memory);
}

/* It began a byte at the slowest rate, and then set the fastest, which made no difference. */
static void test_an_old_byte_at_another_rate(void) {
    config chosen = plain_card();
    power_on(&chosen);
    ferry_nds_card_write32(&card, now, ARM9, FERRY_NDS_CARD_AUXSPICNT, 0xA043);
    size_t size = save_as_version_1();
    *(uint8_t *)memchr(state + 8, 0x43, size - 8) = 0x40;
    CHECK(!ferry_nds_card_load(&card, state, size) &&
          ferry_nds_card_advance(&card, now) == now + 512);
    ferry_nds_card_write16(&card, now, ARM9, FERRY_NDS_CARD_AUXSPICNT, 0xA041);
    CHECK(ferry_nds_card_advance(&card, now) == now + 128);
}

void nds_card_swap_tests(void) {
    test_into_an_empty_slot();
    test_swap_during_a_read();
    test_the_old_save_is_not_lost();
    test_no_work_is_handed_on();
    test_whose_settings();
    test_an_old_state_keeps_its_id();
    test_an_old_state_on_an_infrared_card();
    test_an_old_state_on_a_nand_card();
    test_an_old_write_on_flash_8m();
    test_an_old_byte_at_another_rate();
}
