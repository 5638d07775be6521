#include "source/timing/outage.h"

#include "base/clock.h"
#include "base/log.h"

enum { MOST_QUICK_LOSSES = 3 };

#define FIRST_DELAY_NS (100 * NS_PER_MS)
#define LONGEST_DELAY_NS (2 * NS_PER_SECOND)
#define STEADY_NS (10 * NS_PER_SECOND)

void outage_begin(struct outage *outage, const char *cause)
{
    if (outage->lost)
        return;
    outage->lost = true;
    if (outage->quick_losses > MOST_QUICK_LOSSES)
        return;
    outage->announced = true;
    if (outage->quick_losses++ < MOST_QUICK_LOSSES)
        log_line(LEVEL_WARNING, "%s: no signal, waiting for it: %s", outage->title, cause);
    else
        log_line(LEVEL_WARNING, "%s: the signal keeps dropping; no more of this until it is steady",
                 outage->title);
}

void outage_end(struct outage *outage, int64_t now_ns)
{
    if (outage->lost)
        outage->back_ns = now_ns;
    outage->lost = false;
    if (now_ns - outage->back_ns >= STEADY_NS) {
        outage->quick_losses = 0;
        outage->delay_ns = 0;
    }
    if (outage->announced && outage->quick_losses <= MOST_QUICK_LOSSES) {
        outage->announced = false;
        log_line(LEVEL_INFO, "%s: the picture is back", outage->title);
    }
}

int64_t outage_next_delay_ns(struct outage *outage)
{
    outage->delay_ns = outage->delay_ns ? 2 * outage->delay_ns : FIRST_DELAY_NS;
    if (outage->delay_ns > LONGEST_DELAY_NS)
        outage->delay_ns = LONGEST_DELAY_NS;
    return outage->delay_ns;
}
