// Real guest code, from guests/, against ferry's devices.
#include "adapters/unicorn/engine_test.hh"
#include "adapters/unicorn/guests/guest.h"
#include "ferry/ferry.h"

#include <gtest/gtest.h>

#include <fstream>
#include <functional>
#include <map>
#include <string>

namespace {

struct Processor {
    uc_arch architecture;
    int mode, model, pc, stack, link;
};

const Processor kGekko = {UC_ARCH_PPC,
                          UC_MODE_PPC32 | UC_MODE_BIG_ENDIAN,
                          UC_CPU_PPC32_750CL_V2_0,
                          UC_PPC_REG_PC,
                          UC_PPC_REG_1,
                          UC_PPC_REG_LR};
// Unicorn has no ARM7TDMI, so both DS programs run on this.
const Processor kArm946 = {UC_ARCH_ARM,   UC_MODE_ARM,   UC_CPU_ARM_946,
                           UC_ARM_REG_PC, UC_ARM_REG_SP, UC_ARM_REG_LR};
// It has no link register: a call leaves its return address on the stack.
const Processor k68000 = {UC_ARCH_M68K,   UC_MODE_BIG_ENDIAN, UC_CPU_M68K_M68000,
                          UC_M68K_REG_PC, UC_M68K_REG_A7,     UC_M68K_REG_INVALID};

// A processor with its own RAM, about to call a guest program.
struct Guest : Engine {
    Guest(const Processor &kind, const std::string &program)
        : Engine(kind.architecture, kind.mode), processor(kind) {
        Must(uc_ctl_set_cpu_model(bus.engine, kind.model));
        std::ifstream image("adapters/unicorn/" + program + ".bin", std::ios::binary);
        image.read(reinterpret_cast<char *>(&ram[GUEST_IMAGE]), GUEST_RING - GUEST_IMAGE);
        if (image.gcount() == 0) {
            throw std::runtime_error("cannot read " + program + ".bin");
        }
        Must(uc_mem_map_ptr(bus.engine, 0, ram.size(), UC_PROT_ALL, ram.data()));
        Call(GUEST_IMAGE, GUEST_STACK);
    }

    uint32_t Get(int id) {
        uint32_t value = 0;
        Must(uc_reg_read(bus.engine, id, &value));
        return value;
    }
    void Set(int id, uint32_t value) { Must(uc_reg_write(bus.engine, id, &value)); }

    void Call(uint32_t function, uint32_t stack) {
        Set(processor.pc, function);
        Set(processor.stack, stack);
        if (processor.architecture == UC_ARCH_M68K) {
            ram[stack + 2] = GUEST_RETURN >> 8;
            ram[stack + 3] = GUEST_RETURN & 0xFF;
        } else {
            Set(processor.link, GUEST_RETURN);
        }
    }
    bool Returned() { return Get(processor.pc) == GUEST_RETURN; }
    void Run(size_t instructions) {
        if (!Returned()) {
            Must(uc_emu_start(bus.engine, Get(processor.pc), GUEST_RETURN, 0, instructions));
        }
    }

    uint32_t Report(uint32_t index) const {
        const bool big_endian = processor.mode & UC_MODE_BIG_ENDIAN;
        uint32_t word = 0;
        for (uint32_t i = 0; i < 4; i++) {
            word = word << 8 | ram[GUEST_REPORT + 4 * index + (big_endian ? i : 3 - i)];
        }
        return word;
    }

    Processor processor;
    Bytes ram = Bytes(GUEST_RAM_SIZE);
};

// One of ferry's devices, which passes on its outputs by name.
struct Device {
    Device(const ferry_device &description, void *instance) {
        attached.device = &description;
        attached.self = instance;
        attached.user = this;
        attached.now = [](void *self) { return static_cast<Device *>(self)->time; };
        attached.output_changed = [](void *self, uint32_t output, uint32_t value) {
            auto *device = static_cast<Device *>(self);
            device->on_output(device->attached.device->outputs[output].name, value);
        };
    }

