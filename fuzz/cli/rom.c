#include "fuzz/rom/rom.h"

#include "ferry/ferry.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/rom_suite.h"
#include "fuzz/devices/machines.h"

#include <inttypes.h>

enum { FLAG_OUT, FLAG_SKIP, FLAG_JSON, FLAG_SUITE, FLAG_WITHOUT };

static const cli_flag flags[] = {
    {"out", "OUT", "the file to write; with --suite, the folder", 'o'},
    {"skip", NULL, "leave out the cases that a guest cannot perform", 0},
    {"json", NULL, "print the results as JSON", 0},
    {"suite", NULL, "write the rule suite of each device named, or of all", 0},
    {"without", "RULES", "with --suite: leave out these rules, which have commas between them", 0},
};

typedef struct export_job {
    const char *path;
    const char *out;
    bool skip;
    rom rom;
    text error; /* why nothing was written */
    uint64_t error_line;
} export_job;

static bool read_trace(export_job *job) {
    FILE *file = cli_open(job->path);
    if (!file) {
        text_append(&job->error, "the file cannot be read");
        return false;
    }
    trace_reader *reader = reader_open(file, job->path, &ferry_builtin, NULL);
    bool good = rom_build(&job->rom, rom_machines, reader, cli_file_name(job->path));
    if (!good) {
        text_append(&job->error, "%s", reader->error.chars);
        job->error_line = reader->source.number;
        cli_fail_at(job->path, job->error_line, job->error.chars);
    }
    reader_close(reader);
    cli_close(file);
    return good;
}

static bool check_rom(export_job *job) {
    const rom *r = &job->rom;
    if (r->device && !rom_guests_are_built(r->device)) {
        append_missing_guests(&job->error, r->device);
    } else if (r->cases == 0 || (r->refusal_count != 0 && !job->skip)) {
        for (size_t i = 0; i < r->refusal_count; i++) {
            cli_fail_at(job->path, r->refusals[i].line, r->refusals[i].cause);
        }
        job->error_line = r->refusals[0].line;
        if (r->cases == 0) {
            text_append(&job->error, "no case can go into a ROM");
        } else {
            text_append(&job->error, "%zu case%s cannot go into a ROM; --skip exports the rest",
                        r->refusal_count, plural(r->refusal_count));
        }
    } else if (rom_is_misnamed(r, job->out)) {
        text_append(&job->error, "a trace of %s makes a %s file, not %s", r->device, r->suffix,
                    job->out);
    } else {
        return true;
    }
    cli_fail("%s", job->error.chars);
    return false;
}

static bool write_rom(export_job *job) {
    bool written = output_write(job->out, job->rom.file.data, job->rom.file.size);
    if (!written) {
        text_append(&job->error, "the ROM cannot be written");
    }
    return written;
}

static void print_json(const export_job *job) {
    const rom *r = &job->rom;
    print_result("{\"left_out\": [");
    for (size_t i = 0; i < r->refusal_count; i++) {
        print_result("%s\n  {\"case_line\": %" PRIu64 ", \"line\": %" PRIu64, i ? "," : "",
                     r->refusals[i].case_line, r->refusals[i].line);
        json_print_member(", ", "cause", r->refusals[i].cause);
        print_result("}");
    }
    if (job->error.length != 0) {
        json_print_member("],\n \"error\": {", "file", cli_file_name(job->path));
        print_result(", \"line\": %" PRIu64, job->error_line);
        json_print_member(", ", "cause", job->error.chars);
        print_result("}}\n");
        return;
    }
    json_print_member("],\n ", "rom", job->out);
    json_print_member(", ", "device", r->device);
    print_result(", \"cases\": %" PRIu64 ", \"values_compared\": %" PRIu64
                 ", \"values_shown\": %" PRIu64 ", \"result_address\": \"%08X\"}\n",
                 r->cases, r->values_compared, r->values_shown, r->result_address);
}

static void print_summary(const export_job *job) {
    const rom *r = &job->rom;
    for (size_t i = 0; i < r->refusal_count; i++) {
        print_result("%s:%" PRIu64 ": %s: %s\n", cli_file_name(job->path), r->refusals[i].line,
                     cli_coloured(CLI_YELLOW, "case left out"), r->refusals[i].cause);
    }
    print_result("%s: %" PRIu64 " case%s, %" PRIu64 " value%s to compare, %" PRIu64
                 " to show; results at %08X\n",
                 job->out, r->cases, plural(r->cases), r->values_compared,
                 plural(r->values_compared), r->values_shown, r->result_address);
}

static int export_rom(const cli_arguments *arguments) {
    export_job job = {.path = arguments->operands[0],
                      .out = arguments->flags[FLAG_OUT],
                      .skip = arguments->flags[FLAG_SKIP] != NULL};
    if (!job.out) {
        return cli_fail("name the file to write: ferry rom FILE -o OUT");
    }
    if (!output_spares(job.out, arguments->operands, 1)) {
        return EXIT_BAD_INPUT;
    }
    bool good = read_trace(&job) && check_rom(&job) && write_rom(&job);
    if (arguments->flags[FLAG_JSON]) {
        print_json(&job);
    } else if (good) {
        print_summary(&job);
    }
    rom_free(&job.rom);
    text_free(&job.error);
    return good ? EXIT_AGREES : EXIT_BAD_INPUT;
}

static int export_any(const cli_arguments *arguments) {
    const char *const *given = arguments->flags;
    if (!given[FLAG_SUITE]) {
        return arguments->operand_count == 1 && !given[FLAG_WITHOUT]
                   ? export_rom(arguments)
                   : cli_fail(
                         "usage: ferry rom FILE -o OUT, or ferry rom --suite [DEVICE...] -o DIR");
    }
    if (!given[FLAG_OUT]) {
        return cli_fail("name the folder to write: ferry rom --suite -o DIR");
    }
    return export_suite_roms(arguments, given[FLAG_OUT], given[FLAG_WITHOUT],
                             given[FLAG_JSON] != NULL);
}

const cli_command rom_command = {
    .name = "rom",
    .operands = "FILE",
    .max_operands = -1,
    .summary = "Turn a trace, or with --suite the rule suite, into a test ROM",
    .details = "A trace's ROM shows wrong values by line, and the value of each read that expects\n"
               "none. A FILE of - is standard input. With --suite, name devices in its place.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = export_any,
};
