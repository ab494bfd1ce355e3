// ferry's card controller in the place of melonDS's slot, which lies idle but still owns and saves
// the cartridge.
#include "adapters/melonds/ferry_melonds.hh"

#include <stdexcept>

namespace ferry {
namespace {

constexpr ferry_nds_cpu both_cpus[] = {FERRY_NDS_ARM9, FERRY_NDS_ARM7};

// A guest that means to write gives its first word at once.
constexpr uint32_t frames_of_a_stall = 30;

} // namespace

ferry_nds_card_config MelonDS::card_config() {
    ferry_nds_card_config config{};
    config.boot = FERRY_NDS_CARD_BOOT_COLD;
    config.ignore_wr = options_.ignore_wr;
    config.ignore_wr_on_rom_reads = options_.ignore_wr_on_rom_reads;
    config.cartridge = &detail::Cartridge::calls();
    config.context = &cartridge_;
    return config;
}

void MelonDS::take_over_card_slot() {
    ferry_nds_card_config config = card_config();
    if (ferry_error error = ferry_nds_card_init(&card_, &config)) {
        throw std::runtime_error(error);
    }
    begin_game();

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
    register_card_event();
    jit_binds_data_port_ = jit_binds_data_port();
}

// The options that go with a game take effect here.
void MelonDS::begin_game() {
    if (!options_.card) {
        return;
    }
    ferry_nds_card_config config = card_config();
    ferry_nds_card_insert(&card_, SysTimestamp, &config);
    follow_cartridge(CartInserted());
    cartridge_.want_ferrys_chip(options_.save_chip);
    stalled_frames_ = 0;
    reported_stall_ = false;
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
        stalled_frames_ = 0;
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
    ferry_nds_card_set_owner(&card_, now, card_owner());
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
    cartridge_.attach();
    begin_game();
}

std::unique_ptr<melonDS::NDSCart::CartCommon> MelonDS::EjectCart() {
    follow_cartridge(false);
    auto cart = NDS::EjectCart();
    cartridge_.attach();
    return cart;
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

// Once a frame. Only a write has DRQ set with no word to read (CARD-31, CARD-33b).
void MelonDS::watch_for_wr_stall() {
    ferry_nds_cpu cpu = card_owner();
    bool waits = ferry_nds_card_drq(&card_, cpu) &&
                 ferry_nds_card_words_ready(&card_, cpu, 1) == FERRY_NEVER;
    stalled_frames_ = waits ? stalled_frames_ + 1 : 0;
    if (stalled_frames_ == frames_of_a_stall && !reported_stall_) {
        reported_stall_ = true;
        melonDS::Platform::Log(melonDS::Platform::LogLevel::Error,
                               "ferry: the game is stalled in a card transfer with WR set "
                               "(CARD-33b). Old homebrew needs the option ignore_wr_on_rom_reads, "
                               "or failing that ignore_wr.\n");
    }
}

} // namespace ferry
