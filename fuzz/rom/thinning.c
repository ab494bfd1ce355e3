#include "fuzz/rom/thinning.h"

static void give_rank(const suite *s, size_t index, uint32_t rank, uint32_t *ranks) {
    if (ranks[index] != 0) {
        return;
    }
    ranks[index] = rank;
    for (size_t i = 0; i < s->cases[index].rest_count; i++) {
        give_rank(s, s->cases[index].rests[i], rank, ranks);
    }
}

uint32_t rank_cases(const suite *s, const char *const *refusals, uint32_t *ranks) {
    uint32_t last = 1;
    for (bool is_first_turn = true, any = true; any; is_first_turn = false) {
        rule_flags served = {{false}};
        any = false;
        for (size_t i = 0; i < s->count; i++) {
            size_t index = s->order[i];
            int rule = s->cases[index].rule;
            if (refusals[index] || served.has[rule] || (ranks[index] != 0 && !is_first_turn)) {
                continue;
            }
            any = served.has[rule] = true;
            last += !is_first_turn;
            give_rank(s, index, last, ranks);
        }
    }
    return last;
}
