#include "adapters/recorder/ferry_recorder.h"
#include "ferry/ferry.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>
#include <vector>

namespace {

using testing::HasSubstr;

class Recording {
public:
    explicit Recording(const ferry_device &description)
        : file_(std::fopen(path_.c_str(), "w")),
          recorder_(ferry_recorder_open(file_, &description)) {}

    operator ferry_recorder *() const { return recorder_; }

    // Returns the error, or nothing.
    std::string close() {
        ferry_error error = ferry_recorder_close(recorder_);
        std::fclose(file_);
        return error ? error : "";
    }

    std::string text() const {
        std::ostringstream text;
        text << std::ifstream(path_).rdbuf();
        return text.str();
    }

    bool passes(const std::string &command) const {
        return std::system(("fuzz/cli/ferry " + command + " " + path_).c_str()) == 0;
    }

private:
    std::string path_ = testing::TempDir() + "/recorded.trace";
    FILE *file_;
    ferry_recorder *recorder_;
};

class RandomGuest {
public:
    RandomGuest(const ferry_device &device, void *self) : device_(device), self_(self) {}

    void step() {
        now_ += pick(2) ? 0 : pick(200);
        now_ -= pick(20) ? 0 : std::min<ferry_time>(now_, pick(64));
        uint32_t choice = pick(100);
        if (choice == 0) {
            reset();
        } else if (choice < 5 && device_.advance) {
            device_.advance(self_, now_ + pick(500));
        } else if (choice < 10 && device_.input_count) {
            set(pick(device_.input_count));
        } else if (choice < 30) {
            device_.get(self_, now_, pick(device_.output_count), 4 * pick(4));
        } else {
            access(choice < 55);
        }
    }

private:
    uint32_t pick(uint32_t count) { return static_cast<uint32_t>(random_() % count); }

    // A trace's clock runs on through a reset, and the QL's keyboard scans keep time with it.
    void reset() {
        now_ = device_.registers == ferry_ql_ipc_device.registers || pick(2) ? now_ + 5000 : 0;
        device_.reset(self_, now_);
    }

    void set(uint32_t index) {
        const ferry_input &input = device_.inputs[index];
        std::vector<uint32_t> values;
        for (uint32_t i = 0; i < input.argument_count; i++) {
            values.push_back(input.arguments[i].min + pick(3)); // some are refused
        }
        device_.set(self_, now_, index, values.data(), input.argument_count);
    }

    void access(bool writing) {
        const ferry_register &target = device_.registers[pick(device_.register_count)];
        uint32_t address = target.address + (pick(8) ? 0 : pick(64));
        uint32_t width = pick(4) ? target.width : 8U << pick(3);
        uint32_t port = device_.port_count ? pick(device_.port_count) : 0;
        for (uint32_t times = 1 + pick(3); times > 0; times--) {
            if (writing) {
                device_.write(self_, now_, port, address, width, static_cast<uint32_t>(random_()));
            } else {
                device_.read(self_, now_, port, address, width);
            }
        }
    }

