// A stand-in for sQLux and SDL, which only records what reaches it. It is a file of its own because
// the linker wraps calls between files.
#include "adapters/sqlux/stand_in.hh"

StandIn stand_in;

int32_t reg[16];
int isMinerva;
volatile unsigned sdl_keyrow[8];
volatile int sdl_shiftstate;
volatile int sdl_controlstate;
volatile int sdl_altstate;

int8_t ReadHWByte(int32_t) {
    return static_cast<int8_t>(stand_in.driven_bits | 0x02);
}

int16_t ReadHWWord(int32_t) {
    return static_cast<int16_t>(stand_in.driven_bits * 0x0101 | 0x0208);
}

void WriteHWByte(int32_t, int8_t) {
    stand_in.calls.emplace_back("WriteHWByte");
}

void FrameInt() {
    stand_in.frames++;
}

void trap1() {
    stand_in.calls.emplace_back("trap1");
}

void KbdCmd() {
    stand_in.calls.emplace_back("KbdCmd");
}

void queueKey(short, short, uint16_t) {
    stand_in.calls.emplace_back("queueKey");
}

void initSound(int) {
    stand_in.calls.emplace_back("initSound");
}

void trap() {
    stand_in.calls.emplace_back("trap");
}

void rts() {
    stand_in.calls.emplace_back("rts");
}

unsigned char SetBaudRate(short baud) {
    stand_in.calls.push_back("SetBaudRate " + std::to_string(baud));
    return 1;
}

uint32_t SDL_GetTicks() {
    return stand_in.ticks;
}

const char *SDL_GetError() {
    return "the stand-in has no errors";
}

int SDL_InitSubSystem(uint32_t) {
    return 0;
}

uint32_t SDL_OpenAudioDevice(const char *, int, const sdl_audio_spec *wanted, sdl_audio_spec *,
                             int) {
    stand_in.rate = wanted->rate;
    return 2;
}

void SDL_PauseAudioDevice(uint32_t, int paused) {
    stand_in.playing = paused == 0;
}

int SDL_QueueAudio(uint32_t, const void *data, uint32_t size) {
    const auto *samples = static_cast<const int16_t *>(data);
    stand_in.samples.insert(stand_in.samples.end(), samples, samples + size / sizeof *samples);
    return 0;
}

uint32_t SDL_GetQueuedAudioSize(uint32_t) {
    return stand_in.queued_size;
}