    ferry_unicorn_device attached{};
    ferry_time time = 0;
    std::function<void(const std::string &name, uint32_t value)> on_output;
};

// Unicorn has no interrupt input, so the host makes the call that the exception would.
void TakeInterrupt(Guest &cpu) {
    uc_context *interrupted = nullptr;
    Must(uc_context_alloc(cpu.bus.engine, &interrupted));
    Must(uc_context_save(cpu.bus.engine, interrupted));
    cpu.Call(cpu.Report(RING_HANDLER), GUEST_STACK - 0x400);
    cpu.Run(100);
    EXPECT_TRUE(cpu.Returned());
    Must(uc_context_restore(cpu.bus.engine, interrupted));
    Must(uc_context_free(interrupted));
}

TEST(UnicornGuests, PowerPcFillsARingPastTheWrapAndAcknowledgesAnInterrupt) {
    ferry_gc_pi typed;
    Device pi(ferry_gc_pi_device, &typed);
    Guest cpu(kGekko, "gc_ring");
    ferry_gc_pi_config config{};
    config.ram = cpu.ram.data();
    config.ram_size = cpu.ram.size();
    ASSERT_EQ(ferry_gc_pi_init(&typed, &config), nullptr);
    std::map<std::string, Words> told;
    pi.on_output = [&](const std::string &name, uint32_t value) { told[name].push_back(value); };
    ASSERT_EQ(ferry_unicorn_attach(&cpu.bus, &pi.attached, 0, 0xC0000000), nullptr);

    cpu.Run(5000);
    Bytes stream;
    for (uint8_t i = 0; i < GUEST_RING_COMMANDS; i++) {
        stream.insert(stream.end(), {0x61, 0xA0, 0xB0, 0xC0, i});
    }
    stream.resize(10 * 32);
    Bytes expected(GUEST_RING_SIZE + 32); // the slot after End stays empty
    for (size_t i = 0; i < stream.size(); i++) {
        expected[i % GUEST_RING_SIZE] = stream[i];
    }
    EXPECT_EQ(Bytes(&cpu.ram[GUEST_RING], &cpu.ram[GUEST_RING + expected.size()]), expected);
    EXPECT_EQ(cpu.Report(RING_CURRENT_BEFORE_WRAP), 0x000080E0U);
    EXPECT_EQ(cpu.Report(RING_CURRENT_AFTER_WRAP), 0x04008040U);
    EXPECT_EQ(cpu.Report(RING_REVISION_UPPER_HALF), 0x2465U);
    EXPECT_EQ(told["burst-count"], (Words{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}));
    ASSERT_FALSE(cpu.Returned());
    ASSERT_EQ(cpu.Get(UC_PPC_REG_MSR) & 0x8000, 0x8000U);

    ferry_gc_pi_set_reset_button(&typed, true);
    ferry_unicorn_update(&pi.attached);
    ASSERT_EQ(told["irq"], Words{1});
    TakeInterrupt(cpu);
    EXPECT_EQ(told["irq"], (Words{1, 0}));
    EXPECT_EQ(cpu.Report(RING_CAUSE_IN_HANDLER), FERRY_GC_PI_SOURCE_RESET_BUTTON);
    EXPECT_EQ(cpu.Report(RING_CAUSE_AFTER_ACKNOWLEDGE), 0U);
    cpu.Run(100);
    EXPECT_TRUE(cpu.Returned());
}

// IF is the host's, and lies in the same page as the IPC registers.
struct DsProcessor : Guest {
    explicit DsProcessor(const std::string &program) : Guest(kArm946, program) {
        bus.user = &requests;
        bus.other_read = [](void *bits, uint64_t address, uint32_t) {
            EXPECT_EQ(address, 0x04000214U);
            return *static_cast<uint32_t *>(bits);
        };
        bus.other_write = [](void *bits, uint64_t, uint32_t, uint32_t value) {
            *static_cast<uint32_t *>(bits) &= ~value;
        };
    }

