/* The video interface: a 640 by 480 picture at 60 Hz, and its interrupt. */
#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/rom/guest/font.h"
#include "fuzz/rom/guest/screen.h"

#define VIDEO 0x0C002000U
#define VIDEO_LINE (VIDEO + 0x2C)
#define VIDEO_INTERRUPT(index) (VIDEO + 0x30 + 4 * (index))
#define INTERRUPT_RAISED 0x80000000U
#define INTERRUPT_AT_LINE(line) (0x10000001U | (line) << 16)

/* A word is two pixels, Y Cb Y Cr. A dot of the font is one word on each of two lines. */
enum { LINE_WORDS = 320, LINES = 480 };
enum {
    LEFT = (LINE_WORDS - SCREEN_COLUMNS * FONT_WIDTH) / 2,
    TOP = LINES / 2 - SCREEN_ROWS * FONT_HEIGHT
};
#define PIXELS ((volatile uint32_t *)GAMECUBE_FRAMEBUFFER)
#define BLACK 0x10801080U

/* A field's address, in the form that counts 32 bytes at a time. */
#define FIELD(line)                                                                                \
    (0x10000000U | (GAMECUBE_FRAMEBUFFER - GAMECUBE_CACHED + 4 * LINE_WORDS * (line)) >> 5)

void video_start(void) {
    static const struct {
        uint8_t offset;
        uint8_t width;
        uint32_t value;
    } interlaced_ntsc[] = {
        {0x00, 16, 240 << 4 | 6},               /* lines a field, equalising pulses */
        {0x04, 32, 71 << 24 | 105 << 16 | 429}, /* colour burst, half a line */
        {0x08, 32, 373 << 17 | 162 << 7 | 64},  /* horizontal blanking and sync */
        {0x0C, 32, 3 << 16 | 24},               /* blank lines around the odd field */
        {0x10, 32, 2 << 16 | 25},               /* and the even one */
        {0x14, 32, (520 << 5 | 12) * 0x10001},  /* burst blanking */
        {0x18, 32, (519 << 5 | 13) * 0x10001},
        {0x1C, 32, FIELD(0)},
        {0x24, 32, FIELD(1)},
        {0x48, 16, 40 << 8 | 80}, /* a line's width and a field's stride, in 32 bytes */
        {0x4A, 16, 0x100},        /* no scaling */
        {0x6C, 16, 0},            /* the 27 MHz clock */
        {0x02, 16, 1},            /* on */
    };
    for (uint32_t i = 0; i < LINE_WORDS * LINES; i++) {
        PIXELS[i] = BLACK;
    }
    machine_flush(PIXELS, 4 * LINE_WORDS * LINES);
    for (uint32_t i = 0; i < COUNT(interlaced_ntsc); i++) {
        io_write(VIDEO + interlaced_ntsc[i].offset, interlaced_ntsc[i].width,
                 interlaced_ntsc[i].value);
    }
    for (uint32_t i = 0; i < 4; i++) {
        io_write(VIDEO_INTERRUPT(i), 32, 0);
    }
}

static bool is_raised(void) {
    return (io_read(VIDEO_INTERRUPT(0), 32) & INTERRUPT_RAISED) != 0;
}

/* It aims just ahead of the beam, so as not to wait a frame. If that misses, the first line does.
 */
bool video_set_interrupt(bool level) {
    if (!level) {
        io_write(VIDEO_INTERRUPT(0), 32, 0);
        return true;
    }
    if (is_raised()) {
        return true;
    }
    io_write(VIDEO_INTERRUPT(0), 32, INTERRUPT_AT_LINE((io_read(VIDEO_LINE, 16) + 2) & 0x3FF));
    for (uint32_t waits = 0; waits < 12; waits++) {
        settle();
        if (is_raised()) {
            return true;
        }
    }
    io_write(VIDEO_INTERRUPT(0), 32, INTERRUPT_AT_LINE(1));
    return io_await(VIDEO_INTERRUPT(0), 32, INTERRUPT_RAISED, INTERRUPT_RAISED);
}

void machine_draw(uint32_t x, uint32_t y, uint32_t dots, ink colour) {
    static const uint32_t colours[] = {[INK_WHITE] = 0xEB80EB80,
                                       [INK_GREEN] = 0xA848A83A,
                                       [INK_RED] = 0x8B688BC6,
                                       [INK_YELLOW] = 0xD92CD98E,
                                       [INK_BLUE] = 0xA0AFA050};
    for (uint32_t line = TOP + 2 * y; line < TOP + 2 * y + 2; line++) {
        volatile uint32_t *at = PIXELS + line * LINE_WORDS + LEFT + x;
        for (uint32_t i = 0; i < FONT_WIDTH; i++) {
            at[i] = dots >> (FONT_WIDTH - 1 - i) & 1 ? colours[colour] : BLACK;
        }
        machine_flush(at, 4 * FONT_WIDTH);
    }
}
