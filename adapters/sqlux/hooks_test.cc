// The adapter, linked with wrap.flags to a stand-in. docs/sqlux.md has the runs of real sQLux.
#include <algorithm>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "adapters/sqlux/stand_in.hh"

namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// Sends hexadecimal digits, and returns the digits read meanwhile. F receives a nibble.
std::string Exchange(const std::string &digits) {
    std::string read;
    for (char digit : digits) {
        int nibble = std::stoi(std::string(1, digit), nullptr, 16);
        int answer = 0;
        for (int bit = 3; bit >= 0; bit--) {
            WriteHWByte(0x18003, nibble >> bit & 1 ? 0x0E : 0x0C);
            auto status = static_cast<uint8_t>(ReadHWByte(0x18020));
            EXPECT_EQ(status & 0x7F, 0x02);
            EXPECT_EQ(static_cast<uint16_t>(ReadHWWord(0x18020)), status << 8 | 0x08);
            answer = answer << 1 | status >> 7;
        }
        read += "0123456789ABCDEF"[answer];
    }
    return read;
}

void Frames(int count) {
    for (int i = 0; i < count; i++) {
        stand_in.ticks += 20;
        FrameInt();
    }
}

std::string ReadKeys() {
    Frames(2);
    return Exchange(std::string(3 * std::stoi(Exchange("8F").substr(1), nullptr, 16), 'F'));
}

class Sqlux : public testing::Test {
    void SetUp() override {
        isMinerva = 1;
        stand_in.driven_bits = 0;
        WriteHWByte(0x18003, 0x01);
        Exchange("0");
        stand_in.calls.clear();
    }
};

TEST_F(Sqlux, TheLinkAnswersAndOtherRegistersAreLeftAlone) {
    EXPECT_EQ(Exchange("FA5FF"), "FA5A5");
    EXPECT_EQ(ReadHWByte(0x18021), 0x02);
    EXPECT_EQ(ReadHWWord(0x18022), 0x0208);
    EXPECT_THAT(stand_in.calls, IsEmpty());
    WriteHWByte(0x18002, 0);
    EXPECT_THAT(stand_in.calls, ElementsAre("WriteHWByte"));
}

TEST_F(Sqlux, TheDeviceAloneDrivesTheLinksBits) {
    stand_in.driven_bits = 0xFF;
    for (int bit : {1, 1, 1, 1, 1, 0, 1, 0, 0, 1, 0, 1}) { // the test command, with A5
        WriteHWByte(0x18003, bit ? 0x0E : 0x0C);
    }
    for (int status : {0xBF, 0x3F, 0xBF, 0x3F, 0x3F, 0xBF, 0x3F, 0xBF}) {
        WriteHWByte(0x18003, 0x0E);
        EXPECT_EQ(static_cast<uint8_t>(ReadHWByte(0x18020)), status);
        EXPECT_EQ(static_cast<uint16_t>(ReadHWWord(0x18020)), status << 8 | 0xFF);
    }
}

TEST_F(Sqlux, TheHostKeepsThoseBitsWhereTheDeviceIsNot) {
    stand_in.driven_bits = 0xFF;
    EXPECT_EQ(ReadHWByte(0x18021), -1);
    EXPECT_EQ(ReadHWWord(0x18022), -1);
    isMinerva = 0;
    EXPECT_EQ(ReadHWByte(0x18020), -1);
    EXPECT_EQ(ReadHWWord(0x18020), -1);
}

TEST_F(Sqlux, AHeldKeyIsTypedOnceAndShowsInItsRow) {
    sdl_shiftstate = 1;
    sdl_keyrow[4] = 0x10;
    queueKey(4, 0x1C, 0);
    EXPECT_EQ(ReadKeys(), "41C");
    EXPECT_EQ(Exchange("94FF97FF"), "94109701");
    sdl_shiftstate = 0;
    EXPECT_EQ(ReadKeys(), "");
    EXPECT_EQ(ReadKeys(), "");
    sdl_keyrow[4] = 0;
    EXPECT_EQ(Exchange("94FF"), "9400");
    EXPECT_THAT(stand_in.calls, IsEmpty());
}

