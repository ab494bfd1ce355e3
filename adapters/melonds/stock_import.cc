#include "adapters/melonds/stock_state.hh"

#include <memory>

namespace ferry::detail {
namespace {

constexpr ferry_nds_cpu each_cpu[] = {FERRY_NDS_ARM9, FERRY_NDS_ARM7};

struct CardAccess {
    ferry_time time;
    ferry_nds_cpu cpu;
    uint32_t address;
    uint32_t width;
    bool writes;
    uint32_t value; // of a write
};

// A controller whose cartridge gives only what it is told to.
class Rehearsal {
public:
    Rehearsal() {
        calls_.start = [](void *, const uint8_t *) {};
        calls_.receive = [](void *context) {
            auto &self = *static_cast<Rehearsal *>(context);
            return self.given_ < self.words.size() ? self.words[self.given_++] : 0;
        };
        calls_.transmit = [](void *, uint32_t) {};
        calls_.finish = calls_.reset = calls_.power_off = [](void *) {};
        calls_.spi_select = calls_.spi_release = [](void *) {};
        calls_.spi_exchange = [](void *context, uint8_t) {
            return static_cast<Rehearsal *>(context)->spi_reply;
        };
        ferry_nds_card_config config{};
        config.boot = FERRY_NDS_CARD_BOOT_COLD;
        config.cartridge = &calls_;
        config.context = this;
        ferry_nds_card_init(card(), &config);
    }

    ferry_nds_card *card() { return card_.get(); }

    void play(const CardAccess &access) {
        if (access.writes) {
            ferry_nds_card_write(card(), access.time, access.cpu, access.address, access.width,
                                 access.value);
        } else {
            ferry_nds_card_read(card(), access.time, access.cpu, access.address, access.width);
        }
    }

