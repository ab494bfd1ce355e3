// ferry's own card: ciphers, boot, images and save chips.
#include "plugin/nds_card/console_test.hh"

extern "C" {
#include "plugin/nds_card/cipher.h"
}

#include <algorithm>
#include <cstdlib>

namespace {

using testing::Each;
using testing::ElementsAre;
using testing::FieldsAre;

constexpr uint32_t game_code = 0x54534554; // "TEST"
constexpr uint64_t seed1 = 0x5C879B9B05;

// Stands in for the BIOS's table, which cannot be shipped.
Bytes synthetic_table() {
    Bytes table(CARD_KEY1_TABLE_SIZE);
    for (uint32_t at = 0; at < table.size(); at += 4) {
        put_word(table, at, 0x9E3779B9 * (at / 4 + 1));
    }
    return table;
}

ferry_nds_card_key1 key1_at(uint32_t level) {
    ferry_nds_card_key1 key{};
    ferry_card_key1_init(&key, synthetic_table().data(), game_code, level);
    return key;
}

TEST(CardCipher, Key1MatchesItsVectors) {
    ferry_nds_card_key1 level2 = key1_at(2);
    ferry_nds_card_key1 level3 = key1_at(3);
    EXPECT_EQ(ferry_card_key1_encrypt(&level2, 0xA000000000000000), 0xC557F561C19F05CE);
    EXPECT_EQ(ferry_card_key1_encrypt(&level3, 0xA000000000000000), 0x97B028DCCAD742E5);
    EXPECT_EQ(ferry_card_key1_decrypt(&level2, 0xC557F561C19F05CE), 0xA000000000000000);
}

const Bytes first_stream = {0x46, 0xC5, 0x3A, 0x81, 0xC3, 0xE0, 0xBA, 0xB0,
                            0xF0, 0x61, 0xED, 0xDB, 0x82, 0x72, 0x0F, 0x65};
const Bytes reseeded_stream = {0xDC, 0x09, 0x1D, 0xB0, 0xA4, 0x44, 0x4B, 0x33,
                               0x25, 0xF4, 0xA9, 0x8D, 0x08, 0x9E, 0x4C, 0x68};

// What the BIOS does, in either secure-area protocol.
struct Bios {
    ferry_nds_card_key1 key = key1_at(2);
    Bytes table = synthetic_table();
    Bytes image = address_image(0x20000);
    bool repeats = false;

    Bios() {
        put_word(image, 0x0C, game_code);
        image[0x13] = 0;
    }

    ferry_nds_card_config config(bool key2) const {
        ferry_nds_card_config chosen = with_image(image);
        chosen.boot = FERRY_NDS_CARD_BOOT_COLD;
        chosen.key2 = key2;
        chosen.key1_table = table.data();
        chosen.key1_table_size = table.size();
        chosen.chip_id = repeats ? 0x80000FC2 : 0x00000FC2;
        return chosen;
    }

    static void load_seeds(const Console &ds, uint64_t seed0) {
        ds.write(FERRY_NDS_CARD_SEED0, 32, static_cast<uint32_t>(seed0));
        ds.write(FERRY_NDS_CARD_SEED1, 32, static_cast<uint32_t>(seed1));
        ds.write(FERRY_NDS_CARD_SEED0_HIGH, 16, static_cast<uint32_t>(seed0 >> 32));
        ds.write(FERRY_NDS_CARD_SEED1_HIGH, 16, seed1 >> 32);
        ds.write(FERRY_NDS_CARD_ROMCTRL, 32, 0x2000E000);
    }

    Words send(Console &ds, uint64_t clear, uint32_t control, int pieces = 1) const {
        uint64_t command = ferry_card_key1_encrypt(&key, clear);
        if (!repeats) {
            return ds.transfer(command, control | 0xB01808F8);
        }
        ds.transfer(command, 0xA0000000);
        Words words;
        for (int i = 0; i < pieces; i++) {
            Words piece = ds.transfer(command, control | 0xA0180010);
            words.insert(words.end(), piece.begin(), piece.end());
        }
        return words;
    }

