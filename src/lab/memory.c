#include "lab/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { ALIGNMENT_BYTES = 64 };

size_t memory_snapshot_offset(const struct frame_shape *shape)
{
    return (MEMORY_SLOTS * memory_slot_bytes(shape) / ALIGNMENT_BYTES + 1) * ALIGNMENT_BYTES;
}

int memory_create(const struct frame_shape *shape, struct error *error)
{
    off_t size = (off_t)(memory_snapshot_offset(shape) + memory_snapshot_bytes(shape));
    int memory = memfd_create("paneld-frames", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (memory >= 0 && ftruncate(memory, size) == 0 &&
        fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0)
        return memory;
    error_set(error, FAILURE_RUN, "cannot make shared memory: %s", strerror(errno));
    if (memory >= 0)
        close(memory);
    return -1;
}

static uint8_t *split_colours(const uint8_t *pixels, size_t count)
{
    uint8_t *planes = malloc(3 * count);
    for (size_t colour = 0; planes && colour < 3; colour++)
        for (size_t i = 0; i < count; i++)
            planes[colour * count + i] = pixels[3 * i + colour];
    return planes;
}

void *memory_read_pattern(int memory, const struct frame_shape *shape, int slot)
{
    size_t size = memory_slot_bytes(shape);
    uint8_t *pixels = malloc(size);
    bool whole = pixels && pread(memory, pixels, size, slot * (off_t)size) == (ssize_t)size;
    if (whole && shape->channels == 1)
        return pixels;
    uint8_t *planes = whole ? split_colours(pixels, size / 3) : NULL;
    free(pixels);
    return planes;
}

bool memory_write_snapshot(int memory, const struct frame_shape *shape, const void *millivolts)
{
    size_t size = memory_snapshot_bytes(shape);
    return pwrite(memory, millivolts, size, (off_t)memory_snapshot_offset(shape)) == (ssize_t)size;
}
