#include "fuzz/devices/subjects.h"

#include "ferry/ferry.h"
#include "fuzz/trace/text.h"

#include <string.h>

extern const oracle nds_ipc_oracle, nds_card_oracle, gc_pi_oracle, ql_ipc_oracle;
extern const fuzz_profile nds_ipc_profile, nds_card_profile, gc_pi_profile, ql_ipc_profile;

static const subject subjects[] = {
    {&ferry_nds_ipc_device, &nds_ipc_oracle, &nds_ipc_profile, NULL},
    {&ferry_nds_card_device, &nds_card_oracle, &nds_card_profile, NULL},
    {&ferry_gc_pi_device, &gc_pi_oracle, &gc_pi_profile, NULL},
    {&ferry_ql_ipc_device, &ql_ipc_oracle, &ql_ipc_profile, NULL},
};

const subject *subject_at(uint32_t index) {
    return index < FERRY_COUNT(subjects) ? &subjects[index] : NULL;
}

uint32_t subject_index(const oracle *o) {
    uint32_t index = 0;
    while (subject_at(index) && subject_at(index)->oracle != o) {
        index++;
    }
    return index;
}

const subject *subject_named(const char *name) {
    for (uint32_t i = 0; subject_at(i); i++) {
        if (text_spells(name, strlen(name), subject_at(i)->description->name)) {
            return subject_at(i);
        }
    }
    return NULL;
}
