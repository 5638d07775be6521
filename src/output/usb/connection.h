/* One bridge, from its handshake until it is lost: reads its status, keeps its ring moving, and
 * mends what can be mended in place. It belongs to the thread that handles libusb's events. */
#ifndef PANELD_OUTPUT_USB_CONNECTION_H
#define PANELD_OUTPUT_USB_CONNECTION_H

#include <stdatomic.h>

#include "output/usb/ring.h"
#include "output/usb/status.h"
#include "selftest/trims.h"

enum { STATUS_TRANSFERS = 4, STATUS_TRANSFER_BYTES = 512 };

struct status_transfer {
    struct connection *connection;
    struct libusb_transfer *transfer;
    bool in_flight;
    uint8_t bytes[STATUS_TRANSFER_BYTES];
};

/* Its owner sets `ring`, which it may replace while that is empty, and reads the rest. */
struct connection {
    libusb_context *context;
    const atomic_bool *quit;
    struct chip chip;
    struct ring *ring;
    struct status_reader status;
    uint64_t holes; /* times that part of the stream was thrown away */

    /* board.h fills these in. */
    bool is_board;
    unsigned adapter; /* enum wire_adapter */
    struct trims trims;

    struct status_transfer reads[STATUS_TRANSFERS];
    int read_error;
    uint64_t heard_reports;
    int64_t heard_ns, moved_ns;
    int holes_in_a_row;
    int warned_of; /* a libusb error */
};

struct connection *connection_open(libusb_context *context, const struct usb_device *device,
                                   const atomic_bool *quit, struct error *error);
void connection_close(struct connection *connection); /* and its ring */

/* Forgets what it has heard, and waits for a bridge of our version to describe itself. */
bool connection_shake_hands(struct connection *connection, struct error *error);

/* Waits briefly for something to happen, and deals with it. False if the bridge is lost. */
bool connection_serve(struct connection *connection, struct error *error);
/* The same for a wait that `quit` ends. */
bool connection_listen(struct connection *connection, struct error *error);

#endif
