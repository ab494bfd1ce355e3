#include "fuzz/cli/sanitized.h"

#include "fuzz/targets/mutator_hooks.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <unistd.h>

void program_path(text *out) {
    char *path = realpath("/proc/self/exe", NULL);
    text_append(out, "%s", path ? path : "ferry");
    free(path);
}

/* The programs are bin/ferry and libexec/ferry-sanitized. */
void installed_path(text *out, const char *relative) {
    text program = {0};
    program_path(&program);
    const char *slash = strrchr(program.chars, '/');
    text_append(out, "%.*s../%s", slash ? (int)(slash - program.chars + 1) : 0, program.chars,
                relative);
    text_free(&program);
}

static bool leaks_overlooked;
static bool dying_quietly;

void overlook_leaks(void) {
    leaks_overlooked = true;
}

void die_quietly_on_faults(void) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < FERRY_COUNT(faults); i++) {
        signal(faults[i], SIG_DFL);
    }
    prctl(PR_SET_DUMPABLE, 0);
    dying_quietly = true;
}

#ifdef FERRY_SANITIZED

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers and the linker look for these names. */
int __real_main(int argc, char **argv);
int __lsan_is_turned_off(void);
void __asan_on_error(void);
const char *__asan_default_options(void);
const char *__ubsan_default_options(void);

int __lsan_is_turned_off(void) {
    return leaks_overlooked;
}

void __asan_on_error(void) {
    if (dying_quietly) {
        _exit(EXIT_DIFFERS);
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

static void (*test_input)(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    test_input(bytes, size);
    return 0;
}

bool become_sanitized(const cli_arguments *arguments) {
    (void)arguments;
    return true;
}

void run_libfuzzer(const subject *tested, char **arguments,
                   void (*test)(const uint8_t *bytes, size_t size)) {
    int count = 0;
    while (arguments[count]) {
        count++;
    }
    overlook_leaks();
    mutated_subject = tested;
    test_input = test;
    _exit(__real_main(count, arguments));
}

#else

#define QUERY_PERSONALITY 0xFFFFFFFFUL

bool become_sanitized(const cli_arguments *arguments) {
    text path = {0};
    installed_path(&path, "libexec/ferry-sanitized");
    /* clang 14's ASan dies at random where the kernel randomises addresses by more than 28 bits. */
    personality((unsigned long)personality(QUERY_PERSONALITY) | ADDR_NO_RANDOMIZE);
    execv(path.chars, arguments->whole_line);
    cli_fail("this needs %s, which cannot be run: %s", path.chars, strerror(errno));
    text_free(&path);
    return false;
}

void run_libfuzzer(const subject *tested, char **arguments,
                   void (*test)(const uint8_t *bytes, size_t size)) {
    (void)tested;
    (void)arguments;
    (void)test;
    _exit(cli_fail("this build has no libFuzzer"));
}

#endif
