#include "fuzz/cli/findings.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/replay.h"
#include "fuzz/cli/sanitized.h"

#include <unistd.h>

enum {
    REPLAY_SECONDS = 3,
    /* A plugin that ends the process itself is unlikely to pick these. */
    REPLAY_AGREES = 101,
    REPLAY_DIFFERS,
    REPLAY_REFUSED
};

static bool is_unsettled(const campaign *c, int rule) {
    return c->subject.foreign && rule_is_disputed(c->subject.oracle, rule);
}

verdict finding_verdict(const device_result *result, int rule) {
    if (result->accepted.has[rule]) {
        return VERDICT_ACCEPTED;
    }
    return is_unsettled(&result->campaign, rule) ? VERDICT_UNSETTLED : VERDICT_BROKEN;
}

uint32_t findings_count(const device_result *result, verdict wanted) {
    uint32_t count = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        count +=
            result->campaign.findings[rule].lines != 0 && finding_verdict(result, rule) == wanted;
    }
    return count;
}

void finding_headline(text *out, const device_result *result, int rule) {
    const campaign *c = &result->campaign;
    text_append(out, "%s %s ", c->subject.description->name,
                is_unsettled(c, rule) ? "differs under" : "breaks");
    rule_print(out, c->subject.oracle, rule);
}

static void say_nothing(replay *r) {
    (void)r;
}

/* Plays the file as `ferry run` would, in a process that has seen no other sequence. */
static bool replays(char *path, int rule, const ferry_plugin *plugin) {
    child c;
    if (child_fork(&c, NULL, NULL)) {
        die_quietly_on_faults();
        replay r = {.plugin = plugin, .report = say_nothing};
        replay_files(&r, &path, 1);
        _exit(r.differences ? REPLAY_DIFFERS : r.bad_input ? REPLAY_REFUSED : REPLAY_AGREES);
    }
    if (child_wait(&c, REPLAY_SECONDS) == CHILD_HUNG) {
        return rule == RULE_HANG;
    }
    return c.status != REPLAY_AGREES && (c.status != REPLAY_REFUSED || rule == RULE_REFUSAL);
}

bool findings_keep(device_result *result, const char *folder, const ferry_plugin *plugin) {
    const campaign *c = &result->campaign;
    bool kept = true;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (c->findings[rule].lines == 0) {
            continue;
        }
        /* The interface's rules have the same names for every device. */
        bool shared_name = rule >= ORACLE_MAX_RULES;
        text *path = &result->paths[rule];
        text_append(path, "%s/%s%s%s.trace", folder,
                    shared_name ? c->subject.description->name : "", shared_name ? "-" : "",
                    rule_at(c->subject.oracle, rule)->id);
        text content = {0};
        text_append(&content, "# ");
        finding_headline(&content, result, rule);
        text_append(&content, "\n%s", c->findings[rule].trace.chars);
        bool written = output_write(path->chars, content.chars, content.length);
        result->confirmed.has[rule] = written && replays(path->chars, rule, plugin);
        kept &= written;
        text_free(&content);
    }
    return kept;
}

void findings_free(device_result *result) {
    campaign_free(&result->campaign);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        text_free(&result->paths[rule]);
    }
}
