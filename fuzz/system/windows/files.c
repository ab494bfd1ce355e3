#include "fuzz/system/files.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

static bool has_drive(const char *path) {
    return path[0] != '\0' && path[1] == ':';
}

const char *path_name(const char *path) {
    const char *name = has_drive(path) ? path + 2 : path;
    for (const char *at = name; *at != '\0'; at++) {
        name = *at == '/' || *at == '\\' ? at + 1 : name;
    }
    return name;
}

bool path_is_absolute(const char *path) {
    return path[0] == '/' || path[0] == '\\' || has_drive(path);
}

/* A handle that can only be asked about. */
static HANDLE look_at(const char *path) {
    HANDLE handle =
        CreateFileA(path, 0, SHARE_ALL, NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE) {
        fail_as_last_error();
    }
    return handle;
}

/* A path that starts \\?\ would take no / or .. after it. */
static void make_ordinary(char *path) {
    if (strncmp(path, "\\\\?\\UNC\\", 8) == 0) {
        memmove(path + 2, path + 8, strlen(path + 8) + 1);
    } else if (strncmp(path, "\\\\?\\", 4) == 0) {
        memmove(path, path + 4, strlen(path + 4) + 1);
    }
}

char *path_resolve(const char *path) {
    enum { LONGEST = 3 * 32768 };
    HANDLE handle = look_at(path);
    if (handle == INVALID_HANDLE_VALUE) {
        return NULL;
    }
    char *resolved = malloc(LONGEST);
    DWORD length = resolved ? GetFinalPathNameByHandleA(handle, resolved, LONGEST, 0) : 0;
    CloseHandle(handle);
    if (length == 0 || length >= LONGEST) { /* some drives cannot say */
        free(resolved);
        return _fullpath(NULL, path, 0);
    }
    make_ordinary(resolved);
    return resolved;
}

path_kind path_kind_of(const char *path, uint64_t *size) {
    /* To open a pipe would use it up. */
    if (strncmp(path, "\\\\.\\", 4) == 0) {
        return PATH_IS_SPECIAL;
    }
    HANDLE handle = look_at(path);
    if (handle == INVALID_HANDLE_VALUE) {
        return PATH_IS_ABSENT;
    }
    BY_HANDLE_FILE_INFORMATION facts;
    bool stored =
        GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &facts);
    CloseHandle(handle);
    if (!stored) {
        return PATH_IS_SPECIAL;
    }
    if (size) {
        *size = (uint64_t)facts.nFileSizeHigh << 32 | facts.nFileSizeLow;
    }
    return facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? PATH_IS_FOLDER : PATH_IS_FILE;
}

static bool path_meets_handle(const char *path, HANDLE other) {
    if (GetFileType(other) != FILE_TYPE_DISK || path_kind_of(path, NULL) != PATH_IS_FILE) {
        return false;
    }
    HANDLE handle = look_at(path);
    BY_HANDLE_FILE_INFORMATION left;
    BY_HANDLE_FILE_INFORMATION right;
    bool known =
        GetFileInformationByHandle(handle, &left) && GetFileInformationByHandle(other, &right);
    CloseHandle(handle);
    /* Some network drives give every file the index 0, so more than that must agree. */
    return known && left.dwVolumeSerialNumber == right.dwVolumeSerialNumber &&
           left.nFileIndexHigh == right.nFileIndexHigh &&
           left.nFileIndexLow == right.nFileIndexLow && left.nFileSizeLow == right.nFileSizeLow &&
           CompareFileTime(&left.ftLastWriteTime, &right.ftLastWriteTime) == 0;
}

bool paths_meet(const char *left, const char *right) {
    if (path_kind_of(right, NULL) != PATH_IS_FILE) {
        return false;
    }
    HANDLE handle = look_at(right);
    bool meet = path_meets_handle(left, handle);
    CloseHandle(handle);
    return meet;
}

bool path_meets_stream(const char *path, FILE *stream) {
    return path_meets_handle(path, handle_of(stream));
}

FILE *file_create(const char *path) {
    HANDLE handle = CreateFileA(path, GENERIC_WRITE, SHARE_ALL, NULL, CREATE_ALWAYS,
                                FILE_ATTRIBUTE_NORMAL, NULL);
    if (handle == INVALID_HANDLE_VALUE) {
        fail_as_last_error();
        return NULL;
    }
    return _fdopen(_open_osfhandle((intptr_t)handle, _O_BINARY), "wb");
}

bool file_replace(const char *from, const char *to) {
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING) || fail_as_last_error();
}

bool file_remove(const char *path) {
    return DeleteFileA(path) || fail_as_last_error();
}

bool folder_make(const char *path) {
    return CreateDirectoryA(path, NULL) || fail_as_last_error();
}

bool folder_remove(const char *path) {
    return RemoveDirectoryA(path) || fail_as_last_error();
}

bool folder_is_writable(const char *path) {
    HANDLE handle = CreateFileA(path, FILE_ADD_FILE, SHARE_ALL, NULL, OPEN_EXISTING,
                                FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE) {
        return fail_as_last_error();
    }
    CloseHandle(handle);
    return true;
}

bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context) {
    size_t size = strlen(path) + sizeof "/*";
    char *pattern = malloc(size);
    if (!pattern) {
        return false;
    }
    snprintf(pattern, size, "%s/*", path);
    WIN32_FIND_DATAA entry;
    HANDLE search = FindFirstFileA(pattern, &entry);
    bool going = search != INVALID_HANDLE_VALUE || fail_as_last_error();
    free(pattern);
    if (!going) {
        return false;
    }
    do {
        going = visit(context, entry.cFileName);
    } while (going && FindNextFileA(search, &entry));
    going = going && (GetLastError() == ERROR_NO_MORE_FILES || fail_as_last_error());
    FindClose(search);
    return going;
}

#endif
