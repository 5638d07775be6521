/* The chips on the bus that are, or could be, a bridge. All of this comes from what the kernel
 * already knows, in sysfs, so looking touches no device and needs no permission. */
#ifndef PANELD_OUTPUT_USB_DEVICE_H
#define PANELD_OUTPUT_USB_DEVICE_H

#include <stddef.h>

#include "base/error.h"

enum usb_kind {
    USB_FX2_BLANK,
    USB_FX2_FOREIGN, /* it has the blank chip's ID, and somebody else's firmware */
    USB_FX2,
    USB_FT232H,
};

enum { USB_MOST_DEVICES = 128, USB_PORT_BYTES = 32, USB_STRING_BYTES = 384 };

struct usb_device {
    enum usb_kind kind;
    bool is_bridge; /* by its own account */
    bool high_speed;
    unsigned vendor_id, product_id;
    unsigned bus, address; /* the address is new each time that it comes onto the bus */
    char port[USB_PORT_BYTES];
    char product[USB_STRING_BYTES], serial[USB_STRING_BYTES]; /* empty if it has none */
    char name[USB_PORT_BYTES + 24];                           /* "the FX2 at 1-2" */
    char node[32];
};

struct usb_devices {
    size_t count;
    struct usb_device at[USB_MOST_DEVICES]; /* in order of port */
};

static inline bool usb_is_candidate(const struct usb_device *device)
{
    return !device->is_bridge && device->kind != USB_FX2_FOREIGN;
}

/* A machine without USB has no devices. */
void usb_devices_scan(struct usb_devices *devices);

const char *usb_kind_name(enum usb_kind kind);

#endif
