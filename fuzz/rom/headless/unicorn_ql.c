/* Just enough of an unexpanded QL to run a ROM-port image under Unicorn: a 68000, 128 KiB, frames,
 * the clock, and the ql-ipc of the plugin that it is linked with. It has no QDOS, and does what
 * QDOS would have done.
 *
 *     unicorn-ql ROM SECONDS [MILLISECOND ROW BIT DOWN]...
 *
 * It runs until the results are there and a second after the last key, or for SECONDS. It writes
 * the RAM to standard output, and then the code that was run. It fails if the guest does what a QL
 * would not take or could suffer from, or is still making a sound when it has finished. */
#include "adapters/unicorn/ferry_unicorn.h"
#include "ferry/ql_ipc.h"
#include "fuzz/devices/ql_ipc/rom/memory_map.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RAM_BASE = 0x20000, RAM_SIZE = 0x20000, ROM_MAGIC = 0x4AFB0001, TRAP_0 = 32 };
enum {
    CLOCK_SECONDS = 0x18003,
    TRANSMIT_CONTROL = 0x18002,
    INTERRUPTS = 0x18021,
    DISPLAY = 0x18063
};
enum { FRAME = 0x08, MICRODRIVE_MODES = 0xF0, MODE_8 = 8, SUPERVISOR = 0x2000 };
enum {
    SECOND = FERRY_QL_IPC_CLOCK_CYCLES / FERRY_QL_IPC_CLOCK_SECONDS,
    FRAME_CYCLES = SECOND / 50
};
enum { STATE_AT = QL_BASE + ROM_RESULTS_OFFSET + 0x14 - RAM_BASE };

static uint8_t rom[QL_ROM_SIZE], ram[RAM_SIZE];
static bool was_run[RAM_BASE + RAM_SIZE];
static ferry_unicorn_device ipc;
/* Unicorn counts no cycles. A 68008 gets through a byte of code in about 3/4 of an IPC's cycle. */
static uint64_t quarter_cycles;
static ferry_time next_frame, last_key, deadline;
static bool frame_is_pending;
static char **keys;

_Noreturn static void fail(const char *what, uint64_t number) {
    fprintf(stderr, "%s %llX\n", what, (unsigned long long)number);
    exit(1);
}

static void must(uc_err error) {
    if (error != UC_ERR_OK) {
        fail(uc_strerror(error), error);
    }
}

static ferry_time now(void *user) {
    (void)user;
    return quarter_cycles / 4;
}

static uint32_t number_at(const uint8_t *bytes, size_t size) {
    uint32_t number = 0;
    for (size_t i = 0; i < size; i++) {
        number = number << 8 | bytes[i];
    }
    return number;
}

static bool has_finished(void) {
    uint32_t state = number_at(ram + STATE_AT, 4);
    return state == 2 || state == 3;
}

static uint32_t read_other(void *user, uint64_t address, uint32_t size) {
    if (size == 1 && address == CLOCK_SECONDS) {
        return now(user) / SECOND & 0xFF;
    }
    return size == 1 && address == INTERRUPTS && frame_is_pending ? FRAME : 0;
}

static void write_other(void *user, uint64_t address, uint32_t size, uint32_t value) {
    (void)user;
    if (size == 1 && address == INTERRUPTS) {
        frame_is_pending &= !(value & FRAME);
    } else if (size != 1 || !((address == DISPLAY && value == MODE_8) ||
                              (address == TRANSMIT_CONTROL && !(value & MICRODRIVE_MODES)))) {
        fail("the guest wrote to other hardware at", address);
    }
}

static void press_due_keys(void) {
    for (; *keys && strtoull(keys[0], NULL, 10) * SECOND / 1000 <= now(NULL); keys += 4) {
        uint32_t values[3];
        for (int i = 0; i < 3; i++) {
            values[i] = (uint32_t)strtoul(keys[1 + i], NULL, 10);
        }
        if (ipc.device->set(ipc.self, now(NULL), 0, values, 3)) {
            fail("there is no such key in row", values[0]);
        }
        last_key = now(NULL);
    }
}

static void on_block(uc_engine *engine, uint64_t address, uint32_t size, void *user) {
    if (!was_run[address]) {
        memset(was_run + address, true, size);
    }
    quarter_cycles += 3 * (uint64_t)size;
    if (now(user) < next_frame) {
        return;
    }
    next_frame += FRAME_CYCLES;
    frame_is_pending = true;
    press_due_keys();
    if (now(user) >= deadline || (has_finished() && !*keys && now(user) >= last_key + SECOND)) {
        uc_emu_stop(engine);
    }
}

static void on_exception(uc_engine *engine, uint32_t vector, void *user) {
    (void)user;
    uint32_t pc = 0;
    must(uc_reg_read(engine, UC_M68K_REG_PC, &pc));
    if (vector != TRAP_0) {
        fail("a 68000 takes an exception at", pc);
    }
    pc += 2;
    must(uc_reg_write(engine, UC_M68K_REG_SR, &(uint32_t){SUPERVISOR}));
    must(uc_reg_write(engine, UC_M68K_REG_PC, &pc));
}

