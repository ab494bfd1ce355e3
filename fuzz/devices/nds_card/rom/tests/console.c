/* Just enough of a DS, on Unicorn, to run the card's ROM against any plugin's nds-card.
 *
 *     console PLUGIN ROM CARD SAVE [OPTION=CHOICE | swap=BYTES | key=SEED]...
 *
 * CARD is the image in the slot, or `none`. SAVE is read if it exists, and is written. `swap` puts
 * the card back after so many SPI bytes as another, with a save of zeros. `key` leaves KEY2
 * running, as a boot would. It prints what was sent since the start or the swap, and the ROM's
 * text. */
#include "ferry/nds_card.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unicorn/unicorn.h>

enum { RAM = 0x02000000, RAM_SIZE = 0x400000, MAILBOX = 0x0200EF00, RESULTS = 0x02120000 };
enum { STATE = RESULTS + 0x14, ARM7_RAM = 0x03800000, VIDEO_RAM = 0x05000000 };
enum { IO = 0x04000000, EXMEMCNT = 0x204, FLAGS = 0x214, WAIT_TIMER = 0x100, RACE_TIMER = 0x104 };
enum { DMA = 0xD4, LARGEST_CARD = 0x200000, ACCESS_CYCLES = 6, WAIT_CYCLES = 500 };

static struct cpu {
    uc_engine *engine;
    uint32_t number;
    uint32_t entry;
    uint32_t irq_output;
    uint32_t drq_output;
    uint32_t flags;
    struct {
        uint32_t source;
        uint32_t destination;
        uint32_t control;
    } dma;
    uint8_t command;
} cpus[2];

static uint8_t ram[RAM_SIZE], image[LARGEST_CARD], *save;
static size_t save_size;
static const ferry_device *device;
static void *card;
static ferry_time now, wait_start;
static unsigned long spi_bytes, reads, other_commands, swap_after;

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "console: %s\n", what);
        exit(2);
    }
}

