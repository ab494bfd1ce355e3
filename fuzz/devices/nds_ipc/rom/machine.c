/* nds-ipc on a Nintendo DS, as a .nds file. */
#include "fuzz/rom/machine.h"
#include "ferry/nds_ipc.h"
#include "fuzz/devices/nds_ipc/rom/actions.h"
#include "fuzz/rom/nds_file.h"

/* The guest programs, from guests.txt. */
extern const uint8_t nds_ipc_trace_image[], nds_ipc_suite_image[], nds_arm7_image[];
extern const size_t nds_ipc_trace_size, nds_ipc_suite_size, nds_arm7_size;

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

static const char *pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    (void)state;
    nds_begin_file(file, "FERRY", "####");
    nds_add_programs(file,
                     is_suite ? (nds_program){nds_ipc_suite_image, nds_ipc_suite_size}
                              : (nds_program){nds_ipc_trace_image, nds_ipc_trace_size},
                     table, (nds_program){nds_arm7_image, nds_arm7_size});
    nds_end_file(file, NDS_SECTOR);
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
