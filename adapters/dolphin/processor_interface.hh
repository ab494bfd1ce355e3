// gc-pi for Dolphin, and for any emulator with a table of MMIO handlers for each width.
// docs/dolphin.md lists the calls. Make them all on the CPU thread.
#ifndef FERRY_ADAPTERS_DOLPHIN_PROCESSOR_INTERFACE_HH
#define FERRY_ADAPTERS_DOLPHIN_PROCESSOR_INTERFACE_HH

#include "ferry/gc_pi.h"

#include <array>
#include <cstdint>
#include <functional>
#include <utility>

#ifdef _MSC_VER
#define FERRY_DOLPHIN_NOINLINE __declspec(noinline)
#else
#define FERRY_DOLPHIN_NOINLINE __attribute__((noinline))
#endif

namespace ferry::dolphin {

class ProcessorInterface {
public:
    // The host's copies of five registers, which its JITs and command processor read.
    struct Mirrors {
        uint32_t &cause;
        uint32_t &mask;
        uint32_t &start;
        uint32_t &end;
        uint32_t &current; // without the Wrapped flag
    };

    // Bits in one of the host's words, which must stay where it is.
    struct Flag {
        uint32_t *word = nullptr;
        uint32_t bits = 0;
    };

    // Each may be left empty.
    struct Hooks {
        // The interrupt line, given after every input and every write to CAUSE or MASK, changed or
        // not: Dolphin forgets a request once the CPU has taken it.
        std::function<void(bool level)> irq;
        // Asked again at writes past CAUSE and MASK, since a running Wii can become a GameCube.
        std::function<bool()> is_wii;
        std::function<void(uint32_t address)> dropped;
        // Without these, the host keeps its own handlers for FIFO_ABORT and for RESET_CODE.
        std::function<void()> abort;
        std::function<void(uint32_t resets)> resets;
        // A faster `irq`: set or cleared at the same times, just before it, with no call.
        Flag irq_flag{};
    };

    // Touches neither the mirrors nor the hooks, so the host may still be under construction.
    explicit ProcessorInterface(Mirrors mirrors) : mirrors_(mirrors) {
        ferry_gc_pi_init(&pi_, nullptr);
    }

    // Handlers, and code that a JIT compiled from them, point into this object.
    ProcessorInterface(const ProcessorInterface &) = delete;
    ProcessorInterface &operator=(const ProcessorInterface &) = delete;

    // Powers on, with no RAM yet. Call it on every boot, before the rest.
    void Init(Hooks hooks) {
        hooks_ = std::move(hooks);
        config_ = {};
        config_.model = HostModel();
        ferry_gc_pi_init(&pi_, &config_);
        LearnPlainBits();
        carried_wrap_ = false;
        PublishAll();
    }

    // Gives the banks of RAM, keeping the registers. A null bank is absent, whatever its size.
    [[nodiscard]] ferry_error SetRam(uint8_t *ram, size_t ram_size, uint8_t *ram2,
                                     size_t ram2_size) {
        ferry_gc_pi_config config = config_;
        config.ram = ram;
        config.ram_size = ram ? ram_size : 0;
        config.ram2 = ram2;
        config.ram2_size = ram2 ? ram2_size : 0;
        return Reconfigure(config);
    }

    // Replaces the handlers of the block at `base`, at all three widths. Table is MmioTable
    // (mmio_table.hh), or any type with its three functions. Call it before the guest runs.
    template <class Table> void Register(Table table, uint32_t base = FERRY_GC_PI_BLOCK) {
        for (uint32_t offset = 0; offset < FERRY_GC_PI_BLOCK_SIZE; offset += 4) {
            const uint32_t address = FERRY_GC_PI_BLOCK + offset;
            if ((address == FERRY_GC_PI_FIFO_ABORT && !hooks_.abort) ||
                (address == FERRY_GC_PI_RESET_CODE && !hooks_.resets)) {
                continue;
            }
            table.DirectRead(base + offset, &Word(address));
            RegisterNarrowReads<uint16_t>(table, base + offset, address);
            RegisterNarrowReads<uint8_t>(table, base + offset, address);
            if (address == FERRY_GC_PI_MASK) {
                table.template Write<uint32_t>(
                    base + offset, [this](uint32_t value) { SetMask(value & mask_bits_); });
            } else {
                RegisterWrites<uint32_t>(table, base + offset, address);
            }
            RegisterWrites<uint16_t>(table, base + offset, address);
            RegisterWrites<uint8_t>(table, base + offset, address);
        }
    }