/* Unicorn would allow it. */
static void on_access(uc_engine *engine, uc_mem_type type, uint64_t address, int size,
                      int64_t value, void *user) {
    (void)engine, (void)type, (void)value, (void)user;
    if (size > 1 && address % 2 != 0) {
        fail("a 68000 takes an address error at", address);
    }
}

static void write_link(uint32_t value) {
    ipc.device->write(ipc.self, now(NULL), 0, FERRY_QL_IPC_WRITE, 8, value);
    quarter_cycles += 4 * SECOND / 100;
}

static void send(const char *nibbles) {
    for (; *nibbles != '\0'; nibbles++) {
        unsigned long nibble = strtoul((char[]){*nibbles, '\0'}, NULL, 16);
        for (uint32_t bit = 8; bit != 0; bit >>= 1) {
            write_link(nibble & bit ? FERRY_QL_IPC_WRITE_ONE : FERRY_QL_IPC_WRITE_ZERO);
        }
    }
}

static bool is_sounding(void) {
    uint32_t speaker = 0;
    while (strcmp(ipc.device->outputs[speaker].name, "speaker") != 0) {
        speaker++;
    }
    uint32_t first = ipc.device->get(ipc.self, now(NULL), speaker, 0);
    for (ferry_time later = 0; later < SECOND / 10; later += 100) {
        if (ipc.device->get(ipc.self, now(NULL) + later, speaker, 0) != first) {
            return true;
        }
    }
    return false;
}

static void start_ipc(void) {
    const ferry_plugin *plugin = ferry_plugin_entry();
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        if (strcmp(plugin->devices[i]->name, "ql-ipc") == 0) {
            ipc.device = plugin->devices[i];
        }
    }
    static const ferry_setting defaults[16];
    static uint8_t memory[4096];
    ipc.self = ipc.device ? calloc(1, ipc.device->size) : NULL;
    ipc.now = now;
    if (!ipc.self || ipc.device->init(ipc.self, &(ferry_setup){defaults, memory, sizeof memory})) {
        fail("cannot start ql-ipc; the plugin's devices:", plugin->device_count);
    }
    write_link(FERRY_QL_IPC_WRITE_RELEASE);
    send("1FF"
         "EFFFF");
}

static uint32_t load_rom(const char *path) {
    FILE *file = fopen(path, "rb");
    size_t size = file ? fread(rom, 1, sizeof rom, file) : 0;
    if (!file || fclose(file) != 0 || number_at(rom, 4) != ROM_MAGIC) {
        fail("this is no ROM-port image; bytes read, in hexadecimal:", size);
    }
    return QL_ROM_BASE + number_at(rom + 6, 2);
}

int main(int count, char **words) {
    if (count < 3 || count % 4 != 3) {
        fputs("usage: unicorn-ql ROM SECONDS [MILLISECOND ROW BIT DOWN]...\n", stderr);
        return 2;
    }
    uint32_t entry = load_rom(words[1]);
    deadline = strtoull(words[2], NULL, 10) * SECOND;
    keys = words + 3;
    memset(ram, 0xA5, sizeof ram);
    start_ipc();
    quarter_cycles = (now(NULL) / FRAME_CYCLES + 1) * FRAME_CYCLES * 4;
    next_frame = now(NULL);

    ferry_unicorn_bus bus = {.other_read = read_other, .other_write = write_other};
    uc_hook hook = 0;
    must(uc_open(UC_ARCH_M68K, UC_MODE_BIG_ENDIAN, &bus.engine));
    must(uc_ctl_set_cpu_model(bus.engine, UC_CPU_M68K_M68000));
    must(uc_mem_map_ptr(bus.engine, QL_ROM_BASE, sizeof rom, UC_PROT_READ | UC_PROT_EXEC, rom));
    must(uc_mem_map_ptr(bus.engine, RAM_BASE, sizeof ram, UC_PROT_ALL, ram));
    if (ferry_unicorn_attach(&bus, &ipc, 0, 0)) {
        fail("cannot attach the device at", FERRY_QL_IPC_WRITE);
    }
    must(uc_hook_add(bus.engine, &hook, UC_HOOK_BLOCK, (void *)on_block, NULL, 1, 0));
    must(uc_hook_add(bus.engine, &hook, UC_HOOK_INTR, (void *)on_exception, NULL, 1, 0));
    must(uc_hook_add(bus.engine, &hook, UC_HOOK_MEM_READ | UC_HOOK_MEM_WRITE, (void *)on_access,
                     NULL, 1, 0));
    must(uc_reg_write(bus.engine, UC_M68K_REG_SR, &(uint32_t){0}));
    must(uc_emu_start(bus.engine, entry, 0, 0, 0));

    if (has_finished() && is_sounding()) {
        fail("the guest has left a sound playing at cycle", now(NULL));
    }
    fprintf(stderr, "%.1f emulated seconds\n", (double)now(NULL) / SECOND);
    fwrite(ram, 1, sizeof ram, stdout);
    for (size_t at = 0; at < sizeof was_run; at++) {
        if (was_run[at]) {
            putchar(at < RAM_BASE ? rom[at - QL_ROM_BASE] : ram[at - RAM_BASE]);
        }
    }
    return fflush(stdout) == 0 ? 0 : 1;
}
