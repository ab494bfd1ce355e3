/* Power-on (IPC-02), and the oracle behind the device interface. Nothing here has timing (IPC-03),
 * so the time of a call is ignored. */
#include "fuzz/devices/nds_ipc/oracle/model.h"

typedef struct ipc_model {
    oracle_notes notes;
    cpu_side sides[2];
} ipc_model;

static const oracle_rule rules[] = {
#define RULE RULE_ENTRY
#include "fuzz/devices/nds_ipc/oracle/rules.inc"
#undef RULE
};

static void power_on(ipc_model *ipc, uint32_t disabled_read) {
    oracle_start(&ipc->notes, rules, IPC_02);
    for (uint32_t port = 0; port < 2; port++) {
        ipc->sides[port] = (cpu_side){.port = port,
                                      .disabled_read = disabled_read,
                                      .peer = &ipc->sides[1 - port],
                                      .notes = &ipc->notes};
        oracle_mark(&ipc->notes, IPC_16, of(&ipc->sides[port], LAST_RECEIVED), 0); /* none yet */
    }
}

static ferry_error ipc_init(void *self, const ferry_setup *setup) {
    if (setup->settings[0].number > READ_LAST) {
        return "disabled-read must be oldest or last";
    }
    power_on(self, setup->settings[0].number);
    return NULL;
}

static void ipc_reset(void *self, ferry_time now) {
    (void)now;
    ipc_model *ipc = self;
    power_on(ipc, ipc->sides[0].disabled_read);
    oracle_cite(&ipc->notes, IPC_02);
}

static uint32_t ipc_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width) {
    (void)now;
    return ipc_read_address(&((ipc_model *)self)->sides[port], address, width);
}

static void ipc_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                      uint32_t value) {
    (void)now;
    ipc_write_address(&((ipc_model *)self)->sides[port], address, width, value);
}

static uint32_t ipc_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    (void)offset;
    return ipc_collect_requests(&((ipc_model *)self)->sides[output]);
}

static oracle_notes *ipc_notes(void *self) {
    return &((ipc_model *)self)->notes;
}

static const char *const ports[] = {"arm9", "arm7"};
static const char *const disabled_reads[] = {[READ_OLDEST] = "oldest", [READ_LAST] = "last"};

static const ferry_option options[] = {
    {.name = "disabled-read",
     .kind = FERRY_OPTION_CHOICE,
     .choices = disabled_reads,
     .choice_count = FERRY_COUNT(disabled_reads)},
};

static const ferry_output outputs[] = {
    {.name = "arm9.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
    {.name = "arm7.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
};

static const ferry_device device = {
    .name = "nds-ipc",
    .ports = ports,
    .port_count = FERRY_COUNT(ports),
    .options = options,
    .option_count = FERRY_COUNT(options),
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .size = sizeof(ipc_model),
    .init = ipc_init,
    .reset = ipc_reset,
    .read = ipc_read,
    .write = ipc_write,
    .get = ipc_get,
};

const oracle nds_ipc_oracle = {&device, rules, FERRY_COUNT(rules), ipc_notes};
