#include "adapters/melonds/cartridge.hh"

#include <NDSCart/CartHomebrew.h>
#include <NDSCart/CartRetail.h>
#include <NDSCart/CartRetailIR.h>
#include <Platform.h>
#include <ROMList.h>

#include <algorithm>
#include <cstring>
#include <typeinfo>
#include <utility>

namespace ferry::detail {
namespace {

using melonDS::NDSCart::CartCommon;
using melonDS::NDSCart::CartRetail;
using melonDS::NDSCart::CartType;

constexpr uint8_t write_status = 0x01;
constexpr uint8_t read_status = 0x05;
constexpr uint8_t enable_writes = 0x06;
constexpr uint8_t status_write_latch = 0x02;
constexpr uint8_t status_protection = 0x0C;
constexpr uint8_t infrared_passes_on = 0x00; // CARD-72

// Names members that melonDS keeps for subclasses. It is never made.
struct CartMembers : CartRetail {
    using CartCommon::CmdEncMode;
    using CartCommon::ROMAddr;
    using CartCommon::UserData;
    using CartRetail::SRAMStatus;
};

uint8_t &status_of(CartCommon &retail_cart) {
    return static_cast<CartRetail &>(retail_cart).*&CartMembers::SRAMStatus;
}

// melonDS gives a game that is not in its list an 8 KiB EEPROM. It wraps no page, so that guess
// often works there, but with a true chip it would corrupt the save.
ferry_nds_card_save_chip listed_chip(const CartCommon &cart) {
    constexpr uint32_t last_spi_type = 7;
    const melonDS::ROMListEntry &used = cart.GetROMParams();
    auto is_its_entry = [&](const melonDS::ROMListEntry &entry) {
        return entry.GameCode == cart.GetHeader().GameCodeAsU32() &&
               entry.SaveMemType == used.SaveMemType;
    };
    bool known =
        (cart.Type() == CartType::Retail || cart.Type() == CartType::RetailIR) &&
        used.SaveMemType <= last_spi_type &&
        std::any_of(melonDS::ROMList, melonDS::ROMList + melonDS::ROMListEntryCount, is_its_entry);
    return known ? ferry_nds_card_save_chip_of_size(cart.GetSaveMemoryLength())
                 : FERRY_NDS_CARD_SAVE_NONE;
}

// A subclass of these may answer in its own way.
bool reads_its_rom_plainly(const CartCommon &cart) {
    const std::type_info &type = typeid(cart);
    return type == typeid(CartRetail) || type == typeid(melonDS::NDSCart::CartHomebrew) ||
           type == typeid(melonDS::NDSCart::CartRetailIR);
}

// One whole command. Returns the last reply.
uint8_t tell(ferry_nds_card_spi *chip, std::initializer_list<uint8_t> bytes) {
    uint8_t reply = 0;
    for (uint8_t byte : bytes) {
        reply = ferry_nds_card_spi_exchange(chip, byte);
    }
    ferry_nds_card_spi_release(chip);
    return reply;
}

Cartridge &self(void *context) {
    return *static_cast<Cartridge *>(context);
}

} // namespace

inline void Cartridge::start(const uint8_t *command) {
    constexpr uint8_t read_rom = 0xB7;
    constexpr uint32_t main_mode = 2;
    streaming_ = nullptr;
    CartCommon *cart = slot_.GetCart();
    if (!cart) {
        return;
    }
    cart->SetResetState(false); // no command is sent while the reset line is low
    cart->ROMCommandStart(slot_, command);
    if (command[0] == read_rom && cart->*&CartMembers::CmdEncMode == main_mode &&
        cart->*&CartMembers::ROMAddr % 4 == 0 && reads_its_rom_plainly(*cart)) {
        streaming_ = cart;
    }
}

// The cartridge has chosen the address. Two more calls for each word would cost more than the rest
// of a poll, so a plain read goes on from there, within its 4 KiB page.
inline uint32_t Cartridge::receive() {
    CartCommon *cart = slot_.GetCart();
    if (!cart || cart != streaming_) {
        return cart ? cart->ROMCommandReceive() : UINT32_MAX;
    }
    constexpr uint32_t in_page = 0xFFF;
    uint32_t &address = cart->*&CartMembers::ROMAddr;
    uint32_t at = address & (cart->GetROMLength() - 1);
    uint32_t word;
    std::memcpy(&word, cart->GetROM() + at, sizeof word);
    address = (at & ~in_page) | ((at + 4) & in_page);
    return word;
}

// A frontend may empty the slot without going through the console, so each call looks again.
const ferry_nds_card_cartridge &Cartridge::calls() {
    static const ferry_nds_card_cartridge table = [] {
        ferry_nds_card_cartridge calls{};
        calls.start = [](void *context, const uint8_t *command) { self(context).start(command); };
        calls.receive = [](void *context) { return self(context).receive(); };
        calls.transmit = [](void *context, uint32_t word) {
            if (auto *cart = self(context).slot_.GetCart()) {
                cart->ROMCommandTransmit(word);
            }
        };
        calls.finish = [](void *context) {
            if (auto *cart = self(context).slot_.GetCart()) {
                cart->ROMCommandFinish();
            }
        };
        calls.reset = [](void *context) {
            if (auto *cart = self(context).slot_.GetCart()) {
                cart->SetResetState(true);
            }
        };
        calls.power_off = [](void *context) { self(context).power_off(); };
        calls.spi_select = [](void *context) { self(context).select(); };
        calls.spi_exchange = [](void *context, uint8_t byte) {
            return self(context).exchange(byte);
        };
        calls.spi_release = [](void *context) { self(context).release(); };
        return calls;
    }();
    return table;
}

void Cartridge::attach() {
    streaming_ = nullptr;
    memory_ = slot_.GetSaveMemory();
    size_ = slot_.GetSaveMemoryLength();
    kind_ = slot_.GetCart() ? listed_chip(*slot_.GetCart()) : FERRY_NDS_CARD_SAVE_NONE;
    listener_ = Listener::melonds;
}

CartCommon *Cartridge::current() {
    if (slot_.GetSaveMemory() != memory_ || slot_.GetSaveMemoryLength() != size_) {
        attach();
    }
    return slot_.GetCart();
}

bool Cartridge::is_infrared() const {
    return slot_.GetCart()->Type() == CartType::RetailIR;
}

void Cartridge::take_over_chip(CartCommon &cart) {
    uint8_t status = std::exchange(status_of(cart), 0);
    ferry_nds_card_spi_init(&chip_, kind_, memory_, size_);
    if (status & status_protection) {
        tell(&chip_, {enable_writes});
        tell(&chip_, {write_status, status});
    }
    if (status & status_write_latch) {
        tell(&chip_, {enable_writes});
    }
}

void Cartridge::hand_back_chip(CartCommon &cart) {
    status_of(cart) = tell(&chip_, {read_status, 0}) & (status_protection | status_write_latch);
    listener_ = Listener::melonds;
}

void Cartridge::select() {
    CartCommon *cart = current();
    if (!cart) {
        return;
    }
    if (wanted_ && kind_ != FERRY_NDS_CARD_SAVE_NONE) {
        if (listener_ == Listener::melonds) {
            take_over_chip(*cart);
        }
        listener_ = is_infrared() ? Listener::infrared_command : Listener::chip;
        ferry_nds_card_spi_select(&chip_);
    } else if (listener_ != Listener::melonds) {
        hand_back_chip(*cart);
    }
    cart->SPISelect();
}

uint8_t Cartridge::exchange(uint8_t byte) {
    CartCommon *cart = current();
    if (listener_ == Listener::chip) {
        return ferry_nds_card_spi_exchange(&chip_, byte);
    }
    if (listener_ == Listener::infrared_command) {
        listener_ = byte == infrared_passes_on ? Listener::chip : Listener::infrared;
    }
    return cart ? cart->SPITransmitReceive(byte) : uint8_t{0xFF};
}

void Cartridge::release() {
    CartCommon *cart = current();
    if (!cart) {
        return;
    }
    if (listener_ != Listener::melonds) {
        ferry_nds_card_spi_release(&chip_);
        ferry_nds_card_range changed = ferry_nds_card_spi_take_save_changes(&chip_);
        if (changed.size != 0) {
            melonDS::Platform::WriteNDSSave(memory_, size_, changed.offset, changed.size,
                                            cart->*&CartMembers::UserData);
        }
    } else {
        cart->SPIRelease();
    }
}

// melonDS resets a cartridge itself. Either chip writes the save file only when it is released, so
// an unfinished write never reaches the file.
void Cartridge::power_off() {
    if (listener_ != Listener::melonds) {
        ferry_nds_card_spi_power_off(&chip_);
    }
}

// The listener, then the chip's own state.
size_t Cartridge::save(uint8_t *state, size_t capacity) const {
    if (listener_ == Listener::melonds) {
        return 0;
    }
    size_t size = 1 + ferry_nds_card_spi_save(&chip_, nullptr, 0);
    if (size <= capacity) {
        state[0] = static_cast<uint8_t>(listener_);
        ferry_nds_card_spi_save(&chip_, state + 1, size - 1);
    }
    return size;
}

ferry_error Cartridge::load(const uint8_t *state, size_t size) {
    attach();
    if (size == 0) {
        return nullptr;
    }
    if (kind_ == FERRY_NDS_CARD_SAVE_NONE) {
        return "the saved state is of a card with another save chip";
    }
    auto listener = static_cast<Listener>(state[0]);
    if (listener < Listener::chip ||
        listener > (is_infrared() ? Listener::infrared : Listener::chip)) {
        return "the saved state is damaged: the SPI bus leads nowhere";
    }
    ferry_nds_card_spi_init(&chip_, kind_, memory_, size_);
    ferry_error error = ferry_nds_card_spi_load(&chip_, state + 1, size - 1);
    if (!error) {
        listener_ = listener;
    }
    return error;
}

} // namespace ferry::detail
