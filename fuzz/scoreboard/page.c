/* A cell links to a row of details beneath its own, which the style shows only while it is the
 * link's target. So each failure has an address: #DEVICE.RULE.COLUMN. */
#include "fuzz/scoreboard/page.h"

#include "fuzz/scoreboard/html.h"

#include <string.h>

/* The marks and the words tell the verdicts apart without their colours. */
static const struct {
    const char *mark;
    const char *meaning;
} looks[VERDICT_COUNT] = {
    [VERDICT_PASS] =
        {"&#x2713;",
         "Every case that ran agrees. If some could not run, the cell says how many did."},
    [VERDICT_BROKEN] = {"&#x2715;", "A settled rule differs. Only this is a failure."},
    [VERDICT_UNSETTLED] = {"?", "A disputed rule differs. Nobody knows which side is right."},
    [VERDICT_ACCEPTED] = {"!", "It differs, and whoever ran the test had listed it as known."},
    [VERDICT_BLOCKED] = {"#",
                         "Not judged, since a rule that it depends on differs or was left out."},
    [VERDICT_UNTESTED] = {"&#x2013;", "Not judged, since cases that it needs could not be run."},
};

static void add_verdict(text *out, verdict given) {
    text_append(out, "<i aria-hidden=\"true\">%s</i> %s", looks[given].mark, verdict_name(given));
}

static void add_route(text *out, const board_column *column) {
    if (column->route == ROUTE_ROM) {
        html_add(out, "<bdi class=\"console\">%s</bdi> ROM", column->console);
    } else {
        html_add(out, "ferry %s", column->route == ROUTE_FUZZ ? "fuzz" : "test");
    }
}

static void add_name(text *out, const board_column *column) {
    html_add(out, "<span class=\"name\"><bdi>%s</bdi></span> <span class=\"route\">",
             column->emulator);
    add_route(out, column);
    if (column->has_twin) {
        html_add(out, ", <bdi>%s</bdi>", column->file);
    }
    html_add(out, "</span>");
}

/* Of the settled rules. The figures beside it say the same. */
static void add_bar(text *out, const board_column *column) {
    html_add(out, "<span class=\"bar\" aria-hidden=\"true\">");
    for (int v = 0; v < VERDICT_COUNT; v++) {
        if (column->settled[v] != 0) {
            html_add(out, "<span class=\"%s\" style=\"flex:%u\"></span>", verdict_name((verdict)v),
                     column->settled[v]);
        }
    }
    html_add(out, "</span>");
}

static void add_count(text *out, uint32_t count, verdict given) {
    if (count != 0) {
        html_add(out, " <span>%u %s</span>", count, verdict_name(given));
    }
}

/* As on a ROM's screen, a rule that could not be tested does not count against the emulator. */
static void add_score(text *out, const board_column *column) {
    const uint32_t *settled = column->settled;
    html_add(out, "<span class=\"score\"><b>%u</b> of %u</span>", settled[VERDICT_PASS],
             board_total(settled) - settled[VERDICT_UNTESTED]);
    add_bar(out, column);
    uint32_t broken = column->verdicts[VERDICT_BROKEN];
    html_add(out, "<span class=\"tally\"><span class=\"%s\">%u broken</span>",
             broken != 0 ? "some" : "none", broken);
    add_count(out, settled[VERDICT_ACCEPTED], VERDICT_ACCEPTED);
    add_count(out, settled[VERDICT_BLOCKED], VERDICT_BLOCKED);
    add_count(out, settled[VERDICT_UNTESTED], VERDICT_UNTESTED);
    if (column->was_interrupted || column->is_of_another_suite) {
        html_add(out, " <em>%s</em>", column->was_interrupted ? "interrupted" : "another suite");
    }
    html_add(out, "</span>");
}

