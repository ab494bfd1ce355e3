// A shorter way through melonDS for the ARM9's usual card DMA: one word a request, into memory.
//
// The long way takes two turns of melonDS's main loop for each word: the CPU runs until the word
// comes, and then the channel does. When nothing else could happen in a turn, this takes it from
// within the card's event, and leaves memory and every clock as that turn would have.
#include "adapters/melonds/ferry_melonds.hh"

#include <algorithm>

namespace ferry {
namespace {

using melonDS::DMA;

// Enabled for the card, repeating, 32 bits wide, one word a request, and no interrupt.
constexpr uint32_t usual_control = 0xAE000001;
constexpr uint32_t address_steps = 0x01E00000;
constexpr uint32_t reloads_destination = 0x00600000;
constexpr uint32_t reloads_source = 0x01800000;

// In cycles: more than a channel takes over one word, and the longest turn of the main loop.
constexpr uint32_t longest_word = 32;
constexpr uint32_t longest_turn = 64;

// A channel's running addresses are private, and only an explicit instantiation may name those.
template <auto source, auto source_step, auto destination, auto destination_step, auto in_progress>
struct ChannelMembers {
    friend uint32_t &destination_of(DMA &channel) { return channel.*destination; }
    friend bool is_between_words_from_card(const DMA &channel) {
        return channel.*source == FERRY_NDS_CARD_DATA && channel.*source_step == 0 &&
               channel.*destination_step == 1 && !(channel.*in_progress);
    }
};
template struct ChannelMembers<&DMA::CurSrcAddr, &DMA::SrcAddrInc, &DMA::CurDstAddr,
                               &DMA::DstAddrInc, &DMA::InProgress>;
uint32_t &destination_of(DMA &channel);
bool is_between_words_from_card(const DMA &channel);

bool is_usual(const DMA &channel) {
    return (channel.Cnt & ~address_steps) == usual_control &&
           (channel.Cnt & reloads_destination) != reloads_destination &&
           (channel.Cnt & reloads_source) != reloads_source && is_between_words_from_card(channel);
}

// Main RAM, shared RAM or video memory, where a write can start nothing.
bool is_memory(uint32_t address) {
    return address >> 24 == 2 || address >> 24 == 3 || address >> 24 == 6;
}

} // namespace

// The only channel of either CPU that waits for the card, if it is the ARM9's and of the usual
// kind.
inline DMA *MelonDS::streaming_channel() {
    DMA *found = nullptr;
    for (uint32_t i = 0; i < 4; i++) {
        if (DMAs[i].IsInMode(card_dma_modes[FERRY_NDS_ARM9])) {
            if (found) {
                return nullptr;
            }
            found = &DMAs[i];
        }
    }
    return found && is_usual(*found) && !awaits_card(FERRY_NDS_ARM7) ? found : nullptr;
}

inline ferry_time MelonDS::next_other_event() const {
    ferry_time next = FERRY_NEVER;
    for (uint32_t pending = SchedListMask; pending; pending &= pending - 1) {
        next = std::min<ferry_time>(next, SchedList[__builtin_ctz(pending)].Timestamp);
    }
    return next;
}

inline bool MelonDS::only_arm9_can_run() const {
    return CPUStop == 0 && ARM7.Halted == 1 && !(IF[FERRY_NDS_ARM7] & IE[FERRY_NDS_ARM7]);
}

// The rest of a turn in which the ARM9 has reached `now`, the ARM7 is halted and no event is due.
inline void MelonDS::end_turn(ferry_time now) {
    auto run_timers = [&](ferry_nds_cpu cpu) {
        if (TimerCheckMask[cpu]) {
            RunTimers(cpu);
        } else {
            TimerTimestamp[cpu] = now;
        }
    };
    run_timers(FERRY_NDS_ARM9);
    GPU.GPU3D.Run();
    ARM7Timestamp = SysTimestamp = now;
    run_timers(FERRY_NDS_ARM7);
}

// Returns the time at which the channel has finished.
inline ferry_time MelonDS::move_word(DMA &channel) {
    uint32_t &destination = destination_of(channel);
    if (destination >> 24 != timed_region_) {
        timed_region_ = destination >> 24;
        word_cycles_ = channel.UnitTimings9_32(true);
    }
    ARM9Timestamp += word_cycles_ << ARM9ClockShift;
    ferry_time now = clock(FERRY_NDS_ARM9);
    NDS::ARM9Write32(destination, ferry_nds_card_receive(&card_, now, FERRY_NDS_ARM9));
    destination += 4;
    return now;
}

// Does all that the card's event has to, or returns false to leave the rest to serve_card.
bool MelonDS::stream_words() {
    if (!only_arm9_can_run() || ARM7Timestamp != SysTimestamp || GPU.TotalScanlines != 0 ||
        !Running || ferry_nds_card_next_event(&card_) != FERRY_NEVER) {
        return false;
    }
    DMA *channel = streaming_channel();
    const ferry_time other_event = next_other_event();
    ferry_nds_card_poll(&card_, SysTimestamp, FERRY_NDS_ARM9);
    if (!channel || !ferry_nds_card_drq(&card_, FERRY_NDS_ARM9)) {
        return false;
    }
    while (SysTimestamp + longest_word < other_event && is_memory(destination_of(*channel))) {
        ferry_time now = move_word(*channel);
        ferry_time next = ferry_nds_card_words_ready(&card_, FERRY_NDS_ARM9, 1);
        if (next == FERRY_NEVER || next <= now) { // the end, or a word that is waiting already
            serve_card(now);
            end_turn(now);
            return true;
        }
        end_turn(now);
        if (ARM9.Halted != 1 || HaltInterrupted(FERRY_NDS_ARM9) || !only_arm9_can_run() ||
            next > now + longest_turn || next >= other_event) {
            SchedList[card_event].Timestamp = next;
            SchedListMask |= 1U << card_event;
            return true;
        }
        ARM9Timestamp = next << ARM9ClockShift; // it sleeps until the next word
        end_turn(next);
        if (!only_arm9_can_run()) {
            break;
        }
    }
    return false;
}

} // namespace ferry
