#include "fuzz/engine/playback.h"

#include "fuzz/trace/description.h"

play_result play_on_device(playback *p, const trace_case *current, const statement *s) {
    if (s->kind != STATEMENT_DEVICE) {
        return player_play(&p->player, s);
    }
    if (!p->plugin) {
        return player_start(&p->player, current, PLAY_OWN, current->device, NULL);
    }
    const ferry_device *code = plugin_device(p->plugin, current->device->name);
    if (!code) {
        p->player.cases_started++;
        text_cut(&p->player.error, 0);
        text_append(&p->player.error, "%s", current->device->name);
        return PLAY_LACKS;
    }
    return player_start(&p->player, current, PLAY_FOREIGN, code, NULL);
}

bool playback_file(playback *p, FILE *file, const char *path) {
    trace_reader *reader = reader_open(file, path, p->devices, p->plugin);
    play_result result = PLAY_AGREES;
    reader->most_rounds = p->most_rounds;
    p->path = path;
    p->block = &reader->block;
    for (statement s;
         result != PLAY_DIFFERS && result != PLAY_REFUSED && reader_next(reader, &s);) {
        p->line = reader->source.number;
        if (result != PLAY_LACKS || s.kind == STATEMENT_DEVICE) {
            result = (p->play ? p->play : play_on_device)(p, &reader->current, &s);
        }
    }
    const play_difference *d = &p->player.difference;
    if (result == PLAY_DIFFERS) {
        snprintf(p->error, sizeof p->error, "%s: expected %s, but the %s gives %s", d->subject,
                 text_string(&d->in_trace), p->player.oracle ? "oracle" : "device",
                 text_string(&d->from_device));
    } else {
        snprintf(p->error, sizeof p->error, "%s",
                 text_string(result == PLAY_REFUSED ? &p->player.error : &reader->error));
    }
    p->line = reader->source.number;
    reader_close(reader);
    return p->error[0] == '\0';
}

bool playback_passes(playback *p, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    bool passes = playback_file(p, file, path);
    if (!passes) {
        fprintf(stderr, "%s:%lu: %s\n", path, (unsigned long)p->line, p->error);
    }
    player_free(&p->player);
    fclose(file);
    return passes;
}
