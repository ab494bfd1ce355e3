// The typed API beside the least code that could do the same work.
//
// An emulator runs guest code between two accesses, so nothing stays in a register from one to the
// next. ClobberMemory stands for that code, equally on both sides.
#include "ferry/ferry.h"
#include "tools/benchmarks/pair.hh"

#include <array>
#include <cstring>
#include <numeric>

namespace {

using benchmark::ClobberMemory;
using benchmark::State;
using ferry::bench::Pair;
using ferry::bench::require;

// From here on the compiler must take it that ClobberMemory reads and changes `object`.
void expose(const void *object) {
    benchmark::DoNotOptimize(object);
}

// A value that the compiler cannot foresee, at no cost.
template <typename Value> Value unknown(Value value) {
    asm volatile("" : "+r"(value));
    return value;
}

// A loop of a few cycles gains or loses a third by where it lies in a cache line. So the
// repetitions of a side take turns among four copies of it, and each side is judged where it lies
// best.
#define COPIED [[gnu::always_inline]] inline

template <auto side, int offset> [[gnu::noinline]] void placed(State &state) {
    asm volatile(".p2align 6\n.rept %c0\nnop\n.endr" : : "i"(offset));
    side(state);
}

template <auto side> void everywhere(State &state) {
    static constexpr std::array copies{placed<side, 0>, placed<side, 16>, placed<side, 32>,
                                       placed<side, 48>};
    static size_t turn = 0;
    copies[turn++ % copies.size()](state);
}

// A word goes from the ARM9 to the ARM7.

template <typename Send, typename Receive>
COPIED void pass_words(State &state, Send send, Receive take) {
    uint32_t word = 0;
    uint32_t received = 0;
    for ([[maybe_unused]] auto _ : state) {
        send(++word);
        ClobberMemory();
        received = unknown(take());
        ClobberMemory();
    }
    require(state, received == word, "the word that was sent did not arrive");
}

template <uint16_t irq_enables> COPIED void ipc_ferry(State &state) {
    struct {
        ferry_nds_ipc ipc;
        uint32_t flags[2];
    } host{};
    expose(&host);
    ferry_nds_ipc_init(&host.ipc, nullptr);
    for (ferry_nds_cpu cpu : {FERRY_NDS_ARM9, FERRY_NDS_ARM7}) {
        ferry_nds_ipc_write16(&host.ipc, cpu, FERRY_NDS_IPC_CNT,
                              FERRY_NDS_IPC_CNT_ENABLE | irq_enables);
        ferry_nds_ipc_take_irq(&host.ipc, cpu);
    }
    // A send or a receive can interrupt only the other CPU.
    auto deliver = [&](ferry_nds_cpu cpu) {
        if (uint32_t requested = ferry_nds_ipc_take_irq(&host.ipc, cpu)) {
            host.flags[cpu] |= requested;
        }
    };
    pass_words(
        state,
        [&](uint32_t word) {
            ferry_nds_ipc_send(&host.ipc, FERRY_NDS_ARM9, word);
            deliver(FERRY_NDS_ARM7);
        },
        [&] {
            uint32_t word = ferry_nds_ipc_receive(&host.ipc, FERRY_NDS_ARM7);
            deliver(FERRY_NDS_ARM9);
            return word;
        });
    for (uint32_t flags : host.flags) {
        require(state, (flags != 0) == (irq_enables != 0), "the wrong interrupts fired");
    }
}

// It knows full and empty, and has no registers, errors or interrupts.
COPIED void ipc_ring(State &state) {
    struct {
        uint32_t words[16];
        uint32_t head;
        uint32_t tail;
    } ring{};
    expose(&ring);
    pass_words(
        state,
        [&](uint32_t word) {
            if (__builtin_expect(ring.head - ring.tail != 16, 1)) {
                ring.words[ring.head++ % 16] = word;
            }
        },
        [&] {
            return __builtin_expect(ring.head != ring.tail, 1) ? ring.words[ring.tail++ % 16] : 0;
        });
}

constexpr uint16_t both_irqs =
    FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE | FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE;
const Pair ipc_quiet{"IPC send and receive, typed API, interrupts off", everywhere<ipc_ferry<0>>,
                     "a bare 16-word ring", everywhere<ipc_ring>, 2};
const Pair ipc_firing{"IPC send and receive, typed API, interrupts firing",
                      everywhere<ipc_ferry<both_irqs>>, "a bare 16-word ring", everywhere<ipc_ring>,
                      2};

// A block goes from a card's image to RAM. Both stay in the first-level cache, where memcpy is at
// its fastest.

struct Block {
    static constexpr uint32_t address = 0x8000;
    static constexpr uint32_t size = 0x1000;
    alignas(64) uint8_t image[0x20000];
    alignas(64) uint8_t ram[size];
};

template <typename Read> void read_blocks(State &state, Block &block, Read read) {
    std::iota(block.image + Block::address, std::end(block.image), uint8_t{1});
    std::memset(block.ram, 0, Block::size);
    expose(&block);
    for ([[maybe_unused]] auto _ : state) {
        read();
        ClobberMemory();
    }
    require(state, std::memcmp(block.ram, block.image + Block::address, Block::size) == 0,
            "the block did not arrive");
}

Block block;

// The whole transfer: the command, the start, the words and the interrupt.
void card_ferry(State &state) {
    constexpr ferry_nds_cpu cpu = FERRY_NDS_ARM9;
    constexpr uint32_t read_command = 0xB7 | (Block::address >> 8) << 24;
    constexpr uint32_t start =
        FERRY_NDS_CARD_ROMCTRL_BUSY | FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET | 4 << 24;
    static ferry_nds_card card;
    ferry_nds_card_config config{};
    config.image = block.image;
    config.image_size = sizeof block.image;
    if (ferry_error refusal = ferry_nds_card_init(&card, &config)) {
        return require(state, false, refusal);
    }
    ferry_time now = 0;
    ferry_nds_card_write16(&card, now, cpu, FERRY_NDS_CARD_AUXSPICNT,
                           FERRY_NDS_CARD_AUXSPICNT_ENABLE | FERRY_NDS_CARD_AUXSPICNT_IRQ_ENABLE);
    uint32_t requested = 0;
    read_blocks(state, block, [&] {
        now += 0x10000;
        ferry_nds_card_write32(&card, now, cpu, FERRY_NDS_CARD_COMMAND, read_command);
        ferry_nds_card_write32(&card, now, cpu, FERRY_NDS_CARD_COMMAND + 4, 0);
        ferry_nds_card_write32(&card, now, cpu, FERRY_NDS_CARD_ROMCTRL, start);
        ferry_nds_card_read_words(&card, now, cpu, block.ram, Block::size / 4);
        requested = ferry_nds_card_take_irq(&card, cpu);
    });
    require(state, requested == FERRY_NDS_CARD_IRQ_DONE, "the transfer did not end");
}

void card_memcpy(State &state) {
    read_blocks(state, block,
                [] { std::memcpy(block.ram, block.image + Block::address, unknown(Block::size)); });
}

const Pair card_bulk{"A 1000h-byte card block, command and bulk call", card_ferry, "memcpy",
                     card_memcpy, 3};

// A burst goes into a ring that stays in the first-level cache, so that memory hides nothing.

struct Ring {
    static constexpr uint32_t size = 0x4000;
    alignas(64) uint8_t ram[size];
    alignas(32) uint8_t burst[FERRY_GC_PI_BURST_SIZE];
};

Ring ring;

template <typename Store> COPIED void store_bursts(State &state, Store store) {
    ring = {};
    std::iota(std::begin(ring.burst), std::end(ring.burst), uint8_t{1});
    expose(&ring);
    for ([[maybe_unused]] auto _ : state) {
        store();
        ClobberMemory();
    }
    size_t last = static_cast<size_t>(state.iterations() - 1) * sizeof ring.burst % Ring::size;
    require(state, std::memcmp(ring.ram + last, ring.burst, sizeof ring.burst) == 0,
            "the last burst is not in its slot");
}

COPIED void pi_ferry(State &state) {
    ferry_gc_pi pi;
    ferry_gc_pi_config config{};
    config.ram = ring.ram;
    config.ram_size = Ring::size;
    ferry_gc_pi_init(&pi, &config);
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_START, 0);
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_END, Ring::size - 4);
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_CURRENT, 0);
    store_bursts(state, [&] { ferry_gc_pi_burst(&pi, ring.burst); });
    require(state, !ferry_gc_pi_take_dropped(&pi), "a burst was dropped");
}

