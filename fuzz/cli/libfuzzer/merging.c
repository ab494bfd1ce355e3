/* libFuzzer's merge, which runs this program again through a shell. */
#include "fuzz/cli/child.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/libfuzzer/driver.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/lockstep.h"
#include "fuzz/system/self.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHILD_VARIABLE "FERRY_MERGING_DEVICE"

static lockstep *merging;

static void run_input(const uint8_t *bytes, size_t size, bool is_new) {
    (void)is_new;
    lockstep_run(merging, (const record *)bytes, record_count(size));
}

void merge_take_over_if_child(int argc, char **argv) {
    const char *device = getenv(CHILD_VARIABLE);
    if (device && subject_named(device) && argc > 1) {
        merging = lockstep_create(subject_named(device));
        run_libfuzzer(subject_named(device), argv, run_input);
    }
}

static const char *const link_names[] = {"ferry", "out", "from", "old"};

/* libFuzzer passes its arguments through a shell unquoted, so it sees only links with plain names.
 */
static void merge_through_links(void *shared, char *const *words, FILE *file) {
    (void)shared;
    (void)file;
    const char *scratch = words[0];
    const char *device = words[1];
    char *const *targets = words + 2;
    char *resolved[FERRY_COUNT(link_names)];
    for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
        resolved[i] = realpath(targets[i], NULL);
    }
    bool linked = chdir(scratch) == 0;
    for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
        linked = linked && resolved[i] && symlink(resolved[i], link_names[i]) == 0;
    }
    if (linked) {
        setenv(CHILD_VARIABLE, device, 1);
        execl("./ferry", "./ferry", "-set_cover_merge=1", "-merge_control_file=control",
              "-max_len=16384", "-exact_artifact_path=/dev/null", "out/", "from/", "old/",
              (char *)NULL);
    }
    _exit(cli_fail("%s", strerror(errno)));
}

static void remove_in(const char *folder, const char *name) {
    text path = {0};
    text_append(&path, "%s/%s", folder, name);
    unlink(path.chars);
    text_free(&path);
}

/* libFuzzer starts its helper through a shell, and reports success even if that never ran. */
static bool ran_any_input(const char *scratch) {
    text path = {0};
    text_append(&path, "%s/control", scratch);
    FILE *control = fopen(path.chars, "rb");
    bool ran = false;
    for (char line[64]; control && !ran && fgets(line, sizeof line, control);) {
        ran = strncmp(line, "STARTED ", 8) == 0;
    }
    if (control) {
        fclose(control);
    }
    text_free(&path);
    return ran;
}

bool merge_by_coverage(const char *device, const char *out, const char *from, const char *old) {
    text scratch = {0};
    char *program = self_path();
    FILE *log = child_log_open();
    text cause = {0};
    bool merged = folder_make_beside(old, &scratch);
    if (merged) {
        child c;
        const char *words[] = {scratch.chars, device, program ? program : "ferry", out, from,
                               old,           NULL};
        child_start(&c, NULL,
                    &(process_plan){.job = merge_through_links, .words = words, .log = log});
        if (child_wait(&c, HANG_SECONDS) != CHILD_ENDED || c.process.status != 0) {
            last_words(&c, &cause);
        } else if (folder_count_files(from) != 0 && !ran_any_input(scratch.chars)) {
            text_append(&cause, "libFuzzer ran no input; it needs /bin/sh, and room on the disk");
        } else if (folder_remove_empty_inputs(out) != 0) {
            text_append(&cause, "some inputs could not be written; is the disk full?");
        }
        for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
            remove_in(scratch.chars, link_names[i]);
        }
        remove_in(scratch.chars, "control");
        rmdir(scratch.chars);
    }
    if (cause.length != 0) {
        cli_fail("cannot merge %s: %s", from, cause.chars);
        merged = false;
    }
    fclose(log);
    text_free(&cause);
    text_free(&scratch);
    free(program);
    return merged;
}
