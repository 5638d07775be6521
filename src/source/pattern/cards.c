#include "source/pattern/cards.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"

enum {
    HALF_LIGHT = 186, /* the grey level of the datasheets' V50 */
    ONE_VOLT = 253,   /* about that of their crosstalk screen's surround */
    DIM = 0x606060,
    RED = 0xFF0000,
    GREEN = 0x00FF00,
    BLUE = 0x0000FF,
    STAIRS = 4,
};

/* The narrowest upright line that is white on every row. */
static int white_dots(const struct canvas *canvas)
{
    const struct dot_grid *grid = canvas->grid;
    for (int lane = 1; lane < grid->lanes; lane++)
        if (grid->lane_colour[lane] != grid->lane_colour[0])
            return 3;
    return 1;
}

static void column_of(struct canvas *canvas, int index, int count, uint32_t colour)
{
    int left = canvas->width * index / count;
    canvas_box(canvas, left, 0, canvas->width * (index + 1) / count - left, canvas->rows, colour);
}

static void middle_box(struct canvas *canvas, uint32_t colour)
{
    int x = canvas->width / 3, y = canvas->rows / 3;
    canvas_box(canvas, x, y, canvas->width - 2 * x, canvas->rows - 2 * y, colour);
}

static void draw_black(struct canvas *canvas)
{
    canvas_fill(canvas, SHEET_BLACK);
}

static void draw_white(struct canvas *canvas)
{
    canvas_fill(canvas, SHEET_WHITE);
}

static void draw_bars(struct canvas *canvas)
{
    static const uint32_t bars[] = {SHEET_WHITE, RED | GREEN, GREEN | BLUE, GREEN,
                                    RED | BLUE,  RED,         BLUE,         SHEET_BLACK};
    for (int i = 0; i < 8; i++)
        column_of(canvas, i, 8, bars[i]);
}

static void draw_ramp(struct canvas *canvas)
{
    for (int level = 0; level < 256; level++)
        column_of(canvas, level, 256, canvas_grey(level));
}

static void draw_steps(struct canvas *canvas)
{
    for (int i = 0; i < 16; i++)
        column_of(canvas, i, 16, canvas_grey(17 * i));
}

static void draw_border(struct canvas *canvas)
{
    canvas_outline(canvas, 0, 0, canvas->width, canvas->rows, 1, 1, SHEET_WHITE);
}

/* Square cells, twelve to the picture's height. */
static void draw_grid(struct canvas *canvas)
{
    int dots = white_dots(canvas);
    double cell_rows = canvas->rows / 12.0, cell_dots = cell_rows * canvas->row_dots;
    for (int i = 1; i < 12; i++)
        canvas_box(canvas, 0, (int)(i * cell_rows), canvas->width, 1, SHEET_WHITE);
    for (int reach = (int)(canvas->width / cell_dots / 2 - 0.25), i = -reach; i <= reach; i++)
        canvas_box(canvas, (int)((canvas->width - dots) / 2.0 + i * cell_dots), 0, dots,
                   canvas->rows, SHEET_WHITE);
    canvas_outline(canvas, 0, 0, canvas->width, canvas->rows, dots, 1, SHEET_WHITE);
    canvas_circle(canvas, 5 / 12.0, SHEET_WHITE);
}

/* Where on the glass the dot is that takes this pixel. */
static double dot_centre(const struct canvas *canvas, int x, int row)
{
    double place = canvas->grid->lane_x[row % 2][0];
    return x + place - floor(place);
}

/* Converging lines. A TV line is a light or a dark one, counted over the picture's height. */
static void draw_wedge(struct canvas *canvas)
{
    const int cycles = 9;
    double height_dots = canvas->rows * canvas->row_dots, middle = floor(canvas->width / 2.0) + 0.5;
    double most = height_dots / (canvas->grid->delta ? 1.2 : white_dots(canvas)), fewest = most / 8;
    int top = canvas->rows / 16, rows = canvas->rows - 2 * top, step = most > 400 ? 100 : 50;
    canvas_fill(canvas, canvas_grey(HALF_LIGHT));
    for (int row = 0; row < rows; row++) {
        double period_dots = 2 * height_dots / (fewest + (most - fewest) * row / rows);
        for (int x = 0; x < canvas->width; x++) {
            double turns = (dot_centre(canvas, x, top + row) - middle) / period_dots;
            double light = 0.5 - 0.5 * cos(2 * M_PI * turns);
            if (fabs(turns) < cycles / 2.0)
                canvas_box(canvas, x, top + row, 1, 1,
                           canvas_grey((int)lround(255 * pow(light, 1 / 2.2))));
        }
    }
    for (int lines = step * (int)ceil(fewest / step); lines <= most; lines += step) {
        char label[16];
        double y = top + rows * (lines - fewest) / (most - fewest);
        snprintf(label, sizeof label, "%d", lines);
        canvas_box(canvas, canvas->width * 7 / 10, (int)y, canvas->width / 12, 1, SHEET_BLACK);
        canvas_text(canvas, 0.87, y / canvas->rows, 0.06, label, SHEET_BLACK);
    }
}

