/* What can be read off the glass model: its report, and what its dots hold. */
#ifndef PANELD_VIRTUAL_GLASS_FINDINGS_H
#define PANELD_VIRTUAL_GLASS_FINDINGS_H

#include <stdint.h>

#include "panel/panel.h"

enum glass_fault {
    GLASS_TIMING,
    GLASS_VOLTAGE,
    GLASS_POLARITY, /* of neighbouring rows, along a row, or of PSIG against its row */
    GLASS_POWER,    /* the order of supply, signals and black fields */
    GLASS_FAULT_KINDS,
};

struct glass_report {
    uint64_t violations; /* of every kind */
    uint64_t by_kind[GLASS_FAULT_KINDS];
    char first_violation[160];
    /* The largest mean on any dot while the backlight was on. It runs from the middle of the dot's
     * first field to the middle of its last, so a still picture gives 0 for an odd count too. */
    double worst_dc_volts;
    /* The longest that any powered dot, lit or not, kept one polarity. Healthy is one field, or
     * two after a phase slip. */
    double longest_hold_ms;
};

/* What the dots hold: DAC steps across the liquid crystal, signed. The window is the part of the
 * glass that the shift registers reach with these MODE pins, and the frame is the rest. */
struct glass_face {
    int left, top;  /* on the glass, of the window's first signal line and row */
    int rows;       /* from the top, bands included */
    int lines;      /* group g from the left and lane l are line g * lanes + l */
    int stride;     /* from one row to the next */
    int16_t *steps; /* the rows, then the frame's one value */
    double celsius;
};

static inline double glass_dot_volts(const struct glass_face *face, int row, int line)
{
    return face->steps[row * face->stride + line] * PANEL_STEP_VOLTS;
}

static inline double glass_frame_volts(const struct glass_face *face)
{
    return glass_dot_volts(face, face->rows, 0);
}

#endif
