#include "fuzz/rom/guest/screen.h"

#include "fuzz/rom/guest/font.h"
#include "fuzz/rom/guest/print.h"

/* Drawing is slow without caches, so only the cells that change are drawn. 0 is a blank. */
static uint16_t cells[SCREEN_ROWS][SCREEN_COLUMNS];

static void draw_cell(uint32_t row, uint32_t column, char character, ink colour, bool block) {
    bool blank = character == ' ' && !block;
    uint16_t cell =
        (uint16_t)(blank ? 0 : (uint32_t)block << 15 | (uint32_t)colour << 8 | (uint8_t)character);
    if (cells[row][column] != cell) {
        cells[row][column] = cell;
        uint32_t glyph = font_glyph(character);
        for (uint32_t y = 0; y < FONT_HEIGHT; y++) {
            uint32_t dots = font_dots(glyph, y);
            machine_draw(column * FONT_WIDTH, row * FONT_HEIGHT + y, block ? ~dots : dots, colour);
        }
    }
}

uint32_t screen_put(uint32_t row, uint32_t column, const char *chars, ink colour, bool block) {
    for (; *chars != '\0' && column < SCREEN_COLUMNS; chars++) {
        draw_cell(row, column++, *chars, colour, block);
    }
    return column;
}

void screen_end_row(uint32_t row, uint32_t column) {
    for (; column < SCREEN_COLUMNS; column++) {
        draw_cell(row, column, ' ', INK_WHITE, false);
    }
}

/* A long line breaks at its last space. */
static uint32_t row_length(const char *chars) {
    uint32_t last_space = 0;
    for (uint32_t length = 0; length <= SCREEN_COLUMNS; length++) {
        if (chars[length] == '\0' || chars[length] == '\n') {
            return length;
        }
        last_space = chars[length] == ' ' ? length : last_space;
    }
    return last_space != 0 ? last_space : SCREEN_COLUMNS;
}

static const char *next_row(const char *chars) {
    chars += row_length(chars);
    return chars + (*chars == '\n' || *chars == ' ');
}

static void draw_row(uint32_t row, const char *chars, ink colour) {
    uint32_t length = row_length(chars);
    for (uint32_t column = 0; column < length; column++) {
        draw_cell(row, column, chars[column], colour, false);
    }
    screen_end_row(row, length);
}

uint32_t screen_print(uint32_t row, const char *chars, ink colour) {
    for (; *chars != '\0' && row < SCREEN_ROWS; chars = next_row(chars)) {
        draw_row(row++, chars, colour);
    }
    return row;
}

uint32_t screen_show_page(uint32_t top, const passage *passages, uint32_t count, uint32_t page) {
    const uint32_t footer = SCREEN_ROWS - 1;
    uint32_t at_page = 0;
    uint32_t row = top;
    for (uint32_t i = 0; i < count; i++) {
        for (const char *chars = passages[i].chars; *chars != '\0'; chars = next_row(chars)) {
            if (row == footer) {
                at_page++;
                row = top;
            }
            if (at_page == page) {
                draw_row(row, chars, passages[i].colour);
            }
            row++;
        }
    }
    for (; at_page == page && row < footer; row++) {
        draw_row(row, "", INK_WHITE);
    }
    if (at_page != 0) {
        char line[SCREEN_COLUMNS];
        print_count(print_count(print(line, "page "), page + 1, " of "), at_page + 1, "");
        draw_row(footer, line, INK_WHITE);
    }
    return at_page + 1;
}
