#include "convert/projection.h"

#include <math.h>
#include <string.h>

enum { TERMS = 8, LANCZOS_LOBES = 4, MOST_TAPS = 256 };

/* Gauss and Jordan's elimination. */
static void solve(double rows[TERMS][TERMS + 1], double terms[TERMS])
{
    for (int column = 0; column < TERMS; column++) {
        int best = column;
        for (int row = column; row < TERMS; row++)
            if (fabs(rows[row][column]) > fabs(rows[best][column]))
                best = row;
        double pivot[TERMS + 1];
        memcpy(pivot, rows[best], sizeof pivot);
        memmove(rows[best], rows[column], sizeof pivot);
        for (int row = 0; row < TERMS; row++) {
            double share = rows[row][column] / pivot[column];
            for (int i = 0; i <= TERMS; i++)
                rows[row][i] = row == column ? pivot[i] : rows[row][i] - share * pivot[i];
        }
    }
    for (int i = 0; i < TERMS; i++)
        terms[i] = rows[i][TERMS] / rows[i][i];
}

struct projection projection_of(const struct convert_settings *settings)
{
    static const struct place square[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    struct projection projection = {.grid = settings->grid};
    double rows[TERMS][TERMS + 1];
    for (int i = 0; i < 4; i++) {
        double x = settings->keystone.corners[i][0], y = settings->keystone.corners[i][1];
        double u = square[i].u, v = square[i].v;
        memcpy(rows[2 * i], (double[]){x, y, 1, 0, 0, 0, -u * x, -u * y, u}, sizeof *rows);
        memcpy(rows[2 * i + 1], (double[]){0, 0, 0, x, y, 1, -v * x, -v * y, v}, sizeof *rows);
    }
    solve(rows, projection.terms);
    return projection;
}

static struct place place_near(const struct projection *projection, int row, int dot, double right,
                               double down)
{
    const struct dot_grid *grid = &projection->grid;
    const double *t = projection->terms;
    double x = (grid_dot_x(grid, row, dot) + right) / grid->width;
    double y = (row + 0.5 + grid->offset_y + down) / grid->rows;
    double w = t[6] * x + t[7] * y + 1;
    return (struct place){(t[0] * x + t[1] * y + t[2]) / w, (t[3] * x + t[4] * y + t[5]) / w};
}

struct place projection_place(const struct projection *projection, int row, int dot)
{
    return place_near(projection, row, dot, 0, 0);
}

bool place_is_inside(struct place place, double margin)
{
    return fmax(fabs(place.u - 0.5), fabs(place.v - 0.5)) < 0.5 - margin;
}

static double weight_of(enum resampler resampler, double x)
{
    x = fabs(x);
    if (resampler == BY_CUBIC)
        return x < 1 ? 1 + x * x * (1.5 * x - 2.5) : -(x - 1) * (x - 2) * (x - 2) / 2;
    return x < 1e-9 ? 1
                    : (double)LANCZOS_LOBES * sin(M_PI * x) *
                          sin(M_PI * x / (double)LANCZOS_LOBES) / (M_PI * M_PI * x * x);
}

struct line_taps {
    int count, pixels[MOST_TAPS];
    double weights[MOST_TAPS], total;
};

static void find_taps(enum resampler resampler, double share, double dot_share, int pixels,
                      struct line_taps *taps)
{
    double centre = share * pixels - 0.5, unit = fmax(dot_share * pixels, 1);
    double reach = unit * (resampler == BY_CUBIC ? 2 : LANCZOS_LOBES);
    if (2 * reach >= (double)MOST_TAPS)
        die("the picture is too large for the reference");
    taps->count = 0;
    taps->total = 0;
    for (int i = (int)ceil(centre - reach); i <= centre + reach; i++, taps->count++) {
        taps->pixels[taps->count] = i < 0 ? 0 : i < pixels ? i : pixels - 1;
        taps->total += taps->weights[taps->count] = weight_of(resampler, (i - centre) / unit);
    }
}

double projection_resample(const struct projection *projection, const struct picture *picture,
                           enum resampler resampler, int row, int dot)
{
    struct place at = projection_place(projection, row, dot);
    struct place right = place_near(projection, row, dot, 1, 0);
    struct place below = place_near(projection, row, dot, 0, 1);
    struct line_taps across, down;
    find_taps(resampler, at.u, hypot(right.u - at.u, below.u - at.u), picture->width, &across);
    find_taps(resampler, at.v, hypot(right.v - at.v, below.v - at.v), picture->height, &down);
    double sum = 0;
    for (int y = 0; y < down.count; y++)
        for (int x = 0; x < across.count; x++)
            sum += down.weights[y] * across.weights[x] *
                   frame_row(picture, 0, down.pixels[y])[across.pixels[x]];
    return fmin(fmax(sum / across.total / down.total, 0), 255);
}
