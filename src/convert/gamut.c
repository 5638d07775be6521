#include "convert/gamut.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#include "convert/kernels.h"

/* Light is counted finely enough to tell grey 1 from black. Dark light is looked up as it is, and
 * the rest with COARSE_SHIFT bits dropped. */
enum { LIGHT_WHITE = 1 << 22, COARSE_SHIFT = 9, GREY_STEPS = LIGHT_WHITE >> COARSE_SHIFT };
enum { MOST_GAIN = 100 };

/* The sum of a dot's three shares is its light plus `black`. So the darkest that the matrix can
 * give comes just after the dark greys in the table, which reaches the brightest too. Nothing is
 * clamped. */
struct gamut {
    uint32_t shares[DOT_LUMA + 1][3][256]; /* [the dot's colour][the source's][grey level] */
    uint32_t black;
    uint8_t greys[];
};

static uint8_t grey_of(double light)
{
    if (light <= 0 || light >= (double)LIGHT_WHITE)
        return light <= 0 ? 0 : UINT8_MAX;
    return (uint8_t)lrint(255 * pow(light / (double)LIGHT_WHITE, 1 / GAMMA));
}

static double gain_of(const double matrix[3][3], int to, int from)
{
    return to == DOT_LUMA ? from == 0 : fmin(fmax(matrix[to][from], -MOST_GAIN), MOST_GAIN);
}

/* How many whites a dot's light can come to, above black (1) or below it (-1), with one to spare.
 */
static int count_whites(const double matrix[3][3], int sign)
{
    double most = 0;
    for (int to = 0; to <= DOT_LUMA; to++) {
        double sum = 0;
        for (int from = 0; from < 3; from++)
            sum += fmax(sign * gain_of(matrix, to, from), 0);
        most = fmax(most, sum);
    }
    return (int)ceil(most) + 1;
}

static void fill_shares(struct gamut *gamut, const double matrix[3][3])
{
    for (int grey = 0; grey < 256; grey++) {
        double light = (double)LIGHT_WHITE * pow(grey / 255.0, GAMMA);
        for (int to = 0; to <= DOT_LUMA; to++)
            for (int from = 0; from < 3; from++)
                gamut->shares[to][from][grey] = (uint32_t)lrint(light * gain_of(matrix, to, from)) +
                                                (from == 0 ? gamut->black : 0);
    }
}

struct gamut *gamut_create(const double matrix[3][3])
{
    const int black_step = (1 + count_whites(matrix, -1)) * GREY_STEPS;
    const int steps = black_step + count_whites(matrix, 1) * GREY_STEPS;
    struct gamut *gamut = malloc(sizeof *gamut + (size_t)steps);
    if (!gamut)
        return NULL;
    gamut->black = (uint32_t)black_step << COARSE_SHIFT;
    fill_shares(gamut, matrix);
    for (int step = 0; step < steps; step++)
        gamut->greys[step] =
            grey_of(step < GREY_STEPS ? step : (step - black_step + 0.5) * (1 << COARSE_SHIFT));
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
    const uint32_t black = gamut->black;
    for (ptrdiff_t lane = 0, lanes = grid->lanes; lane < lanes; lane++) {
        const uint32_t(*shares)[256] = gamut->shares[grid->lane_colour[lane]];
        for (ptrdiff_t x = lane; x < count; x += lanes) {
            uint32_t sum = shares[0][red[x]] + shares[1][green[x]] + shares[2][blue[x]];
            dots[x] = gamut->greys[sum - black < GREY_STEPS ? sum - black : sum >> COARSE_SHIFT];
        }
    }
}
