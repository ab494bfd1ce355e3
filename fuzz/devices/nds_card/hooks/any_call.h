/* The calls of nds-card that only a host makes, with any arguments. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CALL_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CALL_H

#include "fuzz/hooks/host_bytes.h"

ferry_error card_call_from(void *self, ferry_time now, host_bytes *h);

#endif
