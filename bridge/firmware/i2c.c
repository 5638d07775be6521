#include "i2c.h"

/* Of a loop: 1 ms or more, where a byte takes 0.1. A stuck bus must not cost us USB too. */
enum { MOST_TURNS = 2000 };

static bool await_status(uint8_t mask, uint8_t wanted)
{
    for (uint16_t turn = 0; turn < (uint16_t)MOST_TURNS; turn++)
        if ((I2CS & mask) == wanted)
            return !(I2CS & I2CS_BUS_ERROR);
    return false;
}

static bool send(uint8_t byte)
{
    I2DAT = byte;
    return await_status(I2CS_DONE, I2CS_DONE) && (I2CS & I2CS_ACKNOWLEDGED);
}

static bool start(uint8_t address, bool to_read)
{
    I2CS = I2CS_START;
    return send((uint8_t)(address << 1 | to_read));
}

static bool stop(void)
{
    if (I2CS & I2CS_BUS_ERROR)
        return false;
    I2CS = I2CS_STOP;
    return await_status(I2CS_STOP, 0);
}

bool i2c_write(uint8_t address, uint8_t size)
{
    bool taken = start(address, false);
    for (uint8_t i = 0; taken && i < size; i++)
        taken = send(EP0BUF[i]);
    return stop() && taken;
}

/* The read has to be the very next instruction after STOP, or it would clock in another byte. R0
 * reaches the page that MPAGE names, so the two need no instruction between them. */
static uint8_t stop_and_take(void) NAKED
{
    __asm__("mov _MPAGE, #(_I2DAT >> 8)\n"
            "mov r0, #_I2DAT\n"
            "mov dptr, #_I2CS\n"
            "mov a, #0x40\n"
            "movx @dptr, a\n"
            "movx a, @r0\n"
            "mov dpl, a\n"
            "ret");
    NAKED_RETURN;
}

/* Each read of I2DAT gives one byte and clocks in the next, so the first gives nothing. */
bool i2c_read(uint8_t address, uint8_t size)
{
    bool flowing = start(address, true);
    for (uint8_t i = 0; flowing && i < size; i++) {
        if (i == size - 1)
            I2CS = I2CS_LAST_READ;
        EP0BUF[i ? i - 1 : 0] = I2DAT;
        flowing = await_status(I2CS_DONE, I2CS_DONE);
    }
    if (!flowing) {
        stop();
        return false;
    }
    uint8_t last = stop_and_take();
    EP0BUF[size - 1] = last;
    return await_status(I2CS_STOP, 0);
}
