#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/plugin_outline.h"
#include "fuzz/cli/trace_files.h"
#include "fuzz/cli/vcd.h"
#include "fuzz/cli/wav.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FLAG_PLUGIN, FLAG_VCD, FLAG_WAV, FLAG_JSON };
/* A trace may ask for a minute of emulated time in one call. */
enum { RUN_HANG_SECONDS = 10 };

static const cli_flag flags[] = {
    {"plugin", "LIB", "play on this library's devices instead of ferry's", 0},
    {"vcd", "OUT", "write registers and outputs as waveforms", 0},
    {"wav", "OUT", "write the speaker as sound", 0},
    {"json", NULL, "print the results as JSON", 0},
};

typedef struct recordings {
    vcd_writer *vcd;
    wav_writer *wav;
} recordings;

static void record_moment(void *context, player *p, const statement *access, uint32_t value) {
    const recordings *out = context;
    if (out->vcd) {
        vcd_watch(out->vcd, p, access, value);
    }
    if (out->wav) {
        wav_watch(out->wav, p);
    }
}

static void report(trace_run *r) {
    const play_difference *d = &r->playback.player.difference;
    trace_run_print_place(r, d);
    if (r->json) {
        json_print_member(", ", "expected", d->in_trace.chars);
        json_print_member(", ", "actual", d->from_device.chars);
        print_result("}");
        return;
    }
    print_result("expected %s, got %s%s%s\n", d->in_trace.chars,
                 cli_coloured(CLI_RED, d->from_device.chars), d->remark.length ? ", " : "",
                 text_string(&d->remark));
}

static bool open_recordings(const cli_arguments *arguments, recordings *out) {
    const char *vcd = arguments->flags[FLAG_VCD];
    const char *wav = arguments->flags[FLAG_WAV];
    if (vcd && wav && strcmp(vcd, wav) == 0) {
        cli_fail("--vcd and --wav name the same file");
        return false;
    }
    return (!vcd || (output_spares(vcd, arguments->operands, arguments->operand_count) &&
                     (out->vcd = vcd_open(vcd)))) &&
           (!wav || (output_spares(wav, arguments->operands, arguments->operand_count) &&
                     (out->wav = wav_open(wav))));
}

static void print_summary(const trace_run *r) {
    trace_run_end(r);
    if (r->json) {
        print_result("}\n");
    } else if (r->playback.error[0] == '\0') {
        trace_run_print_counts(r);
        print_result(", %" PRIu64 " mismatch%s\n", r->differences, r->differences == 1 ? "" : "es");
    }
}

static int play_files(trace_run *r, const cli_arguments *arguments, const recordings *out) {
    trace_run_files(r, arguments->operands, arguments->operand_count);
    print_summary(r);
    bool good = !r->bad_input;
    good = out->wav ? wav_close(out->wav, good) : good;
    good = out->vcd ? vcd_close(out->vcd, good) : good;
    if (!good || r->differences != 0) {
        return good ? EXIT_DIFFERS : EXIT_BAD_INPUT;
    }
    bool wrote_a_file = (out->wav || out->vcd) && r->cases_skipped == 0;
    return r->playback.player.values_compared != 0 || wrote_a_file
               ? EXIT_AGREES
               : trace_run_fail_for_no_values(r);
}

static bool is_being_debugged(void) {
    FILE *status = fopen("/proc/self/status", "rb");
    bool traced = false;
    for (char line[256]; status && fgets(line, sizeof line, status);) {
        traced |= strncmp(line, "TracerPid:", 10) == 0 && strtol(line + 10, NULL, 10) != 0;
    }
    if (status) {
        fclose(status);
    }
    return traced;
}

/* A plugin may end its process with any status, or never return, so it gets one of its own. A
 * debugger wants it in this one. */
static int play_files_on_plugin(trace_run *r, const cli_arguments *arguments,
                                const recordings *out) {
    child c;
    r->playback.player.beat = shared_allocate(sizeof(heartbeat));
    if (is_being_debugged() || child_fork(&c, r->playback.player.beat, stderr)) {
        r->playback.plugin =
            plugin_load_in_child(arguments->flags[FLAG_PLUGIN], r->playback.player.beat);
        _exit(results_finish(play_files(r, arguments, out)));
    }
    bool hung = child_wait(&c, RUN_HANG_SECONDS) == CHILD_HUNG;
    int status = r->finished && c.status <= EXIT_BAD_INPUT ? c.status : EXIT_BAD_INPUT;
    if (!r->finished && r->playback.path && c.status != 128 + SIGPIPE) {
        trace_run_stop(r, hung ? "the plugin hangs: a call has not returned"
                               : "the plugin ended the program");
        print_summary(r);
        status = EXIT_DIFFERS;
    }
    /* The child has finished the files, or they are to be dropped. */
    output_remove_unfinished();
    _exit(results_finish(status));
}

static int run(const cli_arguments *arguments) {
    const char *library = arguments->flags[FLAG_PLUGIN];
    if (library && !plugin_outline(arguments, library)) {
        return EXIT_BAD_INPUT;
    }
    recordings out = {NULL, NULL};
    if (!open_recordings(arguments, &out)) {
        if (out.vcd) {
            vcd_close(out.vcd, false);
        }
        return EXIT_BAD_INPUT;
    }
    trace_run *r = shared_allocate(sizeof *r);
    r->json = arguments->flags[FLAG_JSON] != NULL;
    r->report = report;
    r->playback.player.watch = out.vcd || out.wav ? record_moment : NULL;
    r->playback.player.watch_context = &out;
    if (library) {
        results_keep_apart();
    }
    trace_run_begin(r);
    int status = (library ? play_files_on_plugin : play_files)(r, arguments, &out);
    shared_free(r, sizeof *r);
    return status;
}

const cli_command run_command = {
    .name = "run",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Play traces on a device, and compare the values that they expect",
    .details = "A FILE of - is standard input. A case that needs something the plugin lacks is\n"
               "skipped, and counted.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = run,
};