    // `bits` are bits of CAUSE. Bit 16 is the reset button, for which `set` means released.
    void SetInterrupt(uint32_t bits, bool set) {
        if (bits & ~plain_sources_) {
            SetAnySources(bits, set);
        } else {
            SetCause(WithBits(Word(FERRY_GC_PI_CAUSE), bits, set));
        }
    }

    // For a host that knows what was wrong with a bus access. Dolphin only raises bit 0.
    void SetError(ferry_gc_pi_error_code code, uint32_t address) {
        ferry_gc_pi_set_error(&pi_, code, address);
        Publish(FERRY_GC_PI_ERROR_CODE);
        Publish(FERRY_GC_PI_ERROR_ADDRESS);
        PublishCause();
    }

    // Stores 32 bytes from the host's gather pipe, then calls `tell_command_processor`. If that
    // overwrites the FIFO mirrors, as Dolphin's does while linked, the device adopts the values.
    template <class Notice> void Burst(const uint8_t *bytes, Notice &&tell_command_processor) {
        const uint32_t address = ferry_gc_pi_burst_address(&pi_);
        ferry_gc_pi_burst(&pi_, bytes);
        PublishCurrent();
        if (ferry_gc_pi_take_dropped(&pi_) && hooks_.dropped) {
            hooks_.dropped(address);
        }
        tell_command_processor();
        if (mirrors_.current != ferry_gc_pi_burst_address(&pi_) ||
            mirrors_.start != Word(FERRY_GC_PI_FIFO_START) ||
            mirrors_.end != Word(FERRY_GC_PI_FIFO_END)) {
            AdoptMirrors();
        }
    }

    // Serves all four modes of a PointerWrap. A refused state fails the load in Dolphin's way, by
    // turning it to measuring, and changes nothing here. No hook is called: the CPU's own state
    // holds its interrupt request.
    template <class PointerWrap> ferry_error DoState(PointerWrap &wrap) {
        HandBackPlainBits();
        std::array<uint8_t, FERRY_GC_PI_STATE_SIZE> state{};
        auto size = static_cast<uint32_t>(ferry_gc_pi_save(&pi_, state.data(), state.size()));
        auto model = static_cast<uint8_t>(config_.model);
        bool carried_wrap = carried_wrap_;
        const bool loading = wrap.IsReadMode();
        wrap.Do(model);
        wrap.Do(carried_wrap);
        wrap.Do(size);
        const bool plausible = size <= state.size() && model <= FERRY_GC_PI_MODEL_WII;
        if (plausible) {
            wrap.DoArray(state.data(), size);
        }
        if (!loading) {
            return nullptr;
        }
        ferry_error error = "the saved state is damaged, or from a later release of ferry";
        if (!wrap.IsReadMode()) {
            error = "the saved state is cut short";
        } else if (plausible) {
            error = Load(static_cast<ferry_gc_pi_model>(model), state.data(), size);
        }
        if (error) {
            wrap.SetMeasureMode();
        } else {
            carried_wrap_ = carried_wrap;
        }
        PublishAll();
        return error;
    }

private:
    static uint32_t WithBits(uint32_t word, uint32_t bits, bool set) {
        return set ? word | bits : word & ~bits;
    }

    // MASK, and the bits of CAUSE that only follow their lines, change too often for a call into
    // the library. They live in words_ alone, and the device is asked here which bits they are.
    void LearnPlainBits() {
        ferry_gc_pi probe = pi_;
        ferry_gc_pi_write32(&probe, FERRY_GC_PI_MASK, UINT32_MAX);
        mask_bits_ = ferry_gc_pi_read32(&probe, FERRY_GC_PI_MASK);
        ferry_gc_pi_set_source(&probe, UINT32_MAX, true);
        const uint32_t raised = ferry_gc_pi_read32(&probe, FERRY_GC_PI_CAUSE);
        ferry_gc_pi_set_source(&probe, UINT32_MAX, false);
        plain_sources_ = raised & ~ferry_gc_pi_read32(&probe, FERRY_GC_PI_CAUSE);
    }

    void HandBackPlainBits() {
        ferry_gc_pi_write32(&pi_, FERRY_GC_PI_MASK, Word(FERRY_GC_PI_MASK));
        ferry_gc_pi_set_source(&pi_, plain_sources_, false);
        ferry_gc_pi_set_source(&pi_, plain_sources_ & Word(FERRY_GC_PI_CAUSE), true);
    }

