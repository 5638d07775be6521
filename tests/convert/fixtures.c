#include "convert/fixtures.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, UNWRITTEN = 0xA5 };

void die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void *must_allocate(size_t bytes)
{
    void *memory = aligned_alloc(ALIGNMENT, (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    if (!memory)
        die("out of memory");
    return memset(memory, 0, bytes);
}

static struct dot_grid delta_grid(int width, int rows, double aspect)
{
    return (struct dot_grid){.rows = rows,
                             .groups = (width + 2) / 3,
                             .lanes = 3,
                             .width = width,
                             .aspect = aspect,
                             .delta = true,
                             .lane_x = {{0.75, 1.75, 2.75}, {-0.75, 0.25, 1.25}},
                             .lane_colour = {DOT_BLUE, DOT_RED, DOT_GREEN}};
}

struct dot_grid grid_acx301akm(void)
{
    return delta_grid(880, 228, 40.5 / 30.6);
}

struct dot_grid grid_acx306ak(void)
{
    return delta_grid(490, 240, 31.115 / 22.86);
}

struct dot_grid grid_lcx016al(void)
{
    struct dot_grid grid = {
        .rows = 624, .groups = 139, .lanes = 6, .width = 832, .aspect = 4 / 3.0};
    for (int lane = 0; lane < grid.lanes; lane++) {
        grid.lane_x[0][lane] = grid.lane_x[1][lane] = lane - 0.5;
        grid.lane_colour[lane] = DOT_LUMA;
    }
    return grid;
}

struct dot_grid grid_lcx016al_vga(void)
{
    struct dot_grid grid = grid_lcx016al();
    grid.rows = 480;
    grid.groups = 107;
    grid.width = 640;
    return grid;
}

struct dot_grid grid_mirrored(struct dot_grid grid)
{
    for (int odd = 0; odd < 2; odd++)
        for (int lane = 0; lane < grid.lanes; lane++)
            grid.lane_x[odd][lane] =
                grid.width - (grid.groups - 1) * grid.lanes - grid.lane_x[odd][lane];
    return grid;
}

static bool is_packed_yuv(enum picture_format format)
{
    return format == PICTURE_YUYV || format == PICTURE_UYVY;
}

struct picture picture_shape(enum picture_format format, int width, int height)
{
    bool quarter = format == PICTURE_YUV8 || format == PICTURE_YUV10 || format == PICTURE_NV12;
    return (struct picture){.format = format,
                            .width = width,
                            .height = height,
                            .pixel_aspect = 1,
                            .kr = 0.2126,
                            .kb = 0.0722,
                            .chroma_shift_x = quarter || is_packed_yuv(format),
                            .chroma_shift_y = quarter,
                            .chroma_y = quarter ? 0.5 : 0};
}

static int shifted(int pixels, int shift)
{
    return (pixels + (1 << shift) - 1) >> shift;
}

int plane_row_bytes(const struct picture *picture, int plane)
{
    int luma = picture->width, chroma = shifted(luma, picture->chroma_shift_x);
    const int bytes[][3] = {[PICTURE_GREY8] = {luma},
                            [PICTURE_YUV8] = {luma, chroma, chroma},
                            [PICTURE_YUV10] = {2 * luma, 2 * chroma, 2 * chroma},
                            [PICTURE_NV12] = {luma, 2 * chroma},
                            [PICTURE_YUYV] = {4 * chroma},
                            [PICTURE_UYVY] = {4 * chroma},
                            [PICTURE_RGB8] = {luma, luma, luma},
                            [PICTURE_BGRA] = {4 * luma}};
    return bytes[picture->format][plane];
}

int plane_rows(const struct picture *picture, int plane)
{
    if (plane_row_bytes(picture, plane) == 0)
        return 0;
    return shifted(picture->height, plane ? picture->chroma_shift_y : 0);
}

void frame_allocate(struct picture *picture)
{
    for (int plane = 0; plane < 3 && plane_rows(picture, plane); plane++) {
        int stride = (plane_row_bytes(picture, plane) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
        picture->strides[plane] = stride;
        picture->planes[plane] = must_allocate((size_t)stride * (size_t)plane_rows(picture, plane));
    }
}

void frame_free(struct picture *picture)
{
    for (int plane = 0; plane < 3; plane++)
        free((void *)picture->planes[plane]);
}

static bool is_rgb(enum picture_format format)
{
    return format == PICTURE_RGB8 || format == PICTURE_BGRA;
}

/* By ITU-T H.273. */
static long encode(const struct picture *picture, int component, const double rgb[3])
{
    if (is_rgb(picture->format))
        return lrint(rgb[component]);
    double kr = picture->kr, kb = picture->kb, step = picture->format == PICTURE_YUV10 ? 4 : 1;
    double y = (kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2]) / 255, top = 256 * step - 1;
    if (component == 0)
        return lrint(picture->full_range ? y * top : (16 + 219 * y) * step);
    double c =
        component == 1 ? (rgb[2] / 255 - y) / (2 - 2 * kb) : (rgb[0] / 255 - y) / (2 - 2 * kr);
    return lrint(fmin(128 * step + c * (picture->full_range ? top : 224 * step), top));
}

static void put_sample(const struct picture *picture, int component, int x, int y, long value)
{
    int plane = component, byte = x;
    if (picture->format == PICTURE_YUV10) {
        memcpy(frame_row(picture, plane, y) + 2 * x, &(uint16_t){(uint16_t)value}, 2);
        return;
    }
    if (picture->format == PICTURE_BGRA) {
        plane = 0;
        byte = 4 * x + 2 - component;
    } else if (is_packed_yuv(picture->format)) {
        plane = 0;
        byte = (component ? 4 * x + 2 * component - 1 : 2 * x) ^ (picture->format == PICTURE_UYVY);
    } else if (picture->format == PICTURE_NV12 && component) {
        plane = 1;
        byte = 2 * x + component - 1;
    }
    frame_row(picture, plane, y)[byte] = (uint8_t)value;
}

void frame_paint(const struct picture *picture, scene *paint, const void *context)
{
    for (int component = 0; component < (picture->format == PICTURE_GREY8 ? 1 : 3); component++) {
        int shift_x = component ? picture->chroma_shift_x : 0;
        int shift_y = component ? picture->chroma_shift_y : 0;
        double left = 0.5 + (shift_x ? picture->chroma_x : 0);
        double top = 0.5 + (shift_y ? picture->chroma_y : 0);
        for (int y = 0; y < shifted(picture->height, shift_y); y++)
            for (int x = 0; x < shifted(picture->width, shift_x); x++) {
                double rgb[3];
                paint(context, (left + (x << shift_x)) / picture->width,
                      (top + (y << shift_y)) / picture->height, rgb);
                put_sample(picture, component, x, y, encode(picture, component, rgb));
            }
    }
}

uint8_t **rows_allocate(const struct dot_grid *grid)
{
    uint8_t **rows = must_allocate(((size_t)grid->rows + 1) * sizeof *rows);
    size_t dots = (size_t)grid_dots(grid);
    for (int row = 0; row < grid->rows; row++) {
        rows[row] = malloc(dots);
        if (!rows[row])
            die("out of memory");
        memset(rows[row], UNWRITTEN, dots);
    }
    return rows;
}

void rows_free(uint8_t **rows)
{
    for (int row = 0; rows[row]; row++)
        free(rows[row]);
    free(rows);
}

struct convert_settings settings_for(struct dot_grid grid)
{
    return (struct convert_settings){
        .grid = grid, .fit = FIT_STRETCH, .sharpness = SHARPNESS_DEFAULT};
}

uint8_t **convert_once(const struct convert_settings *settings, const struct picture *picture)
{
    struct error error;
    uint8_t **rows = rows_allocate(&settings->grid);
    struct converter *converter = converter_create(settings, &error);
    if (!converter || !converter_run(converter, picture, rows, &error))
        die("%s", error.text);
    converter_destroy(converter);
    return rows;
}
