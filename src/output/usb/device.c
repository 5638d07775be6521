#include "output/usb/device.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "wire/protocol.h"

#define DEVICES_FOLDER "/sys/bus/usb/devices"

enum { HIGH_SPEED_MBITS = 480 };

const char *usb_kind_name(enum usb_kind kind)
{
    return kind == USB_FT232H ? "FT232H" : "FX2";
}

static void read_text(const char *port, const char *attribute, char *text, size_t size)
{
    char path[128];
    snprintf(path, sizeof path, DEVICES_FOLDER "/%s/%s", port, attribute);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    if (file >= 0)
        close(file);
    if (length > 0 && text[length - 1] == '\n')
        length--;
    text[length > 0 ? length : 0] = '\0';
}

static unsigned read_number(const char *port, const char *attribute, int base)
{
    char text[16];
    read_text(port, attribute, text, sizeof text);
    return (unsigned)strtoul(text, NULL, base);
}

static bool identify(struct usb_device *device)
{
    static const struct {
        unsigned vendor_id, product_id;
        enum usb_kind kind;
    } known[] = {
        {0x04B4, 0x8613, USB_FX2_BLANK},
        {WIRE_USB_VENDOR, WIRE_USB_PRODUCT, USB_FX2},
        {0x0403, 0x6014, USB_FT232H},
    };
    device->vendor_id = read_number(device->port, "idVendor", 16);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (device->vendor_id != known[i].vendor_id)
            continue;
        device->product_id = read_number(device->port, "idProduct", 16);
        device->kind = known[i].kind;
        return device->product_id == known[i].product_id;
    }
    return false;
}

/* A blank FX2 has none. */
static bool has_strings(const struct usb_device *device)
{
    char maker[8];
    read_text(device->port, "manufacturer", maker, sizeof maker);
    return *maker || *device->product || *device->serial;
}

static bool describe(struct usb_device *device, const char *port)
{
    memcpy(device->port, port, strlen(port) + 1);
    if (!identify(device))
        return false;
    read_text(port, "product", device->product, sizeof device->product);
    read_text(port, "serial", device->serial, sizeof device->serial);
    device->is_bridge =
        device->kind != USB_FX2_BLANK && strcmp(device->product, WIRE_USB_PRODUCT_STRING) == 0;
    if (device->kind == USB_FX2_BLANK && has_strings(device))
        device->kind = USB_FX2_FOREIGN;
    device->high_speed = read_number(port, "speed", 10) >= HIGH_SPEED_MBITS;
    device->bus = read_number(port, "busnum", 10);
    device->address = read_number(port, "devnum", 10);
    snprintf(device->name, sizeof device->name, "the %s at %s", usb_kind_name(device->kind), port);
    snprintf(device->node, sizeof device->node, "/dev/bus/usb/%03u/%03u", device->bus,
             device->address);
    /* Anyone may use the test ID, so the others that have it are not even candidates. The address
     * is read last: it is missing if the device left while the rest was read. */
    return device->address != 0 && (device->is_bridge || device->kind != USB_FX2);
}

/* The folder also holds root hubs, "usb1", and interfaces, "1-2:1.0". */
static bool is_port(const char *name)
{
    return strchr(name, '-') && !strchr(name, ':') && strlen(name) < USB_PORT_BYTES;
}

static int by_port(const void *a, const void *b)
{
    return strverscmp(((const struct usb_device *)a)->port, ((const struct usb_device *)b)->port);
}

void usb_devices_scan(struct usb_devices *devices)
{
    DIR *folder = opendir(DEVICES_FOLDER);
    const struct dirent *entry;
    devices->count = 0;
    if (!folder)
        return;
    while (devices->count < USB_MOST_DEVICES && (entry = readdir(folder)))
        if (is_port(entry->d_name) && describe(&devices->at[devices->count], entry->d_name))
            devices->count++;
    closedir(folder);
    qsort(devices->at, devices->count, sizeof devices->at[0], by_port);
}
