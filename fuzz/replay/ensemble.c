#include "fuzz/replay/ensemble.h"

#include "fuzz/devices/hooks.h"
#include "fuzz/engine/instance.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SHARED_MEMORY ((size_t)1 << 20)
#define LATEST_TIME ((ferry_time)INT64_MAX)
/* The twin reloads after each of this many first steps, and then ever more rarely. */
#define RELOAD_DENSITY 8

enum { LEADER, TWIN, FIRST_VARIANT };

typedef struct member {
    const char *name;
    ferry_device code;
    void *self;
    uint8_t *memory;
} member;

typedef struct ensemble {
    const ferry_device *device;
    const replay_hooks *hooks;
    offered_state offered;
    member members[FIRST_VARIANT + REPLAY_MAX_VARIANTS];
    uint32_t count;
    size_t memory_size;
    void *twin_at_power_on;
    uint32_t steps;
    uint32_t next_reload;
} ensemble;

void (*ensemble_watcher)(const ferry_device *device, void *self, saved_state state);

static ensemble next_to_start;

static ferry_time shifted(const ensemble *e, ferry_time now) {
    return now < LATEST_TIME - e->offered.epoch ? now + e->offered.epoch : LATEST_TIME;
}

/* Keeps the leader's answer, and holds each of the others to it. */
static void agree(const ensemble *e, uint32_t index, const char *what, uint64_t *leaders,
                  uint64_t answer) {
    if (index == LEADER) {
        *leaders = answer;
    } else if (answer != *leaders) {
        check_fail("%s, step %u: %s gives %llX, but %llX %s", e->device->name, (unsigned)e->steps,
                   what, (unsigned long long)*leaders, (unsigned long long)answer,
                   e->members[index].name);
    }
}

static void release(member *m) {
    if (m->code.finish) {
        m->code.finish(m->self);
    }
    free(m->self);
}

static void dismiss(ensemble *e, uint32_t index) {
    release(&e->members[index]);
    free(e->members[index].memory);
    e->members[index] = e->members[--e->count];
}

static ferry_error join(ensemble *e, const replay_variant *variant, const ferry_setup *setup) {
    member m = {.name = variant->name, .code = *e->device, .memory = setup->memory};
    if (variant->adapt) {
        variant->adapt(&m.code);
    }
    uint8_t *copy = NULL;
    if (e->count != LEADER && setup->memory) {
        m.memory = copy = copy_of(setup->memory, setup->memory_size);
    }
    m.self = allocate(m.code.size);
    ferry_error error =
        m.code.init(m.self, &(ferry_setup){setup->settings, m.memory, setup->memory_size});
    if (error) {
        free(m.self);
        free(copy);
    } else {
        e->members[e->count++] = m;
    }
    return error;
}

static void compare_memory(const ensemble *e) {
    for (uint32_t i = TWIN; i < e->count; i++) {
        if (!same_bytes(e->members[LEADER].memory, e->members[i].memory, e->memory_size)) {
            check_fail("%s leaves other memory %s", e->device->name, e->members[i].name);
        }
    }
}

/* Always straight after power-on. */
static ferry_error ensemble_load(void *self, const uint8_t *state, size_t size) {
    ensemble *e = self;
    ferry_error error = load_with_checks(e->device, e->members[LEADER].self, state, size);
    if (!error && has_newest_format(e->device, e->members[LEADER].self, state) &&
        !saves_as(e->device, e->members[LEADER].self, state, size)) {
        check_fail("%s loaded a state, and then saved other bytes", e->device->name);
    }
    compare_memory(e);
    for (uint32_t i = e->count - 1; !error && i != LEADER; i--) {
        if (e->members[i].code.load(e->members[i].self, state, size)) {
            CHECK(i != TWIN);
            dismiss(e, i);
        }
    }
    return error;
}

static size_t ensemble_save(const void *self, uint8_t *state, size_t capacity) {
    const ensemble *e = self;
    return e->device->save(e->members[LEADER].self, state, capacity);
}

static ferry_error ensemble_init(void *self, const ferry_setup *setup) {
    ensemble *e = self;
    *e = next_to_start;
    e->memory_size = setup->memory_size;
    ferry_error error = join(e, &(replay_variant){.name = "as it stands"}, setup);
    if (error) {
        return error;
    }
    if (setup->memory_size <= MAX_SHARED_MEMORY) {
        CHECK(!join(e, &(replay_variant){.name = "after saving and loading"}, setup));
        e->twin_at_power_on = copy_of(e->members[TWIN].self, e->device->size);
        const replay_variant *variants = e->hooks->variants;
        for (uint32_t i = 0; i < REPLAY_MAX_VARIANTS && variants[i].name; i++) {
            join(e, &variants[i], setup);
        }
    }
    if (e->offered.bytes) {
        ensemble_load(e, e->offered.bytes, e->offered.size);
    }
    return NULL;
}

