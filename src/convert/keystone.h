/* The band source that puts the picture's corners where --keystone says. It scales the picture to a
 * sheet with finer samples than the dots that it covers, and interpolates each dot there. */
#ifndef PANELD_CONVERT_KEYSTONE_H
#define PANELD_CONVERT_KEYSTONE_H

#include "convert/band.h"

/* `scale` makes the source of the sheet. NULL when out of memory. */
struct band_source *keystone_create(const struct band_request *request,
                                    const struct sample_map *map, const struct quad *keystone,
                                    band_source_maker *scale);

#endif
