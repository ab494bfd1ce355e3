/* Memory straight from the system: all zeros, and free of cost until it is written. */
#ifndef FERRY_FUZZ_SYSTEM_PAGES_H
#define FERRY_FUZZ_SYSTEM_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* NULL if there is none. */
void *pages_get(size_t size);
/* Quicker than writing the zeros. After a failure, the pages can only be freed. */
bool pages_zero(void *pages, size_t size);
void pages_free(void *pages, size_t size);

#endif
