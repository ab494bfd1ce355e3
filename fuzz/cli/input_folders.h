/* Folders of fuzzer inputs. A corpus has DEVICE/inputs; what `ferry fuzz` leaves has inputs/DEVICE.
 */
#ifndef FERRY_FUZZ_CLI_INPUT_FOLDERS_H
#define FERRY_FUZZ_CLI_INPUT_FOLDERS_H

#include "fuzz/trace/text.h"

#define DEFAULT_OUT_FOLDER "findings"

/* Each appends a path that libFuzzer cannot take for a flag. */
void corpus_inputs_path(text *out, const char *corpus, const char *device);
void kept_inputs_path(text *out, const char *folder, const char *device);

/* Sets `path` to that of a name in a folder, and returns it. */
const char *path_in(text *path, const char *folder, const char *name);
bool is_folder(const char *path);
size_t folder_count_files(const char *path);

/* libFuzzer does not check its writes. Removes the inputs that a full disk has left empty, and
 * returns how many. */
size_t folder_remove_empty_inputs(const char *path);

/* Makes a new empty folder beside `path`. False once it has said why it cannot. */
bool folder_make_beside(const char *path, text *made);
/* Moves the files of `from` into `to`, then removes `from`. With `replace`, `to` then loses the
 * inputs that `from` had not got. False once it has said why it cannot. */
bool folder_move_files(const char *from, const char *to, bool replace);

#endif