    uint32_t requests = 0;
};

TEST(UnicornGuests, TwoArmProgramsTalkOverIpc) {
    ferry_nds_ipc typed;
    Device ipc(ferry_nds_ipc_device, &typed);
    DsProcessor arm9("nds_arm9"), arm7("nds_arm7");
    ASSERT_EQ(ferry_nds_ipc_init(&typed, nullptr), nullptr);
    ipc.on_output = [&](const std::string &name, uint32_t bits) {
        (name == "arm9.irq" ? arm9 : arm7).requests |= bits;
    };
    ASSERT_EQ(ferry_unicorn_attach(&arm9.bus, &ipc.attached, 0, 0), nullptr);
    ASSERT_EQ(ferry_unicorn_attach(&arm7.bus, &ipc.attached, 1, 0), nullptr);

    for (int slice = 0; slice < 100; slice++) {
        arm9.Run(500);
        arm7.Run(70);
    }
    ASSERT_TRUE(arm9.Returned());
    ASSERT_TRUE(arm7.Returned());
    for (uint32_t i = 0; i < GUEST_IPC_WORDS; i++) {
        EXPECT_EQ(arm9.Report(IPC_REPLIES + i), 3 * (0x01020300 + i));
    }
    EXPECT_GT(arm9.Report(IPC_STALLS), 0U) << "the queue never filled";
    EXPECT_EQ(arm9.Report(IPC_FINAL_CNT), 0x8101U);
    EXPECT_EQ(arm7.Report(IPC_FINAL_CNT), 0x8501U);
    EXPECT_EQ(arm9.requests, 0U);
}

// Runs the 68000's program with Shift and Alt down, and returns its report.
Words TalkToTheQl(uint32_t write_port_choice, uint32_t guest_writes_to) {
    const ferry_device &description = ferry_ql_ipc_device;
    std::vector<ferry_setting> settings(description.option_count);
    settings[0].number = write_port_choice;
    Bytes self(description.size), memory(description.memory_size(settings.data()));
    const ferry_setup setup = {settings.data(), memory.data(), memory.size()};
    EXPECT_EQ(description.init(self.data(), &setup), nullptr);
    for (const Words &key : {Words{7, 0, 1}, Words{7, 2, 1}}) {
        EXPECT_EQ(description.set(self.data(), 0, 0, key.data(), 3), nullptr);
    }
    Device ipc(description, self.data());
    ipc.attached.settings = settings.data();
    ipc.attached.output_changed = nullptr;

    Guest cpu(k68000, "ql_link");
    cpu.bus.other_read = [](void *, uint64_t, uint32_t) { return 0xD5U; };
    EXPECT_EQ(ferry_unicorn_attach(&cpu.bus, &ipc.attached, 0, 0), nullptr);
    // Unicorn counts no cycles. An instruction of the 68008 takes about one cycle of the IPC.
    const uc_cb_hookcode_t tick = [](uc_engine *, uint64_t, uint32_t, void *time) {
        ++*static_cast<ferry_time *>(time);
    };
    uc_hook hook = 0;
    Must(uc_hook_add(cpu.bus.engine, &hook, UC_HOOK_CODE, reinterpret_cast<void *>(tick), &ipc.time,
                     1, 0));
    cpu.Set(UC_M68K_REG_A0, guest_writes_to);
    cpu.Run(20000);
    EXPECT_TRUE(cpu.Returned());
    Words report;
    for (uint32_t i = 0; i <= LINK_LAST_STATUS; i++) {
        report.push_back(cpu.Report(i));
    }
    return report;
}

TEST(UnicornGuests, A68000SendsAndReceivesAtEitherWritePort) {
    const uint32_t ports[] = {0x18003, 0x18023};
    for (uint32_t choice : {0, 1}) {
        SCOPED_TRACE(ferry_ql_ipc_device.options[0].choices[choice]);
        const Words report = TalkToTheQl(choice, ports[choice]);
        EXPECT_EQ(report[LINK_TEST_REPLY], 0xA6U);
        EXPECT_EQ(report[LINK_STATUS_REPLY], 0x40U);
        EXPECT_EQ(report[LINK_ROW_REPLY], 0x05U);
        EXPECT_GT(report[LINK_BUSY_POLLS], 52U) << "each of the 52 bits takes time";
        EXPECT_EQ(report[LINK_LAST_STATUS], 0x95U) << "bits 0-5 are other hardware's";

        EXPECT_EQ(TalkToTheQl(choice, ports[1 - choice]), (Words{0, 0, 0, 0, 0x15}));
    }
}

} // namespace
