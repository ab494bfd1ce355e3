/* Someone else's devices, and the child processes that run them. */
#ifndef FERRY_FUZZ_CLI_FOREIGN_H
#define FERRY_FUZZ_CLI_FOREIGN_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/heartbeat.h"

/* Where they come from. All zeros stands for ferry's own devices. */
typedef struct foreign_source {
    const char *flag; /* "plugin" or "exec" */
    const char *value;
} foreign_source;

/* From the values of the two flags. False once it has said that both are given. */
bool foreign_choose(foreign_source *source, const char *library, const char *command);
bool foreign_is_program(const foreign_source *source);
/* "plugin" or "program", for messages. */
const char *foreign_noun(const foreign_source *source);

/* A child's words start with these, from which it gets the source back. */
#define FOREIGN_WORDS(source)                                                                      \
    ((source)->flag ? (source)->flag : ""), ((source)->flag ? (source)->value : "")
enum { FOREIGN_WORD_COUNT = 2 };
foreign_source foreign_in_words(char *const *words);

/* The rest is for a child. Threads do not survive a fork, so each child loads for itself. */

/* NULL once it has appended the cause to `error`. */
const ferry_plugin *foreign_try_load(const foreign_source *source, heartbeat *beat, text *error);
/* NULL for ferry's own. A failure ends the process, with the cause on standard error. */
const ferry_plugin *foreign_load(const foreign_source *source, heartbeat *beat);
/* Likewise, and returns one of ferry's subjects with the source's device in it. */
subject foreign_load_subject(const foreign_source *source, uint32_t device, heartbeat *beat);
_Noreturn void foreign_end_child(int status);

#endif
