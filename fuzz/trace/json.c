#include "fuzz/trace/json.h"

void json_add_string(text *out, const char *before, const char *chars) {
    text_append(out, "%s\"", before);
    while (chars && *chars != '\0') {
        size_t size = text_character_size(chars);
        if (size == 0) {
            text_append(out, "\\ufffd");
        } else if (*chars == '"' || *chars == '\\') {
            text_append(out, "\\%c", *chars);
        } else if ((unsigned char)*chars < ' ') {
            text_append(out, "\\u%04x", (unsigned)*chars);
        } else {
            text_add(out, chars, size);
        }
        chars += size ? size : 1;
    }
    text_add(out, "\"", 1);
}
