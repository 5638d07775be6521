/* The simulated clock, in a file that the emulator and the programs on its bus all map.
 * timekeeper.c moves it, and clock_shim.c gives it to a program as CLOCK_MONOTONIC. */
#ifndef PANELD_TESTS_USB_SHARED_CLOCK_H
#define PANELD_TESTS_USB_SHARED_CLOCK_H

#include <stdatomic.h>
#include <stdint.h>

#define SHARED_CLOCK_VARIABLE "PANELD_SIMULATED_CLOCK"

enum {
    SHARED_CLOCK_PROGRAMS = 64,
    SHARED_CLOCK_ALARMS = 256,
    SHARED_CLOCK_STEP_NS = 2000000,
    SHARED_CLOCK_MOST_SPEED = 8, /* times the system's */
};

/* A thread's timed wait. The system may wake it late, so the clock stays until it has woken. */
struct shared_alarm {
    atomic_int thread; /* or 0 */
    _Atomic int64_t due_ns;
};

struct shared_clock {
    _Atomic int64_t now_ns;
    atomic_uint program_count;
    atomic_int programs[SHARED_CLOCK_PROGRAMS]; /* process IDs, or 0 */
    struct shared_alarm alarms[SHARED_CLOCK_ALARMS];
};

#endif
