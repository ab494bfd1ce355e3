#include "fuzz/engine/shrink.h"

#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ROUNDS = 8, MAX_UNROLLED = 160 };

typedef struct shrinker {
    const subject *tested;
    sequence *best;
    sequence trial;
    shrink_test test;
    void *context;
    bool improved;
} shrinker;

static void copy_sequence(sequence *to, const sequence *from) {
    to->count = from->count;
    memcpy(to->records, from->records, from->count * sizeof(record));
}

void sequence_take(sequence *s, const record *records, size_t count, size_t steps) {
    s->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i < steps || record_kind_of(&records[i]) == RECORD_OPTION) {
            s->records[s->count++] = records[i];
        }
    }
}

static bool adopt_trial(shrinker *s) {
    if (!s->test(s->context, s->trial.records, s->trial.count)) {
        return false;
    }
    copy_sequence(s->best, &s->trial);
    s->improved = true;
    return true;
}

/* Options are removed only one at a time, since each affects the whole input. */
static bool try_without(shrinker *s, size_t first, size_t count) {
    s->trial.count = 0;
    for (size_t i = 0; i < s->best->count; i++) {
        const record *r = &s->best->records[i];
        if (i < first || i - first >= count || (count > 1 && record_kind_of(r) == RECORD_OPTION)) {
            s->trial.records[s->trial.count++] = *r;
        }
    }
    return s->trial.count < s->best->count && adopt_trial(s);
}

/* Removes runs of every small length, from the end: some steps can go only in pairs. */
static void remove_records(shrinker *s) {
    for (size_t size = s->best->count; size != 0; size = size > 4 ? size / 2 : size - 1) {
        size_t stride = size > 4 ? size : 1;
        for (size_t end = s->best->count; end >= size; end -= stride) {
            try_without(s, end - size, size);
            end = end > s->best->count + stride ? s->best->count + stride : end;
        }
    }
}

/* A send and its receive can go only together, however far apart they stand. */
static void remove_pairs(shrinker *s) {
    for (size_t first = 0; s->best->count <= 48 && first < s->best->count; first++) {
        for (size_t second = first + 2; second < s->best->count; second++) {
            s->trial.count = 0;
            for (size_t i = 0; i < s->best->count; i++) {
                if (i != first && i != second) {
                    s->trial.records[s->trial.count++] = s->best->records[i];
                }
            }
            adopt_trial(s);
        }
    }
}

static bool try_record(shrinker *s, size_t index, record simpler) {
    if (memcmp(&simpler, &s->best->records[index], sizeof simpler) == 0) {
        return false;
    }
    copy_sequence(&s->trial, s->best);
    s->trial.records[index] = simpler;
    return adopt_trial(s);
}

enum { FIELD_REPEATS = FIELD_COUNT, FIELD_SIZE };

static uint32_t number_in(const record *r, int field) {
    return field == FIELD_REPEATS ? r->repeats
           : field == FIELD_SIZE  ? r->size
                                  : record_field(r, field);
}

static bool try_number(shrinker *s, size_t index, int field, uint32_t value) {
    record changed = s->best->records[index];
    if (field == FIELD_REPEATS) {
        changed.repeats = (uint8_t)value;
    } else if (field == FIELD_SIZE) {
        changed.size = (uint8_t)value;
    } else {
        record_set_field(&changed, field, value);
    }
    return try_record(s, index, changed);
}

static void lower_number(shrinker *s, size_t index, int field) {
    const record *r = &s->best->records[index];
    if (try_number(s, index, field, 0)) {
        return;
    }
    for (uint32_t passing = 0; number_in(r, field) - passing > 1;) {
        uint32_t middle = passing + (number_in(r, field) - passing) / 2;
        passing = try_number(s, index, field, middle) ? passing : middle;
    }
}

static void clear_bits(shrinker *s, size_t index, int field) {
    const record *r = &s->best->records[index];
    if (try_number(s, index, field, 0) || number_in(r, field) == 1 ||
        try_number(s, index, field, 1)) {
        return;
    }
    for (uint32_t bit = 1U << 31; bit != 0; bit >>= 1) {
        try_number(s, index, field, number_in(r, field) & ~bit);
    }
}

/* Tries the register's own width. Another width has a corner rule, which would be blamed. */
static void use_usual_width(shrinker *s, size_t index) {
    record r = s->best->records[index];
    uint32_t width = record_width(&r);
    uint32_t address = align_to_width(record_field(&r, FIELD_A), width);
    try_number(s, index, FIELD_A, address);
    trace_case current;
    records_case(s->tested, s->best->records, s->best->count, &current);
    const ferry_register *target =
        register_for_access(&current, address, width, record_kind_of(&r) == RECORD_WRITE);
    if (target && target->size > 4 && address > target->address) {
        try_number(s, index, FIELD_A, target->address); /* it may be a mirror */
        r = s->best->records[index];
        address = align_to_width(record_field(&r, FIELD_A), width);
    }
    if (!target || target->width == 0 || target->width == width) {
        return;
    }
    uint32_t usual =
        align_to_width(address < target->address ? target->address : address, target->width);
    uint32_t value = record_field(&r, FIELD_B) & width_mask(width);
    if (width < target->width) {
        uint32_t offset = 8 * (address - usual);
        value <<= current.device->big_endian ? target->width - width - offset : offset;
    }
    r.size = (uint8_t)((r.size & RECORD_COUNTS_UP) | record_size_for_width(target->width));
    record_set_field(&r, FIELD_A, usual);
    record_set_field(&r, FIELD_B, value);
    try_record(s, index, r);
}

