#include "control.h"

bool control_reply(uint8_t size)
{
    if (size == 0)
        return false;
    EP0BCH = 0;
    EP0BCL = LENGTH_HIGH == 0 && LENGTH_LOW < size ? LENGTH_LOW : size;
    return true;
}

uint8_t control_receive(void)
{
    EP0BCH = 0;
    EP0BCL = 0;
    do {
        if (USBIRQ & (USBIRQ_SETUP | USBIRQ_RESET))
            return 0;
    } while (EP0CS & EPCS_BUSY);
    return EP0BCL;
}
