#include <math.h>

#include "panel/panel.h"

static const double srgb_primaries[3][2] = {{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}};
static const double bradford_cones[3][2] = {
    {0.699613, 0.306432}, {-0.357493, 1.260148}, {0.135822, 0.041852}};
static const double d65[2] = {0.3127, 0.3290};

/* Twice the signed area of a triangle. */
static double area(const double a[2], const double b[2], const double c[2])
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
}

/* How much of one primary, as X + Y + Z, goes into a unit of the colour at `point`. */
static double share_of(const double primaries[3][2], int primary, const double point[2])
{
    const double *next = primaries[(primary + 1) % 3];
    const double *last = primaries[(primary + 2) % 3];
    return area(point, next, last) / area(primaries[primary], next, last);
}

/* From one set of primaries to another, with both scaled so that 1, 1, 1 is this white. */
static void convert(double matrix[3][3], const double from[3][2], const double to[3][2],
                    const double white[2])
{
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            matrix[row][column] = share_of(from, column, white) * share_of(to, row, from[column]) /
                                  share_of(to, row, white);
}

static bool surrounds(const double primaries[3][2], const double white[2])
{
    bool inside = fabs(area(primaries[0], primaries[1], primaries[2])) > 1e-3;
    for (int primary = 0; inside && primary < 3; primary++)
        inside = share_of(primaries, primary, white) > 0.01;
    return inside;
}

/* Changing white on the way through the cones' primaries is the Bradford adaptation. */
bool panel_gamut_matrix(const struct panel *panel, double matrix[3][3])
{
    double in[3][3];
    double out[3][3];
    if (!panel->has_primaries || !surrounds(panel->primaries, panel->white_point) ||
        !surrounds(bradford_cones, panel->white_point))
        return false;
    convert(in, srgb_primaries, bradford_cones, d65);
    convert(out, bradford_cones, panel->primaries, panel->white_point);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            matrix[row][column] = out[row][0] * in[0][column] + out[row][1] * in[1][column] +
                                  out[row][2] * in[2][column];
    return true;
}

static double cubic(double x, double a, double b, double c, double d)
{
    return ((a * x + b) * x + c) * x + d;
}

/* CIE daylight from 5000 K up, a black body up to 4000 K (by Kim's cubics), and a blend between. */
static void white_of(double kelvin, double white[2])
{
    double t = 1000 / kelvin, share = fmin(fmax((kelvin - 4000) / 1000, 0), 1);
    double day_x = kelvin <= 7000 ? cubic(t, -4.6070, 2.9678, 0.09911, 0.244063)
                                  : cubic(t, -2.0064, 1.9018, 0.24748, 0.237040);
    double day_y = cubic(day_x, 0, -3, 2.87, -0.275);
    double x = kelvin <= 4000 ? cubic(t, -0.2661239, -0.2343589, 0.8776956, 0.179910)
                              : cubic(t, -3.0258469, 2.1070379, 0.2226347, 0.240390);
    double y = kelvin <= 2222   ? cubic(x, -1.1063814, -1.34811020, 2.18555832, -0.20219683)
               : kelvin <= 4000 ? cubic(x, -0.9549476, -1.37418593, 2.09137015, -0.16748867)
                                : cubic(x, 3.0817580, -5.87338670, 3.75112997, -0.37001483);
    white[0] = x + (day_x - x) * share;
    white[1] = y + (day_y - y) * share;
}

void panel_balance_white(const struct panel *panel, const struct white_balance *balance,
                         struct panel_tone *tone)
{
    const double(*primaries)[2] = panel->has_primaries ? panel->primaries : srgb_primaries;
    const double *own = panel->has_primaries ? panel->white_point : d65;
    double white[2] = {own[0], own[1]}, gains[3], strongest = 1;
    if (balance->kelvin > 0)
        white_of(balance->kelvin, white);
    for (int colour = 0; colour < 3; colour++) {
        double needed = share_of(primaries, colour, white) / share_of(primaries, colour, own);
        gains[colour] = balance->gains[colour] * fmax(needed, 0);
        strongest = fmax(strongest, gains[colour]);
    }
    for (int colour = 0; colour < 3; colour++)
        tone->dimming[colour] = 1 - gains[colour] / strongest;
}
