// melonDS's card slot, with its retail cartridge in it.
#include "adapters/melonds/stock/console.hh"

#include <NDSCart/CartRetail.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <vector>

namespace ferry::stock {
namespace {

enum { option_image, option_save, option_boot };
enum { input_owner, input_inserted };
enum { output_arm9_irq, output_arm7_irq, output_arm9_drq, output_arm7_drq, output_save };

// In the order of melonDS's save types.
const char *const save_chips[] = {"none",        "eeprom-512", "eeprom-8k",  "eeprom-64k",
                                  "eeprom-128k", "flash-256k", "flash-512k", "flash-1m"};
const char *const boots[] = {"direct", "cold"};

const ferry_option options[] = {
    {"image", nullptr, FERRY_OPTION_DATA, nullptr, 0, 512 << 20},
    {"save", nullptr, FERRY_OPTION_CHOICE, save_chips, FERRY_COUNT(save_chips), 0},
    {"boot", nullptr, FERRY_OPTION_CHOICE, boots, FERRY_COUNT(boots), 0}};
const ferry_input inputs[] = {{"owner", nullptr, nullptr, 0, 0},
                              {"inserted", nullptr, nullptr, 0, 0}};
const ferry_output outputs[] = {{"arm9.irq", nullptr, FERRY_OUTPUT_PULSES, 32},
                                {"arm7.irq", nullptr, FERRY_OUTPUT_PULSES, 32},
                                {"arm9.drq", nullptr, FERRY_OUTPUT_LEVEL, 1},
                                {"arm7.drq", nullptr, FERRY_OUTPUT_LEVEL, 1},
                                {"save", nullptr, FERRY_OUTPUT_MEMORY, 8}};

// melonDS's loader refuses most images that a fuzzer makes. So the card's size, padding, ID and
// kind, which a loader works out from the image, follow the specification here. Whatever the card
// then does on the bus is melonDS's.
class Cartridge : public melonDS::NDSCart::CartRetail {
public:
    explicit Cartridge(const ferry_setup &setup)
        : Cartridge(setup.settings[option_image], card_size(setup.settings[option_image].size),
                    setup) {}

    ~Cartridge() override {
        static_cast<void>(ROM.release());
        static_cast<void>(SRAM.release());
    }

private:
    Cartridge(const ferry_setting &image, uint32_t size, const ferry_setup &setup)
        : CartRetail(lent(padded(image, size)), size, chip_id(size), /*badDSiDump=*/true,
                     {0, size, setup.settings[option_save].number},
                     lent(setup.memory_size ? setup.memory : nullptr),
                     static_cast<uint32_t>(setup.memory_size), nullptr) {
        LenientAddressing = image.size <= 0x8000 || std::memcmp(Header.GameCode, "####", 4) == 0 ||
                            (Header.ARM9ROMOffset >= 0x200 && Header.ARM9ROMOffset < 0x4000);
    }

    static uint32_t card_size(size_t image_size) {
        uint32_t size = 0x20000;
        while (size < image_size) {
            size *= 2;
        }
        return size;
    }

    // One buffer serves every cartridge: allocating and filling one is most of a short sequence's
    // cost. melonDS itself may write to it, up to the end of the secure area.
    static uint8_t *padded(const ferry_setting &image, uint32_t size) {
        static std::vector<uint8_t> rom;
        static size_t used = 0;
        rom.resize(std::max<size_t>(rom.size(), size), 0xFF);
        std::copy_n(image.data, image.size, rom.data());
        std::fill(rom.data() + image.size, rom.data() + std::max(used, image.size), 0xFF);
        used = std::max<size_t>(image.size, 0x8800);
        return rom.data();
    }

    // For melonDS to hold, until the destructor takes it back.
    static std::unique_ptr<uint8_t[]> lent(uint8_t *bytes) {
        return std::unique_ptr<uint8_t[]>(bytes);
    }

    // CARD-53
    static uint32_t chip_id(uint32_t size) {
        uint32_t mebibytes = std::max(size >> 20, 1U);
        return 0xC2 | (mebibytes <= 128 ? mebibytes - 1 : 0x100 - mebibytes / 256) << 8;
    }
};

struct Instance {
    std::unique_ptr<melonDS::NDSCart::CartCommon> removed;
    const uint8_t *save;
    size_t save_size;
    bool direct_boot;
};

Instance &instance_of(void *self) {
    return *static_cast<Instance *>(self);
}

void reset(void *self, ferry_time now) {
    Console::get().reset_devices(now);
    if (instance_of(self).direct_boot) {
        Console::get().boot_card_directly();
    }
}

ferry_error init(void *self, const ferry_setup *setup) {
    const ferry_setting &image = setup->settings[option_image];
    if (image.data && (image.size < 0x200 || image.size > options[option_image].max)) {
        return "an image has 200h bytes to 512 MiB";
    }
    new (self) Instance{nullptr, setup->memory, setup->memory_size,
                        setup->settings[option_boot].number == 0};
    Console::get().power_on();
    if (image.data) {
        Console::get().SetNDSCart(std::make_unique<Cartridge>(*setup));
    }
    reset(self, 0);
    return nullptr;
}

void finish(void *self) {
    Console::get().EjectCart();
    instance_of(self).~Instance();
}

ferry_error set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                uint32_t count) {
    Console &console = Console::get();
    auto &removed = instance_of(self).removed;
    if (count != 1 || values[0] > 1) {
        return "the input takes 0 or 1";
    }
    if (input == input_inserted && values[0] && !removed && !console.CartInserted()) {
        return "there is no card to insert";
    }
    console.advance(now);
    if (input == input_owner) {
        console.ARM9Write16(0x04000204, values[0] ? 0x800 : 0);
    } else if (values[0] && removed) {
        console.SetNDSCart(std::move(removed));
    } else if (!values[0] && !removed) {
        removed = console.EjectCart();
    }
    return nullptr;
}

uint32_t get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    Console &console = Console::get();
    console.advance(now);
    if (output == output_save) {
        return offset < instance_of(self).save_size ? instance_of(self).save[offset] : 0;
    }
    return output <= output_arm7_irq
               ? console.take_irq(output)
               : console.NDSCartSlot.ReadROMCnt(output - output_arm9_drq) >> 23 & 1;
}

} // namespace

const ferry_device *card_device() {
    static ferry_device device = describe("nds-card");
    device.options = options;
    device.option_count = FERRY_COUNT(options);
    device.inputs = inputs;
    device.input_count = FERRY_COUNT(inputs);
    device.outputs = outputs;
    device.output_count = FERRY_COUNT(outputs);
    device.size = sizeof(Instance);
    device.init = init;
    device.finish = finish;
    device.reset = reset;
    device.advance = [](void *, ferry_time now) { return Console::get().advance(now); };
    device.set = set;
    device.get = get;
    return &device;
}

} // namespace ferry::stock
