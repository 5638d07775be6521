#include "source/timing/timeline.h"

#include <libavutil/common.h>
#include <libavutil/mathematics.h>
#include <stdlib.h>

#include "base/clock.h"

/* Matroska and FLV round to a millisecond, and the first frame's rounding adds to the others'. */
#define ROUNDING_NS (3 * NS_PER_MS / 2)
#define USUAL_DURATION_NS (40 * NS_PER_MS)
#define LONGEST_DURATION_NS (3600 * NS_PER_SECOND)
#define LARGEST_STAMP_NS (INT64_C(1) << 61)

static bool has_rate(const struct timeline *timeline)
{
    return timeline->rules.rate_num > 0 && timeline->rules.rate_den > 0;
}

static int64_t fields_to_ns(const struct timeline *timeline, int64_t fields)
{
    return av_rescale(fields, timeline->rules.rate_den * (NS_PER_SECOND / 2),
                      timeline->rules.rate_num);
}

/* Moves a time that is within rounding of the grid onto it. Counting fields from one anchor, and
 * not adding up durations, is what keeps a day free of drift. */
static bool snap(const struct timeline *timeline, int64_t *time_ns)
{
    if (!has_rate(timeline))
        return false;
    int64_t fields = av_rescale(*time_ns - timeline->anchor_ns, timeline->rules.rate_num,
                                timeline->rules.rate_den * (NS_PER_SECOND / 2));
    int64_t exact_ns = timeline->anchor_ns + fields_to_ns(timeline, fields);
    if (llabs(exact_ns - *time_ns) > FFMIN(ROUNDING_NS, fields_to_ns(timeline, 1) / 3))
        return false;
    *time_ns = exact_ns;
    return true;
}

static int64_t expected_ns(const struct timeline *timeline)
{
    return timeline->last.time_ns + timeline->last.duration_ns;
}

static int64_t follow_stamp(struct timeline *timeline, int64_t pts_ns)
{
    int64_t expected = expected_ns(timeline);
    if (!timeline->has_offset) {
        timeline->offset_ns = timeline->earlier_offset_ns = expected - pts_ns;
        timeline->has_offset = true;
        return expected;
    }
    /* What looked like a jump was one stray timestamp. */
    if (llabs(pts_ns + timeline->earlier_offset_ns - expected) < timeline->last.duration_ns / 2)
        timeline->offset_ns = timeline->earlier_offset_ns;

    int64_t time_ns = pts_ns + timeline->offset_ns;
    if (time_ns > timeline->last.time_ns && time_ns - expected <= timeline->rules.longest_gap_ns) {
        timeline->earlier_offset_ns = timeline->offset_ns;
        return time_ns;
    }
    timeline->offset_ns = expected - pts_ns;
    return expected;
}

static int64_t guess_duration(const struct timeline *timeline, struct stamp stamp, int64_t step_ns)
{
    if (stamp.duration_ns > 0)
        return FFMIN(stamp.duration_ns, LONGEST_DURATION_NS);
    if (has_rate(timeline))
        return fields_to_ns(timeline, 2 + stamp.extra_fields);
    return step_ns > 0 ? FFMIN(step_ns, LONGEST_DURATION_NS) : USUAL_DURATION_NS;
}

void timeline_begin(struct timeline *timeline, struct timeline_rules rules)
{
    timeline->rules = rules;
    timeline->anchor_ns = expected_ns(timeline);
    timeline->has_offset = false;
}

struct span timeline_place(struct timeline *timeline, struct stamp stamp)
{
    bool stamped = stamp.pts_ns > -LARGEST_STAMP_NS && stamp.pts_ns < LARGEST_STAMP_NS;
    int64_t time_ns = stamped ? follow_stamp(timeline, stamp.pts_ns) : expected_ns(timeline);
    int64_t exact_ns = time_ns;
    if (snap(timeline, &exact_ns) && exact_ns > timeline->last.time_ns)
        time_ns = exact_ns;
    else
        timeline->anchor_ns = time_ns;

    int64_t duration_ns = guess_duration(timeline, stamp, time_ns - timeline->last.time_ns);
    int64_t end_ns = time_ns + duration_ns;
    if (snap(timeline, &end_ns) && end_ns > time_ns)
        duration_ns = end_ns - time_ns;
    timeline->last = (struct span){time_ns, duration_ns};
    return timeline->last;
}
