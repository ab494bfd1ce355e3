#include "fuzz/devices/ql_ipc/rom/compress.h"

#include "fuzz/trace/text.h"

#include <stdlib.h>

/* These bound the search. A match so long is taken without a look at what lies inside it. */
enum { MOST_CANDIDATES = 256, LONG_ENOUGH = 128, PAIRS = 65536 };

/* The cheapest way known to make the first so many bytes. */
typedef struct route {
    uint32_t bits; /* 0 if there is none */
    uint32_t length;
    uint32_t distance;
    bool follows_literals;
} route;

typedef struct search {
    const uint8_t *data;
    uint32_t size;
    route *by_literals; /* each is indexed by where it ends */
    route *by_copy;
    uint32_t *earlier; /* of each position: the last with the same two bytes, from 1 */
} search;

static uint32_t top_bit(uint32_t number) {
    uint32_t place = 0;
    while (number >> place > 1) {
        place++;
    }
    return place;
}

static uint32_t number_bits(uint32_t number) {
    return 2 * top_bit(number) + 1;
}

static void offer(route *best, route other) {
    if (best->bits == 0 || other.bits < best->bits) {
        *best = other;
    }
}

static uint32_t match_length(const search *s, uint32_t at, uint32_t distance) {
    uint32_t length = 0;
    while (at + length < s->size && s->data[at + length] == s->data[at + length - distance]) {
        length++;
    }
    return length;
}

static void try_literal(search *s, uint32_t at) {
    route run = s->by_literals[at];
    route copy = s->by_copy[at];
    if (run.bits != 0) {
        run.bits += 8 + number_bits(run.length + 1) - number_bits(run.length);
        run.length++;
        offer(&s->by_literals[at + 1], run);
    }
    if (copy.bits != 0 || at == 0) {
        offer(&s->by_literals[at + 1], (route){copy.bits + 10, 1, copy.distance, false});
    }
}

static void try_repeat(search *s, uint32_t at) {
    route run = s->by_literals[at];
    uint32_t most = run.distance != 0 ? match_length(s, at, run.distance) : 0;
    for (uint32_t length = 1; length <= most; length++) {
        offer(&s->by_copy[at + length],
              (route){run.bits + 1 + number_bits(length), length, run.distance, true});
    }
}

static bool ends_in_literals(const search *s, uint32_t at) {
    uint32_t literals = s->by_literals[at].bits;
    return literals != 0 && (s->by_copy[at].bits == 0 || literals < s->by_copy[at].bits);
}

/* Returns the length of the longest. */
static uint32_t try_matches(search *s, uint32_t at) {
    bool after_literals = ends_in_literals(s, at);
    uint32_t before = (after_literals ? s->by_literals : s->by_copy)[at].bits;
    uint32_t longest = 1;
    uint32_t from = s->earlier[at];
    for (uint32_t tried = 0; from != 0 && tried < MOST_CANDIDATES && longest < LONG_ENOUGH;
         tried++, from = s->earlier[from - 1]) {
        uint32_t distance = at - (from - 1);
        uint32_t bits = before + 1 + number_bits(distance / 256 + 1) + 8;
        for (uint32_t most = match_length(s, at, distance); longest < most; longest++) {
            offer(&s->by_copy[at + longest + 1],
                  (route){bits + number_bits(longest), longest + 1, distance, after_literals});
        }
    }
    return longest;
}

static void find_routes(search *s) {
    uint32_t *latest = allocate(PAIRS * sizeof *latest);
    for (uint32_t at = 0; at + 1 < s->size; at++) {
        uint32_t pair = (uint32_t)s->data[at] << 8 | s->data[at + 1];
        s->earlier[at] = latest[pair];
        latest[pair] = at + 1;
    }
    free(latest);
    for (uint32_t at = 0; at < s->size;) {
        try_literal(s, at);
        try_repeat(s, at);
        uint32_t longest = try_matches(s, at);
        at += longest < LONG_ENOUGH ? 1 : longest;
    }
}

typedef struct writer {
    bytes *out;
    size_t bits_at;
    uint32_t bits_left;
} writer;

static void put_byte(writer *w, uint32_t byte) {
    bytes_add(w->out, &(uint8_t){(uint8_t)byte}, 1);
}

static void put_bit(writer *w, uint32_t bit) {
    if (w->bits_left == 0) {
        w->bits_at = w->out->size;
        w->bits_left = 8;
        put_byte(w, 0);
    }
    w->out->data[w->bits_at] |= (uint8_t)(bit << --w->bits_left);
}

static void put_number(writer *w, uint32_t number) {
    for (uint32_t place = top_bit(number); place != 0; place--) {
        put_bit(w, 0);
        put_bit(w, number >> (place - 1) & 1);
    }
    put_bit(w, 1);
}

static void put_distance(writer *w, uint32_t distance) {
    put_bit(w, 1);
    put_number(w, distance / 256 + 1);
    put_byte(w, distance);
}

/* Gives the pieces of the best route, the last first. Literals get a distance of 0. */
static size_t trace_back(const search *s, route *pieces) {
    size_t count = 0;
    bool is_literals = ends_in_literals(s, s->size);
    for (uint32_t at = s->size; at != 0; count++) {
        pieces[count] = (is_literals ? s->by_literals : s->by_copy)[at];
        pieces[count].distance = is_literals ? 0 : pieces[count].distance;
        is_literals = pieces[count].follows_literals;
        at -= pieces[count].length;
    }
    return count;
}

static void put_pieces(bytes *out, const uint8_t *data, const route *pieces, size_t count) {
    writer w = {.out = out};
    uint32_t latest = 0;
    for (size_t at = 0; count != 0; at += pieces[count].length) {
        const route *piece = &pieces[--count];
        if (piece->distance == 0) {
            if (at != 0) {
                put_bit(&w, 0);
            }
            put_number(&w, piece->length);
            bytes_add(out, data + at, piece->length);
        } else if (piece->follows_literals && piece->distance == latest) {
            put_bit(&w, 0);
            put_number(&w, piece->length);
        } else {
            latest = piece->distance;
            put_distance(&w, latest);
            put_number(&w, piece->length - 1);
        }
    }
    put_distance(&w, 0);
}

void ql_add_compressed(bytes *out, const uint8_t *data, size_t size) {
    search s = {.data = data,
                .size = (uint32_t)size,
                .by_literals = allocate((size + 1) * sizeof(route)),
                .by_copy = allocate((size + 1) * sizeof(route)),
                .earlier = allocate(size * sizeof(uint32_t))};
    route *pieces = allocate(size * sizeof *pieces);
    find_routes(&s);
    put_pieces(out, data, pieces, trace_back(&s, pieces));
    free(pieces);
    free(s.by_literals);
    free(s.by_copy);
    free(s.earlier);
}
