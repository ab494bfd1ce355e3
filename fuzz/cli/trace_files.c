#include "fuzz/cli/trace_files.h"

#include "ferry/ferry.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/trace/description.h"

#include <inttypes.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

enum { STATEMENT_MAX_CPU_SECONDS = 10 };

static const replay *watched;
static volatile sig_atomic_t seconds_in_statement;

/* The last resort against a statement that is too much work. Only processor time counts, so
 * waiting on a pipe does not. It ends the program, so stdio will do. */
static void count_second(int number) {
    (void)number;
    if (++seconds_in_statement < STATEMENT_MAX_CPU_SECONDS) {
        return;
    }
    output_remove_unfinished();
    _exit(cli_fail_at(watched->path, watched->line,
                      "a statement is limited to 10 seconds of work; repeat it less"));
}

/* A plugin is watched from another process, through the player's heartbeat. */
static void set_watchdog(const replay *r, bool on) {
    if (r->plugin) {
        return;
    }
    watched = r;
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = count_second, .sa_flags = SA_RESTART},
              NULL);
    struct timeval period = {.tv_sec = on};
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

static play_result start_case(replay *r, const trace_case *current) {
    if (!r->plugin) {
        return player_start(&r->player, current, PLAY_OWN, current->device, NULL);
    }
    const ferry_device *code = plugin_device(r->plugin, current->device->name);
    if (!code) {
        r->player.cases_started++;
        text_cut(&r->player.error, 0);
        text_append(&r->player.error, "%s", current->device->name);
        return PLAY_LACKS;
    }
    return player_start(&r->player, current, PLAY_FOREIGN, code, NULL);
}

static void set_running(const replay *r, bool running) {
    if (r->player.beat) {
        r->player.beat->running = running;
    }
}

static play_result play_on_device(replay *r, const trace_case *current, const statement *s) {
    set_running(r, true);
    play_result result =
        s->kind == STATEMENT_DEVICE ? start_case(r, current) : player_play(&r->player, s);
    set_running(r, false);
    if (result == PLAY_DIFFERS) {
        r->report(r);
        if (r->plugin) {
            fflush(results_stream()); /* it may end the process at any call */
        }
    }
    return result;
}

void replay_stop(replay *r, const char *cause) {
    snprintf(r->error, sizeof r->error, "%s", cause);
    cli_fail_at(r->path, r->line, cause);
}

static void replay_file(replay *r, FILE *file) {
    trace_reader *reader = reader_open(file, r->path, &ferry_builtin, r->plugin);
    play_result result = PLAY_AGREES;
    statement s;
    while (result != PLAY_REFUSED && reader_next(reader, &s)) {
        if (result == PLAY_LACKS && s.kind != STATEMENT_DEVICE) {
            continue;
        }
        r->line = reader->source.number;
        seconds_in_statement = 0;
        result = (r->play ? r->play : play_on_device)(r, &reader->current, &s);
        if (result == PLAY_LACKS) {
            r->cases_skipped++;
            cli_fail("%s:%" PRIu64 ": case skipped: the plugin has no %s", cli_file_name(r->path),
                     r->line, r->player.error.chars);
        }
    }
    const text *error = result == PLAY_REFUSED ? &r->player.error : &reader->error;
    if (error->length != 0) {
        r->line = reader->source.number;
        r->bad_input = true;
        replay_stop(r, error->chars);
    }
    reader_close(reader);
}

void replay_files(replay *r, char *const *paths, int count) {
    for (int i = 0; i < count && !r->bad_input; i++) {
        r->path = paths[i];
        r->line = 0;
        FILE *file = cli_open(paths[i]);
        if (file) {
            set_watchdog(r, true);
            replay_file(r, file);
            set_watchdog(r, false);
            cli_close(file);
        } else {
            r->bad_input = true;
            snprintf(r->error, sizeof r->error, "the file cannot be read");
        }
    }
    set_running(r, true);
    player_free(&r->player);
    set_running(r, false);
    r->finished = true;
}

void replay_begin(const replay *r) {
    print_result("%s", r->json ? "{\"differences\": [" : "");
}

void replay_end(const replay *r) {
    if (!r->json) {
        return;
    }
    print_result("],\n \"cases\": %" PRIu64 ", \"cases_skipped\": %" PRIu64
                 ", \"values_compared\": %" PRIu64,
                 r->player.cases_started, r->cases_skipped, r->player.values_compared);
    if (r->error[0] != '\0') {
        json_print_member(",\n \"error\": {", "file", cli_file_name(r->path));
        print_result(", \"line\": %" PRIu64, r->line);
        json_print_member(", ", "cause", r->error);
        print_result("}");
    }
}

void replay_print_place(replay *r, const play_difference *d) {
    if (r->json) {
        json_print_member(r->differences ? ",\n  {" : "\n  {", "file", cli_file_name(r->path));
        print_result(", \"line\": %" PRIu64, r->line);
        json_print_member(", ", "device", r->player.current.device->name);
        json_print_member(", ", "subject", d->subject);
        json_print_member(", ", "remark", text_string(&d->remark));
    } else {
        print_result("%s:%" PRIu64 ": %s: ", cli_file_name(r->path), r->line, d->subject);
    }
    r->differences++;
}

void replay_print_counts(const replay *r) {
    uint64_t cases = r->player.cases_started;
    uint64_t values = r->player.values_compared;
    print_result("%" PRIu64 " case%s, ", cases, plural(cases));
    if (r->cases_skipped != 0) {
        print_result("%" PRIu64 " skipped, ", r->cases_skipped);
    }
    print_result("%" PRIu64 " value%s compared", values, plural(values));
}

int replay_fail_for_no_values(const replay *r) {
    return cli_fail("nothing was compared, so there is no verdict: %s",
                    r->cases_skipped ? "the plugin lacks what the cases need"
                                     : "no read or get has '= VALUE'");
}
