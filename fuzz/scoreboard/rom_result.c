#include "fuzz/scoreboard/rom_result.h"

#include "fuzz/rom/code.h"
#include "fuzz/rom/suite_rom.h"
#include "fuzz/trace/words.h"

#include <stdlib.h>
#include <string.h>

#define FAIL(...) (text_append(error, __VA_ARGS__), false)
#define DAMAGED(...) FAIL("the result is damaged: " __VA_ARGS__)

#define ID_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-"

enum { MOST_CASES = 1 << 16 };

typedef struct parser {
    rom_result *result;
    char *at; /* in the line */
    size_t capacity;
    const char *running; /* the case that has begun and not ended, or NULL */
    const char *stop_cause;
    bool has_values;
} parser;

/* Ends the word with a zero. It is empty at the line's end. */
static const char *next_word(parser *p) {
    char *start = p->at;
    p->at += strcspn(p->at, " ");
    if (*p->at != '\0') {
        *p->at++ = '\0';
        p->at += strspn(p->at, " ");
    }
    return start;
}

static const char *rest_of_line(parser *p) {
    const char *start = p->at;
    p->at += strlen(p->at);
    return start;
}

static bool next_number(parser *p, unsigned base, uint32_t *number) {
    const char *digits = next_word(p);
    uint64_t wide = 0;
    bool good = word_number((word){digits, (int)strlen(digits)}, base, &wide);
    *number = (uint32_t)wide;
    return good && wide <= UINT32_MAX;
}

/* Finds or adds the rule. NULL if that is no id, or is one too many. */
static reported_rule *rule_named(parser *p, const char *id, size_t length) {
    rom_result *r = p->result;
    if (length == 0 || length >= sizeof r->rules->id || strspn(id, ID_CHARACTERS) < length) {
        return NULL;
    }
    uint32_t index = 0;
    while (index < r->rule_count && !text_spells(id, length, r->rules[index].id)) {
        index++;
    }
    if (index == ROM_MAX_RULES) {
        return NULL;
    }
    if (index == r->rule_count) {
        memcpy(r->rules[r->rule_count++].id, id, length);
    }
    return &r->rules[index];
}

static reported_rule *next_rule(parser *p) {
    const char *id = next_word(p);
    return rule_named(p, id, strlen(id));
}

static bool take_once(parser *p, const char **member) {
    bool is_first = !*member;
    *member = rest_of_line(p);
    return is_first && **member != '\0';
}

static bool take_note(parser *p) {
    reported_rule *rule = next_rule(p);
    if (!rule || *p->at == '\0') {
        return false;
    }
    text_append(&rule->note, "%s%s", rule->note.length != 0 ? " " : "", rest_of_line(p));
    return true;
}

static bool take_heading(parser *p) {
    rom_result *r = p->result;
    r->device = next_word(p);
    r->console = next_word(p);
    r->release = next_word(p);
    return next_number(p, 16, &r->suite_hash);
}

static bool take_outcome(parser *p, reported_case *c) {
    const char *outcome = next_word(p);
    if (strcmp(outcome, "pass") == 0) {
        c->outcome = CASE_PASSED;
        return *p->at == '\0';
    }
    if (strcmp(outcome, "skipped") == 0) {
        c->outcome = CASE_SKIPPED;
        return true;
    }
    c->outcome = strcmp(outcome, "fail") == 0 ? CASE_FAILED : CASE_BLOCKED;
    return (c->outcome == CASE_FAILED || strcmp(outcome, "blocked") == 0) &&
           next_number(p, 10, &c->line) && next_number(p, 10, &c->round);
}

static bool take_case(parser *p) {
    rom_result *r = p->result;
    reported_case c = {.name = next_word(p)};
    const reported_rule *rule = rule_named(p, c.name, strcspn(c.name, "/"));
    if (!rule || !strchr(c.name, '/') || !take_outcome(p, &c) || r->case_count == MOST_CASES) {
        return false;
    }
    c.rule = (uint32_t)(rule - r->rules);
    c.remark = rest_of_line(p);
    if (r->case_count == p->capacity) {
        p->capacity = 2 * p->capacity + 64;
        r->cases = reallocate(r->cases, p->capacity * sizeof *r->cases);
    }
    r->cases[r->case_count++] = c;
    p->running = NULL;
    return true;
}

