/* Takes false colour out of a delta grid's dots.
 *
 * Grey detail near 1/3 cycle a dot and 1/2 cycle a row, such as a fine diagonal, beats with the
 * colour pattern and shows as broad bands of colour. No separable filter stops it without blurring
 * upright or level lines. So each dot loses this share of the luma around it, in 54ths:
 *
 *          1   1  -4   1   1
 *            4  -4  -4   4
 *         -7  -7  28  -7  -7
 *            4  -4  -4   4
 *          1   1  -4   1   1
 *
 * That is all of the luma at that frequency, none of a flat area or of level lines, and about a
 * ninth of upright lines at the grid's rated resolution. */
#ifndef PANELD_CONVERT_NOTCH_H
#define PANELD_CONVERT_NOTCH_H

#include "convert/kernels.h"

enum { NOTCH_REACH_DOTS = 4, NOTCH_REACH_ROWS = NOTCH_ROWS - 1 };

/* Whether the grid has three colours on evenly spaced dots, and rows staggered by half of that. Its
 * lanes are in order from the left. */
bool notch_suits(const struct dot_grid *sorted);

/* Where the luma for a row's dot 0 starts, in the rows that lie `apart` above and below it. */
int notch_first_tap(const struct dot_grid *sorted, int row, int apart);

#endif
