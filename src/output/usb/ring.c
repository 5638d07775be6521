#include "output/usb/ring.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

enum {
    PAGE_BYTES = 4096,
    MOST_SLOT_BYTES = 64 * 1024,
    /* usbfs allows 16 MB to all programs together, and a projector has three bridges. */
    KERNEL_SHARE_BYTES = 5 * 1000 * 1000,
};

static const double slot_seconds = 0.002;

struct slot {
    struct libusb_transfer *transfer;
    uint8_t *bytes;
    size_t size;
    bool in_flight;
};

/* The slots from `retired` to `submitted` are with the kernel, those up to `ready` wait to go, and
 * the one at `ready` is being filled. These only rise. */
struct ring {
    libusb_device_handle *handle;
    double bytes_per_second;
    size_t limit_bytes, slot_bytes, slot_count, field_slots;
    uint8_t *plain_memory; /* NULL when the slots are in zero-copy memory */

    uint64_t written_bytes;
    size_t filled_bytes;
    _Atomic uint64_t ready;

    uint64_t submitted, sent_bytes;
    _Atomic uint64_t retired, retired_bytes;
    _Atomic int64_t retired_ns;

    struct slot slots[];
};

static struct slot *slot_at(struct ring *ring, uint64_t number)
{
    return &ring->slots[number % ring->slot_count];
}

static size_t free_slots(const struct ring *ring)
{
    return ring->slot_count - (size_t)(ring->ready - ring->retired);
}

bool ring_has_room(const struct ring *ring)
{
    return ring->written_bytes - ring->retired_bytes < ring->limit_bytes &&
           free_slots(ring) >= ring->field_slots;
}

void ring_flush(struct ring *ring)
{
    if (ring->filled_bytes == 0)
        return;
    slot_at(ring, ring->ready)->size = ring->filled_bytes;
    ring->filled_bytes = 0;
    ring->ready++;
}

void ring_write(struct ring *ring, const uint8_t *bytes, size_t size)
{
    while (size > 0 && free_slots(ring) > 0) {
        size_t room = ring->slot_bytes - ring->filled_bytes;
        size_t piece = size < room ? size : room;
        memcpy(slot_at(ring, ring->ready)->bytes + ring->filled_bytes, bytes, piece);
        ring->filled_bytes += piece;
        ring->written_bytes += piece;
        bytes += piece;
        size -= piece;
        if (piece == room)
            ring_flush(ring);
    }
}

uint64_t ring_written(const struct ring *ring)
{
    return ring->written_bytes;
}

int64_t ring_queued_ns(const struct ring *ring)
{
    double queued_bytes = (double)(ring->written_bytes - ring->retired_bytes);
    return (int64_t)(queued_bytes / ring->bytes_per_second * NS_PER_SECOND);
}

int64_t ring_taken_ns(const struct ring *ring)
{
    return ring->retired_ns;
}

static void free_zero_copy_memory(struct ring *ring)
{
    for (size_t i = 0; i < ring->slot_count && ring->slots[i].bytes; i++) {
        libusb_dev_mem_free(ring->handle, ring->slots[i].bytes, ring->slot_bytes);
        ring->slots[i].bytes = NULL;
    }
}

