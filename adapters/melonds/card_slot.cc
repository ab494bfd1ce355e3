// ferry's card controller among melonDS's cartridges, DMA channels, scheduler and JIT. melonDS's
// own slot lies idle, but still owns and saves the cartridge.
#include "adapters/melonds/ferry_melonds.hh"

#include <algorithm>
#include <stdexcept>

namespace ferry {
namespace {

constexpr ferry_nds_cpu both_cpus[] = {FERRY_NDS_ARM9, FERRY_NDS_ARM7};
constexpr uint32_t card_dma_modes[] = {0x05, 0x12};
constexpr uint32_t display_fifo_dma_mode = 0x04;
constexpr uint32_t card_event = melonDS::Event_CartROMTransfer9;

melonDS::NDSCart::NDSCartSlot &slot_of(void *context) {
    return *static_cast<melonDS::NDSCart::NDSCartSlot *>(context);
}

// A frontend may empty the slot without going through the console, so each call looks again.
ferry_nds_card_cartridge cartridge_calls() {
    ferry_nds_card_cartridge calls{};
    calls.start = [](void *context, const uint8_t *command) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->SetResetState(false); // no command is sent while the reset line is low
            cart->ROMCommandStart(slot_of(context), command);
        }
    };
    calls.receive = [](void *context) {
        auto *cart = slot_of(context).GetCart();
        return cart ? cart->ROMCommandReceive() : UINT32_MAX;
    };
    calls.transmit = [](void *context, uint32_t word) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->ROMCommandTransmit(word);
        }
    };
    calls.finish = [](void *context) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->ROMCommandFinish();
        }
    };
    calls.reset = [](void *context) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->SetResetState(true);
        }
    };
    // melonDS resets a cartridge itself. It writes the save file only when the chip is released, so
    // an unfinished write never reaches the file.
    calls.power_off = [](void *) {};
    calls.spi_select = [](void *context) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->SPISelect();
        }
    };
    calls.spi_exchange = [](void *context, uint8_t byte) {
        auto *cart = slot_of(context).GetCart();
        return cart ? cart->SPITransmitReceive(byte) : uint8_t{0xFF};
    };
    calls.spi_release = [](void *context) {
        if (auto *cart = slot_of(context).GetCart()) {
            cart->SPIRelease();
        }
    };
    return calls;
}

} // namespace

void MelonDS::take_over_card_slot() {
    static const ferry_nds_card_cartridge calls = cartridge_calls();
    ferry_nds_card_config config{};
    config.boot = FERRY_NDS_CARD_BOOT_COLD;
    config.ignore_wr = options_.ignore_wr;
    config.cartridge = &calls;
    config.context = &NDSCartSlot;
    if (ferry_error error = ferry_nds_card_init(&card_, &config)) {
        throw std::runtime_error(error);
    }
    follow_cartridge(false);

    // When a card DMA channel is enabled or ends a unit, melonDS asks NDSCartSlots[0], and calls
    // CheckDMAs only if that slot has DRQ set. So it is given a decoy: an empty slot, stuck in a
    // write transfer, whose DRQ is always set. CheckDMAs then answers from ferry's DRQ (CARD-27).
    NDSCartSlots[0] = &decoy_slot_.emplace(*this, 0);
    for (ferry_nds_cpu cpu : both_cpus) {
        decoy_slot_->WriteSPICnt(cpu, FERRY_NDS_CARD_AUXSPICNT_ENABLE, UINT16_MAX);
        decoy_slot_->WriteROMCnt(cpu, FERRY_NDS_CARD_ROMCTRL_BUSY | FERRY_NDS_CARD_ROMCTRL_WRITE,
                                 UINT32_MAX);
    }
    CancelEvent(melonDS::Event_CartROMTransfer9);
    CancelEvent(melonDS::Event_CartROMTransfer7);
    RegisterEventFuncs(card_event, this, {[](void *that, uint32_t) {
                           auto *console = static_cast<MelonDS *>(that);
                           console->stop_jit_bypass();
                           console->serve_card(console->SysTimestamp);
                       }});
}

// Delivers interrupts and DMA requests, and schedules the next time that either can arise.
void MelonDS::serve_card(ferry_time now) {
    ferry_nds_card_advance(&card_, now);
    ferry_time next = jit_bypasses_card() ? now : ferry_nds_card_next_event(&card_);
    for (ferry_nds_cpu cpu : both_cpus) {
        raise(cpu, ferry_nds_card_take_irq(&card_, cpu));
        if (ferry_nds_card_drq(&card_, cpu)) {
            NDS::CheckDMAs(cpu, card_dma_modes[cpu]);
        } else if (NDS::DMAsInMode(cpu, card_dma_modes[cpu])) {
            next = std::min(next, ferry_nds_card_words_ready(&card_, cpu, 1));
        }
    }
    CancelEvent(card_event);
    if (next != FERRY_NEVER) {
        ScheduleEvent(card_event, false, static_cast<int32_t>(next - current_clock()), 0, 0);
    }
}

