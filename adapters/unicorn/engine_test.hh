// A Unicorn engine and its bus, for the tests.
#ifndef FERRY_UNICORN_ENGINE_TEST_HH
#define FERRY_UNICORN_ENGINE_TEST_HH

#include "adapters/unicorn/ferry_unicorn.h"

#include <stdexcept>
#include <vector>

using Bytes = std::vector<uint8_t>;
using Words = std::vector<uint32_t>;

inline void Must(uc_err error) {
    if (error != UC_ERR_OK) {
        throw std::runtime_error(uc_strerror(error));
    }
}

// Declare devices before their engines, since an engine detaches them when it ends.
struct Engine {
    Engine(uc_arch architecture, int mode) {
        Must(uc_open(architecture, static_cast<uc_mode>(mode), &bus.engine));
    }
    Engine(const Engine &) = delete;
    Engine &operator=(const Engine &) = delete;
    ~Engine() {
        ferry_unicorn_detach(&bus, nullptr);
        uc_close(bus.engine);
    }

    ferry_unicorn_bus bus{};
};

#endif
