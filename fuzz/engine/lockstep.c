/* Turns records into steps, leaving out what the device under test does not support. */
#include "fuzz/engine/steps.h"

#include "fuzz/engine/memories.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_REPEATED_RECORDS = 1 << 21,
    MAX_REMOTE_STEPS = 1 << 15 /* a longer input could take a slow program minutes */
};

lockstep *lockstep_create(const subject *tested) {
    static const detours none;
    const timing_profile *timing = timing_of(tested);
    const ferry_device *description = tested->description;
    lockstep *l = allocate(sizeof *l);
    l->subject = *tested;
    l->progress = &l->own_progress;
    l->detours = &none;
    l->too_long_a_jump = FERRY_NEVER;
    l->second = cycles_in(description, MICROSECONDS_IN_A_SECOND);
    instance_bind(&l->oracle, description, tested->oracle->device, false);
    instance_bind(&l->device, description, tested->foreign ? tested->foreign : description,
                  !tested->foreign);
    if (!tested->foreign && !description->finish) {
        instance_keep_power_on(&l->device);
    }
    l->oracle.pool.seeks_strays = l->device.pool.seeks_strays = true;
    for (uint32_t i = 0; i < description->output_count; i++) {
        if (description->outputs[i].kind != FERRY_OUTPUT_MEMORY && l->device.outputs[i] >= 0 &&
            l->oracle.outputs[i] >= 0) {
            l->watched[l->watched_count++] = i;
        }
        if (timing && list_has(timing->outputs, description->outputs[i].name)) {
            l->timing_outputs |= 1U << i;
        }
    }
    return l;
}

void lockstep_destroy(lockstep *l) {
    instance_free(&l->device);
    instance_free(&l->oracle);
    data_store_free(&l->data);
    free(l);
}

static uint64_t at_most_a_second(const lockstep *l, uint32_t cycles) {
    return cycles <= l->second ? cycles : cycles % (l->second + 1);
}

static void run_access(lockstep *l, const record *r) {
    record_kind kind = record_kind_of(r);
    uint32_t ports = l->subject.description->port_count;
    statement s = {.kind = kind == RECORD_WRITE ? STATEMENT_WRITE : STATEMENT_READ,
                   .port = ports ? r->unit % ports : 0,
                   .width = record_width(r),
                   .address = record_field(r, FIELD_A)};
    s.value = record_field(r, FIELD_B) & width_mask(s.width);
    const ferry_register *target = NULL;
    if (kind == RECORD_UNTIL || l->subject.foreign || l->transcript) {
        target = register_for_access(&l->current, s.address, s.width, kind == RECORD_WRITE);
        s.stray = !target;
    }
    if (s.stray && l->subject.foreign) {
        return;
    }
    if (kind == RECORD_UNTIL && target && !(target->flags & FERRY_REGISTER_READ_ACTS)) {
        value_pair last = {0, 0};
        int rule = RULE_NONE;
        s.mask = record_field(r, FIELD_C) & owned_bits(&l->current, s.address, s.width);
        step_until(l, &s, 0, &last, &rule);
        return;
    }
    uint64_t pause = kind == RECORD_UNTIL ? 0 : at_most_a_second(l, record_field(r, FIELD_C));
    for (uint32_t done = 0; done <= r->repeats && !l->ended; done++) {
        if (pause != 0) {
            step_wait(l, pause);
        }
        if (l->ended) {
            return;
        }
        if (kind == RECORD_WRITE) {
            step_write(l, &s);
            s.value = (s.value + ((r->size & RECORD_COUNTS_UP) != 0)) & width_mask(s.width);
        } else {
            step_read(l, &s);
        }
        if (!l->ended) {
            transcript_write_outputs(l->transcript);
        }
    }
}

static void run_set(lockstep *l, const record *r) {
    const ferry_device *device = l->subject.description;
    uint32_t input = device->input_count ? r->unit % device->input_count : 0;
    if (device->input_count != 0 && l->device.inputs[input] >= 0 && l->oracle.inputs[input] >= 0) {
        step_set(l,
                 &(statement){.kind = STATEMENT_SET,
                              .signal = input,
                              .values = l->values,
                              .value_count = record_values(r, &device->inputs[input], l->values)});
    }
}

