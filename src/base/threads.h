/* Threads and locks that live beside the real-time thread. */
#ifndef PANELD_BASE_THREADS_H
#define PANELD_BASE_THREADS_H

#include <pthread.h>

#include "base/error.h"

/* Whoever holds it borrows the priority of whoever waits for it. */
void lock_init_inheriting(pthread_mutex_t *lock);

/* Its timed waits go by clock_now_ns(). */
void condition_init_monotonic(pthread_cond_t *condition);

/* The thread takes no signals, and does not inherit a real-time priority. */
bool thread_start_ordinary(pthread_t *thread, void *(*run)(void *), void *context,
                           struct error *error);

#endif
