/* The first controller, through the serial interface. */
#include "fuzz/devices/gc_pi/rom/guest/console.h"

#define FIRST_CHANNEL_COMMAND (SERIAL + 0x00)
#define FIRST_CHANNEL_ANSWER (SERIAL + 0x04)
#define POLLING (SERIAL + 0x30)
#define SERIAL_STATUS (SERIAL + 0x38)

#define ASK_FOR_BUTTONS 0x00400300U
#define FIRST_CHANNEL_TWICE_A_FRAME 0x00F60280U
#define SEND_COMMANDS 0x80000000U
#define NO_ANSWER 0x80000000U

const char machine_open_key[] = "A", machine_back_key[] = "B";

uint32_t machine_keys(void) {
    static const uint8_t keys[] = {KEY_LEFT, KEY_RIGHT, KEY_DOWN, KEY_UP,   0,
                                   0,        0,         0,        KEY_OPEN, KEY_BACK};
    static bool polling;
    if (!polling) {
        io_write(FIRST_CHANNEL_COMMAND, 32, ASK_FOR_BUTTONS);
        io_write(SERIAL_STATUS, 32, SEND_COMMANDS);
        io_write(POLLING, 32, FIRST_CHANNEL_TWICE_A_FRAME);
        polling = true;
    }
    uint32_t answer = io_read(FIRST_CHANNEL_ANSWER, 32);
    io_read(FIRST_CHANNEL_ANSWER + 4, 32); /* until this is read, the answer is not replaced */
    uint32_t held = 0;
    for (uint32_t i = 0; i < COUNT(keys) && !(answer & NO_ANSWER); i++) {
        held |= answer >> (16 + i) & 1 ? keys[i] : 0;
    }
    return held;
}