static uint32_t word_at(const uint8_t *bytes) {
    uint32_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static void set_input(const char *name, uint32_t value) {
    for (uint32_t i = 0; i < device->input_count; i++) {
        if (strcmp(device->inputs[i].name, name) == 0) {
            device->set(card, now, i, &value, 1);
        }
    }
}

static uint32_t output_named(const char *name) {
    uint32_t index = 0;
    while (strcmp(device->outputs[index].name, name) != 0) {
        require(++index < device->output_count, name);
    }
    return index;
}

static void serve_dma(struct cpu *cpu) {
    enum { REPEAT = 0x02000000 };
    uint32_t card_mode = cpu->number == 0 ? 0xA8000000 : 0xA0000000;
    while ((cpu->dma.control & 0xB8000000) == card_mode &&
           device->get(card, now, cpu->drq_output, 0)) {
        uint32_t word = cpu->dma.source == FERRY_NDS_CARD_DATA
                            ? device->read(card, now, cpu->number, cpu->dma.source, 32)
                            : word_at(ram + cpu->dma.source % RAM_SIZE);
        memcpy(ram + cpu->dma.destination % RAM_SIZE, &word, sizeof word);
        cpu->dma.destination += 4;
        cpu->dma.control = cpu->dma.control & REPEAT ? cpu->dma.control : 0;
        if (!(cpu->dma.control & REPEAT) || cpu->dma.source != FERRY_NDS_CARD_DATA) {
            break;
        }
        now += ACCESS_CYCLES;
        require(cpu->dma.destination < RAM + RAM_SIZE, "a DMA channel runs on for ever");
    }
}

/* Only accesses take time. */
static void pass_time(uint32_t cycles) {
    now += cycles;
    require(now < UINT64_C(120) * FERRY_NDS_CLOCK_HZ, "the ROM has run for two minutes");
    serve_dma(&cpus[0]);
    serve_dma(&cpus[1]);
}

static uint64_t read_io(uc_engine *engine, uint64_t offset, unsigned size, void *context) {
    (void)engine;
    struct cpu *cpu = context;
    pass_time(offset == WAIT_TIMER ? WAIT_CYCLES : ACCESS_CYCLES);
    if (ferry_nds_card_decodes((uint32_t)(IO + offset))) {
        return device->read(card, now, cpu->number, (uint32_t)(IO + offset), 8 * size);
    }
    switch (offset) {
    case WAIT_TIMER: return (uint16_t)(now - wait_start);
    case RACE_TIMER: return (uint16_t)now;
    case FLAGS: return cpu->flags |= device->get(card, now, cpu->irq_output, 0);
    default: return 0;
    }
}

static void swap_cards(void) {
    set_input("inserted", 0);
    memset(image + 0x8000, 0x11, sizeof image - 0x8000);
    memset(save, 0, save_size);
    set_input("inserted", 1);
    spi_bytes = reads = other_commands = swap_after = 0;
}

static void write_card(struct cpu *cpu, uint32_t address, unsigned size, uint32_t value) {
    uint32_t top = value >> (8 * size - 8);
    cpu->command = address == FERRY_NDS_CARD_COMMAND ? (uint8_t)value : cpu->command;
    if (address + size == FERRY_NDS_CARD_COMMAND && top >> 7) {
        bool is_read = (cpu->command == 0xB7 || cpu->command == 0xB8) && !(top & 0x40);
        reads += is_read;
        other_commands += !is_read;
    }
    device->write(card, now, cpu->number, address, 8 * size, value);
    if (FERRY_NDS_CARD_AUXSPIDATA - address < size && ++spi_bytes == swap_after) {
        swap_cards();
    }
}

static void write_io(uc_engine *engine, uint64_t offset, unsigned size, uint64_t wide,
                     void *context) {
    (void)engine;
    struct cpu *cpu = context;
    uint32_t value = (uint32_t)wide;
    pass_time(ACCESS_CYCLES);
    if (ferry_nds_card_decodes((uint32_t)(IO + offset))) {
        write_card(cpu, (uint32_t)(IO + offset), size, value);
    }
    switch (offset) {
    case WAIT_TIMER + 2: wait_start = now; break;
    case EXMEMCNT: set_input("owner", value >> 11 & 1); break;
    case FLAGS:
        cpu->flags = (cpu->flags | device->get(card, now, cpu->irq_output, 0)) & ~value;
        break;
    case DMA: cpu->dma.source = value; break;
    case DMA + 4: cpu->dma.destination = value; break;
    case DMA + 8: cpu->dma.control = value; break;
    default: break;
    }
}

/* The mailbox's first word. The ARM7 runs while a request waits, each time from its entry point. */
static void before_poll(uc_engine *engine, uc_mem_type type, uint64_t address, int size,
                        int64_t value, void *context) {
    (void)type, (void)size, (void)value;
    bool is_waiting = word_at(ram + (address - RAM)) != 0;
    if (context == &cpus[0] && is_waiting) {
        require(uc_emu_start(cpus[1].engine, cpus[1].entry, 0, 0, 0) == UC_ERR_OK, "ARM7 crash");
    } else if (context == &cpus[1] && !is_waiting) {
        uc_emu_stop(engine);
    }
}

static void on_new_state(uc_engine *engine, uc_mem_type type, uint64_t address, int size,
                         int64_t state, void *context) {
    enum { RUNNING = 1 };
    (void)type, (void)address, (void)size, (void)context;
    if (state > RUNNING) {
        uc_emu_stop(engine);
    }
}

static void boot(struct cpu *cpu, const uint8_t *rom) {
    const uint8_t *field = rom + 0x20 + 0x10 * cpu->number;
    uc_hook hook = 0;
    require(uc_open(UC_ARCH_ARM, UC_MODE_ARM, &cpu->engine) == UC_ERR_OK, "no ARM in Unicorn");
    uc_ctl_set_cpu_model(cpu->engine, UC_CPU_ARM_946);
    uc_mem_map_ptr(cpu->engine, RAM, RAM_SIZE, UC_PROT_ALL, ram);
    uc_mem_map(cpu->engine, ARM7_RAM, 0x10000, UC_PROT_ALL);
    uc_mem_map(cpu->engine, VIDEO_RAM, 0x3000000, UC_PROT_ALL);
    uc_mmio_map(cpu->engine, IO, 0x101000, read_io, cpu, write_io, cpu);
    uc_hook_add(cpu->engine, &hook, UC_HOOK_MEM_READ, (void *)before_poll, cpu, MAILBOX, MAILBOX);
    uc_hook_add(cpu->engine, &hook, UC_HOOK_MEM_WRITE, (void *)on_new_state, cpu, STATE, STATE);
    uc_mem_write(cpu->engine, word_at(field + 8), rom + word_at(field), word_at(field + 12));
    cpu->entry = word_at(field + 4);
    cpu->irq_output = output_named(cpu->number ? "arm7.irq" : "arm9.irq");
    cpu->drq_output = output_named(cpu->number ? "arm7.drq" : "arm9.drq");
}

static size_t load(const char *path, uint8_t *bytes, size_t most) {
    FILE *file = fopen(path, "rb");
    size_t size = file ? fread(bytes, 1, most, file) : 0;
    if (file) {
        fclose(file);
    }
    return size;
}

static void find_device(const char *path) {
    void *library = dlopen(path, RTLD_NOW);
    require(library, "cannot load the plugin");
    const ferry_plugin *plugin =
        ((const ferry_plugin *(*)(void))dlsym(library, "ferry_plugin_entry"))();
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        device = strcmp(plugin->devices[i]->name, "nds-card") == 0 ? plugin->devices[i] : device;
    }
    require(device, "the plugin has no nds-card");
}

