#include "fuzz/exec/guesses.h"

#include <stdlib.h>

/* Another attempt sends all the earlier calls again. Watching an eighth as many, call by call,
 * costs about the same, so neither can take most of the time. */
enum { LEAST_WATCHED = 256, WATCHED_SHARE = 8, LEAST_ROUNDS = 3 };

void guesses_begin(guesses *g) {
    *g = (guesses){.log = g->log, .capacity = g->capacity, .source = FROM_OWN_DEVICE};
}

static void watch_from(guesses *g, size_t start) {
    g->watched_from = start;
    g->own_device_agrees = true;
}

void guesses_begin_again(guesses *g, size_t known) {
    g->count = 0;
    g->known = known;
    g->source = FROM_NOWHERE;
    watch_from(g, known);
}

bool guesses_offer(const guesses *g, call_kind kind, answer own, answer *guess) {
    bool is_known = g->count < g->known;
    *guess = is_known                 ? g->log[g->count]
             : g->source == FROM_LOOP ? g->log[g->count - g->loop_length]
                                      : own;
    switch (kind) {
    case CALL_READ:
    case CALL_GET: return (is_known || g->source != FROM_NOWHERE) && *guess <= UINT32_MAX;
    case CALL_ADVANCE: return is_known || g->source != FROM_NOWHERE;
    case CALL_SET: /* a refusal has words, which cannot be guessed */
        return *guess == ANSWER_OK && (is_known || g->source != FROM_NOWHERE || !g->refuses_inputs);
    default: *guess = ANSWER_OK; return true;
    }
}

/* The least distance at which all of the answers repeat, as Knuth, Morris and Pratt find it. */
static size_t period_of(const answer *answers, size_t count) {
    size_t *borders = allocate(count * sizeof *borders);
    size_t border = 0;
    for (size_t at = 1; at < count; at++) {
        while (border != 0 && answers[at] != answers[border]) {
            border = borders[border - 1];
        }
        border += answers[at] == answers[border];
        borders[at] = border;
    }
    free(borders);
    return count - border;
}

static void choose_source(guesses *g) {
    size_t watched = g->count - g->watched_from;
    g->loop_length = period_of(&g->log[g->watched_from], watched);
    if (g->own_device_agrees) {
        g->source = FROM_OWN_DEVICE;
    } else if (g->loop_length * LEAST_ROUNDS <= watched) {
        g->source = FROM_LOOP;
    }
    watch_from(g, g->count);
}

void guesses_add(guesses *g, answer given, answer own) {
    if (g->count == g->capacity) {
        g->capacity = 2 * g->capacity + LEAST_WATCHED;
        g->log = reallocate(g->log, g->capacity * sizeof *g->log);
    }
    g->log[g->count++] = given;
    g->refuses_inputs |= given == ANSWER_ERROR;
    if (g->source == FROM_NOWHERE && g->count > g->known) {
        g->own_device_agrees &= given == own;
        if (g->count - g->watched_from >= LEAST_WATCHED + g->watched_from / WATCHED_SHARE) {
            choose_source(g);
        }
    }
}