/* On the datasheets' grey raster, neighbouring rows flicker against each other and mostly cancel.
 * In the window only rows of one polarity are lit, so nothing does. */
static void draw_flicker(struct canvas *canvas)
{
    int x = canvas->width / 4, y = canvas->rows / 4;
    canvas_fill(canvas, canvas_grey(HALF_LIGHT));
    for (int row = y | 1; row < canvas->rows - y; row += 2)
        canvas_box(canvas, x, row, canvas->width - 2 * x, 1, SHEET_BLACK);
}

static void draw_crosstalk(struct canvas *canvas)
{
    canvas_fill(canvas, canvas_grey(ONE_VOLT));
    middle_box(canvas, SHEET_BLACK);
}

/* Nothing in it is symmetrical, so a smear along either register shows. */
static void draw_start(struct canvas *canvas)
{
    canvas_box(canvas, 0, 0, canvas->width / 2, canvas->rows / 2, DIM);
    canvas_box(canvas, canvas->width / 2, canvas->rows / 2, canvas->width, canvas->rows,
               SHEET_WHITE);
    canvas_text(canvas, 0.25, 0.25, 0.2, "HST", SHEET_WHITE);
    canvas_text(canvas, 0.75, 0.75, 0.2, "VST", SHEET_BLACK);
}

/* Mark n is the nth group from its edge, so lost marks count the error. */
static void draw_columns(struct canvas *canvas)
{
    int dots = canvas->grid->lanes, rows = canvas->rows / (STAIRS + 2);
    for (int i = 0; i < STAIRS; i++) {
        const char label[] = {(char)('1' + i), '\0'};
        int y = (i + 1) * rows;
        canvas_box(canvas, i * dots, y, dots, rows, SHEET_WHITE);
        canvas_box(canvas, canvas->width - (i + 1) * dots, y, dots, rows, SHEET_WHITE);
        canvas_text(canvas, 0.1, (y + rows / 2.0) / canvas->rows, 0.1, label, SHEET_WHITE);
        canvas_text(canvas, 0.9, (y + rows / 2.0) / canvas->rows, 0.1, label, SHEET_WHITE);
    }
}

static void draw_rows(struct canvas *canvas)
{
    int dots = canvas->width / (STAIRS + 2);
    for (int i = 0; i < STAIRS; i++) {
        const char label[] = {(char)('1' + i), '\0'};
        int x = (i + 1) * dots;
        canvas_box(canvas, x, i, dots, 1, SHEET_WHITE);
        canvas_box(canvas, x, canvas->rows - 1 - i, dots, 1, SHEET_WHITE);
        canvas_text(canvas, (x + dots / 2.0) / canvas->width, 0.12, 0.1, label, SHEET_WHITE);
        canvas_text(canvas, (x + dots / 2.0) / canvas->width, 0.88, 0.1, label, SHEET_WHITE);
    }
}

/* Mark n is the nth dot from its edge. */
static void draw_lead(struct canvas *canvas)
{
    int marks = 8, rows = canvas->rows / (marks + 2);
    for (int i = 0; i < marks; i++) {
        const char label[] = {(char)('1' + i), '\0'};
        int y = (i + 1) * rows;
        canvas_box(canvas, i, y, 1, rows, SHEET_WHITE);
        canvas_box(canvas, canvas->width - 1 - i, y, 1, rows, SHEET_WHITE);
        canvas_text(canvas, 0.06, (y + rows / 2.0) / canvas->rows, 0.06, label, SHEET_WHITE);
        canvas_text(canvas, 0.94, (y + rows / 2.0) / canvas->rows, 0.06, label, SHEET_WHITE);
    }
}

static void draw_colours(struct canvas *canvas)
{
    canvas_text(canvas, 0.5, 0.2, 0.2, "RED", RED);
    canvas_text(canvas, 0.5, 0.5, 0.2, "GREEN", GREEN);
    canvas_text(canvas, 0.5, 0.8, 0.2, "BLUE", BLUE);
}

/* Upright lines. On a glass whose rows are shifted otherwise, they zigzag. */
static void draw_delta(struct canvas *canvas)
{
    for (int x = 6; x + 6 < canvas->width; x += 18)
        canvas_box(canvas, x, 0, 3, canvas->rows, SHEET_WHITE);
}

/* Lines that move one dot in four rows, and so cross every lane in turn. */
static void draw_lanes(struct canvas *canvas)
{
    int dots = white_dots(canvas), pitch = 6 * canvas->grid->lanes;
    for (int row = 0; row < canvas->rows; row++)
        for (int x = row / 4 % pitch - pitch; x < canvas->width; x += pitch)
            canvas_box(canvas, x, row, dots, 1, SHEET_WHITE);
}

static void draw_scan(struct canvas *canvas)
{
    canvas_box(canvas, 0, 0, canvas->width / 8, canvas->rows / 6, SHEET_WHITE);
    canvas_text(canvas, 0.5, 0.1, 0.1, "TOP", SHEET_WHITE);
    canvas_text(canvas, 0.16, 0.5, 0.1, "LEFT", SHEET_WHITE);
    canvas_text(canvas, 0.5, 0.55, 0.45, "F", SHEET_WHITE);
}

