/* Plays each trace in two threads at once, each with devices of its own. Nothing orders the
 * threads, so ThreadSanitizer reports any byte that one writes and another touches. */
#include "ferry/ferry.h"
#include "fuzz/engine/playback.h"

#include <pthread.h>
#include <stdio.h>

static void *play(void *path) {
    return playback_passes(&(playback){.devices = &ferry_builtin}, path) ? path : NULL;
}

static bool play_twice(char *path) {
    pthread_t threads[2];
    size_t started = 0;
    while (started < 2 && pthread_create(&threads[started], NULL, play, path) == 0) {
        started++;
    }
    bool agree = started == 2;
    while (started != 0) {
        void *agreed = NULL;
        agree &= pthread_join(threads[--started], &agreed) == 0 && agreed;
    }
    return agree;
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (!play_twice(argv[i])) {
            return 1;
        }
    }
    printf("%d traces played\n", argc - 1);
    return 0;
}
