/* The corpus replay, as tools/mutate drives it. Each line of standard input is a request:
 *
 *   survey ITEM                      answers with the microseconds taken, the mutants reached,
 *                                    and NUMBER=VALUE for the largest value of each cut variable
 *   try MUTANT [MICROSECONDS ITEM]...  answers "survived", or how it died and at which item
 *
 * Words are parted by tabs. An item is a file of the corpus, or a device's name for its API tests.
 * Each mutant lives in a process of its own, and each item has a limit of processor time. */
#include "fuzz/replay/corpus.h"
#include "fuzz/replay/interface_tests.h"
#include "fuzz/trace/description.h"
#include "tools/evidence/switches.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MILLION 1000000L

static corpus_replay replay;
static volatile unsigned *items_passed; /* shared with the mutant's process */

static char *next_word(void) {
    return strtok(NULL, "\t\n");
}

static void run_item(const char *item) {
    const ferry_device *device = plugin_device(ferry_plugin_entry(), item);
    if (!device) {
        replay_corpus_file(&replay, item);
    } else if (!replay.only || replay.only == device) {
        check_place = item;
        run_api_tests(device);
    }
}

static void survey(void) {
    memset(ferry_reached_mutants, 0, sizeof ferry_reached_mutants);
    memset(ferry_largest_values, 0, sizeof ferry_largest_values);
    clock_t start = clock();
    run_item(next_word());
    printf("%ld", (long)(clock() - start) * (MILLION / CLOCKS_PER_SEC));
    for (unsigned i = 0; i < FERRY_MOST_MUTANTS; i++) {
        if (ferry_reached_mutants[i]) {
            printf(" %u", i);
        }
        if (ferry_largest_values[i]) {
            printf(" %u=%" PRIu64, i, ferry_largest_values[i]);
        }
    }
}

static _Noreturn void live_as_mutant(void) {
    if (!freopen("/dev/null", "w", stderr)) {
        _exit(2);
    }
    ferry_live_mutant = (unsigned)strtoul(next_word(), NULL, 10);
    for (const char *word; (word = next_word()); ++*items_passed) {
        long limit = strtol(word, NULL, 10);
        setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {limit / MILLION, limit % MILLION}},
                  NULL);
        run_item(next_word());
    }
    _exit(0);
}

static void try_mutant(void) {
    int status = 0;
    *items_passed = 0;
    pid_t child = fork();
    if (child == 0) {
        live_as_mutant();
    }
    if (child < 0 || waitpid(child, &status, 0) != child ||
        (WIFEXITED(status) && WEXITSTATUS(status) == 2) ||
        (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)) {
        replay_give_up("a mutant", "it could not be judged, for want of memory or of a file");
    }
    bool hung = WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF;
    bool differed = WIFEXITED(status) && WEXITSTATUS(status) == 1;
    printf("%s %u",
           status == 0 ? "survived"
           : hung      ? "hang"
           : differed  ? "difference"
                       : "crash",
           *items_passed);
}

int main(int argc, char **argv) {
    replay.only = argc == 3 ? plugin_device(ferry_plugin_entry(), argv[2]) : NULL;
    items_passed =
        mmap(NULL, sizeof *items_passed, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (items_passed == MAP_FAILED) {
        replay_give_up("the judge", "it is out of memory");
    }
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
        (strcmp(strtok(line, "\t"), "survey") == 0 ? survey : try_mutant)();
        printf("\n");
        fflush(stdout);
    }
    free(line);
    return 0;
}
