/* What Linux can do better than POSIX. Nothing depends on these: elsewhere, or with
 * FERRY_PLAIN_POSIX defined, they do nothing and give false or NULL. */
#ifndef FERRY_FUZZ_SYSTEM_POSIX_REFINEMENTS_H
#define FERRY_FUZZ_SYSTEM_POSIX_REFINEMENTS_H

#include <stdbool.h>

char *refined_own_path(void);
bool refined_is_debugged(void);
bool refined_is_runnable(long process_id);
/* Even if this process is stopped, or runs another program. */
void refined_end_with_parent(void);
/* Even where core files go to a program, which takes no notice of their limit. */
void refined_forbid_core_file(void);
/* clang 14's ASan dies at random where the kernel randomises addresses by more than 28 bits. */
void refined_fix_addresses(void);

#endif
