/* Shares out the prefetching of a plane's next rows among the jobs of the present band. One core
 * draws on memory slowly, so it must do so during the filter across too, and not only the one down.
 */
#ifndef PANELD_CONVERT_PREFETCH_H
#define PANELD_CONVERT_PREFETCH_H

#include "convert/down_table.h"

struct prefetch {
    /* The owner sets these. */
    int used_bytes;   /* of each row */
    int across_bytes; /* what all the jobs across a band could prefetch */

    uintptr_t next;
    int across_share; /* in 256ths of what they could */
};

/* Starts on the rows that band[1] adds to band[0], and returns the part of the job down. */
struct lookahead prefetch_down(struct prefetch *prefetch, const struct plane_map *map,
                               const struct down_band *band, const uint8_t *plane);
struct lookahead prefetch_across(struct prefetch *prefetch, struct across_shape shape, int blocks);

#endif
