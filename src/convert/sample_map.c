#include "convert/sample_map.h"

#include "convert/kernels.h"

/* RGB sources get their luma by BT.709, whose primaries sRGB shares. */
#define RGB_KR 0.2126
#define RGB_KB 0.0722

/* Parts of a line, by the first of their bytes. */
enum { EVEN = 1, ODD, BYTE_0_OF_4, BYTE_2_OF_4, BYTE_1_OF_4, BYTE_3_OF_4 };

static struct axis frame_axis(int pixels, int shift, double siting)
{
    return (struct axis){.count = (pixels + (1 << shift) - 1) >> shift,
                         .origin = 0.5 + (shift ? siting : 0),
                         .pitch = 1 << shift,
                         .shift = shift,
                         .coarse = shift > 0};
}

/* A field is every other row of each plane. That holds for 4:2:0 chroma too: MPEG-2 sites it so
 * that its rows are evenly spaced in the frame. */
static void add_plane(struct sample_map *map, const struct picture *picture, int samples,
                      int shift_y)
{
    int index = map->plane_count++;
    struct plane_map *plane = &map->planes[index];
    *plane = (struct plane_map){.samples = samples,
                                .down = frame_axis(picture->height, shift_y, picture->chroma_y),
                                .row_step_bytes = picture->strides[index]};
    if (picture->field == PICTURE_FRAME || plane->down.count == 1)
        return;
    int bottom = picture->field == PICTURE_BOTTOM_FIELD;
    plane->first_row_bytes = bottom * plane->row_step_bytes;
    plane->row_step_bytes *= 2;
    plane->down.count = (plane->down.count + 1 - bottom) / 2;
    plane->down.origin += bottom * plane->down.pitch;
    plane->down.pitch *= 2;
}

/* Adds a component of the plane that was added last. */
static void add_component(struct sample_map *map, struct axis across, int part)
{
    map->components[map->component_count++] =
        (struct component){.plane = map->plane_count - 1, .part = part, .across = across};
}

static void add_planar(struct sample_map *map, const struct picture *picture, int shift_x,
                       int shift_y)
{
    struct axis across = frame_axis(picture->width, shift_x, picture->chroma_x);
    add_plane(map, picture, across.count, shift_y);
    add_component(map, across, 0);
}

static void add_samples(struct sample_map *map, const struct picture *picture)
{
    struct axis full = frame_axis(picture->width, 0, 0);
    struct axis half = frame_axis(picture->width, 1, picture->chroma_x);
    switch (picture->format) {
    case PICTURE_GREY8:
        add_planar(map, picture, 0, 0);
        break;
    case PICTURE_YUV8:
    case PICTURE_YUV10:
        add_planar(map, picture, 0, 0);
        for (int i = 0; i < 2; i++)
            add_planar(map, picture, picture->chroma_shift_x, picture->chroma_shift_y);
        break;
    case PICTURE_NV12:
        add_planar(map, picture, 0, 0);
        add_plane(map, picture, 2 * half.count, 1);
        add_component(map, half, EVEN);
        add_component(map, half, ODD);
        break;
    case PICTURE_YUYV:
        add_plane(map, picture, 4 * half.count, 0);
        add_component(map, full, EVEN);
        add_component(map, half, BYTE_1_OF_4);
        add_component(map, half, BYTE_3_OF_4);
        break;
    case PICTURE_UYVY:
        add_plane(map, picture, 4 * half.count, 0);
        add_component(map, full, ODD);
        add_component(map, half, BYTE_0_OF_4);
        add_component(map, half, BYTE_2_OF_4);
        break;
    case PICTURE_RGB8:
        for (int i = 0; i < 3; i++)
            add_planar(map, picture, 0, 0);
        break;
    case PICTURE_BGRA:
        add_plane(map, picture, 4 * full.count, 0);
        add_component(map, full, BYTE_2_OF_4);
        add_component(map, full, BYTE_1_OF_4);
        add_component(map, full, BYTE_0_OF_4);
        break;
    }
}

static void set_rgb_gains(struct sample_map *map)
{
    const double luma[] = {RGB_KR, 1 - RGB_KR - RGB_KB, RGB_KB};
    for (int colour = DOT_RED; colour <= DOT_BLUE; colour++) {
        map->components[colour].gain[colour] = 1;
        map->components[colour].gain[DOT_LUMA] = luma[colour];
    }
    map->rgb = true;
    map->mid_grey = MID_SAMPLE;
}

/* The equations of ITU-T H.273. */
static void set_yuv_gains(struct sample_map *map, const struct picture *picture)
{
    double full_span = map->wide_shift ? 1023 / 4.0 : 255;
    double luma_gain = 255 / (picture->full_range ? full_span : 219);
    double chroma_gain = 255 / (picture->full_range ? full_span : 224);
    map->mid_grey = (MID_SAMPLE - (picture->full_range ? 0 : 16)) * luma_gain;
    for (int colour = DOT_RED; colour <= DOT_LUMA; colour++)
        map->components[0].gain[colour] = luma_gain;
    if (map->component_count == 1)
        return;
    struct component *cb = &map->components[1], *cr = &map->components[2];
    double kg = 1 - picture->kr - picture->kb;

    cb->gain[DOT_BLUE] = 2 * (1 - picture->kb) * chroma_gain;
    cr->gain[DOT_RED] = 2 * (1 - picture->kr) * chroma_gain;
    cb->gain[DOT_GREEN] = -cb->gain[DOT_BLUE] * picture->kb / kg;
    cr->gain[DOT_GREEN] = -cr->gain[DOT_RED] * picture->kr / kg;
}

struct sample_map sample_map_of(const struct picture *picture)
{
    struct sample_map map = {.wide_shift = picture->format == PICTURE_YUV10 ? 2 : 0};
    add_samples(&map, picture);
    if (picture->format == PICTURE_RGB8 || picture->format == PICTURE_BGRA)
        set_rgb_gains(&map);
    else
        set_yuv_gains(&map, picture);
    return map;
}
