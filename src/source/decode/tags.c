#include "source/decode/tags.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

#include "source/common/orientation.h"

/* TIFF 6.0, sections 2, 8 and 19. */
enum { TAG_ORIENTATION = 274, TAG_SAMPLE_FORMAT = 339, FLOATING_POINT = 3, ENTRY_BYTES = 12 };
enum { PNG_SIGNATURE_BYTES = 8, CHUNK_FRAME_BYTES = 12 };

struct tiff {
    const uint8_t *bytes;
    uint64_t size;
};

/* 0 beyond the end. */
static uint64_t number_at(struct tiff tiff, uint64_t at, unsigned bytes)
{
    uint64_t number = 0;
    for (unsigned i = 0; at + bytes <= tiff.size && i < bytes; i++)
        number = number << 8 | tiff.bytes[at + (tiff.bytes[0] == 'M' ? i : bytes - 1 - i)];
    return number;
}

/* The first of a tag's 16-bit values, or 0. */
static int tag_value(struct tiff tiff, uint64_t tag)
{
    uint64_t directory = number_at(tiff, 4, 4), count = number_at(tiff, directory, 2);
    for (uint64_t at = directory + 2; count > 0; count--, at += ENTRY_BYTES) {
        if (number_at(tiff, at, 2) != tag)
            continue;
        bool fits_in_entry = number_at(tiff, at + 4, 4) <= 2;
        return (int)number_at(tiff, fits_in_entry ? at + 8 : number_at(tiff, at + 8, 4), 2);
    }
    return 0;
}

static struct tiff exif_of_png(const AVPacket *packet)
{
    uint64_t size = (uint64_t)packet->size;
    for (uint64_t at = PNG_SIGNATURE_BYTES; at + CHUNK_FRAME_BYTES <= size;) {
        const uint8_t *chunk = packet->data + at;
        at += (uint64_t)AV_RB32(chunk) + CHUNK_FRAME_BYTES;
        if (at <= size && memcmp(chunk + 4, "eXIf", 4) == 0)
            return (struct tiff){chunk + 8, AV_RB32(chunk)};
    }
    return (struct tiff){packet->data, 0};
}

bool tags_apply(enum AVCodecID codec, AVPacket *packet, struct error *error)
{
    int32_t matrix[9];
    if (codec != AV_CODEC_ID_TIFF && codec != AV_CODEC_ID_PNG)
        return true;
    struct tiff tiff = codec == AV_CODEC_ID_PNG
                           ? exif_of_png(packet)
                           : (struct tiff){packet->data, (uint64_t)packet->size};
    if (codec == AV_CODEC_ID_TIFF && tag_value(tiff, TAG_SAMPLE_FORMAT) == FLOATING_POINT)
        return fail_run(error, "FFmpeg cannot read a TIFF of floating-point samples; save it with "
                               "8 or 16 bits, or as OpenEXR");
    int orientation = tag_value(tiff, TAG_ORIENTATION);
    if (orientation <= 1)
        return true;
    orientation_matrix_of_exif(orientation, matrix);
    uint8_t *side = av_packet_new_side_data(packet, AV_PKT_DATA_DISPLAYMATRIX, sizeof matrix);
    if (side)
        memcpy(side, matrix, sizeof matrix);
    return side || fail_memory(error);
}
