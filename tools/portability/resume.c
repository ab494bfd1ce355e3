/* Plays a trace. At its `reload`, either writes the device's state to standard output, or swaps the
 * device for a new one that has loaded the state on standard input. */
#include "tools/portability/playback.h"

#include <stdio.h>
#include <string.h>

static uint8_t state[1 << 20];

static ferry_error write_state(instance *in, void *context) {
    (void)context;
    size_t size = in->code->save(in->self, state, sizeof state);
    bool written = size <= sizeof state && fwrite(state, 1, size, stdout) == size;
    return written && fflush(stdout) == 0 ? NULL : "cannot write the state";
}

static ferry_error load_state(instance *in, void *context) {
    (void)context;
    size_t size = fread(state, 1, sizeof state, stdin);
    memset(in->self, 0, in->code->size);
    ferry_setup setup = {in->settings, in->memory, in->memory_size};
    ferry_error error = in->code->init(in->self, &setup);
    return error ? error : in->code->load(in->self, state, size);
}

int main(int argc, char **argv) {
    bool saving = argc == 3 && strcmp(argv[1], "save") == 0;
    if (!saving && !(argc == 3 && strcmp(argv[1], "load") == 0)) {
        fputs("usage: resume save TRACE >STATE, or resume load TRACE <STATE\n", stderr);
        return 2;
    }
    return !play_file(argv[2], saving ? write_state : load_state, NULL);
}
