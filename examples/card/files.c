#include "files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ferry_error file_read(file *f) {
    FILE *in = fopen(f->path, "rb");
    if (!in) {
        return strerror(errno);
    }
    bool opens = fgetc(in) != EOF || !ferror(in); /* a folder does not */
    long size = opens && fseek(in, 0, SEEK_END) == 0 ? ftell(in) : -1;
    f->size = (size_t)size;
    f->bytes = size >= 0 && fseek(in, 0, SEEK_SET) == 0 ? malloc(f->size + 1) : NULL;
    bool is_whole = f->bytes && fread(f->bytes, 1, f->size, in) == f->size;
    fclose(in);
    return is_whole ? NULL : "cannot be read";
}

static ferry_error save_make_blank(file *save, ferry_nds_card_save_chip chip) {
    save->size = ferry_nds_card_save_chip_size(chip);
    save->bytes = malloc(save->size);
    if (!save->bytes) {
        return "out of memory";
    }
    memset(save->bytes, 0xFF, save->size);
    return NULL;
}

ferry_error save_open(file *save, ferry_nds_card_config *config) {
    /* If you have a list of games, look there first. */
    ferry_nds_card_save_chip chip =
        ferry_nds_card_save_chip_of_image(config->image, config->image_size);
    errno = 0;
    ferry_error error = file_read(save);
    if (error ? errno == ENOENT : save->size == 0) {
        free(save->bytes);
        error = save_make_blank(save, chip ? chip : FERRY_NDS_CARD_SAVE_LEARN);
    }
    ferry_nds_card_save_file found;
    error = error ? error : ferry_nds_card_inspect_save(save->bytes, save->size, chip, &found);
    if (!error) {
        /* The chip's memory is the start of the file, so padding and a footer stay as they are. A
         * real host would ask the player if `found.smallest` is another chip. */
        config->save_chip = found.chip;
        config->save_memory = save->bytes;
        config->save_size = found.size;
    }
    return error;
}

/* The old file stays until the new one is whole. On Windows, rename with MoveFileEx. */
ferry_error save_flush(const file *save, ferry_nds_card *card) {
    char draft[FILENAME_MAX];
    if (ferry_nds_card_take_save_changes(card).size == 0) {
        return NULL;
    }
    if (snprintf(draft, sizeof draft, "%s.new", save->path) >= (int)sizeof draft) {
        return "the name is too long";
    }
    FILE *out = fopen(draft, "wb");
    bool is_whole = out && fwrite(save->bytes, 1, save->size, out) == save->size;
    is_whole = out && fclose(out) == 0 && is_whole;
    return is_whole && rename(draft, save->path) == 0 ? NULL : strerror(errno);
}
