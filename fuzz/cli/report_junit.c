/* A test case for each rule. Only a broken rule is a failure, and only a pass is a success. */
#include "fuzz/cli/report.h"

#include <string.h>

/* XML 1.0 has no way to write most control characters, nor U+FFFE and U+FFFF. */
static void put_escaped(FILE *out, const char *chars) {
    while (*chars != '\0') {
        size_t size = text_character_size(chars);
        bool forbidden = strncmp(chars, "\xEF\xBF\xBE", 3) == 0 ||
                         strncmp(chars, "\xEF\xBF\xBF", 3) == 0 ||
                         ((unsigned char)*chars < ' ' && *chars != '\n');
        if (size == 0 || forbidden) {
            fputc('?', out);
        } else if (strchr("<>&\"", *chars)) {
            fprintf(out, "&#%d;", *chars);
        } else {
            fwrite(chars, 1, size, out);
        }
        chars += size ? size : 1;
    }
}

static void append_reason(text *out, const device_result *result, int rule) {
    const rule_result *r = &result->rules[rule];
    text_append(out, "%s", verdict_name(r->verdict));
    if (r->failed) {
        text_append(out, ": %s", r->failed->sentence.chars);
    } else if (r->verdict == VERDICT_BLOCKED && rule_flags_count(&r->blocked_by) != 0) {
        text_append(out, " by ");
        append_rules(out, result->subject.oracle, &r->blocked_by);
    } else if (r->verdict == VERDICT_UNTESTED) {
        text_append(out, "%s", result->rom ? ", because: " : ", for lack of: ");
        append_lacks(out, result, rule);
    }
}

static void put_rule(FILE *out, const device_result *result, int rule) {
    const rule_result *r = &result->rules[rule];
    const oracle_rule *stated = rule_at(result->subject.oracle, rule);
    fprintf(out, "  <testcase classname=\"%s\" name=\"%s: ", result->subject.description->name,
            stated->id);
    put_escaped(out, stated->summary);
    if (r->verdict == VERDICT_PASS) {
        fputs("\"/>\n", out);
        return;
    }
    const char *element = r->verdict == VERDICT_BROKEN ? "failure" : "skipped";
    text reason = {0};
    append_reason(&reason, result, rule);
    fprintf(out, "\"><%s message=\"", element);
    put_escaped(out, reason.chars);
    fputs("\">", out);
    put_escaped(out, text_string(&result->findings[rule].trace));
    fprintf(out, "</%s></testcase>\n", element);
    text_free(&reason);
}

void report_junit(const assessment *a, FILE *out) {
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ferry\">\n", out);
    for (size_t i = 0; i < a->done; i++) {
        const device_result *result = &a->devices[i];
        uint32_t total = count_rules(result);
        uint32_t broken = count_verdicts(result, VERDICT_BROKEN);
        fprintf(
            out,
            " <testsuite name=\"%s\" tests=\"%u\" failures=\"%u\" errors=\"0\" skipped=\"%u\">\n",
            result->subject.description->name, total, broken,
            total - broken - count_verdicts(result, VERDICT_PASS));
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            if (result->rules[rule].listed) {
                put_rule(out, result, rule);
            }
        }
        fputs(" </testsuite>\n", out);
    }
    fputs("</testsuites>\n", out);
}
