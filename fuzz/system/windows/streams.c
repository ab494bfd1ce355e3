#include "fuzz/system/streams.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include <fcntl.h>
#include <string.h>

bool stream_is_terminal(FILE *stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream), &mode) &&
           SetConsoleMode(handle_of(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

/* tmpfile would use the drive's top folder, where few may write. */
FILE *stream_temporary(void) {
    char folder[3 * MAX_PATH];
    char path[3 * MAX_PATH];
    if (!GetTempPathA(sizeof folder, folder) || !GetTempFileNameA(folder, "fer", 0, path)) {
        fail_as_last_error();
        return NULL;
    }
    int descriptor = _open(path, _O_RDWR | _O_BINARY | _O_TEMPORARY | _O_SHORT_LIVED);
    if (descriptor < 0) {
        DeleteFileA(path);
        return NULL;
    }
    return _fdopen(descriptor, "w+b");
}

/* The child's handle is a copy of this one, so the two share a position. */
void stream_bound(FILE *stream, long most_bytes) {
    LARGE_INTEGER size;
    if (GetFileSizeEx(handle_of(stream), &size) && size.QuadPart > most_bytes) {
        SetFilePointer(handle_of(stream), 0, NULL, FILE_BEGIN);
        SetEndOfFile(handle_of(stream));
    }
}

FILE *stream_take_output(void) {
    fflush(stdout);
    int copy = _dup(_fileno(stdout));
    FILE *taken = copy < 0 ? NULL : _fdopen(copy, "wb");
    if (taken) {
        _dup2(_fileno(stderr), _fileno(stdout));
        SetStdHandle(STD_OUTPUT_HANDLE, handle_of(stdout)); /* for a DLL with its own C library */
        setvbuf(stdout, NULL, _IONBF, 0);
    }
    return taken;
}

void stream_print_shell_word(FILE *stream, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./\\:";
    const char *quote = word[strspn(word, plain)] != '\0' ? "\"" : "";
    fputs(quote, stream);
    for (; *word != '\0'; word++) {
        fprintf(stream, *word == '"' ? "\\%c" : "%c", *word);
    }
    fputs(quote, stream);
}

#endif
