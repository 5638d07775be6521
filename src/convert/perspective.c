#include "convert/perspective.h"

#include <math.h>

#define LEAST_TURN 1e-4 /* twice the area of a corner's triangle; the unit square's is 1 */

static double turn(const double from[2], const double at[2], const double to[2])
{
    return (at[0] - from[0]) * (to[1] - at[1]) - (at[1] - from[1]) * (to[0] - at[0]);
}

bool quad_is_convex(const struct quad *quad)
{
    int right = 0, left = 0;
    for (int i = 0; i < 4; i++) {
        double size =
            turn(quad->corners[i], quad->corners[(i + 1) % 4], quad->corners[(i + 2) % 4]);
        right += isfinite(size) && size >= LEAST_TURN;
        left += isfinite(size) && size <= -LEAST_TURN;
    }
    return right == 4 || left == 4;
}

/* A corner's w is in proportion to the area of the triangle that the other three make. */
struct perspective perspective_from_square(const struct quad *quad)
{
    const double(*p)[2] = quad->corners;
    double first = turn(p[1], p[2], p[3]);
    double w1 = turn(p[2], p[3], p[0]) / first, w3 = turn(p[0], p[1], p[2]) / first;
    return (struct perspective){.x = {p[1][0] * w1 - p[0][0], p[3][0] * w3 - p[0][0], p[0][0]},
                                .y = {p[1][1] * w1 - p[0][1], p[3][1] * w3 - p[0][1], p[0][1]},
                                .w = {w1 - 1, w3 - 1, 1}};
}

/* The inverse matrix, by its cofactors. */
struct perspective perspective_to_square(const struct quad *quad)
{
    const struct perspective m = perspective_from_square(quad);
    const struct linear_form x = m.x, y = m.y, w = m.w;
    const double k = 1 / (x.a * (y.b * w.c - y.c * w.b) - x.b * (y.a * w.c - y.c * w.a) +
                          x.c * (y.a * w.b - y.b * w.a));
    return (struct perspective){
        {k * (y.b * w.c - y.c * w.b), k * (x.c * w.b - x.b * w.c), k * (x.b * y.c - x.c * y.b)},
        {k * (y.c * w.a - y.a * w.c), k * (x.a * w.c - x.c * w.a), k * (x.c * y.a - x.a * y.c)},
        {k * (y.a * w.b - y.b * w.a), k * (x.b * w.a - x.a * w.b), k * (x.a * y.b - x.b * y.a)}};
}
