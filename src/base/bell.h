/* A bell is an eventfd by which any thread wakes the main one. */
#ifndef PANELD_BASE_BELL_H
#define PANELD_BASE_BELL_H

#include <sys/eventfd.h>

static inline int bell_create(void)
{
    return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
}

static inline void bell_ring(int bell)
{
    eventfd_write(bell, 1);
}

static inline void bell_hush(int bell)
{
    eventfd_t rings = 0;
    eventfd_read(bell, &rings);
}

#endif
