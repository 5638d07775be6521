/* Endpoint 0: the request that is being answered, and its data. */
#ifndef PANELD_FIRMWARE_CONTROL_H
#define PANELD_FIRMWARE_CONTROL_H

#include "fx2.h"

#define REQUEST_TYPE SETUPDAT[0]
#define REQUEST SETUPDAT[1]
#define VALUE_LOW SETUPDAT[2]
#define VALUE_HIGH SETUPDAT[3]
#define INDEX SETUPDAT[4]
#define LENGTH_LOW SETUPDAT[6]
#define LENGTH_HIGH SETUPDAT[7]

/* Sends one packet from EP0BUF, or as much of it as was asked for. False for a size of 0. */
bool control_reply(uint8_t size);
/* Waits for one packet in EP0BUF, and returns its size: 0 if the host has given the request up. */
uint8_t control_receive(void);

#endif
