/* Gives a program the bus's simulated clock, if it has one. A wait is never longer by the system's
 * clock than the simulated one could take at its fastest, and is repeated until that is due. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "shared_clock.h"
#include "shim.h"

#define SECOND_NS INT64_C(1000000000)
#define MILLISECOND_NS INT64_C(1000000)

static struct shared_clock *shared;

__attribute__((constructor)) static void join_clock(void)
{
    const char *path = getenv(SHARED_CLOCK_VARIABLE);
    int file = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (file < 0)
        return;
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    shared->programs[shared->program_count++ % SHARED_CLOCK_PROGRAMS] = getpid();
}

static int64_t ns_of(const struct timespec *time)
{
    return time->tv_sec * SECOND_NS + time->tv_nsec;
}

static struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){.tv_sec = ns / SECOND_NS, .tv_nsec = ns % SECOND_NS};
}

static int system_time(clockid_t clock, struct timespec *now)
{
    NEXT(clock_gettime);
    return next(clock, now);
}

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    if (!shared || clock_id != CLOCK_MONOTONIC)
        return system_time(clock_id, tp);
    *tp = timespec_of(shared->now_ns);
    return 0;
}

static int64_t safe_wait_ns(int64_t deadline_ns)
{
    int64_t wait_ns = (deadline_ns - shared->now_ns) / SHARED_CLOCK_MOST_SPEED;
    if (wait_ns > SECOND_NS)
        return SECOND_NS;
    return wait_ns > MILLISECOND_NS / 2 ? wait_ns : MILLISECOND_NS / 2;
}

static struct shared_alarm *set_alarm(int64_t due_ns)
{
    int thread = gettid();
    for (size_t i = 0; i < SHARED_CLOCK_ALARMS; i++) {
        int nobody = 0;
        if (atomic_compare_exchange_strong(&shared->alarms[i].thread, &nobody, thread)) {
            shared->alarms[i].due_ns = due_ns;
            return &shared->alarms[i];
        }
    }
    abort();
}

int clock_nanosleep(clockid_t clock_id, int flags, const struct timespec *req, struct timespec *rem)
{
    NEXT(clock_nanosleep);
    if (!shared || clock_id != CLOCK_MONOTONIC || !(flags & TIMER_ABSTIME))
        return next(clock_id, flags, req, rem);
    struct shared_alarm *alarm = set_alarm(ns_of(req));
    int result = 0;
    while (result == 0 && shared->now_ns < ns_of(req)) {
        struct timespec wait = timespec_of(safe_wait_ns(ns_of(req)));
        result = next(clock_id, 0, &wait, NULL);
    }
    alarm->thread = 0;
    return result;
}

/* umockdev ends each ioctl() with usleep(0), in which a thread without real-time priority does
 * sleep. That is part of the call, so it takes no simulated time. */
int usleep(useconds_t useconds)
{
    NEXT(usleep);
    if (!shared || useconds > 0)
        return next(useconds);
    struct shared_alarm *alarm = set_alarm(shared->now_ns);
    int result = next(useconds);
    alarm->thread = 0;
    return result;
}

/* A condition does not tell which clock it has, but only a deadline can be near the time of day. */
static bool is_time_of_day(const struct timespec *deadline)
{
    return llabs(deadline->tv_sec - time(NULL)) < 24LL * 60 * 60;
}

/* To wait again here could miss a signal, so an early end is passed on as a spurious wake-up. */
int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                           const struct timespec *abstime)
{
    NEXT(pthread_cond_timedwait);
    if (!shared || is_time_of_day(abstime))
        return next(cond, mutex, abstime);
    if (shared->now_ns >= ns_of(abstime))
        return ETIMEDOUT;
    struct timespec until;
    system_time(CLOCK_MONOTONIC, &until);
    until = timespec_of(ns_of(&until) + safe_wait_ns(ns_of(abstime)));
    struct shared_alarm *alarm = set_alarm(ns_of(abstime));
    int result = next(cond, mutex, &until);
    alarm->thread = 0;
    return result == ETIMEDOUT && shared->now_ns < ns_of(abstime) ? 0 : result;
}

/* The kernel's timers would run by the system's clock. libusb then uses poll()'s timeout. */
int timerfd_create(clockid_t clock_id, int flags)
{
    NEXT(timerfd_create);
    if (!shared)
        return next(clock_id, flags);
    errno = ENOSYS;
    return -1;
}

int shim_poll(struct pollfd *fds, nfds_t count, int timeout_ms)
{
    NEXT(poll);
    if (!shared || timeout_ms <= 0)
        return next(fds, count, timeout_ms);
    int64_t deadline_ns = shared->now_ns + timeout_ms * MILLISECOND_NS;
    struct shared_alarm *alarm = set_alarm(deadline_ns);
    int ready = 0;
    while (ready == 0 && shared->now_ns < deadline_ns)
        ready = next(fds, count, (int)((safe_wait_ns(deadline_ns) - 1) / MILLISECOND_NS) + 1);
    alarm->thread = 0;
    return ready;
}
