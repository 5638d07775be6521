/* The units that light meters read in, and their way to linear light. */
#ifndef PANELD_PANEL_LIGHT_UNIT_H
#define PANELD_PANEL_LIGHT_UNIT_H

#include <stdbool.h>

enum light_scale {
    LIGHT_LINEAR,
    LIGHT_DECIBELS,      /* of power */
    LIGHT_VOLT_DECIBELS, /* of a photodiode's voltage */
    LIGHT_STOPS,
    LIGHT_LIGHTNESS, /* CIE L* */
};

struct light_unit {
    const char *base; /* such as "W"; units of one base can be compared. NULL if none is known */
    enum light_scale scale;
    double factor; /* to the base */
};

/* The last unit in a cell's tail or a heading, such as "uW" or "Power (dBm)". */
struct light_unit light_unit_in(const char *text);

double light_unit_linear(struct light_unit unit, double reading);

#endif
