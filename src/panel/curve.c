#include "panel/curve.h"

#include <math.h>

bool curve_add(struct panel_curve *curve, double volts, double light)
{
    int count = curve->count;
    if (count == PANEL_CURVE_MAX_POINTS ||
        (count > 0 && (volts < curve->points[count - 1].volts + CURVE_LEAST_GAP_VOLTS ||
                       light > curve->points[count - 1].light)))
        return false;
    curve->points[count].volts = volts;
    curve->points[count].light = light;
    curve->count++;
    return true;
}

void curve_shift(struct panel_curve *curve, const struct panel_curve *from, const double *volts)
{
    int last = from->count - 1;
    curve->count = 0;
    curve_add(curve, from->points[0].volts, from->points[0].light);
    for (int i = 1; i < last; i++)
        if (from->points[i].volts + volts[i] < from->points[last].volts - CURVE_LEAST_GAP_VOLTS)
            curve_add(curve, from->points[i].volts + volts[i], from->points[i].light);
    curve_add(curve, from->points[last].volts, from->points[last].light);
}

static double span_volts(const struct panel_curve *curve, int span)
{
    return curve->points[span + 1].volts - curve->points[span].volts;
}

static double span_slope(const struct panel_curve *curve, int span)
{
    return (curve->points[span + 1].light - curve->points[span].light) / span_volts(curve, span);
}

/* From the parabola through the last three points, but never uphill. */
static double end_slope(const struct panel_curve *curve, int span, int neighbour)
{
    double share =
        span_volts(curve, span) / (span_volts(curve, span) + span_volts(curve, neighbour));
    return fmin(0, span_slope(curve, span) * (1 + share) - span_slope(curve, neighbour) * share);
}

/* Fritsch and Butland's weighted harmonic mean, which cannot overshoot. */
static double point_slope(const struct panel_curve *curve, int point)
{
    if (curve->count == 2)
        return span_slope(curve, 0);
    if (point == 0)
        return end_slope(curve, 0, 1);
    if (point == curve->count - 1)
        return end_slope(curve, point - 1, point - 2);
    double before = span_slope(curve, point - 1);
    double after = span_slope(curve, point);
    double weight_before = span_volts(curve, point - 1) + 2 * span_volts(curve, point);
    double weight_after = 2 * span_volts(curve, point - 1) + span_volts(curve, point);
    if (before == 0 || after == 0)
        return 0;
    return (weight_before + weight_after) / (weight_before / before + weight_after / after);
}

double curve_light(const struct panel_curve *curve, double volts)
{
    int low = 0;
    int high = curve->count - 1;
    if (volts <= curve->points[low].volts)
        return curve->points[low].light;
    if (volts >= curve->points[high].volts)
        return curve->points[high].light;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (volts < curve->points[middle].volts)
            high = middle;
        else
            low = middle;
    }
    double width = span_volts(curve, low);
    double t = (volts - curve->points[low].volts) / width;
    double fall = curve->points[high].light - curve->points[low].light;
    return curve->points[low].light + fall * t * t * (3 - 2 * t) +
           width * t * (1 - t) * (point_slope(curve, low) * (1 - t) - point_slope(curve, high) * t);
}
