#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/report.h"
#include "fuzz/cli/sanitized.h"

enum {
    FLAG_TIME = ASSESSMENT_FLAG_COUNT,
    FLAG_JOBS,
    FLAG_CORPUS,
    FLAG_EMPTY,
    FLAG_SEED,
    FLAG_SEQUENCES
};

static const cli_flag flags[] = {
    ASSESSMENT_FLAGS,
    {"time", "SECONDS", "how long to fuzz each device (default 10)", 0},
    {"jobs", "N", "how many processes to fuzz with (default 1)", 'j'},
    {"corpus", "DIR", "start from DIR/DEVICE/inputs instead of ferry's corpus", 0},
    {"empty", NULL, "start from no inputs at all", 0},
    {"seed", "N", "seed the random choices", 0},
    {"sequences", "N", "stop each process after this many, if time is left", 0},
};

typedef struct fuzzing {
    assessment assessment;
    campaign_plan plan;
    bool empty;
    text corpus;
} fuzzing;

static bool prepare(fuzzing *f, const cli_arguments *arguments) {
    const char *const *given = arguments->flags;
    f->plan = (campaign_plan){.seconds = 10, .jobs = 1};
    f->empty = given[FLAG_EMPTY] != NULL;
    if (!cli_count("time", given[FLAG_TIME], 100000000, &f->plan.seconds) ||
        !cli_count("jobs", given[FLAG_JOBS], 1024, &f->plan.jobs) ||
        !cli_count("seed", given[FLAG_SEED], INT32_MAX, &f->plan.seed) ||
        !cli_count("sequences", given[FLAG_SEQUENCES], INT32_MAX, &f->plan.sequences)) {
        return false;
    }
    if (given[FLAG_CORPUS] && (f->empty || !is_folder(given[FLAG_CORPUS]))) {
        cli_fail("--corpus %s: %s", given[FLAG_CORPUS],
                 f->empty ? "it cannot go with --empty" : "there is no such folder");
        return false;
    }
    if (given[FLAG_CORPUS]) {
        text_append(&f->corpus, "%s", given[FLAG_CORPUS]);
    } else {
        installed_path(&f->corpus, "share/ferry/corpus");
    }
    return assessment_open(&f->assessment, arguments) && output_make_folder(f->assessment.out);
}

/* New inputs are kept under --out, where the next run finds them. */
static bool search(const fuzzing *f, device_result *result) {
    const char *name = result->subject.description->name;
    text kept = {0};
    text fresh = {0};
    text seeds = {0};
    kept_inputs_path(&kept, f->assessment.out, name);
    corpus_inputs_path(&seeds, f->corpus.chars, name);
    bool ran =
        output_make_folder(kept.chars) && (!f->empty || folder_make_beside(kept.chars, &fresh));
    if (ran) {
        campaign_plan plan = f->plan;
        plan.subject = result->subject;
        plan.source = f->assessment.source;
        plan.detours = suite_detours(&f->assessment, result);
        plan.working_inputs = f->empty ? fresh.chars : kept.chars;
        plan.seed_inputs = !f->empty && is_folder(seeds.chars) ? seeds.chars : NULL;
        folder_remove_empty_inputs(kept.chars); /* an earlier run's are not this one's failure */
        fprintf(stderr, "fuzzing %s for %u s, from %zu inputs\n", name, plan.seconds,
                f->empty ? 0 : folder_count_files(kept.chars) + folder_count_files(seeds.chars));
        ran = campaign_run(&result->campaign, &plan, result->findings);
        /* A worker that is killed may be in the middle of one. */
        size_t lost = folder_remove_empty_inputs(plan.working_inputs);
        if (lost > (interrupted ? plan.jobs : 0)) {
            cli_fail("%zu new input%s could not be written to %s; is the disk full?", lost,
                     plural(lost), kept.chars);
            ran = false;
        }
        ran &= !f->empty || folder_move_files(fresh.chars, kept.chars, false);
    }
    text_free(&kept);
    text_free(&fresh);
    text_free(&seeds);
    return ran;
}

static int fuzz_device(fuzzing *f, device_result *result) {
    assessment *a = &f->assessment;
    if (!suite_run(a, result)) {
        return EXIT_BAD_INPUT;
    }
    a->done++;
    bool ran = findings_keep(a, result) && (interrupted || search(f, result));
    if (!findings_keep(a, result) || !ran) {
        return EXIT_BAD_INPUT;
    }
    if (findings_count(result, VERDICT_BROKEN) != 0) {
        return EXIT_DIFFERS;
    }
    if (result->campaign.values_compared == 0) {
        return cli_fail("the search compared nothing on %s, so there is no verdict",
                        result->subject.description->name);
    }
    return EXIT_AGREES;
}

static int fuzz_all(fuzzing *f) {
    assessment *a = &f->assessment;
    int status = EXIT_AGREES;
    catch_interrupts();
    for (size_t i = 0; i < a->count && i == a->done && !interrupted; i++) {
        status = worse_status(status, fuzz_device(f, &a->devices[i]));
    }
    if (interrupted && !has_libfuzzer) {
        fprintf(stderr, "interrupted\n");
    } else if (interrupted) {
        fprintf(stderr,
                "interrupted; the inputs so far are in %s/inputs, where the next run starts\n",
                a->out);
    }
    if (status == EXIT_AGREES && a->done < a->count) {
        status = cli_fail("%s was never reached, so there is no verdict",
                          a->devices[a->done].subject.description->name);
    }
    if (a->json) {
        report_fuzz_json(a);
    } else if (a->done != 0) {
        report_fuzz(a);
    }
    return status;
}

static int fuzz(const cli_arguments *arguments) {
    fuzzing f = {0};
    int status =
        become_sanitized(arguments) && prepare(&f, arguments) ? fuzz_all(&f) : EXIT_BAD_INPUT;
    assessment_free(&f.assessment);
    text_free(&f.corpus);
    return status;
}

const cli_command fuzz_command = {
    .name = "fuzz",
    .operands = "[DEVICE...]",
    .max_operands = -1,
    .summary = "Test each rule, then search at random for what those cases miss",
    .details =
        "With no DEVICE it takes them all. Ctrl-C ends it with the results so far, and the next\n"
        "run with the same --out goes on from there. It never writes into a corpus; merge does.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = fuzz,
};
