// The adapter alone, with a device that is not ferry's. uc_mem_read and uc_mem_write reach MMIO
// callbacks as a guest does.
#include "adapters/unicorn/engine_test.hh"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>
#include <string>

namespace {

using testing::HasSubstr;
using Log = std::vector<std::string>;

template <class... Parts> std::string Line(const char *what, Parts... parts) {
    std::ostringstream line;
    line << what << std::hex;
    ((line << ' ' << parts), ...);
    return line.str();
}

const char *const kPorts[] = {"first", "second"};
const char *const kChoices[] = {"off", "on"};
const ferry_option kOptions[] = {{"ex", "", FERRY_OPTION_CHOICE, kChoices, 2, 0},
                                 {"extra", "", FERRY_OPTION_CHOICE, kChoices, 2, 0}};
const ferry_register kRegisters[] = {
    {"DATA", 0x1000, 8, 32, 0, 0, nullptr},
    {"STATUS", 0x1010, 1, 8, FERRY_REGISTER_NO_WRITE, 0x0F, nullptr},
    {"COMMAND", 0x1023, 1, 8, FERRY_REGISTER_NO_READ, 0, nullptr},
    {"EXTRA", 0x4FFC, 8, 32, 0, 0, "extra=on"},
};
const ferry_output kOutputs[] = {{"level", "", FERRY_OUTPUT_LEVEL, 32},
                                 {"pulses", "", FERRY_OUTPUT_PULSES, 32},
                                 {"memory", "", FERRY_OUTPUT_MEMORY, 32}};

// Logs its accesses. A write sets both outputs, and asks for attention 10 cycles later.
struct Probe {
    static Probe &Of(void *self) { return *static_cast<Probe *>(self); }

    explicit Probe(bool big_endian = true) {
        description.big_endian = big_endian;
        description.ports = kPorts;
        description.port_count = 2;
        description.registers = kRegisters;
        description.register_count = FERRY_COUNT(kRegisters);
        description.options = kOptions;
        description.option_count = 2;
        description.outputs = kOutputs;
        description.output_count = 3;
        description.read = [](void *self, ferry_time, uint32_t port, uint32_t at, uint32_t width) {
            Of(self).log.push_back(Line("read", port, at, width / 8));
            return 0xA0B1C2D3U >> (32 - width);
        };
        description.write = [](void *self, ferry_time now, uint32_t port, uint32_t at,
                               uint32_t width, uint32_t value) {
            Of(self).log.push_back(Line("write", port, at, width / 8, value));
            Of(self).level = Of(self).pulses = value;
            Of(self).due = now + 10;
        };
        description.advance = [](void *self, ferry_time now) {
            if (now >= Of(self).due) {
                Of(self).level = 0;
                Of(self).due = FERRY_NEVER;
            }
            return Of(self).due;
        };
        description.get = [](void *self, ferry_time, uint32_t output, uint32_t) {
            return output == 1 ? std::exchange(Of(self).pulses, 0) : Of(self).level;
        };
        attached.device = &description;
        attached.self = attached.user = this;
    }

    void Listen() {
        attached.now = [](void *self) { return Of(self).time; };
        attached.output_changed = [](void *self, uint32_t output, uint32_t value) {
            Of(self).notices.push_back(Line(kOutputs[output].name, value));
        };
    }

    ferry_device description{};
    ferry_unicorn_device attached{};
    ferry_time time = 0, due = FERRY_NEVER;
    uint32_t level = 0, pulses = 0;
    Log log, notices;
};

struct Board : Engine {
    explicit Board(uc_arch architecture = UC_ARCH_M68K, int mode = UC_MODE_BIG_ENDIAN)
        : Engine(architecture, mode) {}

