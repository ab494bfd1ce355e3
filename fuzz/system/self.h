/* The running process. */
#ifndef FERRY_FUZZ_SYSTEM_SELF_H
#define FERRY_FUZZ_SYSTEM_SELF_H

#include <signal.h>
#include <stdbool.h>

/* Comes first in main. The standard streams then carry bytes unchanged, and text is UTF-8. In a
 * process that process_start has made, it does not return. */
void self_begin(int argc, char **argv);

/* The program's absolute path, or NULL. The caller frees it. */
char *self_path(void);
long self_id(void);
/* False where the system cannot tell. */
bool self_is_debugged(void);

/* Has `tidy` called, as a signal handler is, when Ctrl-C or the like ends the process. */
void self_tidy_at_ending(void (*tidy)(void));
/* From now on, Ctrl-C and the like only set the flag. */
void self_note_interrupts(volatile sig_atomic_t *flag);
/* Makes a fault end the process at once, with no report and no core file. */
void self_end_quietly_on_faults(void);
/* Has `tick` called, as a signal handler is, for each second of processor time. NULL stops that. */
void self_tick_while_busy(void (*tick)(void));

/* Ends the process at once: no stream is flushed, and no library's last code runs. */
_Noreturn void self_end(int status);
/* Runs a program that has a sanitizer in this process's place. It returns only if it cannot, with
 * errno set. */
void self_become(const char *path, char **argv);

#endif