TEST_F(Sqlux, OnlyKeysOfTheMatrixGoOverTheLink) {
    queueKey(0x14, 0x400 | 0x3F, 0); // sQLux's layouts leave flags of their own in both
    queueKey(0, 0x45, 0);
    EXPECT_EQ(ReadKeys(), "43F");
    EXPECT_EQ(ReadKeys(), "");
    EXPECT_THAT(stand_in.calls, ElementsAre("queueKey"));
}

TEST_F(Sqlux, ABurstLongerThanTheTypingQueueArrivesInOrder) {
    for (int i = 0; i < 200; i++) {
        queueKey(0, static_cast<short>(0x10 + i % 10), 0);
    }
    for (int i = 0; i < 200; i++) {
        ASSERT_EQ(ReadKeys(), "01" + std::to_string(i % 10));
    }
    EXPECT_EQ(ReadKeys(), "");
}

TEST_F(Sqlux, ABeepShowsInTheStatusAndIsPlayed) {
    initSound(5);
    Frames(1);
    stand_in.samples.clear();
    Exchange("A0B0B000088130000");
    Frames(12);
    EXPECT_EQ(Exchange("1FF"), "142");
    Frames(3);
    EXPECT_EQ(Exchange("1FF"), "140");

    const std::vector<int16_t> &samples = stand_in.samples;
    int pulses = 0;
    for (size_t i = 1; i < samples.size(); i++) {
        pulses += samples[i - 1] == 0 && samples[i] != 0;
    }
    EXPECT_TRUE(stand_in.playing);
    EXPECT_NEAR(static_cast<double>(samples.size()), 0.3 * stand_in.rate, 2);
    EXPECT_EQ(pulses, 148);
    EXPECT_EQ(*std::max_element(samples.begin(), samples.end()), 8192);

    size_t before = samples.size();
    stand_in.queued_size = 1000000;
    Frames(1);
    EXPECT_EQ(samples.size(), before) << "a sound card that lags must not build up a delay";
    stand_in.queued_size = 2000;
    Frames(1);
    EXPECT_NEAR(static_cast<double>(samples.size() - before), 960 + 920, 1) << "nor run dry";
    stand_in.queued_size = 4000;
}

TEST_F(Sqlux, ASlowSoundCardLosesSilenceBeforeSound) {
    initSound(5);
    Frames(1);
    stand_in.samples.clear();
    stand_in.queued_size = 12000;
    Frames(5);
    EXPECT_THAT(stand_in.samples, IsEmpty());
    Exchange("A0B0B000000000000");
    Frames(5);
    EXPECT_NEAR(static_cast<double>(stand_in.samples.size()), 0.1 * stand_in.rate, 2);
    stand_in.queued_size = 4000;
}

TEST_F(Sqlux, TheRomGetsTheCallsThatUseTheLink) {
    reg[1] = 1200;
    for (int call : {0x11, 0x12, 0x13}) {
        reg[0] = call;
        trap1();
    }
    reg[0] = 0x12;
    reg[1] = 38400;
    trap1();
    KbdCmd();
    EXPECT_THAT(stand_in.calls,
                ElementsAre("trap", "SetBaudRate 1200", "trap", "trap1", "trap1", "rts"));
}

TEST_F(Sqlux, SinclairsRomsKeepTheStockBehaviour) {
    isMinerva = 0;
    int frames = stand_in.frames;
    reg[0] = 0x11;
    trap1();
    WriteHWByte(0x18003, 0x0E);
    queueKey(0, 0x1C, 0);
    initSound(5);
    Frames(1);
    EXPECT_THAT(stand_in.calls, ElementsAre("trap1", "WriteHWByte", "queueKey", "initSound"));
    EXPECT_EQ(stand_in.frames, frames + 1);
}

} // namespace
