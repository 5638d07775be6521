/* Linux's usbfs for one port, as drivers/usb/core/devio.c behaves, with a board on the cable.
 * bus.c calls all of this, under its lock. */
#ifndef PANELD_TESTS_USB_USBFS_H
#define PANELD_TESTS_USB_USBFS_H

#include <umockdev.h>

#include "usb/board.h"

/* Zeros are no fault. The counts go down, and the fault comes as one reaches zero. */
struct faults {
    int unplug_at_ioctl, unplug_at_load, unplug_at_request, unplug_at_packet;
    bool unplug_is_noisy;  /* transfers end with EPROTO first, as they do behind a hub */
    bool start_is_cut_off; /* the FX2 leaves the bus before the loader's last request has ended */
    int jam_at_packet;     /* the chip then takes nothing until that transfer is cancelled... */
    bool jam_lasts;        /* ...or at all */
    bool ignores_requests;
    bool no_permission;
    int zero_copy_fails_at;
    bool zero_copy_is_dirty;
    size_t usbfs_bytes; /* instead of 16 MB */
};

struct tally {
    unsigned ioctls, opens, open_files, loads, unplugs;
    unsigned zero_copy_urbs, plain_urbs, refused_urbs, halts_cleared;
    size_t usbfs_bytes_used, most_queued_bytes;
    uint64_t bytes_taken;
    bool has_kernel_driver;
};

/* A device from its arrival on the bus until it has left and the last file on it is closed. */
struct usbfs_device {
    struct port *port;
    int references;
    bool is_gone;
    int bell, rung;
    uint8_t descriptors[256];
    size_t descriptor_bytes;
    GList *files;
    struct usbfs_file *claimant;
};

struct port {
    struct board board;
    struct faults faults;
    struct tally tally;
    struct usbfs_device *device; /* NULL while there is none on the bus */
    bool wants_unplugging, is_jammed;
    double credit_bytes;
};

struct usbfs_device *usbfs_arrive(struct port *port, const char *pipe_path);
void usbfs_leave(struct port *port);

struct usbfs_file *usbfs_open(struct usbfs_device *device);
void usbfs_close(struct usbfs_file *file);
struct port *usbfs_port(const struct usbfs_file *file);
/* Copies the call's memory from the caller, who may be stopped. So this alone needs no lock. */
void usbfs_fetch(unsigned long request, UMockdevIoctlData *argument);
/* Each returns the call's result, or minus an errno. */
int usbfs_read(struct usbfs_file *file, UMockdevIoctlData *buffer);
int usbfs_ioctl(struct usbfs_file *file, unsigned long request, UMockdevIoctlData *argument);

/* Moves the packets that the cable carries in one step of the board. */
void usbfs_step(struct port *port);
size_t usbfs_queued_bytes(const struct port *port); /* of the stream */

#endif