    ferry_error Attach(Probe &probe, uint32_t port = 0, uint64_t offset = 0) {
        return ferry_unicorn_attach(&bus, &probe.attached, port, offset);
    }
    void AddOtherHardware() {
        bus.user = &others;
        bus.other_read = [](void *log, uint64_t address, uint32_t size) {
            static_cast<Log *>(log)->push_back(Line("read", address, size));
            return 0x55555555U;
        };
        bus.other_write = [](void *log, uint64_t address, uint32_t size, uint32_t value) {
            static_cast<Log *>(log)->push_back(Line("write", address, size, value));
        };
    }
    Bytes Read(uint64_t address, size_t size) {
        Bytes bytes(size);
        Must(uc_mem_read(bus.engine, address, bytes.data(), size));
        return bytes;
    }
    void Write(uint64_t address, const Bytes &bytes) {
        Must(uc_mem_write(bus.engine, address, bytes.data(), bytes.size()));
    }
    bool IsMapped(uint64_t address) {
        uint8_t byte;
        return uc_mem_read(bus.engine, address, &byte, 1) == UC_ERR_OK;
    }

    Log others;
};

TEST(UnicornBus, EveryByteKeepsItsAddressInAnyPairOfByteOrders) {
    const std::pair<uc_arch, int> engines[] = {
        {UC_ARCH_ARM, UC_MODE_ARM},          {UC_ARCH_ARM, UC_MODE_BIG_ENDIAN},
        {UC_ARCH_ARM64, UC_MODE_BIG_ENDIAN}, {UC_ARCH_PPC, UC_MODE_PPC32 | UC_MODE_BIG_ENDIAN},
        {UC_ARCH_X86, UC_MODE_32},
    };
    for (const auto &[architecture, mode] : engines) {
        for (bool big : {false, true}) {
            SCOPED_TRACE(Line("engine, mode, device", architecture, mode, big));
            Probe probe(big);
            Board board(architecture, mode);
            ASSERT_EQ(board.Attach(probe, 1), nullptr);
            board.Write(0x1004, {0x11, 0x22, 0x33, 0x44});
            EXPECT_EQ(probe.log, Log{big ? "write 1 1004 4 11223344" : "write 1 1004 4 44332211"});
            EXPECT_EQ(board.Read(0x1002, 2), (big ? Bytes{0xA0, 0xB1} : Bytes{0xB1, 0xA0}));
        }
    }
}

TEST(UnicornBus, OtherHardwareGetsItsOwnBytesBitsAndDirections) {
    Probe probe;
    Board board;
    ASSERT_EQ(board.Attach(probe), nullptr);
    EXPECT_EQ(board.Read(0x1010, 2), (Bytes{0xA0, 0}));
    board.Write(0x1010, {1});
    probe.log.clear();

    board.AddOtherHardware();
    EXPECT_EQ(board.Read(0x1010, 4), (Bytes{0xA5, 0x55, 0x55, 0x55}));
    board.Write(0x1010, {1, 2});
    board.Write(0x1020, {1, 2, 3, 4});
    EXPECT_EQ(board.Read(0x1023, 1), Bytes{0x55});
    board.Read(0x1000, 4);
    EXPECT_EQ(probe.log, (Log{"read 0 1010 1", "write 0 1023 1 4", "read 0 1000 4"}));
    EXPECT_EQ(board.others, (Log{"read 1010 1", "read 1011 1", "read 1012 2", "write 1010 2 102",
                                 "write 1020 2 102", "write 1022 1 3", "read 1023 1"}));
}

TEST(UnicornBus, APageStaysUntilItsLastDeviceIsDetached) {
    Probe first, second;
    Board board;
    ASSERT_EQ(board.Attach(first), nullptr);
    ASSERT_EQ(board.Attach(first, 1, 0x10000), nullptr);
    ASSERT_EQ(board.Attach(second, 0, 0x100), nullptr);
    board.Write(0x11000, {1});
    ferry_unicorn_detach(&board.bus, &first.attached);
    EXPECT_FALSE(board.IsMapped(0x11000));
    board.Write(0x1000, {2});
    board.Write(0x1100, {3});
    EXPECT_EQ(first.log, Log{"write 1 1000 1 1"});
    EXPECT_EQ(second.log, Log{"write 0 1000 1 3"});

    ferry_unicorn_detach(&board.bus, &second.attached);
    EXPECT_FALSE(board.IsMapped(0x1100));
    EXPECT_EQ(board.Attach(first), nullptr);
}

TEST(UnicornBus, ASettingPutsARegisterOnBothOfItsPages) {
    const ferry_setting settings[] = {{0, nullptr, 0}, {1, nullptr, 0}};
    for (bool on : {false, true}) {
        Probe probe;
        probe.attached.settings = on ? settings : nullptr;
        Board board;
        ASSERT_EQ(board.Attach(probe), nullptr);
        EXPECT_EQ(board.IsMapped(0x4FFF), on);
        EXPECT_EQ(board.IsMapped(0x5000), on);
        EXPECT_FALSE(board.IsMapped(0x6000));
    }
}

TEST(UnicornBus, EachChangeIsToldOnceWhicheverEngineMadeIt) {
    Probe probe;
    probe.Listen();
    probe.level = 9;
    Board first, second;
    ASSERT_EQ(first.Attach(probe, 0), nullptr);
    ASSERT_EQ(second.Attach(probe, 1), nullptr);
    EXPECT_EQ(probe.attached.next_event, FERRY_NEVER);
    probe.time = 100;
    first.Write(0x1000, {1});
    second.Write(0x1000, {1});
    second.Read(0x1000, 1);
    EXPECT_EQ(probe.attached.next_event, 110U);
    ferry_unicorn_detach(&first.bus, nullptr);
    probe.time = 110;
    ferry_unicorn_update(&probe.attached);
    EXPECT_EQ(probe.notices, (Log{"level 9", "level 1", "pulses 1", "pulses 1", "level 0"}));
}

TEST(UnicornBus, WithNoListenerPulsesAreLeftForTheHost) {
    Probe probe;
    Board board;
    ASSERT_EQ(board.Attach(probe), nullptr);
    board.Write(0x1000, {4});
    EXPECT_EQ(probe.pulses, 4U);
}

TEST(UnicornBus, ARefusalNamesItsCauseAndLeavesNothingMapped) {
    const ferry_setting settings[] = {{0, nullptr, 0}, {1, nullptr, 0}};
    Probe probe, other;
    probe.attached.settings = settings;
    Board board;
    EXPECT_THAT(board.Attach(probe, 2), HasSubstr("no such port"));
    EXPECT_THAT(board.Attach(probe, 0, 2), HasSubstr("multiple of 4"));
    Must(uc_mem_map(board.bus.engine, 0x5000, 0x1000, UC_PROT_ALL));
    EXPECT_THAT(board.Attach(probe), HasSubstr("mapped already"));
    EXPECT_FALSE(board.IsMapped(0x1000));
    EXPECT_FALSE(board.IsMapped(0x4000));

    ASSERT_EQ(board.Attach(other), nullptr);
    EXPECT_THAT(board.Attach(probe, 0, 4), HasSubstr("overlaps"));
    EXPECT_EQ(board.Read(0x1004, 1), Bytes{0xA0});
    EXPECT_EQ(probe.log, Log{});

    ferry_unicorn_bus no_engine{};
    EXPECT_THAT(ferry_unicorn_attach(&no_engine, &probe.attached, 0, 0), HasSubstr("engine"));
    probe.description.get = nullptr;
    EXPECT_THAT(board.Attach(probe), HasSubstr("no get"));
    probe.description.register_count = 0;
    EXPECT_THAT(board.Attach(probe), HasSubstr("no registers"));
    probe.attached.device = nullptr;
    EXPECT_THAT(board.Attach(probe), HasSubstr("description"));
}

} // namespace
