#include "adapters/melonds/headless/description.hh"

#include "ferry/nds_card.h"

#include <stdexcept>
#include <string>

namespace ferry::headless {
namespace {

using melonDS::NDSCart::CartCommon;
using melonDS::NDSCart::CartType;

[[noreturn]] void refuse(const std::string &cartridge) {
    throw std::runtime_error("cannot record this ROM: melonDS makes it " + cartridge +
                             ", and ferry has no such card. It runs without --record.");
}

// Whether `kind=auto` might take the card for more than a plain one.
bool looks_special(const CartCommon &cart) {
    constexpr uint32_t nand_flag = 1U << 27;
    const char letter = cart.GetHeader().GameCode[0];
    return letter == 'I' || letter == 'U' || (cart.ID() & nand_flag);
}

ferry_nds_card_kind kind_of(const CartCommon &cart) {
    // melonDS's R4 has the type of homebrew, with a retail header.
    if (cart.Type() == CartType::Homebrew && !cart.GetHeader().IsHomebrew()) {
        refuse("a flashcart");
    }
    switch (cart.Type()) {
    case CartType::Retail:
    case CartType::Homebrew:
        return looks_special(cart) ? FERRY_NDS_CARD_KIND_PLAIN : FERRY_NDS_CARD_KIND_AUTO;
    case CartType::RetailIR: return FERRY_NDS_CARD_KIND_INFRARED;
    case CartType::RetailNAND: return FERRY_NDS_CARD_KIND_NAND;
    case CartType::RetailBT:
        // Only `auto` leaves Bluetooth unjudged, and it would take a save area to mean NAND.
        if (cart.GetROM()[0x96] || cart.GetROM()[0x97]) {
            refuse("a Bluetooth cartridge with a NAND card's header");
        }
        return FERRY_NDS_CARD_KIND_AUTO;
    default: refuse("a cartridge of type " + std::to_string(cart.Type()));
    }
}

ferry_nds_card_save_chip save_of(const CartCommon &cart) {
    const size_t size = cart.GetSaveMemoryLength();
    if (cart.Type() != CartType::RetailNAND) {
        return ferry_nds_card_save_chip_of_size(size);
    }
    for (auto save : {FERRY_NDS_CARD_SAVE_NAND_8M, FERRY_NDS_CARD_SAVE_NAND_16M}) {
        if (ferry_nds_card_save_chip_size(save) == size) {
            return save;
        }
    }
    refuse("a NAND cartridge with a save of " + std::to_string(size >> 20) + " MiB");
}

} // namespace

// `dsi` and `redirect` stay `auto`, so that melonDS's guesses are compared with CARD-69 and
// CARD-50b.
std::vector<ferry_setting> describe(const CartCommon &cart, bool ignore_wr) {
    const ferry_device &card = ferry_nds_card_device;
    std::vector<ferry_setting> settings(card.option_count);
    for (uint32_t i = 0; i < card.option_count; i++) {
        const std::string name = card.options[i].name;
        if (name == "image") {
            settings[i].data = cart.GetROM();
        } else if (name == "save") {
            settings[i].number = save_of(cart);
        } else if (name == "chip-id") {
            settings[i].number = cart.ID();
        } else if (name == "kind") {
            settings[i].number = kind_of(cart);
        } else if (name == "ignore-wr") {
            settings[i].number = ignore_wr;
        }
    }
    return settings;
}

} // namespace ferry::headless
