/* Sends the IPC's test command with A5, and prints the echo. The stand-in alone would give 00. */
#include <stdio.h>

#include "adapters/sqlux/host.h"

int main(void) {
    const unsigned sent = 0xFA5FF;
    unsigned received = 0;
    isMinerva = 1;
    WriteHWByte(0x18003, 0x01); /* raises the wire, as a ROM does first */
    for (int bit = 19; bit >= 0; bit--) {
        WriteHWByte(0x18003, sent >> bit & 1 ? 0x0E : 0x0C);
        received = received << 1 | (uint8_t)ReadHWByte(0x18020) >> 7;
    }
    printf("%02X\n", received & 0xFF);
    return 0;
}
