/* All of ferry. A host that wants one device can include that device's header alone. */
#ifndef FERRY_FERRY_H
#define FERRY_FERRY_H

#include "ferry/device.h"
#include "ferry/gc_pi.h"
#include "ferry/nds_card.h"
#include "ferry/nds_ipc.h"
#include "ferry/ql_ipc.h"

#ifdef __cplusplus
extern "C" {
#endif

#define FERRY_VERSION "1.0.0"

/* ferry's devices, for a host that links statically. libferry.so's entry symbol returns this. */
extern const ferry_plugin ferry_builtin;

#ifdef __cplusplus
}
#endif

#endif
