/* Watches a live source: says when it has stalled, when to try it again, and tells the user once.
 * It reads no clock. A zeroed outage needs only its title. */
#ifndef PANELD_SOURCE_TIMING_OUTAGE_H
#define PANELD_SOURCE_TIMING_OUTAGE_H

#include <stdbool.h>
#include <stdint.h>

struct outage {
    const char *title;
    bool lost, announced;
    int quick_losses; /* in a row, each soon after the source came back */
    int64_t back_ns, delay_ns;
};

/* Logs the cause, unless the source is lost already. */
void outage_begin(struct outage *outage, const char *cause);

/* Call it for every picture. */
void outage_end(struct outage *outage, int64_t now_ns);

/* How long to wait before the next attempt. */
int64_t outage_next_delay_ns(struct outage *outage);

#endif
