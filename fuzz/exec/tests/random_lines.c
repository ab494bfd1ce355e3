/* The parsers take any bytes. Lines are made of the protocol's words and noise, each in memory of
 * exactly its size, for a sanitizer to watch. */
#include "ferry/ferry.h"
#include "fuzz/exec/calls.h"
#include "fuzz/exec/greeting.h"

#include <stdlib.h>

enum { LINES = 2000 };

static uint32_t random_below(uint32_t limit) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 33) % limit;
}

static void append_noise(text *line) {
    static const char *const pieces[] = {"; device nds-ipc",
                                         "; device gc-pi",
                                         "; option ",
                                         "; inputs ",
                                         "; outputs ",
                                         "; calls ",
                                         "reset",
                                         "reload ",
                                         " ",
                                         ";",
                                         "ok",
                                         "error",
                                         "never",
                                         "4294967295",
                                         "9"};
    uint32_t choice = random_below(FERRY_COUNT(pieces) + 2);
    if (choice < FERRY_COUNT(pieces)) {
        text_append(line, "%s", pieces[choice]);
    } else if (choice == FERRY_COUNT(pieces)) {
        text_add(line, &(char){(char)random_below(256)}, 1);
    } else {
        for (uint32_t names = random_below(80); names != 0; names--) {
            text_append(line, " n%u", names);
        }
    }
}

int main(void) {
    unsigned greetings = 0;
    unsigned answers = 0;
    for (unsigned i = 0; i < LINES; i++) {
        text line = {0};
        text error = {0};
        text_append(&line, "%s", i % 2 ? "ferry 1; device ql-ipc" : "");
        for (uint32_t left = 1 + random_below(8); left != 0; left--) {
            append_noise(&line);
        }
        char *exact = copy_of(line.chars, line.length);
        word said = {exact, (int)line.length};
        for (int kind = 0; kind <= CALL_PING; kind++) {
            answers += answer_parse(said, (call_kind)kind, i, &(answer){0});
        }
        offer *offered = allocate(sizeof *offered);
        bool taken = greeting_parse(said, &ferry_builtin, &(remote_device){0}, offered, &error);
        if (taken == (error.length != 0)) {
            return 1;
        }
        greetings += taken;
        text_free(&offered->names);
        text_free(&error);
        text_free(&line);
        free(offered);
        free(exact);
    }
    printf("%u greetings and %u answers were taken\n", greetings, answers);
    return greetings < LINES / 100 || greetings > LINES / 2 || answers < LINES / 100;
}
