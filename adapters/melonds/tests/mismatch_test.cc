// The adapter, compiled with one feature macro the other way from melonDS's core.
#if defined(MISMATCH_JIT) && defined(JIT_ENABLED)
#undef JIT_ENABLED
#elif defined(MISMATCH_JIT)
#define NO_MISMATCH
#elif defined(GDBSTUB_ENABLED)
#undef GDBSTUB_ENABLED
#else
#define GDBSTUB_ENABLED
#endif

// NOLINTBEGIN(bugprone-suspicious-include)
#include "adapters/melonds/bus.cc"
#include "adapters/melonds/card_dma.cc"
#include "adapters/melonds/card_events.cc"
#include "adapters/melonds/card_slot.cc"
#include "adapters/melonds/cartridge_calls.cc"
#include "adapters/melonds/console.cc"
#include "adapters/melonds/jit.cc"
#include "adapters/melonds/states.cc"
#include "adapters/melonds/stock_import.cc"
// NOLINTEND(bugprone-suspicious-include)

#include <gmock/gmock.h>
#include <gtest/gtest.h>

TEST(FeatureMacros, AMismatchIsRefused) {
#ifdef NO_MISMATCH
    GTEST_SKIP() << "this melonDS has no JIT, and an adapter with one does not link to it";
#endif
    EXPECT_THAT([] { delete new ferry::MelonDS(melonDS::NDSArgs{}); },
                testing::ThrowsMessage<std::runtime_error>(
                    testing::HasSubstr("melonDS's core were compiled with different feature")));
}