/* Half light, made of black and white outside and of grey inside. They match only if the signal
 * lines reach their voltage. Rows go in pairs, so both polarities are lit. */
static void draw_precharge(struct canvas *canvas)
{
    for (int row = 0; row < canvas->rows; row += 4)
        canvas_box(canvas, 0, row, canvas->width, 2, SHEET_WHITE);
    middle_box(canvas, canvas_grey(HALF_LIGHT));
}

static void draw_bands(struct canvas *canvas)
{
    canvas_fill(canvas, DIM);
    canvas_outline(canvas, 0, 0, canvas->width, canvas->rows, 2 * white_dots(canvas), 2,
                   SHEET_WHITE);
    canvas_circle(canvas, 0.45, SHEET_WHITE);
    canvas_text(canvas, 0.5, 0.5, 0.12, "BANDS", SHEET_WHITE);
}

static void draw_frame(struct canvas *canvas)
{
    canvas_outline(canvas, 0, 0, canvas->width, canvas->rows, 2 * white_dots(canvas), 2, DIM);
    canvas_text(canvas, 0.5, 0.5, 0.12, "FRAME", SHEET_WHITE);
}

/* All but black, so that a flash at either end is the panel's own. */
static void draw_power(struct canvas *canvas)
{
    canvas_text(canvas, 0.5, 0.5, 0.12, "POWER", DIM);
}

/* Bars that slide over other greys. Overdrive has room to work between these, as it has not at
 * black or white. */
static void draw_overdrive(struct canvas *canvas)
{
    static const int greys[][2] = {{64, 160}, {160, 64}, {112, 208}, {208, 112}};
    const int bands = COUNT_OF(greys), bars = 3;
    for (int band = 0; band < bands; band++) {
        int top = canvas->rows * band / bands, rows = canvas->rows * (band + 1) / bands - top;
        canvas_box(canvas, 0, top, canvas->width, rows, canvas_grey(greys[band][0]));
        for (int bar = 0; bar < bars; bar++)
            canvas_box(canvas, canvas->width * bar / bars, top + rows / 8, canvas->width / bars / 3,
                       rows * 3 / 4, canvas_grey(greys[band][1]));
    }
}

/* It may stay for days, so it is dim. */
static void draw_no_signal(struct canvas *canvas)
{
    canvas_fill(canvas, 0x102050);
    canvas_text(canvas, 0.5, 0.5, 0.1, "NO SIGNAL", canvas_grey(HALF_LIGHT));
}

/* Once it is right, the frame is oblong, the circle round, and the diagonals cross at its centre.
 * The corners are numbered in the order that --keystone takes them. */
static void draw_keystone(struct canvas *canvas)
{
    int dots = 2 * white_dots(canvas);
    for (int row = 0; row < canvas->rows; row++) {
        int x = row * canvas->width / canvas->rows, step = canvas->width / canvas->rows + dots;
        canvas_box(canvas, x - dots / 2, row, step, 1, DIM);
        canvas_box(canvas, canvas->width - x + dots / 2 - step, row, step, 1, DIM);
    }
    canvas_box(canvas, 0, canvas->rows / 2 - 1, canvas->width, 2, SHEET_WHITE);
    canvas_box(canvas, (canvas->width - dots) / 2, 0, dots, canvas->rows, SHEET_WHITE);
    canvas_outline(canvas, 0, 0, canvas->width, canvas->rows, dots, 2, SHEET_WHITE);
    canvas_circle(canvas, 0.4, SHEET_WHITE);
    for (int i = 0; i < 4; i++)
        canvas_text(canvas, i == 1 || i == 2 ? 0.95 : 0.05, i < 2 ? 0.17 : 0.83, 0.08,
                    (const char[]){(char)('1' + i), '\0'}, SHEET_WHITE);
}

const struct pattern_card pattern_cards[] = {
    {"bars", draw_bars, false},
    {"ramp", draw_ramp, false},
    {"steps", draw_steps, false},
    {"black", draw_black, false},
    {"white", draw_white, false},
    {"grid", draw_grid, false},
    {"border", draw_border, false},
    {"wedge", draw_wedge, true},
    {"flicker", draw_flicker, true},
    {"crosstalk", draw_crosstalk, false},
    {"start", draw_start, false},
    {"columns", draw_columns, true},
    {"rows", draw_rows, true},
    {"colours", draw_colours, false},
    {"delta", draw_delta, true},
    {"lanes", draw_lanes, true},
    {"lead", draw_lead, true},
    {"scan", draw_scan, false},
    {"precharge", draw_precharge, true},
    {"bands", draw_bands, false},
    {"frame", draw_frame, false},
    {"power", draw_power, false},
    {"overdrive", draw_overdrive, false},
    {"no-signal", draw_no_signal, false},
    {"keystone", draw_keystone, false},
    {NULL, NULL, false},
};
