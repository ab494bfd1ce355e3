/* Lines to and from one run of the program. */
#ifndef FERRY_FUZZ_EXEC_CONVERSATION_H
#define FERRY_FUZZ_EXEC_CONVERSATION_H

#include "fuzz/engine/heartbeat.h"
#include "fuzz/system/program.h"
#include "fuzz/trace/words.h"

typedef enum hearing { HEARD_LINE, HEARD_NOTHING, HEARD_FAILURE } hearing;

typedef struct conversation {
    word line;    /* after HEARD_LINE: without its line ending */
    word surplus; /* then: the start of any further line, which nothing has asked for */
    text failure; /* after HEARD_FAILURE: "exited with status 3", say */

    program *program;
    heartbeat *beat;
    bool is_deaf;
    size_t received;
    char buffer[1 << 16];
} conversation;

/* NULL once it has appended the cause. */
conversation *conversation_start(const char *command, heartbeat *beat, text *error);
/* Ends the program's input, and kills it unless it has ended within this time. `c` may be NULL. */
void conversation_end(conversation *c, double seconds);

/* `line` has its newline. A failure shows in the next wait. */
void conversation_say(conversation *c, const char *line, size_t size);
/* Waits for a line. The heart beats meanwhile, unless `seconds` is HUGE_VAL. After HEARD_NOTHING it
 * may be called again. */
hearing conversation_wait(conversation *c, double seconds);

#endif
