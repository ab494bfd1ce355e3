#include "adapters/melonds/headless/platform.hh"

#include <Platform.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace {
melonDS::Platform::LogLevel lowest_logged = melonDS::Platform::LogLevel::Error;
}

void ferry::headless::log_everything() {
    lowest_logged = melonDS::Platform::LogLevel::Debug;
}

namespace melonDS::Platform {

void Log(LogLevel level, const char *fmt, ...) {
    if (level >= lowest_logged) {
        va_list arguments;
        va_start(arguments, fmt);
        std::vfprintf(stderr, fmt, arguments);
        va_end(arguments);
    }
}

void WriteNDSSave(const u8 *savedata, u32 savelen, u32, u32, void *userdata) {
    if (userdata) {
        static_cast<ferry::headless::SaveCopy *>(userdata)->assign(savedata, savedata + savelen);
    }
}

// Only the threaded renderer starts a thread, and with one thread nothing needs a lock.
Thread *Thread_Create(std::function<void()>) { // NOLINT(performance-unnecessary-value-param)
    Log(LogLevel::Error, "ferry: the headless platform has no threads\n");
    std::abort();
}

// Everything else is absent: it does nothing, and returns null, false or 0.
#define ABSENT(RESULT, NAME, ...)                                                                  \
    auto NAME(__VA_ARGS__)->RESULT {                                                               \
        using Result = RESULT;                                                                     \
        return Result();                                                                           \
    }

ABSENT(void, Thread_Free, Thread *)
ABSENT(void, Thread_Wait, Thread *)
ABSENT(Semaphore *, Semaphore_Create, void)
ABSENT(void, Semaphore_Free, Semaphore *)
ABSENT(void, Semaphore_Reset, Semaphore *)
ABSENT(void, Semaphore_Wait, Semaphore *)
ABSENT(void, Semaphore_Post, Semaphore *, int)
ABSENT(Mutex *, Mutex_Create, void)
ABSENT(void, Mutex_Free, Mutex *)
ABSENT(void, Mutex_Lock, Mutex *)
ABSENT(void, Mutex_Unlock, Mutex *)

ABSENT(FileHandle *, OpenFile, const std::string &, FileMode)
ABSENT(FileHandle *, OpenLocalFile, const std::string &, FileMode)
ABSENT(bool, LocalFileExists, const std::string &)
ABSENT(bool, CloseFile, FileHandle *)
ABSENT(bool, IsEndOfFile, FileHandle *)
ABSENT(bool, FileReadLine, char *, int, FileHandle *)
ABSENT(u64, FilePosition, FileHandle *)
ABSENT(bool, FileSeek, FileHandle *, s64, FileSeekOrigin)
ABSENT(void, FileRewind, FileHandle *)
ABSENT(u64, FileRead, void *, u64, u64, FileHandle *)
ABSENT(bool, FileFlush, FileHandle *)
ABSENT(u64, FileWrite, const void *, u64, u64, FileHandle *)
ABSENT(u64, FileWriteFormatted, FileHandle *, const char *, ...)
ABSENT(u64, FileLength, FileHandle *)

ABSENT(void, SignalStop, StopReason, void *)
ABSENT(void, WriteGBASave, const u8 *, u32, u32, u32, void *)
ABSENT(void, WriteFirmware, const Firmware &, u32, u32, void *)
ABSENT(void, WriteDateTime, int, int, int, int, int, int, void *)

ABSENT(void, MP_Begin, void *)
ABSENT(void, MP_End, void *)
ABSENT(int, MP_SendPacket, u8 *, int, u64, void *)
ABSENT(int, MP_RecvPacket, u8 *, u64 *, void *)
ABSENT(int, MP_SendCmd, u8 *, int, u64, void *)
ABSENT(int, MP_SendReply, u8 *, int, u64, u16, void *)
ABSENT(int, MP_SendAck, u8 *, int, u64, void *)
ABSENT(int, MP_RecvHostPacket, u8 *, u64 *, void *)
ABSENT(u16, MP_RecvReplies, u8 *, u64, u16, void *)
ABSENT(int, Net_SendPacket, u8 *, int, void *)
ABSENT(int, Net_RecvPacket, u8 *, void *)

ABSENT(void, Camera_Start, int, void *)
ABSENT(void, Camera_Stop, int, void *)
ABSENT(void, Camera_CaptureFrame, int, u32 *, int, int, bool, void *)
ABSENT(void, Mic_Start, void *)
ABSENT(void, Mic_Stop, void *)
ABSENT(int, Mic_ReadInput, s16 *, int, void *)
ABSENT(AACDecoder *, AAC_Init, void)
ABSENT(void, AAC_DeInit, AACDecoder *)
ABSENT(bool, AAC_Configure, AACDecoder *, int, int)
ABSENT(bool, AAC_DecodeFrame, AACDecoder *, const void *, int, void *, int)
ABSENT(bool, Addon_KeyDown, KeyType, void *)
ABSENT(void, Addon_RumbleStart, u32, void *)
ABSENT(void, Addon_RumbleStop, void *)
ABSENT(float, Addon_MotionQuery, MotionQueryType, void *)

} // namespace melonDS::Platform
