#include "ferry/nds_ipc.h"
#include "fuzz/devices/nds_ipc/walk/pair.h"
#include "fuzz/devices/nds_ipc/walk/walk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: walk [--hold-requests] [DEPTH...]\n"
    "Makes every kind of access from every control state of nds-ipc, and compares it with the\n"
    "oracle. With DEPTHs, 0 to 16, it takes only states whose queues are each empty or that deep.\n"
    "  --hold-requests  count untaken interrupt requests as state: 64 times the work\n";

static bool take_argument(walk_plan *plan, const char *argument) {
    char *end = NULL;
    unsigned long depth = strtoul(argument, &end, 10);
    if (strcmp(argument, "--hold-requests") == 0) {
        plan->holds_requests = true;
    } else if (end != argument && *end == '\0' && depth <= FERRY_NDS_IPC_QUEUE_WORDS) {
        plan->depths |= 1U << depth;
    } else {
        return false;
    }
    return true;
}

static void print_difference(walk_result *result) {
    text rule = {0};
    rule_print(&rule, &nds_ipc_oracle, result->broken);
    printf("# nds-ipc breaks %s\n%s", rule.chars, text_string(&result->trace));
    text_free(&rule);
    text_free(&result->trace);
}

int main(int argc, char **argv) {
    walk_plan plan = {0};
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0) {
            fputs(usage, stdout);
            return 0;
        }
        if (!take_argument(&plan, argv[i])) {
            fprintf(stderr, "walk: '%s' is neither an option nor a depth\n%s", argv[i], usage);
            return 2;
        }
    }
    /* Flags are set on the way through empty queues, so those states are always walked. */
    plan.depths = plan.depths ? plan.depths | 1 : (2U << FERRY_NDS_IPC_QUEUE_WORDS) - 1;
    const ferry_option *option = &ferry_nds_ipc_device.options[0];
    for (; plan.disabled_read < option->choice_count; plan.disabled_read++) {
        walk_result result = walk_states(&plan);
        if (result.broken != RULE_NONE) {
            print_difference(&result);
            return 1;
        }
        printf("# %s=%s: %u states, %u moves from each, no difference\n", option->name,
               option->choices[plan.disabled_read], result.states, result.moves);
        fflush(stdout);
    }
    return 0;
}
