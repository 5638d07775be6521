/* Percentiles of durations, to within 1 %, in constant memory however long the run. */
#ifndef PANELD_PIPELINE_HISTOGRAM_H
#define PANELD_PIPELINE_HISTOGRAM_H

#include <stdint.h>

enum { HISTOGRAM_BINS = 2048 };

/* All zeros is empty. */
struct histogram {
    uint64_t count;
    uint64_t bins[HISTOGRAM_BINS];
};

void histogram_add(struct histogram *histogram, int64_t ns);

/* `share` is 0.5 for the median. 0 when empty. */
double histogram_percentile_ns(const struct histogram *histogram, double share);

#endif
