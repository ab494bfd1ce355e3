// A melonDS console in DS mode whose IPC block, card bus or both are ferry's (docs/melonds.md).
// Create it with `new` where the frontend creates a melonDS::NDS, and use it as one.
#ifndef FERRY_MELONDS_HH
#define FERRY_MELONDS_HH

#include "adapters/melonds/cartridge.hh"
#include "ferry/nds_card.h"
#include "ferry/nds_ipc.h"

#include <Args.h>
#include <NDS.h>

#include <cstddef>
#include <optional>
#include <string>

// melonDS's 24 access methods, as a read and a write for each X(CPU, PATH, BITS). The interpreter
// and DMA use the bus path, which never calls an override of the IO path. The JIT uses both.
#define FERRY_MELONDS_EACH_WIDTH(X, CPU, PATH) X(CPU, PATH, 8) X(CPU, PATH, 16) X(CPU, PATH, 32)
#define FERRY_MELONDS_EACH_ACCESS(X)                                                               \
    FERRY_MELONDS_EACH_WIDTH(X, ARM9, )                                                            \
    FERRY_MELONDS_EACH_WIDTH(X, ARM9, IO)                                                          \
    FERRY_MELONDS_EACH_WIDTH(X, ARM7, )                                                            \
    FERRY_MELONDS_EACH_WIDTH(X, ARM7, IO)

namespace ferry {

namespace detail {
class StateFile;
}

struct MelonDSOptions {
    bool ipc = true; // false leaves that device to melonDS
    bool card = true;
    ferry_nds_ipc_disabled_read disabled_read = FERRY_NDS_IPC_DISABLED_READ_OLDEST; // IPC-19
    bool ignore_wr = false;                                                         // CARD-33b
    bool ignore_wr_on_rom_reads = false; // the same for command B7 alone, so that writes still work
    bool save_chip = false; // with `card`: ferry's save chip, where melonDS's list knows the game's
};

// Call this in place of `console.DoSavestate(&state)` to load. It also takes stock melonDS's
// states. If it returns false, the console is as it was and the log says why. A console that is not
// a ferry::MelonDS, such as a DSi, loads in its own way.
bool load_state(melonDS::NDS &console, melonDS::Savestate &state);

class MelonDS : public melonDS::NDS {
public:
    // Throws std::runtime_error for a bad option, or if melonDS's core was compiled with other
    // feature macros or headers than this class.
    explicit MelonDS(melonDS::NDSArgs &&args, void *userdata = nullptr,
                     const MelonDSOptions &options = {});

    // Allocates spare room, so that a core built with other feature macros does not write past the
    // object before the constructor can detect the mismatch and throw.
    static void *operator new(std::size_t size);
    static void operator delete(void *memory) noexcept;

    const MelonDSOptions &options() const { return options_; }
    // Takes effect at the next Reset or SetNDSCart. Throws std::runtime_error if `ipc`, `card` or
    // `disabled_read` would change.
    void set_options(const MelonDSOptions &options);

    void Reset() override;
    using NDS::SetupDirectBoot;
    void SetupDirectBoot() override;
    void SetNDSCart(std::unique_ptr<melonDS::NDSCart::CartCommon> &&cart) override;
    std::unique_ptr<melonDS::NDSCart::CartCommon> EjectCart() override;
    void CheckDMAs(uint32_t cpu, uint32_t mode) override;
    bool DMAsInMode(uint32_t cpu, uint32_t mode) const override;

#define FERRY_MELONDS_DECLARE(CPU, PATH, BITS)                                                     \
    uint##BITS##_t CPU##PATH##Read##BITS(uint32_t address) override;                               \
    void CPU##PATH##Write##BITS(uint32_t address, uint##BITS##_t value) override;
    FERRY_MELONDS_EACH_ACCESS(FERRY_MELONDS_DECLARE)
#undef FERRY_MELONDS_DECLARE

protected:
    uint32_t GetSavestateConfig() override;
    void DoSavestateExtra(melonDS::Savestate *file) override;

    // The 33.5 MHz system clock as one CPU sees it. The ARM7 runs a little behind the ARM9.
    ferry_time clock(ferry_nds_cpu cpu) const {
        return cpu == FERRY_NDS_ARM9 ? ARM9Timestamp >> ARM9ClockShift : ARM7Timestamp;
    }

private:
    friend bool load_state(melonDS::NDS &console, melonDS::Savestate &state);
    friend struct MelonDSTestAccess;

