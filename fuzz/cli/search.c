#include "fuzz/cli/search.h"

#include "fuzz/cli/input_folders.h"
#include "fuzz/engine/mutator.h"
#include "fuzz/engine/record.h"
#include "fuzz/system/clock.h"
#include "fuzz/system/files.h"
#include "fuzz/system/self.h"

#include <string.h>

#define MAX_INPUT_BYTES (RECORD_MAX_COUNT * sizeof(record))

/* As libFuzzer has them. */
enum { MUTATIONS_IN_A_ROW = 5, TURNS_FOR_A_SPLICE = 16 };

typedef struct stored_input {
    uint8_t *bytes;
    size_t size;
} stored_input;

typedef struct search {
    const search_plan *plan;
    stored_input *pool;
    size_t count;
    uint64_t random;
    oracle_rule_set
        met[ORACLE_MAX_RULES]; /* for each rule, those that an input has cited with it */
    uint8_t bytes[MAX_INPUT_BYTES];
    uint8_t spliced[MAX_INPUT_BYTES];
} search;

static uint32_t next_random(search *s) {
    s->random = s->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(s->random >> 32);
}

static const stored_input *any_input(search *s) {
    return &s->pool[next_random(s) % s->count];
}

/* Two rules that meet for the first time stand in for new coverage. */
static bool rules_met_anew(search *s) {
    const oracle_rule_set *cited = s->plan->cited;
    bool anew = false;
    for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        if (rule_set_has(cited, rule)) {
            oracle_rule_set before = s->met[rule];
            rule_set_add_all(&s->met[rule], cited);
            anew |= memcmp(&before, &s->met[rule], sizeof before) != 0;
        }
    }
    return anew;
}

static void try_input(search *s, size_t size, bool is_new) {
    s->plan->test(s->bytes, size, is_new);
    if (rules_met_anew(s) || !is_new) {
        s->pool = reallocate(s->pool, (s->count + 1) * sizeof *s->pool);
        s->pool[s->count++] = (stored_input){copy_of(s->bytes, size), size};
    }
}

static void try_folder(search *s, const char *folder) {
    folder_listing listing;
    folder_list(folder, &listing);
    text path = {0};
    for (size_t i = 0; i < listing.count; i++) {
        path_in(&path, folder, listing.names[i]);
        FILE *file =
            path_kind_of(path.chars, NULL) == PATH_IS_FILE ? fopen(path.chars, "rb") : NULL;
        if (file) {
            size_t size = fread(s->bytes, 1, sizeof s->bytes, file);
            fclose(file);
            try_input(s, size, false);
        }
    }
    text_free(&path);
    folder_listing_free(&listing);
}

static size_t changed(search *s, size_t size) {
    const subject *tested = s->plan->tested;
    if (next_random(s) % TURNS_FOR_A_SPLICE != 0) {
        return mutate_input(tested, s->bytes, size, sizeof s->bytes, next_random(s));
    }
    const stored_input *other = any_input(s);
    size = splice_inputs(tested, s->bytes, size, other->bytes, other->size, s->spliced,
                         sizeof s->spliced, next_random(s));
    memcpy(s->bytes, s->spliced, size);
    return size;
}

void search_without_libfuzzer(const search_plan *plan) {
    static search s;
    s.plan = plan;
    s.random =
        plan->seed ? plan->seed : (uint64_t)(seconds_now() * 1e6) ^ (uint64_t)self_id() << 40;
    try_input(&s, 0, false);
    try_folder(&s, plan->working_inputs);
    if (plan->seed_inputs) {
        try_folder(&s, plan->seed_inputs);
    }
    for (;;) {
        const stored_input *start = any_input(&s);
        size_t size = start->size;
        memcpy(s.bytes, start->bytes, size);
        for (int i = 0; i < MUTATIONS_IN_A_ROW; i++) {
            size = changed(&s, size);
            try_input(&s, size, true);
        }
    }
}
