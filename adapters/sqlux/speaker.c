/* Plays the device's samples through SDL, in place of sQLux's own BEEP. */
#include <stdio.h>
#include <stdlib.h>

#include "adapters/sqlux/host.h"
#include "adapters/sqlux/parts.h"

#define RATE 48000U
#define FRAME_SAMPLES (RATE / 50)
#define LOUDEST 10

/* Enough is kept queued to ride out a late frame, and no more than delays a beep noticeably. */
#define LEAD_SAMPLES (2 * FRAME_SAMPLES)
#define MOST_QUEUED_SAMPLES (12 * FRAME_SAMPLES)

static uint32_t output; /* 0 if there is none */
static int loudness;

/* `volume` is sQLux's --sound setting. It is called before the emulation thread starts. */
void WRAP(initSound)(int volume) {
    if (!isMinerva || volume == 0) {
        REAL(initSound)(volume);
        return;
    }
    const sdl_audio_spec wanted = {
        .rate = RATE, .format = SDL_FORMAT_INT16, .channels = 1, .buffer_samples = 512};
    if (SDL_InitSubSystem(SDL_SUBSYSTEM_AUDIO) == 0) {
        output = SDL_OpenAudioDevice(NULL, 0, &wanted, NULL, 0);
    }
    if (output == 0) {
        fprintf(stderr, "ferry: there will be no sound: %s\n", SDL_GetError());
        return;
    }
    loudness = volume < -LOUDEST || volume > LOUDEST ? LOUDEST : abs(volume);
    SDL_PauseAudioDevice(output, 0);
}

static void queue(const int16_t *samples, size_t count) {
    if (SDL_QueueAudio(output, samples, (uint32_t)(count * sizeof *samples)) != 0) {
        fprintf(stderr, "ferry: the sound has stopped: %s\n", SDL_GetError());
        output = 0;
    }
}

void ferry_sqlux_play(ferry_ql_ipc *ipc, ferry_time now) {
    static const int16_t lead[LEAD_SAMPLES];
    int16_t samples[5 * FRAME_SAMPLES]; /* more than the device keeps */
    size_t count;
    if (output == 0 ||
        ferry_ql_ipc_take_samples(ipc, now, RATE, samples, FERRY_COUNT(samples), &count) != NULL) {
        return;
    }
    bool silent = true;
    for (size_t i = 0; i < count; i++) {
        silent &= samples[i] == 0;
        samples[i] = (int16_t)(samples[i] * loudness / LOUDEST);
    }
    /* The sound card's clock drifts from ours. Correct that during silence, so no beep is cut. */
    size_t queued = SDL_GetQueuedAudioSize(output) / sizeof samples[0];
    if (queued > (silent ? 2 * LEAD_SAMPLES : MOST_QUEUED_SAMPLES)) {
        return;
    }
    if (queued == 0 || (silent && queued < LEAD_SAMPLES)) {
        queue(lead, LEAD_SAMPLES - queued);
    }
    queue(samples, count);
}
