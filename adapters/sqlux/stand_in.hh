#ifndef FERRY_ADAPTERS_SQLUX_STAND_IN_HH
#define FERRY_ADAPTERS_SQLUX_STAND_IN_HH

#include <string>
#include <vector>

#include "adapters/sqlux/host.h"

struct StandIn {
    uint32_t ticks = UINT32_MAX - 100; // SDL's count of milliseconds is about to wrap
    uint32_t queued_size = 4000;
    uint8_t driven_bits = 0; // set in every register, as by an IPC of sQLux's own

    std::vector<std::string> calls;
    std::vector<int16_t> samples;
    int frames = 0;
    int rate = 0;
    bool playing = false;
};

extern StandIn stand_in;

#endif