    // bus.cc
    template <ferry_nds_cpu, typename Word, typename Io, typename Bus>
    Word read_bus(uint32_t, Io, Bus);
    template <ferry_nds_cpu, typename Word, typename Stock> Word read_io(uint32_t, Stock);
    template <ferry_nds_cpu, typename Word, typename Other> Word read_hot(uint32_t, Other);
    template <ferry_nds_cpu, typename Word, typename Stock> Word read_near(uint32_t, Stock);
    template <ferry_nds_cpu, typename Word, typename Io, typename Other>
    void write(uint32_t, Word, Io, Other);
    template <ferry_nds_cpu, typename Word, typename Stock> void write_near(uint32_t, Word, Stock);
    template <ferry_nds_cpu cpu, typename Word> Word read_ipc(uint32_t address);
    template <ferry_nds_cpu cpu, typename Word> void write_ipc(uint32_t address, Word value);
    template <ferry_nds_cpu cpu> uint32_t poll_card();
    template <ferry_nds_cpu cpu> uint32_t poll_card_in_full();
    template <ferry_nds_cpu cpu> uint32_t receive_from_card();
    template <ferry_nds_cpu cpu> const uint8_t *ram_at(uint32_t address) const;
    template <ferry_nds_cpu cpu> void raise_while_awake(uint32_t requests);
    template <ferry_nds_cpu cpu, typename Transfer> void interrupting(Transfer);
    void raise(ferry_nds_cpu cpu, uint32_t requests);

    // card_slot.cc
    ferry_nds_card_config card_config();
    void take_over_card_slot();
    void begin_game();
    uint32_t read_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width);
    void write_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width, uint32_t value);
    void write_exmemcnt(uint32_t address, uint32_t width, uint32_t value);
    void follow_owner(ferry_time now);
    void follow_cartridge(bool inserted);
    void watch_for_wr_stall();
    ferry_nds_cpu card_owner() const {
        return ExMemCnt[0] & 0x800 ? FERRY_NDS_ARM7 : FERRY_NDS_ARM9;
    }

    // card_events.cc
    static constexpr uint32_t card_event = melonDS::Event_CartROMTransfer9;
    static constexpr uint32_t card_dma_modes[] = {0x05, 0x12};
    void register_card_event();
    void serve_card(ferry_time now);
    void limit_idle_skip(ferry_time now);
    ferry_time current_clock() const {
        return clock(static_cast<ferry_nds_cpu>(CurCPU));
    }
    bool awaits_card(ferry_nds_cpu cpu) const {
        const melonDS::DMA *channels = cpu == FERRY_NDS_ARM9 ? DMAs : DMAs + 4;
        uint32_t mode = card_dma_modes[cpu];
        return channels[0].IsInMode(mode) || channels[1].IsInMode(mode) ||
               channels[2].IsInMode(mode) || channels[3].IsInMode(mode);
    }

    // card_dma.cc
    melonDS::DMA *streaming_channel();
    ferry_time next_other_event() const;
    bool only_arm9_can_run() const;
    void end_turn(ferry_time now);
    ferry_time move_word(melonDS::DMA &channel);
    bool stream_words();

    // jit.cc
    bool jit_binds_data_port();
    bool arm9_data_port_is_live();
    void stop_jit_bypass();
    bool jit_bypasses_card() {
#ifdef JIT_ENABLED
        return IsJITEnabled() && JIT.LiteralOptimizationsEnabled() && jit_binds_data_port_ &&
               arm9_data_port_is_live();
#else
        return false;
#endif
    }

    // states.cc
    uint32_t own_devices() const;
    void save_devices(melonDS::Savestate *file) const;
    ferry_error load_devices(const detail::StateFile &file);
    ferry_error import_card(const detail::StateFile &file);
    std::string find_fault(const detail::StateFile &file, const detail::StateFile &own);
    bool load_any_state(melonDS::Savestate &state);

    // console.cc
    const MelonDSOptions &after_layout_check(const MelonDSOptions &options) const;

    MelonDSOptions options_;
    bool jit_binds_data_port_ = false;
    bool shortens_dma_ = true; // the tests compare it with the long way
    bool reported_stall_ = false;
    uint32_t stalled_frames_ = 0;
    uint32_t timed_region_ = 0; // the top byte of the addresses that `word_cycles_` is for
    uint32_t word_cycles_ = 0;
    uint32_t importing_ = 0; // ferry's devices that the state being loaded lacks
    ferry_nds_ipc ipc_;
    ferry_nds_card card_;
    detail::Cartridge cartridge_{NDSCartSlot};
    std::optional<melonDS::NDSCart::NDSCartSlot> decoy_slot_;
};

} // namespace ferry

#endif
