/* Turns the timestamps that a stream really has (rounded, missing, repeated, wrapping, jumping)
 * into times that start at 0 and only rise. A zeroed timeline is ready for timeline_begin(). */
#ifndef PANELD_SOURCE_TIMING_TIMELINE_H
#define PANELD_SOURCE_TIMING_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>

#define NO_STAMP INT64_MIN

struct timeline_rules {
    int rate_num, rate_den; /* nominal frames a second; 0 if not known */
    int64_t longest_gap_ns; /* a longer step is a jump, unless the frame said it would last */
};

struct stamp {
    int64_t pts_ns;      /* or NO_STAMP */
    int64_t duration_ns; /* or 0 */
    int extra_fields;    /* from the repeat-field flags */
};

struct span {
    int64_t time_ns, duration_ns;
};

struct timeline {
    struct timeline_rules rules;
    struct span last;
    int64_t anchor_ns;                    /* a point on the grid of nominal field times */
    int64_t offset_ns, earlier_offset_ns; /* time less timestamp, now and before the last jump */
    bool has_offset;
};

/* Starts a stream, a pass of a loop or a reconnection, which follows on from the last frame. */
void timeline_begin(struct timeline *timeline, struct timeline_rules rules);

struct span timeline_place(struct timeline *timeline, struct stamp stamp);

#endif
