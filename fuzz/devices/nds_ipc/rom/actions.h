/* The steps that only this machine has. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_ROM_ACTIONS_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_ROM_ACTIONS_H

#include "fuzz/rom/table.h"

enum { ACTION_GET_IRQ = ACTION_OWN };

#endif
