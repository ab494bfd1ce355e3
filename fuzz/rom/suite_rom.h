/* A device's whole rule suite as a program for one console (docs/roms.md). */
#ifndef FERRY_FUZZ_ROM_SUITE_ROM_H
#define FERRY_FUZZ_ROM_SUITE_ROM_H

#include "fuzz/engine/subject.h"
#include "fuzz/rom/machine.h"
#include "fuzz/suite/suite.h"

typedef struct suite_rom_plan {
    const subject *subject;
    uint32_t device_number;
    const suite *suite;
    const rom_machine *machine;
    uint32_t console; /* its index among the machine's */
    const char *release;
    rule_flags left_out;
} suite_rom_plan;

typedef struct suite_rom {
    const char **refusals; /* for each of the suite's cases: why it is not in the ROM, or NULL */
    uint32_t cases;
    rule_flags covered; /* the rules that have a case in it */
    bytes file;
} suite_rom;

/* Returns why there can be no ROM, or NULL. Either way it has the refusals, and must be freed. */
const char *suite_rom_build(suite_rom *out, const suite_rom_plan *plan);
void suite_rom_free(suite_rom *r);

/* What a code holds of a suite and a case. */
uint32_t code_hash_of_suite(const suite *s);
uint32_t code_hash_of_case(const suite_case *c);

#endif