static void add_overview(text *out, const board *b) {
    html_add(out, "<nav aria-label=\"Devices\">\n");
    for (const board_section *s = b->sections; s < b->sections + b->section_count; s++) {
        html_add(out,
                 "<div class=\"card\"><h2><a href=\"#%x\"><bdi>%s</bdi></a> "
                 "<small>passed, of settled rules tested</small></h2><ul>\n",
                 s->device, s->device);
        for (size_t i = 0; i < s->column_count; i++) {
            html_add(out, "<li><span class=\"who\">");
            add_name(out, &s->columns[i]);
            html_add(out, "</span> ");
            add_score(out, &s->columns[i]);
            html_add(out, "</li>\n");
        }
        html_add(out, "</ul></div>\n");
    }
    html_add(out, "</nav>\n");
}

static void add_legend(text *out, const board *b) {
    bool any_accepted = false;
    for (const board_section *s = b->sections; s < b->sections + b->section_count; s++) {
        for (size_t i = 0; i < s->column_count; i++) {
            any_accepted |= s->columns[i].verdicts[VERDICT_ACCEPTED] != 0;
        }
    }
    html_add(out, "<dl class=\"legend\">\n");
    for (int v = 0; v < VERDICT_COUNT; v++) {
        if (v != VERDICT_ACCEPTED || any_accepted) {
            html_add(out, "<div><dt class=\"verdict %s\">", verdict_name((verdict)v));
            add_verdict(out, (verdict)v);
            text_append(out, "</dt><dd>%s</dd></div>\n", looks[v].meaning);
        }
    }
    html_add(out, "</dl>\n<p><label><input type=\"checkbox\"> "
                  "Show only the rules that differ somewhere</label></p>\n");
}

static bool has_details(const board_cell *cell) {
    return cell->verdict != VERDICT_PASS || cell->is_in_doubt || cell->note[0] != '\0';
}

static void add_cell(text *out, const board_section *s, const board_column *column,
                     const board_cell *cell) {
    if (!cell) {
        html_add(out, "<td><span class=\"verdict absent\">not listed</span></td>");
        return;
    }
    const char *name = verdict_name(cell->verdict);
    if (!has_details(cell)) {
        html_add(out, "<td><span class=\"verdict pass\">");
        add_verdict(out, cell->verdict);
        if (cell->passed < cell->cases) {
            html_add(out, " <small>ran %u/%u</small>", cell->passed, cell->cases);
        }
        html_add(out, "</span></td>");
        return;
    }
    html_add(out, "<td><a class=\"verdict %s\" href=\"#%x.%x.%x\" aria-label=\"%s: %s in %s\">",
             name, s->device, cell->rule, column->anchor.chars, name, cell->rule, column->emulator);
    add_verdict(out, cell->verdict);
    html_add(out, cell->is_in_doubt ? " <small>in doubt</small></a></td>" : "</a></td>");
}

static void add_fact(text *out, const char *term, const char *chars) {
    if (chars[0] != '\0') {
        html_add(out, "<dt>%s</dt><dd>%s</dd>", term, chars);
    }
}

static void add_warning(text *out, bool applies, const char *words) {
    add_fact(out, "Caution", applies ? words : "");
}

static void add_failure(text *out, const board_column *column, const board_cell *cell) {
    add_fact(out, cell->verdict == VERDICT_UNSETTLED ? "ferry's choice" : "Expected",
             cell->sentence[0] != '\0' ? cell->sentence : cell->summary);
    if (cell->is_from_search) {
        add_fact(out, "Found by", "the fuzzer, and not by the rule suite");
    } else if (cell->failed_case[0] != '\0') {
        html_add(out,
                 "<dt>Case</dt><dd><code>%s</code></dd><dt>Cases differing</dt><dd>%u of the %u "
                 "that ran</dd>",
                 cell->failed_case, cell->failed, cell->cases - cell->skipped);
    }
    html_add(out, "<dt>Evidence</dt><dd>%s (model-labelled)</dd>", cell->evidence);
    add_warning(out, cell->is_unconfirmed, "The trace did not fail when it was played again.");
    add_warning(out, cell->is_unshrunk,
                "It was not fully shrunk, so the cause may be another rule.");
    add_warning(out, column->is_of_another_suite,
                "This ROM had another suite. So there is no trace, and the sentence may not say "
                "what its case tested.");
}

