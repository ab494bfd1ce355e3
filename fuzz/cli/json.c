#include "fuzz/cli/cli.h"

void json_print_string(const char *chars) {
    putchar('"');
    while (*chars != '\0') {
        size_t size = text_character_size(chars);
        if (size == 0) {
            fputs("\\ufffd", stdout);
        } else if (*chars == '"' || *chars == '\\') {
            printf("\\%c", *chars);
        } else if ((unsigned char)*chars < ' ') {
            printf("\\u%04x", (unsigned)*chars);
        } else {
            fwrite(chars, 1, size, stdout);
        }
        chars += size ? size : 1;
    }
    putchar('"');
}

void json_print_member(const char *before, const char *key, const char *chars) {
    printf("%s\"%s\": ", before, key);
    json_print_string(chars);
}
