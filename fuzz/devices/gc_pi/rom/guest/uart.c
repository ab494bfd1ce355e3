/* The debug UART, on EXI channel 0, device 1. Emulators copy it to their logs. */
#include "fuzz/devices/gc_pi/rom/guest/console.h"

#define EXI_STATUS EXPANSION
#define EXI_CONTROL (EXPANSION + 0x0C)
#define EXI_DATA (EXPANSION + 0x10)
#define WRITE_TO_UART 0xA0010000

enum { SELECT_UART = 0x130, CONTROL_START = 1, CONTROL_WRITE = 4 };

/* Sends the top `count` bytes. */
static void send(uint32_t word, uint32_t count) {
    io_write(EXI_DATA, 32, word);
    io_write(EXI_CONTROL, 32, (count - 1) << 4 | CONTROL_WRITE | CONTROL_START);
    /* Without a port, only the first transfer waits. */
    static bool is_dead;
    is_dead = is_dead || !io_await(EXI_CONTROL, 32, CONTROL_START, 0);
}

/* Returns what follows the line. */
static const char *send_line(const char *chars) {
    for (; *chars != '\0' && *chars != '\n'; chars++) {
        send((uint32_t)*chars << 24, 1);
    }
    return chars + (*chars == '\n');
}

void uart_select(void) {
    io_write(EXI_STATUS, 32, SELECT_UART);
    send(WRITE_TO_UART, 4);
}

void machine_log(const char *chars) {
    while (*chars != '\0') {
        uart_select();
        send_line("ferry-rom: ");
        chars = send_line(chars);
        send_line("\r");
        io_write(EXI_STATUS, 32, 0);
    }
}
