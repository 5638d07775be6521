/* The FX2LP registers that the firmware uses, under the names of the CY7C68013A's manual. */
#ifndef PANELD_FIRMWARE_FX2_H
#define PANELD_FIRMWARE_FX2_H

#include <stdbool.h>
#include <stdint.h>

/* The second meanings let the host's linters read this code. */
#ifdef __SDCC
#define REGISTER(address) static __xdata __at(address) volatile uint8_t
#define SPECIAL_REGISTER(address) __sfr __at(address)
#define NAKED __naked /* all assembler, with its argument and its result in DPL */
#define NAKED_RETURN
#define XDATA __xdata
#define CODE __code
#else
#define REGISTER(address) extern volatile uint8_t
#define SPECIAL_REGISTER(address) extern volatile uint8_t
#define NAKED
#define NAKED_RETURN return 0
#define XDATA
#define CODE
#endif

SPECIAL_REGISTER(0x80) IOA;
SPECIAL_REGISTER(0x90) IOB;
SPECIAL_REGISTER(0x92) MPAGE;
SPECIAL_REGISTER(0xB2) OEA;
SPECIAL_REGISTER(0xB3) OEB;

REGISTER(0xE507) UNIQUE_ID[6]; /* least significant first; Cypress KBA89285 */
REGISTER(0xE600) CPUCS;
REGISTER(0xE601) IFCONFIG;
REGISTER(0xE602) PINFLAGSAB;
REGISTER(0xE604) FIFORESET;
REGISTER(0xE609) FIFOPINPOLAR;
REGISTER(0xE60B) REVCTL;
REGISTER(0xE610) EP1OUTCFG;
REGISTER(0xE611) EP1INCFG;
REGISTER(0xE612) EP2CFG;
REGISTER(0xE613) EP4CFG;
REGISTER(0xE614) EP6CFG;
REGISTER(0xE615) EP8CFG;
REGISTER(0xE618) EP2FIFOCFG;
REGISTER(0xE61A) EP6FIFOCFG;
REGISTER(0xE624) EP6AUTOINLENH;
REGISTER(0xE625) EP6AUTOINLENL;
REGISTER(0xE649) OUTPKTEND;
REGISTER(0xE65C) USBIE;
REGISTER(0xE65D) USBIRQ;
REGISTER(0xE678) I2CS;
REGISTER(0xE679) I2DAT;
REGISTER(0xE680) USBCS;
REGISTER(0xE683) TOGCTL;
REGISTER(0xE68A) EP0BCH;
REGISTER(0xE68B) EP0BCL;
REGISTER(0xE6A0) EP0CS;
REGISTER(0xE6A3) EP2CS;
REGISTER(0xE6A5) EP6CS;
REGISTER(0xE6B8) SETUPDAT[8];
REGISTER(0xE740) EP0BUF[64];

enum {
    CPUCS_48_MHZ = 0x10,
    IFCONFIG_INTERNAL_30_MHZ = 0x80,
    IFCONFIG_DRIVE_IFCLK = 0x20,
    IFCONFIG_SLAVE_FIFO = 0x03,
    FLAGA_EP2_EMPTY = 0x08,
    FLAGB_EP6_FULL = 0xE0,
    FIFORESET_NAK_ALL = 0x80,
    REVCTL_ENHANCED = 0x03,
    EPCFG_VALID = 0x80,
    EPCFG_IN = 0x40,
    EPCFG_BULK = 0x20,
    EPCFG_FOUR_BUFFERS = 0x00,
    EPCFG_TWO_BUFFERS = 0x02,
    FIFOCFG_AUTOOUT = 0x10,
    FIFOCFG_AUTOIN = 0x08,
    FIFOCFG_WORDWIDE = 0x01,
    PKTEND_SKIP = 0x80,
    USBIRQ_RESET = 0x10,
    USBIRQ_SETUP = 0x01,
    I2CS_START = 0x80,
    I2CS_STOP = 0x40,
    I2CS_LAST_READ = 0x20,
    I2CS_BUS_ERROR = 0x04,
    I2CS_ACKNOWLEDGED = 0x02,
    I2CS_DONE = 0x01,
    USBCS_HIGH_SPEED = 0x80,
    USBCS_DISCONNECT = 0x08,
    USBCS_RENUMERATE = 0x02,
    TOGCTL_RESET = 0x20,
    TOGCTL_IN = 0x10,
    EPCS_HANDSHAKE = 0x80,
    EPCS_BUSY = 0x02,
    EPCS_STALL = 0x01,
};

static inline bool is_high_speed(void)
{
    return USBCS & USBCS_HIGH_SPEED;
}

/* At least this long: at 48 MHz, a turn of the loop takes over 12 cycles. */
static inline void pause_us(uint16_t us)
{
    for (volatile uint16_t turn = 0; turn < us; turn++) {
    }
}

#endif