    // Inlined, it would make every SetInterrupt save registers.
    FERRY_DOLPHIN_NOINLINE void SetAnySources(uint32_t bits, bool set) {
        Word(FERRY_GC_PI_CAUSE) = WithBits(Word(FERRY_GC_PI_CAUSE), bits & plain_sources_, set);
        ferry_gc_pi_set_source(&pi_, bits, set);
        if (bits & FERRY_GC_PI_CAUSE_BUTTON_RELEASED) {
            ferry_gc_pi_set_reset_button(&pi_, !set);
        }
        PublishCause();
    }

    void SetCause(uint32_t cause) {
        const bool level = cause & Word(FERRY_GC_PI_MASK);
        mirrors_.cause = Word(FERRY_GC_PI_CAUSE) = cause;
        GiveIrq(level);
    }

    void SetMask(uint32_t mask) {
        const bool level = mask & Word(FERRY_GC_PI_CAUSE);
        mirrors_.mask = Word(FERRY_GC_PI_MASK) = mask;
        GiveIrq(level);
    }

    void GiveIrq(bool level) const {
        if (const Flag &flag = hooks_.irq_flag; flag.word) {
            *flag.word = WithBits(*flag.word, flag.bits, level);
        }
        if (hooks_.irq) {
            CallIrq(level);
        }
    }

    // Inlined, it would give its callers a stack frame even when there is no hook.
    FERRY_DOLPHIN_NOINLINE void CallIrq(bool level) const { hooks_.irq(level); }

    template <class Unit, class Table>
    void RegisterNarrowReads(Table &table, uint32_t at, uint32_t address) {
        const uint32_t *word = &Word(address);
        for (uint32_t byte = 0; byte < 4; byte += uint32_t{sizeof(Unit)}) {
            const size_t shift = 8 * (4 - sizeof(Unit) - byte);
            table.template Read<Unit>(at + byte, [word, shift] { return Unit(*word >> shift); });
        }
    }

    template <class Unit, class Table>
    void RegisterWrites(Table &table, uint32_t at, uint32_t address) {
        for (uint32_t byte = 0; byte < 4; byte += uint32_t{sizeof(Unit)}) {
            table.template Write<Unit>(at + byte, [this, target = address + byte](Unit value) {
                Write(target, 8 * sizeof(Unit), value);
            });
        }
    }

    void Write(uint32_t address, uint32_t width, uint32_t value) {
        const uint32_t written = address & ~3U;
        if (written == FERRY_GC_PI_CAUSE) {
            ferry_gc_pi_write(&pi_, address, width, value);
            PublishCause();
            return;
        }
        if (written == FERRY_GC_PI_MASK) {
            ferry_gc_pi_write(&pi_, address, width, value);
            SetMask(ferry_gc_pi_read32(&pi_, FERRY_GC_PI_MASK));
            return;
        }
        if (const ferry_gc_pi_model model = HostModel(); model != config_.model) {
            ferry_gc_pi_config config = config_;
            config.model = model;
            Reconfigure(config); // cannot fail: the banks have been accepted before
        }
        ferry_gc_pi_write(&pi_, address, width, value);
        switch (written) {
        case FERRY_GC_PI_FIFO_START: mirrors_.start = Publish(written); break;
        case FERRY_GC_PI_FIFO_END: mirrors_.end = Publish(written); break;
        case FERRY_GC_PI_FIFO_CURRENT:
            carried_wrap_ = false;
            PublishCurrent();
            break;
        default: Publish(written); break;
        }
        if (ferry_gc_pi_take_abort(&pi_) && hooks_.abort) {
            hooks_.abort();
        }
        if (const uint32_t resets = ferry_gc_pi_take_resets(&pi_); resets != 0 && hooks_.resets) {
            hooks_.resets(resets);
        }
    }

    ferry_gc_pi_model HostModel() const {
        return hooks_.is_wii && hooks_.is_wii() ? FERRY_GC_PI_MODEL_WII
                                                : FERRY_GC_PI_MODEL_GAMECUBE;
    }

    uint32_t WrappedFlag() const {
        return config_.model == FERRY_GC_PI_MODEL_WII ? FERRY_GC_PI_WRAPPED_WII
                                                      : FERRY_GC_PI_WRAPPED_GAMECUBE;
    }

