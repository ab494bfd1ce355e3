// With literal optimisations, melonDS's JIT may bind a load of the card's data port to the decoy
// slot, which no override sees. This turns them off when that would show, and no sooner.
#include "adapters/melonds/ferry_melonds.hh"

namespace ferry {

// A core without the binding gives the data port the same routine as the IPC's.
bool MelonDS::jit_binds_data_port() {
#ifdef JIT_ENABLED
    return JIT.Memory.GetFuncForAddr(&ARM9, FERRY_NDS_CARD_DATA, false, 32) !=
           JIT.Memory.GetFuncForAddr(&ARM9, FERRY_NDS_IPC_RECV, false, 32);
#else
    return false;
#endif
}

// The decoy's port reads 0. So does ferry's, until the ARM9 starts its first transfer.
bool MelonDS::arm9_data_port_is_live() {
    return (ferry_nds_card_poll(&card_, 0, FERRY_NDS_ARM9) & FERRY_NDS_CARD_ROMCTRL_BUSY) ||
           ferry_nds_card_receive(&card_, 0, FERRY_NDS_ARM9) != 0;
}

// This discards compiled code, so it must not be called from an access.
void MelonDS::stop_jit_bypass() {
#ifdef JIT_ENABLED
    if (jit_bypasses_card()) {
        melonDS::Platform::Log(melonDS::Platform::LogLevel::Info,
                               "ferry: the ARM9 uses the card, so with this core the JIT's literal "
                               "optimisations go off (see ferry's docs/melonds.md)\n");
        JIT.SetLiteralOptimizations(false);
    }
#endif
}

// SetJITArgs is not virtual, and a frontend may call it between any two frames. This is the first
// virtual call of a frame, made before either CPU runs. Two kinds of frame skip it: one that shows
// the display FIFO is caught in CheckDMAs, and one that wakes the console by serve_card's event.
bool MelonDS::DMAsInMode(uint32_t cpu, uint32_t mode) const {
    const_cast<MelonDS *>(this)->stop_jit_bypass();
    return NDS::DMAsInMode(cpu, mode);
}

} // namespace ferry
