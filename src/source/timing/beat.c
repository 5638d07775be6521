#include "source/timing/beat.h"

#include <math.h>

#include "base/clock.h"

enum { TRUSTED_FRAMES = 16, MOST_FRAMES = 128, MOST_STRAYS = 4 };

/* Frames that come faster than this are a backlog. */
#define SHORTEST_PERIOD_NS 2e6
#define LATENESS_MEMORY_NS 5e9

static int64_t start_again(struct beat *beat, int64_t came_ns)
{
    *beat = (struct beat){.at_ns = came_ns, .count = 1, .came_ns = came_ns};
    return came_ns;
}

/* The recursive form of a least-squares line, whose memory stops growing at MOST_FRAMES. */
static void fit(struct beat *beat, double error_ns)
{
    beat->count += beat->count < MOST_FRAMES;
    double n = beat->count;
    beat->at_ns += llround(beat->period_ns + error_ns * 2 * (2 * n - 1) / (n * (n + 1)));
    beat->period_ns += error_ns * 6 / (n * (n + 1));
    beat->late_ns *= exp(-beat->period_ns / LATENESS_MEMORY_NS);
    if (beat->count > TRUSTED_FRAMES / 2)
        beat->late_ns = fmax(beat->late_ns, error_ns);
    beat->strays = 0;
}

/* Frames that were lost leave the rest on the old line, but some periods along it. */
static int64_t note_stray(struct beat *beat, int64_t came_ns, double step_ns, double error_ns)
{
    double period_ns = beat->period_ns, lost = round(error_ns / period_ns);
    bool on_the_line = fabs(error_ns - lost * period_ns) < period_ns / 4 &&
                       fabs(step_ns - period_ns) < period_ns / 4;
    beat->at_ns += llround(period_ns);
    if (on_the_line && beat->count >= TRUSTED_FRAMES) {
        beat->at_ns += llround(lost * period_ns);
        beat->strays = 0;
    } else if (++beat->strays == MOST_STRAYS) {
        start_again(beat, came_ns);
    }
    return came_ns;
}

int64_t beat_note(struct beat *beat, int64_t came_ns, int64_t jitter_ns)
{
    if (beat->count == 0)
        return start_again(beat, came_ns);
    double step_ns = (double)(came_ns - beat->came_ns);
    double error_ns = (double)(came_ns - beat->at_ns) - beat->period_ns;
    beat->came_ns = came_ns;
    if (beat->count > 1 && fabs(error_ns) > fmax(beat->period_ns / 2, (double)jitter_ns))
        return note_stray(beat, came_ns, step_ns, error_ns);
    fit(beat, error_ns);
    return beat->period_ns < SHORTEST_PERIOD_NS ? start_again(beat, came_ns) : beat->at_ns;
}

struct source_beat beat_describe(const struct beat *beat, int64_t now_ns)
{
    if (beat->count < TRUSTED_FRAMES ||
        (double)(now_ns - beat->came_ns) > (double)MOST_STRAYS * beat->period_ns)
        return (struct source_beat){0};
    return (struct source_beat){.at_ns = beat->at_ns,
                                .period_ns = llround(beat->period_ns),
                                .late_ns = llround(beat->late_ns)};
}
