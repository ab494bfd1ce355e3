#include "fuzz/cli/trace_files.h"

#include "ferry/ferry.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/system/self.h"

#include <inttypes.h>
#include <signal.h>

enum { STATEMENT_MAX_CPU_SECONDS = 10 };

static const playback *watched;
static volatile sig_atomic_t seconds_in_statement;

/* Ends the program if one statement is too much work. Only processor time counts, so waiting on a
 * pipe does not. stdio is safe enough in this handler, since nothing runs after it. */
static void count_second(void) {
    if (++seconds_in_statement < STATEMENT_MAX_CPU_SECONDS) {
        return;
    }
    output_remove_unfinished();
    self_end(cli_fail_at(watched->path, watched->line,
                         "a statement is limited to 10 seconds of work; repeat it less"));
}

/* A plugin is watched from another process, through the player's heartbeat. */
static void set_watchdog(const trace_run *r, bool on) {
    if (r->playback.plugin) {
        return;
    }
    watched = &r->playback;
    self_tick_while_busy(on ? count_second : NULL);
}

static void set_running(const trace_run *r, bool running) {
    if (r->playback.player.beat) {
        r->playback.player.beat->running = running;
    }
}

static play_result play_and_report(trace_run *r, const trace_case *current, const statement *s) {
    set_running(r, true);
    play_result result = play_on_device(&r->playback, current, s);
    set_running(r, false);
    const trace_block *block = r->playback.block;
    bool *reported = &r->reported[block->place];
    *reported &= block->round > 1;
    if (result == PLAY_DIFFERS && !*reported) {
        *reported = true;
        remark_on_round(&r->playback.player.difference, block);
        r->report(r);
        if (r->playback.plugin) {
            fflush(results_stream()); /* it may end the process at any call */
        }
    }
    return result;
}

void trace_run_stop(trace_run *r, const char *cause) {
    snprintf(r->playback.error, sizeof r->playback.error, "%s", cause);
    cli_fail_at(r->playback.path, r->playback.line, cause);
}

static play_result play_statement(playback *p, const trace_case *current, const statement *s) {
    trace_run *r = p->context;
    seconds_in_statement = 0;
    play_result result = (r->play ? r->play : play_and_report)(r, current, s);
    if (result == PLAY_LACKS) {
        r->cases_skipped++;
        cli_fail("%s:%" PRIu64 ": case skipped: the %s has no %s", cli_file_name(p->path), p->line,
                 r->is_program ? "program" : "plugin", p->player.error.chars);
    }
    return result == PLAY_DIFFERS ? PLAY_AGREES : result; /* it has been reported */
}

static bool play_file(trace_run *r, const char *path) {
    playback *p = &r->playback;
    p->path = path;
    p->line = 0;
    FILE *file = cli_open(path);
    if (!file) {
        snprintf(p->error, sizeof p->error, "the file cannot be read");
        return false;
    }
    set_watchdog(r, true);
    bool good = playback_file(p, file, path);
    set_watchdog(r, false);
    cli_close(file);
    if (!good) {
        cli_fail_at(path, p->line, p->error);
    }
    return good;
}

void trace_run_files(trace_run *r, char *const *paths, int count) {
    r->playback.devices = &ferry_builtin;
    r->playback.play = play_statement;
    r->playback.context = r;
    for (int i = 0; i < count && !r->bad_input; i++) {
        r->files_begun = i + 1;
        r->bad_input = !play_file(r, paths[i]);
    }
    set_running(r, true);
    player_free(&r->playback.player);
    set_running(r, false);
    r->finished = true;
}

void trace_run_begin(const trace_run *r) {
    print_result("%s", r->json ? "{\"differences\": [" : "");
}

void trace_run_end(const trace_run *r) {
    if (!r->json) {
        return;
    }
    print_result("],\n \"cases\": %" PRIu64 ", \"cases_skipped\": %" PRIu64
                 ", \"values_compared\": %" PRIu64,
                 r->playback.player.cases_started, r->cases_skipped,
                 r->playback.player.values_compared);
    if (r->playback.error[0] != '\0') {
        json_print_member(",\n \"error\": {", "file", cli_file_name(r->playback.path));
        print_result(", \"line\": %" PRIu64, r->playback.line);
        json_print_member(", ", "cause", r->playback.error);
        print_result("}");
    }
}

void trace_run_print_place(trace_run *r, const play_difference *d) {
    if (r->json) {
        json_print_member(r->differences ? ",\n  {" : "\n  {", "file",
                          cli_file_name(r->playback.path));
        print_result(", \"line\": %" PRIu64, r->playback.line);
        json_print_member(", ", "device", r->playback.player.current.device->name);
        json_print_member(", ", "subject", d->subject);
        json_print_member(", ", "remark", text_string(&d->remark));
    } else {
        print_result("%s:%" PRIu64 ": %s: ", cli_file_name(r->playback.path), r->playback.line,
                     d->subject);
    }
    r->differences++;
}

void trace_run_print_counts(const trace_run *r) {
    uint64_t cases = r->playback.player.cases_started;
    uint64_t values = r->playback.player.values_compared;
    print_result("%" PRIu64 " case%s, ", cases, plural(cases));
    if (r->cases_skipped != 0) {
        print_result("%" PRIu64 " skipped, ", r->cases_skipped);
    }
    print_result("%" PRIu64 " value%s compared", values, plural(values));
}

int trace_run_fail_for_no_values(const trace_run *r) {
    return cli_fail("nothing was compared, so there is no verdict: %s",
                    r->cases_skipped                    ? "the device lacks what the cases need"
                    : r->playback.player.values_outside ? "every value is outside ferry's model"
                                                        : "no read or get has '= VALUE'");
}
