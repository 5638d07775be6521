#include "convert/notch.h"

#include <math.h>

#define STAGGER_DOTS 1.5
#define TOLERANCE_DOTS 0.01

enum { NEIGHBOURS = 4 }; /* of a dot, in the next row */

static bool is_near(double a, double b)
{
    return fabs(a - b) < TOLERANCE_DOTS;
}

bool notch_suits(const struct dot_grid *sorted)
{
    const double(*x)[GRID_MAX_LANES] = sorted->lane_x;
    const enum dot_colour *colours = sorted->lane_colour;
    bool suits =
        sorted->delta && sorted->lanes % 3 == 0 && is_near(fabs(x[1][0] - x[0][0]), STAGGER_DOTS);
    for (int lane = 0; suits && lane < sorted->lanes; lane++)
        suits = is_near(x[0][lane], x[0][0] + lane) && is_near(x[1][lane], x[1][0] + lane) &&
                colours[lane] != DOT_LUMA && colours[lane] == colours[lane % 3] &&
                colours[lane] != colours[(lane + 1) % 3];
    return suits;
}

int notch_first_tap(const struct dot_grid *sorted, int row, int apart)
{
    if (apart % 2 == 0)
        return -(NOTCH_TAPS / 2);
    return sorted->lane_x[1 - row % 2][0] < sorted->lane_x[row % 2][0] ? 0 : 1 - NEIGHBOURS;
}
