/* Included ahead of every planted file. planting.py writes the definitions. */
#ifndef FERRY_FAULTS_SWITCHES_H
#define FERRY_FAULTS_SWITCHES_H

#include <string.h>

#include "ferry/device.h"

enum { FAULT_STATE_WORDS = 16 };

extern const ferry_device *const fault_device;
extern const char *const fault_names[]; /* ends with NULL */
extern bool fault_is_on[];
/* Global, since ferry keeps one instance of a plugin's device alive at a time. */
extern uint64_t fault_states[][FAULT_STATE_WORDS];

#endif
