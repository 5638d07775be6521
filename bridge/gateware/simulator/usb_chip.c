#include "usb_chip.h"

#include <math.h>
#include <string.h>

enum {
    MICROFRAME_PS = 125000000,
    PACKET_PS = MICROFRAME_PS / 13, /* USB 2.0 fits 13 bulk packets in a microframe */
    RETRY_PS = 2000000,             /* after a NAK */
    FX2_REPLY_BUFFERS = 2,
    VOID_DATA = 0x5A5A,
};

/* Each clock is about 100 ppm slow, so that it drifts through every phase of the core's. */
const struct chip_kind chip_fx2 = {"fx2", &fpga_fx2, 33337, 2, 4, 42e6};
const struct chip_kind chip_ft232h = {"ft232h", &fpga_ft232h, 16669, 1, 2, 35e6};

static void require(struct usb_chip *chip, bool kept, const char *rule)
{
    if (!kept && !chip->fault)
        chip->fault = rule;
}

static void collect_replies(struct usb_chip *chip)
{
    size_t size = chip->committed_bytes;
    if (size == 0 || !chip->host.receive(chip->host.context, chip->replies, size))
        return;
    chip->reply_bytes -= size;
    memmove(chip->replies, chip->replies + size, chip->reply_bytes);
    chip->committed_bytes = chip->commits = 0;
}

/* The host sends a microframe's share of packets back to back, and is then silent. It cannot make
 * up later for a packet that it did not send. */
static void run_bus(struct usb_chip *chip, uint64_t now_ps)
{
    if (now_ps >= chip->microframe_ends_ps) {
        chip->microframe_ends_ps = now_ps - now_ps % MICROFRAME_PS + MICROFRAME_PS;
        chip->packets_allowed = fmod(chip->packets_allowed, 1) + chip->host.bytes_per_second *
                                                                     (double)MICROFRAME_PS / 1e12 /
                                                                     (double)USB_PACKET_BYTES;
        collect_replies(chip);
    }
    if (now_ps + PACKET_PS > chip->microframe_ends_ps || chip->packets_allowed < 1) {
        chip->bus_free_ps = chip->microframe_ends_ps;
        return;
    }
    size_t next = (chip->oldest + chip->held) % CHIP_MAX_BUFFERS;
    size_t size = chip->held < chip->kind->buffers
                      ? chip->host.send(chip->host.context, chip->buffers[next].bytes)
                      : 0;
    chip->bus_free_ps = now_ps + (size ? PACKET_PS : RETRY_PS);
    if (size) {
        chip->buffers[next].size = size;
        chip->buffers[next].arrives_ps = chip->bus_free_ps;
        chip->held++;
        chip->packets_allowed--;
    }
}

/* Returns true at the end of a packet, where the flag goes inactive for a clock. */
static bool read_bus(struct usb_chip *chip)
{
    chip->bytes_read += chip->kind->bus_bytes;
    if (chip->bytes_read < chip->buffers[chip->oldest].size)
        return false;
    chip->bytes_read = 0;
    chip->oldest = (chip->oldest + 1) % CHIP_MAX_BUFFERS;
    chip->held--;
    return true;
}

static void write_bus(struct usb_chip *chip, uint16_t data)
{
    for (size_t i = 0; i < chip->kind->bus_bytes; i++)
        chip->replies[chip->reply_bytes++] = (uint8_t)(data >> 8 * i);
}

static bool has_strobe(const struct fpga_usb_pins *pins)
{
    return !pins->read_n || !pins->write_n || !pins->commit_n;
}

static void serve_fx2(struct usb_chip *chip, const struct fpga_usb_pins *pins)
{
    require(chip, pins->address == chip->before.address || !has_strobe(pins),
            "FIFOADR has 25 ns of set-up");
    require(chip, pins->address == chip->before.address || !has_strobe(&chip->before),
            "FIFOADR has 10 ns of hold");
    require(chip, pins->read_n || !pins->address, "SLRD is for EP2");
    if (!pins->write_n || !pins->commit_n) {
        require(chip, pins->address && chip->has_room, "SLWR and PKTEND are for EP6, with room");
        if (!pins->write_n && chip->has_room)
            write_bus(chip, pins->bus_data);
        if (!pins->commit_n) {
            chip->committed_bytes = chip->reply_bytes;
            chip->commits++;
        }
    }
    chip->has_room = chip->commits < FX2_REPLY_BUFFERS && chip->reply_bytes < USB_PACKET_BYTES;
}

/* TXE# also goes high now and then of its own accord, and the byte on that edge is not taken. */
static void serve_ft232h(struct usb_chip *chip, uint64_t now_ps, const struct fpga_usb_pins *pins)
{
    require(chip, pins->read_n || !chip->before.enable_n, "OE# falls a clock before RD#");
    if (!pins->write_n && chip->has_room)
        write_bus(chip, pins->bus_data);
    chip->committed_bytes = chip->reply_bytes;
    chip->has_room = chip->reply_bytes < sizeof chip->replies && (now_ps >> 14) % 23 != 0;
}

void usb_chip_clock(struct usb_chip *chip, uint64_t now_ps, const struct fpga_usb_pins *pins,
                    struct fpga_inputs *outputs)
{
    bool is_fx2 = chip->kind == &chip_fx2;
    require(chip, pins->read_n || !pins->enable_n, "a read needs the output enable");
    require(chip, pins->write_n || (pins->enable_n && chip->before.enable_n),
            "the bus turns round before a write");
    require(chip, pins->enable_n || pins->bus_data == outputs->chip_data,
            "one side at a time drives the bus");
    if (is_fx2)
        serve_fx2(chip, pins);
    else
        serve_ft232h(chip, now_ps, pins);
    chip->before = *pins;

    bool packet_ended = !pins->read_n && chip->has_data && read_bus(chip);
    if (now_ps >= chip->bus_free_ps)
        run_bus(chip, now_ps);
    chip->has_data =
        !packet_ended && chip->held && now_ps >= chip->buffers[chip->oldest].arrives_ps;

    const uint8_t *bytes = chip->buffers[chip->oldest].bytes + chip->bytes_read;
    outputs->chip_data = (uint16_t)(!chip->has_data ? VOID_DATA
                                    : is_fx2        ? bytes[0] | bytes[1] << 8
                                                    : bytes[0]);
    outputs->data_flag = chip->has_data == is_fx2;
    outputs->room_flag = chip->has_room == is_fx2;
}