COPIED void pi_copy(State &state) {
    uint8_t *next = ring.ram;
    expose(&next);
    store_bursts(state, [&] {
        uint8_t *slot = next;
        std::memcpy(slot, ring.burst, sizeof ring.burst);
        slot += sizeof ring.burst;
        if (__builtin_expect(slot == ring.ram + Ring::size, 0)) {
            slot = unknown(ring.ram); // keeps it a branch: a conditional move would be slower
        }
        next = slot;
    });
}

const Pair pi_burst{"A PI burst", everywhere<pi_ferry>, "a bare 32-byte copy and pointer step",
                    everywhere<pi_copy>, 1.5};

// Time passes on a QL that nobody touches.

constexpr ferry_time ql_hour =
    ferry_time{3600} * FERRY_QL_IPC_CLOCK_CYCLES / FERRY_QL_IPC_CLOCK_SECONDS;
constexpr ferry_time ql_frame = ql_hour / (3600 * 50);

void ql_idle(State &state, ferry_time step) {
    ferry_ql_ipc ipc;
    expose(&ipc);
    ferry_ql_ipc_init(&ipc, nullptr);
    ferry_ql_ipc_write8(&ipc, 0, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
    ferry_time now = 0;
    for ([[maybe_unused]] auto _ : state) {
        now += step;
        unknown(ferry_ql_ipc_advance(&ipc, now));
        ClobberMemory();
    }
    // It must have been awake all along.
    ferry_ql_ipc_write8(&ipc, now, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_ZERO);
    bool busy = ferry_ql_ipc_poll(&ipc, now) & FERRY_QL_IPC_STATUS_BUSY;
    require(state, busy && !(ferry_ql_ipc_poll(&ipc, now + ql_frame) & FERRY_QL_IPC_STATUS_BUSY),
            "the IPC does not take a bit");
}

const Pair ql_gap{"An idle QL, advanced by an hour", [](State &state) { ql_idle(state, ql_hour); },
                  "advanced by a frame", [](State &state) { ql_idle(state, ql_frame); }, 2};

} // namespace
