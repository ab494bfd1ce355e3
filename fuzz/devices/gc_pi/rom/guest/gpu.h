/* The command processor, as a witness of the PI's bursts and aborts. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_GUEST_GPU_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_GUEST_GPU_H

#include <stdbool.h>
#include <stdint.h>

/* It then neither reads commands, nor hears of bursts, nor interrupts. */
void gpu_stop(void);

bool gpu_can_count(void);
/* Gives it an empty ring like the PI's. It hears of bursts, but reads none. */
void gpu_link(uint32_t start, uint32_t end, uint32_t current);
/* Returns the bytes that it has heard of since. */
uint32_t gpu_unlink(void);

/* Returns what the machine lacks for that, or 0. */
const char *gpu_watch_for_abort(void);
/* Whether there was one since the last look. False, once it has called report_lack, if the GPU
 * does not answer. */
bool gpu_take_abort(uint32_t *aborted);
void gpu_end_watch(void);

#endif
