/* The command `report`. */
#include "ferry/ferry.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/report.h"
#include "fuzz/cli/rom_assessment.h"
#include "fuzz/scoreboard/page.h"
#include "fuzz/scoreboard/trace_report.h"
#include "fuzz/system/files.h"
#include "fuzz/system/streams.h"

#include <errno.h>
#include <string.h>

enum { REPORT_OUT, REPORT_TITLE };

static const cli_flag flags[] = {
    {"out", "OUT", "the HTML file to write", 'o'},
    {"title", "TEXT", "the page's heading (default 'ferry scoreboard')", 0},
};

typedef struct gathering {
    board board;
    const char *out;
    size_t count;
} gathering;

static bool print_into(text *json, const assessment *a) {
    FILE *scratch = stream_temporary();
    bool good = scratch != NULL;
    if (good) {
        results_divert(scratch);
        report_test_json(a);
        results_divert(NULL);
        good = fflush(scratch) == 0 && fseek(scratch, 0, SEEK_SET) == 0;
        char block[4096];
        for (size_t size; good && (size = fread(block, 1, sizeof block, scratch)) != 0;) {
            text_add(json, block, size);
        }
        good = good && !ferror(scratch);
    }
    if (!good) {
        cli_fail("cannot use a temporary file: %s", strerror(errno));
    }
    if (scratch) {
        fclose(scratch);
    }
    return good;
}

/* A ROM's result goes by way of its JSON, so that either gives the same page. */
static bool json_of(text *json, const result_file *file, const char *path) {
    if (result_file_is_json(file)) {
        text_add(json, file->content.chars, file->content.length);
        return true;
    }
    if (is_trace_report(file)) {
        cli_fail("%s: a trace's ROM gives no verdicts on rules; use one from 'ferry rom --suite'",
                 cli_file_name(path));
        return false;
    }
    assessment a;
    bool good = assess_rom_result(&a, file, path, NULL) && print_into(json, &a);
    assessment_free(&a);
    return good;
}

static bool add_file(gathering *g, char *path) {
    result_file file = {0};
    text json = {0};
    text error = {0};
    bool good = output_spares(g->out, &path, 1) && read_result_file(&file, path) &&
                json_of(&json, &file, path) &&
                board_add(&g->board, json.chars, path_name(cli_file_name(path)), &error);
    if (error.length != 0) {
        cli_fail("%s: %s", cli_file_name(path), error.chars);
    }
    g->count++;
    result_file_free(&file);
    text_free(&json);
    text_free(&error);
    return good;
}

static bool is_named_as_a_result(const char *name) {
    const char *suffix = strrchr(name, '.');
    return suffix && list_has(".json .log .txt", suffix);
}

static bool add_folder(gathering *g, const char *folder, int depth) {
    enum { MOST_DEPTH = 8 };
    folder_listing listing = {0};
    if (depth == MOST_DEPTH || !folder_list(folder, &listing)) {
        cli_fail("cannot read %s: %s", folder,
                 depth == MOST_DEPTH ? "its folders are nested too deeply" : strerror(errno));
        return false;
    }
    bool good = true;
    for (size_t i = 0; good && i < listing.count; i++) {
        text path = {0};
        text_append(&path, "%s%s%s", folder, *path_name(folder) != '\0' ? "/" : "",
                    listing.names[i]);
        if (path_kind_of(path.chars, NULL) == PATH_IS_FOLDER) {
            good = add_folder(g, path.chars, depth + 1);
        } else if (is_named_as_a_result(listing.names[i])) {
            good = add_file(g, path.chars);
        }
        text_free(&path);
    }
    folder_listing_free(&listing);
    return good;
}

static bool add_operand(gathering *g, char *path) {
    if (path_kind_of(path, NULL) != PATH_IS_FOLDER) {
        return add_file(g, path);
    }
    size_t before = g->count;
    bool good = add_folder(g, path, 0);
    if (good && g->count == before) {
        cli_fail("%s has no .json, .log or .txt file", path);
    }
    return good && g->count != before;
}

static int report(const cli_arguments *arguments) {
    gathering g = {.out = arguments->flags[REPORT_OUT]};
    if (!g.out) {
        return cli_fail("name the page to write, as in -o scoreboard.html");
    }
    bool good = true;
    for (int i = 0; good && i < arguments->operand_count; i++) {
        good = add_operand(&g, arguments->operands[i]);
    }
    text page = {0};
    if (good) {
        const char *title = arguments->flags[REPORT_TITLE];
        page_write(&page, &g.board, title ? title : "ferry scoreboard", FERRY_VERSION);
        good = output_write(g.out, page.chars, page.length);
    }
    if (good) {
        print_result("%s: %zu result%s, for %zu device%s\n", g.out, g.count, plural(g.count),
                     g.board.section_count, plural(g.board.section_count));
    }
    text_free(&page);
    board_free(&g.board);
    return good ? EXIT_AGREES : EXIT_BAD_INPUT;
}

const cli_command report_command = {
    .name = "report",
    .operands = "RESULT...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Make one web page of several results: emulators across, rules down",
    .details = "A RESULT is the JSON of 'test', 'fuzz' or 'result', any file that 'result' takes,\n"
               "or a folder of .json, .log and .txt files. The status is 0 if the page is written.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = report,
};
