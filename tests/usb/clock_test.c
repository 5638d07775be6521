/* Work takes no simulated time, and a wait ends at the first step that is due, even on a machine
 * that is slow to run a thread or to wake it. */
#include <dlfcn.h>
#include <glib.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/support.h"
#include "usb/timekeeper.h"

enum { REQUESTS = 100, BYSTANDERS = 50, MOST_WORK_NS = 2000000 };
enum { WAITS = 20, WAIT_MS = 5, LATE_TIMER_NS = 5 * SHARED_CLOCK_STEP_NS };

static struct shared_clock *shared;
static void *shim;
static int ends[2];

#define SHIM(name) ((__typeof__(name) *)dlsym(shim, #name))

static pid_t start_program(bool (*program)(void))
{
    g_autofree char *path = g_strconcat(getenv("PANELD_BUILD"), "/tests/usb/node_shim.so", NULL);
    shared = timekeeper_create("clock");
    setenv(SHARED_CLOCK_VARIABLE, "clock", 1);
    pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child == 0)
        _exit((shim = dlopen(path, RTLD_NOW)) && program() ? EXIT_SUCCESS : EXIT_FAILURE);
    while (shared->program_count == 0 && waitpid(child, NULL, WNOHANG) == 0)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    return child;
}

static void keep_time_until_it_succeeds(pid_t child)
{
    int status = EXIT_FAILURE;
    while (waitpid(child, &status, WNOHANG) == 0) {
        timekeeper_await_turn(shared);
        shared->now_ns += SHARED_CLOCK_STEP_NS;
    }
    ck_assert_int_eq(status, EXIT_SUCCESS);
}

static void sleep_until(int64_t due_ns)
{
    struct timespec due = clock_timespec(due_ns);
    SHIM(clock_nanosleep)(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
}

static void wait_on_condition_until(int64_t due_ns)
{
    struct timespec due = clock_timespec(due_ns);
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_condattr_t monotonic;
    pthread_cond_t never;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&never, &monotonic);
    pthread_mutex_lock(&lock);
    while (SHIM(pthread_cond_timedwait)(&never, &lock, &due) == 0) {
    }
    pthread_mutex_unlock(&lock);
}

static void poll_until(int64_t due_ns)
{
    SHIM(poll)(NULL, 0, (int)((due_ns - shared->now_ns) / NS_PER_MS));
}

static void (*const waits[])(int64_t) = {sleep_until, wait_on_condition_until, poll_until};
static void (*chosen_wait)(int64_t);

static bool wakes_on_time(void)
{
    bool on_time = prctl(PR_SET_TIMERSLACK, LATE_TIMER_NS) == 0;
    sleep_until(shared->now_ns + 1);
    for (int i = 0; on_time && i < WAITS; i++) {
        int64_t due_ns = shared->now_ns + WAIT_MS * NS_PER_MS;
        chosen_wait(due_ns);
        on_time = shared->now_ns >= due_ns && shared->now_ns < due_ns + SHARED_CLOCK_STEP_NS;
    }
    return on_time;
}

START_TEST(the_clock_waits_for_a_late_timer)
{
    chosen_wait = waits[_i];
    keep_time_until_it_succeeds(start_program(wakes_on_time));
}
END_TEST

static bool yields_in_no_time(void)
{
    bool in_no_time = prctl(PR_SET_TIMERSLACK, LATE_TIMER_NS) == 0;
    for (int i = 0; in_no_time && i < WAITS; i++) {
        sleep_until(shared->now_ns + 1);
        int64_t began_ns = shared->now_ns;
        in_no_time = SHIM(usleep)(0) == 0 && shared->now_ns == began_ns;
    }
    return in_no_time;
}

START_TEST(the_clock_waits_for_the_sleep_that_ends_an_emulated_ioctl)
{
    keep_time_until_it_succeeds(start_program(yields_in_no_time));
}
END_TEST

/* Under this policy a woken thread waits for its core, as an ordinary user's does under load. */
static bool asks_in_no_time(void)
{
    bool in_no_time = sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0}) == 0;
    for (int i = 0; in_no_time && i < REQUESTS; i++) {
        char byte = 0;
        sleep_until(shared->now_ns + 1);
        int64_t asked_ns = shared->now_ns;
        in_no_time = write(ends[0], &byte, 1) == 1 && read(ends[0], &byte, 1) == 1 &&
                     shared->now_ns == asked_ns;
    }
    return in_no_time;
}

static void *answer(void *unused)
{
    uint64_t seed = 1;
    for (char byte = 0; read(ends[1], &byte, 1) == 1;) {
        int64_t done_ns = clock_now_ns() + random_between(&seed, 0, MOST_WORK_NS);
        while (clock_now_ns() < done_ns) {
        }
        ck_assert_int_eq(write(ends[1], &byte, 1), 1);
    }
    return unused;
}

static void *stand_by(void *unused)
{
    poll(&(struct pollfd){.fd = ends[1]}, 1, -1);
    return unused;
}

static void share_a_core_with(pid_t child)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    ck_assert(sched_setaffinity(0, sizeof one, &one) == 0 &&
              sched_setaffinity(child, sizeof one, &one) == 0);
}

/* The bystanders draw out the time between the looks at the program and at the emulator. */
START_TEST(the_clock_waits_for_a_program_that_the_emulator_has_answered)
{
    pthread_t threads[BYSTANDERS + 1];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    pid_t child = start_program(asks_in_no_time);
    close(ends[0]);
    for (int i = 0; i <= BYSTANDERS; i++)
        ck_assert(pthread_create(&threads[i], NULL, i < BYSTANDERS ? stand_by : answer, NULL) == 0);
    share_a_core_with(child);
    keep_time_until_it_succeeds(child);
    for (int i = 0; i <= BYSTANDERS; i++)
        pthread_join(threads[i], NULL);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "clock");
    tcase_add_loop_test(tests, the_clock_waits_for_a_late_timer, 0, COUNT_OF(waits));
    tcase_add_test(tests, the_clock_waits_for_the_sleep_that_ends_an_emulated_ioctl);
    tcase_add_test(tests, the_clock_waits_for_a_program_that_the_emulator_has_answered);
}
