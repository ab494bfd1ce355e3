/* Faults for the tests to find, chosen by PLANTED_FAULT. Without it this only passes calls on. The
 * linker's --wrap puts it in front of the function that every saved number goes through. */
#include "plugin/common/state.h"

#include <stdlib.h>

typedef uint64_t mover(state_codec *codec, size_t bytes, uint64_t value, uint64_t max);
extern mover __real_ferry_state_number; /* NOLINT(bugprone-reserved-identifier) */
extern mover __wrap_ferry_state_number; /* NOLINT(bugprone-reserved-identifier) */

static const char *fault;
static volatile unsigned planted_counter;

__attribute__((constructor)) static void choose_fault(void) {
    fault = getenv("PLANTED_FAULT");
}

/* Changes nothing on a little-endian host, and undoes itself on any. */
static uint32_t in_host_order(uint64_t value) {
    uint32_t word = (uint32_t)value;
    uint8_t bytes[4];
    memcpy(bytes, &word, sizeof word);
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static uint64_t with_unset_bits(uint64_t value) {
    uint8_t *volatile unset = malloc(1);
    value |= unset ? *unset : 0; /* NOLINT(clang-analyzer-core.uninitialized.Assign) */
    free(unset);
    return value;
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
uint64_t __wrap_ferry_state_number(state_codec *codec, size_t bytes, uint64_t value, uint64_t max) {
    if (fault && strcmp(fault, "shared-counter") == 0) {
        planted_counter++;
    } else if (fault && strcmp(fault, "unset-bits") == 0) {
        value = with_unset_bits(value);
    } else if (fault && strcmp(fault, "host-order") == 0 && max == UINT32_MAX) {
        return in_host_order(__real_ferry_state_number(codec, bytes, in_host_order(value), max));
    }
    return __real_ferry_state_number(codec, bytes, value, max);
}
