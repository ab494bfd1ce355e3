/* Writes the speaker as 16-bit mono sound. */
#ifndef FERRY_FUZZ_CLI_WAV_H
#define FERRY_FUZZ_CLI_WAV_H

#include "fuzz/cli/output_file.h"
#include "fuzz/engine/player.h"

typedef struct wav_writer wav_writer;

/* NULL once it has said why. */
wav_writer *wav_open(const char *path);
void wav_watch(wav_writer *w, player *p);
/* Frees the writer. Returns whether the file was wanted and is now in place. */
bool wav_close(wav_writer *w, bool wanted);

#endif
