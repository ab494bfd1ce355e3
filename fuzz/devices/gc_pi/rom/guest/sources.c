/* The interrupt sources that a guest can raise. Each is raised by an everyday request to its own
 * hardware, whose status shows that it is done. CAUSE is never asked. */
#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/rom/guest/report.h"

#define MEMORY_INTERRUPTS 0x0C00401CU
#define DSP 0x0C005000U
#define DVD 0x0C006000U
#define IPC 0x0D000000U

static uint32_t raised, dead;

static bool is_raised(uint32_t source) {
    return (raised >> source & 1) != 0;
}

/* It asks the drive for its error code, which needs no disc. */
static bool set_dvd(bool level) {
    enum { STATUS = 0x00, COVER = 0x04, COMMAND = 0x08, CONTROL = 0x1C };
    enum { ALL_DONE = 0x54, INTERRUPTS = 0x08, DONE = 0x10 };
    if (!level || !is_raised(SOURCE_DVD)) {
        io_write(DVD + COVER, 32, 0);
        io_write(DVD + STATUS, 32, ALL_DONE);
    }
    if (!level) {
        return true;
    }
    io_write(DVD + STATUS, 32, INTERRUPTS);
    if (!is_raised(SOURCE_DVD)) {
        io_write(DVD + COMMAND, 32, 0xE0000000);
        io_write(DVD + CONTROL, 32, 1);
    }
    return io_await(DVD + STATUS, 32, DONE, DONE);
}

/* It asks the first controller for its type. The transfer ends even if there is none. */
static bool set_serial(bool level) {
    enum { CONTROL = 0x34, BUFFER = 0x80, ONE_OUT_THREE_IN = 0x00010301, INTERRUPTS = 0x40000000 };
    const uint32_t done = 0x80000000;
    if (!level) {
        io_write(SERIAL + CONTROL, 32, done);
        return true;
    }
    if (is_raised(SOURCE_SERIAL)) {
        io_write(SERIAL + CONTROL, 32, INTERRUPTS);
    } else {
        io_write(SERIAL + BUFFER, 32, 0);
        io_write(SERIAL + CONTROL, 32, done | INTERRUPTS | ONE_OUT_THREE_IN);
    }
    return io_await(SERIAL + CONTROL, 32, done, done);
}

/* It addresses the debug UART, and sends nothing. */
static bool set_expansion(bool level) {
    enum { CHANNELS = 3, CHANNEL_SIZE = 0x14, ALL_DONE = 0x80A, INTERRUPTS = 0x04, DONE = 0x08 };
    if (!level || !is_raised(SOURCE_EXPANSION)) {
        for (uint32_t channel = 0; channel < CHANNELS; channel++) {
            io_write(EXPANSION + channel * CHANNEL_SIZE, 32, ALL_DONE);
        }
    }
    if (!level) {
        return true;
    }
    if (!is_raised(SOURCE_EXPANSION)) {
        uart_select();
    }
    io_write(EXPANSION, 32, INTERRUPTS);
    return io_await(EXPANSION, 32, DONE, DONE);
}

/* It counts two samples of the disc's audio stream, which need not be playing. */
static bool set_audio(bool level) {
    enum { CONTROL = 0x00, TIMING = 0x0C };
    enum { COUNTS = 0x01, INTERRUPTS = 0x04, DONE = 0x08, RESTARTS = 0x20, RATES = 0x42 };
    uint32_t rates = io_read(AUDIO + CONTROL, 32) & RATES;
    bool responded = true;
    if (level && !is_raised(SOURCE_AUDIO)) {
        io_write(AUDIO + CONTROL, 32, rates | RESTARTS | DONE);
        io_write(AUDIO + TIMING, 32, 2);
        io_write(AUDIO + CONTROL, 32, rates | INTERRUPTS | COUNTS);
        responded = io_await(AUDIO + CONTROL, 32, DONE, DONE);
    }
    io_write(AUDIO + CONTROL, 32, rates | (level ? INTERRUPTS : DONE));
    return responded;
}

