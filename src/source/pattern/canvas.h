/* The canvas that a pattern is drawn on: one pixel to a dot. Drawing is clipped to it. */
#ifndef PANELD_SOURCE_PATTERN_CANVAS_H
#define PANELD_SOURCE_PATTERN_CANVAS_H

#include <stdint.h>

#include "base/dot_grid.h"

/* Colours are 0xRRGGBB. */
enum { SHEET_BLACK = 0, SHEET_WHITE = 0xFFFFFF };

static inline uint32_t canvas_grey(int level)
{
    return (uint32_t)level * 0x010101;
}

struct canvas {
    const struct dot_grid *grid;
    int width, rows;
    double row_dots; /* a row's height, in dots' widths */
    uint8_t *planes[3];
};

void canvas_box(struct canvas *canvas, int x, int y, int width, int rows, uint32_t colour);
void canvas_fill(struct canvas *canvas, uint32_t colour);
/* A line of this thickness just inside the box. */
void canvas_outline(struct canvas *canvas, int x, int y, int width, int rows, int dots,
                    int thick_rows, uint32_t colour);
/* Round on the glass, about the centre. The radius is a share of the picture's height. */
void canvas_circle(struct canvas *canvas, double radius, uint32_t colour);
/* Capitals and digits, centred on (x, y). These and the height are shares of the picture. */
void canvas_text(struct canvas *canvas, double x, double y, double height, const char *text,
                 uint32_t colour);

#endif
