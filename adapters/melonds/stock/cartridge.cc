// melonDS's loader refuses most images that a fuzzer makes, and takes the save from its list of
// games. So the card's size and padding follow the specification here, the save is the one in the
// settings, and the class is the one that the loader picks for a game with that header and save.
// Whatever the card then does on the bus is melonDS's.
#include "adapters/melonds/stock/cartridge.hh"

#include <NDSCart/CartRetailBT.h>
#include <NDSCart/CartRetailIR.h>
#include <NDSCart/CartRetailNAND.h>

#include <algorithm>
#include <cstring>
#include <vector>

namespace ferry::stock {
namespace {

using namespace melonDS::NDSCart;

// In the order of melonDS's save types.
const char *const saves[] = {"none",       "eeprom-512", "eeprom-8k", "eeprom-64k", "eeprom-128k",
                             "flash-256k", "flash-512k", "flash-1m",  "nand-8m",    "nand-16m"};
constexpr uint32_t first_nand_save = 8;

const char *const boots[] = {"direct", "cold"};

// melonDS has no NAND cartridge without a NAND save, so `kind=nand` and `chip-id`, which can ask
// for one, are not offered.
const char *const kinds[] = {"auto", "plain", "infrared"};
enum { kind_auto, kind_plain, kind_infrared };

const char *const overrulings[] = {"auto", "off", "on"};
enum { overruled_not, overruled_off, overruled_on };

bool has_nand_save(const ferry_setup &setup) {
    return setup.settings[option_save].number >= first_nand_save;
}

bool decide(const ferry_setting &overruling, bool guess) {
    return overruling.number == overruled_not ? guess : overruling.number == overruled_on;
}

uint32_t card_size(size_t image_size) {
    uint32_t size = 0x20000;
    while (size < image_size) {
        size *= 2;
    }
    return size;
}

// One buffer serves every cartridge: allocating and filling one is most of a short sequence's
// cost. melonDS itself may write to it, up to the end of the secure area.
uint8_t *padded(const ferry_setting &image, uint32_t size) {
    static std::vector<uint8_t> rom;
    static size_t used = 0;
    rom.resize(std::max<size_t>(rom.size(), size), 0xFF);
    std::copy_n(image.data, image.size, rom.data());
    std::fill(rom.data() + image.size, rom.data() + std::max(used, image.size), 0xFF);
    used = std::max<size_t>(image.size, 0x8800);
    return rom.data();
}

// CARD-53, with the two flags that melonDS's loader adds.
uint32_t chip_id(uint32_t size, bool nand, bool dsi) {
    uint32_t mebibytes = std::max(size >> 20, 1U);
    uint32_t size_code = mebibytes <= 128 ? mebibytes - 1 : 0x100 - mebibytes / 256;
    return 0xC2 | size_code << 8 | (nand ? 1U << 27 : 0) | (dsi ? 1U << 30 : 0);
}

// For melonDS to hold, until the cartridge's destructor takes it back.
std::unique_ptr<uint8_t[]> lent(uint8_t *bytes) {
    return std::unique_ptr<uint8_t[]>(bytes);
}

template <typename Base> class Cartridge final : public Base {
public:
    // `extras` are the arguments that only some of melonDS's classes take.
    template <typename... Extras>
    Cartridge(const ferry_setup &setup, uint32_t size, Extras... extras)
        : Base(lent(padded(setup.settings[option_image], size)), size, 0, extras...,
               {0, size, setup.settings[option_save].number},
               lent(setup.memory_size ? setup.memory : nullptr),
               static_cast<uint32_t>(setup.memory_size), nullptr) {
        const melonDS::NDSHeader &header = this->Header;
        bool homebrew = setup.settings[option_image].size <= 0x8000 ||
                        std::memcmp(header.GameCode, "####", 4) == 0 ||
                        (header.ARM9ROMOffset >= 0x200 && header.ARM9ROMOffset < 0x4000);
        this->LenientAddressing = !decide(setup.settings[option_redirect], !homebrew);

        const ferry_setting &dsi = setup.settings[option_dsi];
        if (dsi.number != overruled_not) {
            this->IsDSi = dsi.number == overruled_on && this->DSiBase != 0;
        }
        bool flagged = this->IsDSi && header.DSiRegionMask != melonDS::RegionMask::NoRegion;
        this->ChipID = chip_id(size, has_nand_save(setup), flagged);
    }

    ~Cartridge() override {
        static_cast<void>(this->ROM.release());
        static_cast<void>(this->SRAM.release());
    }
};

} // namespace

const ferry_option card_options[] = {
    {"image", nullptr, FERRY_OPTION_DATA, nullptr, 0, 512 << 20},
    {"save", nullptr, FERRY_OPTION_CHOICE, saves, FERRY_COUNT(saves), 0},
    {"boot", nullptr, FERRY_OPTION_CHOICE, boots, FERRY_COUNT(boots), 0},
    {"kind", nullptr, FERRY_OPTION_CHOICE, kinds, FERRY_COUNT(kinds), 0},
    {"dsi", nullptr, FERRY_OPTION_CHOICE, overrulings, FERRY_COUNT(overrulings), 0},
    {"redirect", nullptr, FERRY_OPTION_CHOICE, overrulings, FERRY_COUNT(overrulings), 0}};

ferry_error refusal_of(const ferry_setup &setup) {
    const ferry_setting &image = setup.settings[option_image];
    if (image.data && (image.size < 0x200 || image.size > card_options[option_image].max)) {
        return "an image has 200h bytes to 512 MiB";
    }
    if (has_nand_save(setup) && setup.settings[option_kind].number != kind_auto) {
        return "only a NAND card has a NAND save";
    }
    return nullptr;
}

std::unique_ptr<CartCommon> make_cartridge(const ferry_setup &setup) {
    const ferry_setting &image = setup.settings[option_image];
    const uint32_t size = card_size(image.size);
    const uint32_t kind = setup.settings[option_kind].number;
    const uint8_t *code = image.data + offsetof(melonDS::NDSHeader, GameCode);
    uint32_t regions = 0;
    std::memcpy(&regions, image.data + offsetof(melonDS::NDSHeader, DSiRegionMask), 4);
    const bool bad_dsi_dump = regions == 0;

    if (has_nand_save(setup)) {
        return std::make_unique<Cartridge<CartRetailNAND>>(setup, size);
    }
    if (kind == kind_infrared || (kind == kind_auto && code[0] == 'I')) {
        const uint32_t version = code[0] == 'I' && code[1] < 'P' ? 1 : 2;
        return std::make_unique<Cartridge<CartRetailIR>>(setup, size, version, bad_dsi_dump);
    }
    if (kind == kind_auto && std::memcmp(code, "UZP", 3) == 0) {
        return std::make_unique<Cartridge<CartRetailBT>>(setup, size);
    }
    return std::make_unique<Cartridge<CartRetail>>(setup, size, bad_dsi_dump);
}

} // namespace ferry::stock
