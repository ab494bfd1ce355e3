/* nds-ipc behind the device interface. */
#include "ferry/nds_ipc.h"

static const char *const ipc_ports[] = {"arm9", "arm7"};

static const ferry_register ipc_registers[] = {
    {.name = "IPCSYNC", .address = FERRY_NDS_IPC_SYNC, .size = 4, .width = 16},
    {.name = "IPCFIFOCNT", .address = FERRY_NDS_IPC_CNT, .size = 4, .width = 16},
    {.name = "IPCFIFOSEND", .address = FERRY_NDS_IPC_SEND, .size = 4, .width = 32},
    {.name = "IPCFIFORECV",
     .address = FERRY_NDS_IPC_RECV,
     .size = 4,
     .width = 32,
     .flags = FERRY_REGISTER_READ_ACTS},
};

static const char *const ipc_disabled_reads[] = {"oldest", "last"};

static const ferry_option ipc_options[] = {
    {.name = "disabled-read",
     .help = "the word that a disabled CPU reads while data waits (IPC-19)",
     .choices = ipc_disabled_reads,
     .choice_count = FERRY_COUNT(ipc_disabled_reads)},
};

static const ferry_output ipc_outputs[] = {
    {"arm9.irq", "IF bits requested of the ARM9", FERRY_OUTPUT_PULSES, 32},
    {"arm7.irq", "IF bits requested of the ARM7", FERRY_OUTPUT_PULSES, 32},
};

static ferry_error ipc_device_init(void *self, const ferry_setup *setup) {
    ferry_nds_ipc_config config = {(ferry_nds_ipc_disabled_read)setup->settings[0].number};
    return ferry_nds_ipc_init(self, &config);
}

static void ipc_device_reset(void *self, ferry_time now) {
    (void)now;
    ferry_nds_ipc_reset(self);
}

/* These go through the functions named after a width, so that the fuzzer covers what hosts call. */
static uint32_t ipc_device_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                                uint32_t width) {
    (void)now;
    if (!ferry_nds_ipc_decodes(address)) {
        return 0;
    }
    switch (width) {
    case 8: return ferry_nds_ipc_read8(self, (ferry_nds_cpu)port, address);
    case 16: return ferry_nds_ipc_read16(self, (ferry_nds_cpu)port, address);
    default: return ferry_nds_ipc_read32(self, (ferry_nds_cpu)port, address);
    }
}

static void ipc_device_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                             uint32_t width, uint32_t value) {
    (void)now;
    switch (width) {
    case 8: ferry_nds_ipc_write8(self, (ferry_nds_cpu)port, address, (uint8_t)value); break;
    case 16: ferry_nds_ipc_write16(self, (ferry_nds_cpu)port, address, (uint16_t)value); break;
    default: ferry_nds_ipc_write32(self, (ferry_nds_cpu)port, address, value); break;
    }
}

static uint32_t ipc_device_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    (void)offset;
    return ferry_nds_ipc_take_irq(self, (ferry_nds_cpu)output);
}

static size_t ipc_device_save(const void *self, uint8_t *state, size_t capacity) {
    return ferry_nds_ipc_save(self, state, capacity);
}

static ferry_error ipc_device_load(void *self, const uint8_t *state, size_t size) {
    return ferry_nds_ipc_load(self, state, size);
}

const ferry_device ferry_nds_ipc_device = {
    .name = "nds-ipc",
    .help = "Nintendo DS IPCSYNC and IPC FIFO",
    .clock_cycles = FERRY_NDS_CLOCK_HZ,
    .clock_seconds = 1,
    .ports = ipc_ports,
    .port_count = FERRY_COUNT(ipc_ports),
    .registers = ipc_registers,
    .register_count = FERRY_COUNT(ipc_registers),
    .options = ipc_options,
    .option_count = FERRY_COUNT(ipc_options),
    .outputs = ipc_outputs,
    .output_count = FERRY_COUNT(ipc_outputs),
    .size = sizeof(ferry_nds_ipc),
    .init = ipc_device_init,
    .reset = ipc_device_reset,
    .read = ipc_device_read,
    .write = ipc_device_write,
    .get = ipc_device_get,
    .save = ipc_device_save,
    .load = ipc_device_load,
};
