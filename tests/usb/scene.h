/* What the tests of the real paneld on the emulated bus share. Each has a bus of its own, and ends
 * by checking that no chip complained and that the kernel was left with nothing. */
#ifndef PANELD_TESTS_USB_SCENE_H
#define PANELD_TESTS_USB_SCENE_H

#include <signal.h>
#include <string.h>

#include "base/clock.h"
#include "support/support.h"
#include "usb/bus.h"

#define PANEL "acx306ak"
/* paneld's options for a still picture on that panel, through the first port. */
#define BARS "--panel " PANEL " pattern:bars"
#define FIRST_PORT "--output usb:99-1 "

extern struct bus *bus;

TCase *add_scene(Suite *suite, const char *name);
/* Comes first in each test, after any setenv(): it starts threads that read the environment. */
void begin(enum bus_time time);

struct port *add_board(struct board_options options);
struct port *add_plugged_board(struct board_options options);
void plug(struct port *port);
void unplug(struct port *port);
void set_faults(struct port *port, struct faults faults);

struct sight {
    struct tally tally;
    struct wire_status status;
    unsigned fields_shown, setups;
    uint64_t tick, powered_steps;
};

struct sight look(struct port *port);

#define await(condition)                                                                           \
    for (int64_t began_ns = bus_now_ns(bus); !(condition);)                                        \
    be_patient(began_ns, #condition)
void be_patient(int64_t began_ns, const char *condition);
void let_pass_ms(int ms);

/* Waits for several more whole fields, and for paneld to have heard of them. */
void await_picture(struct port *port);
void await_dark(struct port *port);

/* These write the messages to the file "log", and the statistics to "stats". */
pid_t start_paneld(const char *options);
int run_paneld(const char *options);
void stop_paneld(pid_t paneld);

double statistic(const char *key);
int log_lines_with(const char *part);
/* The log has exactly these lines, each given by a part of it. */
#define assert_log(...) assert_log_is((const char *const[]){__VA_ARGS__, NULL})
#define assert_silence() assert_log_is((const char *const[]){NULL})
void assert_log_is(const char *const *parts);

/* Compares the glass with what the virtual output shows for these options. */
void assert_picture(struct port *port, const char *options);
void assert_unharmed(struct port *port);

#endif
