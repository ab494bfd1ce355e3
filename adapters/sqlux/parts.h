/* The adapter's keyboard and speaker, as hooks.c drives them from sQLux's emulation thread. */
#ifndef FERRY_ADAPTERS_SQLUX_PARTS_H
#define FERRY_ADAPTERS_SQLUX_PARTS_H

#include "ferry/ql_ipc.h"

/* Gives the device the key presses that sQLux has reported. */
void ferry_sqlux_type_keys(ferry_ql_ipc *ipc, ferry_time now);
/* A write to the link, during which KEYROW can see the keys that are down. */
void ferry_sqlux_write_with_keys(ferry_ql_ipc *ipc, ferry_time now, uint8_t value);

void ferry_sqlux_play(ferry_ql_ipc *ipc, ferry_time now);

#endif
