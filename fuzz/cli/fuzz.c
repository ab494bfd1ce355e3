#include "fuzz/cli/accepted.h"
#include "fuzz/cli/findings.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/targets/subjects.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>

enum {
    FLAG_TIME,
    FLAG_JOBS,
    FLAG_PLUGIN,
    FLAG_OUT,
    FLAG_ACCEPT,
    FLAG_CORPUS,
    FLAG_EMPTY,
    FLAG_SEED,
    FLAG_SEQUENCES,
    FLAG_JSON
};

static const cli_flag flags[] = {
    {"time", "SECONDS", "how long to fuzz each device (default 10)", 0},
    {"jobs", "N", "how many processes to fuzz with (default 1)", 'j'},
    {"plugin", "LIB", "test this library's devices instead of ferry's", 0},
    {"out", "DIR", "where findings and new inputs go (default " DEFAULT_OUT_FOLDER ")", 'o'},
    {"accept", "FILE", "rules, one a line, whose differences do not fail the run", 0},
    {"corpus", "DIR", "start from DIR/DEVICE/inputs instead of ferry's corpus", 0},
    {"empty", NULL, "start from no inputs at all", 0},
    {"seed", "N", "seed the random choices", 0},
    {"sequences", "N", "stop each process after this many, if time is left", 0},
    {"json", NULL, "print the results as JSON", 0},
};

typedef struct fuzzing {
    const cli_arguments *arguments;
    campaign_plan plan;
    const ferry_plugin *plugin;
    const char *out;
    text corpus;
    device_result *results;
    size_t count;
} fuzzing;

static bool add_device(fuzzing *f, const subject *own) {
    const char *accept = f->arguments->flags[FLAG_ACCEPT];
    for (size_t i = 0; i < f->count; i++) {
        if (f->results[i].campaign.subject.oracle == own->oracle) {
            return true;
        }
    }
    f->results = reallocate(f->results, (f->count + 1) * sizeof *f->results);
    device_result *result = &f->results[f->count++];
    *result = (device_result){.campaign.subject = *own};
    if (f->plugin) {
        result->campaign.subject.foreign = plugin_device(f->plugin, own->description->name);
        if (!result->campaign.subject.foreign) {
            cli_fail("the plugin has no %s", own->description->name);
            return false;
        }
    }
    return !accept || accepted_read(accept, own->oracle, &result->accepted);
}

static bool choose_devices(fuzzing *f) {
    for (int i = 0; i < f->arguments->operand_count; i++) {
        const subject *own = find_subject(f->arguments->operands[i]);
        if (!own || !add_device(f, own)) {
            return false;
        }
    }
    if (f->count != 0) {
        return true;
    }
    for (uint32_t i = 0; f->plugin ? i < f->plugin->device_count : subject_at(i) != NULL; i++) {
        const subject *own = f->plugin ? find_subject(f->plugin->devices[i]->name) : subject_at(i);
        if (!own || !add_device(f, own)) {
            return false;
        }
    }
    return true;
}

static bool prepare(fuzzing *f) {
    const char *const *given = f->arguments->flags;
    f->plan = (campaign_plan){.seconds = 10, .jobs = 1};
    f->out = given[FLAG_OUT] ? given[FLAG_OUT] : DEFAULT_OUT_FOLDER;
    if (!cli_count("time", given[FLAG_TIME], 100000000, &f->plan.seconds) ||
        !cli_count("jobs", given[FLAG_JOBS], 1024, &f->plan.jobs) ||
        !cli_count("seed", given[FLAG_SEED], INT32_MAX, &f->plan.seed) ||
        !cli_count("sequences", given[FLAG_SEQUENCES], INT32_MAX, &f->plan.sequences)) {
        return false;
    }
    if (given[FLAG_CORPUS] && (given[FLAG_EMPTY] || !is_folder(given[FLAG_CORPUS]))) {
        cli_fail("--corpus %s: %s", given[FLAG_CORPUS],
                 given[FLAG_EMPTY] ? "it cannot go with --empty" : "there is no such folder");
        return false;
    }
    if (given[FLAG_CORPUS]) {
        text_append(&f->corpus, "%s", given[FLAG_CORPUS]);
    } else {
        installed_path(&f->corpus, "share/ferry/corpus");
    }
    f->plugin = given[FLAG_PLUGIN] ? plugin_load(f->arguments, given[FLAG_PLUGIN]) : NULL;
    return (f->plugin || !given[FLAG_PLUGIN]) && choose_devices(f) && output_make_folder(f->out);
}

/* New inputs are kept under --out, where the next run finds them. */
static bool fuzz_device(const fuzzing *f, device_result *result) {
    const char *name = result->campaign.subject.description->name;
    bool empty = f->arguments->flags[FLAG_EMPTY] != NULL;
    text kept = {0};
    text fresh = {0};
    text seeds = {0};
    kept_inputs_path(&kept, f->out, name);
    corpus_inputs_path(&seeds, f->corpus.chars, name);
    bool ran = output_make_folder(kept.chars) && (!empty || folder_make_beside(kept.chars, &fresh));
    if (ran) {
        campaign_plan plan = f->plan;
        plan.working_inputs = empty ? fresh.chars : kept.chars;
        plan.seed_inputs = !empty && is_folder(seeds.chars) ? seeds.chars : NULL;
        fprintf(stderr, "fuzzing %s for %u s, from %zu inputs\n", name, plan.seconds,
                empty ? 0 : folder_count_files(kept.chars) + folder_count_files(seeds.chars));
        ran = campaign_run(&result->campaign, &plan);
        ran &= !empty || folder_move_files(fresh.chars, kept.chars, false);
        ran &= findings_keep(result, f->out, f->plugin);
    }
    text_free(&kept);
    text_free(&fresh);
    text_free(&seeds);
    return ran;
}

static void note_interrupt(int number) {
    (void)number;
    campaign_interrupted = 1;
}

static int fuzz_all(const fuzzing *f) {
    signal(SIGINT, note_interrupt);
    signal(SIGTERM, note_interrupt);
    size_t done = 0;
    bool ran = true;
    uint32_t broken = 0;
    for (; done < f->count && ran && !campaign_interrupted; done++) {
        ran = fuzz_device(f, &f->results[done]);
        broken += findings_count(&f->results[done], VERDICT_BROKEN);
    }
    if (campaign_interrupted) {
        fprintf(stderr,
                "interrupted; the inputs so far are in %s/inputs, where the next run starts\n",
                f->out);
    }
    if (f->arguments->flags[FLAG_JSON]) {
        findings_print_json(f->results, done);
    } else {
        findings_print(f->results, done, f->arguments->flags[FLAG_PLUGIN]);
    }
    return !ran ? EXIT_BAD_INPUT : broken ? EXIT_DIFFERS : EXIT_AGREES;
}

static int fuzz(const cli_arguments *arguments) {
    fuzzing f = {.arguments = arguments};
    int status = become_sanitized(arguments) && prepare(&f) ? fuzz_all(&f) : EXIT_BAD_INPUT;
    for (size_t i = 0; i < f.count; i++) {
        findings_free(&f.results[i]);
    }
    free(f.results);
    text_free(&f.corpus);
    return status;
}

const cli_command fuzz_command = {
    .name = "fuzz",
    .operands = "[DEVICE...]",
    .max_operands = -1,
    .summary = "Fuzz devices against the oracle, and leave each finding as a shrunk trace",
    .details =
        "With no DEVICE it takes them all. Ctrl-C ends it with the results so far, and the next\n"
        "run with the same --out goes on from there. It never writes into a corpus; merge does.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = fuzz,
};
