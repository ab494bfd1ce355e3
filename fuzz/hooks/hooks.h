/* What a device adds to the replay, so that the corpus also reaches the parts of its typed API that
 * the device interface passes by. Each device has them in fuzz/devices/NAME/hooks/. */
#ifndef FERRY_FUZZ_HOOKS_HOOKS_H
#define FERRY_FUZZ_HOOKS_HOOKS_H

#include "fuzz/hooks/host_bytes.h"
#include "plugin/common/tests/check.h"

#define REPLAY_MAX_VARIANTS 4

/* Another way to drive the device: by bulk calls, say, or behind a host's cartridge. It gets every
 * call that ferry's own device gets, on memory of its own, and must give the same answers. So the
 * oracle, or a trace's values, judge it too. Its functions may also use CHECK. */
typedef struct replay_variant {
    const char *name;
    /* Replaces functions, and `size` if need be, in a copy of the device's description. It is left
     * out of a case in which its `init`, or its `load` of the plain device's state, gives an error.
     * Its `reset` and `finish` are called; its `save` is not. */
    void (*adapt)(ferry_device *copy);
} replay_variant;

typedef struct replay_hooks {
    replay_variant variants[REPLAY_MAX_VARIANTS]; /* up to the first without a name */
    /* The typed test for the device's addresses. It is asked about every access. */
    bool (*decodes)(uint32_t address);
    /* For the host fuzz target, and optional: calls the typed init with any config, good or bad. */
    ferry_error (*init_from)(void *self, host_bytes *h);
    /* Likewise: a typed call with arguments that the device interface keeps out. */
    ferry_error (*call_from)(void *self, ferry_time now, host_bytes *h);
    /* For the image fuzz target, which takes the first device that has this: where each byte of an
     * input's data goes in the option `image`. */
    size_t (*image_offset)(size_t index);
} replay_hooks;

#endif
