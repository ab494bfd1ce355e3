#include "fuzz/vectors/from_suite.h"

#include "fuzz/vectors/json.h"
#include "fuzz/vectors/steps.h"

#include <stdlib.h>

/* Lists what a case rests on, less the cases that it rests on through those. `beneath` has a row
 * for each case already taken, which marks all that it rests on by any road. */
static void list_rests(const suite *s, size_t index, bool *beneath, text *list) {
    const suite_case *c = &s->cases[index];
    bool *own = beneath + index * s->count;
    for (size_t i = 0; i < c->rest_count; i++) {
        const bool *row = beneath + c->rests[i] * s->count;
        for (size_t other = 0; other < s->count; other++) {
            own[other] |= row[other];
        }
    }
    for (size_t i = 0; i < c->rest_count; i++) {
        if (!own[c->rests[i]]) {
            json_add_string(list, list->length ? "," : "", s->cases[c->rests[i]].name.chars);
        }
        own[c->rests[i]] = true;
    }
}

static bool take_case(const subject *tested, const suite_case *c, player *oracle_player, vector *v,
                      text *cause) {
    *v = (vector){.rule = c->rule, .timed = c->timed, .large = c->large};
    text_append(&v->name, "%s", c->name.chars);
    text_append(&v->sentence, "%s", text_string(&c->sentence));
    if (!program_read(&v->program, tested->description, c->trace.chars, cause)) {
        return false;
    }
    const char *obstacle = steps_obstacle(&v->program);
    if (obstacle) {
        text_append(cause, "%s", obstacle);
        return false;
    }
    vector_try_choices(v, oracle_player, tested);
    return true;
}

bool vectors_from_suite(const subject *tested, const suite *s, vector_list *groups, text *error) {
    bool *beneath = allocate(s->count * s->count * sizeof *beneath);
    bool *doubts = allocate(s->count * sizeof *doubts);
    player *oracle_player = allocate(sizeof *oracle_player);
    text cause = {0};
    bool good = true;
    for (size_t i = 0; good && i < s->count; i++) {
        const suite_case *c = &s->cases[s->order[i]];
        bool disputed = rule_is_disputed(tested->oracle, c->rule);
        bool in_doubt = disputed;
        for (size_t rest = 0; rest < c->rest_count; rest++) {
            in_doubt |= doubts[c->rests[rest]];
        }
        doubts[s->order[i]] = in_doubt;
        vector_group group = disputed   ? GROUP_DISPUTED
                             : in_doubt ? GROUP_CONDITIONAL
                                        : GROUP_SETTLED;
        vector *v = vector_add(&groups[group]);
        good = take_case(tested, c, oracle_player, v, &cause);
        list_rests(s, s->order[i], beneath, &v->rests_on);
        if (!good) {
            text_append(error, "the suite's case %s: %s", c->name.chars, text_string(&cause));
        }
    }
    text_free(&cause);
    player_free(oracle_player);
    free(oracle_player);
    free(doubts);
    free(beneath);
    return good;
}
