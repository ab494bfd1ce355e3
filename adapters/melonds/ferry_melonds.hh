// A melonDS console in DS mode whose IPC block, card bus or both are ferry's (docs/melonds.md).
// Create it with `new` where the frontend creates a melonDS::NDS, and use it as one.
#ifndef FERRY_MELONDS_HH
#define FERRY_MELONDS_HH

#include "ferry/nds_card.h"
#include "ferry/nds_ipc.h"

#include <Args.h>
#include <NDS.h>

#include <cstddef>
#include <optional>

// melonDS's 24 access methods, as a read and a write for each X(CPU, PATH, BITS). The interpreter
// and DMA use the bus path, which never calls an override of the IO path. The JIT uses both.
#define FERRY_MELONDS_EACH_WIDTH(X, CPU, PATH) X(CPU, PATH, 8) X(CPU, PATH, 16) X(CPU, PATH, 32)
#define FERRY_MELONDS_EACH_ACCESS(X)                                                               \
    FERRY_MELONDS_EACH_WIDTH(X, ARM9, )                                                            \
    FERRY_MELONDS_EACH_WIDTH(X, ARM9, IO)                                                          \
    FERRY_MELONDS_EACH_WIDTH(X, ARM7, )                                                            \
    FERRY_MELONDS_EACH_WIDTH(X, ARM7, IO)

namespace ferry {

struct MelonDSOptions {
    bool ipc = true; // false leaves that device to melonDS
    bool card = true;
    ferry_nds_ipc_disabled_read disabled_read = FERRY_NDS_IPC_DISABLED_READ_OLDEST; // IPC-19
    bool ignore_wr = false;                                                         // CARD-33b
};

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
    // bus.cc
    template <ferry_nds_cpu cpu, typename Word, typename Stock> Word read(uint32_t, Stock);
    template <ferry_nds_cpu cpu, typename Word, typename Stock> void write(uint32_t, Word, Stock);
    template <ferry_nds_cpu cpu, typename Word> Word read_ipc(uint32_t address);
    template <ferry_nds_cpu cpu, typename Word> void write_ipc(uint32_t address, Word value);
    template <ferry_nds_cpu cpu> uint32_t poll_card();
    template <ferry_nds_cpu cpu> uint32_t receive_from_card();
    template <ferry_nds_cpu cpu> const uint8_t *ram_at(uint32_t address) const;
    template <ferry_nds_cpu cpu> void raise_while_awake(uint32_t requests);
    template <ferry_nds_cpu cpu, typename Transfer> void interrupting(Transfer);
    void raise(ferry_nds_cpu cpu, uint32_t requests);

    // card_slot.cc
    void take_over_card_slot();
    uint32_t read_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width);
    void write_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width, uint32_t value);
    void write_exmemcnt(uint32_t address, uint32_t width, uint32_t value);
    void serve_card(ferry_time now);
    void follow_owner(ferry_time now);
    void follow_cartridge(bool inserted);
    void limit_idle_skip(ferry_time now);
    bool jit_bypasses_card() const;
    void stop_jit_bypass();
    ferry_time current_clock() const {
        return clock(static_cast<ferry_nds_cpu>(CurCPU));
    }

    // console.cc
    const MelonDSOptions &after_layout_check(const MelonDSOptions &options) const;

    const MelonDSOptions options_;
    ferry_nds_ipc ipc_;
    ferry_nds_card card_;
    std::optional<melonDS::NDSCart::NDSCartSlot> decoy_slot_;
};

} // namespace ferry

#endif
