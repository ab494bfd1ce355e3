#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/plugin_outline.h"
#include "fuzz/cli/trace_files.h"
#include "fuzz/cli/vcd.h"
#include "fuzz/cli/wav.h"
#include "fuzz/system/self.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_PLUGIN, FLAG_EXEC, FLAG_VCD, FLAG_WAV, FLAG_JSON, FLAG_IN_PROCESS };
/* A trace may ask for a minute of emulated time in one call. */
enum { RUN_HANG_SECONDS = 10 };

static const cli_flag flags[] = {
    {"plugin", "LIB", "play on this library's devices instead of ferry's", 0},
    {"exec", "COMMAND", "play on this program's, over its standard input and output", 0},
    {"vcd", "OUT", "write registers and outputs as waveforms", 0},
    {"wav", "OUT", "write the speaker as sound", 0},
    {"json", NULL, "print the results as JSON", 0},
    {"in-process", NULL, "run the plugin in ferry's own process, for a debugger", 0},
};

typedef struct run_request {
    foreign_source source;
    const char *vcd; /* these two may be NULL */
    const char *wav;
    char *const *files;
    int file_count;
} run_request;

/* What outlasts a child. */
typedef struct shared_run {
    heartbeat beat;
    trace_run run;
    unfinished_files unfinished;
    bool output_is_taken;
} shared_run;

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

static bool open_recordings(const run_request *request, recordings *out) {
    const char *vcd = request->vcd;
    const char *wav = request->wav;
    if (vcd && wav && strcmp(vcd, wav) == 0) {
        cli_fail("--vcd and --wav name the same file");
        return false;
    }
    return (!vcd || (output_spares(vcd, request->files, request->file_count) &&
                     (out->vcd = vcd_open(vcd)))) &&
           (!wav || (output_spares(wav, request->files, request->file_count) &&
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

static int play_files(trace_run *r, const run_request *request, const recordings *out) {
    trace_run_files(r, request->files, request->file_count);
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

static int play_here(shared_run *shared, const run_request *request) {
    trace_run *r = &shared->run;
    if (request->source.flag) {
        results_keep_apart();
        r->playback.player.beat = &shared->beat;
        r->playback.plugin = foreign_load(&request->source, &shared->beat);
    }
    recordings out = {NULL, NULL};
    if (!open_recordings(request, &out)) {
        if (out.vcd) {
            vcd_close(out.vcd, false);
        }
        return EXIT_BAD_INPUT;
    }
    shared->output_is_taken = results_stream() == stderr;
    r->report = report;
    r->playback.player.watch = out.vcd || out.wav ? record_moment : NULL;
    r->playback.player.watch_context = &out;
    trace_run_begin(r);
    fflush(results_stream());
    int status = play_files(r, request, &out);
    if (request->source.flag) {
        foreign_end_child(results_finish(status));
    }
    return status;
}

enum { WORD_VCD = FOREIGN_WORD_COUNT, WORD_WAV, WORD_FILES };

static void play_in_child(void *memory, char *const *words, FILE *file) {
    (void)file;
    shared_run *shared = memory;
    run_request request = {.source = foreign_in_words(words),
                           .vcd = words[WORD_VCD][0] ? words[WORD_VCD] : NULL,
                           .wav = words[WORD_WAV][0] ? words[WORD_WAV] : NULL,
                           .files = words + WORD_FILES};
    while (request.files[request.file_count]) {
        request.file_count++;
    }
    output_list_unfinished_in(&shared->unfinished);
    foreign_end_child(play_here(shared, &request));
}

static void start_child(child *c, shared_run *shared, const run_request *request) {
    const char *first[WORD_FILES] = {FOREIGN_WORDS(&request->source),
                                     request->vcd ? request->vcd : "",
                                     request->wav ? request->wav : ""};
    const char **words = allocate((WORD_FILES + (size_t)request->file_count + 1) * sizeof *words);
    for (int i = 0; i < WORD_FILES + request->file_count; i++) {
        words[i] = i < WORD_FILES ? first[i] : request->files[i - WORD_FILES];
    }
    child_start(
        c, &shared->beat,
        &(process_plan){.job = play_in_child, .shared = shared, .words = words, .log = stderr});
    free((void *)words);
}

static const char *cause_of_stop(const foreign_source *source, bool hung) {
    if (foreign_is_program(source)) {
        return hung ? "the program hangs: it has not answered"
                    : "the program ended, or broke the protocol";
    }
    return hung ? "the plugin hangs: a call has not returned" : "the plugin ended the program";
}

/* A plugin may end its process with any status, or never return, so it gets one of its own. */
static int play_apart(shared_run *shared, const run_request *request) {
    trace_run *r = &shared->run;
    child c;
    output_list_unfinished_in(&shared->unfinished);
    start_child(&c, shared, request);
    bool hung = child_wait(&c, RUN_HANG_SECONDS) == CHILD_HUNG;
    int status =
        r->finished && c.process.status <= EXIT_BAD_INPUT ? c.process.status : EXIT_BAD_INPUT;
    if (!r->finished && r->files_begun != 0 && !c.process.lost_reader) {
        if (shared->output_is_taken) {
            results_give_way();
        }
        r->playback.path = request->files[r->files_begun - 1];
        trace_run_stop(r, cause_of_stop(&request->source, hung));
        print_summary(r);
        status = EXIT_DIFFERS;
    }
    /* The child has finished the files, or they are to be dropped. */
    output_remove_unfinished();
    output_list_unfinished_in(NULL);
    return status;
}

static int run(const cli_arguments *arguments) {
    const char *const *given = arguments->flags;
    run_request request = {.vcd = given[FLAG_VCD],
                           .wav = given[FLAG_WAV],
                           .files = arguments->operands,
                           .file_count = arguments->operand_count};
    if (!foreign_choose(&request.source, given[FLAG_PLUGIN], given[FLAG_EXEC]) ||
        (request.source.flag && !plugin_outline(arguments, &request.source))) {
        return EXIT_BAD_INPUT;
    }
    shared_run *shared = shared_allocate(sizeof *shared);
    shared->run.json = given[FLAG_JSON] != NULL;
    shared->run.is_program = foreign_is_program(&request.source);
    bool apart = request.source.flag && !given[FLAG_IN_PROCESS] && !self_is_debugged();
    int status = (apart ? play_apart : play_here)(shared, &request);
    process_unshare(shared, sizeof *shared);
    return status;
}

const cli_command run_command = {
    .name = "run",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Play traces on a device, and compare the values that they expect",
    .details = "A FILE of - is standard input. A case that needs something the device lacks is\n"
               "skipped, and counted.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = run,
};
