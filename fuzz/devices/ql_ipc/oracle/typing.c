/* Services for hosts: the typing queue, which types without touching the matrix. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

#include <string.h>

ferry_error ql_type_key(ql_model *ql, uint32_t row, uint32_t bit, uint32_t modifiers) {
    ql_typing *typing = &ql->typing;
    oracle_apply(&ql->notes, QL_40, TYPING, 0);
    if (row == 7 && bit <= 2) {
        return "Shift, Ctrl and Alt cannot be typed alone";
    }
    if (row == 0 && bit == 7 && modifiers == (QL_CTRL | QL_ALT)) {
        return "Ctrl+Alt+7 cannot be typed";
    }
    if (typing->length == QL_TYPING_SIZE) {
        return "the typing queue is full";
    }
    typing->entries[typing->length++] = (ql_key_entry){(uint8_t)modifiers, ql_key_code(row, bit)};
    return NULL;
}

bool ql_can_type(const ql_model *ql) {
    return ql->typing.length != 0 && ql->keyboard.buffered == 0;
}

void ql_type_next(ql_model *ql) {
    ql_typing *typing = &ql->typing;
    if (!ql_can_type(ql)) {
        return;
    }
    ql->keyboard.buffer[ql->keyboard.buffered++] = typing->entries[0];
    oracle_mark(&ql->notes, QL_40, KEY_BUFFER, 0);
    oracle_mark(&ql->notes, QL_16B, RANDOM_STATE, 0); /* in the firmware any key stirs it */
    oracle_mark(&ql->notes, QL_19, KEY_ENTRIES, TYPING);
    typing->length--;
    memmove(typing->entries, typing->entries + 1, typing->length * sizeof(typing->entries[0]));
}

enum { BACKSPACE = 0x08 };

/* The character of each key (QL-18, QL-41), or 0. 60 is the pound sign. */
static const char plain[8][8] = {
    {0, 0, '5', 0, 0, 0, '4', '7'},
    {'\n', 0, 0, 0x1B, 0, '\\', ' ', 0},
    {']', 'z', '.', 'c', 'b', 0x60, 'm', '\''},
    {'[', 0, 'k', 's', 'f', '=', 'g', ';'},
    {'l', '3', 'h', '1', 'a', 'p', 'd', 'j'},
    {'9', 'w', 'i', '\t', 'r', '-', 'y', 'o'},
    {'8', '2', '6', 'q', 'e', '0', 't', 'u'},
    {0, 0, 0, 'x', 'v', '/', 'n', ','},
};

static const char without_shift[] = "abcdefghijklmnopqrstuvwxyz1234567890-=`\\[];',./";
static const char with_shift[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ!@#$%^&*()_+~|{}:\"<>?";

static bool find_key(uint32_t character, ql_key_entry *entry) {
    if (character == 0) {
        return false;
    }
    if (character == BACKSPACE) {
        *entry = (ql_key_entry){QL_CTRL, ql_key_code(1, 1)};
        return true;
    }
    const char *shifted = strchr(with_shift, (int)character);
    const int legend = shifted ? without_shift[shifted - with_shift] : (int)character;
    for (uint32_t row = 0; row < 8; row++) {
        const char *key = memchr(plain[row], legend, 8);
        if (key) {
            const uint8_t code = ql_key_code(row, (uint32_t)(key - plain[row]));
            *entry = (ql_key_entry){shifted ? QL_SHIFT : 0, code};
            return true;
        }
    }
    return false;
}

ferry_error ql_type_text(ql_model *ql, const uint32_t *characters, uint32_t count) {
    ql_typing *typing = &ql->typing;
    oracle_apply(&ql->notes, QL_41, TYPING, 0);
    if (typing->length + count > QL_TYPING_SIZE) {
        return "the text does not fit in the typing queue";
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!find_key(characters[i], &typing->entries[typing->length + i])) {
            return "a character has no key";
        }
    }
    typing->length += count;
    oracle_use(&ql->notes, QL_40);
    return NULL;
}
