/* What the adapter uses of sQLux and of SDL 2, declared here so that it builds without either's
 * headers. The linker's --wrap=NAME sends sQLux's calls of NAME to __wrap_NAME, and makes
 * __real_NAME the original; wrap.flags lists them. */
#ifndef FERRY_ADAPTERS_SQLUX_HOST_H
#define FERRY_ADAPTERS_SQLUX_HOST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Declares all three names of a wrapped function. */
#define SQLUX_WRAPPED(result, name, parameters)                                                    \
    result name parameters;                                                                        \
    result __real_##name parameters;                                                               \
    result __wrap_##name parameters
#define REAL(name) __real_##name
#define WRAP(name) __wrap_##name

SQLUX_WRAPPED(int8_t, ReadHWByte, (int32_t address));
SQLUX_WRAPPED(int16_t, ReadHWWord, (int32_t address));
SQLUX_WRAPPED(void, WriteHWByte, (int32_t address, int8_t value));
SQLUX_WRAPPED(void, FrameInt, (void));
SQLUX_WRAPPED(void, trap1, (void));
SQLUX_WRAPPED(void, KbdCmd, (void));
SQLUX_WRAPPED(void, queueKey, (short modifiers, short code, uint16_t character));
SQLUX_WRAPPED(void, initSound, (int volume));

void trap(void);
void rts(void);
unsigned char SetBaudRate(short baud);

extern int32_t reg[16]; /* D0 first */
extern int isMinerva;

/* The window's thread writes these. */
extern volatile unsigned sdl_keyrow[8];
extern volatile int sdl_shiftstate;
extern volatile int sdl_controlstate;
extern volatile int sdl_altstate;

/* SDL_AudioSpec. */
typedef struct sdl_audio_spec {
    int rate;
    uint16_t format;
    uint8_t channels;
    uint8_t silence;
    uint16_t buffer_samples;
    uint16_t padding;
    uint32_t buffer_size;
    void (*callback)(void *context, uint8_t *stream, int size);
    void *context;
} sdl_audio_spec;

#define SDL_SUBSYSTEM_AUDIO 0x10U
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define SDL_FORMAT_INT16 0x9010U
#else
#define SDL_FORMAT_INT16 0x8010U
#endif

uint32_t SDL_GetTicks(void);
const char *SDL_GetError(void);
int SDL_InitSubSystem(uint32_t subsystems);
uint32_t SDL_OpenAudioDevice(const char *name, int capture, const sdl_audio_spec *wanted,
                             sdl_audio_spec *obtained, int allowed_changes);
void SDL_PauseAudioDevice(uint32_t device, int paused);
int SDL_QueueAudio(uint32_t device, const void *data, uint32_t size);
uint32_t SDL_GetQueuedAudioSize(uint32_t device);

#ifdef __cplusplus
}
#endif

#endif
