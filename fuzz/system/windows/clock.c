#include "fuzz/system/clock.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

double seconds_now(void) {
    LARGE_INTEGER count;
    LARGE_INTEGER frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

void sleep_seconds(double seconds) {
    Sleep((DWORD)(seconds * 1e3));
}

#endif
