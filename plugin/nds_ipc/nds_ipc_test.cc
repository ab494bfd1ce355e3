// The typed API. The rules themselves are in corpus/nds-ipc and the oracle.
#include "ferry/nds_ipc.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace {

using ::testing::HasSubstr;
using State = std::vector<uint8_t>;

constexpr ferry_nds_cpu kArm9 = FERRY_NDS_ARM9;
constexpr ferry_nds_cpu kArm7 = FERRY_NDS_ARM7;

class NdsIpc : public ::testing::Test {
protected:
    void SetUp() override {
        ASSERT_EQ(ferry_nds_ipc_init(&ipc, nullptr), nullptr);
        ferry_nds_ipc_write16(&ipc, kArm9, FERRY_NDS_IPC_CNT, 0x8000);
        ferry_nds_ipc_write16(&ipc, kArm7, FERRY_NDS_IPC_CNT, 0x8400);
    }

    State Save() {
        State state(ferry_nds_ipc_save(&ipc, nullptr, 0));
        EXPECT_EQ(ferry_nds_ipc_save(&ipc, state.data(), state.size()), state.size());
        return state;
    }

    // The cause, having checked that nothing changed.
    std::string Refusal(const State &state) {
        State before = Save();
        ferry_error error = ferry_nds_ipc_load(&ipc, state.data(), state.size());
        EXPECT_EQ(Save(), before);
        return error ? error : "accepted";
    }

    ferry_nds_ipc ipc{};
};

TEST_F(NdsIpc, AWordInterruptsThePeerOnce) {
    ferry_nds_ipc_send(&ipc, kArm9, 0xCAFEF00D);
    EXPECT_EQ(ferry_nds_ipc_take_irq(&ipc, kArm9), 0U);
    EXPECT_EQ(ferry_nds_ipc_take_irq(&ipc, kArm7), 1U << 18);
    EXPECT_EQ(ferry_nds_ipc_take_irq(&ipc, kArm7), 0U);
    EXPECT_EQ(ferry_nds_ipc_receive(&ipc, kArm7), 0xCAFEF00D);
}

TEST_F(NdsIpc, DecodesItsSixteenBytesOnly) {
    for (uint32_t address : {0x04000180U, 0x0400018BU, 0x04100000U, 0x04100003U}) {
        EXPECT_TRUE(ferry_nds_ipc_decodes(address)) << address;
    }
    for (uint32_t address : {0U, 0x0400017FU, 0x0400018CU, 0x040FFFFFU, 0x04100004U, ~0U}) {
        EXPECT_FALSE(ferry_nds_ipc_decodes(address)) << address;
    }
}

TEST_F(NdsIpc, ResetKeepsTheConfig) {
    ferry_nds_ipc_config config{FERRY_NDS_IPC_DISABLED_READ_LAST};
    ASSERT_EQ(ferry_nds_ipc_init(&ipc, &config), nullptr);
    ferry_nds_ipc_reset(&ipc);
    ferry_nds_ipc_write16(&ipc, kArm9, FERRY_NDS_IPC_CNT, 0x8000);
    ferry_nds_ipc_send(&ipc, kArm9, 7);
    EXPECT_EQ(ferry_nds_ipc_read32(&ipc, kArm7, FERRY_NDS_IPC_RECV), 0U);
}

TEST_F(NdsIpc, RefusesAnUnknownChoice) {
    ferry_setting setting{2, nullptr, 0};
    ferry_setup setup{&setting, nullptr, 0};
    EXPECT_THAT(ferry_nds_ipc_device.init(&ipc, &setup), HasSubstr("disabled-read"));
}

TEST_F(NdsIpc, FullQueuesTakeTheStatedSizeAndResume) {
    for (uint32_t word = 0; word < 16; word++) {
        ferry_nds_ipc_send(&ipc, kArm9, word);
        ferry_nds_ipc_send(&ipc, kArm7, ~word);
    }
    State state = Save();
    EXPECT_EQ(state.size(), FERRY_NDS_IPC_STATE_SIZE);
    ferry_nds_ipc_reset(&ipc);
    ASSERT_EQ(ferry_nds_ipc_load(&ipc, state.data(), state.size()), nullptr);
    EXPECT_EQ(ferry_nds_ipc_take_irq(&ipc, kArm7), 1U << 18);
    for (uint32_t word = 0; word < 16; word++) {
        EXPECT_EQ(ferry_nds_ipc_receive(&ipc, kArm7), word);
        EXPECT_EQ(ferry_nds_ipc_receive(&ipc, kArm9), ~word);
    }
}

TEST_F(NdsIpc, SavesTheSameBytesWhereverItsRingStands) {
    ferry_nds_ipc_send(&ipc, kArm9, 0x01020304);
    const State expected = {'F', 'R', 'R', 'Y', 'N', 'I', 'P', 'C', 1, 0, 0, 0, 0,    0x80,
                            0,   0,   0,   0,   0,   0,   0,   0,   0, 0, 0, 0, 0x84, 0,
                            0,   4,   0,   0,   0,   0,   0,   1,   4, 3, 2, 1};
    EXPECT_EQ(Save(), expected);
    ferry_nds_ipc_write16(&ipc, kArm9, FERRY_NDS_IPC_CNT, 0x8008);
    ferry_nds_ipc_send(&ipc, kArm9, 0x01020304);
    EXPECT_EQ(Save(), expected);
}

TEST_F(NdsIpc, ASmallBufferIsLeftAlone) {
    State buffer(Save().size() - 1, 0xEE);
    EXPECT_EQ(ferry_nds_ipc_save(&ipc, buffer.data(), buffer.size()), buffer.size() + 1);
    EXPECT_THAT(buffer, ::testing::Each(0xEE));
}

TEST_F(NdsIpc, ARefusedStateNamesTheCauseAndChangesNothing) {
    const State good = Save();
    ferry_nds_ipc_send(&ipc, kArm9, 5);
    auto with = [&](size_t offset, uint8_t byte) {
        State changed = good;
        changed.resize(std::max(good.size(), offset + 1));
        changed[offset] = byte;
        return changed;
    };
    EXPECT_THAT(Refusal({}), HasSubstr("empty"));
    EXPECT_THAT(Refusal(with(0, 'X')), HasSubstr("not a ferry"));
    EXPECT_THAT(Refusal(with(4, 'X')), HasSubstr("another device"));
    EXPECT_THAT(Refusal(with(8, 0)), HasSubstr("version is 0"));
    EXPECT_THAT(Refusal(with(8, 2)), HasSubstr("later release"));
    EXPECT_THAT(Refusal(with(10, 1)), HasSubstr("a bit that it cannot hold"));
    EXPECT_THAT(Refusal(with(22, 17)), HasSubstr("out of range"));
    EXPECT_THAT(Refusal(with(good.size(), 0)), HasSubstr("after its end"));
    for (auto end = good.begin() + 1; end != good.end(); ++end) {
        EXPECT_THAT(Refusal(State(good.begin(), end)), HasSubstr("cut short"));
    }
}

} // namespace
