#include "fuzz/vectors/vectors.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/installed_suite.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/system/files.h"
#include "fuzz/vectors/file.h"
#include "fuzz/vectors/seal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_OUT, FLAG_JSON };

static const cli_flag flags[] = {
    {"out", "DIR", "the folder to write, which is made if need be", 'o'},
    {"json", NULL, "print what was written as JSON", 0},
};

/* Everything is made before anything is written, so that a refusal leaves the folder as it was. */
typedef struct planned_file {
    const char *device; /* NULL for the README */
    text folder;
    text path;
    vector_file content;
} planned_file;

typedef struct plan {
    const char *out;
    text corpus;
    planned_file files[1 + DEVICE_COUNT * GROUP_COUNT];
    size_t count;
} plan;

/* With `as_text` it drops CRs, which a checkout on Windows may have added. */
static bool read_file(const char *path, bool as_text, text *content) {
    FILE *file = cli_open(path);
    if (!file) {
        return false;
    }
    char chunk[4096];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) != 0;) {
        size_t kept = 0;
        for (size_t i = 0; i < size; i++) {
            chunk[kept] = chunk[i];
            kept += !as_text || chunk[i] != '\r';
        }
        text_add(content, chunk, kept);
    }
    int cause = ferror(file) ? errno : 0;
    cli_close(file);
    if (cause) {
        cli_fail("cannot read %s: %s", path, strerror(cause));
    }
    return cause == 0;
}

static planned_file *add_file(plan *p, const char *device, vector_file content) {
    planned_file *file = &p->files[p->count++];
    *file = (planned_file){.device = device, .content = content};
    bool has_slash = *path_name(p->out) == '\0';
    text_append(&file->folder, "%s%s%s%s", p->out, has_slash ? "" : "/", device ? device : "",
                device ? "/" : "");
    text_append(&file->path, "%s%s.%s", file->folder.chars, content.name, device ? "json" : "md");
    return file;
}

static bool plan_readme(plan *p) {
    text *readme = &add_file(p, NULL, (vector_file){.name = "README"})->content.body;
    text source = {0};
    text_append(&source, "%s/vectors.md", p->corpus.chars);
    bool good = read_file(source.chars, true, readme);
    text_append(readme, "\n<!-- ");
    seal_add(readme, " ", " -->\n");
    text_free(&source);
    return good;
}

static bool read_inputs(const char *folder, const folder_listing *listing, corpus_input *inputs) {
    bool good = true;
    for (size_t i = 0; good && i < listing->count; i++) {
        text path = {0};
        text bytes = {0};
        good = read_file(path_in(&path, folder, listing->names[i]), false, &bytes);
        inputs[i] =
            (corpus_input){listing->names[i], (record *)bytes.chars, record_count(bytes.length)};
        text_free(&path);
    }
    return good;
}

static bool plan_with_inputs(plan *p, const subject *tested, const corpus_input *inputs,
                             size_t input_count) {
    const char *device = tested->description->name;
    text error = {0};
    suite s;
    vector_file files[GROUP_COUNT];
    bool good = load_installed_suite(&s, tested);
    if (good && !vectors_make(tested, &s, inputs, input_count, files, &error)) {
        cli_fail("cannot use the rule suite: %s", error.chars);
        good = false;
    }
    for (size_t group = 0; good && group < GROUP_COUNT; group++) {
        add_file(p, device, files[group]);
    }
    suite_free(&s);
    text_free(&error);
    return good;
}

static bool plan_device(plan *p, const subject *tested) {
    text folder = {0};
    folder_listing listing = {0};
    corpus_inputs_path(&folder, p->corpus.chars, tested->description->name);
    bool good = folder_list(folder.chars, &listing);
    if (!good) {
        cli_fail("cannot read the folder %s: %s", folder.chars, strerror(errno));
    }
    corpus_input *inputs = allocate(listing.count * sizeof *inputs);
    good = good && read_inputs(folder.chars, &listing, inputs) &&
           plan_with_inputs(p, tested, inputs, listing.count);
    for (size_t i = 0; i < listing.count; i++) {
        free(inputs[i].records);
    }
    free(inputs);
    folder_listing_free(&listing);
    text_free(&folder);
    return good;
}

