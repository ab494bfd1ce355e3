#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/replay.h"
#include "fuzz/cli/vcd.h"
#include "fuzz/cli/wav.h"

#include <inttypes.h>
#include <string.h>

enum { FLAG_PLUGIN, FLAG_VCD, FLAG_WAV, FLAG_JSON };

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

static void report(replay *r) {
    const play_difference *d = &r->player.difference;
    if (r->json) {
        json_print_member(", ", "expected", d->in_trace.chars);
        json_print_member(", ", "actual", d->from_device.chars);
        return;
    }
    replay_print_place(r);
    printf("expected %s, got %s%s%s\n", d->in_trace.chars,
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

static int run(const cli_arguments *arguments) {
    replay r = {.json = arguments->flags[FLAG_JSON] != NULL, .report = report};
    const char *library = arguments->flags[FLAG_PLUGIN];
    r.plugin = library ? plugin_load(arguments, library) : NULL;
    if (library && !r.plugin) {
        return EXIT_BAD_INPUT;
    }
    recordings out = {NULL, NULL};
    bool good = open_recordings(arguments, &out);
    if (good) {
        r.player.watch = out.vcd || out.wav ? record_moment : NULL;
        r.player.watch_context = &out;
        replay_files(&r, arguments->operands, arguments->operand_count);
        good = !r.bad_input;
        if (r.json) {
            printf("}\n");
        } else if (good) {
            replay_print_counts(&r);
            printf(", %" PRIu64 " mismatch%s\n", r.differences, r.differences == 1 ? "" : "es");
        }
    }
    good = out.wav ? wav_close(out.wav, good) : good;
    good = out.vcd ? vcd_close(out.vcd, good) : good;
    replay_free(&r);
    return !good ? EXIT_BAD_INPUT : r.differences ? EXIT_DIFFERS : EXIT_AGREES;
}

const cli_command run_command = {
    .name = "run",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Replay traces on a device, and compare the values that they expect",
    .details = "A FILE of - is standard input.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = run,
};
