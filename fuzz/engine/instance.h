/* A running implementation of a device, addressed by the indexes of ferry's description of it.
 * It keeps the tools' side of the device interface: anything but ferry's own device gets aligned
 * addresses and a time that never steps back. */
#ifndef FERRY_FUZZ_ENGINE_INSTANCE_H
#define FERRY_FUZZ_ENGINE_INSTANCE_H

#include "fuzz/engine/heartbeat.h"
#include "fuzz/engine/memory_pool.h"
#include "fuzz/engine/remote.h"
#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct instance {
    const ferry_device *description;
    const ferry_device *code;
    const remote *remote; /* or NULL */
    bool is_own;          /* the code is ferry's own device */
    bool live;
    heartbeat *beat; /* or NULL */
    void *self;
    void *at_power_on; /* see instance_keep_power_on; or NULL */
    memory_pool pool;
    uint8_t *memory;
    size_t memory_size;
    ferry_time latest;
    size_t state_size;                         /* of the latest saved state */
    ferry_setting settings[TRACE_MAX_OPTIONS]; /* in the code's order */
    int options[TRACE_MAX_OPTIONS];            /* the code's index of each, or -1 */
    int inputs[TRACE_MAX_SIGNALS];
    int outputs[TRACE_MAX_SIGNALS];
} instance;

void instance_bind(instance *in, const ferry_device *description, const ferry_device *code,
                   bool is_own);
/* Makes a reload start from a copy of the bytes that init left, since init may be slow. Only for
 * ferry's own devices, which keep nothing elsewhere. */
void instance_keep_power_on(instance *in);
/* Harmless on an instance that is all zeros. */
void instance_free(instance *in);

/* Whether `code` can run with this value of one of the description's options. */
bool code_supports(const ferry_device *description, const ferry_device *code, uint32_t option,
                   const trace_setting *setting);

/* Powers on with the description's settings, which the code must support. */
ferry_error instance_start(instance *in, const ferry_setting *settings);
void instance_stop(instance *in);
bool saves_as(const ferry_device *code, const void *self, const uint8_t *state, size_t size);
/* Saves, and loads into a new instance. The code must have save and load. */
ferry_error instance_reload(instance *in);
/* Catches up, then resets if the code can. Returns the time that the clock restarts from. */
ferry_time instance_reset(instance *in, ferry_time now);

/* When to poll next, given a device's next event. Time must move, whatever the device says. */
static inline ferry_time time_after(ferry_time now, ferry_time next_event) {
    return next_event > now ? next_event : now + 1;
}

static inline ferry_time instance_time(instance *in, ferry_time now) {
    in->latest = now > in->latest ? now : in->latest;
    return in->is_own ? now : in->latest;
}

static inline uint32_t instance_address(const instance *in, const statement *s) {
    return in->is_own ? s->address : align_to_width(s->address, s->width);
}

static inline uint32_t instance_read(instance *in, ferry_time now, const statement *s) {
    uint32_t value = in->code->read(in->self, instance_time(in, now), s->port,
                                    instance_address(in, s), s->width);
    return in->is_own ? value : value & width_mask(s->width);
}

static inline void instance_write(instance *in, ferry_time now, const statement *s) {
    in->code->write(in->self, instance_time(in, now), s->port, instance_address(in, s), s->width,
                    s->value);
}

static inline ferry_time instance_advance(instance *in, ferry_time now) {
    now = instance_time(in, now);
    return in->code->advance ? in->code->advance(in->self, now) : FERRY_NEVER;
}

/* For these two, the code must have the signal. */
static inline ferry_error instance_set(instance *in, ferry_time now, const statement *s) {
    return in->code->set(in->self, instance_time(in, now), (uint32_t)in->inputs[s->signal],
                         s->values, s->value_count);
}

static inline uint32_t instance_get(instance *in, ferry_time now, uint32_t output,
                                    uint32_t offset) {
    return in->code->get(in->self, instance_time(in, now), (uint32_t)in->outputs[output], offset);
}

#ifdef __cplusplus
}
#endif

#endif
