#include "convert/keystone.h"

#include <math.h>

#include "convert/memory.h"
#include "convert/warp_table.h"
#include "convert/whole.h"

/* Samples of the sheet to the finest pitch that the grid resolves. With 1.5, small text loses more
 * than 1 dB to being resampled twice. */
#define OVERSAMPLING 1.75
#define MORE_OVERSHOOT 0.1 /* makes up for what the interpolation takes from middling detail */

enum { SHEET_MAX_SIDE = 4096 };

struct keystone {
    struct band_source source;
    const struct kernels *kernels;
    struct band_source *to_sheet;
    struct sheet_shape sheet;
    int colours, channels, rows;
    int sheet_rows, colour_bytes;
    uint8_t *samples;                       /* each colour's sheet in turn */
    uint32_t *colour_offsets[MAX_CHANNELS]; /* [channel][dot]: where its sheet is among those */
    uint32_t *offsets, *phases;             /* of the row in hand */
    int next_loose;
    struct warp_table table;
};

static int row_dots(const struct keystone *self)
{
    return self->table.row_blocks * BLOCK_DOTS;
}

static void fill_sheets(struct keystone *self, const uint8_t *const *planes)
{
    for (int top = 0; top < self->sheet_rows; top += BAND_ROWS) {
        struct band band;
        for (int i = 0; i < self->colours; i++)
            for (int row = 0; row < BAND_ROWS; row++)
                band.rows[i][row] = self->samples + i * self->colour_bytes +
                                    (WARP_TAPS + top + row) * self->sheet.stride;
        self->to_sheet->fill(self->to_sheet, planes, top, &band);
    }
}

static void warp_row(struct keystone *self, int row, const struct band *band)
{
    const struct warp_table *table = &self->table;
    const struct loose_dot *loose = table->loose;
    const int first_loose = self->next_loose;
    self->kernels->place(table->stretches + row * table->row_blocks, table->row_blocks,
                         (uint32_t)self->sheet.stride, self->offsets, self->phases);
    int end_loose = first_loose;
    for (; end_loose < table->loose_count && loose[end_loose].row == row; end_loose++) {
        self->offsets[loose[end_loose].dot] = loose[end_loose].offset;
        self->phases[loose[end_loose].dot] = loose[end_loose].phase;
    }
    for (int channel = 0; channel < self->channels; channel++) {
        uint8_t *dots = band->rows[channel][row % BAND_ROWS];
        self->kernels->warp(&(struct warp_job){.samples = self->samples,
                                               .stride = self->sheet.stride,
                                               .colour_offsets = self->colour_offsets[channel],
                                               .offsets = self->offsets,
                                               .phases = self->phases,
                                               .weights = table->weights,
                                               .count = row_dots(self),
                                               .out = dots});
        for (int i = first_loose; i < end_loose; i++)
            dots[loose[i].dot] = (uint8_t)times_q15(dots[loose[i].dot], loose[i].kept_q15);
    }
    self->next_loose = end_loose;
}

static void fill(struct band_source *source, const uint8_t *const *planes, int top,
                 const struct band *band)
{
    struct keystone *self = (struct keystone *)source;
    if (top == 0) {
        fill_sheets(self, planes);
        self->next_loose = 0;
    }
    for (int row = top; row < smaller(top + BAND_ROWS, self->rows); row++)
        warp_row(self, row, band);
}

static void destroy(struct band_source *source)
{
    struct keystone *self = (struct keystone *)source;
    band_source_destroy(self->to_sheet);
    warp_table_free(&self->table);
    for (int i = 0; i < MAX_CHANNELS; i++)
        free(self->colour_offsets[i]);
    free(self->offsets);
    free(self->phases);
    free(self->samples);
    free(self);
}

/* What the fit leaves of the picture on the glass. */
static struct extent visible(struct extent extent)
{
    double start = fmax(extent.start, 0), end = fmin(extent.start + extent.length, extent.size);
    extent.skipped += (start - extent.start) * extent.scale;
    extent.start = start;
    extent.length = end - start;
    return extent;
}

