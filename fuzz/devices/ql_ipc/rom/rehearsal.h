/* Finds the values that a guest would not see as a trace does. A trace's IPC is fresh from
 * power-on, and its accesses take no time. So a case is played on ferry's device both ways. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_REHEARSAL_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_REHEARSAL_H

#include "ferry/ql_ipc.h"
#include "fuzz/trace/statement.h"

#define QL_NO_EXACT_TIME "a guest cannot keep such exact time"

/* All but the first have an IPC that has been used. */
enum { AS_WRITTEN, ON_A_USED_IPC, BY_A_QUICK_GUEST, BY_A_SLOW_GUEST, REHEARSAL_COUNT };

typedef struct ql_rehearsals {
    struct ql_rehearsal {
        ferry_ql_ipc ipc;
        ferry_time now;
    } each[REHEARSAL_COUNT];
} ql_rehearsals;

void ql_rehearsals_begin(ql_rehearsals *r, const ferry_ql_ipc_config *config);
/* Plays an access, a wait, `send` or `recv`. Returns why a guest would see something else, or NULL.
 */
const char *ql_rehearse(ql_rehearsals *r, const statement *s);
/* Plays a statement that the guest leaves out. */
void ql_rehearse_as_written(ql_rehearsals *r, const statement *s);

#endif
