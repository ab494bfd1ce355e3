/* Prints each device's name, the size of its struct, and the most that its saved state takes. */
#include "ferry/ferry.h"

#include <stdio.h>

#define PRINT_SIZES(type, state) printf("%s %zu %u\n", type##_device.name, sizeof(type), state)

int main(void) {
    PRINT_EACH_DEVICE; /* from BUILD */
    return 0;
}