/* The keystone moves the whole frame, so a picture between bars has its own corners within that. */
static struct quad place_picture(const struct quad *keystone, const struct extent *across,
                                 const struct extent *down)
{
    const struct perspective map = perspective_from_square(keystone);
    struct quad shown;
    for (int i = 0; i < 4; i++) {
        double u = (across->start + (i == 1 || i == 2) * across->length) / across->size;
        double v = (down->start + (i >= 2) * down->length) / down->size;
        shown.corners[i][0] = across->size * form_at(&map.x, u, v) / form_at(&map.w, u, v);
        shown.corners[i][1] = down->size * form_at(&map.y, u, v) / form_at(&map.w, u, v);
    }
    return shown;
}

/* For the side that starts at this corner, and the one opposite, by their mean length. */
static int count_samples(const struct filter *filter, const struct quad *shown, int corner)
{
    double pitches = 0;
    for (int i = corner; i < 4; i += 2) {
        const double *from = shown->corners[i], *to = shown->corners[(i + 1) % 4];
        pitches += hypot((to[0] - from[0]) / filter->across.detail,
                         (to[1] - from[1]) / filter->down.detail) /
                   2;
    }
    return (int)fmin(fmax(round(pitches * OVERSAMPLING), 1), SHEET_MAX_SIDE);
}

static struct extent spread_on_sheet(struct extent extent, int samples)
{
    extent.scale *= extent.length / samples;
    extent.size = samples + 2 * SHEET_MARGIN;
    extent.start = SHEET_MARGIN;
    extent.length = samples;
    extent.detail = OVERSAMPLING;
    extent.overshoot += MORE_OVERSHOOT;
    return extent;
}

static bool allocate_sheets(struct keystone *self, const struct band_request *sheets)
{
    self->colours = sheets->channels.count;
    self->sheet_rows = sheets->area.rows;
    self->colour_bytes = (WARP_TAPS + round_up(self->sheet_rows, BAND_ROWS)) * self->sheet.stride;
    self->samples = allocate_aligned(self->colours, (size_t)self->colour_bytes);
    self->offsets = allocate_aligned(row_dots(self), sizeof *self->offsets);
    self->phases = allocate_aligned(row_dots(self), sizeof *self->phases);
    return self->samples && self->offsets && self->phases;
}

static bool find_colours(struct keystone *self, const struct band_request *request,
                         const struct channels *sheets)
{
    uint32_t by_colour[DOT_LUMA + 1] = {0};
    for (int i = 0; i < sheets->count; i++)
        by_colour[sheets->colours[i][0]] = (uint32_t)(i * self->colour_bytes);
    for (int channel = 0; channel < self->channels; channel++) {
        uint32_t *offsets = allocate_aligned(row_dots(self), sizeof *offsets);
        self->colour_offsets[channel] = offsets;
        if (!offsets)
            return false;
        for (int dot = 0; dot < row_dots(self); dot++) {
            int lane = filter_lane(&request->filter, request->area.first_dot + dot);
            offsets[dot] = by_colour[request->channels.colours[channel][lane]];
        }
    }
    return true;
}

struct band_source *keystone_create(const struct band_request *request,
                                    const struct sample_map *map, const struct quad *keystone,
                                    band_source_maker *scale)
{
    struct keystone *self = allocate_aligned(1, sizeof *self);
    if (!self)
        return NULL;
    const struct filter *filter = &request->filter;
    const struct extent across = visible(filter->across), down = visible(filter->down);
    const struct quad shown = place_picture(keystone, &across, &down);
    self->source = (struct band_source){fill, destroy};
    self->kernels = request->kernels;
    self->channels = request->channels.count;
    self->rows = request->area.rows;
    self->sheet.width = count_samples(filter, &shown, 0);
    self->sheet.height = count_samples(filter, &shown, 1);
    const struct band_request sheets = band_request_by_colour(
        request, filter_for_squares(spread_on_sheet(across, self->sheet.width),
                                    spread_on_sheet(down, self->sheet.height), filter->sharpness));
    self->sheet.stride = round_up(sheets.area.dots, BAND_PADDING_DOTS);
    self->to_sheet = scale(&sheets, map);
    if (self->to_sheet && warp_table_build(&self->table, request, &shown, &self->sheet) &&
        allocate_sheets(self, &sheets) && find_colours(self, request, &sheets.channels))
        return &self->source;
    destroy(&self->source);
    return NULL;
}
