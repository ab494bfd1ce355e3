/* sanitized.h, for a program without libFuzzer or the sanitizers. */
#include "fuzz/cli/sanitized.h"

#include "fuzz/system/self.h"

#include <errno.h>
#include <string.h>

const bool has_libfuzzer = false;
const char sanitizer_advice[] = "; it was built with a sanitizer, and this build of ferry has "
                                "none. Build it without -fsanitize";

bool become_sanitized(const cli_arguments *arguments) {
#ifdef FERRY_HANDS_OVER
    text path = {0};
    installed_path(&path, "libexec/ferry-sanitized");
    self_become(path.chars, arguments->whole_line);
    cli_fail("this needs %s, which cannot be run: %s", path.chars, strerror(errno));
    text_free(&path);
    return false;
#else
    (void)arguments;
    return true;
#endif
}

void overlook_leaks(void) {}

void die_quietly_on_faults(void) {
    self_end_quietly_on_faults();
}

void search_run(const search_plan *plan) {
    search_without_libfuzzer(plan);
}

/* The command has refused by now. */
bool merge_by_coverage(const char *device, const char *out, const char *from, const char *old) {
    (void)device;
    (void)out;
    (void)from;
    (void)old;
    return false;
}

void merge_take_over_if_child(int argc, char **argv) {
    (void)argc;
    (void)argv;
}