    // Moves the registers into a device with another model or other RAM.
    ferry_error Reconfigure(const ferry_gc_pi_config &config) {
        ferry_gc_pi fresh;
        if (ferry_error error = ferry_gc_pi_init(&fresh, &config)) {
            return error;
        }
        const uint32_t cause = Word(FERRY_GC_PI_CAUSE);
        ferry_gc_pi_set_error(&fresh, FERRY_GC_PI_ERROR_MISALIGNED,
                              Word(FERRY_GC_PI_ERROR_ADDRESS));
        ferry_gc_pi_set_reset_button(&fresh, !(cause & FERRY_GC_PI_CAUSE_BUTTON_RELEASED));
        ferry_gc_pi_write32(&fresh, FERRY_GC_PI_CAUSE, UINT32_MAX); // what those two latched
        ferry_gc_pi_set_source(&fresh, cause, true);
        for (uint32_t address = FERRY_GC_PI_MASK; address <= FERRY_GC_PI_DRIVE_STRENGTH;
             address += 4) {
            ferry_gc_pi_write32(&fresh, address, Word(address));
        }
        if (config_.model == FERRY_GC_PI_MODEL_WII) { // bit 1 reads 0 there, but is no request
            ferry_gc_pi_write32(&fresh, FERRY_GC_PI_RESET_CODE,
                                Word(FERRY_GC_PI_RESET_CODE) | FERRY_GC_PI_RESET_MEMORY);
        }
        ferry_gc_pi_write32(&fresh, FERRY_GC_PI_FIFO_CURRENT, ferry_gc_pi_burst_address(&pi_));
        ferry_gc_pi_take_resets(&fresh); // the guest did not ask again
        carried_wrap_ = Word(FERRY_GC_PI_FIFO_CURRENT) & WrappedFlag();
        Become(fresh, config);
        PublishAll();
        return nullptr;
    }

    ferry_error Load(ferry_gc_pi_model model, const uint8_t *state, size_t size) {
        ferry_gc_pi_config config = config_;
        config.model = model;
        ferry_gc_pi loaded;
        ferry_gc_pi_init(&loaded, &config);
        ferry_error error = ferry_gc_pi_load(&loaded, state, size);
        if (!error) {
            Become(loaded, config);
        }
        return error;
    }

    void Become(const ferry_gc_pi &pi, const ferry_gc_pi_config &config) {
        pi_ = pi;
        config_ = config;
        LearnPlainBits();
    }

    void AdoptMirrors() {
        carried_wrap_ = Word(FERRY_GC_PI_FIFO_CURRENT) & WrappedFlag();
        ferry_gc_pi_write32(&pi_, FERRY_GC_PI_FIFO_START, mirrors_.start);
        ferry_gc_pi_write32(&pi_, FERRY_GC_PI_FIFO_END, mirrors_.end);
        ferry_gc_pi_write32(&pi_, FERRY_GC_PI_FIFO_CURRENT, mirrors_.current);
        PublishRing();
    }

    uint32_t &Word(uint32_t address) { return words_[(address - FERRY_GC_PI_BLOCK) / 4]; }

    uint32_t Publish(uint32_t address) { return Word(address) = ferry_gc_pi_read32(&pi_, address); }

    void PublishCurrent() {
        const uint32_t address = ferry_gc_pi_burst_address(&pi_);
        Word(FERRY_GC_PI_FIFO_CURRENT) = ferry_gc_pi_read32(&pi_, FERRY_GC_PI_FIFO_CURRENT) |
                                         (carried_wrap_ ? WrappedFlag() : 0);
        mirrors_.current = address;
    }

    void PublishRing() {
        mirrors_.start = Publish(FERRY_GC_PI_FIFO_START);
        mirrors_.end = Publish(FERRY_GC_PI_FIFO_END);
        PublishCurrent();
    }

    void PublishCause() {
        SetCause((ferry_gc_pi_read32(&pi_, FERRY_GC_PI_CAUSE) & ~plain_sources_) |
                 (Word(FERRY_GC_PI_CAUSE) & plain_sources_));
    }

    // Only for a device that is new, or has been handed the plain bits.
    void PublishAll() {
        for (uint32_t address = FERRY_GC_PI_CAUSE; address <= FERRY_GC_PI_DRIVE_STRENGTH;
             address += 4) {
            Publish(address);
        }
        mirrors_.cause = Word(FERRY_GC_PI_CAUSE);
        mirrors_.mask = Word(FERRY_GC_PI_MASK);
        PublishRing();
    }

    ferry_gc_pi pi_{};
    ferry_gc_pi_config config_{};
    Mirrors mirrors_;
    Hooks hooks_;
    // What the guest reads, kept up to date so that a JIT can load it directly.
    std::array<uint32_t, FERRY_GC_PI_BLOCK_SIZE / 4> words_{};
    uint32_t plain_sources_ = 0;
    uint32_t mask_bits_ = 0;
    // A Wrapped flag that the device lost when the adapter, and not the guest, wrote Current.
    bool carried_wrap_ = false;
};

} // namespace ferry::dolphin

#undef FERRY_DOLPHIN_NOINLINE

#endif