/* The kernel clears this memory. Some ARM kernels map the wrong pages, which shows as dirt. */
static bool is_clear(const uint8_t *bytes, size_t size)
{
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* All or none: a part would use up the allowance that transfers from plain memory draw on. */
static bool get_zero_copy_memory(struct ring *ring)
{
    if (ring->slot_count * ring->slot_bytes > KERNEL_SHARE_BYTES)
        return false;
    for (size_t i = 0; i < ring->slot_count; i++) {
        ring->slots[i].bytes = libusb_dev_mem_alloc(ring->handle, ring->slot_bytes);
        if (!ring->slots[i].bytes || !is_clear(ring->slots[i].bytes, ring->slot_bytes)) {
            free_zero_copy_memory(ring);
            return false;
        }
    }
    return true;
}

static bool get_plain_memory(struct ring *ring)
{
    ring->plain_memory = malloc(ring->slot_count * ring->slot_bytes);
    for (size_t i = 0; ring->plain_memory && i < ring->slot_count; i++)
        ring->slots[i].bytes = ring->plain_memory + i * ring->slot_bytes;
    return ring->plain_memory;
}

static void LIBUSB_CALL note_end(struct libusb_transfer *transfer)
{
    struct slot *slot = transfer->user_data;
    slot->in_flight = false;
}

static bool get_transfers(struct ring *ring)
{
    for (struct slot *slot = ring->slots; slot < ring->slots + ring->slot_count; slot++) {
        slot->transfer = libusb_alloc_transfer(0);
        if (!slot->transfer)
            return false;
        /* No timeout: libusb's would run from submission, and so measure the queue. */
        libusb_fill_bulk_transfer(slot->transfer, ring->handle, CHIP_STREAM_ENDPOINT, slot->bytes,
                                  0, note_end, slot, 0);
    }
    return true;
}

/* The queue is seen to fall a slot at a time, so a slot must be a small part of it. Each one also
 * costs a wake-up. */
static size_t choose_slot_bytes(double bytes_per_second, double limit_bytes)
{
    double bytes =
        fmin(fmin(bytes_per_second * slot_seconds, limit_bytes / 4), (double)MOST_SLOT_BYTES);
    return (size_t)ceil(bytes / (double)PAGE_BYTES) * PAGE_BYTES;
}

struct ring *ring_create(const struct chip *chip, const struct wire_load *load, int queue_ms)
{
    double fields = queue_ms ? queue_ms / 1000.0 * load->field_hz : 2;
    double limit_bytes = fields * (double)load->usual_field_bytes;
    double bytes_per_second = load->field_hz * (double)load->usual_field_bytes;
    size_t slot_bytes = choose_slot_bytes(bytes_per_second, limit_bytes);
    /* Each flush leaves a slot part filled, and STOP and the trims come without a wait for room. */
    size_t field_slots = load->field_bytes / slot_bytes + 3;
    size_t slot_count = (size_t)limit_bytes / slot_bytes + (size_t)fields + 3 + field_slots;

    struct ring *ring = calloc(1, sizeof *ring + slot_count * sizeof ring->slots[0]);
    if (!ring)
        return NULL;
    ring->handle = chip->handle;
    ring->bytes_per_second = bytes_per_second;
    ring->limit_bytes = (size_t)limit_bytes;
    ring->slot_bytes = slot_bytes;
    ring->slot_count = slot_count;
    ring->field_slots = field_slots;
    if ((get_zero_copy_memory(ring) || get_plain_memory(ring)) && get_transfers(ring))
        return ring;
    ring_destroy(ring);
    return NULL;
}

void ring_destroy(struct ring *ring)
{
    if (!ring)
        return;
    for (size_t i = 0; i < ring->slot_count; i++)
        libusb_free_transfer(ring->slots[i].transfer);
    if (!ring->plain_memory)
        free_zero_copy_memory(ring);
    free(ring->plain_memory);
    free(ring);
}

int transfer_error(const struct libusb_transfer *transfer)
{
    switch (transfer->status) {
    case LIBUSB_TRANSFER_COMPLETED:
        return 0;
    case LIBUSB_TRANSFER_STALL:
        return LIBUSB_ERROR_PIPE;
    case LIBUSB_TRANSFER_NO_DEVICE:
        return LIBUSB_ERROR_NO_DEVICE;
    case LIBUSB_TRANSFER_TIMED_OUT:
        return LIBUSB_ERROR_TIMEOUT;
    default:
        return LIBUSB_ERROR_IO;
    }
}

static void retire_oldest(struct ring *ring)
{
    const struct slot *slot = slot_at(ring, ring->retired);
    if (ring->retired < ring->submitted)
        ring->sent_bytes += (uint64_t)slot->transfer->actual_length;
    ring->retired_ns = clock_now_ns();
    ring->retired_bytes += slot->size;
    ring->retired++;
}

static int retire_ended(struct ring *ring)
{
    while (ring->retired < ring->submitted && !slot_at(ring, ring->retired)->in_flight) {
        const struct libusb_transfer *transfer = slot_at(ring, ring->retired)->transfer;
        int code = transfer_error(transfer);
        if (code != 0)
            return code;
        if (transfer->actual_length != transfer->length)
            return LIBUSB_ERROR_TIMEOUT;
        retire_oldest(ring);
    }
    return 0;
}

int ring_send(struct ring *ring)
{
    int code = retire_ended(ring);
    while (code == 0 && ring->submitted < ring->ready &&
           ring->submitted - ring->retired < KERNEL_SHARE_BYTES / ring->slot_bytes) {
        struct slot *slot = slot_at(ring, ring->submitted);
        slot->transfer->length = (int)slot->size;
        code = libusb_submit_transfer(slot->transfer);
        slot->in_flight = code == 0;
        ring->submitted += slot->in_flight;
    }
    return code;
}

void ring_cancel(struct ring *ring)
{
    /* Newest first, so that no transfer starts because the one before it went. */
    for (uint64_t number = ring->submitted; number-- > ring->retired;)
        if (slot_at(ring, number)->in_flight)
            libusb_cancel_transfer(slot_at(ring, number)->transfer);
}

bool ring_in_flight(const struct ring *ring)
{
    for (uint64_t number = ring->retired; number < ring->submitted; number++)
        if (ring->slots[number % ring->slot_count].in_flight)
            return true;
    return false;
}

void ring_discard(struct ring *ring)
{
    uint64_t ready = ring->ready;
    while (ring->retired < ready)
        retire_oldest(ring);
    ring->submitted = ready;
}

bool ring_is_empty(const struct ring *ring)
{
    return ring->retired == ring->ready;
}

uint64_t ring_retired(const struct ring *ring)
{
    return ring->retired_bytes;
}

uint64_t ring_sent(const struct ring *ring)
{
    return ring->sent_bytes;
}
