/* Replays the corpus. It is plain C11, so that it builds for any machine; as that cannot list a
 * folder, the paths come on standard input. */
#include "fuzz/engine/rules.h"
#include "fuzz/replay/corpus.h"
#include "fuzz/replay/ensemble.h"
#include "fuzz/replay/inputs.h"
#include "fuzz/replay/interface_tests.h"
#include "fuzz/trace/description.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const char usage[] =
    "find corpus -type f | sort | replay [OPTION]...\n"
    "  --device NAME  replay only this device's part\n"
    "  --states FILE  write each case's last saved state, and a hash of the earlier ones\n"
    "  --rules        also play traces on the oracle, and list each rule as exercised or not\n"
    "  --files-only   leave out the API tests, which need no file\n"
    "  --pin          write each states.limits afresh\n"
    "Exit status: 0 all agrees, 1 a difference, 2 bad usage or input.";

#define FNV_BASIS 0x811C9DC5U
#define FNV_PRIME 0x01000193U

static bool files_only;
static FILE *states;
static const char *states_path;

static void write_state(const ferry_device *device, void *self, saved_state state) {
    static uint32_t hash = FNV_BASIS;
    if (!self) {
        for (size_t i = 0; i < state.size; i++) {
            hash = (hash ^ state.bytes[i]) * FNV_PRIME;
        }
        return;
    }
    fprintf(states, "%s %s %08X ", check_place, device->name, (unsigned)hash);
    for (size_t i = 0; i < state.size; i++) {
        fprintf(states, "%02X", state.bytes[i]);
    }
    fputc('\n', states);
    hash = FNV_BASIS;
}

static void read_options(corpus_replay *r, char **arguments) {
    for (; *arguments; arguments++) {
        if (strcmp(*arguments, "--device") == 0 && arguments[1]) {
            r->only = plugin_device(ferry_plugin_entry(), *++arguments);
            if (!r->only) {
                replay_give_up(*arguments, "there is no such device");
            }
        } else if (strcmp(*arguments, "--states") == 0 && arguments[1]) {
            states_path = *++arguments;
        } else if (strcmp(*arguments, "--rules") == 0) {
            r->asks_oracle = true;
        } else if (strcmp(*arguments, "--files-only") == 0) {
            files_only = true;
        } else if (strcmp(*arguments, "--pin") == 0) {
            r->pins = true;
        } else {
            replay_give_up("usage", usage);
        }
    }
}

static unsigned replay_listed_files(corpus_replay *r) {
    static char path[FILENAME_MAX + 2];
    unsigned replayed = 0;
    while (fgets(path, sizeof path, stdin)) {
        path[strcspn(path, "\r\n")] = '\0';
        replayed += replay_corpus_file(r, path);
    }
    if (replayed == 0) {
        replay_give_up("standard input", "it names no file of the corpus to replay");
    }
    return replayed;
}

static void print_rules(const ferry_device *device, const oracle_rule_set *exercised) {
    const oracle *o = subject_of(device)->oracle;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        printf("%s\t%s\t%s\t%s\n", device->name, rule_at(o, rule)->id, rule_evidence(o, rule),
               rule_set_has(exercised, rule) ? "exercised" : "not exercised");
    }
}

int main(int argc, char **argv) {
    static corpus_replay r;
    read_options(&r, argv + (argc != 0));
    if (states_path) {
        states = fopen(states_path, "wb");
        if (!states) {
            replay_give_up(states_path, strerror(errno));
        }
        ensemble_watcher = write_state;
    }
    unsigned replayed = replay_listed_files(&r);
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        if (!r.only || r.only == subjects[i].description) {
            check_place = subjects[i].description->name;
            if (!files_only) {
                run_api_tests(subjects[i].description);
            }
            if (r.asks_oracle) {
                print_rules(subjects[i].description, &r.rules[i]);
            }
        }
    }
    if (states && (ferror(states) || fclose(states) != 0)) {
        replay_give_up(states_path, "it could not be written");
    }
    printf("%u files replayed, no differences\n", replayed);
    return 0;
}
