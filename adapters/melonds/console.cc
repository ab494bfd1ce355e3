// The console's life: construction, reset and savestates.
#include "adapters/melonds/ferry_melonds.hh"

#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

namespace ferry {
namespace {

// More than any feature macro adds to the console; the JIT adds 62 MB. It is never touched unless
// there is a mismatch, so it costs address space only.
constexpr std::size_t room_for_mismatch = std::size_t{128} << 20;

// Bits of the savestate's config word. With them, melonDS refuses a state of a console with other
// devices before it changes anything.
constexpr uint32_t state_has_ipc = 1U << 28;
constexpr uint32_t state_has_card = 1U << 29;

// Far above what a later release can need.
constexpr uint32_t largest_device_state = 1U << 20;

[[noreturn]] void refuse_mismatch(const char *other) {
    std::string features;
#ifdef JIT_ENABLED
    features += " JIT_ENABLED";
#endif
#ifdef GDBSTUB_ENABLED
    features += " GDBSTUB_ENABLED";
#endif
    throw std::runtime_error(std::string("ferry's melonDS adapter and ") + other +
                             " were compiled with different feature macros or melonDS headers. Of "
                             "JIT_ENABLED and GDBSTUB_ENABLED, the adapter has:" +
                             (features.empty() ? " neither" : features));
}

// A length, then the device's own format.
template <typename Device>
void transfer_state(melonDS::Savestate *file, Device *device,
                    size_t (*save)(const Device *, uint8_t *, size_t),
                    ferry_error (*load)(Device *, const uint8_t *, size_t)) {
    auto size = static_cast<uint32_t>(file->Saving ? save(device, nullptr, 0) : 0);
    file->Var32(&size);
    ferry_error error = "the saved state is damaged: its length is too large";
    if (size <= largest_device_state) {
        std::vector<uint8_t> state(size + 1); // never empty, so never a null pointer
        if (file->Saving) {
            save(device, state.data(), size);
        }
        file->VarArray(state.data(), size);
        error = file->Saving || file->Error ? nullptr : load(device, state.data(), size);
    }
    if (error) {
        melonDS::Platform::Log(melonDS::Platform::LogLevel::Error, "ferry: %s\n", error);
        file->Error = true;
    }
}

} // namespace

void *MelonDS::operator new(std::size_t size) {
    static_assert(alignof(MelonDS) <= alignof(std::max_align_t));
    if (size < sizeof(MelonDS)) {
        refuse_mismatch("the code that creates it");
    }
    // Zeroed, because melonDS leaves its clocks and interrupt registers unset until Reset.
    void *memory = std::calloc(1, size + room_for_mismatch);
    if (!memory) {
        throw std::bad_alloc();
    }
    return memory;
}

void MelonDS::operator delete(void *memory) noexcept {
    std::free(memory);
}

// Detects a core built with other feature macros. Its constructor has just set these two members,
// which lie after every member that a macro changes, so a mismatch puts them at other offsets.
const MelonDSOptions &MelonDS::after_layout_check(const MelonDSOptions &options) const {
    if (NDSCartSlots[0] != &NDSCartSlot || SchedList[melonDS::Event_Div].That != this) {
        refuse_mismatch("melonDS's core");
    }
    return options;
}

MelonDS::MelonDS(melonDS::NDSArgs &&args, void *userdata, const MelonDSOptions &options)
    : NDS(std::move(args), userdata), options_(after_layout_check(options)) {
    ferry_nds_ipc_config config{};
    config.disabled_read = options.disabled_read;
    if (ferry_error error = ferry_nds_ipc_init(&ipc_, &config)) {
        throw std::runtime_error(error);
    }
    if (options.card) {
        take_over_card_slot();
    }
}

void MelonDS::Reset() {
    NDS::Reset();
    ferry_nds_ipc_reset(&ipc_);
    if (options_.card) {
        ferry_nds_card_reset(&card_, 0);
        follow_cartridge(CartInserted());
        stop_jit_bypass();
    }
}

uint32_t MelonDS::GetSavestateConfig() {
    return NDS::GetSavestateConfig() | (options_.ipc ? state_has_ipc : 0) |
           (options_.card ? state_has_card : 0);
}

void MelonDS::DoSavestateExtra(melonDS::Savestate *file) {
    if (options_.ipc) {
        file->Section("FIPC");
        transfer_state(file, &ipc_, ferry_nds_ipc_save, ferry_nds_ipc_load);
    }
    if (options_.card) {
        file->Section("FCRD");
        transfer_state(file, &card_, ferry_nds_card_save, ferry_nds_card_load);
        if (!file->Saving) {
            follow_cartridge(CartInserted());
        }
    }
}

} // namespace ferry
