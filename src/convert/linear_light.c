#include "convert/linear_light.h"

#include <math.h>

#include "convert/memory.h"
#include "convert/scaler.h"
#include "convert/whole.h"

struct linear_light {
    struct band_source source;
    const struct kernels *kernels;
    struct band_source *to_pixels, *to_dots;
    struct sample_map light; /* a plane for each colour, in `rings` */
    int padded_pixels;       /* of a row */
    int rows_made;           /* of this picture */
    struct band pixels;
    uint8_t *rings[MAX_CHANNELS];
    uint8_t grey_of_level[UINT16_MAX + 1];
};

static void make_rows(struct linear_light *self, const uint8_t *const *planes)
{
    self->to_pixels->fill(self->to_pixels, planes, self->rows_made, &self->pixels);
    for (int i = 0; i < self->light.plane_count; i++)
        for (int row = 0; row < BAND_ROWS; row++) {
            void *light =
                self->rings[i] + plane_row_offset(&self->light.planes[i], self->rows_made + row);
            self->kernels->linearise(self->pixels.rows[i][row], self->padded_pixels, light);
        }
    self->rows_made += BAND_ROWS;
}

static void fill(struct band_source *source, const uint8_t *const *planes, int top,
                 const struct band *band)
{
    struct linear_light *self = (struct linear_light *)source;
    if (top == 0)
        self->rows_made = 0;
    while (self->rows_made < scaler_band(self->to_dots, top)->end_row)
        make_rows(self, planes);
    self->to_dots->fill(self->to_dots, (const uint8_t *const *)self->rings, top, band);
}

static void destroy(struct band_source *source)
{
    struct linear_light *self = (struct linear_light *)source;
    band_source_destroy(self->to_pixels);
    band_source_destroy(self->to_dots);
    for (int i = 0; i < MAX_CHANNELS; i++) {
        free(self->pixels.rows[i][0]);
        free(self->rings[i]);
    }
    free(self);
}

/* The nearest grey by light_of() itself, so that a flat area keeps its grey. */
static void invert_light(uint8_t *grey_of_level)
{
    for (int grey = 0, level = INT16_MIN; grey <= UINT8_MAX; grey++) {
        int last =
            grey < UINT8_MAX ? (light_of(grey) + light_of(grey + 1)) / 2 - MID_LEVEL : INT16_MAX;
        for (; level <= last; level++)
            grey_of_level[(uint16_t)level] = (uint8_t)grey;
    }
}

/* A band reads its own height and the cubic's reach. The rows come a band at a time too. */
static int count_ring_rows(const struct extent *down, const struct axis *rows)
{
    double step = down->scale / rows->pitch;
    double read = (double)BAND_ROWS * step + 2 * CUBIC_REACH * fmax(down->detail * step, 1) + 1;
    return (int)fmin(ceil(read), rows->count) + BAND_ROWS;
}

static void map_light(struct linear_light *self, const struct band_request *request,
                      const struct sample_map *map, const struct channels *colours)
{
    const struct axis *across = &map->components[0].across, *down = &map->planes[0].down;
    self->padded_pixels = round_up(across->count, CACHE_LINE_BYTES);
    self->light = (struct sample_map){.wide_shift = LIGHT_SHIFT,
                                      .plane_count = colours->count,
                                      .component_count = colours->count,
                                      .rgb = true,
                                      .grey_of_level = self->grey_of_level};
    for (int i = 0; i < colours->count; i++) {
        self->light.planes[i] =
            (struct plane_map){.samples = across->count,
                               .down = *down,
                               .row_step_bytes = self->padded_pixels * (int)sizeof(int16_t),
                               .ring_rows = count_ring_rows(&request->filter.down, down)};
        self->light.components[i] = (struct component){.plane = i, .across = *across};
        self->light.components[i].gain[colours->colours[i][0]] = 1;
    }
}

static bool allocate_rows(struct linear_light *self)
{
    for (int i = 0; i < self->light.plane_count; i++) {
        const struct plane_map *plane = &self->light.planes[i];
        uint8_t *pixels = allocate_aligned(BAND_ROWS, (size_t)self->padded_pixels);
        for (int row = 0; pixels && row < BAND_ROWS; row++)
            self->pixels.rows[i][row] = pixels + row * self->padded_pixels;
        self->rings[i] = allocate_aligned(plane->ring_rows, (size_t)plane->row_step_bytes);
        if (!pixels || !self->rings[i])
            return false;
    }
    return true;
}

struct band_source *linear_light_create(const struct band_request *request,
                                        const struct sample_map *map)
{
    struct linear_light *self = allocate_aligned(1, sizeof *self);
    if (!self)
        return NULL;
    self->source = (struct band_source){fill, destroy};
    self->kernels = request->kernels;
    struct band_request pixels = band_request_by_colour(request, filter_for_pixels(map));
    invert_light(self->grey_of_level);
    map_light(self, request, map, &pixels.channels);
    self->to_pixels = scaler_create(&pixels, map);
    self->to_dots = scaler_create(request, &self->light);
    if (self->to_pixels && self->to_dots && allocate_rows(self))
        return &self->source;
    destroy(&self->source);
    return NULL;
}
