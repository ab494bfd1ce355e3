/* The saved-state codec (docs/saved-states.md). A device lists its fields once, in a function that
 * serves for measuring, saving and loading, so the three cannot drift apart. */
#ifndef FERRY_COMMON_STATE_H
#define FERRY_COMMON_STATE_H

#include "ferry/device.h"
#include "plugin/common/internal.h"

typedef struct state_codec {
    const uint8_t *in; /* set when loading */
    uint8_t *out;      /* set when saving; neither is when measuring */
    size_t size;
    size_t position;
    uint16_t version; /* of the state being read or written, for migrations */
    ferry_error error;
} state_codec;

typedef struct state_format {
    char tag[4];
    uint16_t version;
    /* Passes every field to the functions below. It works on a scratch copy of the device. A
     * refused field reads as 0, so later fields may safely be counted or indexed by earlier ones.
     */
    void (*fields)(state_codec *codec, void *scratch);
} state_format;

FERRY_INTERNAL size_t ferry_state_save(const state_format *format, void *scratch, uint8_t *state,
                                       size_t capacity);
/* The caller adopts `scratch` only if this succeeds. */
FERRY_INTERNAL ferry_error ferry_state_load(const state_format *format, void *scratch,
                                            const uint8_t *state, size_t size);

/* Refuses the state, with this cause, unless `holds`. The first cause is kept. */
FERRY_INTERNAL void ferry_state_require(state_codec *codec, bool holds, ferry_error cause);

/* Moves a number of `bytes` bytes, at most `max`: returns `value`, or when loading the stored one.
 */
FERRY_INTERNAL uint64_t ferry_state_number(state_codec *codec, size_t bytes, uint64_t value,
                                           uint64_t max);
/* The same for a register, in which only the bits of `mask` may be set. */
FERRY_INTERNAL uint64_t ferry_state_bits(state_codec *codec, size_t bytes, uint64_t value,
                                         uint64_t mask);

static inline void state_bool(state_codec *codec, bool *field) {
    *field = ferry_state_number(codec, 1, *field, 1) != 0;
}

static inline void state_u8(state_codec *codec, uint8_t *field, uint8_t max) {
    *field = (uint8_t)ferry_state_number(codec, 1, *field, max);
}

static inline void state_u16(state_codec *codec, uint16_t *field, uint16_t max) {
    *field = (uint16_t)ferry_state_number(codec, 2, *field, max);
}

static inline void state_u32(state_codec *codec, uint32_t *field, uint32_t max) {
    *field = (uint32_t)ferry_state_number(codec, 4, *field, max);
}

static inline void state_u64(state_codec *codec, uint64_t *field, uint64_t max) {
    *field = ferry_state_number(codec, 8, *field, max);
}

static inline void state_bits16(state_codec *codec, uint16_t *field, uint16_t mask) {
    *field = (uint16_t)ferry_state_bits(codec, 2, *field, mask);
}

static inline void state_bits32(state_codec *codec, uint32_t *field, uint32_t mask) {
    *field = (uint32_t)ferry_state_bits(codec, 4, *field, mask);
}

static inline void state_bytes(state_codec *codec, uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        state_u8(codec, &bytes[i], UINT8_MAX);
    }
}

#endif
