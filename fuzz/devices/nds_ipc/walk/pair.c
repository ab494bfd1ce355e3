#include "fuzz/devices/nds_ipc/walk/pair.h"

#include "ferry/nds_ipc.h"

#include <stdlib.h>
#include <string.h>

void pair_create(pair *p, uint32_t disabled_read) {
    const ferry_device *device = &ferry_nds_ipc_device;
    *p = (pair){.current = {.device = device, .settings = {{.number = disabled_read}}}};
    instance_bind(&p->device, device, device, true);
    instance_bind(&p->oracle, device, nds_ipc_oracle.device, false);
    p->marked_device = allocate(p->device.code->size);
    p->marked_oracle = allocate(p->oracle.code->size);
}

void pair_free(pair *p) {
    instance_free(&p->device);
    instance_free(&p->oracle);
    free(p->marked_device);
    free(p->marked_oracle);
}

static void write_down(pair *p, statement s, uint32_t expected, uint32_t got) {
    s.expects = s.kind == STATEMENT_READ || s.kind == STATEMENT_GET;
    s.value = s.expects ? expected : s.value;
    s.mask = width_mask(s.width);
    statement_print(p->transcript, &p->current, &s);
    if (expected != got) {
        text_append(p->transcript, "    # got %0*X", statement_digits(&s), got);
    }
    text_append(p->transcript, "\n");
}

void pair_power_on(pair *p) {
    ferry_setting settings[TRACE_MAX_OPTIONS] = {{.number = p->current.settings[0].number}};
    bool refused = instance_start(&p->device, settings) || instance_start(&p->oracle, settings);
    p->broken = refused ? RULE_REFUSAL : RULE_NONE;
    p->notes = nds_ipc_oracle.notes(p->oracle.self);
    if (p->transcript) {
        write_down(p, (statement){.kind = STATEMENT_DEVICE}, 0, 0);
    }
}

uint32_t pair_step(pair *p, const statement *s) {
    uint32_t expected = 0;
    uint32_t got = 0;
    if (p->broken != RULE_NONE) {
        return 0;
    }
    p->notes->claims.count = 0;
    switch (s->kind) {
    case STATEMENT_READ:
        expected = instance_read(&p->oracle, 0, s);
        got = instance_read(&p->device, 0, s);
        break;
    case STATEMENT_WRITE:
        instance_write(&p->oracle, 0, s);
        instance_write(&p->device, 0, s);
        break;
    case STATEMENT_GET:
        expected = instance_get(&p->oracle, 0, s->signal, 0);
        got = instance_get(&p->device, 0, s->signal, 0);
        break;
    case STATEMENT_RESET:
        instance_reset(&p->oracle, 0);
        instance_reset(&p->device, 0);
        break;
    default: p->broken = instance_reload(&p->device) ? RULE_SAVED_STATE : RULE_NONE; break;
    }
    if (expected != got) {
        uint32_t bits = 0;
        p->broken = rule_broken_by(&nds_ipc_oracle, p->notes, expected ^ got, NULL, &bits);
    }
    if (p->transcript) {
        write_down(p, *s, expected, got);
    }
    return expected;
}

/* Neither keeps anything outside its own bytes, and they go back to the address they came from. */
void pair_mark(pair *p) {
    memcpy(p->marked_device, p->device.self, p->device.code->size);
    memcpy(p->marked_oracle, p->oracle.self, p->oracle.code->size);
}

void pair_return_to_mark(pair *p) {
    memcpy(p->device.self, p->marked_device, p->device.code->size);
    memcpy(p->oracle.self, p->marked_oracle, p->oracle.code->size);
}
