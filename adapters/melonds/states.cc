// Savestates: ferry's sections, and loading a state that this console did not save.
#include "adapters/melonds/ferry_melonds.hh"
#include "adapters/melonds/stock_state.hh"

#include <memory>
#include <vector>

namespace ferry {
namespace {

using detail::Section;
using detail::StateFile;

// Bits of the savestate's config word. With them, melonDS refuses a state of a console with other
// devices before it changes anything.
constexpr uint32_t state_has_ipc = 1U << 28;
constexpr uint32_t state_has_card = 1U << 29;

// Each of ferry's sections is a length, the device's own format, and zeros up to this size, so that
// a game's states have one length. The controller and the chip each need about 300 bytes. Release
// 1.0.0 wrote no zeros, and no section for the chip.
constexpr uint32_t section_room = 512;
constexpr char ipc_tag[] = "FIPC";
constexpr char card_tag[] = "FCRD";
constexpr char chip_tag[] = "FSAV";

void log_refusal(const std::string &reason) {
    melonDS::Platform::Log(melonDS::Platform::LogLevel::Error, "ferry: cannot load the state: %s\n",
                           reason.c_str());
}

template <typename Save> void write_section(melonDS::Savestate *file, const char *tag, Save save) {
    uint8_t state[section_room] = {};
    auto size = static_cast<uint32_t>(save(state, sizeof state));
    file->Section(tag);
    file->Var32(&size);
    file->VarArray(state, sizeof state);
    file->Error |= size > sizeof state;
}

template <typename Load> ferry_error read_section(Section section, Load load) {
    auto size = section.at<uint32_t>(0);
    if (section.size < sizeof size || size > section.size - sizeof size) {
        return "the saved state is damaged: one of ferry's sections is missing or cut short";
    }
    return load(section.bytes + sizeof size, size);
}

ferry_error read_ipc_section(const StateFile &file, ferry_nds_ipc *ipc) {
    return read_section(file[ipc_tag], [&](const uint8_t *state, size_t size) {
        return ferry_nds_ipc_load(ipc, state, size);
    });
}

ferry_error read_card_sections(const StateFile &file, ferry_nds_card *card,
                               detail::Cartridge &cartridge) {
    cartridge.attach();
    ferry_error error = read_section(file[card_tag], [&](const uint8_t *state, size_t size) {
        return ferry_nds_card_load(card, state, size);
    });
    if (error || !file[chip_tag].bytes) {
        return error;
    }
    return read_section(file[chip_tag], [&](const uint8_t *state, size_t size) {
        return cartridge.load(state, size);
    });
}

bool has_same_cartridge(const StateFile &file, const StateFile &own) {
    return detail::read_stock_slot(file["NDSC"]).cartridge ==
           detail::read_stock_slot(own["NDSC"]).cartridge;
}

// melonDS finds out that a section is missing only when it has loaded those before, and reads on
// past the end of a short one. `own` is a state of the console as it is.
std::string compare_sections(const StateFile &file, const StateFile &own, uint32_t save_size) {
    for (const auto &[tag, section] : own.sections()) {
        // melonDS skips the section of a cartridge that is not the state's.
        bool skipped =
            (tag == "NDCS" && !has_same_cartridge(file, own)) ||
            (tag == "GBCS" && file["GBAC"].at<uint64_t>(0) != own["GBAC"].at<uint64_t>(0));
        if (skipped || tag == ipc_tag || tag == card_tag || tag == chip_tag) {
            continue;
        }
        if (!file[tag].bytes) {
            return "it is damaged: it has no section " + tag;
        }
        if (file[tag].size != section.size && tag != "GBCS") { // a GBA save changes size in play
            return "it is damaged, or from another melonDS: section " + tag + " has " +
                   std::to_string(file[tag].size) + " bytes, not " + std::to_string(section.size);
        }
        constexpr uint32_t save_size_offset = 23;
        if (tag == "NDCS" && save_size != 0 &&
            file[tag].at<uint32_t>(save_size_offset) != save_size) {
            return "it is damaged: its save is not the size of this game's";
        }
    }
    return "";
}

// melonDS's infrared cartridge does not save that it is past a command's first byte. This takes it
// there; the load then replaces all else that the byte changes, and a new command starts afresh.
void resume_infrared_command(melonDS::NDSCart::CartCommon *cart) {
    if (cart && cart->Type() == melonDS::NDSCart::CartType::RetailIR) {
        cart->SPISelect();
        cart->SPITransmitReceive(0);
    }
}

} // namespace

uint32_t MelonDS::own_devices() const {
    return (options_.ipc ? state_has_ipc : 0) | (options_.card ? state_has_card : 0);
}

uint32_t MelonDS::GetSavestateConfig() {
    return NDS::GetSavestateConfig() | (own_devices() & ~importing_);
}

void MelonDS::DoSavestateExtra(melonDS::Savestate *file) {
    if (file->Saving) {
        save_devices(file);
    } else if (ferry_error error = load_devices(StateFile(*file))) {
        log_refusal(error);
        file->Error = true;
    }
}

void MelonDS::save_devices(melonDS::Savestate *file) const {
    if (options_.ipc) {
        write_section(file, ipc_tag, [&](uint8_t *state, size_t capacity) {
            return ferry_nds_ipc_save(&ipc_, state, capacity);
        });
    }
    if (options_.card) {
        write_section(file, card_tag, [&](uint8_t *state, size_t capacity) {
            return ferry_nds_card_save(&card_, state, capacity);
        });
        write_section(file, chip_tag, [&](uint8_t *state, size_t capacity) {
            return cartridge_.save(state, capacity);
        });
    }
}

// melonDS has loaded all of its own by now.
ferry_error MelonDS::load_devices(const StateFile &file) {
    ferry_error error = nullptr;
    if (importing_ & state_has_ipc) {
        detail::import_ipc(
            &ipc_, {{{IPCSync9, IPCFIFOCnt9, IPCFIFO7}, {IPCSync7, IPCFIFOCnt7, IPCFIFO9}}});
    } else if (options_.ipc) {
        error = read_ipc_section(file, &ipc_);
    }
    if (error || !options_.card) {
        return error;
    }
    if (importing_ & state_has_card) {
        return import_card(file);
    }
    error = read_card_sections(file, &card_, cartridge_);
    follow_cartridge(CartInserted());
    return error;
}

ferry_error MelonDS::import_card(const StateFile &file) {
    auto take_event = [&](uint32_t event) {
        bool pending = SchedListMask >> event & 1;
        CancelEvent(event);
        SchedList[event].FuncID = 0;
        return pending ? SchedList[event].Timestamp : FERRY_NEVER;
    };
    detail::StockSlot slot = detail::read_stock_slot(file["NDSC"]);
    slot.sides[FERRY_NDS_ARM9].transfer_due = take_event(melonDS::Event_CartROMTransfer9);
    slot.sides[FERRY_NDS_ARM9].spi_due = take_event(melonDS::Event_CartSPITransfer9);
    slot.sides[FERRY_NDS_ARM7].transfer_due = take_event(melonDS::Event_CartROMTransfer7);
    slot.sides[FERRY_NDS_ARM7].spi_due = take_event(melonDS::Event_CartSPITransfer7);
    cartridge_.attach();
    std::vector<uint8_t> state =
        detail::import_slot(slot, card_owner(), SysTimestamp, card_config(), CartInserted());
    ferry_error error = ferry_nds_card_load(&card_, state.data(), state.size());
    if (!error) {
        serve_card(SysTimestamp);
    }
    return error;
}

// All that can be known before melonDS starts to load. Empty if nothing is wrong.
std::string MelonDS::find_fault(const StateFile &file, const StateFile &own) {
    if (!file.is_whole() || !file["NDSG"].bytes) {
        return "it is damaged: its sections do not fit together";
    }
    auto config = file["NDSG"].at<uint32_t>(0);
    if ((config & ~(state_has_ipc | state_has_card)) != NDS::GetSavestateConfig()) {
        return "it is of a DSi, or damaged";
    }
    if (config & ~own_devices() & (state_has_ipc | state_has_card)) {
        return std::string("it was saved with another choice of devices: it needs ferry's ") +
               (options_.card || !(config & state_has_card) ? "IPC block" : "card bus");
    }
    if (std::string fault = compare_sections(file, own, GetNDSSaveLength()); !fault.empty()) {
        return fault;
    }
    ferry_nds_ipc ipc = ipc_;
    ferry_error error = nullptr;
    if (config & state_has_ipc) {
        error = read_ipc_section(file, &ipc);
    } else if (!detail::has_sound_queues(file["NDSG"],
                                         MainRAMMaxSize + SharedWRAMSize + ARM7WRAMSize)) {
        error = "it is damaged: an IPC queue runs past its end";
    }
    if (!error && (config & state_has_card)) {
        auto card = std::make_unique<ferry_nds_card>();
        ferry_nds_card_config settings = card_config();
        ferry_nds_card_init(card.get(), &settings);
        error =
            read_card_sections(file, card.get(), *std::make_unique<detail::Cartridge>(NDSCartSlot));
    } else if (!error && options_.card && detail::read_stock_slot(file["NDSC"]).damaged) {
        error = "it is damaged: its card transfer is one that cannot be";
    }
    return error ? error : "";
}

bool MelonDS::load_any_state(melonDS::Savestate &state) {
    if (state.Error || state.Saving) {
        log_refusal("it is cut short, damaged, or from another version of melonDS");
        return false;
    }
    melonDS::Savestate backup;
    if (!DoSavestate(&backup) || backup.Error) {
        log_refusal("there is no memory for a copy of the console");
        return false;
    }
    const StateFile file(state);
    const StateFile own(backup);
    if (std::string fault = find_fault(file, own); !fault.empty()) {
        log_refusal(fault);
        return false;
    }
    if (options_.card && has_same_cartridge(file, own)) {
        resume_infrared_command(GetNDSCart());
    }
    importing_ = own_devices() & ~file["NDSG"].at<uint32_t>(0);
    bool loaded = DoSavestate(&state) && !state.Error;
    importing_ = 0;
    if (!loaded) {
        log_refusal("it is damaged in a part that melonDS reads; the console is put back");
        backup.Rewind(false);
        DoSavestate(&backup);
    }
    return loaded;
}

bool load_state(melonDS::NDS &console, melonDS::Savestate &state) {
    if (auto *adapted = dynamic_cast<MelonDS *>(&console)) {
        return adapted->load_any_state(state);
    }
    return !state.Error && console.DoSavestate(&state) && !state.Error;
}

} // namespace ferry
