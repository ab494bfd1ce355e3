/* Signs of life, by which another process can tell that a device has hung. */
#ifndef FERRY_FUZZ_ENGINE_HEARTBEAT_H
#define FERRY_FUZZ_ENGINE_HEARTBEAT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct heartbeat {
    volatile uint64_t steps;
    volatile bool running;  /* the device is being driven */
    volatile bool starting; /* it is being loaded or powered on, which may be slow */
} heartbeat;

#endif