    std::vector<uint32_t> words;
    uint8_t spi_reply = 0;

private:
    ferry_nds_card_cartridge calls_{};
    size_t given_ = 0;
    std::unique_ptr<ferry_nds_card> card_ = std::make_unique<ferry_nds_card>();
};

bool is_running(const StockCardSide &side) {
    return (side.romctrl & FERRY_NDS_CARD_ROMCTRL_BUSY) &&
           (side.words != 0 || side.transfer_due != FERRY_NEVER);
}

bool is_writing(const StockCardSide &side) {
    return (side.romctrl & FERRY_NDS_CARD_ROMCTRL_WRITE) != 0;
}

// Of a write's words, those that the guest has handed over.
uint32_t words_written(const StockCardSide &side) {
    return std::min(side.moved + side.waiting, side.words);
}

// ROMCTRL as the transfer began. The guest may have changed the length since.
uint32_t starting_control(const StockCardSide &side) {
    uint32_t length = side.words == 1 ? 7 : 0;
    for (uint32_t words = side.words; words >= 0x80; words /= 2) {
        length++;
    }
    return (side.romctrl & ~FERRY_NDS_CARD_ROMCTRL_LENGTH) | length << 24;
}

// The accesses of a prompt guest that has got as far as this side's transfer. They are so timed
// that a read's next word, or the end of an empty transfer, comes when melonDS had it due.
std::vector<CardAccess> retrace_transfer(const StockCardSide &side, ferry_nds_cpu cpu,
                                         ferry_time now) {
    Rehearsal rehearsal;
    ferry_nds_card *card = rehearsal.card();
    std::vector<CardAccess> accesses;
    ferry_time time = 0;
    auto access = [&](uint32_t address, uint32_t width, bool writes, uint32_t value = 0) {
        rehearsal.play(accesses.emplace_back(CardAccess{time, cpu, address, width, writes, value}));
    };
    access(FERRY_NDS_CARD_ROMCTRL, 32, true, 0);
    access(FERRY_NDS_CARD_AUXSPICNT, 16, true, FERRY_NDS_CARD_AUXSPICNT_ENABLE);
    access(FERRY_NDS_CARD_ROMCTRL, 32, true, starting_control(side));
    access(FERRY_NDS_CARD_ROMCTRL, 32, true, side.romctrl);
    access(FERRY_NDS_CARD_AUXSPICNT, 16, true, side.auxspicnt);

    ferry_time next = ferry_nds_card_next_event(card);
    if (side.words != 0 && is_writing(side)) {
        // Each word waits until the bus is surely free, so that none is left in the controller.
        constexpr uint32_t slow_clock = 8;
        uint32_t gap2 = (side.romctrl & FERRY_NDS_CARD_ROMCTRL_GAP2) >> 16;
        for (uint32_t i = 0; i < words_written(side); i++) {
            uint32_t clocks = i == 0 ? 8 + (side.romctrl & FERRY_NDS_CARD_ROMCTRL_GAP1) : 4;
            time += slow_clock * (clocks + (i % 0x80 == 0 ? gap2 : 0));
            access(FERRY_NDS_CARD_DATA, 32, true);
        }
    } else if (side.words != 0) {
        for (uint32_t i = side.waiting; i < side.moved; i++) {
            time = ferry_nds_card_words_ready(card, cpu, 1);
            access(FERRY_NDS_CARD_DATA, 32, false);
        }
        next = ferry_nds_card_words_ready(card, cpu, side.waiting + 1);
        if (side.waiting != 0) { // a byte read fetches the words that have come (CARD-08)
            time = ferry_nds_card_words_ready(card, cpu, side.waiting);
            access(FERRY_NDS_CARD_DATA, 8, false);
        }
    }

    ferry_time start = now - std::min(now, time);
    if (next != FERRY_NEVER && side.transfer_due != FERRY_NEVER) {
        start = std::min(start, side.transfer_due - std::min(side.transfer_due, next));
    }
    for (CardAccess &each : accesses) {
        each.time += start;
    }
    return accesses;
}

// The last SPI byte, sent no earlier than `earliest`.
std::vector<CardAccess> retrace_spi(const StockCardSide &side, ferry_nds_cpu cpu,
                                    ferry_time earliest, ferry_time now) {
    uint32_t rate = side.auxspicnt & FERRY_NDS_CARD_AUXSPICNT_RATE;
    ferry_time done = side.spi_due == FERRY_NEVER ? now : side.spi_due;
    ferry_time sent =
        std::max(earliest, std::min(now, done - std::min<ferry_time>(done, 64U << rate)));
    uint32_t control = FERRY_NDS_CARD_AUXSPICNT_ENABLE | FERRY_NDS_CARD_AUXSPICNT_SPI_MODE | rate |
                       (side.spi_held ? FERRY_NDS_CARD_AUXSPICNT_HOLD : 0);
    return {{sent, cpu, FERRY_NDS_CARD_AUXSPICNT, 32, true, control},
            {sent, cpu, FERRY_NDS_CARD_AUXSPICNT, 16, true, side.auxspicnt}};
}

std::vector<CardAccess> retrace(const StockCardSide &side, ferry_nds_cpu cpu, ferry_time now) {
    std::vector<CardAccess> accesses;
    auto set = [&](uint32_t address, uint32_t width, uint64_t value) {
        accesses.push_back({0, cpu, address, width, true, static_cast<uint32_t>(value)});
    };
    auto append = [&](const std::vector<CardAccess> &more) {
        accesses.insert(accesses.end(), more.begin(), more.end());
    };
    set(FERRY_NDS_CARD_COMMAND, 32, side.command);
    set(FERRY_NDS_CARD_COMMAND + 4, 32, side.command >> 32);
    set(FERRY_NDS_CARD_SEED0, 32, side.seeds[0]);
    set(FERRY_NDS_CARD_SEED1, 32, side.seeds[1]);
    set(FERRY_NDS_CARD_SEED0_HIGH, 16, side.seeds[0] >> 32);
    set(FERRY_NDS_CARD_SEED1_HIGH, 16, side.seeds[1] >> 32);
    set(FERRY_NDS_CARD_ROMCTRL, 32, side.romctrl); // the slot is off, so this starts nothing
    set(FERRY_NDS_CARD_AUXSPICNT, 16, side.auxspicnt);
    ferry_time started = 0;
    if (is_running(side)) {
        std::vector<CardAccess> transfer = retrace_transfer(side, cpu, now);
        started = transfer.front().time;
        append(transfer);
    }
    append(retrace_spi(side, cpu, started, now));
    return accesses;
}

} // namespace

bool has_sound_queues(Section section, uint32_t ram_size) {
    constexpr uint32_t first_queue = 58;
    constexpr uint32_t queue_size = 12 + 4 * FERRY_NDS_IPC_QUEUE_WORDS;
    auto is_sound = [&](uint32_t start) { // its level, then where it is read
        return section.at<uint32_t>(start) <= FERRY_NDS_IPC_QUEUE_WORDS &&
               section.at<uint32_t>(start + 4) < FERRY_NDS_IPC_QUEUE_WORDS;
    };
    return is_sound(ram_size + first_queue) && is_sound(ram_size + first_queue + queue_size);
}

void import_ipc(ferry_nds_ipc *ipc, std::array<StockIpcSide, 2> sides) {
    ferry_nds_ipc_reset(ipc);
    for (ferry_nds_cpu cpu : each_cpu) {
        ferry_nds_ipc_write16(ipc, cpu, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    }
    for (ferry_nds_cpu cpu : each_cpu) {
        ferry_nds_cpu sender = each_cpu[1 - cpu];
        auto &queue = sides[cpu].incoming;
        ferry_nds_ipc_send(ipc, sender, queue.Peek(FERRY_NDS_IPC_QUEUE_WORDS - 1));
        ferry_nds_ipc_receive(ipc, cpu); // the last word received (IPC-16)
        if (sides[cpu].cnt & FERRY_NDS_IPC_CNT_ERROR) {
            ferry_nds_ipc_receive(ipc, cpu);
        }
        while (!queue.IsEmpty()) {
            ferry_nds_ipc_send(ipc, sender, queue.Read());
        }
    }
    for (ferry_nds_cpu cpu : each_cpu) {
        ferry_nds_ipc_write16(ipc, cpu, FERRY_NDS_IPC_CNT,
                              sides[cpu].cnt &
                                  ~(FERRY_NDS_IPC_CNT_ERROR | FERRY_NDS_IPC_CNT_FLUSH));
        ferry_nds_ipc_write16(ipc, cpu, FERRY_NDS_IPC_SYNC,
                              sides[cpu].sync & ~FERRY_NDS_IPC_SYNC_REQUEST);
        ferry_nds_ipc_take_irq(ipc, cpu); // IF has those that were real
    }
}

StockSlot read_stock_slot(Section section) {
    constexpr uint32_t first_side = 20;
    constexpr uint32_t side_size = 61;
    StockSlot slot{};
    slot.cartridge = section.at<uint64_t>(first_side + 2 * side_size);
    for (ferry_nds_cpu cpu : each_cpu) {
        StockCardSide &side = slot.sides[cpu];
        uint32_t start = first_side + cpu * side_size;
        side.auxspicnt = section.at<uint16_t>(start);
        side.spi_reply = section.at<uint8_t>(start + 2);
        side.romctrl = section.at<uint32_t>(start + 3);
        side.command = section.at<uint64_t>(start + 7);
        side.seeds[0] = section.at<uint64_t>(start + 15);
        side.seeds[1] = section.at<uint64_t>(start + 23);
        side.moved = section.at<uint32_t>(start + 31) / 4;
        side.words = section.at<uint32_t>(start + 35) / 4;
        auto oldest = section.at<uint32_t>(start + (is_writing(side) ? 51 : 47));
        for (uint32_t i = 0; i < 2; i++) {
            side.buffer[i] = section.at<uint32_t>(start + 39 + 4 * ((oldest + i) % 2));
        }
        side.waiting = section.at<uint32_t>(start + 55);
        side.spi_held = section.at<uint8_t>(start + 60) != 0;
        bool is_length =
            side.words <= 1 || (side.words >= 0x80 && !(side.words & (side.words - 1)));
        slot.damaged |= !is_length || side.words > FERRY_NDS_CARD_MAX_WORDS ||
                        (side.words != 0 && (side.moved > side.words || side.waiting > 2));
    }
    return slot;
}

std::vector<uint8_t> import_slot(const StockSlot &slot, ferry_nds_cpu owner, ferry_time now,
                                 const ferry_nds_card_config &config, bool inserted) {
    std::vector<CardAccess> accesses = retrace(slot.sides[0], FERRY_NDS_ARM9, now);
    std::vector<CardAccess> arm7s = retrace(slot.sides[1], FERRY_NDS_ARM7, now);
    accesses.insert(accesses.end(), arm7s.begin(), arm7s.end());
    std::stable_sort(accesses.begin(), accesses.end(),
                     [](const auto &a, const auto &b) { return a.time < b.time; });

    const StockCardSide &side = slot.sides[owner];
    Rehearsal rehearsal;
    rehearsal.spi_reply = side.spi_reply;
    if (is_running(side) && is_writing(side)) {
        for (uint32_t i = side.moved; inserted && i < words_written(side); i++) {
            config.cartridge->transmit(config.context, side.buffer[i - side.moved]);
        }
    } else if (is_running(side) && side.words != 0) {
        rehearsal.words.assign(side.moved - std::min(side.moved, side.waiting), side.buffer[1]);
        rehearsal.words.insert(rehearsal.words.end(), side.buffer, side.buffer + side.waiting);
    }
    ferry_nds_card *card = rehearsal.card();
    ferry_nds_card_set_owner(card, 0, owner);
    ferry_nds_card_set_inserted(card, 0, inserted);
    for (ferry_nds_cpu cpu : each_cpu) {
        ferry_nds_card_take_irq(card, cpu);
    }
    for (const CardAccess &access : accesses) {
        rehearsal.play(access);
    }
    std::vector<uint8_t> state(ferry_nds_card_save(card, nullptr, 0));
    ferry_nds_card_save(card, state.data(), state.size());
    return state;
}

} // namespace ferry::detail
