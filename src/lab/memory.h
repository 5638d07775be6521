/* The memory that a client shares: slots for its patterns, then room for a snapshot. Its size is
 * sealed, and paneld never maps it, so nothing that the client does to it can fault the daemon. */
#ifndef PANELD_LAB_MEMORY_H
#define PANELD_LAB_MEMORY_H

#include "lab/jobs.h"

/* One job's place stays free, so that a cancel is heard behind a full set of patterns. */
enum { MEMORY_SLOTS = MOST_JOBS - 1 };

static inline size_t memory_slot_bytes(const struct frame_shape *shape)
{
    return (size_t)shape->width * (size_t)shape->rows * (size_t)shape->channels;
}

static inline size_t memory_snapshot_bytes(const struct frame_shape *shape)
{
    return (size_t)shape->width * (size_t)shape->rows * (size_t)shape->glasses * sizeof(int16_t);
}

size_t memory_snapshot_offset(const struct frame_shape *shape);

/* A file descriptor, or -1. */
int memory_create(const struct frame_shape *shape, struct error *error);

/* A copy of the slot with each colour in a plane of its own, for free() to release; or NULL. */
void *memory_read_pattern(int memory, const struct frame_shape *shape, int slot);
bool memory_write_snapshot(int memory, const struct frame_shape *shape, const void *millivolts);

#endif
