/* The libraries behind photo.h. */
#ifndef PANELD_SOURCE_FETCH_PHOTO_READERS_H
#define PANELD_SOURCE_FETCH_PHOTO_READERS_H

#include <libavcodec/avcodec.h>

#include "base/error.h"

/* Each fills in the size and the pixel format. Times are in milliseconds. */

/* The primary picture, whole and upright. */
bool heif_read_picture(const uint8_t *bytes, size_t size, AVCodecParameters *codec,
                       AVPacket *packet, struct error *error);

struct webp;

/* Borrows the bytes. */
struct webp *webp_open(const uint8_t *bytes, size_t size, AVCodecParameters *codec,
                       struct error *error);
void webp_close(struct webp *webp); /* takes NULL */
int webp_frame_count(const struct webp *webp);
bool webp_read(struct webp *webp, AVPacket *packet, bool *damaged);

#endif
