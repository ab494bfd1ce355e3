/* Sends the program its calls, many to a line where their answers can be guessed, and checks every
 * guess. See fuzz/engine/remote.h for the caller's side.
 *
 * If the program dies, stalls or answers nonsense to such a line, nobody knows at which call, nor
 * whether a wrong guess led to that call. So it is set aside as the suspect, and the next attempt
 * gives a new run of the program those calls one at a time. Then either the failure comes again, in
 * its exact place; or a guess proves wrong, which clears the suspect; or the suspect's failure
 * stands. */
#ifndef FERRY_FUZZ_EXEC_BATCHES_H
#define FERRY_FUZZ_EXEC_BATCHES_H

#include "fuzz/engine/heartbeat.h"
#include "fuzz/exec/calls.h"

/* Starts the program. Returns its greeting, or an empty word once it has appended the cause. */
word batches_open(const char *command, heartbeat *beat, text *error);
void batches_close(void);

void batches_begin(void);
bool batches_must_repeat(void);
bool batches_are_void(void);

/* The real answer or a guess. `own` is that of ferry's own device. */
answer batches_call(const call *c, answer own);
/* Sends the calls that are held back. */
void batches_send(void);
/* Sends a call on a line of its own. Such calls need not be the same in each attempt. */
answer batches_call_alone(const call *c);
/* The program's words after the latest ANSWER_ERROR. */
const char *batches_refusal(void);

/* Prints the cause, and ends the process. */
_Noreturn void batches_give_up(int status, const char *cause);

#endif
