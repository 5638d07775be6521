#include "usb/fx2_model.h"

enum { IOA = 0x80, IOB = 0x90, OEA = 0xB2, OEB = 0xB3, IFCONFIG = 0xE601 };
enum { RESET_N = 0x01, SELECT_N = 0x02, DONE_PIN = 0x08, VBUS = 0x80 }; /* port A */
enum { DATA = 0x01, CLOCK = 0x02 };                                     /* port B */
enum { DRIVES_IFCLK = 0x20, FIFO_MODES = 0x03 };

enum { START = 0x80, STOP = 0x40, LAST_READ = 0x20, ACKNOWLEDGED = 0x02, DONE = 0x01 };
enum { BIT_NS = 10000, BYTE_NS = 9 * BIT_NS };

void fx2_wiring_init(struct fx2_wiring *wiring, uint64_t seed)
{
    *wiring = (struct fx2_wiring){.fpga.pins = {.reset_n = true, .clock = true, .data = true}};
    i2c_chips_init(&wiring->chips);
    analogue_init(&wiring->chips.analogue, seed, 0.015);
}

static unsigned levels(const struct fx2_model *fx2, unsigned port, unsigned driven, unsigned pulled)
{
    return (fx2->cpu.sfr[port] & driven) | (pulled & ~driven);
}

uint8_t fx2_read_port_a(void *model)
{
    const struct fx2_model *fx2 = model;
    const struct fx2_wiring *wiring = fx2->wiring;
    unsigned outside = !wiring ? 0
                               : RESET_N | (ice40_is_done(&wiring->fpga) ? DONE_PIN : 0U) |
                                     (wiring->has_vbus ? VBUS : 0U);
    return (uint8_t)levels(fx2, IOA, fx2->cpu.sfr[OEA], outside);
}

void fx2_follow_ports(struct fx2_model *fx2)
{
    const uint8_t *sfr = fx2->cpu.sfr;
    unsigned mode = fx2->memory[IFCONFIG];
    if (!fx2->wiring) {
        if (sfr[OEA] || sfr[OEB])
            complain(fx2->complaint, "a port was driven on a board that is not paneld's");
        return;
    }
    if (sfr[OEA] & ~(RESET_N | SELECT_N) || sfr[OEB] & ~(DATA | CLOCK) ||
        sfr[OEA] & sfr[IOA] & RESET_N)
        complain(fx2->complaint, "a pin was driven against the board");
    if (sfr[OEB] && mode & DRIVES_IFCLK)
        complain(fx2->complaint, "IFCLK ran while port B was driven, so the FPGA may drive it too");
    unsigned a = levels(fx2, IOA, sfr[OEA], RESET_N);
    unsigned b = levels(fx2, IOB, mode & FIFO_MODES ? 0 : sfr[OEB], DATA | CLOCK);
    ice40_take(&fx2->wiring->fpga,
               (struct ice40_pins){a & RESET_N, a & SELECT_N, b & CLOCK, b & DATA}, fx2->now_ns,
               fx2->complaint);
}

static void check_idle(struct fx2_model *fx2)
{
    if (fx2->now_ns < fx2->i2c.done_ns)
        complain(fx2->complaint, "the I2C master was used while it was busy");
}

/* Reading the data starts the next byte, unless STOP was set by the instruction before. */
static uint8_t read_data(struct fx2_model *fx2)
{
    struct fx2_i2c *i2c = &fx2->i2c;
    uint8_t byte = i2c->data;
    if (fx2->cpu.steps == i2c->stopped_at + 1)
        return byte;
    check_idle(fx2);
    if (!i2c->is_open || !i2c->is_reading || i2c->has_ended) {
        complain(fx2->complaint, "I2DAT was read with no byte to follow");
        return byte;
    }
    i2c->data = i2c_chips_read(&fx2->wiring->chips, fx2->now_ns);
    i2c->has_ended = i2c->status & LAST_READ;
    i2c->done_ns = fx2->now_ns + BYTE_NS;
    return byte;
}

uint8_t fx2_read_i2c(struct fx2_model *fx2, unsigned address)
{
    const struct fx2_i2c *i2c = &fx2->i2c;
    if (address == FX2_I2DAT)
        return read_data(fx2);
    if (fx2->now_ns < i2c->done_ns)
        return i2c->status & STOP;
    return (uint8_t)((i2c->status & ACKNOWLEDGED) | (i2c->is_open ? DONE : 0));
}

static void write_data(struct fx2_model *fx2, uint8_t value)
{
    struct fx2_i2c *i2c = &fx2->i2c;
    if (i2c->status & START) {
        bool answers = fx2->wiring && i2c_chips_start(&fx2->wiring->chips, value, fx2->now_ns);
        *i2c = (struct fx2_i2c){.status = answers ? ACKNOWLEDGED : 0,
                                .is_open = true,
                                .is_reading = answers && value & 1};
    } else if (i2c->is_open && !i2c->is_reading && i2c->status & ACKNOWLEDGED) {
        i2c_chips_write(&fx2->wiring->chips, value, fx2->complaint);
    } else {
        complain(fx2->complaint, "I2DAT was written with no chip to take it");
    }
    i2c->done_ns = fx2->now_ns + BYTE_NS;
}

static void stop(struct fx2_model *fx2)
{
    struct fx2_i2c *i2c = &fx2->i2c;
    if (i2c->is_reading && !i2c->has_ended)
        complain(fx2->complaint, "an I2C read was stopped without LASTRD");
    if (fx2->wiring && i2c->is_open)
        i2c_chips_stop(&fx2->wiring->chips, fx2->now_ns, fx2->complaint);
    *i2c = (struct fx2_i2c){.status = STOP,
                            .data = i2c->data,
                            .done_ns = fx2->now_ns + BIT_NS,
                            .stopped_at = fx2->cpu.steps};
}

void fx2_write_i2c(struct fx2_model *fx2, unsigned address, uint8_t value)
{
    check_idle(fx2);
    if (address == FX2_I2DAT)
        write_data(fx2, value);
    else if (value & STOP)
        stop(fx2);
    else
        fx2->i2c.status = (uint8_t)((fx2->i2c.status & ACKNOWLEDGED) | value);
}
