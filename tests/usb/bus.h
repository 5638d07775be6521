/* An emulated USB bus, number 99, for programs that a test starts. They see its devices in sysfs
 * and /dev/bus/usb, and no others. Its ports are "99-1", "99-2" and so on, in order of adding. */
#ifndef PANELD_TESTS_USB_BUS_H
#define PANELD_TESTS_USB_BUS_H

#include "usb/usbfs.h"

struct bus;

enum bus_time {
    /* The boards and the programs share one clock, which timekeeper.h describes. A loaded machine
     * makes a test slower, and changes nothing else. */
    SIMULATED_TIME,
    /* For benchmarks. The programs keep the system's clock. The boards' follows it, but never
     * catches up, and waits a while for a host that is late with a field. */
    REAL_TIME,
};

struct bus *bus_create(enum bus_time time);
void bus_destroy(struct bus *bus);
int64_t bus_now_ns(const struct bus *bus);

/* Goes before a command, to run it on this bus. The process is the command's own. */
const char *bus_prefix(const struct bus *bus);

/* With its cable out. */
struct port *bus_add(struct bus *bus, const struct board_options *options);

/* Hold the lock for these, and to read or change anything in a port. */
void bus_lock(struct bus *bus);
void bus_unlock(struct bus *bus);
void bus_plug(struct bus *bus, struct port *port);
void bus_unplug(struct bus *bus, struct port *port);
/* Moves the board's cable to another port of the bus, for its next plugging. */
void bus_rename(struct bus *bus, struct port *port, const char *name);
/* As udev does, a moment after a device has come. */
void bus_grant_permission(struct bus *bus, struct port *port);

#endif
