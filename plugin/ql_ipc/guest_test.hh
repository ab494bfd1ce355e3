// A guest that drives the link through the typed API, and a clock that it moves.
#ifndef FERRY_QL_IPC_GUEST_TEST_HH
#define FERRY_QL_IPC_GUEST_TEST_HH

#include "ferry/ql_ipc.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

constexpr double kCyclesInAMillisecond = 11000.0 / 15;
constexpr ferry_time kFrame = 14667;
constexpr const char *kBeep = "A 0B 0B 00 00 88 13 00 00"; // BEEP 5000,10

inline double Milliseconds(ferry_time cycles) {
    return static_cast<double>(cycles) / kCyclesInAMillisecond;
}

class QlGuest : public testing::Test {
protected:
    void SetUp() override { PowerOn({}); }

    void PowerOn(ferry_ql_ipc_config config, ferry_time idle = 0) {
        ASSERT_EQ(ferry_ql_ipc_init(&ipc, &config), nullptr);
        ferry_ql_ipc_write16(&ipc, 0, 0x18002, FERRY_QL_IPC_WRITE_RELEASE);
        now = idle;
    }

    // Goes from event to event until `done`.
    template <typename Condition> void WaitUntil(Condition done) {
        for (ferry_time next = ferry_ql_ipc_advance(&ipc, now); !done();) {
            ASSERT_NE(next, FERRY_NEVER);
            ASSERT_GT(next, now);
            now = next;
            next = ferry_ql_ipc_advance(&ipc, now);
        }
    }

    // Sends hexadecimal digits, and returns those read meanwhile.
    std::string Send(const std::string &digits) {
        std::string read;
        bit_cycles.clear();
        for (char digit : digits) {
            if (digit != ' ') {
                read += "0123456789ABCDEF"[Nibble(std::stoi(std::string(1, digit), nullptr, 16))];
            }
        }
        return read;
    }

    std::string Receive(size_t digits) { return Send(std::string(digits, 'F')); }

    std::string Ask(const std::string &command, size_t digits) {
        Send(command);
        return Receive(digits);
    }

    // The entries of the key buffer.
    std::string ReadKeys() { return Receive(3 * (std::stoul(Ask("8", 1), nullptr, 16) & 7)); }

    void SetKey(ferry_ql_ipc_key key, bool down, ferry_time then_wait = kFrame) {
        ferry_ql_ipc_set_key(&ipc, now, key, down);
        now += then_wait;
    }

    // Those of the next `frames`, taken once a frame.
    std::vector<ferry_ql_ipc_edge> Edges(int frames) {
        std::vector<ferry_ql_ipc_edge> all;
        for (ferry_ql_ipc_edge some[256]; frames > 0; frames--) {
            now += kFrame;
            all.insert(all.end(), some, some + ferry_ql_ipc_take_edges(&ipc, now, some, 256));
        }
        return all;
    }

    std::vector<uint8_t> Save() {
        std::vector<uint8_t> state(ferry_ql_ipc_save(&ipc, nullptr, 0));
        EXPECT_EQ(ferry_ql_ipc_save(&ipc, state.data(), state.size()), state.size());
        return state;
    }

    ferry_ql_ipc ipc{};
    ferry_time now = 0;
    std::vector<ferry_time> bit_cycles; // how long each bit of the last Send was busy

private:
    int Nibble(int sent) {
        int read = 0;
        for (int bit = 8; bit != 0; bit >>= 1) {
            ferry_time written = now;
            ferry_ql_ipc_write8(&ipc, now, FERRY_QL_IPC_WRITE,
                                sent & bit ? FERRY_QL_IPC_WRITE_ONE : FERRY_QL_IPC_WRITE_ZERO);
            WaitUntil([&] { return !(ferry_ql_ipc_poll(&ipc, now) & FERRY_QL_IPC_STATUS_BUSY); });
            bit_cycles.push_back(now - written);
            read |= ferry_ql_ipc_poll(&ipc, now) & FERRY_QL_IPC_STATUS_DATA ? bit : 0;
        }
        return read;
    }
};

#endif
