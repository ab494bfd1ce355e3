// A ROM running on a console, stock or adapted. Errors are thrown as std::runtime_error.
#ifndef FERRY_MELONDS_HEADLESS_SESSION_HH
#define FERRY_MELONDS_HEADLESS_SESSION_HH

#include "adapters/melonds/ferry_melonds.hh"
#include "adapters/melonds/headless/files.hh"
#include "adapters/melonds/headless/platform.hh"

namespace ferry::headless {

// FreeBIOS, generated firmware, the software renderer, and no GDB stub.
melonDS::NDSArgs console_arguments(bool jit);

// With no options, the stock console.
std::unique_ptr<melonDS::NDS> make_console(const std::optional<MelonDSOptions> &options, bool jit);

class Session {
public:
    // Boots `rom` directly. `save` is empty for a blank one.
    Session(std::unique_ptr<melonDS::NDS> console, const Bytes &rom, const Bytes &save = {});

    melonDS::NDS &console() { return *console_; }

    // What the cartridge has last asked to be stored; empty if it has not asked.
    const SaveCopy &save() const { return *save_; }

    void restart();
    void run_frames(uint32_t count);
    // Holds the keys, given as bits of KEYINPUT with X and Y above them, then lets go.
    void press(uint32_t keys);

    Bytes save_state();
    void load_state(Bytes state);

    // The two screens, one above the other.
    Bytes screenshot_png();

private:
    std::unique_ptr<SaveCopy> save_ = std::make_unique<SaveCopy>();
    std::unique_ptr<melonDS::NDS> console_;
};

} // namespace ferry::headless

#endif