/* Likewise an access that covers several registers: each gets one of its own, in order. */
static void split_by_register(shrinker *s, size_t index) {
    const record whole = s->best->records[index];
    uint32_t width = record_width(&whole);
    uint32_t address = align_to_width(record_field(&whole, FIELD_A), width);
    trace_case current;
    records_case(s->tested, s->best->records, s->best->count, &current);
    record parts[4];
    size_t count = 0;
    for (uint32_t offset = 0; offset < width; offset += 8) {
        const ferry_register *target = register_for_access(&current, address + offset / 8, 8,
                                                           record_kind_of(&whole) == RECORD_WRITE);
        if (target && target->address == address + offset / 8 && offset + target->width <= width) {
            uint32_t shift = current.device->big_endian ? width - offset - target->width : offset;
            parts[count] = record_make(record_kind_of(&whole), whole.unit,
                                       record_size_for_width(target->width), target->address,
                                       record_field(&whole, FIELD_B) >> shift,
                                       count == 0 ? record_field(&whole, FIELD_C) : 0);
            count++;
        }
    }
    if (count < 2 || whole.repeats != 0 || s->best->count + count > RECORD_MAX_COUNT) {
        return;
    }
    copy_sequence(&s->trial, s->best);
    record *at = &s->trial.records[index];
    memmove(at + count, at + 1, (s->trial.count - index - 1) * sizeof *at);
    memcpy(at, parts, count * sizeof *at);
    s->trial.count += count - 1;
    adopt_trial(s);
}

/* Turns a poll into one read, after a pause if it needs one. */
static bool read_once_instead(shrinker *s, size_t index) {
    static const uint32_t pauses[] = {0, 1 << 10, 1 << 17};
    record poll = s->best->records[index];
    for (size_t i = 0; i < FERRY_COUNT(pauses); i++) {
        if (try_record(s, index,
                       record_make(RECORD_READ, poll.unit, poll.size, record_field(&poll, FIELD_A),
                                   0, pauses[i]))) {
            return true;
        }
    }
    return false;
}

static void simplify_access(shrinker *s, size_t index) {
    record r = s->best->records[index];
    if (record_kind_of(&r) == RECORD_UNTIL && !read_once_instead(s, index)) {
        return;
    }
    lower_number(s, index, FIELD_C);
    uint32_t pause = record_field(&s->best->records[index], FIELD_C);
    if (pause != 0 && try_record(s, index, record_make(RECORD_WAIT, 0, 0, pause, 0, 0))) {
        return; /* only its pause was needed */
    }
    try_number(s, index, FIELD_SIZE, r.size & RECORD_WIDTH_BITS);
    use_usual_width(s, index);
    split_by_register(s, index);
    if (record_kind_of(&r) == RECORD_WRITE) {
        clear_bits(s, index, FIELD_B);
    }
}

/* Each trial of a long block is slow, so only the likely counts are tried. */
static void lower_rounds(shrinker *s, size_t index) {
    static const uint32_t likely[] = {0, RECORD_FEW_ROUNDS, 1 << 15, 1 << 16};
    const record *r = &s->best->records[index];
    for (size_t i = 0; i < FERRY_COUNT(likely) && record_rounds(r) > likely[i]; i++) {
        try_number(s, index, FIELD_A, likely[i]);
    }
    if (record_rounds(r) <= RECORD_FEW_ROUNDS) {
        lower_number(s, index, FIELD_A);
    }
}

static bool is_slow(const shrinker *s) {
    return records_most_rounds(s->best->records, s->best->count) > RECORD_FEW_ROUNDS;
}

static void simplify_record(shrinker *s, size_t index) {
    lower_number(s, index, FIELD_REPEATS);
    switch (record_kind_of(&s->best->records[index])) {
    case RECORD_WRITE:
    case RECORD_READ:
    case RECORD_UNTIL: simplify_access(s, index); break;
    case RECORD_WAIT:
    case RECORD_LONG_WAIT:
    case RECORD_REWIND: lower_number(s, index, FIELD_A); break;
    case RECORD_SET:
        lower_number(s, index, FIELD_SIZE);
        for (int field = FIELD_A; field < FIELD_COUNT; field++) {
            clear_bits(s, index, field);
        }
        break;
    case RECORD_BLOCK: lower_rounds(s, index); break;
    case RECORD_JUMP:
        lower_number(s, index, FIELD_B);
        lower_number(s, index, FIELD_A);
        break;
    case RECORD_SEND: try_number(s, index, FIELD_A, 0); break;
    case RECORD_OPTION:
        try_number(s, index, FIELD_SIZE, 0);
        if (s->best->records[index].kind != RECORD_ANY_OPTION) {
            try_number(s, index, FIELD_B, PATTERN_ADDRESSES);
        }
        break;
    default: break;
    }
}

