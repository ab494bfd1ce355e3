/* The loop that reads a trace file and plays it. Each thread may run its own. */
#ifndef FERRY_FUZZ_ENGINE_PLAYBACK_H
#define FERRY_FUZZ_ENGINE_PLAYBACK_H

#include "fuzz/engine/player.h"
#include "fuzz/trace/reader.h"

typedef struct playback playback;

/* Starts as all zeros. The caller sets the fields above the first blank line. */
struct playback {
    const ferry_plugin *devices; /* ferry's own */
    const ferry_plugin *plugin;  /* or NULL; a trace may name its devices too */
    /* Plays one statement. PLAY_LACKS skips the rest of the case, and a difference or a refusal
     * ends the file. NULL stands for play_on_device. */
    play_result (*play)(playback *p, const trace_case *current, const statement *s);
    void *context;
    uint32_t most_rounds; /* of a block, or 0 for all */
    player player;

    const char *path;
    uint64_t line;
    const trace_block *block;     /* while a statement is being played */
    char error[LINES_MAX_LENGTH]; /* why the file ended early, at that line */
};

/* Plays a statement on the plugin's device, or on ferry's own if there is no plugin. */
play_result play_on_device(playback *p, const trace_case *current, const statement *s);

/* False if the file ended early. Data files are found beside `path`. */
bool playback_file(playback *p, FILE *file, const char *path);
/* Plays a file that must pass, and frees the player. If it fails, says why on standard error. */
bool playback_passes(playback *p, const char *path);

#endif
