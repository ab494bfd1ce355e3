// The console's life: construction, options and reset.
#include "adapters/melonds/ferry_melonds.hh"

#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>

namespace ferry {
namespace {

// More than any feature macro adds to the console; the JIT adds 62 MB. It is never touched unless
// there is a mismatch, so it costs address space only.
constexpr std::size_t room_for_mismatch = std::size_t{128} << 20;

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

void MelonDS::set_options(const MelonDSOptions &options) {
    if (options.ipc != options_.ipc || options.card != options_.card ||
        options.disabled_read != options_.disabled_read) {
        throw std::runtime_error("ipc, card and disabled_read are fixed when the console is made");
    }
    options_ = options;
}

void MelonDS::Reset() {
    NDS::Reset();
    ferry_nds_ipc_reset(&ipc_);
    if (options_.card) {
        ferry_nds_card_reset(&card_, 0);
        begin_game();
    }
}

} // namespace ferry
