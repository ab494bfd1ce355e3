/* How the sanitizers behave in the sanitized program. */
#include "fuzz/cli/sanitized.h"
#include "fuzz/system/self.h"

const char sanitizer_advice[] =
    "; it was built with a sanitizer that ferry's own cannot serve. Build it without -fsanitize, "
    "or with the address and undefined sanitizers of clang " __clang_version__;

static bool leaks_overlooked;
static bool dying_quietly;

bool become_sanitized(const cli_arguments *arguments) {
    (void)arguments;
    return true;
}

void overlook_leaks(void) {
    leaks_overlooked = true;
}

void die_quietly_on_faults(void) {
    self_end_quietly_on_faults();
    dying_quietly = true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers look for these names. */
int __lsan_is_turned_off(void);
void __asan_on_error(void);
const char *__asan_default_options(void);
const char *__ubsan_default_options(void);

int __lsan_is_turned_off(void) {
    return leaks_overlooked;
}

void __asan_on_error(void) {
    if (dying_quietly) {
        self_end(EXIT_DIFFERS);
    }
}

const char *__asan_default_options(void) {
    return "quarantine_size_mb=4:malloc_context_size=4:allocator_may_return_null=1:handle_abort=1";
}

/* A plugin's UBSan would otherwise print its report to a log, and go on. */
const char *__ubsan_default_options(void) {
    return "halt_on_error=1";
}
/* NOLINTEND(bugprone-reserved-identifier) */