    const ferry_device &device_;
    void *self_;
    std::mt19937 random_{1};
    ferry_time now_ = 0;
};

TEST(Wrapper, RecordsEveryDeviceSoThatItReplaysAndChecks) {
    for (uint32_t i = 0; i < ferry_builtin.device_count; i++) {
        const ferry_device &device = *ferry_builtin.devices[i];
        SCOPED_TRACE(device.name);
        std::vector<ferry_setting> settings(device.option_count);
        std::vector<uint8_t> memory(device.memory_size ? device.memory_size(settings.data()) : 0,
                                    device.memory_blank);
        std::vector<uint8_t> instance(device.size);
        Recording recording(device);
        const ferry_device *wrapper =
            ferry_recorder_wrap(recording, &device, instance.data(), nullptr);
        ferry_setup setup = {settings.data(), memory.data(), memory.size()};
        ASSERT_EQ(wrapper->init(recording, &setup), nullptr);
        RandomGuest guest(*wrapper, recording);
        for (int step = 0; step < 5000; step++) {
            guest.step();
        }
        EXPECT_EQ(recording.close(), "");
        EXPECT_GT(recording.text().size(), 100000U);
        EXPECT_TRUE(recording.passes("run"));
        EXPECT_TRUE(recording.passes("check"));
    }
}

TEST(Wrapper, StopsAtALoadAndLeavesTheDeviceWorking) {
    ferry_nds_ipc ipc{};
    Recording recording(ferry_nds_ipc_device);
    const ferry_device *wrapper =
        ferry_recorder_wrap(recording, &ferry_nds_ipc_device, &ipc, nullptr);
    EXPECT_EQ(wrapper->advance, nullptr);
    ferry_setting setting = {FERRY_NDS_IPC_DISABLED_READ_LAST, nullptr, 0};
    ferry_setup setup = {&setting, nullptr, 0};
    ASSERT_EQ(wrapper->init(recording, &setup), nullptr);
    uint8_t state[FERRY_NDS_IPC_STATE_SIZE];
    size_t size = wrapper->save(recording, state, sizeof state);
    EXPECT_NE(wrapper->load(recording, state, 1), nullptr);
    wrapper->read(recording, 0, 0, FERRY_NDS_IPC_CNT, 16);
    EXPECT_EQ(wrapper->load(recording, state, size), nullptr);
    EXPECT_EQ(wrapper->read(recording, 0, 1, FERRY_NDS_IPC_CNT, 16), 0x101U);
    EXPECT_THAT(recording.close(), HasSubstr("a state was loaded"));
    EXPECT_THAT(recording.text(), testing::StartsWith("device nds-ipc disabled-read=last\n"
                                                      "arm9 r16 04000184 = 0101\n# The recording"));
    EXPECT_TRUE(recording.passes("check"));
}

TEST(Wrapper, LetsTheClockRestartAfterRecordingHasStopped) {
    static ferry_time given;
    ferry_device device = ferry_nds_card_device;
    device.reset = [](void *, ferry_time) {};
    device.load = [](void *, const uint8_t *, size_t) -> ferry_error { return nullptr; };
    device.advance = [](void *, ferry_time now) { return given = now; };
    Recording recording(device);
    const ferry_device *wrapper = ferry_recorder_wrap(recording, &device, nullptr, nullptr);
    wrapper->advance(recording, 100);
    wrapper->advance(recording, 90);
    EXPECT_EQ(given, 100U);
    wrapper->load(recording, nullptr, 0);
    wrapper->advance(recording, 50);
    EXPECT_EQ(given, 50U);
    wrapper->reset(recording, 0);
    wrapper->advance(recording, 10);
    EXPECT_EQ(given, 10U);
    EXPECT_NE(recording.close(), "");
}

TEST(Wrapper, TakesATimeBeyondTheClockAsThePresent) {
    static ferry_time given;
    ferry_device device = ferry_nds_card_device;
    device.init = [](void *, const ferry_setup *) -> ferry_error { return nullptr; };
    device.reset = [](void *, ferry_time) {};
    device.advance = [](void *, ferry_time now) { return given = now; };
    device.write = [](void *, ferry_time, uint32_t, uint32_t, uint32_t, uint32_t) {};
    for (ferry_time beyond : {ferry_time{1} << 63, FERRY_NEVER}) {
        Recording recording(device);
        const ferry_device *wrapper = ferry_recorder_wrap(recording, &device, nullptr, nullptr);
        ferry_setup setup = {};
        wrapper->init(recording, &setup);
        wrapper->advance(recording, 100);
        wrapper->advance(recording, beyond);
        EXPECT_EQ(given, 100U);
        wrapper->write(recording, 130, 0, FERRY_NDS_CARD_COMMAND, 8, 0xB7);
        wrapper->reset(recording, beyond); // the clock restarts from 0
        wrapper->advance(recording, 10);
        EXPECT_EQ(given, 10U);
        EXPECT_EQ(recording.close(), "");
        EXPECT_THAT(recording.text(),
                    HasSubstr("\nwait 130\narm9 w8 040001A8 B7\nreset # the host's"));
    }
}

TEST(Reports, FoldsPollsButNotAcrossAChange) {
    Recording recording(ferry_nds_ipc_device);
    ferry_recorder_start(recording, nullptr, nullptr);
    for (ferry_time now = 0; now < 1000002; now++) {
        ferry_recorder_read(recording, now, 0, FERRY_NDS_IPC_CNT, 16, 0x101);
        ferry_recorder_read(recording, now, 1, FERRY_NDS_IPC_SYNC, 8, 0);
    }
    ferry_recorder_read(recording, 0, 0, FERRY_NDS_IPC_RECV, 32, 0);
    ferry_recorder_read(recording, 0, 0, FERRY_NDS_IPC_RECV, 32, 0);
    ferry_recorder_read(recording, 0, 0, FERRY_NDS_IPC_CNT, 16, 0x101);
    ferry_recorder_read(recording, 0, 0, FERRY_NDS_IPC_CNT, 16, 0x100);
    EXPECT_EQ(recording.close(), "");
    EXPECT_EQ(recording.text(), "device nds-ipc\n"
                                "repeat 1000000 arm9 r16 04000184 = 0101\n"
                                "repeat 1000000 arm7 r8 04000180 = 00\n"
                                "repeat 2 arm9 r16 04000184 = 0101\n"
                                "repeat 2 arm7 r8 04000180 = 00\n"
                                "repeat 2 arm9 r32 04100000 = 00000000\n"
                                "arm9 r16 04000184 = 0101\n"
                                "arm9 r16 04000184 = 0100\n");
    EXPECT_FALSE(recording.passes("check")); // the last value is wrong
}

TEST(Reports, NamesDataAndSplitsALongWait) {
    std::vector<ferry_setting> settings(ferry_nds_card_device.option_count);
    std::vector<const char *> names(settings.size());
    const uint8_t image = 0;
    settings[0].data = &image;
    names[0] = "addresses:20000";
    Recording recording(ferry_nds_card_device);
    ferry_recorder_start(recording, settings.data(), names.data());
    ferry_recorder_get(recording, ferry_time{FERRY_NDS_CLOCK_HZ} * 60 + 7, "arm9.drq", 0, 0);
    EXPECT_EQ(recording.close(), "");
    EXPECT_THAT(recording.text(), HasSubstr(" image=\"addresses:20000\""));
    EXPECT_THAT(recording.text(), HasSubstr("\nwait 2010838920\nwait 7\nget arm9.drq = 0\n"));
    EXPECT_TRUE(recording.passes("run"));
}

TEST(Reports, NamesAHostsMistakes) {
    const std::pair<const char *, void (*)(ferry_recorder *)> mistakes[] = {
        {"width", [](ferry_recorder *r) { ferry_recorder_read(r, 0, 0, 0, 4, 0); }},
        {"port", [](ferry_recorder *r) { ferry_recorder_write(r, 0, 9, 0, 8, 0); }},
        {"input", [](ferry_recorder *r) { ferry_recorder_set(r, 0, "lid", nullptr, 0); }},
        {"output", [](ferry_recorder *r) { ferry_recorder_get(r, 0, "irq", 0, 0); }},
        {"clock", [](ferry_recorder *r) { ferry_recorder_reset(r, ferry_time{1} << 62); }},
        {"data option",
         [](ferry_recorder *r) {
             std::vector<ferry_setting> settings(ferry_nds_card_device.option_count);
             settings[0].data = reinterpret_cast<const uint8_t *>("");
             ferry_recorder_start(r, settings.data(), nullptr);
         }},
    };
    for (const auto &[cause, mistake] : mistakes) {
        Recording recording(ferry_nds_card_device);
        ferry_recorder_start(recording, nullptr, nullptr);
        mistake(recording);
        EXPECT_THAT(recording.close(), HasSubstr(cause));
    }
    Recording unstarted(ferry_nds_ipc_device);
    ferry_recorder_reset(unstarted, 0);
    EXPECT_THAT(unstarted.close(), HasSubstr("ferry_recorder_start"));
}

TEST(Reports, SaysWhenTheFileIsFullOrMissing) {
    for (int writes : {1, 10000}) { // within the stream's buffer, and past it
        FILE *full = std::fopen("/dev/full", "w");
        ASSERT_NE(full, nullptr);
        ferry_recorder *recorder = ferry_recorder_open(full, &ferry_nds_ipc_device);
        ferry_recorder_start(recorder, nullptr, nullptr);
        for (int i = 0; i < writes; i++) {
            ferry_recorder_write(recorder, 0, 0, FERRY_NDS_IPC_SEND, 32, 1);
        }
        EXPECT_THAT(ferry_recorder_close(recorder), HasSubstr("could not be written"));
        std::fclose(full);
    }
    ferry_recorder *recorder = ferry_recorder_open(nullptr, &ferry_nds_ipc_device);
    ferry_recorder_start(recorder, nullptr, nullptr);
    EXPECT_THAT(ferry_recorder_close(recorder), HasSubstr("no file"));
}

} // namespace
