#include "fuzz/oracle/notes.h"

#include <stddef.h>

enum { RANK_EVERYDAY, RANK_CORNER, RANK_DISPUTED, RANK_OUTSIDE };
enum { NEAR_BYTES = 1024 };

static oracle_reason reason_of(const oracle_notes *notes, uint32_t rule, bool corner) {
    if (rule == ORACLE_OUTSIDE) {
        return (oracle_reason){ORACLE_OUTSIDE, RANK_OUTSIDE};
    }
    bool disputed = notes->rules[rule].evidence == EVIDENCE_DISPUTED;
    return (oracle_reason){(uint8_t)rule, disputed ? RANK_DISPUTED
                                          : corner ? RANK_CORNER
                                                   : RANK_EVERYDAY};
}

static oracle_reason own_reason(const oracle_notes *notes, uint32_t rule) {
    return reason_of(notes, rule, rule != ORACLE_OUTSIDE && notes->rules[rule].corner);
}

static oracle_reason cite(oracle_notes *notes, uint32_t rule) {
    oracle_cite(notes, rule);
    return own_reason(notes, rule);
}

/* `own`, unless one of the parts has a more special rule. */
static oracle_reason given(const oracle_notes *notes, oracle_reason own, oracle_parts from) {
    oracle_parts special = from & notes->outside_parts;
    if (special == 0 && own.rank < RANK_DISPUTED) {
        special = from & notes->disputed_parts;
    }
    if (special == 0 && own.rank < RANK_CORNER) {
        special = from & notes->corner_parts;
    }
    return special != 0 ? notes->parts[lowest_bit(special)] : own;
}

static void assign(oracle_notes *notes, oracle_parts parts, oracle_reason reason) {
    notes->corner_parts = (notes->corner_parts & ~parts) | (reason.rank == RANK_CORNER ? parts : 0);
    notes->disputed_parts =
        (notes->disputed_parts & ~parts) | (reason.rank >= RANK_DISPUTED ? parts : 0);
    notes->outside_parts =
        (notes->outside_parts & ~parts) | (reason.rank == RANK_OUTSIDE ? parts : 0);
    for (; parts != 0; parts &= parts - 1) {
        notes->parts[lowest_bit(parts)] = reason;
    }
}

void oracle_start(oracle_notes *notes, const oracle_rule *rules, uint32_t rule) {
    notes->rules = rules;
    notes->span_count = notes->written_count = 0;
    notes->other_bytes = reason_of(notes, rule, false);
    assign(notes, ORACLE_ALL_PARTS, notes->other_bytes);
}

void oracle_apply(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from) {
    assign(notes, parts, given(notes, cite(notes, rule), from));
}

void oracle_keep(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from) {
    oracle_reason reason = given(notes, cite(notes, rule), from);
    oracle_parts more_special = notes->outside_parts |
                                (reason.rank < RANK_DISPUTED ? notes->disputed_parts : 0) |
                                (reason.rank < RANK_CORNER ? notes->corner_parts : 0);
    assign(notes, parts & ~more_special, reason);
}

void oracle_mark(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from) {
    assign(notes, parts, given(notes, reason_of(notes, rule, false), from));
}

static uint64_t distance(oracle_range left, oracle_range right) {
    if (left.end < right.start) {
        return right.start - left.end;
    }
    return right.end < left.start ? left.start - right.end : 0;
}

/* Joins the nearest range if it is close, or if there is no room for another. */
static void note_written(oracle_notes *notes, oracle_range added) {
    oracle_range *nearest = NULL;
    for (oracle_range *held = notes->written; held < notes->written + notes->written_count;
         held++) {
        nearest = !nearest || distance(*held, added) < distance(*nearest, added) ? held : nearest;
    }
    if (!nearest ||
        (distance(*nearest, added) > NEAR_BYTES && notes->written_count < ORACLE_MAX_RANGES)) {
        notes->written[notes->written_count++] = added;
        return;
    }
    nearest->start = added.start < nearest->start ? added.start : nearest->start;
    nearest->end = added.end > nearest->end ? added.end : nearest->end;
}

static void add_span(oracle_notes *notes, oracle_span added) {
    if (added.size != ORACLE_ALL_BYTES) {
        note_written(notes, (oracle_range){added.start, (uint64_t)added.start + added.size});
    }
    oracle_span *slot = &notes->spans[notes->span_count % ORACLE_MAX_SPANS];
    /* A doubt that can no longer be placed falls on all the bytes outside the spans. */
    if (notes->span_count++ >= ORACLE_MAX_SPANS && slot->reason.rank >= RANK_DISPUTED &&
        slot->reason.rank >= notes->other_bytes.rank) {
        notes->other_bytes = slot->reason;
    }
    *slot = added;
}

void oracle_apply_to_bytes(oracle_notes *notes, uint32_t rule, uint32_t start, uint32_t size,
                           oracle_parts from) {
    add_span(notes, (oracle_span){start, size, given(notes, cite(notes, rule), from), false});
}

void oracle_keep_bytes(oracle_notes *notes, uint32_t rule, uint32_t start, uint32_t size,
                       oracle_parts from) {
    add_span(notes, (oracle_span){start, size, given(notes, cite(notes, rule), from), true});
}

/* `later` may be NULL. */
static const oracle_reason *stronger(const oracle_reason *later, const oracle_reason *earlier) {
    return later && later->rank >= earlier->rank ? later : earlier;
}

void oracle_recall_byte(oracle_notes *notes, uint32_t offset, oracle_parts parts) {
    const oracle_reason *found = NULL;
    for (uint64_t age = 1; age <= notes->span_count && age <= ORACLE_MAX_SPANS; age++) {
        const oracle_span *span = &notes->spans[(notes->span_count - age) % ORACLE_MAX_SPANS];
        if (offset >= span->start && offset - span->start < span->size) {
            found = stronger(found, &span->reason);
            if (!span->keeps) {
                assign(notes, parts, *found);
                return;
            }
        }
    }
    assign(notes, parts, *stronger(found, &notes->other_bytes));
}

static void claim(oracle_notes *notes, oracle_reason reason, uint32_t bits, oracle_parts from) {
    oracle_claims *claims = &notes->claims;
    if (bits != 0 && claims->count < ORACLE_MAX_CLAIMS) {
        claims->list[claims->count++] =
            (oracle_claimed_bits){given(notes, reason, from).rule, bits};
    }
}

void oracle_claim(oracle_notes *notes, uint32_t rule, uint32_t bits, oracle_parts from) {
    claim(notes, own_reason(notes, rule), bits, from);
}

void oracle_claim_stored(oracle_notes *notes, uint32_t bits, oracle_parts part, oracle_parts from) {
    claim(notes, notes->parts[lowest_bit(part)], bits, from);
}
