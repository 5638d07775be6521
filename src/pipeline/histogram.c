#include "pipeline/histogram.h"

#include <math.h>

/* The bins reach from 0.1 us to 7 minutes. */
#define SHORTEST_NS 100.0
#define BINS_PER_DOUBLING 64.0

void histogram_add(struct histogram *histogram, int64_t ns)
{
    double bin = log2(fmax((double)ns, SHORTEST_NS) / SHORTEST_NS) * BINS_PER_DOUBLING;
    histogram->bins[(int)fmin(bin, HISTOGRAM_BINS - 1)]++;
    histogram->count++;
}

double histogram_percentile_ns(const struct histogram *histogram, double share)
{
    uint64_t seen = 0;
    for (int bin = 0; histogram->count > 0 && bin < HISTOGRAM_BINS; bin++) {
        seen += histogram->bins[bin];
        if ((double)seen >= share * (double)histogram->count)
            return SHORTEST_NS * exp2((bin + 0.5) / BINS_PER_DOUBLING);
    }
    return 0;
}