static bool same_step(const record *left, const record *right) {
    return record_is_access(left) && record_kind_of(left) == record_kind_of(right) &&
           left->unit == right->unit && record_width(left) == record_width(right) &&
           record_field(left, FIELD_A) == record_field(right, FIELD_A);
}

/* Moves like accesses together, where a trace can say them once with `repeat`. */
static void gather_alike(shrinker *s) {
    for (size_t from = 2; s->best->count <= MAX_UNROLLED && from < s->best->count; from++) {
        size_t to = from;
        while (to != 0 && !same_step(&s->best->records[to - 1], &s->best->records[from])) {
            to--;
        }
        if (to != 0 && to != from) {
            copy_sequence(&s->trial, s->best);
            memmove(&s->trial.records[to + 1], &s->trial.records[to], (from - to) * sizeof(record));
            s->trial.records[to] = s->best->records[from];
            adopt_trial(s);
        }
    }
}

/* Swaps the ports if that lets the first port start, so that mirror images shrink to one trace. */
static void start_with_first_port(shrinker *s) {
    uint32_t ports = s->tested->description->port_count;
    bool found = false;
    uint32_t first = 0;
    copy_sequence(&s->trial, s->best);
    for (size_t i = 0; ports > 1 && i < s->trial.count; i++) {
        record *r = &s->trial.records[i];
        if (record_is_access(r)) {
            first = found ? first : r->unit % ports;
            found = true;
            r->unit = (uint8_t)((r->unit + ports - first) % ports);
        }
    }
    if (first != 0) {
        adopt_trial(s);
    }
}

static bool is_link(const record *r) {
    return record_kind_of(r) == RECORD_SEND || record_kind_of(r) == RECORD_RECV;
}

/* Writes out each round of each block, if the result has at most `most` records. */
static bool unroll_blocks(sequence *s, size_t most) {
    sequence *flat = allocate(sizeof *flat);
    bool fits = true;
    for (size_t first = 0, end = 0; fits && first < s->count; first = end) {
        end = block_end(s->records, s->count, first);
        size_t body = first + (s->records[first].kind == RECORD_BLOCK);
        uint32_t rounds = body < end ? record_rounds(&s->records[first]) : 0;
        fits = flat->count + (uint64_t)rounds * (end - body) <= most;
        for (; fits && rounds != 0; rounds--) {
            memcpy(&flat->records[flat->count], &s->records[body], (end - body) * sizeof(record));
            flat->count += end - body;
        }
    }
    if (fits) {
        copy_sequence(s, flat);
    }
    free(flat);
    return fits;
}

bool sequence_unroll(sequence *s, size_t most) {
    if (!unroll_blocks(s, most)) {
        return false;
    }
    size_t total = 0;
    for (size_t i = 0; i < s->count; i++) {
        const record *r = &s->records[i];
        total += (size_t)(r->repeats + 1) * (is_link(r) ? record_nibbles(r) : 1);
    }
    if (total > most) {
        return false;
    }
    /* Backwards, so that it can be done in place. */
    size_t to = total;
    for (size_t from = s->count; from-- != 0;) {
        record whole = s->records[from];
        uint32_t parts = is_link(&whole) ? record_nibbles(&whole) : 1;
        for (uint32_t i = 0; i < (whole.repeats + 1U) * parts; i++) {
            record *single = &s->records[--to];
            *single = whole;
            single->repeats = 0;
            if (is_link(&whole)) {
                single->size = 0;
                record_set_field(single, FIELD_A,
                                 record_field(&whole, FIELD_A) >> (4 * (i % parts)) & 0xF);
            } else if (record_kind_of(&whole) == RECORD_WRITE && (whole.size & RECORD_COUNTS_UP)) {
                record_set_field(single, FIELD_B,
                                 record_field(&whole, FIELD_B) + whole.repeats - i);
            }
        }
    }
    s->count = total;
    return true;
}

static void shrink_until_stable(shrinker *s) {
    s->improved = true;
    for (int round = 0; round < MAX_ROUNDS && s->improved; round++) {
        s->improved = false;
        remove_records(s);
        for (size_t i = 0; i < s->best->count; i++) {
            simplify_record(s, i);
        }
        if (!s->improved && !is_slow(s)) {
            remove_pairs(s);
        }
    }
}

void shrink(const subject *tested, sequence *failing, shrink_test test, void *context) {
    shrinker *s = allocate(sizeof *s);
    s->tested = tested;
    s->best = failing;
    s->test = test;
    s->context = context;
    for (size_t i = 0; i < failing->count; i++) {
        if (record_rounds(&failing->records[i]) > 1) {
            lower_rounds(s, i);
        }
    }
    shrink_until_stable(s);
    copy_sequence(&s->trial, failing);
    if (sequence_unroll(&s->trial, MAX_UNROLLED) && s->trial.count > failing->count &&
        adopt_trial(s)) {
        shrink_until_stable(s);
    }
    gather_alike(s);
    start_with_first_port(s);
    free(s);
}
