/* A checksum on a file's last line, by which ferry knows a file that it wrote and that nobody has
 * changed since. Only such a file may be replaced. */
#ifndef FERRY_FUZZ_VECTORS_SEAL_H
#define FERRY_FUZZ_VECTORS_SEAL_H

#include "fuzz/trace/text.h"

/* Appends the word "checksum", `between`, the checksum of all before it, and `after`. */
void seal_add(text *file, const char *between, const char *after);
/* Whether `old` is unchanged since it was sealed in the same way as `fresh`. Neither has CRs. */
bool seal_is_whole(const text *old, const text *fresh);

#endif