static void add_blockers(text *out, const board_section *s, const board_column *column,
                         const board_cell *cell) {
    html_add(out, "<dt>Blocked by</dt><dd>%s", cell->blocked_by ? "" : "another rule");
    for (const json_value *id = cell->blocked_by; id; id = id->next) {
        const board_cell *blocker = board_cell_of(column, id->string);
        if (blocker && has_details(blocker)) {
            html_add(out, "<a href=\"#%x.%x.%x\">%s</a>", s->device, id->string,
                     column->anchor.chars, id->string);
        } else {
            html_add(out, "%s", id->string);
        }
        html_add(out, id->next ? ", " : "");
    }
    html_add(out, ". It can be judged once that agrees, and may pass or fail then.</dd>");
}

static void add_lacks(text *out, const board_column *column, const board_cell *cell) {
    html_add(out, "<dt>%s</dt>", column->route == ROUTE_ROM ? "Because" : "For lack of");
    for (const json_value *lack = cell->lacks; lack; lack = lack->next) {
        html_add(out, "<dd>%s</dd>", lack->string);
    }
    html_add(out, cell->lacks ? "" : "<dd>a finished run of its cases</dd>");
}

/* The line that failed has the only remark that starts so. */
static void add_trace(text *out, const char *trace) {
    text line = {0};
    html_add(out, "<pre>");
    while (*trace != '\0') {
        size_t length = strcspn(trace, "\n");
        text_cut(&line, 0);
        text_add(&line, trace, length);
        html_add(out, strstr(line.chars, "    # ") ? "<mark>%s</mark>\n" : "%s\n", line.chars);
        trace += length + (trace[length] != '\0');
    }
    html_add(out, "</pre>");
    text_free(&line);
}

static void add_details(text *out, const board_section *s, const board_column *column,
                        const board_cell *cell) {
    const char *name = verdict_name(cell->verdict);
    html_add(out,
             "<tr class=\"details of-%s\" id=\"%x.%x.%x\" tabindex=\"-1\"><td colspan=\"%u\">"
             "<div><a class=\"close\" href=\"#%x.%x\">Close</a><h3><bdi>%s</bdi>: %s in ",
             name, s->device, cell->rule, column->anchor.chars, (unsigned)s->column_count + 1,
             s->device, cell->rule, cell->rule, name);
    add_name(out, column);
    html_add(out, "</h3><dl>");
    if (verdict_is_failure(cell->verdict)) {
        add_failure(out, column, cell);
    } else if (cell->verdict == VERDICT_BLOCKED) {
        add_blockers(out, s, column, cell);
    } else if (cell->verdict == VERDICT_UNTESTED) {
        add_lacks(out, column, cell);
    }
    add_warning(out, cell->is_in_doubt, "From the same cases, ferry now comes to another verdict.");
    add_fact(out, "Note", cell->note);
    html_add(out, "</dl>");
    if (cell->trace[0] != '\0') {
        add_trace(out, cell->trace);
    }
    html_add(out, "</div></td></tr>\n");
}

static void add_rule(text *out, const board_section *s, const board_cell *row) {
    bool differs = false;
    for (size_t i = 0; i < s->column_count; i++) {
        const board_cell *cell = board_cell_of(&s->columns[i], row->rule);
        differs |= cell && verdict_is_failure(cell->verdict);
    }
    html_add(out,
             "<tr class=\"%s\" id=\"%x.%x\"><th scope=\"row\"><b>%s</b> <span>%s</span> "
             "<small>%s</small></th>",
             differs ? "differs" : "agrees", s->device, row->rule, row->rule, row->summary,
             row->evidence);
    for (size_t i = 0; i < s->column_count; i++) {
        add_cell(out, s, &s->columns[i], board_cell_of(&s->columns[i], row->rule));
    }
    html_add(out, "</tr>\n");
    for (size_t i = 0; i < s->column_count; i++) {
        const board_cell *cell = board_cell_of(&s->columns[i], row->rule);
        if (cell && has_details(cell)) {
            add_details(out, s, &s->columns[i], cell);
        }
    }
}

