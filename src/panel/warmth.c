/* What temperature does to a panel: it moves the light curve, and hastens the response. */
#include <math.h>

#include "panel/curve.h"

enum { COLD_CELSIUS = 0, HOT_CELSIUS = 60 };

/* Assumed, since the datasheets stop at 25 C and viscosity falls ever more slowly. */
#define WARM_SLOPE 0.5

static double hot_share(double celsius)
{
    return fmin(fmax((celsius - (double)USUAL_CELSIUS) / (HOT_CELSIUS - USUAL_CELSIUS), 0), 1);
}

/* `shifts` are at 90, 50 and 10 % of the light. */
static double shift_at(const double shifts[3], double light)
{
    double share = fmin(fabs(light - 0.5) / 0.4, 1);
    return shifts[1] + (shifts[light > 0.5 ? 0 : 2] - shifts[1]) * share;
}

void panel_warm(struct panel *panel, double celsius)
{
    struct panel_levels *levels = &panel->levels;
    double share = hot_share(celsius) - hot_share(levels->celsius);
    levels->celsius = celsius;
    for (int colour = DOT_RED; share != 0 && colour <= DOT_BLUE; colour++) {
        const struct panel_curve before = levels->curves[colour];
        double volts[PANEL_CURVE_MAX_POINTS];
        for (int i = 0; i < before.count; i++)
            volts[i] = share * shift_at(levels->hot_shift_volts[colour], before.points[i].light);
        curve_shift(&levels->curves[colour], &before, volts);
    }
}

/* `ms` is at 0 and at 25 C. Between them each degree takes off the same share. */
static double time_at(const double ms[2], double celsius)
{
    double from_usual = (celsius - (double)USUAL_CELSIUS) / (USUAL_CELSIUS - COLD_CELSIUS);
    return ms[1] * pow(ms[1] / ms[0], from_usual > 0 ? from_usual * WARM_SLOPE : from_usual);
}

/* The time constants that it takes to cover this share of the way from white to black, or back. */
static double constants_for(double share)
{
    return -log(1 - fmin(fmax(share, 0.05), 0.95));
}

struct panel_response panel_response(const struct panel *panel, double celsius)
{
    const struct panel_levels *levels = &panel->levels;
    double span = levels->black_volts - levels->white_volts;
    double to_tenth = panel_volts_for_light(panel, DOT_GREEN, 0.1) - levels->white_volts;
    double to_nine_tenths = levels->black_volts - panel_volts_for_light(panel, DOT_GREEN, 0.9);
    return (struct panel_response){
        .darken_ms = time_at(levels->on_ms, celsius) / constants_for(to_tenth / span),
        .lighten_ms = time_at(levels->off_ms, celsius) / constants_for(to_nine_tenths / span)};
}
