/* A smooth, monotone curve of light through points of voltage. */
#ifndef PANELD_PANEL_CURVE_H
#define PANELD_PANEL_CURVE_H

#include "panel/panel.h"

#define CURVE_LEAST_GAP_VOLTS 1e-5

/* Adds a point, unless its volts do not rise, its light rises or the curve is full. */
bool curve_add(struct panel_curve *curve, double volts, double light);

/* Moves each point by its own volts. The ends stay where they are, and a point that would pass one
 * is left out. */
void curve_shift(struct panel_curve *curve, const struct panel_curve *from, const double *volts);

/* The curve needs two points, and is level beyond its ends. */
double curve_light(const struct panel_curve *curve, double volts);

#endif
