/* Memory for the kernels. */
#ifndef PANELD_CONVERT_MEMORY_H
#define PANELD_CONVERT_MEMORY_H

#include <stdlib.h>
#include <string.h>

#include "convert/kernels.h"

/* Zeroed, and on a cache line's boundary. NULL when out of memory; otherwise free() it. */
static inline void *allocate_aligned(int count, size_t size)
{
    size_t bytes = ((size_t)count * size / CACHE_LINE_BYTES + 1) * CACHE_LINE_BYTES;
    void *memory = aligned_alloc(CACHE_LINE_BYTES, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

#endif