    void enter_key1_mode(Console &ds) const {
        ds.transfer(0x3C00000000000000, 0xA0000000);
        send(ds, 0x4000012345600001, 0);
        load_seeds(ds, 0x091A2B60E8);
    }

    Words secure_block(Console &ds, uint64_t block) const {
        return send(ds, 0x2000000000000002 | block << 44, repeats ? 0x01006000 : 0x04006000, 8);
    }
};

TEST(CardCipher, BothEndsOfKey2MatchItsVectors) {
    Bios bios;
    Console card_end(bios.config(true));
    auto scrambled_zeros = [&](uint64_t clear) {
        return card_end.transfer(ferry_card_key1_encrypt(&bios.key, clear), 0xA1000000);
    };
    card_end.transfer(0x3C00000000000000, 0xA0000000);
    EXPECT_THAT(words_of(first_stream.data(), 4),
                testing::ElementsAreArray(scrambled_zeros(0x4000012345600000).data(), 4));
    EXPECT_THAT(words_of(reseeded_stream.data(), 4),
                testing::ElementsAreArray(scrambled_zeros(0).data(), 4));

    ferry_nds_card_config direct = bios.config(true);
    direct.boot = FERRY_NDS_CARD_BOOT_DIRECT;
    Console console_end(direct);
    for (auto [seed0, stream] :
         {std::pair{0x58C56DE0E8U, first_stream}, std::pair{0x091A2B60E8U, reseeded_stream}}) {
        Bios::load_seeds(console_end, seed0);
        console_end.start(0, 0xA1006000);
        EXPECT_EQ(console_end.take(4), words_of(stream.data(), 4));
        console_end.take();
    }
}

TEST(CardBoot, GoesThroughAllThreeModes) {
    for (int variant = 0; variant < 4; variant++) {
        SCOPED_TRACE(variant);
        bool key2 = (variant & 2) != 0;
        Bios bios;
        bios.repeats = (variant & 1) != 0;
        uint32_t id = bios.config(key2).chip_id;
        Console ds(bios.config(key2));
        EXPECT_THAT(ds.transfer(0x9F00000000000000, 0xAD000000), Each(UINT32_MAX));
        EXPECT_EQ(ds.transfer(0, 0xA93F1FFF), words_of(bios.image.data(), 128));
        EXPECT_THAT(ds.transfer(0x9000000000000000, 0xAF000000), ElementsAre(id));
        bios.enter_key1_mode(ds);
        EXPECT_THAT(bios.send(ds, 0x1000000000000000, 0x07006000), ElementsAre(id));
        for (uint64_t block : {6, 4, 7, 5}) {
            EXPECT_EQ(bios.secure_block(ds, block), words_of(&bios.image[block << 12], 0x400));
        }
        bios.send(ds, 0xA000000000000003, 0x00006000);
        EXPECT_THAT(ds.transfer(0xB800000000000000, 0xA7586000), ElementsAre(id));
        EXPECT_EQ(ds.transfer(read_command(0x9000), 0xA1586000),
                  words_of(&bios.image[0x9000], 128));
        // A command sent in clear puts the two ends out of step for good.
        ds.transfer(0xB800000000000000, 0xA7186000);
        EXPECT_EQ(ds.transfer(0xB800000000000000, 0xA7586000) == Words{id}, !key2);
    }
}

TEST(CardBoot, EncryptsADecryptedDumpAgainWithAWholeBiosAsTheTable) {
    Bios bios;
    put_word(bios.image, 0x4000, 0xE7FFDEFF);
    put_word(bios.image, 0x4004, 0xE7FFDEFF);
    bios.table.insert(bios.table.begin(), 0x30, 0xAA);
    bios.table.resize(0x4000);
    Console ds(bios.config(true));
    bios.enter_key1_mode(ds);
    Words words = bios.secure_block(ds, 4);
    ASSERT_EQ(words.size(), 0x400U);
    auto decrypt = [&](const ferry_nds_card_key1 &key, size_t at) {
        uint64_t clear = ferry_card_key1_decrypt(&key, uint64_t{words[at + 1]} << 32 | words[at]);
        words[at] = static_cast<uint32_t>(clear);
        words[at + 1] = static_cast<uint32_t>(clear >> 32);
    };
    decrypt(bios.key, 0);
    ferry_nds_card_key1 level3 = key1_at(3);
    for (size_t at = 0; at < 0x200; at += 2) {
        decrypt(level3, at);
    }
    std::copy_n("encryObj", 8, &bios.image[0x4000]);
    EXPECT_EQ(words, words_of(&bios.image[0x4000], 0x400));
}

uint32_t word_at(const Bytes &image, uint32_t address) {
    return Console(with_image(image)).transfer(read_command(address), 0xA7000000).at(0);
}

TEST(CardImage, AnOddSizeIsPaddedWithFfAndMirrored) {
    Bytes image = address_image(0x23456);
    EXPECT_EQ(word_at(image, 0x23450), 0x00023450U);
    EXPECT_EQ(word_at(image, 0x23454), 0xFFFF3454U);
    EXPECT_EQ(word_at(image, 0x3FFFC), 0xFFFFFFFFU);
    EXPECT_EQ(word_at(image, 0x49000), 0x00009000U);
}

TEST(CardImage, HomebrewIsNotRedirected) {
    Bytes image = address_image(0x10000);
    EXPECT_EQ(word_at(image, 0x1234), 0x8034U);
    for (auto [arm9_offset, word] :
         {std::pair{0x1FF, 0x8034}, {0x200, 0x1234}, {0x3FFF, 0x1234}, {0x4000, 0x8034}}) {
        put_word(image, 0x20, arm9_offset);
        EXPECT_EQ(word_at(image, 0x1234), static_cast<uint32_t>(word));
    }
    std::copy_n("####", 4, &image[0x0C]);
    EXPECT_EQ(word_at(image, 0x1234), 0x1234U);
    EXPECT_EQ(word_at(address_image(0x200), 0x1FC), 0x1FCU);
}

// Only the pages that are touched take memory.
TEST(CardImage, TheLargestIsReadInPlaceToItsLastByte) {
    constexpr uint32_t size = 0x20000000;
    std::unique_ptr<uint8_t, void (*)(void *)> image(static_cast<uint8_t *>(calloc(size, 1)), free);
    ferry_nds_card_config config{};
    config.image = image.get();
    config.image_size = size;
    Console ds(config);
    image.get()[size - 1] = 0xAB;
    image.get()[size - 0x1000] = 0xCD;
    ds.start(read_command(UINT32_MAX), 0xA7000000);
    ASSERT_STREQ(ds.load(ds.state()), nullptr);
    EXPECT_THAT(ds.take(), ElementsAre(0xCDAB));
}

ferry_nds_card_config with_chip(int chip) {
    ferry_nds_card_config config = with_image(usual_image());
    config.save_chip = static_cast<ferry_nds_card_save_chip>(chip);
    return config;
}

TEST(CardRegression, AProbeOfAnEepromFindsNoFlashId) {
    Console ds(with_chip(FERRY_NDS_CARD_SAVE_EEPROM_8K));
    EXPECT_THAT(ds.spi({0x05, 0}), ElementsAre(0xFF, 0x00));
    EXPECT_THAT(ds.spi({0x9F, 0, 0, 0}), Each(0xFF));
    EXPECT_THAT(ds.spi({0x00, 0}), Each(0xFF));
}

TEST(CardRegression, EepromAddressesMirror) {
    Console ds(with_chip(FERRY_NDS_CARD_SAVE_EEPROM_8K));
    ds.spi({0x06});
    ds.spi({0x02, 0x00, 0x1F, 0xAA});
    EXPECT_EQ(ds.spi({0x03, 0x20, 0x1F, 0}).back(), 0xAA);
}

// Every chip, holding an old save that the host has not yet collected, halfway through a new one.
struct CardSaveInterrupted : testing::TestWithParam<int> {
    Console ds{with_chip(GetParam())};