/* It starts the audio DMA on a block of silence. The DSP itself is left as it was. */
static bool set_dsp(bool level) {
    enum { CONTROL = 0x0A, DMA_ADDRESS = 0x30, DMA_CONTROL = 0x36, ONE_BLOCK = 0x8001 };
    enum { DONE = 0x08, INTERRUPTS = 0x10, ALL_DONE = 0xA8, OF_THE_DSP = 0xC04 };
    static const _Alignas(32) uint8_t silence[32];
    uint32_t kept = io_read(DSP + CONTROL, 16) & OF_THE_DSP;
    bool responded = true;
    if (level && !is_raised(SOURCE_DSP)) {
        io_write(DSP + CONTROL, 16, kept | INTERRUPTS | ALL_DONE);
        io_write(DSP + DMA_ADDRESS, 16, physical(silence) >> 16);
        io_write(DSP + DMA_ADDRESS + 2, 16, physical(silence));
        io_write(DSP + DMA_CONTROL, 16, ONE_BLOCK);
        responded = io_await(DSP + CONTROL, 16, DONE, DONE);
    }
    io_write(DSP + DMA_CONTROL, 16, 0);
    io_write(DSP + CONTROL, 16, kept | (level ? INTERRUPTS : ALL_DONE));
    return responded;
}

enum { IPC_REQUEST = 0x00, IPC_CONTROL = 0x04, HOLLYWOOD_CAUSE = 0x30, HOLLYWOOD_MASK = 0x34 };
enum { HOLLYWOOD_IPC = 0x40000000 };

/* It asks the system software to close a file that is not open, and leaves the reply waiting. */
static bool set_hollywood(bool level) {
    enum { SENT = 0x01, HEARD = 0x02, REPLIED = 0x04, READY = 0x08, REPLY_INTERRUPTS = 0x10 };
    enum { CLOSE = 2, NO_FILE = 0x7F };
    static _Alignas(32) volatile uint32_t request[8];
    if (!level) {
        io_write(IPC + IPC_CONTROL, 32, HEARD | REPLIED);
        io_write(IPC + HOLLYWOOD_CAUSE, 32, HOLLYWOOD_IPC);
        io_write(IPC + IPC_CONTROL, 32, READY);
        return true;
    }
    if (!is_raised(SOURCE_HOLLYWOOD)) {
        request[0] = CLOSE;
        request[2] = NO_FILE;
        machine_flush(request, sizeof request);
        io_write(IPC + IPC_REQUEST, 32, physical(request));
        io_write(IPC + IPC_CONTROL, 32, REPLY_INTERRUPTS | SENT);
        if (!io_await(IPC + IPC_CONTROL, 32, HEARD, HEARD)) {
            return false;
        }
    }
    io_write(IPC + IPC_CONTROL, 32, REPLY_INTERRUPTS | HEARD);
    return io_await(IPC + IPC_CONTROL, 32, REPLIED, REPLIED);
}

static const struct {
    bool (*set)(bool level);
    const char *lack;
} sources[SOURCE_COUNT] = {
    [SOURCE_DVD] = {set_dvd, "the disc drive does not answer"},
    [SOURCE_SERIAL] = {set_serial, "no SI transfer ends"},
    [SOURCE_EXPANSION] = {set_expansion, "no EXI transfer ends"},
    [SOURCE_AUDIO] = {set_audio, "the AI counts no samples"},
    [SOURCE_DSP] = {set_dsp, "the audio DMA does not start"},
    [SOURCE_VIDEO] = {video_set_interrupt, "the VI raises no interrupt"},
    [SOURCE_TOKEN] = {gpu_set_token, "the GPU runs no commands"},
    [SOURCE_FINISH] = {gpu_set_finish, "the GPU runs no commands"},
    [SOURCE_COMMANDS] = {gpu_set_underflow, "the command processor does not underflow"},
    [SOURCE_HOLLYWOOD] = {set_hollywood, "the system software does not reply"},
};

bool source_set(uint32_t source, bool level) {
    uint32_t bit = 1U << source;
    if (level && dead & bit) {
        report_lack(sources[source].lack);
        return false;
    }
    if (!sources[source].set(level) && level) {
        dead |= bit;
        sources[source].set(false);
        report_lack(sources[source].lack);
        return false;
    }
    if (level != is_raised(source)) {
        raised ^= bit;
        settle();
    }
    return true;
}

void sources_lower(void) {
    for (uint32_t source = 0; source < SOURCE_COUNT; source++) {
        if (is_raised(source)) {
            source_set(source, false);
        }
    }
}

void sources_start(void) {
    io_write(MEMORY_INTERRUPTS, 16, 0);
    if (is_wii()) {
        io_write(IPC + HOLLYWOOD_MASK, 32, HOLLYWOOD_IPC);
    }
    /* A Wii's drive belongs to its system software. */
    uint32_t absent = is_wii() ? SOURCE_DVD : SOURCE_HOLLYWOOD;
    for (uint32_t source = 0; source < SOURCE_COUNT; source++) {
        if (sources[source].set && source != absent) {
            sources[source].set(false);
        }
    }
    settle();
}
