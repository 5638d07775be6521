#include "convert/gamut.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#include "convert/kernels.h"

/* Light is counted finely enough to tell grey 1 from black. Dark light is looked up as it is, and
 * the rest with COARSE_SHIFT bits dropped. */
enum { LIGHT_WHITE = 1 << 22, COARSE_SHIFT = 9, GREY_STEPS = LIGHT_WHITE >> COARSE_SHIFT };

struct gamut {
    int32_t light[DOT_LUMA + 1][3][256]; /* [the dot's colour][the source's][grey level] */
    uint8_t dark_grey[GREY_STEPS], grey[GREY_STEPS + 1];
};

static uint8_t grey_of(double light)
{
    return (uint8_t)lrint(255 * pow(fmin(light / (double)LIGHT_WHITE, 1), 1 / GAMMA));
}

static void fill_tables(struct gamut *gamut, const double matrix[3][3])
{
    for (int grey = 0; grey < 256; grey++) {
        double light = (double)LIGHT_WHITE * pow(grey / 255.0, GAMMA);
        for (int to = 0; to < 3; to++)
            for (int from = 0; from < 3; from++)
                gamut->light[to][from][grey] =
                    (int32_t)lrint(light * fmin(fmax(matrix[to][from], -100), 100));
        gamut->light[DOT_LUMA][0][grey] = (int32_t)lrint(light);
    }
    for (int step = 0; step < GREY_STEPS; step++)
        gamut->dark_grey[step] = grey_of(step);
    for (int step = 0; step <= GREY_STEPS; step++)
        gamut->grey[step] = grey_of((step + 0.5) * (1 << COARSE_SHIFT));
}

struct gamut *gamut_create(const double matrix[3][3])
{
    struct gamut *gamut = calloc(1, sizeof *gamut);
    if (gamut)
        fill_tables(gamut, matrix);
    return gamut;
}

void gamut_destroy(struct gamut *gamut)
{
    free(gamut);
}

void gamut_mix(const struct gamut *gamut, const struct dot_grid *grid,
               const uint8_t *const colours[3], int count, uint8_t *dots)
{
    const uint8_t *red = colours[DOT_RED], *green = colours[DOT_GREEN], *blue = colours[DOT_BLUE];
    for (ptrdiff_t lane = 0, lanes = grid->lanes; lane < lanes; lane++) {
        const int32_t(*shares)[256] = gamut->light[grid->lane_colour[lane]];
        for (ptrdiff_t x = lane; x < count; x += lanes) {
            int32_t light = shares[0][red[x]] + shares[1][green[x]] + shares[2][blue[x]];
            light = light < 0 ? 0 : light > LIGHT_WHITE ? LIGHT_WHITE : light;
            dots[x] =
                light < GREY_STEPS ? gamut->dark_grey[light] : gamut->grey[light >> COARSE_SHIFT];
        }
    }
}
