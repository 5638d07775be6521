/* Grids, frames and rows of dots, for the converter's tests and benchmarks. They need no library,
 * so that they cross-build, and they end the program when anything fails. */
#ifndef PANELD_TESTS_CONVERT_FIXTURES_H
#define PANELD_TESTS_CONVERT_FIXTURES_H

#include "convert/convert.h"

_Noreturn void die(const char *format, ...) PRINTF_LIKE(1);
void *must_allocate(size_t bytes); /* zeroed, and aligned for any vector */

/* From the datasheets. */
struct dot_grid grid_acx301akm(void);
struct dot_grid grid_acx306ak(void);
struct dot_grid grid_lcx016al(void);
struct dot_grid grid_lcx016al_vga(void);
struct dot_grid grid_mirrored(struct dot_grid grid);

static inline int grid_dots(const struct dot_grid *grid)
{
    return grid->groups * grid->lanes;
}

static inline double grid_dot_x(const struct dot_grid *grid, int row, int dot)
{
    return dot - dot % grid->lanes + grid->lane_x[row % 2][dot % grid->lanes];
}

static inline enum dot_colour grid_dot_colour(const struct dot_grid *grid, int dot)
{
    return grid->lane_colour[dot % grid->lanes];
}

/* Square pixels, BT.709 in limited range, and 4:2:0 sited as in MPEG-2 where the format allows. */
struct picture picture_shape(enum picture_format format, int width, int height);
/* Both are 0 for a plane that the format lacks. */
int plane_row_bytes(const struct picture *picture, int plane);
int plane_rows(const struct picture *picture, int plane);

/* Gives a shape its planes, with rows aligned as a decoder's are. */
void frame_allocate(struct picture *picture);
void frame_free(struct picture *picture);

static inline uint8_t *frame_row(const struct picture *picture, int plane, int row)
{
    return (uint8_t *)picture->planes[plane] + row * picture->strides[plane];
}

/* Red, green and blue from 0 to 255, at a place that runs from 0 to 1 across and down. */
typedef void scene(const void *context, double u, double v, double rgb[3]);
/* Samples the scene at each sample's own centre. */
void frame_paint(const struct picture *picture, scene *paint, const void *context);

/* Each row is its own allocation, so that a sanitiser sees a write past it. */
uint8_t **rows_allocate(const struct dot_grid *grid);
void rows_free(uint8_t **rows);

/* Stretch, the default sharpness and the best kernels. */
struct convert_settings settings_for(struct dot_grid grid);
uint8_t **convert_once(const struct convert_settings *settings, const struct picture *picture);

#endif
