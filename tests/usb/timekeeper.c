#include "usb/timekeeper.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/support.h"

struct shared_clock *timekeeper_create(const char *path)
{
    int file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    ck_assert(file >= 0 && ftruncate(file, sizeof(struct shared_clock)) == 0);
    struct shared_clock *clock =
        mmap(NULL, sizeof *clock, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    ck_assert(clock != MAP_FAILED && close(file) == 0);
    clock->now_ns = clock_now_ns();
    return clock;
}

void timekeeper_destroy(struct shared_clock *clock)
{
    munmap(clock, sizeof *clock);
}

static bool is_due(const struct shared_clock *clock, long thread)
{
    for (size_t i = 0; i < SHARED_CLOCK_ALARMS; i++)
        if (clock->alarms[i].thread == thread && clock->alarms[i].due_ns <= clock->now_ns)
            return true;
    return false;
}

/* The state follows the name, which is in brackets: R is runnable, D waits for a disk, and S is
 * asleep. A thread that has been stopped or killed does not hold the clock. */
static bool is_thread_busy(const struct shared_clock *clock, DIR *threads, const char *thread)
{
    char path[NAME_MAX + 8], text[64] = "";
    snprintf(path, sizeof path, "%s/stat", thread);
    int file = openat(dirfd(threads), path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const char *bracket = read(file, text, sizeof text - 1) > 0 ? strrchr(text, ')') : NULL;
    close(file);
    return bracket && (bracket[2] == 'R' || bracket[2] == 'D' ||
                       (bracket[2] == 'S' && is_due(clock, strtol(thread, NULL, 10))));
}

static bool is_process_busy(const struct shared_clock *clock, pid_t process)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", (int)process);
    DIR *threads = opendir(path);
    bool is_busy = false;
    for (const struct dirent *entry; threads && !is_busy && (entry = readdir(threads));)
        is_busy = entry->d_name[0] != '.' && strtol(entry->d_name, NULL, 10) != gettid() &&
                  is_thread_busy(clock, threads, entry->d_name);
    if (threads)
        closedir(threads);
    return is_busy;
}

/* Of all the programs, of which it forgets those that have ended. */
static int64_t processor_time_ns(struct shared_clock *clock)
{
    int64_t sum_ns = 0;
    for (size_t i = 0; i < SHARED_CLOCK_PROGRAMS; i++) {
        struct timespec used;
        clockid_t id;
        if (!clock->programs[i])
            continue;
        if (clock_getcpuclockid(clock->programs[i], &id) == 0 && clock_gettime(id, &used) == 0)
            sum_ns += used.tv_sec * NS_PER_SECOND + used.tv_nsec;
        else
            clock->programs[i] = 0;
    }
    return sum_ns;
}

/* How often the other threads of this process have gone to sleep. */
static long sleeps_of_others(void)
{
    struct rusage all, own;
    getrusage(RUSAGE_SELF, &all);
    getrusage(RUSAGE_THREAD, &own);
    return all.ru_nvcsw - own.ru_nvcsw;
}

/* A thread that was seen asleep may be woken by one that is then seen asleep too, and have no core
 * yet. The waker gives that away: in a program it has used some time, and here it has slept. */
static bool is_all_asleep(struct shared_clock *clock)
{
    int64_t before_ns = processor_time_ns(clock);
    long sleeps = sleeps_of_others();
    for (size_t i = 0; i < SHARED_CLOCK_PROGRAMS; i++)
        if (clock->programs[i] && is_process_busy(clock, clock->programs[i]))
            return false;
    return !is_process_busy(clock, getpid()) && sleeps_of_others() == sleeps &&
           processor_time_ns(clock) == before_ns;
}

void timekeeper_await_turn(struct shared_clock *clock)
{
    int64_t rest_ns = SHARED_CLOCK_STEP_NS / SHARED_CLOCK_MOST_SPEED;
    do {
        clock_sleep_until(clock_now_ns() + rest_ns);
        rest_ns += rest_ns < 4 * NS_PER_MS ? rest_ns / 2 : 0;
    } while (!is_all_asleep(clock));
}
