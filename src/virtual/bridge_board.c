#include "virtual/bridge_board.h"

#include <math.h>
#include <stdlib.h>

#include "wire/packet.h"

bool bridge_board_suits(const struct bridge_board *board, unsigned named_adapter,
                        const uint16_t registers[WIRE_REGISTERS])
{
    return board->adapter == WIRE_ADAPTER_ANY ||
           (board->adapter != WIRE_ADAPTER_NONE && board->adapter != WIRE_ADAPTER_FAULTY &&
            board->adapter == wire_adapter_for(named_adapter, registers));
}

static int signed_bits(uint16_t word, int bits)
{
    int sign = 1 << (bits - 1);
    return (word & (sign - 1)) - (word & sign);
}

static int clamp(int value, int lowest, int highest)
{
    return value < lowest ? lowest : value > highest ? highest : value;
}

/* The multiplier sees the amplitude's top seven bits, and rounds half up. */
static int trimmed_swing(int swing, int gain)
{
    int amplitude = clamp(abs(swing), 0, WIRE_VIDEO_MAX_SWING);
    amplitude += (int)floor((amplitude >> 4) * gain * 16.0 / (double)WIRE_GAIN_PARTS + 0.5);
    return swing < 0 ? -amplitude : amplitude;
}

uint16_t bridge_board_test_code(const uint16_t words[WIRE_BOARD_WORDS], int output)
{
    int centre = words[WIRE_BOARD_TEST_CENTRE] & WIRE_CODE_MAX;
    int code = words[WIRE_BOARD_TEST_OUTPUTS] >> output & 1
                   ? words[WIRE_BOARD_TEST_CODE] & WIRE_CODE_MAX
                   : centre;
    if (output == WIRE_OUTPUT_COM)
        code = words[WIRE_BOARD_TEST_COM] & WIRE_CODE_MAX;
    if (output < WIRE_CHANNELS)
        code =
            centre + trimmed_swing(code - centre, signed_bits(words[WIRE_BOARD_GAIN + output], 6));
    return (uint16_t)clamp(code + signed_bits(words[WIRE_BOARD_OFFSET + output], 8), 0,
                           WIRE_CODE_MAX);
}