static bool plan_all(plan *p, const cli_arguments *arguments) {
    bool chosen[DEVICE_COUNT];
    bool good = choose_subjects(arguments, chosen) && plan_readme(p);
    for (size_t i = 0; good && i < DEVICE_COUNT; i++) {
        good = !chosen[i] || plan_device(p, &subjects[i]);
    }
    return good;
}

static bool may_replace(const planned_file *file) {
    const char *path = file->path.chars;
    path_kind kind = path_kind_of(path, NULL);
    text old = {0};
    bool readable = kind != PATH_IS_FILE || read_file(path, true, &old);
    bool may = readable && (kind == PATH_IS_ABSENT || seal_is_whole(&old, &file->content.body));
    if (readable && !may) {
        cli_fail("%s is in the way: ferry did not write it, or it has been changed since. Move it, "
                 "or choose another folder",
                 path);
    }
    text_free(&old);
    return may;
}

static bool write_all(const plan *p) {
    const planned_file *end = p->files + p->count;
    bool good = true;
    for (const planned_file *file = p->files; good && file < end; file++) {
        good = may_replace(file);
    }
    for (const planned_file *file = p->files; good && file < end; file++) {
        good = output_make_folder(file->folder.chars);
    }
    for (const planned_file *file = p->files; good && file < end; file++) {
        good = output_write(file->path.chars, file->content.body.chars, file->content.body.length);
    }
    return good;
}

static void report_json(const plan *p) {
    print_result("{\"version\": %d", VECTORS_VERSION);
    json_print_member(", ", "readme", p->files[0].path.chars);
    print_result(", \"files\": [");
    for (size_t i = 1; i < p->count; i++) {
        const planned_file *file = &p->files[i];
        json_print_member(i == 1 ? "{" : ", {", "file", file->path.chars);
        json_print_member(", ", "device", file->device);
        json_print_member(", ", "group", file->content.name);
        print_result(", \"tests\": %" PRIu64 ", \"bytes\": %" PRIu64 "}",
                     (uint64_t)file->content.test_count, (uint64_t)file->content.body.length);
    }
    print_result("]}\n");
}

static void report_text(const plan *p) {
    for (size_t first = 1; first < p->count; first += GROUP_COUNT) {
        print_result("%s:", p->files[first].folder.chars);
        for (size_t group = 0; group < GROUP_COUNT; group++) {
            const vector_file *content = &p->files[first + group].content;
            print_result("%s %" PRIu64 " %s", group ? "," : "", (uint64_t)content->test_count,
                         content->name);
        }
        print_result(" tests\n");
    }
    print_result("%s gives the format\n", p->files[0].path.chars);
}

static int vectors(const cli_arguments *arguments) {
    plan p = {.out = arguments->flags[FLAG_OUT]};
    if (!p.out || strcmp(p.out, "-") == 0) {
        return cli_fail("vectors writes a folder; name it with -o DIR");
    }
    installed_path(&p.corpus, "share/ferry/corpus");
    bool good = plan_all(&p, arguments) && write_all(&p);
    if (good) {
        (arguments->flags[FLAG_JSON] ? report_json : report_text)(&p);
    }
    for (size_t i = 0; i < p.count; i++) {
        text_free(&p.files[i].folder);
        text_free(&p.files[i].path);
        text_free(&p.files[i].content.body);
    }
    text_free(&p.corpus);
    return good ? EXIT_AGREES : EXIT_BAD_INPUT;
}

const cli_command vectors_command = {
    .name = "vectors",
    .operands = "[DEVICE...]",
    .max_operands = -1,
    .summary = "Write the rule suite and a distilled corpus as JSON, for your own test runner",
    .details = "With no DEVICE it takes them all. DIR/README.md gives the format. The only files\n"
               "that it replaces are those that it wrote, and that have not been changed since.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = vectors,
};
