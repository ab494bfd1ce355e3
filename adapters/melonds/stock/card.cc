// melonDS's card slot, with one of its retail cartridges in it.
#include "adapters/melonds/stock/cartridge.hh"
#include "adapters/melonds/stock/console.hh"

#include <new>

namespace ferry::stock {
namespace {

enum { input_owner, input_inserted };
enum { output_arm9_irq, output_arm7_irq, output_arm9_drq, output_arm7_drq, output_save };

const ferry_input inputs[] = {{"owner", nullptr, nullptr, 0, 0},
                              {"inserted", nullptr, nullptr, 0, 0}};
const ferry_output outputs[] = {{"arm9.irq", nullptr, FERRY_OUTPUT_PULSES, 32},
                                {"arm7.irq", nullptr, FERRY_OUTPUT_PULSES, 32},
                                {"arm9.drq", nullptr, FERRY_OUTPUT_LEVEL, 1},
                                {"arm7.drq", nullptr, FERRY_OUTPUT_LEVEL, 1},
                                {"save", nullptr, FERRY_OUTPUT_MEMORY, 8}};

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
    if (ferry_error error = refusal_of(*setup)) {
        return error;
    }
    new (self) Instance{nullptr, setup->memory, setup->memory_size,
                        setup->settings[option_boot].number == 0};
    Console::get().power_on();
    if (setup->settings[option_image].data) {
        Console::get().SetNDSCart(make_cartridge(*setup));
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
    device.options = card_options;
    device.option_count = option_count;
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
