#include "fuzz/rom/guest/font.h"

enum { SHEET_GLYPHS = 16, DRAWN_HEIGHT = FONT_HEIGHT - 1 };

static const char characters[] = " 0123456789ABCDE"
                                 "FGHIJKLMNOPQRSTU"
                                 "+=';\"!*#%&[]|^~$"
                                 "VWXYZ.,:-_/<>()?";

/* clang-format off */
static const char sheets[][DRAWN_HEIGHT][SHEET_GLYPHS * FONT_WIDTH] = {
    {
        "       ###    #   ####  ####  #  #  #####  ###  #####  ###   ###    #   ####   #### ####  #####",
        "      #   #  ##       #     # #  #  #     #         # #   # #   #  # #   #  # #      #  # #    ",
        "      #  ## # #       #     # #  #  #     #         # #   # #   # #   #  #  # #      #  # #    ",
        "      # # #   #    ###   ###  ##### ####  ####     #   ###   #### #   #  ###  #      #  # ###  ",
        "      ##  #   #   #         #    #      # #   #   #   #   #     # #####  #  # #      #  # #    ",
        "      #   #   #   #         #    #      # #   #   #   #   #     # #   #  #  # #      #  # #    ",
        "       ###  ##### ##### ####     #  ####   ###    #    ###   ###  #   # ####   #### ####  #####",
    },
    {
        "#####  #### #   #  ###   #### #   # #     #   # #   #  ###  ####   ##   ####   #### ##### #   #",
        "#     #     #   #   #       # #   # #     ## ## ##  # #   # #   # #  #  #   # #       #   #   #",
        "#     #     #   #   #       # #  #  #     ##### ##  # #   # #   # #  #  #   # #       #   #   #",
        "###   #  ## #####   #       # ###   #     # # # # # # #   # #   # #  #  ####   ###    #   #   #",
        "#     #   # #   #   #       # #  #  #     #   # #  ## #   # ####  #  #  #  #      #   #   #   #",
        "#     #   # #   #   #   #   # #   # #     #   # #  ## #   # #      ###  #   #     #   #   #   #",
        "#      #### #   #  ###   ###  #   # ##### #   # #   #  ###  #        ## #   # ####    #    ### ",
    },
    {
        "              #          # #    #          # #  ##     ##    ###   ###    #     #           #  ",
        "  #           #          # #    #   # # #  # #  ##  # #  #   #       #    #    # #         ####",
        "  #   #####  #      #           #    ###  #####    #  # #    #       #    #   #   #  #    # #  ",
        "#####                           #   #####  # #    #    #     #       #    #         # # #  ### ",
        "  #   #####         #           #    ###  #####  #    # # #  #       #    #            #    # #",
        "  #                 #               # # #  # #  #  ## #  #   #       #    #               #### ",
        "                   #            #          # #     ##  ## #  ###   ###    #                 #  ",
    },
    {
        "#   # #   # #   # #   # #####                                   #                #   #     ### ",
        "#   # #   # #   # #   #     #                                  #     #   #      #     #   #   #",
        "#   # #   #  # #   # #     #                #                  #    #     #     #     #       #",
        " # #  # # #   #     #     #                      ###          #    #       #    #     #     ## ",
        " # #  #####  # #    #    #                                   #      #     #     #     #     #  ",
        "  #   ## ## #   #   #   #             #     #                #       #   #      #     #        ",
        "  #   #   # #   #   #   #####   #    #                ##### #                    #   #      #  ",
    },
};
/* clang-format on */

uint32_t font_glyph(char character) {
    int capital = character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
    uint32_t glyph = 0;
    while (characters[glyph] != capital && characters[glyph] != '?') {
        glyph++;
    }
    return glyph;
}

uint32_t font_dots(uint32_t glyph, uint32_t y) {
    uint32_t dots = 0;
    for (uint32_t x = 0; y < DRAWN_HEIGHT && x < FONT_WIDTH; x++) {
        char dot = sheets[glyph / SHEET_GLYPHS][y][glyph % SHEET_GLYPHS * FONT_WIDTH + x];
        dots = dots << 1 | (dot == '#');
    }
    return dots;
}