void MelonDS::CheckDMAs(uint32_t cpu, uint32_t mode) {
    if (mode == card_dma_modes[cpu] && options_.card) {
        serve_card(clock(static_cast<ferry_nds_cpu>(cpu)));
    } else if (mode == display_fifo_dma_mode) {
        stop_jit_bypass();
        NDS::CheckDMAs(cpu, mode);
    } else {
        NDS::CheckDMAs(cpu, mode);
    }
}

uint32_t MelonDS::read_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width) {
    uint32_t value = ferry_nds_card_read(&card_, clock(cpu), cpu, address, width);
    raise(cpu, ferry_nds_card_take_irq(&card_, cpu));
    if (IsJITEnabled()) {
        limit_idle_skip(clock(cpu));
    }
    return value;
}

void MelonDS::write_card(ferry_nds_cpu cpu, uint32_t address, uint32_t width, uint32_t value) {
    follow_owner(clock(cpu)); // a direct boot sets EXMEMCNT without a write
    ferry_nds_card_write(&card_, clock(cpu), cpu, address, width, value);
    if (address - FERRY_NDS_CARD_COMMAND >= 8) {
        serve_card(clock(cpu));
    }
}

void MelonDS::write_exmemcnt(uint32_t address, uint32_t width, uint32_t value) {
    switch (width) {
    case 8: NDS::ARM9Write8(address, static_cast<uint8_t>(value)); break;
    case 16: NDS::ARM9Write16(address, static_cast<uint16_t>(value)); break;
    default: NDS::ARM9Write32(address, value); break;
    }
    follow_owner(clock(FERRY_NDS_ARM9));
}

void MelonDS::follow_owner(ferry_time now) {
    ferry_nds_card_set_owner(&card_, now, ExMemCnt[0] & 0x800 ? FERRY_NDS_ARM7 : FERRY_NDS_ARM9);
}

// melonDS's own slot raises the interrupt for a removal, so ferry's is dropped.
void MelonDS::follow_cartridge(bool inserted) {
    if (!options_.card) {
        return;
    }
    ferry_nds_card_set_inserted(&card_, SysTimestamp, inserted);
    for (ferry_nds_cpu cpu : both_cpus) {
        raise(cpu, ferry_nds_card_take_irq(&card_, cpu) & ~FERRY_NDS_CARD_IRQ_REMOVED);
    }
}

void MelonDS::SetNDSCart(std::unique_ptr<melonDS::NDSCart::CartCommon> &&cart) {
    follow_cartridge(false);
    NDS::SetNDSCart(std::move(cart));
    follow_cartridge(CartInserted());
}

std::unique_ptr<melonDS::NDSCart::CartCommon> MelonDS::EjectCart() {
    follow_cartridge(false);
    return NDS::EjectCart();
}

void MelonDS::SetupDirectBoot() {
    NDS::SetupDirectBoot();
    if (!options_.card) {
        return;
    }
    for (ferry_nds_cpu cpu : both_cpus) { // CARD-01b
        ferry_nds_card_write16(&card_, SysTimestamp, cpu, FERRY_NDS_CARD_AUXSPICNT,
                               FERRY_NDS_CARD_AUXSPICNT_ENABLE);
        ferry_nds_card_write32(&card_, SysTimestamp, cpu, FERRY_NDS_CARD_ROMCTRL,
                               FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET);
    }
}

// The JIT skips a polling loop to the end of the CPU's time slice. Without an event for each word
// to end the slice, the guest would see each word late and its loading would slow down.
void MelonDS::limit_idle_skip(ferry_time now) {
    Reschedule(ferry_nds_card_advance(&card_, now));
}

// With literal optimisations, the JIT binds ARM9 loads of the data port to melonDS's own slot.
bool MelonDS::jit_bypasses_card() const {
#ifdef JIT_ENABLED
    return options_.card && IsJITEnabled() && JIT.LiteralOptimizationsEnabled();
#else
    return false;
#endif
}

// This discards compiled code, so it must not be called from an access.
void MelonDS::stop_jit_bypass() {
#ifdef JIT_ENABLED
    if (jit_bypasses_card()) {
        melonDS::Platform::Log(melonDS::Platform::LogLevel::Info,
                               "ferry: the card bus needs the JIT's literal optimisations off\n");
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
