// What the typed API gives a host. The rules themselves are in corpus/ql-ipc and the oracle, and
// the refusal of bad arguments in tests/api_test.c.
#include "plugin/ql_ipc/guest_test.hh"

#include <algorithm>
#include <numeric>

namespace {

using testing::HasSubstr;
using QlHost = QlGuest;

TEST_F(QlHost, DrivesOnlyBits6And7OfTheStatus) {
    Send("F");
    ferry_ql_ipc_write8(&ipc, now, FERRY_QL_IPC_WRITE, 0xFE);
    EXPECT_EQ(ferry_ql_ipc_read8(&ipc, now, 0x18020), 0xC0);
    EXPECT_EQ(ferry_ql_ipc_read16(&ipc, now, 0x18020), 0xC000);
    EXPECT_EQ(ferry_ql_ipc_read32(&ipc, now, 0x18020), 0xC0000000);
    EXPECT_EQ(ferry_ql_ipc_read8(&ipc, now, 0x18021), 0);
    EXPECT_EQ(ferry_ql_ipc_read32(&ipc, now, 0x18000), 0U);
}

TEST_F(QlHost, NoConfigMeansTheDefaults) {
    ASSERT_EQ(ferry_ql_ipc_init(&ipc, nullptr), nullptr);
    ferry_ql_ipc_write8(&ipc, now, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
    EXPECT_EQ(Ask("1", 2), "40");
    EXPECT_GT(now, 0U);
}

TEST_F(QlHost, InstantBitsNeedNoClock) {
    ferry_ql_ipc_config config{};
    config.bit_time = FERRY_QL_IPC_BIT_TIME_INSTANT;
    PowerOn(config);
    EXPECT_EQ(Ask("0 F A5", 2), "A5");
    EXPECT_EQ(now, 0U);
}

TEST_F(QlHost, AnIdleDeviceNeverAsksForAttention) {
    SetKey(FERRY_QL_IPC_KEY_A, true);
    Send(std::string("2") + kBeep);
    EXPECT_EQ(ferry_ql_ipc_advance(&ipc, now + 20 * kFrame), FERRY_NEVER);
}

TEST_F(QlHost, TypingKeepsTheShiftedKeysThatTheMatrixLoses) {
    SetKey(FERRY_QL_IPC_KEY_SHIFT, true, 0);
    SetKey(FERRY_QL_IPC_KEY_A, true);
    EXPECT_EQ(ReadKeys(), "");

    ASSERT_EQ(ferry_ql_ipc_type(&ipc, now, "aAa!\b\n", 6), nullptr);
    ASSERT_EQ(ferry_ql_ipc_type_key(&ipc, now, FERRY_QL_IPC_KEY_F1, FERRY_QL_IPC_MODIFIER_ALT),
              nullptr);
    for (const char *entry : {"01C", "41C", "01C", "41B", "231", "030", "139", ""}) {
        now += 50 * kFrame;
        EXPECT_EQ(ReadKeys(), entry);
    }
}

TEST_F(QlHost, EveryPrintableCharacterHasAKeyOfItsOwn) {
    std::vector<std::string> entries;
    for (char character = ' '; character <= '~'; character++) {
        ASSERT_EQ(ferry_ql_ipc_type(&ipc, now, &character, 1), nullptr) << character;
        entries.push_back(ReadKeys());
        ASSERT_EQ(entries.back().size(), 3U) << character;
        ASSERT_EQ(std::count(entries.begin(), entries.end(), entries.back()), 1) << character;
    }
}

TEST_F(QlHost, RefusedTypingNamesTheCauseAndTypesNothing) {
    const std::string text(129, 'x');
    EXPECT_THAT(ferry_ql_ipc_type(&ipc, now, "a\xC3\xA9", 3), HasSubstr("no key"));
    EXPECT_THAT(ferry_ql_ipc_type(&ipc, now, "a\0", 2), HasSubstr("no key"));
    EXPECT_THAT(ferry_ql_ipc_type(&ipc, now, text.data(), 129), HasSubstr("does not fit"));
    EXPECT_THAT(ferry_ql_ipc_type_key(&ipc, now, FERRY_QL_IPC_KEY_ALT, 0), HasSubstr("alone"));
    EXPECT_THAT(ferry_ql_ipc_type_key(&ipc, now, FERRY_QL_IPC_KEY_7, 3), HasSubstr("Ctrl+Alt+7"));
    EXPECT_EQ(ferry_ql_ipc_type_room(&ipc), 128U);
    EXPECT_EQ(ferry_ql_ipc_type(&ipc, now, text.data(), 128), nullptr);
    EXPECT_THAT(ferry_ql_ipc_type_key(&ipc, now, FERRY_QL_IPC_KEY_A, 0), HasSubstr("full"));
}

TEST_F(QlHost, SamplesKeepTimeAndCarryTheEdgesArea) {
    for (uint32_t rate : {8000U, 44100U, 192000U}) {
        PowerOn({});
        Send(kBeep);
        std::vector<int16_t> samples(rate);
        size_t count = 0;
        double high_cycles = 0;
        for (int frame = 0; frame < 25; frame++) {
            for (ferry_ql_ipc_edge edge : Edges(1)) {
                high_cycles += static_cast<double>(edge.time) * (edge.high ? -1 : 1);
            }
            size_t taken = 0;
            ASSERT_EQ(
                ferry_ql_ipc_take_samples(&ipc, now, rate, &samples[count], rate / 10, &taken),
                nullptr);
            count += taken;
        }
        double area = std::accumulate(samples.begin(), samples.end(), 0.0);
        EXPECT_NEAR(static_cast<double>(count), Milliseconds(now) * rate / 1000, 1);
        EXPECT_NEAR(area / FERRY_QL_IPC_SAMPLE_HIGH * 1000 / rate,
                    high_cycles / kCyclesInAMillisecond, 0.2);
        EXPECT_EQ(*std::min_element(samples.begin(), samples.end()), 0);
        EXPECT_EQ(*std::max_element(samples.begin(), samples.end()), FERRY_QL_IPC_SAMPLE_HIGH);
    }
}

TEST_F(QlHost, AHostThatComesLateGetsTheNewestEdges) {
    Send(kBeep);
    ferry_ql_ipc punctual = ipc;
    auto all = Edges(20);
    ferry_ql_ipc_edge late[300];
    ASSERT_EQ(ferry_ql_ipc_take_edges(&punctual, now, late, 300), 256U);
    EXPECT_EQ(late[0].time, all.at(all.size() - 256).time);
    EXPECT_EQ(late[255].time, all.back().time);
    EXPECT_FALSE(late[255].high);
}

TEST_F(QlHost, ASenderThatObeysTheHandshakeLosesNothing) {
    std::vector<uint8_t> sent(256);
    std::vector<uint8_t> received;
    std::iota(sent.begin(), sent.end(), 0);
    ASSERT_EQ(ferry_ql_ipc_set_serial(&ipc, now, FERRY_QL_IPC_SER2, sent.data(), 256), nullptr);
    EXPECT_THAT(ferry_ql_ipc_set_serial(&ipc, now, FERRY_QL_IPC_SER2, sent.data(), 1),
                HasSubstr("do not fit"));
    Send("3");
    for (int read = 0; read < 13; read++) {
        now += 5 * kFrame;
        for (auto left = std::stoul(Ask("7", 2), nullptr, 16); left > 0; left--) {
            received.push_back(static_cast<uint8_t>(std::stoul(Receive(2), nullptr, 16)));
        }
    }
    EXPECT_EQ(received, sent);
    EXPECT_EQ(ferry_ql_ipc_serial_room(&ipc, FERRY_QL_IPC_SER2), 256U);
}

TEST_F(QlHost, TheFullestStateHasTheStatedSizeAndResumes) {
    const std::vector<uint8_t> bytes(256, 0x55);
    for (int key = FERRY_QL_IPC_KEY_8; key < FERRY_QL_IPC_KEY_U; key++) {
        SetKey(static_cast<ferry_ql_ipc_key>(key), true);
        SetKey(static_cast<ferry_ql_ipc_key>(key), false);
    }
    Send("2 3 A 01 20 40 00 00 00 13 9A");
    ASSERT_EQ(ferry_ql_ipc_type(&ipc, now, std::string(128, 'x').data(), 128), nullptr);
    for (ferry_ql_ipc_serial_port port : {FERRY_QL_IPC_SER1, FERRY_QL_IPC_SER2}) {
        ASSERT_EQ(ferry_ql_ipc_set_serial(&ipc, now, port, bytes.data(), 256), nullptr);
        for (uint8_t byte = 0; byte < 30; byte++) {
            ferry_ql_ipc_set_serial_force(&ipc, now, port, byte, true);
        }
    }
    now += 50 * kFrame;
    Send("F A");
    const auto state = Save();
    EXPECT_EQ(state.size(), FERRY_QL_IPC_STATE_SIZE);

    auto carry_on = [&, saved_at = now] {
        now = saved_at;
        EXPECT_EQ(Ask("5", 2), "A5");
        EXPECT_EQ(ReadKeys(), "00800900A00B00C00D00E");
        Edges(10);
        return Save();
    };
    const auto uninterrupted = carry_on();
    PowerOn({});
    ASSERT_EQ(ferry_ql_ipc_load(&ipc, state.data(), state.size()), nullptr);
    EXPECT_EQ(carry_on(), uninterrupted);
}

TEST_F(QlHost, AStateThatCannotAriseIsRefusedAndChangesNothing) {
    const auto idle = Save();
    const size_t link_due = 18, phase = 31, position = 33, reply_bits = 35, code = 37;
    const size_t speaker = 143, serial_due = idle.size() - 4;
    Send(kBeep);
    const auto before = Save();
    auto refusal = [&](const std::vector<std::pair<size_t, uint8_t>> &changes) {
        auto state = idle;
        for (auto [offset, byte] : changes) {
            state[offset] = byte;
        }
        ferry_error error = ferry_ql_ipc_load(&ipc, state.data(), state.size());
        EXPECT_EQ(Save(), before);
        return error ? error : "accepted";
    };
    EXPECT_THAT(refusal({{phase, 3}}), HasSubstr("out of range"));
    EXPECT_THAT(refusal({{phase, 2}}), HasSubstr("a halt has no end"));
    EXPECT_THAT(refusal({{phase, 0}, {link_due, 1}}), HasSubstr("a stopped IPC"));
    EXPECT_THAT(refusal({{reply_bits, 8}}), HasSubstr("place in a command"));
    EXPECT_THAT(refusal({{position, 4}, {reply_bits, 8}}), HasSubstr("place in a command"));
    EXPECT_THAT(refusal({{position, 12}, {reply_bits, 8}, {code, 1}}),
                HasSubstr("place in a command"));
    EXPECT_THAT(refusal({{speaker, 1}}), HasSubstr("high with no sound"));
    EXPECT_THAT(refusal({{serial_due, 1}}), HasSubstr("no sender"));
}

} // namespace
