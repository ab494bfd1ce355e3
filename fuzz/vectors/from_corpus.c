/* The suite has each rule alone, so a sequence adds to it where one rule comes straight after
 * another, as in no test so far. Those with the most such pairs for their length are chosen. */
#include "fuzz/vectors/from_corpus.h"

#include "fuzz/vectors/json.h"
#include "fuzz/vectors/sequence.h"

#include <stdlib.h>
#include <string.h>

/* In statements. A test has a cost besides those, and more for each option and input, since fewer
 * devices can run it. */
enum { UNTIMED_BUDGET = 2400, TIMED_BUDGET = 800, TEST_COST = 10, NEED_COST = 10 };

typedef struct rule_pairs {
    oracle_rule_set after[ORACLE_MAX_RULES]; /* the rules that have come next after each */
} rule_pairs;

typedef struct candidate {
    program program;
    rule_pairs pairs;
    oracle_rule_set rules;
    uint64_t cost;
} candidate;

static oracle_rule_set settled_rules(const oracle *o, oracle_rule_set rules) {
    oracle_rule_set settled = {{0}};
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (rule_set_has(&rules, rule) && !rule_is_disputed(o, rule)) {
            rule_set_add(&settled, (uint32_t)rule);
        }
    }
    return settled;
}

/* Adds the program's pairs: a rule that has acted, then one that acts or fixes a value. Returns all
 * the settled rules that it goes by. Blocks are played once, so values may differ. */
static oracle_rule_set find_pairs(player *p, const subject *tested, const program *played,
                                  rule_pairs *pairs) {
    static const oracle_rule_set none;
    const oracle *o = tested->oracle;
    oracle_rule_set acted = none;
    oracle_rule_set all = none;
    bool started = oracle_power_on(p, tested, &played->options);
    for (size_t i = 0; started && i < played->count; i++) {
        const statement *s = &played->lines[i].statement;
        p->cited = none;
        player_play(p, s);
        oracle_rule_set now = p->cited;
        if (s->expects || s->kind == STATEMENT_RECV) {
            rule_set_add_claims(&now, o->notes(p->instance.self));
        }
        for (int rule = 0; rule < (int)o->rule_count; rule++) {
            if (rule_set_has(&acted, rule)) {
                rule_set_add_all(&pairs->after[rule], &now);
            }
        }
        acted = rule_set_within(&p->cited, &none) ? acted : p->cited;
        rule_set_add_all(&all, &now);
    }
    rule_set_add_all(&all, &p->used);
    return settled_rules(o, all);
}

static uint64_t count_new_pairs(const rule_pairs *pairs, const rule_pairs *known) {
    uint64_t count = 0;
    for (size_t rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        for (size_t at = 0; at < FERRY_COUNT(pairs->after[rule].words); at++) {
            uint64_t bits = pairs->after[rule].words[at] & ~known->after[rule].words[at];
            for (; bits != 0; bits &= bits - 1) {
                count++;
            }
        }
    }
    return count;
}

/* The index of the first that adds the most for its cost, or `count` if none adds anything. */
static size_t best_of(const candidate *candidates, size_t count, const rule_pairs *known,
                      uint64_t budget) {
    size_t best = count;
    uint64_t best_worth = 0;
    for (size_t i = 0; i < count; i++) {
        const candidate *c = &candidates[i];
        uint64_t worth = c->cost > budget ? 0 : (count_new_pairs(&c->pairs, known) << 16) / c->cost;
        best = worth > best_worth ? i : best;
        best_worth = worth > best_worth ? worth : best_worth;
    }
    return best;
}

/* A sequence is only as sure as its least sure rule. Of those, this is the one that the fewest
 * candidates use. */
static int chief_rule(const oracle *o, const oracle_rule_set *rules, const uint32_t *users) {
    int chief = RULE_NONE;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (rule_set_has(rules, rule) &&
            (chief == RULE_NONE || o->rules[rule].evidence > o->rules[chief].evidence ||
             (o->rules[rule].evidence == o->rules[chief].evidence && users[rule] < users[chief]))) {
            chief = rule;
        }
    }
    return chief;
}

