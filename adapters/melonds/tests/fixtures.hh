// What the tests share.
#ifndef FERRY_MELONDS_TESTS_FIXTURES_HH
#define FERRY_MELONDS_TESTS_FIXTURES_HH

#include "adapters/melonds/tests/guests.hh"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace ferry {

using headless::Bytes;
using headless::make_console;
using headless::Session;

constexpr std::optional<MelonDSOptions> stock_devices;
constexpr MelonDSOptions ipc_only{true, false};
constexpr MelonDSOptions card_only{false, true};
constexpr MelonDSOptions both_devices{true, true};
constexpr std::optional<MelonDSOptions> every_choice[] = {stock_devices, ipc_only, card_only,
                                                          both_devices};

constexpr uint32_t exmemcnt = 0x04000204;

#ifdef JIT_ENABLED
constexpr bool has_jit = true;
#else
constexpr bool has_jit = false;
#endif

} // namespace ferry

#endif
