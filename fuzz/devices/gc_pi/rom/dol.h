/* The GameCube's and the Wii's format for programs. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_DOL_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_DOL_H

#include "fuzz/rom/bytes.h"

void gc_pi_write_dol(bytes *file, const bytes *table, bool is_suite, bool is_wii);

#endif