static void add_heads(text *out, const board_section *s) {
    html_add(out, "<thead><tr><th scope=\"col\">Rule, and its evidence</th>");
    for (size_t i = 0; i < s->column_count; i++) {
        html_add(out, "<th scope=\"col\">");
        add_name(out, &s->columns[i]);
        html_add(out, "</th>");
    }
    html_add(out, "</tr></thead>\n<tbody><tr class=\"scores\"><th scope=\"row\">Settled rules "
                  "passed, of those tested</th>");
    for (size_t i = 0; i < s->column_count; i++) {
        html_add(out, "<td>");
        add_score(out, &s->columns[i]);
        html_add(out, "<span class=\"version\">%s</span></td>", s->columns[i].version);
    }
    html_add(out, "</tr>\n");
}

static void add_runs(text *out, const board_section *s) {
    html_add(out, "<details><summary>How these were run</summary>\n");
    for (const board_column *c = s->columns; c < s->columns + s->column_count; c++) {
        html_add(out, "<h3>");
        add_name(out, c);
        html_add(out, "</h3><dl>");
        add_fact(out, "Version", c->version[0] != '\0' ? c->version : "not given");
        if (c->command[0] != '\0') {
            html_add(out, "<dt>Command</dt><dd><code>%s</code></dd>", c->command);
        }
        if (c->route == ROUTE_ROM) {
            html_add(out, "<dt>ROM</dt><dd>from ferry %s%s</dd>", c->release,
                     c->is_of_another_suite ? ", with another suite" : "");
        }
        html_add(out, "</dl>\n");
    }
    html_add(out, "</details>\n");
}

static void add_section(text *out, const board_section *s) {
    enum { MOST_ACROSS_A_PHONE = 5 };
    unsigned columns = (unsigned)s->column_count;
    html_add(out,
             "<section id=\"%x\"><h2>%s</h2>\n"
             "<table style=\"--columns:%u;--across:%u\" aria-label=\"%s\">",
             s->device, s->device, columns,
             columns < MOST_ACROSS_A_PHONE ? columns : MOST_ACROSS_A_PHONE, s->device);
    add_heads(out, s);
    for (size_t i = 0; i < s->row_count; i++) {
        add_rule(out, s, &s->rows[i]);
    }
    html_add(out, "</tbody></table>\n");
    add_runs(out, s);
    html_add(out, "</section>\n");
}

void page_write(text *out, const board *b, const char *title, const char *release) {
    html_add(out,
             "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
             "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
             "style-src 'unsafe-inline'\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<title>%s</title>\n",
             title);
    text_append(out, "<style>\n%s</style></head>\n", (const char *)page_style);
    html_add(out,
             "<body><header><h1>%s</h1>\n"
             "<p>Emulated devices, tested rule by rule against ferry&#39;s written specifications. "
             "Choose a verdict in a table to see its cause.</p>\n"
             "<p class=\"caveat\"><strong>Nothing here was checked on a physical console.</strong> "
             "The rules rest on references, other people&#39;s hardware tests and other emulators. "
             "Each rule&#39;s evidence is <em>model-labelled</em>: assigned by a language model "
             "from those sources, and not checked by a person.</p></header>\n<main>\n",
             title);
    add_overview(out, b);
    add_legend(out, b);
    for (size_t i = 0; i < b->section_count; i++) {
        add_section(out, &b->sections[i]);
    }
    html_add(out,
             "</main>\n<footer>Made by <code>ferry report</code>, of ferry %s. To see a failure "
             "yourself, save its trace as a file, and give that to <code>ferry rom</code> or to "
             "<code>ferry run --plugin</code>.</footer></body></html>\n",
             release);
}
