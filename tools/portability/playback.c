#include "tools/portability/playback.h"

#include "ferry/ferry.h"
#include "fuzz/engine/player.h"
#include "fuzz/trace/reader.h"

static void play(player *p, const trace_reader *reader, const statement *s, text *problem) {
    const trace_case *current = &reader->current;
    play_result result = s->kind == STATEMENT_DEVICE
                             ? player_start(p, current, PLAY_OWN, current->device, NULL)
                             : player_play(p, s);
    if (result == PLAY_DIFFERS) {
        text_append(problem, "expected %s, got %s", text_string(&p->difference.in_trace),
                    text_string(&p->difference.from_device));
    } else if (result == PLAY_REFUSED) {
        text_append(problem, "%s", text_string(&p->error));
    }
}

bool play_file(const char *path, reload_action reload, void *context) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    trace_reader *reader = reader_open(file, path, &ferry_builtin, NULL);
    player p = {0};
    text problem = {0};
    for (statement s; problem.length == 0 && reader_next(reader, &s);) {
        if (s.kind == STATEMENT_RELOAD && reload) {
            ferry_error error = reload(&p.instance, context);
            text_append(&problem, "%s", error ? error : "");
        } else {
            play(&p, reader, &s, &problem);
        }
    }
    text_append(&problem, "%s", text_string(&reader->error));
    bool agrees = problem.length == 0;
    if (!agrees) {
        fprintf(stderr, "%s:%lu: %s\n", path, (unsigned long)reader->source.number, problem.chars);
    }
    text_free(&problem);
    player_free(&p);
    reader_close(reader);
    fclose(file);
    return agrees;
}