    void begin_write(uint8_t address, const Bytes &data) {
        size_t size = ds.save.size();
        Bytes command(size <= 0x200 ? 2 : size <= 0x10000 ? 3 : 4);
        command.front() = 0x02; // the new save only clears bits, as flash needs
        command.back() = address;
        ds.spi({0x06});
        ds.spi(command, true);
        ds.spi(data, true);
    }

    void SetUp() override {
        begin_write(4, {0x15, 0x16, 0x17});
        ds.spi({0x18});
        begin_write(4, {5, 6});
    }

    void expect_save(const Bytes &written) {
        Bytes whole(ds.save.size(), 0xFF);
        std::copy(written.begin(), written.end(), whole.begin() + 4);
        EXPECT_TRUE(ds.save == whole);
        EXPECT_THAT(ferry_nds_card_take_save_changes(ds.card), FieldsAre(4, 4));
        EXPECT_THAT(ferry_nds_card_take_save_changes(ds.card), FieldsAre(0, 0));
    }
};

TEST_P(CardSaveInterrupted, ByResetKeepsTheOldSave) {
    ferry_nds_card_reset(ds.card, ds.now);
    ds.spi({7, 8});
    EXPECT_EQ(ds.spi({0x05, 0}).back() & 2, 0);
    expect_save({0x15, 0x16, 0x17, 0x18});
}

TEST_P(CardSaveInterrupted, ByRemovalKeepsTheOldSave) {
    ferry_nds_card_set_inserted(ds.card, ds.now, false);
    ds.spi({7}, true);
    ferry_nds_card_set_inserted(ds.card, ds.now, true);
    ds.spi({8});
    expect_save({0x15, 0x16, 0x17, 0x18});
}

TEST_P(CardSaveInterrupted, ByLoadingAnOlderStateKeepsTheOldSave) {
    ASSERT_STREQ(ds.load(Console(with_chip(GetParam())).state()), nullptr);
    ds.spi({7, 8});
    expect_save({0x15, 0x16, 0x17, 0x18});
}

TEST_P(CardSaveInterrupted, BySavingAndLoadingFinishesTheNewSave) {
    Bytes halfway = ds.state();
    ferry_nds_card_reset(ds.card, ds.now);
    begin_write(0, {9, 9, 9});
    ASSERT_STREQ(ds.load(halfway), nullptr);
    expect_save({0x15, 0x16, 0x17, 0x18});
    ds.spi({7, 8});
    expect_save({5, 6, 7, 8});
}

TEST_P(CardSaveInterrupted, ByARefusedLoadFinishesTheNewSave) {
    Bytes damaged = ds.state();
    damaged.back() = 9;
    damaged.push_back(9);
    ASSERT_NE(ds.load(damaged), nullptr);
    ds.spi({7, 8});
    expect_save({5, 6, 7, 8});
}

INSTANTIATE_TEST_SUITE_P(EveryChip, CardSaveInterrupted,
                         testing::Range<int>(FERRY_NDS_CARD_SAVE_EEPROM_512,
                                             FERRY_NDS_CARD_SAVE_FLASH_8M + 1));

TEST(CardSave, OneWriteCanLapAWholeFram) {
    Console ds(with_chip(FERRY_NDS_CARD_SAVE_FRAM_32K));
    Bytes data(2 * ds.save.size() + 5);
    Bytes expected(ds.save.size());
    for (size_t i = 0; i < data.size(); i++) {
        expected[(0x7FFE + i) % expected.size()] = data[i] = static_cast<uint8_t>(i % 251);
    }
    ds.spi({0x06});
    ds.spi({0x02, 0x7F, 0xFE}, true);
    ds.spi(data);
    EXPECT_TRUE(ds.save == expected);
}

} // namespace
