#include "fpga.h"

#include "fifo.h"

enum { PORT_A_RESET = 0x01, PORT_A_SELECT = 0x02, PORT_A_DONE = 0x08 };
enum { PORT_B_DATA = 0x01, PORT_B_CLOCK = 0x02 };

enum {
    RESET_US = 10,
    WIPE_US = 1500, /* at least 1200 */
    /* Up to 100 clocks for CDONE to rise, and 49 more to start the design's pins. */
    CLOSING_BYTES = 19,
};

bool fpga_is_done(void)
{
    return IOA & PORT_A_DONE;
}

/* Seven cycles a bit make 1.7 MHz. The iCE40 is rated from 1 MHz, which the compiler's code does
 * not reach. */
static void shift_out(uint8_t size) NAKED
{
    (void)size;
    __asm__("mov r0, dpl\n"
            "mov dptr, #_EP0BUF\n"
            "00001$:\n"
            "movx a, @dptr\n"
            ".rept 8\n"
            "rlc a\n"
            "clr _IOB + 1\n"
            "mov _IOB + 0, c\n"
            "setb _IOB + 1\n"
            ".endm\n"
            "inc dptr\n"
            "djnz r0, 00001$\n"
            "ret");
}

void fpga_send(uint8_t size)
{
    shift_out(size);
}

static void send_clocks(uint8_t bytes)
{
    for (uint8_t i = 0; i < bytes; i++)
        EP0BUF[i] = 0;
    shift_out(bytes);
}

/* CRESET_B has a pull-up, and is only ever driven low. */
bool fpga_begin(void)
{
    IOA = 0;
    OEA = PORT_A_RESET | PORT_A_SELECT;
    pause_us(RESET_US);
    fifo_use_pins(false);
    IOB = PORT_B_CLOCK;
    OEB = PORT_B_CLOCK | PORT_B_DATA;
    OEA = PORT_A_SELECT;
    pause_us(WIPE_US);
    IOA = PORT_A_SELECT;
    send_clocks(1);
    IOA = 0;
    return !fpga_is_done();
}

void fpga_end(void)
{
    IOA = PORT_A_SELECT;
    send_clocks(CLOSING_BYTES);
    OEA = 0;
    OEB = 0;
    fifo_use_pins(true);
}
