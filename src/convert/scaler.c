#include "convert/scaler.h"

#include <stdlib.h>
#include <string.h>

#include "convert/notch.h"

struct scaler {
    struct tile tile;
    const struct kernels *kernels;
    struct picture shape;
    int grid_rows, row_dots;
    struct tables tables;
    struct column *columns;
    struct notch *notch;
    uint8_t *spare_row; /* takes the rows by which the last strip overhangs */
};

static void *allocate_aligned(size_t bytes)
{
    void *memory = aligned_alloc(CACHE_LINE_BYTES, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static bool allocate_scratch(struct scaler *scaler, const struct dot_grid *grid)
{
    const struct tables *tables = &scaler->tables;
    scaler->columns =
        allocate_aligned((size_t)larger(tables->columns, 1) * sizeof *scaler->columns);
    scaler->spare_row = malloc((size_t)scaler->row_dots);
    if (tables->notch)
        scaler->notch = notch_create(grid, tables->first_row, tables->rows, tables->dots);
    return scaler->columns && scaler->spare_row && (scaler->notch || !tables->notch);
}

struct scaler *scaler_create(const struct convert_settings *settings, int colour,
                             const struct picture *picture, const struct kernels *kernels)
{
    struct scaler *scaler = allocate_aligned(sizeof *scaler);
    if (!scaler)
        return NULL;
    scaler->kernels = kernels;
    scaler->shape = *picture;
    scaler->grid_rows = settings->grid.rows;
    scaler->row_dots = settings->grid.groups * settings->grid.lanes;
    if (tables_build(&scaler->tables, settings, colour, picture) &&
        allocate_scratch(scaler, &settings->grid))
        return scaler;
    scaler_destroy(scaler);
    return NULL;
}

void scaler_destroy(struct scaler *scaler)
{
    if (!scaler)
        return;
    tables_free(&scaler->tables);
    notch_destroy(scaler->notch);
    free(scaler->columns);
    free(scaler->spare_row);
    free(scaler);
}

bool scaler_suits(const struct scaler *scaler, const struct picture *picture)
{
    const struct picture *a = &scaler->shape, *b = picture;
    for (int i = 0; i < scaler->tables.map.plane_count; i++)
        if (a->strides[i] != b->strides[i])
            return false;
    return a->format == b->format && a->width == b->width && a->height == b->height &&
           a->field == b->field && a->pixel_aspect == b->pixel_aspect &&
           a->dot_exact == b->dot_exact && a->full_range == b->full_range && a->kr == b->kr &&
           a->kb == b->kb && a->chroma_shift_x == b->chroma_shift_x &&
           a->chroma_shift_y == b->chroma_shift_y && a->chroma_x == b->chroma_x &&
           a->chroma_y == b->chroma_y;
}

static struct lookahead look_ahead(const struct plane_map *map, const struct strip_table *strip,
                                   const uint8_t *source)
{
    ptrdiff_t offset = map->first_row_bytes + strip->first_new_row * map->row_step_bytes;
    return (struct lookahead){.next = (uintptr_t)source + (uintptr_t)offset,
                              .step_bytes = map->row_step_bytes,
                              .rows = (strip->end_row - strip->first_new_row + STRIP_ROWS - 1) /
                                      STRIP_ROWS};
}

/* Works a tile at a time, so that the source rows that panel rows share stay in the first cache.
 * The last tile steps back to end with the row. */
static void make_columns(struct scaler *scaler, const uint8_t *source, int index, int top)
{
    const struct tables *tables = &scaler->tables;
    const struct plane_map *map = &tables->map.planes[index];
    const struct plane_table *plane = &tables->planes[index];
    const struct strip_table *strip = &plane->strips[top / STRIP_ROWS];
    struct down_job job = {.samples = smaller(map->samples, TILE_SAMPLES),
                           .wide = tables->map.wide,
                           .rows = smaller(tables->rows - top, STRIP_ROWS),
                           .pairs_per_row = strip->pairs_per_row,
                           .pairs = plane->pairs + strip->first_pair,
                           .tile = &scaler->tile};
    for (int x = plane->first_sample; x < plane->end_sample; x += TILE_SAMPLES) {
        int start = span_start(x, job.samples, map->samples),
            end = smaller(x + TILE_SAMPLES, plane->end_sample);
        bool last = end == plane->end_sample;
        job.source = source + (start << job.wide);
        job.ahead = look_ahead(map, strip + last,
                               source + ((last ? plane->first_sample : end) << job.wide));
        (job.samples == TILE_SAMPLES ? scaler->kernels : kernels_c())->filter_down(&job);
        scaler->kernels->transpose(scaler->tile.levels + (x - start),
                                   round_up(end - x, TRANSPOSE_SAMPLES), map->shuffle,
                                   scaler->columns + (plane->first_column + x / 2));
    }
}

static void make_dots(struct scaler *scaler, uint8_t *const *rows, int count)
{
    const struct tables *tables = &scaler->tables;
    int whole = tables->dots / BLOCK_DOTS * BLOCK_DOTS;
    struct across_job job = {.tables = &tables->across, .columns = scaler->columns, .dots = whole};
    for (int i = 0; i < STRIP_ROWS; i++)
        job.rows[i] = i < count ? rows[i] + tables->first_dot : scaler->spare_row;
    scaler->kernels->filter_across(&job);
    if (whole == tables->dots)
        return;

    uint8_t last_block[STRIP_ROWS][BLOCK_DOTS];
    job.first_dot = whole;
    job.dots = BLOCK_DOTS;
    for (int i = 0; i < STRIP_ROWS; i++)
        job.rows[i] = last_block[i];
    scaler->kernels->filter_across(&job);
    for (int i = 0; i < count; i++)
        memcpy(rows[i] + tables->first_dot + whole, last_block[i], (size_t)(tables->dots - whole));
}

static void make_notched_dots(struct scaler *scaler, uint8_t *const *rows, int top)
{
    struct across_job job = {.tables = &scaler->tables.across, .columns = scaler->columns};
    notch_receive(scaler->notch, top, &job);
    scaler->kernels->filter_across(&job);
    notch_finish(scaler->notch, scaler->kernels, top, rows, scaler->tables.first_dot);
}

static void paint_bars(const struct scaler *scaler, uint8_t *const *rows)
{
    const struct tables *tables = &scaler->tables;
    int end_dot = tables->first_dot + tables->dots;
    for (int row = 0; row < scaler->grid_rows; row++) {
        if (row < tables->first_row || row >= tables->first_row + tables->rows) {
            memset(rows[row], 0, (size_t)scaler->row_dots);
            continue;
        }
        if (tables->dots < scaler->row_dots) {
            memset(rows[row], 0, (size_t)tables->first_dot);
            memset(rows[row] + end_dot, 0, (size_t)(scaler->row_dots - end_dot));
        }
        for (int i = 0; i < tables->hidden_count[row % 2]; i++)
            rows[row][tables->hidden[row % 2][i]] = 0;
    }
}

void scaler_run(struct scaler *scaler, const struct picture *picture, uint8_t *const *rows)
{
    const struct tables *tables = &scaler->tables;
    uint8_t *const *shown = rows + tables->first_row;
    for (int top = 0; top < tables->rows; top += STRIP_ROWS) {
        for (int i = 0; i < tables->map.plane_count; i++)
            if (tables->planes[i].pairs)
                make_columns(scaler, picture->planes[i], i, top);
        if (scaler->notch)
            make_notched_dots(scaler, shown, top);
        else
            make_dots(scaler, shown + top, smaller(tables->rows - top, STRIP_ROWS));
    }
    paint_bars(scaler, rows);
}
