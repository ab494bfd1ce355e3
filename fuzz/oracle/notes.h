/* How an oracle says which rule to blame for a wrong value. All the bookkeeping is here.
 *
 * The oracle keeps plain state, and gives a bit to each part of it: a queue, a flag, a register.
 * Where a rule acts, one line says so, and the notes remember one rule for each part:
 *
 *     error = true;
 *     oracle_apply(notes, IPC_16, ERROR_FLAG, QUEUE);   IPC-16 sets the flag, given the queue
 *     ...
 *     oracle_claim_stored(notes, 1 << 14, ERROR_FLAG, 0);   a wrong bit 14 breaks IPC-16
 *
 * What follows from a special rule is blamed on that rule: if the queue was last shaped by a
 * disputed rule, so is the flag, and no settled rule is held against a device that chose otherwise.
 * A disputed rule comes before a corner rule, and that before an everyday one.
 *
 * Where the spec page gives no verdict, pass ORACLE_OUTSIDE as the rule. It comes before them all,
 * and another device's value is not judged in the bits that follow from it. */
#ifndef FERRY_FUZZ_ORACLE_NOTES_H
#define FERRY_FUZZ_ORACLE_NOTES_H

#include "fuzz/oracle/bits.h"
#include "fuzz/oracle/rule.h"

#ifdef __cplusplus
extern "C" {
#endif

#define ORACLE_MAX_CLAIMS 32
#define ORACLE_MAX_PARTS 64
#define ORACLE_MAX_SPANS 64
#define ORACLE_MAX_RANGES 16
#define ORACLE_OUTSIDE 0xFFU
#define ORACLE_ALL_BYTES UINT32_MAX /* as a size, where nothing is written */

typedef uint64_t oracle_parts;

#define ORACLE_PART(number) ((oracle_parts)1 << (number))
#define ORACLE_ALL_PARTS UINT64_MAX

typedef struct oracle_claimed_bits {
    uint32_t rule;
    uint32_t bits;
} oracle_claimed_bits;

typedef struct oracle_claims {
    uint32_t count;
    oracle_claimed_bits list[ORACLE_MAX_CLAIMS];
} oracle_claims;

typedef struct oracle_reason {
    uint8_t rule;
    uint8_t rank; /* everyday, corner, disputed or outside */
} oracle_reason;

typedef struct oracle_span {
    uint32_t start;
    uint32_t size;
    oracle_reason reason;
    bool keeps; /* the bytes keep their past as well */
} oracle_span;

typedef struct oracle_range {
    uint64_t start;
    uint64_t end;
} oracle_range;

typedef struct oracle_notes {
    /* The engine reads these. It clears `cited` and `claims` between calls. */
    oracle_rule_set cited;
    oracle_rule_set used;
    oracle_claims claims;
    oracle_range written[ORACLE_MAX_RANGES]; /* of memory; they may take in more than was written */
    uint32_t written_count;

    const oracle_rule *rules;
    oracle_reason parts[ORACLE_MAX_PARTS];
    oracle_parts corner_parts;
    oracle_parts disputed_parts; /* with those that are outside the model */
    oracle_parts outside_parts;
    oracle_span spans[ORACLE_MAX_SPANS]; /* of memory; the oldest is overwritten */
    uint64_t span_count;
    oracle_reason other_bytes;
} oracle_notes;

/* For init. Every part, and every byte of memory, starts as `rule` says. */
void oracle_start(oracle_notes *notes, const oracle_rule *rules, uint32_t rule);

/* `rule` decided what this call did. Cite a corner or disputed rule only where it made a
 * difference, since the fuzzer may blame it for any later symptom. */
static inline void oracle_cite(oracle_notes *notes, uint32_t rule) {
    if (rule != ORACLE_OUTSIDE) {
        rule_set_add(&notes->cited, rule);
    }
}

/* This call went by `rule`, though perhaps to no effect. It is never blamed for that, but the
 * fuzzer can keep clear of it in a device that is known to break it. */
static inline void oracle_use(oracle_notes *notes, uint32_t rule) {
    if (rule != ORACLE_OUTSIDE) {
        rule_set_add(&notes->used, rule);
    }
}

static inline void oracle_use_if(oracle_notes *notes, uint32_t rule, bool matters) {
    if (matters) {
        oracle_use(notes, rule);
    }
}

/* Cites `rule`, which gives `parts` their values from the parts in `from`. A part that is not in
 * `from` loses its past. */
void oracle_apply(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from);
/* The same, where each of the parts keeps its own past as well: `rule` adds to it, or leaves it
 * alone where a wrong device would not. */
void oracle_keep(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from);
/* oracle_apply for what every trace does, such as power-on: `rule` is not cited, and if it is a
 * corner rule it counts as an everyday one. */
void oracle_mark(oracle_notes *notes, uint32_t rule, oracle_parts parts, oracle_parts from);

/* oracle_apply and oracle_keep for bytes of the device's memory. In a memory above 8 KiB,
 * one of these must cover each byte that is written, since the engine clears only those. */
void oracle_apply_to_bytes(oracle_notes *notes, uint32_t rule, uint32_t start, uint32_t size,
                           oracle_parts from);
void oracle_keep_bytes(oracle_notes *notes, uint32_t rule, uint32_t start, uint32_t size,
                       oracle_parts from);
/* Gives `parts` the past of one byte of memory. */
void oracle_recall_byte(oracle_notes *notes, uint32_t offset, oracle_parts parts);

/* `rule` fixes these bits of the value that read or get is about to return, from the parts in
 * `from`. Every bit needs a claim, and a later one overrides an earlier one. */
void oracle_claim(oracle_notes *notes, uint32_t rule, uint32_t bits, oracle_parts from);
/* The same for bits that show one part, under the rule that last set or kept it. */
void oracle_claim_stored(oracle_notes *notes, uint32_t bits, oracle_parts part, oracle_parts from);

/* The bits of the value just returned that are outside the model. */
static inline uint32_t oracle_outside_bits(const oracle_notes *notes) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < notes->claims.count; i++) {
        oracle_claimed_bits claimed = notes->claims.list[i];
        bits = claimed.rule == ORACLE_OUTSIDE ? bits | claimed.bits : bits & ~claimed.bits;
    }
    return bits;
}

/* The rule that last set or kept one part. */
static inline uint32_t oracle_rule_behind(const oracle_notes *notes, oracle_parts part) {
    return notes->parts[lowest_bit(part)].rule;
}

/* Those of `parts` that rest on a disputed rule. As a `from`, they pass on no corner rule. */
static inline oracle_parts oracle_doubts(const oracle_notes *notes, oracle_parts parts) {
    return parts & notes->disputed_parts;
}

/* For a step that goes by one part: uses the disputed rule that gave it its value, if one did. */
static inline void oracle_use_doubt(oracle_notes *notes, oracle_parts part) {
    oracle_use_if(notes, oracle_rule_behind(notes, part), oracle_doubts(notes, part) != 0);
}

#ifdef __cplusplus
}
#endif

#endif