static bool take_rule(parser *p) {
    reported_rule *rule = next_rule(p);
    verdict given = verdict_named(next_word(p));
    if (!rule || rule->has_line || given == VERDICT_COUNT || given == VERDICT_ACCEPTED) {
        return false;
    }
    rule->has_line = true;
    rule->verdict = given;
    bool can_be_blocked = given != VERDICT_PASS && given != VERDICT_UNTESTED;
    while (can_be_blocked && *p->at != '\0' && rule->blocker_count < ROM_MOST_BLOCKERS) {
        const reported_rule *blocker = next_rule(p);
        if (!blocker) {
            return false;
        }
        rule->blockers[rule->blocker_count++] = (uint32_t)(blocker - p->result->rules);
    }
    p->running = NULL;
    return true;
}

static bool take_values(parser *p) {
    uint32_t count = 0;
    bool good = !p->has_values && next_number(p, 10, &count);
    p->result->values = count;
    p->has_values = true;
    return good;
}

static bool take_stored_line(parser *p, const char *key) {
    rom_result *r = p->result;
    return strcmp(key, "emulator") == 0  ? take_once(p, &r->emulator)
           : strcmp(key, "version") == 0 ? take_once(p, &r->version)
           : strcmp(key, "command") == 0 ? take_once(p, &r->command)
           : strcmp(key, "note") == 0    ? take_note(p)
                                         : strcmp(key, "suite") == 0 && take_heading(p);
}

static bool take_rom_line(parser *p, const char *key) {
    rom_result *r = p->result;
    if (r->code || p->stop_cause) {
        return strcmp(key, "end") == 0;
    }
    if (strcmp(key, "running") == 0 || strcmp(key, "stopped") == 0) {
        p->running = next_word(p);
        p->stop_cause = key[0] == 's' ? rest_of_line(p) : NULL;
        return true;
    }
    if (strcmp(key, "left") == 0) {
        r->leftovers++;
        return *rest_of_line(p) != '\0';
    }
    return strcmp(key, "case") == 0     ? take_case(p)
           : strcmp(key, "rule") == 0   ? take_rule(p)
           : strcmp(key, "values") == 0 ? take_values(p)
                                        : strcmp(key, "code") == 0 && take_once(p, &r->code);
}

/* Control characters become spaces, so that a terminal can be given any of it. */
static char *tidied(char *line) {
    char *end = line;
    for (char *at = line; *at != '\0'; at++) {
        bool is_wide_control = at[0] == '\xC2' && (at[1] & 0xE0) == 0x80;
        if (is_wide_control) {
            at[1] = ' ';
        }
        if (is_wide_control || (unsigned char)*at <= ' ' || *at == 0x7F) {
            *at = ' ';
        } else {
            end = at + 1;
        }
    }
    *end = '\0';
    return line + strspn(line, " ");
}

static bool take_line(parser *p, char *line) {
    p->at = tidied(line);
    if (*p->at == '\0' || *p->at == '#') {
        return true;
    }
    const char *key = next_word(p);
    return (p->result->device ? take_rom_line(p, key) : take_stored_line(p, key)) && *p->at == '\0';
}

static bool has_heading(const char *content) {
    return strncmp(content, "suite ", strlen("suite ")) == 0 || strstr(content, "\nsuite ");
}

static bool is_utf8(const char *chars) {
    for (size_t size = 1; size != 0 && *chars != '\0'; chars += size) {
        size = text_character_size(chars);
    }
    return *chars == '\0';
}

/* Half of a last line is left for check_ending to explain. */
static bool take_lines(parser *p, const result_file *file, text *error) {
    rom_result *r = p->result;
    uint32_t number = 1;
    for (char *line = r->chars.chars; *line != '\0'; number++) {
        size_t length = strcspn(line, "\n");
        char *next = line + length + (line[length] != '\0');
        const char *original = file->content.chars + (line - r->chars.chars);
        line[length] = '\0';
        bool is_text = is_utf8(line);
        if (is_text && (take_line(p, line) || (*next == '\0' && r->device && !r->code))) {
            line = next;
            continue;
        }
        if (!r->device && file->form == FORM_TEXT && !has_heading(file->content.chars)) {
            return FAIL(NO_RESULT_CAUSE);
        }
        return DAMAGED("line %u%s is not %s: '%.*s'", number,
                       file->form == FORM_TEXT ? "" : " of the ROM's text",
                       is_text ? "expected there" : "UTF-8", (int)(length < 100 ? length : 100),
                       original);
    }
    return true;
}

