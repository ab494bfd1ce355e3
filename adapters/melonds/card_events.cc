// ferry's card controller in melonDS's scheduler: interrupts, DMA requests, and the one event.
#include "adapters/melonds/ferry_melonds.hh"

#include <algorithm>

namespace ferry {
namespace {

constexpr uint32_t vblank_dma_mode = 0x01;
constexpr uint32_t display_fifo_dma_mode = 0x04;

} // namespace

void MelonDS::register_card_event() {
    RegisterEventFuncs(card_event, this, {[](void *that, uint32_t) {
                           auto *console = static_cast<MelonDS *>(that);
                           if (console->jit_bypasses_card()) {
                               console->stop_jit_bypass();
                           }
                           if (!console->shortens_dma_ || !console->stream_words()) {
                               console->serve_card(console->SysTimestamp);
                           }
                       }});
}

// Delivers interrupts and DMA requests, and schedules the next time that either can arise.
void MelonDS::serve_card(ferry_time now) {
    ferry_nds_card_poll(&card_, now, FERRY_NDS_ARM9); // the cheapest way to catch up
    ferry_time next = jit_bypasses_card() ? now : ferry_nds_card_next_event(&card_);
    for (ferry_nds_cpu cpu : {FERRY_NDS_ARM9, FERRY_NDS_ARM7}) {
        if (uint32_t requests = ferry_nds_card_take_irq(&card_, cpu)) {
            raise(cpu, requests);
        }
        if (!awaits_card(cpu)) {
            continue;
        }
        if (ferry_nds_card_drq(&card_, cpu)) {
            NDS::CheckDMAs(cpu, card_dma_modes[cpu]);
        } else {
            next = std::min(next, ferry_nds_card_words_ready(&card_, cpu, 1));
        }
    }
    SchedListMask &= ~(1U << card_event);
    if (next != FERRY_NEVER) {
        ScheduleEvent(card_event, false, static_cast<int32_t>(next - current_clock()), 0, 0);
    }
}

void MelonDS::CheckDMAs(uint32_t cpu, uint32_t mode) {
    if (mode == card_dma_modes[cpu] && options_.card) {
        return serve_card(clock(static_cast<ferry_nds_cpu>(cpu)));
    }
    if (mode == display_fifo_dma_mode) {
        stop_jit_bypass();
    } else if (mode == vblank_dma_mode && options_.card) {
        watch_for_wr_stall();
    }
    NDS::CheckDMAs(cpu, mode);
}

// The JIT skips a polling loop to the end of the CPU's time slice. Without an event for each word
// to end the slice, the guest would see each word late and its loading would slow down.
void MelonDS::limit_idle_skip(ferry_time now) {
    Reschedule(ferry_nds_card_advance(&card_, now));
}

} // namespace ferry
