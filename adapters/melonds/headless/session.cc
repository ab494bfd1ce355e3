#include "adapters/melonds/headless/session.hh"

#include <png.h>

#include <algorithm>
#include <stdexcept>

namespace ferry::headless {

melonDS::NDSArgs console_arguments(bool jit) {
    melonDS::NDSArgs arguments;
    if (!jit) {
        arguments.JIT.reset();
    }
#ifndef JIT_ENABLED
    if (jit) {
        throw std::runtime_error("this melonDS was built without the JIT");
    }
#endif
    return arguments;
}

std::unique_ptr<melonDS::NDS> make_console(const std::optional<MelonDSOptions> &options, bool jit) {
    if (options) {
        return std::make_unique<MelonDS>(console_arguments(jit), nullptr, *options);
    }
    return std::make_unique<melonDS::NDS>(console_arguments(jit));
}

Session::Session(std::unique_ptr<melonDS::NDS> console, const Bytes &rom, const Bytes &save)
    : console_(std::move(console)) {
    melonDS::NDSCart::NDSCartArgs arguments;
    arguments.SRAMLength = static_cast<uint32_t>(save.size());
    arguments.SRAM = std::make_unique<uint8_t[]>(save.size());
    std::copy(save.begin(), save.end(), arguments.SRAM.get());
    auto cart = melonDS::NDSCart::ParseROM(rom.data(), static_cast<uint32_t>(rom.size()),
                                           save_.get(), std::move(arguments));
    if (!cart) {
        throw std::runtime_error("melonDS does not take this file for a DS ROM");
    }
    if (save.size() > cart->GetSaveMemoryLength()) {
        throw std::runtime_error("the save file has " + std::to_string(save.size()) +
                                 " bytes, and this cartridge keeps only " +
                                 std::to_string(cart->GetSaveMemoryLength()));
    }
    console_->SetNDSCart(std::move(cart));
    restart();
}

void Session::restart() {
    console_->Reset();
    console_->SetupDirectBoot("rom.nds");
    console_->Start();
}

void Session::run_frames(uint32_t count) {
    for (; count > 0; count--) {
        console_->RunFrame();
    }
}

void Session::press(uint32_t keys) {
    constexpr uint32_t all_released = 0xFFF;
    console_->SetKeyMask(all_released & ~keys);
    run_frames(4);
    console_->SetKeyMask(all_released);
    run_frames(6);
}

Bytes Session::save_state() {
    melonDS::Savestate state;
    if (!console_->DoSavestate(&state) || state.Error) {
        throw std::runtime_error("melonDS could not save its state");
    }
    const auto *bytes = static_cast<const uint8_t *>(state.Buffer());
    return {bytes, bytes + state.Length()};
}

void Session::load_state(Bytes state) {
    melonDS::Savestate file(state.data(), static_cast<uint32_t>(state.size()), false);
    SaveCopy before = *save_;
    if (!ferry::load_state(*console_, file)) {
        *save_ = before;
        throw std::runtime_error(
            "the state is damaged, or was saved with another choice of ferry's devices");
    }
}

Bytes Session::screenshot_png() {
    constexpr size_t width = 256;
    constexpr size_t height = 192;
    void *screens[2] = {};
    console_->GPU.GetFramebuffers(&screens[0], &screens[1]);
    Bytes pixels;
    for (void *screen : screens) {
        for (size_t i = 0; i < width * height; i++) {
            const uint8_t *bgra = static_cast<const uint8_t *>(screen) + 4 * i;
            pixels.insert(pixels.end(), bgra, bgra + 3);
        }
    }
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = 2 * height;
    image.format = PNG_FORMAT_BGR;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    Bytes png(size);
    if (!png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), 0, nullptr)) {
        throw std::runtime_error(std::string("cannot make a PNG: ") + image.message);
    }
    png.resize(size);
    return png;
}

} // namespace ferry::headless
