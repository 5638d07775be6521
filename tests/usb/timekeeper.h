/* Keeps the simulated clock. It moves only while every thread of the test, and of each program on
 * the bus, is asleep and not yet due. Work therefore takes no time, however slow or busy the
 * machine is. */
#ifndef PANELD_TESTS_USB_TIMEKEEPER_H
#define PANELD_TESTS_USB_TIMEKEEPER_H

#include "usb/shared_clock.h"

/* Makes the file that programs are to find in SHARED_CLOCK_VARIABLE. */
struct shared_clock *timekeeper_create(const char *path);
void timekeeper_destroy(struct shared_clock *clock);

/* Returns when the caller, the one thread that moves the clock, may add a step to it. */
void timekeeper_await_turn(struct shared_clock *clock);

#endif
