/* The ARM9's start, timer, keys and screen. */
#include "fuzz/rom/guest/font.h"
#include "fuzz/rom/guest/guest.h"
#include "fuzz/rom/guest/nds/both.h"

#define DISPLAY_CONTROL 0x04000000
#define DISPLAY_BRIGHTNESS 0x0400006C
#define TIMER_COUNT 0x04000100
#define TIMER_CONTROL 0x04000102
#define KEYS 0x04000130
#define VRAM_A_CONTROL 0x04000240
#define POWER_CONTROL 0x04000304
#define LOWER_DISPLAY_CONTROL 0x04001000
#define LOWER_BACKDROP 0x05000400
#define VRAM_A 0x06800000

enum { WIDTH = 256, HEIGHT = 192, MARGIN = 2 };
enum { SHOW_LAYERS = 0x10000, SHOW_VRAM_A = 0x20000, ENABLE = 0x80 };
enum { BOTH_ENGINES_WITH_A_ON_TOP = 0x8203 };

/* Turns off the protection unit, the caches and the data TCM, which would hide the mailbox. */
ARM_ENTRY("mrc p15, 0, r0, c1, c0, 0\n"
          "bic r0, r0, #0x5\n"
          "bic r0, r0, #0x11000\n"
          "mcr p15, 0, r0, c1, c0, 0\n",
          arm9_start);

_Noreturn void arm9_start(void) {
    bus_write(INTERRUPT_MASTER_ENABLE, 32, 0);
    bus_write(POWER_CONTROL, 16, BOTH_ENGINES_WITH_A_ON_TOP);
    bus_write(VRAM_A_CONTROL, 8, ENABLE);
    bus_write(DISPLAY_CONTROL, 32, SHOW_VRAM_A);
    bus_write(DISPLAY_BRIGHTNESS, 16, 0);
    /* A screen that is off is white, which would glare in a photo. */
    bus_write(LOWER_BACKDROP, 16, 0);
    bus_write(LOWER_DISPLAY_CONTROL, 32, SHOW_LAYERS);
    for (uint32_t offset = 0; offset < 2 * WIDTH * HEIGHT; offset += 4) {
        bus_write(VRAM_A + offset, 32, 0);
    }
    guest_run();
}

const uint32_t machine_ticks_in_a_millisecond = 33514;

void machine_wait(uint32_t ticks) {
    bus_write(TIMER_CONTROL, 16, 0);
    bus_write(TIMER_COUNT, 16, 0);
    bus_write(TIMER_CONTROL, 16, ENABLE);
    /* A poll takes more than a tick, so the wait ends even if the timer stands still. */
    for (uint32_t passed = 0, polls = 0; passed < ticks && polls < ticks; polls++) {
        passed += (uint16_t)(bus_read(TIMER_COUNT, 16) - passed);
    }
    bus_write(TIMER_CONTROL, 16, 0);
}

const char machine_open_key[] = "A", machine_back_key[] = "B";

uint32_t machine_keys(void) {
    static const uint8_t keys[] = {KEY_OPEN, KEY_BACK, 0, 0, KEY_RIGHT, KEY_LEFT, KEY_UP, KEY_DOWN};
    uint32_t released = bus_read(KEYS, 16);
    uint32_t held = 0;
    for (uint32_t i = 0; i < COUNT(keys); i++) {
        held |= released >> i & 1 ? 0 : keys[i];
    }
    return held;
}

void machine_draw(uint32_t x, uint32_t y, uint32_t dots, ink colour) {
    static const uint16_t colours[] = {[INK_WHITE] = 0x7FFF,
                                       [INK_GREEN] = 0x23E8,
                                       [INK_RED] = 0x319F,
                                       [INK_YELLOW] = 0x23FF,
                                       [INK_BLUE] = 0x7EEA};
    for (uint32_t i = 0; i < FONT_WIDTH; i++) {
        bool lit = dots >> (FONT_WIDTH - 1 - i) & 1;
        bus_write(VRAM_A + 2 * (y * WIDTH + MARGIN + x + i), 16, lit ? colours[colour] : 0);
    }
}

/* The caches are off. */
void machine_flush(const volatile void *start, uint32_t size) {
    (void)start;
    (void)size;
}

/* A DS has no debug port. */
void machine_log(const char *chars) {
    (void)chars;
}
