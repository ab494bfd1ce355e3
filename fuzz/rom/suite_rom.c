#include "fuzz/rom/suite_rom.h"

#include "fuzz/rom/builder.h"
#include "fuzz/rom/code.h"
#include "fuzz/rom/fitting.h"
#include "fuzz/rom/thinning.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(ROM_MAX_RULES == ORACLE_MAX_RULES, "a guest must have room for every rule");

typedef struct assembly {
    const suite_rom_plan *plan;
    const char *const *barred; /* for each case: why it is not to be tried, or NULL. Optional. */
    suite_rom *out;
    table_builder *builder;
    case_runner runner;
    int rules[ORACLE_MAX_RULES];       /* in the table's order */
    uint32_t places[ORACLE_MAX_RULES]; /* of each in that order */
    uint32_t *numbers;                 /* of each case in the ROM, from 1; or 0 */
    size_t *last_needed_by; /* of each case: the latest one found to rest on it, from 1 */
    uint32_t *rests;
    size_t rest_count;
} assembly;

static uint32_t folded(uint32_t hash) {
    return (hash ^ hash >> 10 ^ hash >> 20) & ((1U << CODE_HASH_BITS) - 1);
}

uint32_t code_hash_of_case(const suite_case *c) {
    return folded(hash_with(FIRST_HASH, c->name.chars, c->name.length));
}

uint32_t code_hash_of_suite(const suite *s) {
    uint32_t hash = FIRST_HASH;
    for (size_t i = 0; i < s->count; i++) {
        hash = hash_with(hash, s->cases[i].name.chars, s->cases[i].name.length);
        hash = hash_with(hash, s->cases[i].trace.chars, s->cases[i].trace.length);
    }
    return folded(hash);
}

static uint32_t rank_of(const oracle *o, int rule) {
    uint32_t number = 0;
    uint32_t part = 0;
    code_numbers_of_rule(o->rules[rule].id, &number, &part);
    return number * 32 + part;
}

static void order_rules(assembly *a) {
    const oracle *o = a->plan->subject->oracle;
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        for (int other = 0; other < (int)o->rule_count; other++) {
            a->places[rule] += rank_of(o, other) < rank_of(o, rule);
        }
        a->rules[a->places[rule]] = rule;
    }
}

static uint32_t variants_of(assembly *a, const suite_case *c, const trace_case *real) {
    const rom_machine *machine = a->plan->machine;
    uint32_t variants = 0;
    for (uint32_t i = 0; i < machine->variant_count; i++) {
        trace_case varied = *real;
        bool holds = machine->vary(i, &varied) && case_holds_with(&a->runner, c, real, &varied);
        variants |= (uint32_t)holds << i;
    }
    return variants;
}

static const char *add_steps(assembly *a, const suite_case *c) {
    const suite_rom_plan *plan = a->plan;
    trace_reader *reader = a->runner.reader;
    if (c->rule >= ORACLE_MAX_RULES) {
        return "only a host can test the device interface";
    }
    if (plan->suite->describes_reset.has[c->rule]) {
        return "a guest starts too late to see power-on";
    }
    for (const char *const *id = plan->machine->glimpsed_rules; id && *id; id++) {
        if (strcmp(*id, plan->subject->oracle->rules[c->rule].id) == 0) {
            return "a guest sees too little of this rule to pass it";
        }
    }
    if (plan->left_out.has[c->rule]) {
        return "the ROM was made without this rule";
    }
    statement s;
    reader_read_text(reader, c->trace.chars);
    reader_next(reader, &s);
    trace_case own = reader->current;
    trace_case real = own;
    const char *cause = plan->machine->fit(plan->console, &real);
    if (cause || !case_holds_with(&a->runner, c, &own, &real)) {
        return cause ? cause : "it needs other hardware than this";
    }
    a->builder->draft.variants = variants_of(a, c, &real);
    reader_read_text(reader, strchr(c->trace.chars, '\n') + 1);
    reader->current = real;
    cause = builder_begin_case(a->builder, &real, 0, c->timed);
    while (!cause && reader_next(reader, &s)) {
        cause = builder_add(a->builder, reader, &s);
    }
    if (!cause && reader->error.length != 0) {
        return "the suite's case cannot be read";
    }
    return cause ? cause : builder_end_case(a->builder);
}

/* A failure blocks even through a case that is not in the ROM. A rule that the user has left out
 * may well be broken, so it blocks too. */
static void gather_rests(assembly *a, size_t of, size_t index) {
    const suite_case *c = &a->plan->suite->cases[index];
    for (size_t i = 0; i < c->rest_count; i++) {
        size_t rest = c->rests[i];
        if (a->last_needed_by[rest] == of + 1) {
            continue;
        }
        a->last_needed_by[rest] = of + 1;
        if (a->numbers[rest] != 0) {
            a->rests[a->rest_count++] = a->numbers[rest];
            continue;
        }
        int rule = a->plan->suite->cases[rest].rule;
        if (rule < ORACLE_MAX_RULES && a->plan->left_out.has[rule]) {
            a->rests[a->rest_count++] = ROM_RULE_LEFT_OUT | a->places[rule];
        }
        gather_rests(a, of, rest);
    }
}