static void load_own_state(const ensemble *e, void *self, saved_state state) {
    ferry_error error = e->device->load(self, state.bytes, state.size);
    if (error) {
        check_fail("%s, step %u: it refuses its own state: %s", e->device->name, (unsigned)e->steps,
                   error);
    }
}

static void reload_twin(const ensemble *e, saved_state leaders) {
    void *twin = e->members[TWIN].self;
    if (!saves_as(e->device, twin, leaders.bytes, leaders.size)) {
        check_fail("%s, step %u: it saves other bytes for having been saved and loaded before",
                   e->device->name, (unsigned)e->steps);
    }
    /* The same address, so whatever points into the instance stays right. */
    memcpy(twin, e->twin_at_power_on, e->device->size);
    load_own_state(e, twin, leaders);
}

static void end_step(ensemble *e) {
    if (e->steps++ != e->next_reload || e->count <= TWIN) {
        return;
    }
    e->next_reload = e->steps + e->steps / RELOAD_DENSITY;
    saved_state state = state_of(e->device, e->members[LEADER].self);
    reload_twin(e, state);
    if (ensemble_watcher) {
        ensemble_watcher(e->device, NULL, state);
    }
    free(state.bytes);
}

static void ensemble_finish(void *self) {
    ensemble *e = self;
    void *leader = e->members[LEADER].self;
    saved_state state = state_of(e->device, leader);
    if (e->count > TWIN) {
        reload_twin(e, state);
    }
    if (e->offered.bytes) {
        load_with_checks(e->device, leader, e->offered.bytes, e->offered.size);
    }
    load_own_state(e, leader, state);
    compare_memory(e);
    if (ensemble_watcher) {
        ensemble_watcher(e->device, leader, state);
    }
    free(state.bytes);
    free(e->twin_at_power_on);
    while (e->count > TWIN) {
        dismiss(e, e->count - 1);
    }
    release(&e->members[LEADER]);
}

static void ensemble_reset(void *self, ferry_time now) {
    ensemble *e = self;
    for (uint32_t i = 0; i < e->count; i++) {
        e->members[i].code.reset(e->members[i].self, shifted(e, now));
    }
    end_step(e);
}

/* A host is told to pass on just the words that hold a register. */
static void check_decodes(const ensemble *e, uint32_t address) {
    CHECK(e->hooks->decodes(address) == any_register_overlaps(e->device, address & ~3U, 32));
}

static uint32_t ensemble_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                              uint32_t width) {
    ensemble *e = self;
    uint64_t value = 0;
    check_decodes(e, address);
    for (uint32_t i = 0; i < e->count; i++) {
        member *m = &e->members[i];
        agree(e, i, "a read", &value, m->code.read(m->self, shifted(e, now), port, address, width));
    }
    end_step(e);
    return (uint32_t)value;
}

static void ensemble_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                           uint32_t width, uint32_t value) {
    ensemble *e = self;
    check_decodes(e, address);
    for (uint32_t i = 0; i < e->count; i++) {
        e->members[i].code.write(e->members[i].self, shifted(e, now), port, address, width, value);
    }
    end_step(e);
}

static ferry_time ensemble_advance(void *self, ferry_time now) {
    ensemble *e = self;
    ferry_time next = 0;
    for (uint32_t i = 0; i < e->count; i++) {
        member *m = &e->members[i];
        agree(e, i, "advance", &next, m->code.advance(m->self, shifted(e, now)));
    }
    CHECK(next > shifted(e, now));
    return next == FERRY_NEVER ? next : next - e->offered.epoch;
}

static ferry_error ensemble_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                                uint32_t count) {
    ensemble *e = self;
    ferry_error error = NULL;
    uint64_t taken = 0;
    for (uint32_t i = 0; i < e->count; i++) {
        error = e->members[i].code.set(e->members[i].self, shifted(e, now), input, values, count);
        agree(e, i, "whether an input is taken", &taken, !error);
    }
    end_step(e);
    return error;
}

static uint32_t ensemble_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    ensemble *e = self;
    uint64_t value = 0;
    for (uint32_t i = 0; i < e->count; i++) {
        member *m = &e->members[i];
        agree(e, i, e->device->outputs[output].name, &value,
              m->code.get(m->self, shifted(e, now), output, offset));
    }
    return (uint32_t)value;
}

const ferry_device *ensemble_of(const ferry_device *device, const offered_state *offered) {
    static ferry_device descriptions[DEVICE_COUNT];
    next_to_start = (ensemble){.device = device,
                               .hooks = hooks_of(device),
                               .offered = offered ? *offered : (offered_state){0}};
    ferry_device *whole = &descriptions[device_index(device)];
    *whole = *device;
    whole->size = sizeof(ensemble);
    whole->init = ensemble_init;
    whole->finish = ensemble_finish;
    whole->reset = ensemble_reset;
    whole->read = ensemble_read;
    whole->write = ensemble_write;
    whole->advance = device->advance ? ensemble_advance : NULL;
    whole->set = device->set ? ensemble_set : NULL;
    whole->get = ensemble_get;
    whole->save = ensemble_save;
    whole->load = ensemble_load;
    return whole;
}
