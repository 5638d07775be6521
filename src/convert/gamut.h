/* Gamut correction: mixes a dot's own colour, in linear light, from the source's red, green and
 * blue at that dot. */
#ifndef PANELD_CONVERT_GAMUT_H
#define PANELD_CONVERT_GAMUT_H

#include <stdint.h>

#include "base/dot_grid.h"

struct gamut;

/* NULL when out of memory. */
struct gamut *gamut_create(const double matrix[3][3]);
void gamut_destroy(struct gamut *gamut); /* takes NULL */

/* One row's whole groups of dots, from that row in the source's red, green and blue. */
void gamut_mix(const struct gamut *gamut, const struct dot_grid *grid,
               const uint8_t *const colours[3], int count, uint8_t *dots);

#endif
