#include "convert/scenes.h"

#include <math.h>
#include <string.h>

enum { MID_GREY = 128, EDGE_GROUPS = 4, EDGE_ROWS = 6 };

void paint_flat(const void *context, double u, double v, double rgb[3])
{
    (void)u, (void)v;
    memcpy(rgb, context, 3 * sizeof *rgb);
}

static double angle_at(const struct wave *wave, double u, double v)
{
    return 2 * M_PI * (wave->across * u + wave->down * v);
}

void paint_wave(const void *context, double u, double v, double rgb[3])
{
    const struct wave *wave = context;
    double height = cos(angle_at(wave, u, v));
    for (int colour = 0; colour < 3; colour++)
        rgb[colour] = (double)MID_GREY + wave->swing[colour] * height;
}

struct wave grey_wave(double across, double down)
{
    return (struct wave){across, down, {80, 80, 80}};
}

uint8_t **convert_scene(const struct convert_settings *settings, struct picture shape, scene *paint,
                        const void *context)
{
    frame_allocate(&shape);
    frame_paint(&shape, paint, context);
    uint8_t **rows = convert_once(settings, &shape);
    frame_free(&shape);
    return rows;
}

/* Least squares, for a cosine and a sine. */
struct wave_fit fit_wave(const struct dot_grid *grid, uint8_t **rows, const struct wave *wave,
                         int lane, int first_row)
{
    double cc = 0, cs = 0, ss = 0, yc = 0, ys = 0;
    for (int row = EDGE_ROWS + first_row; row < grid->rows - EDGE_ROWS; row += 2)
        for (int group = EDGE_GROUPS; group < grid->groups - EDGE_GROUPS; group++) {
            int dot = group * grid->lanes + lane;
            double angle = angle_at(wave, grid_dot_x(grid, row, dot) / grid->width,
                                    (row + 0.5 + grid->offset_y) / grid->rows);
            double c = cos(angle), s = sin(angle), y = rows[row][dot] - MID_GREY;
            cc += c * c;
            cs += c * s;
            ss += s * s;
            yc += y * c;
            ys += y * s;
        }
    enum dot_colour colour = grid->lane_colour[lane];
    double scale = (cc * ss - cs * cs) * wave->swing[colour == DOT_LUMA ? DOT_GREEN : colour];
    double in_phase = (yc * ss - ys * cs) / scale, late = (ys * cc - yc * cs) / scale;
    return (struct wave_fit){hypot(in_phase, late), atan2(late, in_phase) / (2 * M_PI)};
}
