// Private to the adapter: brings ferry's devices to where melonDS's own were in a stock savestate.
// It replays accesses that lead there, so it needs to know nothing of ferry's state formats.
#ifndef FERRY_MELONDS_STOCK_STATE_HH
#define FERRY_MELONDS_STOCK_STATE_HH

#include "adapters/melonds/state_file.hh"
#include "ferry/nds_card.h"
#include "ferry/nds_ipc.h"

#include <FIFO.h>

#include <array>
#include <vector>

namespace ferry::detail {

// One CPU's side of melonDS's IPC block.
struct StockIpcSide {
    uint16_t sync;
    uint16_t cnt;
    melonDS::FIFO<uint32_t, FERRY_NDS_IPC_QUEUE_WORDS> incoming;
};

// Of the section NDSG, in which `ram_size` bytes of memory come before the queues.
bool has_sound_queues(Section section, uint32_t ram_size);

void import_ipc(ferry_nds_ipc *ipc, std::array<StockIpcSide, 2> sides);

// One CPU's side of melonDS's slot.
struct StockCardSide {
    uint16_t auxspicnt;
    uint8_t spi_reply;
    bool spi_held;
    uint32_t romctrl;
    uint64_t command;
    uint64_t seeds[2];
    uint32_t words;     // in the transfer; 0 if none runs
    uint32_t moved;     // of those, over the card's bus
    uint32_t waiting;   // between the guest and the bus
    uint32_t buffer[2]; // those, oldest first
    // When melonDS's scheduler would next have moved each on.
    ferry_time transfer_due = FERRY_NEVER;
    ferry_time spi_due = FERRY_NEVER;
};

struct StockSlot {
    StockCardSide sides[2];
    uint64_t cartridge; // its class and checksum
    bool damaged = false;
};

// From the section NDSC, which lacks the two times.
StockSlot read_stock_slot(Section section);

// Returns a state for ferry_nds_card_load. The cartridge of `config` has loaded its own part of
// the savestate, and hears only of words that were still waiting to be written.
std::vector<uint8_t> import_slot(const StockSlot &slot, ferry_nds_cpu owner, ferry_time now,
                                 const ferry_nds_card_config &config, bool inserted);

} // namespace ferry::detail

#endif