static void add_case(assembly *a, size_t index) {
    const suite_case *c = &a->plan->suite->cases[index];
    table_builder *b = a->builder;
    a->out->refusals[index] = a->barred && a->barred[index] ? a->barred[index] : add_steps(a, c);
    if (a->out->refusals[index]) {
        return;
    }
    a->rest_count = 0;
    gather_rests(a, index, index);
    a->rests[a->rest_count++] = 0;
    rom_case facts = {.rule = a->places[c->rule], .name_hash = code_hash_of_case(c)};
    facts.name = store_add_text(&b->store, strchr(c->name.chars, '/') + 1);
    facts.sentence = store_add_text(&b->store, b->machine->is_cramped ? NULL : c->sentence.chars);
    facts.rests = builder_store_words(b, a->rests, a->rest_count * sizeof *a->rests);
    builder_keep_case(b, facts);
    a->numbers[index] = b->case_count;
    a->out->covered.has[c->rule] = true;
}

/* Why the plainest of its cases was refused. */
static const char *lack_of(const assembly *a, int rule) {
    const suite *s = a->plan->suite;
    for (size_t i = 0; i < s->count && !a->out->covered.has[rule]; i++) {
        if (s->cases[s->order[i]].rule == rule) {
            return a->out->refusals[s->order[i]];
        }
    }
    return NULL;
}

static rom_place store_rules(assembly *a) {
    const oracle *o = a->plan->subject->oracle;
    rom_store *store = &a->builder->store;
    rom_rule rules[ORACLE_MAX_RULES];
    for (uint32_t i = 0; i < o->rule_count; i++) {
        int rule = a->rules[i];
        bool has_room = a->out->covered.has[rule] || !a->plan->machine->is_cramped;
        rules[i].id = store_add_text(store, o->rules[rule].id);
        rules[i].summary = store_add_text(store, has_room ? o->rules[rule].summary : NULL);
        rules[i].lack = store_add_text(store, lack_of(a, rule));
        rules[i].disputed = rule_is_disputed(o, rule);
        code_numbers_of_rule(o->rules[rule].id, &rules[i].number, &rules[i].part);
    }
    return builder_store_words(a->builder, rules, o->rule_count * sizeof *rules);
}

static const char *pack(assembly *a) {
    const suite_rom_plan *plan = a->plan;
    table_builder *b = a->builder;
    const char *device = plan->subject->description->name;
    const char *console = plan->machine->consoles[plan->console];
    rom_table header = {.cases_left_out = (uint32_t)plan->suite->count - b->case_count,
                        .rule_count = plan->subject->oracle->rule_count,
                        .machine_number =
                            plan->device_number * CODE_MACHINES_A_DEVICE + plan->console,
                        .suite_hash = code_hash_of_suite(plan->suite)};
    char line[128];
    snprintf(line, sizeof line, "ferry %s: %s on a %s", plan->release, device, console);
    header.title = store_add_text(&b->store, line);
    snprintf(line, sizeof line, "suite %s %s %s %03X", device, console, plan->release,
             header.suite_hash);
    header.heading = store_add_text(&b->store, line);
    header.rules = store_rules(a);
    if (b->case_count == 0 || builder_is_full(b)) {
        return b->case_count == 0 ? "no case is left for it" : "the suite does not fit its memory";
    }
    return builder_pack(b, header, &a->out->file);
}

static const char *assemble(suite_rom *out, const suite_rom_plan *plan, const char *const *barred) {
    const suite *s = plan->suite;
    *out = (suite_rom){.refusals = allocate(s->count * sizeof *out->refusals)};
    assembly *a = allocate(sizeof *a);
    a->plan = plan;
    a->barred = barred;
    a->out = out;
    a->builder = builder_open(plan->machine, true);
    a->numbers = allocate(s->count * sizeof *a->numbers);
    a->last_needed_by = allocate(s->count * sizeof *a->last_needed_by);
    a->rests = allocate((s->count + 1) * sizeof *a->rests);
    runner_open(&a->runner, plan->subject, false, NULL);
    order_rules(a);
    for (size_t i = 0; i < s->count; i++) {
        add_case(a, s->order[i]);
    }
    out->cases = a->builder->case_count;
    const char *cause = pack(a);
    runner_close(&a->runner);
    builder_close(a->builder);
    free(a->numbers);
    free(a->last_needed_by);
    free(a->rests);
    free(a);
    return cause;
}

/* Replaces a ROM that is too full by the fullest that is not, if there is one. */
static bool thin_out(suite_rom *out, const suite_rom_plan *plan) {
    const suite *s = plan->suite;
    uint32_t *ranks = allocate(s->count * sizeof *ranks);
    const char **barred = allocate(s->count * sizeof *barred);
    uint32_t too_many = rank_cases(s, out->refusals, ranks);
    uint32_t fitting = 0;
    suite_rom best = {0};
    while (fitting + 1 < too_many) {
        uint32_t last = (fitting + too_many) / 2;
        for (size_t i = 0; i < s->count; i++) {
            const char *crowded_out = ranks[i] > last ? "the ROM has no room for it" : NULL;
            barred[i] = out->refusals[i] ? out->refusals[i] : crowded_out;
        }
        suite_rom tried;
        if (assemble(&tried, plan, barred)) {
            too_many = last;
            suite_rom_free(&tried);
        } else {
            fitting = last;
            suite_rom_free(&best);
            best = tried;
        }
    }
    if (fitting != 0) {
        suite_rom_free(out);
        *out = best;
    }
    free(ranks);
    free((void *)barred);
    return fitting != 0;
}

const char *suite_rom_build(suite_rom *out, const suite_rom_plan *plan) {
    const char *cause = assemble(out, plan, NULL);
    return cause && plan->machine->is_cramped && thin_out(out, plan) ? NULL : cause;
}

void suite_rom_free(suite_rom *r) {
    free((void *)r->refusals);
    bytes_free(&r->file);
}
