/* Passes a drawn picture through the turn and the filter that a source's frames get. */
#ifndef PANELD_SOURCE_PATTERN_DRESS_H
#define PANELD_SOURCE_PATTERN_DRESS_H

#include "base/error.h"
#include "base/picture.h"

struct dress;

/* Replaces a PICTURE_RGB8 picture by the first that comes out, whose pixels the dress holds. */
struct dress *dress_picture(struct picture *picture, int rotate_degrees, const char *filter,
                            struct error *error);
void dress_destroy(struct dress *dress); /* takes NULL */

#endif
