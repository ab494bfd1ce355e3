/* nds-ipc on a Nintendo DS, as a .nds file. */
#include "fuzz/rom/machine.h"
#include "ferry/nds_ipc.h"
#include "fuzz/devices/nds_ipc/rom/actions.h"
#include "fuzz/devices/nds_ipc/rom/memory_map.h"

/* The guest programs, from guests.txt. */
extern const uint8_t nds_ipc_trace_image[], nds_ipc_suite_image[], nds_arm7_image[];
extern const size_t nds_ipc_trace_size, nds_ipc_suite_size, nds_arm7_size;

enum {
    HEADER_ARM9 = 0x20,
    HEADER_ARM7 = 0x30,
    HEADER_CAPACITY = 0x14,
    HEADER_USED_SIZE = 0x80,
    HEADER_OWN_SIZE = 0x84,
    HEADER_LOGO = 0xC0, /* left as zeros */
    HEADER_LOGO_CRC = 0x15C,
    HEADER_CRC = 0x15E,
    SECTOR = 0x200,
    SMALLEST_CHIP = 0x20000
};

static const char *translate(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft) {
    (void)state;
    (void)current;
    if (s->kind == STATEMENT_GET) {
        draft->step.action = ACTION_GET_IRQ;
        draft->step.port = (uint8_t)s->signal; /* each CPU has one output */
    } else if (s->kind == STATEMENT_WAIT) {
        draft->step.value = (uint32_t)(s->cycles * s->times);
    }
    return NULL;
}

static void put_crc(bytes *file, size_t first, size_t offset) {
    uint32_t crc = 0xFFFF;
    for (size_t i = first; i < offset; i++) {
        crc ^= file->data[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ ((crc & 1) ? 0xA001 : 0);
        }
    }
    bytes_put(file, offset, 2, crc);
}

/* Ends the program that began at `start`. */
static void describe_program(bytes *file, size_t field, size_t start, uint32_t base) {
    bytes_align(file, SECTOR);
    size_t words[] = {start, base /* entry */, base, file->size - start};
    for (size_t i = 0; i < FERRY_COUNT(words); i++) {
        bytes_put(file, field + 4 * i, 4, words[i]);
    }
}

static const char *pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    (void)state;
    static const char title_and_homebrew_code[] = "FERRY\0\0\0\0\0\0\0####";
    bytes_add(file, title_and_homebrew_code, sizeof title_and_homebrew_code);
    bytes_pad(file, SECTOR);

    bytes_add(file, is_suite ? nds_ipc_suite_image : nds_ipc_trace_image,
              is_suite ? nds_ipc_suite_size : nds_ipc_trace_size);
    bytes_pad(file, SECTOR + ROM_TABLE_OFFSET);
    bytes_add(file, table->data, table->size);
    describe_program(file, HEADER_ARM9, SECTOR, NDS_ARM9_BASE);

    size_t arm7 = file->size;
    bytes_add(file, nds_arm7_image, nds_arm7_size);
    describe_program(file, HEADER_ARM7, arm7, NDS_ARM7_BASE);

    while ((size_t)SMALLEST_CHIP << file->data[HEADER_CAPACITY] < file->size) {
        file->data[HEADER_CAPACITY]++;
    }
    bytes_put(file, HEADER_USED_SIZE, 4, file->size);
    bytes_put(file, HEADER_OWN_SIZE, 4, SECTOR);
    put_crc(file, HEADER_LOGO, HEADER_LOGO_CRC);
    put_crc(file, 0, HEADER_CRC);
    return NULL;
}

static const char *fit(uint32_t console, trace_case *options) {
    (void)console;
    *options = (trace_case){.device = options->device};
    return NULL;
}

const rom_machine nds_ipc_machine = {
    .device = &ferry_nds_ipc_device,
    .suffix = ".nds",
    .result_address = NDS_ARM9_BASE + ROM_RESULTS_OFFSET,
    .result_room = ROM_RESULTS_SIZE,
    .table_room = ROM_RESULTS_OFFSET - ROM_TABLE_OFFSET,
    .translate = translate,
    .pack = pack,
    .consoles = {"ds"},
    .fit = fit,
};
