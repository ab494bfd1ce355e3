#include "fuzz/cli/results.h"

void json_print_string(const char *chars) {
    fputc('"', results_stream());
    while (*chars != '\0') {
        size_t size = text_character_size(chars);
        if (size == 0) {
            fputs("\\ufffd", results_stream());
        } else if (*chars == '"' || *chars == '\\') {
            print_result("\\%c", *chars);
        } else if ((unsigned char)*chars < ' ') {
            print_result("\\u%04x", (unsigned)*chars);
        } else {
            fwrite(chars, 1, size, results_stream());
        }
        chars += size ? size : 1;
    }
    fputc('"', results_stream());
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
