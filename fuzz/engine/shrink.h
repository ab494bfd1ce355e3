/* Makes a failing input as short and as plain as it will go. */
#ifndef FERRY_FUZZ_ENGINE_SHRINK_H
#define FERRY_FUZZ_ENGINE_SHRINK_H

#include "fuzz/engine/record.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sequence {
    size_t count;
    record records[RECORD_MAX_COUNT];
} sequence;

/* Copies the first `steps` records, and the options among the rest. */
void sequence_take(sequence *s, const record *records, size_t count, size_t steps);

/* Whether the input still fails in the same way. To cut the work short, answer false from then on.
 */
typedef bool (*shrink_test)(void *context, const record *records, size_t count);

/* `failing` must pass the test, and still does afterwards. */
void shrink(const subject *tested, sequence *failing, shrink_test test, void *context);

/* Gives each round, repeat and nibble records of its own, as far as that makes at most `most`.
 * False if it could not do all. */
bool sequence_unroll(sequence *s, size_t most);

#ifdef __cplusplus
}
#endif

#endif
