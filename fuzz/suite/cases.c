#include "fuzz/suite/cases.h"

#include "fuzz/engine/record.h"
#include "fuzz/trace/description.h"

#include <string.h>

void runner_open(case_runner *r, const subject *tested, bool untimed, heartbeat *beat) {
    *r = (case_runner){.subject = *tested, .untimed = untimed, .device.beat = beat};
    r->oracle.shared_data = &r->device.data;
    r->devices = (ferry_plugin){.devices = &r->subject.description, .device_count = 1};
    r->reader = reader_open(NULL, "", &r->devices, NULL);
}

void runner_close(case_runner *r) {
    player_free(&r->device);
    player_free(&r->oracle);
    reader_close(r->reader);
}

static void end_as(case_result *result, case_outcome outcome, const char *remark) {
    snprintf(result->remark, sizeof result->remark, "%s", remark);
    result->outcome = outcome;
}

static void note_failure(const case_runner *r, player *p, const statement *s, case_result *result) {
    play_difference *d = &p->difference;
    remark_on_round(d, &r->reader->block);
    bool named = s->kind == STATEMENT_READ || s->kind == STATEMENT_UNTIL;
    snprintf(result->remark, sizeof result->remark, "%s%s%s %s%s%s", named ? d->subject : "",
             named ? ": " : "", p == &r->oracle ? "the oracle gives" : "got",
             text_string(&d->from_device), d->remark.length ? ", " : "", text_string(&d->remark));
    result->place = d->wrong_bits ? place_of(p->current.device, s) : 0;
    result->wrong_bits = bits_in_word(&p->current, s, d->wrong_bits);
    result->rule = s->kind == STATEMENT_RELOAD ? RULE_SAVED_STATE : result->rule;
    result->outcome = CASE_FAILED;
}

/* A case that could never have been finished is no evidence. */
static void skip_if_rest_lacks(case_runner *r, const player *p, case_result *result) {
    text lack = {0};
    for (statement s; lack.length == 0 && reader_next(r->reader, &s);) {
        if (player_lacks(p, &s, &lack)) {
            end_as(result, CASE_SKIPPED, lack.chars);
        }
    }
    text_free(&lack);
}

static play_result start(case_runner *r, player *p, const trace_case *options) {
    const subject *tested = &r->subject;
    if (p == &r->oracle) {
        return player_start(p, options, PLAY_ORACLE, tested->oracle->device, tested->oracle);
    }
    return tested->foreign ? player_start(p, options, PLAY_FOREIGN, tested->foreign, NULL)
                           : player_start(p, options, PLAY_OWN, tested->description, NULL);
}

static void play_on(case_runner *r, player *p, const suite_case *c, const trace_case *options,
                    case_result *result) {
    reader_read_text(r->reader, strchr(c->trace.chars, '\n') + 1);
    uint64_t compared_before = p->values_compared;
    uint64_t statements = 0;
    statement s = {.kind = STATEMENT_DEVICE};
    result->line = 0;
    play_result played = start(r, p, options);
    while (played == PLAY_AGREES && !remote_is_void(p->instance.remote) &&
           reader_next(r->reader, &s)) {
        result->line = (uint32_t)r->reader->source.number;
        result->round = r->reader->block.round;
        played = player_play(p, &s);
        statements += s.times;
    }
    result->waited_long = p->now > player_longest_statement(p);
    result->ran_long = statements > 1 << 15;
    if (r->reader->error.length != 0) {
        result->line = (uint32_t)r->reader->source.number;
        end_as(result, CASE_FAULTY, r->reader->error.chars);
        return;
    }
    instance_stop(&p->instance);
    result->values_compared = p->values_compared - compared_before;
    if (played == PLAY_AGREES) {
        bool idle = result->values_compared == 0 && p->role == PLAY_OWN;
        end_as(result, idle ? CASE_FAULTY : CASE_PASSED, idle ? "it compares nothing" : "");
    } else if (played == PLAY_DIFFERS) {
        note_failure(r, p, &s, result);
        skip_if_rest_lacks(r, p, result);
    } else if (played == PLAY_LACKS || (s.kind == STATEMENT_DEVICE && p->role == PLAY_FOREIGN)) {
        result->refused = played == PLAY_REFUSED;
        end_as(result, CASE_SKIPPED, result->refused ? p->refusal : p->error.chars);
    } else {
        /* What a disputed rule says must be taken, a device is free to refuse. */
        bool must_take = s.kind == STATEMENT_SET && !rule_is_disputed(r->subject.oracle, c->rule);
        result->rule = must_take ? RULE_REFUSAL : result->rule;
        end_as(result, p->role == PLAY_FOREIGN ? CASE_FAILED : CASE_FAULTY, p->error.chars);
    }
}

/* A plugin may offer some of an option's choices and not the default. A case that leaves the
 * option alone then runs with one of those, if the oracle shows that it holds there too. */
