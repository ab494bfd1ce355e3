/* Packs bytes for guest/stub.S, in a form that a 68008 unpacks quickly.
 *
 * Bits are taken from the top of a byte, which is fetched from the stream when the first of them is
 * needed. A NUMBER starts as 1; while the next bit is 0, the bit after that is shifted into it.
 *
 *     literals:  NUMBER, and so many bytes. Then 0 for a repeat, or 1 for a match.
 *     repeat:    NUMBER bytes from the latest distance back. Then 0 for literals, or 1 for a match.
 *     match:     a distance, as NUMBER - 1 and a low byte; 0 ends the stream. NUMBER + 1 bytes from
 *                that far back. Then as after a repeat.
 *
 * The stream starts with literals. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_COMPRESS_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_COMPRESS_H

#include "fuzz/rom/bytes.h"

/* `size` is 1 to 65535. */
void ql_add_compressed(bytes *out, const uint8_t *data, size_t size);

#endif
