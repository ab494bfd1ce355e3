/* The PowerPC's start, timer, caches and interrupt input. */
#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/devices/gc_pi/rom/guest/gpu.h"

#define EXTERNAL_VECTOR ((volatile uint32_t *)0x80000500)
#define DECREMENTER_VECTOR ((volatile uint32_t *)0x80000900)

enum { CACHE_LINE = 32, MSR_INTERRUPTS = 0x8000, HID2_GATHER_PIPE = 0x40000000 };
enum { HANDLER_WORDS = 5 };

/* The loader has set up address translation and the caches. */
__asm__(".pushsection .entry, \"ax\"\n"
        ".global guest_entry\n"
        "guest_entry: mfmsr 3\n"
        "rlwinm 3, 3, 0, 17, 15\n"
        "mtmsr 3\n"
        "lis 1, guest_stack_top - 16@ha\n"
        "addi 1, 1, guest_stack_top - 16@l\n"
        "b gamecube_start\n"
        /* Sets r3, and returns with interrupts off. */
        "external_handler: mfsrr1 3\n"
        "rlwinm 3, 3, 0, 17, 15\n"
        "mtsrr1 3\n"
        "li 3, 1\n"
        "decrementer_handler: rfi\n"
        ".popsection");
extern const uint32_t external_handler[HANDLER_WORDS], decrementer_handler[1];

_Noreturn void gamecube_start(void) {
    gpu_stop(); /* or the GPU would run the trace's bursts */
    cpu_reset_pipe();
    uint32_t hid2 = 0;
    __asm__ volatile("mfspr %0, 920" : "=r"(hid2));
    __asm__ volatile("mtspr 920, %0; isync" : : "r"(hid2 | HID2_GATHER_PIPE));
    video_start();
    sources_start();
    guest_run();
}

void cpu_reset_pipe(void) {
    __asm__ volatile("sync; mtspr 921, %0; isync" : : "r"(GATHER_PIPE) : "memory");
}

void machine_flush(const volatile void *start, uint32_t size) {
    uintptr_t end = (uintptr_t)start + size;
    for (uintptr_t at = (uintptr_t)start / CACHE_LINE * CACHE_LINE; at < end; at += CACHE_LINE) {
        __asm__ volatile("dcbf 0, %0" : : "r"(at) : "memory");
    }
    __asm__ volatile("sync" ::: "memory");
}

/* A Wii's time base is half as fast again. */
const uint32_t machine_ticks_in_a_millisecond = 40500;

static uint32_t time_base(void) {
    uint32_t ticks = 0;
    __asm__ volatile("mftb %0" : "=r"(ticks));
    return ticks;
}

void machine_wait(uint32_t ticks) {
    for (uint32_t start = time_base(); time_base() - start < ticks;) {
    }
}

bool io_await(uint32_t address, uint32_t width, uint32_t mask, uint32_t wanted) {
    for (uint32_t start = time_base(); (io_read(address, width) & mask) != wanted;) {
        if (time_base() - start > 200 * machine_ticks_in_a_millisecond) {
            return false;
        }
    }
    return true;
}

/* Puts code at a vector, and what was there in `old`. The two may be the same. */
static void swap_vector(volatile uint32_t *vector, const uint32_t *code, uint32_t *old,
                        uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t word = code[i];
        old[i] = vector[i];
        vector[i] = word;
    }
    machine_flush(vector, 4 * count);
    __asm__ volatile("icbi 0, %0; sync; isync" : : "r"(vector) : "memory");
}

/* A trace may use the vectors' RAM for its ring, so the handlers are there only meanwhile. */
bool cpu_is_interrupted(void) {
    uint32_t external[HANDLER_WORDS];
    uint32_t decrementer = 0;
    swap_vector(EXTERNAL_VECTOR, external_handler, external, HANDLER_WORDS);
    swap_vector(DECREMENTER_VECTOR, decrementer_handler, &decrementer, 1);
    uint32_t msr = 0;
    __asm__ volatile("mfmsr %0" : "=r"(msr));
    uint32_t start = time_base();
    register uint32_t taken __asm__("r3") = 0;
    uint32_t elapsed = 0;
    /* An emulator may look at the line only now and then, so this allows two lines of video. */
    __asm__ volatile("mtmsr %[allowing]; isync\n"
                     "1: cmpwi %[taken], 0; bne 2f\n"
                     "mftb %[elapsed]; subf %[elapsed], %[start], %[elapsed]\n"
                     "cmplw %[elapsed], %[limit]; blt 1b\n"
                     "2: mtmsr %[msr]; isync"
                     : [taken] "+&r"(taken), [elapsed] "=&r"(elapsed)
                     : [allowing] "r"(msr | MSR_INTERRUPTS), [msr] "r"(msr), [start] "r"(start),
                       [limit] "r"(machine_ticks_in_a_millisecond / 5)
                     : "memory", "cc");
    bool interrupted = taken != 0;
    swap_vector(EXTERNAL_VECTOR, external, external, HANDLER_WORDS);
    swap_vector(DECREMENTER_VECTOR, &decrementer, &decrementer, 1);
    return interrupted;
}