static void run_get(lockstep *l, const record *r) {
    const ferry_device *device = l->subject.description;
    uint32_t output = device->output_count ? r->unit % device->output_count : 0;
    if (device->output_count != 0 && device->outputs[output].kind == FERRY_OUTPUT_MEMORY &&
        l->device.outputs[output] >= 0 && l->oracle.outputs[output] >= 0) {
        step_get(l, output, record_field(r, FIELD_A));
    }
}

static void run_link(lockstep *l, const record *r) {
    for (uint32_t left = record_nibbles(r); l->subject.description->link && left && !l->ended;
         left--) {
        step_nibble(l, record_kind_of(r) == RECORD_RECV,
                    record_field(r, FIELD_A) >> (4 * (left - 1)) & 0xF);
    }
}

size_t lockstep_probes(const ferry_device *device, record *probes) {
    size_t count = 0;
    for (uint32_t i = 0; i < device->register_count; i++) {
        const ferry_register *r = &device->registers[i];
        if (r->flags & (FERRY_REGISTER_READ_ACTS | FERRY_REGISTER_NO_READ)) {
            continue;
        }
        for (uint32_t port = 0;
             (port == 0 || port < device->port_count) && count < LOCKSTEP_MAX_PROBES; port++) {
            probes[count++] =
                record_make(RECORD_READ, port, record_size_for_width(r->width), r->address, 0, 0);
        }
    }
    return count;
}

/* Writes the right value to each register that is known to be wrong at power-on. Otherwise every
 * sequence would show that one fault. */
static void rewrite_power_on_values(lockstep *l) {
    record probes[LOCKSTEP_MAX_PROBES];
    size_t count = l->detours->rewritten ? lockstep_probes(l->subject.description, probes) : 0;
    for (size_t i = 0; i < count && !l->ended; i++) {
        if (l->detours->rewritten >> i & 1) {
            statement s = {.kind = STATEMENT_WRITE,
                           .port = probes[i].unit,
                           .width = record_width(&probes[i]),
                           .address = record_field(&probes[i], FIELD_A)};
            s.value = instance_read(&l->oracle, l->now, &s);
            step_rewrite(l, &s);
        }
    }
}

static void run_once(lockstep *l, const record *r) {
    uint32_t a = record_field(r, FIELD_A);
    switch (record_kind_of(r)) {
    case RECORD_WAIT: step_wait(l, at_most_a_second(l, a)); break;
    case RECORD_LONG_WAIT:
        if (l->device.is_own && l->long_wait == 0) {
            l->long_wait = a % (RECORD_MAX_LONG_WAIT + 1) * l->second;
            step_wait(l, l->long_wait);
        }
        break;
    case RECORD_JUMP: step_jump(l, a, record_field(r, FIELD_B)); break;
    case RECORD_WAIT_EVENT: step_wait_event(l, a & 1); break;
    case RECORD_SET: run_set(l, r); break;
    case RECORD_GET: run_get(l, r); break;
    case RECORD_SEND:
    case RECORD_RECV: run_link(l, r); break;
    case RECORD_RESET:
        if (l->device.code->reset && !l->detours->masked.has[RULE_RESET]) {
            step_reset(l);
            rewrite_power_on_values(l);
        }
        break;
    case RECORD_RELOAD:
        if (l->device.code->save && !l->detours->masked.has[RULE_SAVED_STATE]) {
            step_reload(l);
        }
        break;
    case RECORD_REWIND:
        if (l->device.is_own) {
            step_rewind(l, at_most_a_second(l, a));
        }
        break;
    default: break;
    }
}

static void run_record(lockstep *l, const record *r) {
    if (record_is_access(r)) {
        run_access(l, r);
        return;
    }
    /* These are slow, and doing one twice running shows nothing more. */
    bool once = record_kind_of(r) == RECORD_RESET || record_kind_of(r) == RECORD_RELOAD;
    for (uint32_t done = 0; done <= (once ? 0U : r->repeats) && !l->ended; done++) {
        run_once(l, r);
        if (!l->ended) {
            transcript_write_outputs(l->transcript);
        }
    }
}

/* Runs the records from `first` up to `end`, as often as the first says if it is a RECORD_BLOCK.
 * Returns the place after the last one that it reached. */
