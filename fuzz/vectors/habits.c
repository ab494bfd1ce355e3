#include "fuzz/vectors/habits.h"

#include <string.h>

/* A bit for each choice; for other options, one for the default and one for the rest. */
static uint64_t setting_bit(const trace_case *options, uint32_t option) {
    uint32_t number = options->settings[option].number;
    bool is_choice = options->device->options[option].kind == FERRY_OPTION_CHOICE;
    return UINT64_C(1) << (is_choice ? number % 64 : number != 0);
}

static void note_uses(habits *h, const program *p) {
    for (uint32_t i = 0; i < p->options.device->option_count; i++) {
        h->settings[i] |= setting_bit(&p->options, i) | 1;
    }
    for (size_t i = 0; i < p->count; i++) {
        const statement *s = &p->lines[i].statement;
        h->uses_input[s->signal] |= s->kind == STATEMENT_SET;
        h->uses_output[s->signal] |= s->kind == STATEMENT_GET;
    }
}

/* False unless the program's statement at that place is one write or one wait. */
static bool as_record(const program *p, size_t at, record *r) {
    if (at >= p->count || p->lines[at].rounds != 0 || p->lines[at].statement.times != 1) {
        return false;
    }
    const statement *s = &p->lines[at].statement;
    *r = s->kind == STATEMENT_WAIT
             ? record_make(RECORD_WAIT, 0, 0, (uint32_t)s->cycles, 0, 0)
             : record_make(RECORD_WRITE, s->port, record_size_for_width(s->width), s->address,
                           s->value, 0);
    return s->kind == STATEMENT_WAIT || s->kind == STATEMENT_WRITE;
}

/* Whether three quarters of the tests start with these records. */
static bool is_usual(const vector_list *settled, const record *opening, size_t count) {
    size_t users = 0;
    for (size_t i = 0; i < settled->count; i++) {
        size_t same = 0;
        for (record r; same < count && as_record(&settled->items[i].program, same, &r) &&
                       memcmp(&r, &opening[same], sizeof r) == 0;) {
            same++;
        }
        users += same == count;
    }
    return 4 * users >= 3 * settled->count;
}

/* Adds the rules that have given some part of the oracle's state its value. */
static void add_shaping_rules(oracle_rule_set *rules, const oracle_notes *notes) {
    for (uint32_t part = 0; part < ORACLE_MAX_PARTS; part++) {
        if (notes->parts[part].rule != ORACLE_OUTSIDE) {
            rule_set_add(rules, notes->parts[part].rule);
        }
    }
}

bool habits_allow_state(const habits *h, const oracle_notes *notes,
                        const oracle_rule_set *avoided) {
    oracle_rule_set unusual = {{0}};
    add_shaping_rules(&unusual, notes);
    for (size_t i = 0; i < FERRY_COUNT(unusual.words); i++) {
        unusual.words[i] &= ~h->usual_rules.words[i];
    }
    return !rule_sets_meet(&unusual, avoided);
}

/* A test may take care over a corner rule, say by polling, as a random sequence does not. So such a
 * rule is usual only if a third of the tests meet it. */
static oracle_rule_set usual_rules(player *p, const subject *tested, const vector_list *settled) {
    const oracle *o = tested->oracle;
    size_t users[ORACLE_MAX_RULES] = {0};
    for (const vector *v = settled->items; v < settled->items + settled->count; v++) {
        oracle_rule_set met = {{0}};
        bool started = !v->large && oracle_power_on(p, tested, &v->program.options);
        for (size_t i = 0; started && i < v->program.count; i++) {
            player_play(p, &v->program.lines[i].statement);
            add_shaping_rules(&met, o->notes(p->instance.self));
        }
        for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
            users[rule] += rule_set_has(&met, rule);
        }
    }
    oracle_rule_set usual = {{0}};
    for (uint32_t rule = 0; rule < o->rule_count; rule++) {
        if (users[rule] > (o->rules[rule].corner ? settled->count / 3 : 0)) {
            rule_set_add(&usual, rule);
        }
    }
    return usual;
}

habits habits_of(player *oracle_player, const subject *tested, const vector_list *settled) {
    habits h = {.usual_rules = usual_rules(oracle_player, tested, settled)};
    for (size_t i = 0; i < settled->count; i++) {
        const program *p = &settled->items[i].program;
        note_uses(&h, p);
        while (h.opening_count < HABITS_MAX_OPENING &&
               as_record(p, h.opening_count, &h.opening[h.opening_count]) &&
               is_usual(settled, h.opening, h.opening_count + 1)) {
            h.opening_count++;
        }
    }
    return h;
}

bool habits_allow_record(const habits *h, const subject *tested, const record *r) {
    const ferry_device *device = tested->description;
    if (record_kind_of(r) == RECORD_SET) {
        return device->input_count != 0 && h->uses_input[r->unit % device->input_count];
    }
    trace_case options;
    records_case(tested, r, 1, &options);
    bool allowed = true;
    for (uint32_t i = 0; i < device->option_count; i++) {
        allowed &= (h->settings[i] & setting_bit(&options, i)) != 0;
    }
    return allowed;
}
