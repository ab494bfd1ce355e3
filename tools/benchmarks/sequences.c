/* sequences DEVICE SECONDS FILE...: runs fuzzer inputs as `ferry fuzz --plugin` does, but from
 * memory and without libFuzzer, whose own time would hide a difference. Prints the least processor
 * time that one input took on average in any round, and the most memory used, in bytes. */
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/triage.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

/* Enough to take in several looks for strays. */
enum { INPUTS_IN_A_ROUND = 4096 };

static void fail(void *context, const finding *found) {
    fprintf(stderr, "%s differs:\n%s", (const char *)context, text_string(&found->trace));
    exit(1);
}

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static sequence *read_inputs(char **paths, size_t count) {
    sequence *inputs = allocate(count * sizeof *inputs);
    for (size_t i = 0; i < count; i++) {
        FILE *file = fopen(paths[i], "rb");
        if (!file) {
            perror(paths[i]);
            exit(2);
        }
        inputs[i].count = fread(inputs[i].records, sizeof(record), RECORD_MAX_COUNT, file);
        fclose(file);
    }
    return inputs;
}

int main(int argc, char **argv) {
    static subject tested;
    static triage_memory memory;
    static triage t = {.memory = &memory, .report = fail, .defers_strays = true};
    if (argc < 4 || !subject_named(argv[1])) {
        fputs("usage: sequences DEVICE SECONDS FILE...\n", stderr);
        return 2;
    }
    tested = *subject_named(argv[1]);
    tested.foreign = tested.description;
    t.lockstep = lockstep_create(&tested);
    t.context = argv[1];
    size_t count = (size_t)argc - 3;
    size_t in_a_round = (INPUTS_IN_A_ROUND / count + 1) * count;
    sequence *inputs = read_inputs(argv + 3, count);
    double least = 0;
    double seconds = strtod(argv[2], NULL);
    int least_rounds = seconds > 0 ? 2 : 1; /* the first only warms up, if there is time */
    for (int round = 0; round < least_rounds || processor_seconds() < seconds; round++) {
        double start = processor_seconds();
        for (size_t i = 0; i < in_a_round; i++) {
            const sequence *input = &inputs[i % count];
            triage_input(&t, (const uint8_t *)input->records, input->count * sizeof(record));
        }
        double each = (processor_seconds() - start) / (double)in_a_round;
        least = round == 0 || each < least ? each : least;
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.9f %ld\n", least, usage.ru_maxrss * 1024);
    free(inputs);
    return 0;
}
