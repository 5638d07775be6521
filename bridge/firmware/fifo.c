#include "fifo.h"

enum { STREAM_BUFFERS = 4 };

/* These registers are in IFCLK's domain. At 30 MHz, a write needs four CPU cycles to cross. */
static void set(XDATA volatile uint8_t *target, uint8_t value)
{
    *target = value;
    __asm__("nop");
    __asm__("nop");
    __asm__("nop");
    __asm__("nop");
}

void fifo_use_pins(bool used)
{
    set(&IFCONFIG,
        IFCONFIG_INTERNAL_30_MHZ | (used ? IFCONFIG_DRIVE_IFCLK | IFCONFIG_SLAVE_FIFO : 0));
}

void fifo_init(void)
{
    fifo_use_pins(true);
    set(&REVCTL, REVCTL_ENHANCED);
    /* Active low, so the pull-ups of an FPGA that is not configured neither read nor write. */
    set(&FIFOPINPOLAR, 0);
    set(&PINFLAGSAB, FLAGB_EP6_FULL | FLAGA_EP2_EMPTY);
    set(&EP1OUTCFG, EPCFG_BULK);
    set(&EP1INCFG, EPCFG_BULK);
    set(&EP4CFG, EPCFG_BULK);
    set(&EP8CFG, EPCFG_BULK | EPCFG_IN);
    set(&EP2CFG, EPCFG_VALID | EPCFG_BULK | EPCFG_FOUR_BUFFERS);
    set(&EP6CFG, EPCFG_VALID | EPCFG_BULK | EPCFG_IN | EPCFG_TWO_BUFFERS);
    fifo_restart();
}

void fifo_restart(void)
{
    set(&FIFORESET, FIFORESET_NAK_ALL);
    /* The chip ignores a reset, and the arming of buffers, in the automatic modes. */
    set(&EP2FIFOCFG, FIFOCFG_WORDWIDE);
    set(&EP6FIFOCFG, FIFOCFG_WORDWIDE);
    set(&FIFORESET, FIFORESET_NAK_ALL | 2);
    set(&FIFORESET, FIFORESET_NAK_ALL | 6);
    for (int buffer = 0; buffer < STREAM_BUFFERS; buffer++)
        set(&OUTPKTEND, PKTEND_SKIP | 2);
    set(&EP6AUTOINLENH, is_high_speed() ? 512 >> 8 : 0);
    set(&EP6AUTOINLENL, is_high_speed() ? 0 : 64);
    set(&EP2FIFOCFG, FIFOCFG_WORDWIDE | FIFOCFG_AUTOOUT);
    set(&EP6FIFOCFG, FIFOCFG_WORDWIDE | FIFOCFG_AUTOIN);
    fifo_set_halt(STREAM_ENDPOINT, false);
    fifo_set_halt(STATUS_ENDPOINT, false);
    set(&FIFORESET, 0);
}

static XDATA volatile uint8_t *control_of(uint8_t endpoint)
{
    return endpoint == STREAM_ENDPOINT ? &EP2CS : &EP6CS;
}

bool fifo_is_halted(uint8_t endpoint)
{
    return *control_of(endpoint) & EPCS_STALL;
}

void fifo_set_halt(uint8_t endpoint, bool halted)
{
    uint8_t selection = endpoint == STREAM_ENDPOINT ? 2 : TOGCTL_IN | 6;
    set(control_of(endpoint), halted ? EPCS_STALL : 0);
    if (halted)
        return;
    TOGCTL = selection;
    TOGCTL = selection | TOGCTL_RESET;
}
