#include "source/fetch/range.h"

#include <libavutil/common.h>
#include <libavutil/intreadwrite.h>

/* ITU-R BT.601: a level of more or fewer bits is the 8-bit one, shifted. */
static unsigned widen(unsigned level, int bits)
{
    int64_t most = (1 << bits) - 1, span = INT64_C(219) << bits;
    int64_t above_black = 256 * (int64_t)level - (INT64_C(16) << bits);
    return (unsigned)av_clip64((above_black * most + span / 2) / span, 0, most);
}

static unsigned widen_word(unsigned word, enum AVPixelFormat format)
{
    if (format == AV_PIX_FMT_GRAY16LE)
        return widen(word, 16);
    return widen(word >> 11, 5) << 11 | widen(word >> 5 & 63, 6) << 5 | widen(word & 31, 5);
}

void range_widen(uint8_t *bytes, size_t size, enum AVPixelFormat format)
{
    if (format == AV_PIX_FMT_GRAY16LE || format == AV_PIX_FMT_RGB565LE) {
        for (size_t i = 0; i + 1 < size; i += 2)
            AV_WL16(bytes + i, (uint16_t)widen_word(AV_RL16(bytes + i), format));
        return;
    }
    uint8_t table[256];
    for (unsigned level = 0; level < 256; level++)
        table[level] = (uint8_t)widen(level, 8);
    for (size_t i = 0; i < size; i++)
        bytes[i] = table[bytes[i]];
}
