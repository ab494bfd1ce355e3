/* The program's start, and the screen in mode 8. */
#include "fuzz/rom/guest/bus.h"
#include "fuzz/rom/guest/font.h"
#include "fuzz/rom/guest/guest.h"

#define DISPLAY_CONTROL 0x18063
#define SCREEN 0x20000

enum { MODE_8 = 8, LINES = 256, LINE_BYTES = 128, LEFT_MARGIN = 2, TOP_MARGIN = 8 };
/* The QL has lines to spare, and its wide pixels are hard to read with the rows close. */
enum { LINES_BETWEEN_ROWS = 2 };

/* The stub has set the stack, and masked the interrupts for good. */
__attribute__((section(".entry"), used)) _Noreturn void guest_entry(void) {
    for (uint32_t offset = 0; offset < LINES * LINE_BYTES; offset += 4) {
        bus_write(SCREEN + offset, 32, 0);
    }
    bus_write(DISPLAY_CONTROL, 8, MODE_8);
    guest_run();
}

/* A word is four pixels: two bits each of green and flash, and then two each of red and blue. */
static uint32_t pixels_of(uint32_t dots) {
    static const uint16_t four[] = {0x0000, 0x0303, 0x0C0C, 0x0F0F, 0x3030, 0x3333, 0x3C3C, 0x3F3F,
                                    0xC0C0, 0xC3C3, 0xCCCC, 0xCFCF, 0xF0F0, 0xF3F3, 0xFCFC, 0xFFFF};
    return (uint32_t)four[dots >> 4] << 16 | four[dots & 0xF];
}

void machine_draw(uint32_t x, uint32_t y, uint32_t dots, ink colour) {
    /* The QL's blue is too dark to read, so cyan takes its place. */
    static const uint32_t colours[] = {[INK_WHITE] = 0xAAFFAAFF,
                                       [INK_GREEN] = 0xAA00AA00,
                                       [INK_RED] = 0x00AA00AA,
                                       [INK_YELLOW] = 0xAAAAAAAA,
                                       [INK_BLUE] = 0xAA55AA55};
    const uint32_t all_dots = (1U << FONT_WIDTH) - 1;
    x += LEFT_MARGIN;
    y += TOP_MARGIN + y / FONT_HEIGHT * LINES_BETWEEN_ROWS;
    uintptr_t address = SCREEN + y * LINE_BYTES + x / 4 * 2;
    uint32_t shift = 8 - FONT_WIDTH - x % 4;
    uint32_t kept = bus_read(address, 32) & ~pixels_of(all_dots << shift);
    bus_write(address, 32, kept | (pixels_of((dots & all_dots) << shift) & colours[colour]));
}

/* A 68008 has no cache. */
void machine_flush(const volatile void *start, uint32_t size) {
    (void)start;
    (void)size;
}

/* A QL has no debug port. */
void machine_log(const char *chars) {
    (void)chars;
}
