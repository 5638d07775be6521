/* The queue of bulk transfers. One thread writes bytes into it, and the thread that handles
 * libusb's events sends them; neither waits for the other. Positions count bytes written. */
#ifndef PANELD_OUTPUT_USB_RING_H
#define PANELD_OUTPUT_USB_RING_H

#include "output/usb/chip.h"
#include "wire/load.h"

struct ring;

/* For the writer. */
bool ring_has_room(const struct ring *ring); /* below its limit, and a whole field fits */
/* Drops what does not fit. */
void ring_write(struct ring *ring, const uint8_t *bytes, size_t size);
void ring_flush(struct ring *ring);
uint64_t ring_written(const struct ring *ring);
int64_t ring_queued_ns(const struct ring *ring);
int64_t ring_taken_ns(const struct ring *ring); /* when the queue last fell, or 0 */

/* For the sender. `queue_ms` of 0 is two fields. NULL without memory. */
struct ring *ring_create(const struct chip *chip, const struct wire_load *load, int queue_ms);
void ring_destroy(struct ring *ring); /* takes NULL; no transfer may be in flight */

/* Retires the transfers that have ended, and submits those that wait. Returns 0, or the libusb
 * error that stops the stream. LIBUSB_ERROR_NO_MEM only holds it up: try again later. */
int ring_send(struct ring *ring);
/* Cancels every transfer. Handle events until none is in flight, then discard or destroy. */
void ring_cancel(struct ring *ring);
bool ring_in_flight(const struct ring *ring);
void ring_discard(struct ring *ring); /* all that has been flushed */

bool ring_is_empty(const struct ring *ring);
uint64_t ring_retired(const struct ring *ring); /* the position of the first byte still queued */
uint64_t ring_sent(const struct ring *ring);    /* without what was discarded */

/* The libusb error that a transfer ended with, or 0. */
int transfer_error(const struct libusb_transfer *transfer);

#endif
