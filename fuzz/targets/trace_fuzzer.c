/* A libFuzzer target for the text of traces. */
#include "fuzz/replay/traces.h"
#include "fuzz/targets/mutator_hooks.h"
#include "fuzz/trace/reader.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

static FILE *open_bytes(const void *bytes, size_t size) {
    FILE *file = fmemopen((void *)bytes, size, "rb");
    CHECK(file);
    return file;
}

static bool names_a_file(const trace_case *current) {
    bool names = false;
    for (uint32_t i = 0; i < current->device->option_count; i++) {
        names |= current->settings[i].path != NULL;
    }
    return names;
}

/* Prints what the reader understood, up to an error, or to what cannot be printed: a path may hold
 * a quote, and a line may outgrow the limit. Returns the error, or an empty text. */
static text reprint(const void *bytes, size_t size, text *out) {
    FILE *file = open_bytes(bytes, size);
    trace_reader *reader = reader_open(file, "input", ferry_plugin_entry(), NULL);
    reader->most_rounds = 1;
    for (statement s; reader_next(reader, &s) && !names_a_file(&reader->current);) {
        size_t start = out->length;
        statement_print(out, &reader->current, &s);
        if (out->length - start > LINES_MAX_LENGTH) {
            text_cut(out, start);
            break;
        }
        text_append(out, "\n");
    }
    text error = {0};
    text_append(&error, "%s", text_string(&reader->error));
    reader_close(reader);
    fclose(file);
    return error;
}

/* Findings are printed traces, so whatever is printed must read back as itself. */
static void check_round_trip(const uint8_t *bytes, size_t size) {
    text once = {0};
    text twice = {0};
    text error = reprint(bytes, size, &once);
    if (once.length != 0) {
        text_free(&error);
        error = reprint(once.chars, once.length, &twice);
        if (strcmp(once.chars, text_string(&twice)) != 0) {
            check_fail("it prints as\n%swhich reads back as\n%s%s", once.chars, text_string(&twice),
                       text_string(&error));
        }
    }
    text_free(&error);
    text_free(&once);
    text_free(&twice);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size != 0) { /* some C libraries cannot open no bytes */
        FILE *file = open_bytes(bytes, size);
        replay_trace_input(file);
        fclose(file);
        check_round_trip(bytes, size);
    }
    return 0;
}
