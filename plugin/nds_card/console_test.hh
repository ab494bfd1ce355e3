// A host and a guest driver for the card's tests.
#ifndef FERRY_NDS_CARD_CONSOLE_TEST_HH
#define FERRY_NDS_CARD_CONSOLE_TEST_HH

#include "ferry/nds_card.h"

#include <gmock/gmock.h>

#include <memory>
#include <vector>

using Bytes = std::vector<uint8_t>;
using Words = std::vector<uint32_t>;

constexpr ferry_nds_cpu arm9 = FERRY_NDS_ARM9;
constexpr ferry_nds_cpu arm7 = FERRY_NDS_ARM7;
constexpr uint32_t busy = FERRY_NDS_CARD_ROMCTRL_BUSY;
constexpr uint32_t drq = FERRY_NDS_CARD_ROMCTRL_DRQ;

inline void put_word(Bytes &bytes, size_t at, uint32_t word) {
    for (size_t i = 0; i < 4 && at + i < bytes.size(); i++) {
        bytes[at + i] = static_cast<uint8_t>(word >> (8 * i));
    }
}

// Each aligned word holds its own address.
inline Bytes address_image(size_t size) {
    Bytes image(size);
    for (uint32_t at = 0; at < size; at += 4) {
        put_word(image, at, at);
    }
    return image;
}

inline Words words_of(const uint8_t *bytes, size_t count) {
    Words words(count);
    for (size_t i = 0; i < 4 * count; i++) {
        words[i / 4] |= uint32_t{bytes[i]} << (8 * (i % 4));
    }
    return words;
}

inline ferry_nds_card_config with_image(const Bytes &image) {
    ferry_nds_card_config config{};
    config.image = image.data();
    config.image_size = image.size();
    return config;
}

inline const Bytes &usual_image() {
    static const Bytes image = address_image(0x100000);
    return image;
}

constexpr uint64_t read_command(uint32_t address) {
    return uint64_t{0xB7} << 56 | uint64_t{address} << 24;
}

struct Console {
    std::unique_ptr<ferry_nds_card> device = std::make_unique<ferry_nds_card>();
    ferry_nds_card *card = device.get();
    Bytes save;
    ferry_time now = 0;
    ferry_nds_cpu cpu = arm9;

    explicit Console(ferry_nds_card_config config = with_image(usual_image()))
        : save(ferry_nds_card_save_chip_size(config.save_chip), 0xFF) {
        config.save_memory = save.data();
        config.save_size = save.size();
        EXPECT_STREQ(ferry_nds_card_init(card, &config), nullptr);
        write(FERRY_NDS_CARD_AUXSPICNT, 16, 0xC000);
    }

    void write(uint32_t address, uint32_t width, uint32_t value) const {
        ferry_nds_card_write(card, now, cpu, address, width, value);
    }
    uint32_t status() const { return ferry_nds_card_poll(card, now, cpu) & (busy | drq); }
    uint32_t port() const { return ferry_nds_card_receive(card, now, cpu); }
    uint32_t irq() const { return ferry_nds_card_take_irq(card, cpu); }

    // The command's first byte is its top byte.
    void start(uint64_t command, uint32_t control) const {
        for (uint32_t i = 0; i < 8; i++) {
            write(FERRY_NDS_CARD_COMMAND + i, 8, static_cast<uint8_t>(command >> (56 - 8 * i)));
        }
        write(FERRY_NDS_CARD_ROMCTRL, 32, control);
    }

    // Polls on every cycle until there is a word or the transfer is over. Returns which.
    bool wait_for_word() {
        for (int patience = 100000; status() == busy && patience > 0; patience--) {
            now++;
        }
        return (status() & drq) != 0;
    }

    Words take(size_t most = FERRY_NDS_CARD_MAX_WORDS) {
        Words words;
        while (words.size() < most && wait_for_word()) {
            words.push_back(port());
        }
        return words;
    }

    Words transfer(uint64_t command, uint32_t control) {
        start(command, control);
        return take();
    }

    Words dma(uint32_t count) const {
        Bytes bytes(4 * size_t{count});
        return words_of(bytes.data(),
                        ferry_nds_card_read_words(card, now, cpu, bytes.data(), count));
    }

    // Sends the bytes, releasing the chip after the last unless `hold`. Returns the replies.
    Bytes spi(const Bytes &bytes, bool hold = false) {
        Bytes replies;
        for (uint8_t byte : bytes) {
            bool last = replies.size() + 1 == bytes.size();
            write(FERRY_NDS_CARD_AUXSPICNT, 16, last && !hold ? 0xA000 : 0xA040);
            write(FERRY_NDS_CARD_AUXSPIDATA, 8, byte);
            now += 64;
            replies.push_back(ferry_nds_card_read8(card, now, cpu, FERRY_NDS_CARD_AUXSPIDATA));
        }
        return replies;
    }

    Bytes state() const {
        Bytes bytes(FERRY_NDS_CARD_STATE_SIZE);
        size_t size = ferry_nds_card_save(card, bytes.data(), bytes.size());
        EXPECT_LE(size, bytes.size());
        bytes.resize(size);
        return bytes;
    }
    ferry_error load(const Bytes &bytes) const {
        return ferry_nds_card_load(card, bytes.data(), bytes.size());
    }
};

#endif
