// A plugin of melonDS's own IPC block and card slot, for `ferry test --plugin`.
#include "adapters/melonds/stock/console.hh"

namespace ferry::stock {

ferry_device describe(const char *name) {
    ferry_device device{};
    device.name = name;
    device.read = [](void *, ferry_time now, uint32_t cpu, uint32_t address, uint32_t width) {
        Console::get().advance(now);
        return Console::get().read(cpu, address, width);
    };
    device.write = [](void *, ferry_time now, uint32_t cpu, uint32_t address, uint32_t width,
                      uint32_t value) {
        Console::get().advance(now);
        Console::get().write(cpu, address, width, value);
    };
    return device;
}

namespace {

const ferry_device *ipc_device() {
    static const ferry_output outputs[] = {{"arm9.irq", nullptr, FERRY_OUTPUT_PULSES, 32},
                                           {"arm7.irq", nullptr, FERRY_OUTPUT_PULSES, 32}};
    static ferry_device device = describe("nds-ipc");
    device.outputs = outputs;
    device.output_count = FERRY_COUNT(outputs);
    device.init = [](void *, const ferry_setup *) -> ferry_error {
        Console::get().power_on();
        return nullptr;
    };
    device.reset = [](void *, ferry_time now) { Console::get().reset_devices(now); };
    device.get = [](void *, ferry_time, uint32_t cpu, uint32_t) {
        return Console::get().take_irq(cpu);
    };
    return &device;
}

} // namespace
} // namespace ferry::stock

const ferry_plugin *ferry_plugin_entry(void) {
    static const ferry_device *const devices[] = {ferry::stock::ipc_device(),
                                                  ferry::stock::card_device()};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "melonDS", "as built", devices,
                                        FERRY_COUNT(devices)};
    ferry::stock::Console::get(); // now, since it is too slow for one call of a device
    return &plugin;
}