static bool check_ending(const parser *p, const result_file *file, text *error) {
    const rom_result *r = p->result;
    if (!r->device) {
        return FAIL("%s", file->form == FORM_TEXT ? NO_RESULT_CAUSE
                                                  : "the run had not reached its first case");
    }
    if (p->running) {
        return FAIL("the run %s in %s%s%s, so there are no verdicts. %s, run the ROM of: ferry "
                    "rom --suite %s --without %.*s -o DIR",
                    p->stop_cause ? "stopped" : "was still", p->running, p->stop_cause ? ": " : "",
                    p->stop_cause ? p->stop_cause : "",
                    p->stop_cause ? "To get past it" : "If it hangs there", r->device,
                    (int)strcspn(p->running, "/"), p->running);
    }
    if (!r->code || !p->has_values || file->unfinished || file->stopped) {
        return FAIL("the result is cut short%s%s, so there are no verdicts. Let the ROM reach its "
                    "grid; if it never does, 'ferry rom --suite --without RULE' leaves out the "
                    "rule on its screen",
                    r->case_count != 0 ? ", some time after " : "",
                    r->case_count != 0 ? r->cases[r->case_count - 1].name : "");
    }
    return true;
}

static bool check_rules(const rom_result *r, text *error) {
    for (const reported_rule *rule = r->rules; rule < r->rules + r->rule_count; rule++) {
        if (!rule->has_line) {
            return DAMAGED("it names %s, but has no 'rule' line for it", rule->id);
        }
    }
    return r->rule_count != 0 || DAMAGED("it has no 'rule' lines");
}

static bool check_cases(const rom_result *r, const result_file *file, text *error) {
    uint32_t passed = 0;
    uint32_t failed = 0;
    for (size_t i = 0; i < r->case_count; i++) {
        const reported_case *c = &r->cases[i];
        const reported_rule *rule = &r->rules[c->rule];
        /* A pass fits any verdict: even an untested one, if a leftover spoilt another case. */
        bool fits = c->outcome == CASE_PASSED || c->outcome == CASE_SKIPPED ||
                    verdict_is_failure(rule->verdict) ||
                    (rule->verdict == VERDICT_BLOCKED && c->outcome == CASE_BLOCKED);
        if (!fits) {
            return DAMAGED("'rule %s %s' cannot follow from the line for %s", rule->id,
                           verdict_name(rule->verdict), c->name);
        }
        passed += c->outcome == CASE_PASSED;
        failed += c->outcome == CASE_FAILED || c->outcome == CASE_BLOCKED;
    }
    return file->form != FORM_BLOCK || file->lines_unlisted != 0 ||
           (passed == file->cases_passed && failed == file->cases_failed) ||
           DAMAGED("the block's header counts other cases than its text has");
}

static const reported_rule *rule_of_entry(const rom_result *r, const code_entry *entry) {
    for (const reported_rule *rule = r->rules; rule < r->rules + r->rule_count; rule++) {
        if (code_entry_is_for(entry, rule->id)) {
            return rule;
        }
    }
    return NULL;
}

/* The code has a checksum, and every rule that fails. So no failure can be lost from the text. */
static bool check_code(const rom_result *r, text *error) {
    rom_code code;
    text cause = {0};
    bool good = code_read(&code, r->code, &cause) || DAMAGED("in its code, %s", cause.chars);
    text_free(&cause);
    good = good && (code.suite_hash == r->suite_hash || DAMAGED("its code is from another suite"));
    bool fails[ROM_MAX_RULES] = {false};
    for (uint32_t i = 0; good && i < code.count; i++) {
        const code_entry *entry = &code.entries[i];
        const reported_rule *rule = rule_of_entry(r, entry);
        good = rule || DAMAGED("its code has a rule that its 'rule' lines lack");
        if (rule) {
            fails[rule - r->rules] =
                entry->answer == ANSWER_VALUE || entry->answer == ANSWER_DIFFERS;
        }
    }
    for (uint32_t i = 0; good && i < r->rule_count; i++) {
        good = fails[i] == verdict_is_failure(r->rules[i].verdict) ||
               DAMAGED("its code and its 'rule' line disagree on %s", r->rules[i].id);
    }
    return good;
}

bool rom_result_read(rom_result *r, const result_file *file, text *error) {
    *r = (rom_result){0};
    text_add(&r->chars, file->content.chars, file->content.length);
    parser p = {.result = r};
    return take_lines(&p, file, error) && check_ending(&p, file, error) && check_rules(r, error) &&
           check_cases(r, file, error) && check_code(r, error);
}

void rom_result_free(rom_result *r) {
    for (uint32_t i = 0; i < r->rule_count; i++) {
        text_free(&r->rules[i].note);
    }
    free(r->cases);
    text_free(&r->chars);
}
