#include "fuzz/cli/results.h"

void json_print_string(const char *chars) {
    text quoted = {0};
    json_add_string(&quoted, "", chars);
    fputs(quoted.chars, results_stream());
    text_free(&quoted);
}

void json_print_member(const char *before, const char *key, const char *chars) {
    print_result("%s\"%s\": ", before, key);
    json_print_string(chars);
}

void json_print_rule(const char *before, const oracle *o, int rule, verdict given) {
    json_print_member(before, "rule", rule_at(o, rule)->id);
    json_print_member(", ", "evidence", rule_evidence(o, rule));
    json_print_member(", ", "summary", rule_at(o, rule)->summary);
    json_print_member(", ", "verdict", verdict_name(given));
}
