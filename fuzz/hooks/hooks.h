/* What a device adds to the replay, so that the corpus also reaches the parts of its typed API that
 * the generic interface passes by. Each device has one file in hooks/. */
#ifndef FERRY_FUZZ_HOOKS_HOOKS_H
#define FERRY_FUZZ_HOOKS_HOOKS_H

#include "fuzz/hooks/check.h"
#include "fuzz/hooks/host_bytes.h"

#define REPLAY_MAX_VARIANTS 4

/* Another way to drive the device: by bulk calls, say, or behind a host's cartridge. It gets every
 * call that ferry's own device gets, on memory of its own, and must give the same answers. So the
 * oracle, or a trace's values, judge it too. Its functions may also use REPLAY_CHECK. */
typedef struct replay_variant {
    const char *name;
    /* Replaces functions, and `size` if need be, in a copy of the device's description. An error
     * from its `init`, or from its `load` of the own device's state, makes it sit that case out.
     * Its `reset` and `finish` are called; its `save` is not. */
    void (*adapt)(ferry_device *copy);
} replay_variant;

typedef struct replay_hooks {
    replay_variant variants[REPLAY_MAX_VARIANTS]; /* up to the first without a name */
    /* Run once: checks, with REPLAY_CHECK, promises of the header that no sequence of accesses can
     * reach, such as the refusal of a bad config. promises.c has those common to all devices. */
    void (*check_promises)(void);
    /* The typed test for the device's addresses. It is asked about every access. */
    bool (*decodes)(uint32_t address);
    /* For the host fuzz target: calls the typed init with any config, good or bad. */
    ferry_error (*init_from)(void *self, host_bytes *h);
    /* Likewise, and optional: a typed call with arguments that the generic interface keeps out. */
    ferry_error (*call_from)(void *self, ferry_time now, host_bytes *h);
} replay_hooks;

/* For a hook: near every register, `decodes` must be true of just the bytes that are described. */
void check_decoding(const ferry_device *device, bool (*decodes)(uint32_t address));

extern const replay_hooks nds_ipc_hooks, nds_card_hooks, gc_pi_hooks, ql_ipc_hooks;

#endif