static void fit_options(case_runner *r, const suite_case *c, trace_case *options,
                        case_result *result) {
    trace_case fitted = *options;
    bool changed = false;
    for (uint32_t i = 0; i < options->device->option_count; i++) {
        if (options->settings[i].number == 0) {
            fit_setting(&r->subject, i, &fitted.settings[i]);
            changed |= fitted.settings[i].number != 0;
        }
    }
    if (!changed) {
        return;
    }
    case_result trial = {0};
    r->reader->current = fitted;
    play_on(r, &r->oracle, c, &fitted, &trial);
    if (trial.outcome == CASE_PASSED) {
        *options = fitted;
        text line = {0};
        statement_print(&line, options, &(statement){.kind = STATEMENT_DEVICE});
        snprintf(result->device_line, sizeof result->device_line, "%s", line.chars);
        text_free(&line);
    }
    r->reader->current = *options;
}

static void play_on_foreign(case_runner *r, const suite_case *c, const trace_case *options,
                            case_result *result) {
    const remote *batches = remote_of(r->subject.foreign);
    case_result unplayed = *result;
    double slow_seconds = r->device.slow_seconds;
    remote_begin(batches);
    play_on(r, &r->device, c, options, result);
    while (remote_must_repeat(batches)) {
        *result = unplayed;
        r->device.slow_seconds = slow_seconds;
        play_on(r, &r->device, c, options, result);
    }
}

static bool take_options(case_runner *r, const suite_case *c, trace_case *options) {
    reader_read_text(r->reader, c->trace.chars);
    bool read = reader_next(r->reader, &(statement){0});
    *options = r->reader->current;
    return read;
}

void runner_play(case_runner *r, const suite_case *c, case_result *result) {
    const ferry_device *foreign = r->subject.foreign;
    trace_case options;
    *result = (case_result){.rule = c->rule};
    if (!take_options(r, c, &options)) {
        end_as(result, CASE_FAULTY, r->reader->error.chars);
    } else if (c->timed && (r->untimed || lacks_timing(&r->subject))) {
        end_as(result, CASE_SKIPPED, "timing");
    } else if (r->skips_oracle) {
        play_on(r, &r->device, c, &options, result);
    } else if (foreign) {
        fit_options(r, c, &options, result);
        play_on_foreign(r, c, &options, result);
    } else {
        play_on(r, &r->oracle, c, &options, result);
        if (result->outcome == CASE_PASSED) {
            result->outcome = CASE_NOT_RUN;
            play_on(r, &r->device, c, &options, result);
        }
    }
}

oracle_rule_set runner_cited(case_runner *r, const suite_case *c) {
    trace_case options;
    r->oracle.cited = r->oracle.used = (oracle_rule_set){{0}};
    if (take_options(r, c, &options)) {
        play_on(r, &r->oracle, c, &options, &(case_result){0});
    }
    rule_set_add_all(&r->oracle.used, &r->oracle.cited);
    return r->oracle.used;
}

/* Makes the statement expect what the oracle does not give, so that it names its rules. */
static void spoil(const case_runner *r, statement *s, uint32_t bits, uint32_t *nibbles) {
    if (s->kind == STATEMENT_RECV) {
        for (uint32_t i = 0; i < s->value_count; i++) {
            nibbles[i] = s->values[i] ^ 0xF;
        }
        s->values = nibbles;
        return;
    }
    s->value ^= s->unequal ? 0 : bits >> lane_shift(r->subject.description, s);
    s->unequal = s->polls = false;
    s->kind = s->kind == STATEMENT_UNTIL ? STATEMENT_READ : s->kind;
}

sighting runner_sighting(case_runner *r, const suite_case *c, const case_result *result) {
    sighting seen = {.rule = result->rule, .place = result->place, .bits = result->wrong_bits};
    player *p = &r->oracle;
    statement s;
    p->cited = (oracle_rule_set){{0}};
    reader_read_text(r->reader, c->trace.chars);
    if (!reader_next(r->reader, &s) || start(r, p, &r->reader->current) != PLAY_AGREES) {
        return seen;
    }
    for (bool failed = false; !failed && reader_next(r->reader, &s);) {
        failed =
            r->reader->source.number == result->line + 1 && r->reader->block.round == result->round;
        if (!failed || s.kind == STATEMENT_UNTIL || s.polls) {
            player_play(p, &s);
        }
    }
    uint32_t nibbles[TRACE_MAX_VALUES];
    spoil(r, &s, result->wrong_bits, nibbles);
    bool differs = player_play(p, &s) == PLAY_DIFFERS;
    for (uint32_t rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        if ((differs && p->difference.rules.has[rule]) || (int)rule == c->rule) {
            rule_set_add(&seen.claims, rule);
        }
    }
    seen.specials = p->cited;
    return seen;
}

finding case_finding(const suite_case *c, const case_result *result) {
    finding found = {.rule = result->rule};
    text *out = &found.trace;
    const char *line = c->trace.chars;
    uint32_t count = 0;
    bool in_block = result->round != 0;
    for (; (count <= result->line || in_block) && *line != '\0'; count++) {
        const char *cursor = line;
        in_block &= count <= result->line || !word_is(words_next(&cursor), "end");
        const char *shown = count == 0 && result->device_line[0] ? result->device_line : line;
        size_t length = strcspn(shown, count == result->line ? "#\n" : "\n");
        while (shown[length - 1] == ' ') {
            length--;
        }
        text_add(out, shown, length);
        if (count == result->line) {
            text_append(out, "    # %s", result->remark);
        }
        text_add(out, "\n", 1);
        line = strchr(line, '\n') + 1;
    }
    found.lines = count;
    if (result->place == 0) {
        text_append(&found.sequel, "%s", line);
    }
    return found;
}