static void choose(ferry_setting *settings, const char *name, const char *choice) {
    for (uint32_t i = 0; i < device->option_count; i++) {
        const ferry_option *option = &device->options[i];
        for (uint32_t j = 0; j < option->choice_count; j++) {
            if (strcmp(option->name, name) == 0 && strcmp(option->choices[j], choice) == 0) {
                settings[i].number = j;
                return;
            }
        }
    }
    require(false, "no such choice");
}

int main(int count, char **words) {
    static uint8_t rom[LARGEST_CARD];
    ferry_setting settings[16] = {0};
    uint32_t seed = 0;
    require(count >= 5 && load(words[2], rom, sizeof rom) != 0, "no ROM");
    find_device(words[1]);
    require(strcmp(device->options[0].name, "image") == 0, "the image is not the first option");
    settings[0].size = strcmp(words[3], "none") != 0 ? load(words[3], image, sizeof image) : 0;
    settings[0].data = settings[0].size != 0 ? image : NULL;
    for (char **word = words + 5; *word; word++) {
        const char *name = strtok(*word, "=");
        const char *value = strtok(NULL, "");
        require(name && value, "an option needs a value");
        if (strcmp(name, "swap") == 0) {
            swap_after = strtoul(value, NULL, 10);
        } else if (strcmp(name, "key") == 0) {
            seed = (uint32_t)strtoul(value, NULL, 16);
        } else {
            choose(settings, name, value);
        }
    }
    save_size = device->memory_size(settings);
    save = memset(malloc(save_size + 1), 0xFF, save_size);
    load(words[4], save, save_size);
    card = calloc(1, device->size);
    ferry_setup setup = {settings, save_size != 0 ? save : NULL, save_size};
    require(!device->init(card, &setup), "the device refuses its options");
    device->write(card, 0, 0, FERRY_NDS_CARD_SEED0, 32, seed);
    device->write(card, 0, 0, FERRY_NDS_CARD_ROMCTRL, 32, 0x20008000);

    cpus[1].number = 1;
    boot(&cpus[0], rom);
    boot(&cpus[1], rom);
    require(uc_emu_start(cpus[0].engine, cpus[0].entry, 0, 0, 0) == UC_ERR_OK, "ARM9 crash");

    FILE *file = fopen(words[4], "wb");
    require(file && fwrite(save, 1, save_size, file) == save_size && fclose(file) == 0, "no save");
    printf("%lu %lu %lu %.1f\n%s", spi_bytes, reads, other_commands,
           (double)now / FERRY_NDS_CLOCK_HZ, (const char *)ram + (RESULTS - RAM) + 0x40);
    return 0;
}
