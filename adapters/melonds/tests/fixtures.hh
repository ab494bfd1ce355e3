// What the tests share.
#ifndef FERRY_MELONDS_TESTS_FIXTURES_HH
#define FERRY_MELONDS_TESTS_FIXTURES_HH

#include "adapters/melonds/tests/guests.hh"

#include <ROMList.h>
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

constexpr MelonDSOptions with_save_chip(bool wanted) {
    MelonDSOptions options;
    options.save_chip = wanted;
    return options;
}

// The ROM under the code of the first game in melonDS's list that has this type of save.
inline Bytes as_listed(Bytes rom, uint32_t save_type, bool infrared = false) {
    for (size_t i = 0; i < melonDS::ROMListEntryCount; i++) {
        const melonDS::ROMListEntry &entry = melonDS::ROMList[i];
        if (entry.SaveMemType == save_type && ((entry.GameCode & 0xFF) == 'I') == infrared) {
            std::memcpy(&rom[0x0C], &entry.GameCode, sizeof entry.GameCode);
            return rom;
        }
    }
    throw std::runtime_error("melonDS's list has no such game");
}

constexpr uint32_t exmemcnt = 0x04000204;

#ifdef JIT_ENABLED
constexpr bool has_jit = true;
#else
constexpr bool has_jit = false;
#endif

} // namespace ferry

#endif
