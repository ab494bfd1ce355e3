// Private to the adapter: whatever is in melonDS's slot, as ferry's controller calls it, with
// ferry's save chip in place of melonDS's if that is wanted.
#ifndef FERRY_MELONDS_CARTRIDGE_HH
#define FERRY_MELONDS_CARTRIDGE_HH

#include "ferry/nds_card.h"

#include <NDSCart.h>

#include <cstddef>

namespace ferry::detail {

class Cartridge {
public:
    explicit Cartridge(melonDS::NDSCart::NDSCartSlot &slot) : slot_(slot) {}

    // Their context is a Cartridge.
    static const ferry_nds_card_cartridge &calls();

    // The chips change places between two commands, so neither is left with half of one.
    void want_ferrys_chip(bool wanted) { wanted_ = wanted; }
    // Looks at the slot anew, and leaves the SPI bus to melonDS until the next command.
    void attach();

    // As the devices' own. An empty state is one in which melonDS's chip has the bus.
    size_t save(uint8_t *state, size_t capacity) const;
    ferry_error load(const uint8_t *state, size_t size);

private:
    // Who takes the next SPI byte. The numbers are in savestates.
    enum class Listener : uint8_t { melonds, chip, infrared_command, infrared };

    void start(const uint8_t *command);
    uint32_t receive();
    melonDS::NDSCart::CartCommon *current();
    bool is_infrared() const;
    void select();
    uint8_t exchange(uint8_t byte);
    void release();
    void power_off();
    void take_over_chip(melonDS::NDSCart::CartCommon &cart);
    void hand_back_chip(melonDS::NDSCart::CartCommon &cart);

    melonDS::NDSCart::NDSCartSlot &slot_;
    melonDS::NDSCart::CartCommon *streaming_ = nullptr; // the cartridge, in a plain read of its ROM
    bool wanted_ = false;
    Listener listener_ = Listener::melonds;
    uint8_t *memory_ = nullptr;
    uint32_t size_ = 0;
    ferry_nds_card_save_chip kind_ = FERRY_NDS_CARD_SAVE_NONE;
    ferry_nds_card_spi chip_{};
};

} // namespace ferry::detail

#endif
