/* Plays a trace. At its `reload`, either writes the device's state to standard output, or swaps the
 * device for a new one that has loaded the state on standard input. */
#include "ferry/ferry.h"
#include "fuzz/engine/playback.h"

#include <stdio.h>
#include <string.h>

static uint8_t state[1 << 20];
static bool saving;

static ferry_error write_state(instance *in) {
    size_t size = in->code->save(in->self, state, sizeof state);
    bool written = size <= sizeof state && fwrite(state, 1, size, stdout) == size;
    return written && fflush(stdout) == 0 ? NULL : "cannot write the state";
}

static ferry_error load_state(instance *in) {
    size_t size = fread(state, 1, sizeof state, stdin);
    memset(in->self, 0, in->code->size);
    ferry_setup setup = {in->settings, in->memory, in->memory_size};
    ferry_error error = in->code->init(in->self, &setup);
    return error ? error : in->code->load(in->self, state, size);
}

static play_result play(playback *p, const trace_case *current, const statement *s) {
    if (s->kind != STATEMENT_RELOAD) {
        return play_on_device(p, current, s);
    }
    ferry_error error = (saving ? write_state : load_state)(&p->player.instance);
    text_append(&p->player.error, "%s", error ? error : "");
    return error ? PLAY_REFUSED : PLAY_AGREES;
}

int main(int argc, char **argv) {
    saving = argc == 3 && strcmp(argv[1], "save") == 0;
    if (!saving && !(argc == 3 && strcmp(argv[1], "load") == 0)) {
        fputs("usage: resume save TRACE >STATE, or resume load TRACE <STATE\n", stderr);
        return 2;
    }
    return !playback_passes(&(playback){.devices = &ferry_builtin, .play = play}, argv[2]);
}
