/* ferry's DS card in a small host. console.c has the clock, events, DMA and EXMEMCNT, and files.c
 * the save file. docs/nds-cards.md says how to build and run it. */
#include "files.h"
#include "guest.h"

#include <stdio.h>
#include <stdlib.h>

static void check(const file *f, ferry_error error) {
    if (error) {
        fprintf(stderr, "%s: %s\n", f->path, error);
        exit(EXIT_FAILURE);
    }
}

int main(int count, char **arguments) {
    static console c;
    static file game;
    static file save;
    if (count != 3) {
        fputs("usage: card GAME.nds NEW.sav\nThis writes to the save, so give it none that you "
              "need.\n",
              stderr);
        return EXIT_FAILURE;
    }
    game.path = arguments[1];
    save.path = arguments[2];

    check(&game, file_read(&game));
    ferry_nds_card_config config = {.image = game.bytes, .image_size = game.size};
    check(&save, save_open(&save, &config));
    check(&game, console_boot(&c, &config));
    guest_play(&c);
    check(&save, save_flush(&save, &c.card));
    return EXIT_SUCCESS;
}
