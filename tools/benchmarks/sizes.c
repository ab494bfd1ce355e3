/* Prints each device's name, the size of its struct, and the most that its saved state takes. */
#include "ferry/ferry.h"

#include <stdio.h>

#define PRINT_SIZES(type, state) printf("%s %zu %u\n", type##_device.name, sizeof(type), state)

int main(void) {
    PRINT_SIZES(ferry_nds_ipc, FERRY_NDS_IPC_STATE_SIZE);
    PRINT_SIZES(ferry_nds_card, FERRY_NDS_CARD_STATE_SIZE);
    PRINT_SIZES(ferry_gc_pi, FERRY_GC_PI_STATE_SIZE);
    PRINT_SIZES(ferry_ql_ipc, FERRY_QL_IPC_STATE_SIZE);
    return 0;
}