/* Takes the candidate's program. */
static void describe(vector *v, const oracle *o, candidate *c, const uint32_t *users) {
    v->from_corpus = true;
    v->rule = chief_rule(o, &c->rules, users);
    v->program = c->program;
    c->program = (program){0};
    text_append(&v->sentence, "a random sequence must give the values that its rules fix");
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (rule_set_has(&c->rules, rule) && rule != v->rule) {
            json_list_add(&v->also_uses, "%s", o->rules[rule].id);
        }
    }
}

static uint64_t cost_of(const program *p) {
    bool has_input[TRACE_MAX_SIGNALS] = {false};
    uint64_t cost = TEST_COST + p->count;
    for (size_t i = 0; i < TRACE_MAX_OPTIONS; i++) {
        cost += p->options.settings[i].number != 0 ? NEED_COST : 0;
    }
    for (size_t i = 0; i < p->count; i++) {
        const statement *s = &p->lines[i].statement;
        if (s->kind == STATEMENT_SET && !has_input[s->signal]) {
            has_input[s->signal] = true;
            cost += NEED_COST;
        }
    }
    return cost;
}

static void choose(player *p, const subject *tested, const vector_list *settled,
                   const habits *kept_to, bool timed, const corpus_input *inputs, size_t count,
                   vector_list *out) {
    const oracle *o = tested->oracle;
    rule_pairs known = {0};
    for (size_t i = 0; i < settled->count; i++) {
        if (settled->items[i].timed == timed && !settled->items[i].large) {
            find_pairs(p, tested, &settled->items[i].program, &known);
        }
    }
    candidate *candidates = allocate(count * sizeof *candidates);
    uint32_t users[ORACLE_MAX_RULES] = {0};
    sequence_maker *maker = sequence_maker_create(tested, kept_to, timed);
    for (size_t i = 0; i < count; i++) {
        candidate *c = &candidates[i];
        c->program = sequence_of_input(maker, inputs[i].records, inputs[i].count);
        c->rules = find_pairs(p, tested, &c->program, &c->pairs);
        for (int rule = 0; rule < (int)o->rule_count; rule++) {
            users[rule] += rule_set_has(&c->rules, rule);
        }
        c->cost = chief_rule(o, &c->rules, users) == RULE_NONE ? UINT64_MAX : cost_of(&c->program);
    }
    sequence_maker_destroy(maker);
    uint64_t budget = timed ? TIMED_BUDGET : UNTIMED_BUDGET;
    for (size_t best; (best = best_of(candidates, count, &known, budget)) != count;) {
        budget -= candidates[best].cost;
        for (size_t rule = 0; rule < ORACLE_MAX_RULES; rule++) {
            rule_set_add_all(&known.after[rule], &candidates[best].pairs.after[rule]);
        }
        vector *v = vector_add(out);
        v->timed = timed;
        describe(v, o, &candidates[best], users);
        text_append(&v->name, "corpus/%.12s%s", inputs[best].name, timed ? "-timed" : "");
        vector_try_choices(v, p, tested);
    }
    for (size_t i = 0; i < count; i++) {
        program_free(&candidates[i].program);
    }
    free(candidates);
}

static bool has_settled_timing(const subject *tested) {
    const timing_profile *timing = timing_of(tested);
    bool settled = timing != NULL;
    for (uint32_t i = 0; settled && i < timing->flag_count; i++) {
        const char *id = timing->flags[i].rule;
        settled = !rule_is_disputed(tested->oracle, rule_find(tested->oracle, id, strlen(id)));
    }
    return settled;
}

void vectors_from_corpus(const subject *tested, const vector_list *settled,
                         const corpus_input *inputs, size_t input_count, vector_list *out) {
    player *p = allocate(sizeof *p);
    habits kept_to = habits_of(p, tested, settled);
    choose(p, tested, settled, &kept_to, false, inputs, input_count, out);
    if (has_settled_timing(tested)) {
        choose(p, tested, settled, &kept_to, true, inputs, input_count, out);
    }
    player_free(p);
    free(p);
}
