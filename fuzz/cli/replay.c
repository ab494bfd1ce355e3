#include "fuzz/cli/replay.h"

#include "ferry/ferry.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/targets/subjects.h"
#include "fuzz/trace/description.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

enum { STATEMENT_MAX_CPU_SECONDS = 10 };

static const replay *watched;
static volatile sig_atomic_t seconds_in_statement;

/* The last resort against a plugin that never returns, or a statement that is too much work. Only
 * processor time counts, so waiting on a pipe does not. It ends the program, so stdio will do. */
static void count_second(int number) {
    (void)number;
    if (++seconds_in_statement < STATEMENT_MAX_CPU_SECONDS) {
        return;
    }
    output_remove_unfinished();
    cli_fail_at(watched->path, watched->line,
                watched->plugin ? "the plugin hangs: this statement has run for 10 seconds"
                                : "a statement is limited to 10 seconds of work; repeat it less");
    _exit(watched->plugin ? EXIT_DIFFERS : EXIT_BAD_INPUT);
}

/* A plugin that calls exit(0) must not pass for one that agrees. */
static void catch_exit(void) {
    if (watched && watched->plugin) {
        output_remove_unfinished();
        cli_fail_at(watched->path, watched->line, "the plugin ended the program");
        _exit(EXIT_DIFFERS);
    }
}

static void set_watchdog(const replay *r) {
    watched = r;
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = count_second, .sa_flags = SA_RESTART},
              NULL);
    struct timeval period = {.tv_sec = r != NULL};
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

static play_result start_case(replay *r, const trace_case *current) {
    const char *name = current->device->name;
    r->disputed_rule = RULE_NONE;
    if (r->on_oracle) {
        const oracle *o = subject_named(name)->oracle;
        return player_start(&r->player, current, PLAY_ORACLE, o->device, o);
    }
    if (!r->plugin) {
        return player_start(&r->player, current, PLAY_OWN, current->device, NULL);
    }
    const ferry_device *code = plugin_device(r->plugin, name);
    if (!code) {
        text_append(&r->player.error, "the plugin has no %s", name);
        return PLAY_REFUSED;
    }
    return player_start(&r->player, current, PLAY_FOREIGN, code, NULL);
}

static void report(replay *r) {
    if (r->json) {
        json_print_member(r->differences ? ",\n  {" : "\n  {", "file", cli_file_name(r->path));
        printf(", \"line\": %" PRIu64, r->line);
        json_print_member(", ", "device", r->player.current.device->name);
        json_print_member(", ", "subject", r->player.difference.subject);
        json_print_member(", ", "remark", text_string(&r->player.difference.remark));
    }
    r->differences++;
    r->report(r);
    printf("%s", r->json ? "}" : "");
}

static void replay_file(replay *r, FILE *file) {
    trace_reader *reader = reader_open(file, r->path, &ferry_builtin, r->plugin);
    play_result result = PLAY_AGREES;
    statement s;
    while (result != PLAY_REFUSED && reader_next(reader, &s)) {
        r->line = reader->source.number;
        seconds_in_statement = 0;
        result = s.kind == STATEMENT_DEVICE ? start_case(r, &reader->current)
                                            : player_play(&r->player, &s);
        if (result == PLAY_DIFFERS) {
            report(r);
        }
        if (r->on_oracle && r->player.disputed_step != RULE_NONE) {
            r->disputed_rule = r->player.disputed_step;
            r->disputed_line = r->line;
        }
    }
    const text *error = result == PLAY_REFUSED ? &r->player.error : &reader->error;
    if (error->length != 0) {
        r->line = reader->source.number;
        r->bad_input = true;
        text_append(&r->error, "%s", error->chars);
        cli_fail_at(r->path, r->line, error->chars);
    }
    reader_close(reader);
}

void replay_files(replay *r, char *const *paths, int count) {
    atexit(catch_exit);
    printf("%s", r->json ? "{\"differences\": [" : "");
    for (int i = 0; i < count && !r->bad_input; i++) {
        r->path = paths[i];
        r->line = 0;
        FILE *file = cli_open(paths[i]);
        if (file) {
            set_watchdog(r);
            replay_file(r, file);
            set_watchdog(NULL);
            cli_close(file);
        } else {
            r->bad_input = true;
            text_append(&r->error, "the file cannot be read");
        }
    }
    if (!r->json) {
        return;
    }
    printf("],\n \"cases\": %" PRIu64 ", \"values_compared\": %" PRIu64, r->player.cases_started,
           r->player.values_compared);
    if (r->bad_input) {
        json_print_member(",\n \"error\": {", "file", cli_file_name(r->path));
        printf(", \"line\": %" PRIu64, r->line);
        json_print_member(", ", "cause", r->error.chars);
        printf("}");
    }
}

void replay_free(replay *r) {
    player_free(&r->player);
    text_free(&r->error);
}

void replay_print_place(const replay *r) {
    printf("%s:%" PRIu64 ": %s: ", cli_file_name(r->path), r->line, r->player.difference.subject);
}

const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

void replay_print_counts(const replay *r) {
    uint64_t cases = r->player.cases_started;
    uint64_t values = r->player.values_compared;
    printf("%" PRIu64 " case%s, %" PRIu64 " value%s compared", cases, plural(cases), values,
           plural(values));
}