static size_t run_block(lockstep *l, const record *records, size_t first, size_t end) {
    uint32_t rounds = record_rounds(&records[first]);
    rounds = l->detours->short_only && rounds > RECORD_FEW_ROUNDS ? 1 : rounds;
    size_t used = first;
    transcript_begin_block(l->transcript);
    for (; used < end && !l->ended; used++) {
        l->progress->record = used;
        run_record(l, &records[used]);
    }
    uint32_t steps_before = l->steps;
    l->repeating = true;
    for (uint32_t round = 1; round < rounds && first + 1 < end && !l->ended; round++) {
        transcript_next_round(l->transcript);
        for (size_t i = first + 1; i < end && !l->ended; i++) {
            run_record(l, &records[i]);
        }
        /* Records that take no step count too, so that any input ends soon. */
        l->repeated_records += (uint32_t)(end - first);
        l->ended |= l->repeated_records > MAX_REPEATED_RECORDS ||
                    (l->device.remote && l->steps > MAX_REMOTE_STEPS);
    }
    l->repeating = false;
    l->repeated_steps += l->steps - steps_before;
    transcript_end_block(l->transcript, !l->ended);
    return used;
}

static void start_both(lockstep *l) {
    ferry_setting settings[TRACE_MAX_OPTIONS];
    instance_stop(&l->device);
    instance_stop(&l->oracle);
    memories_clear(l);
    data_store_settings(&l->data, &l->current, settings, NULL); /* only a file can fail */
    ferry_error expected = instance_start(&l->oracle, settings);
    l->notes = l->subject.oracle->notes(l->oracle.self);
    l->refusal = expected;
    if (!l->oracle_only && !(expected && l->subject.foreign)) {
        l->device.beat = &l->progress->beat;
        if (l->device.remote) {
            l->device.remote->take_case(&l->current);
        }
        l->refusal = instance_start(&l->device, settings);
        l->ran_both = true;
    }
    l->ended = expected || l->refusal;
    if (!expected != !l->refusal && !l->subject.foreign) {
        step_fail(l, RULE_REFUSAL, &(statement){.kind = STATEMENT_DEVICE},
                  l->refusal ? l->refusal : "the device took these; the oracle refuses them");
    }
}

static void run_input(lockstep *l, const record *records, size_t count) {
    lockstep_progress *progress = l->progress;
    progress->record = 0;
    progress->step_type = 0;
    progress->beat.steps++;
    progress->beat.running = true;
    l->symptom = (symptom){.rule = RULE_NONE, .output = -1};
    l->cited = l->claimed = (oracle_rule_set){{0}};
    l->steps = l->repeated_steps = l->repeated_records = l->values_compared = 0;
    l->now = l->long_wait = l->uncounted = l->repeated_cycles = 0;
    if (l->transcript) {
        memset(l->cited_at, 0, sizeof l->cited_at);
    }
    memset(l->levels, 0, sizeof l->levels);
    records_case(&l->subject, records, count, &l->current);
    transcript_begin(l->transcript, &l->current);
    start_both(l);
    rewrite_power_on_values(l);
    step_compare_outputs(l);
    size_t used = 0;
    while (used < count && !l->ended) {
        used = run_block(l, records, used, block_end(records, count, used));
    }
    if (!l->ended) {
        step_compare_memory(l);
    }
    l->symptom.records_used = used;
}

bool lockstep_run(lockstep *l, const record *records, size_t count) {
    lockstep_progress *progress = l->progress;
    const remote *batches = l->oracle_only ? NULL : l->device.remote;
    if (progress != &l->own_progress && count != 0) {
        memmove(progress->records, records, count * sizeof *records);
    }
    progress->count = count;
    remote_begin(batches);
    run_input(l, records, count);
    while (remote_must_repeat(batches)) {
        transcript_forget(l->transcript);
        run_input(l, records, count);
    }
    progress->beat.running = false;
    return l->symptom.rule != RULE_NONE;
}

uint32_t lockstep_show(lockstep *l, const record *records, size_t count, bool everything,
                       text *out) {
    transcript written = {.shows_everything = everything};
    l->transcript = &written;
    l->oracle_only = true;
    lockstep_run(l, records, count);
    l->oracle_only = false;
    l->transcript = NULL;
    return transcript_finish(&written, out);
}
