/* Where the picture lands, and how much of its detail. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "convert/scenes.h"
#include "support/support.h"

#define WITHIN_DOTS 0.05

static const double white[] = {255, 255, 255};

static struct dot_grid projector_red_grid(void)
{
    struct dot_grid grid = grid_lcx016al();
    for (int lane = 0; lane < grid.lanes; lane++) {
        grid.lane_colour[lane] = DOT_RED;
        grid.lane_x[0][lane] = grid.lane_x[1][lane] += 1.3;
    }
    grid.offset_y = -0.6;
    return grid;
}

static struct dot_grid six_lane_delta_grid(void)
{
    static const int places[] = {3, 1, 5, 0, 4, 2};
    struct dot_grid grid = {
        .rows = 101, .groups = 50, .lanes = 6, .width = 298, .aspect = 1, .delta = true};
    for (int lane = 0; lane < grid.lanes; lane++) {
        grid.lane_x[0][lane] = places[lane] - 0.75;
        grid.lane_x[1][lane] = places[lane] + 0.75;
        grid.lane_colour[lane] = (enum dot_colour)(places[lane] % 3);
    }
    return grid;
}

enum { GRIDS = 7 };

static struct dot_grid grid_number(int number)
{
    const struct dot_grid grids[GRIDS] = {
        grid_acx301akm(),     grid_mirrored(grid_acx301akm()), grid_acx306ak(),
        grid_lcx016al(),      grid_mirrored(grid_lcx016al()),  projector_red_grid(),
        six_lane_delta_grid()};
    return grids[number];
}

/* `wave` runs across or down, not both. */
static void assert_lands(struct dot_grid grid, struct picture shape, struct wave wave)
{
    struct convert_settings settings = settings_for(grid);
    uint8_t **rows = convert_scene(&settings, shape, paint_wave, &wave);
    double period = wave.across > 0 ? grid.width / wave.across : grid.rows / wave.down;
    for (int lane = 0; lane < grid.lanes; lane++)
        for (int odd = 0; odd < 2; odd++) {
            struct wave_fit fit = fit_wave(&grid, rows, &wave, lane, odd);
            ck_assert_double_eq_tol(fit.late_cycles * period, 0, WITHIN_DOTS);
            ck_assert_double_eq_tol(fit.gain, 1, 0.1);
        }
    rows_free(rows);
}

START_TEST(each_dot_shows_the_picture_at_its_own_centre)
{
    /* Larger than the grid one way, and smaller the other. */
    struct dot_grid grid = grid_number(_i);
    assert_lands(grid, picture_shape(PICTURE_YUV8, 1921, 45), grey_wave(20, 0));
    assert_lands(grid, picture_shape(PICTURE_RGB8, 331, 20), grey_wave(20, 0));
    assert_lands(grid, picture_shape(PICTURE_YUV8, 45, 1081), grey_wave(0, 16));
    assert_lands(grid, picture_shape(PICTURE_RGB8, 20, 191), grey_wave(0, 16));
}
END_TEST

/* Nearly all chroma. */
static struct wave colour_wave(double across, double down)
{
    return (struct wave){across, down, {100, -40, 100}};
}

static const struct {
    enum picture_format format;
    int shift_x, shift_y;
    double chroma_x, chroma_y;
} sitings[] = {
    {PICTURE_YUV8, 1, 1, 0, 0.5}, {PICTURE_YUV8, 1, 1, 0.5, 0.5}, {PICTURE_YUV8, 1, 1, 0, 0},
    {PICTURE_YUV8, 2, 0, 0, 0},   {PICTURE_YUV8, 2, 2, 1.5, 1.5}, {PICTURE_YUV8, 1, 0, 0, 0},
    {PICTURE_YUV8, 0, 1, 0, 0.5}, {PICTURE_YUV8, 0, 0, 0, 0},     {PICTURE_YUV10, 1, 1, 0, 0},
    {PICTURE_NV12, 1, 1, 0, 0.5}, {PICTURE_YUYV, 1, 0, 0, 0},     {PICTURE_UYVY, 1, 0, 0.5, 0},
    {PICTURE_BGRA, 0, 0, 0, 0},
};

START_TEST(chroma_lands_where_it_is_sited)
{
    for (int down = 0; down < 2; down++) {
        struct picture shape = picture_shape(sitings[_i].format, down ? 9 : 721, down ? 481 : 9);
        shape.chroma_shift_x = sitings[_i].shift_x;
        shape.chroma_shift_y = sitings[_i].shift_y;
        shape.chroma_x = sitings[_i].chroma_x;
        shape.chroma_y = sitings[_i].chroma_y;
        assert_lands(grid_acx306ak(), shape, down ? colour_wave(0, 12) : colour_wave(16, 0));
    }
}
END_TEST

START_TEST(both_fields_land_at_their_true_height)
{
    struct picture shape = picture_shape(PICTURE_YUV8, 16, _i < 2 ? 480 : 576);
    shape.field = _i % 2 ? PICTURE_BOTTOM_FIELD : PICTURE_TOP_FIELD;
    assert_lands(grid_acx301akm(), shape, grey_wave(0, 16));
    assert_lands(grid_acx301akm(), shape, colour_wave(0, 12));
}
END_TEST

START_TEST(a_field_shows_nothing_of_the_other)
{
    struct convert_settings settings = settings_for(grid_acx306ak());
    struct picture picture = picture_shape(PICTURE_YUV8, 160, 486);
    picture.field = _i ? PICTURE_BOTTOM_FIELD : PICTURE_TOP_FIELD;
    frame_allocate(&picture);
    frame_paint(&picture, paint_flat, white);
    for (int plane = 0; plane < 3; plane++)
        for (int y = !_i; y < plane_rows(&picture, plane); y += 2)
            memset(frame_row(&picture, plane, y), 0, (size_t)plane_row_bytes(&picture, plane));
    uint8_t **rows = convert_once(&settings, &picture);
    for (int row = 0; row < settings.grid.rows; row++)
        for (int dot = 0; dot < grid_dots(&settings.grid); dot++)
            if (rows[row][dot] != 255)
                ck_abort_msg("row %d, dot %d is %d", row, dot, rows[row][dot]);
    rows_free(rows);
    frame_free(&picture);
}
END_TEST

/* A white picture must cover this share of the width and of the height, and leave the rest 0. */
static void assert_covers(struct dot_grid grid, struct picture shape, double across, double down)
{
    struct convert_settings settings = settings_for(grid);
    settings.fit = FIT_CONTAIN;
    uint8_t **rows = convert_scene(&settings, shape, paint_flat, white);
    for (int row = 0; row < grid.rows; row++)
        for (int dot = 0; dot < grid_dots(&grid); dot++) {
            double u = grid_dot_x(&grid, row, dot) / grid.width,
                   v = (row + 0.5 + grid.offset_y) / grid.rows;
            bool under_border = grid.delta && (u < 0 || u > 1);
            bool inside = fabs(u - 0.5) < across / 2 && fabs(v - 0.5) < down / 2;
            if (!under_border && rows[row][dot] != (inside ? 255 : 0))
                ck_abort_msg("row %d, dot %d is %d", row, dot, rows[row][dot]);
        }
    rows_free(rows);
}

START_TEST(contain_keeps_the_shape_between_black_bars)
{
    struct dot_grid grid = grid_number(_i);
    struct picture anamorphic = picture_shape(PICTURE_YUV8, 90, 72);
    anamorphic.pixel_aspect = 64 / 45.0;
    assert_covers(grid, anamorphic, 1, grid.aspect * 9 / 16);
    assert_covers(grid, picture_shape(PICTURE_BGRA, 91, 160), 91 / 160.0 / grid.aspect, 1);
}
END_TEST

START_TEST(contain_fills_the_glass_with_a_shape_within_three_percent_of_it)
{
    struct dot_grid grid = _i ? grid_acx306ak() : grid_acx301akm();
    assert_covers(grid, picture_shape(PICTURE_YUV8, 64, 48), 1, 1);
    assert_covers(grid, picture_shape(PICTURE_YUV8, 80, 64), 1.25 / grid.aspect, 1);
    assert_covers(grid, picture_shape(PICTURE_YUV8, 142, 100), 1, grid.aspect / 1.42);
}
END_TEST

START_TEST(the_thinnest_picture_still_shows)
{
    struct convert_settings settings = settings_for(grid_acx306ak());
    settings.fit = FIT_CONTAIN;
    struct picture shape =
        picture_shape(PICTURE_GREY8, _i ? 1 : PICTURE_MAX_SIDE, _i ? PICTURE_MAX_SIDE : 1);
    uint8_t **rows = convert_scene(&settings, shape, paint_flat, white);
    int lit = 0;
    for (int row = 0; row < settings.grid.rows; row++)
        for (int dot = 0; dot < grid_dots(&settings.grid); dot++)
            lit += rows[row][dot] == 255;
    ck_assert_int_eq(lit, _i ? 3 * settings.grid.rows : grid_dots(&settings.grid));
    rows_free(rows);
}
END_TEST

START_TEST(cover_shows_the_middle)
{
    /* Twice as wide, or as tall, as the glass: half the cycles are left. */
    struct convert_settings settings = settings_for(grid_lcx016al());
    settings.fit = FIT_COVER;
    struct picture shape = picture_shape(PICTURE_NV12, _i ? 200 : 800, 300);
    struct wave wave = grey_wave(_i ? 0 : 40, _i ? 40 : 0),
                shown = grey_wave(wave.across / 2, wave.down / 2);
    uint8_t **rows = convert_scene(&settings, shape, paint_wave, &wave);
    struct wave_fit fit = fit_wave(&settings.grid, rows, &shown, 0, 0);
    ck_assert_double_eq_tol(fit.gain, 1, 0.05);
    ck_assert_double_eq_tol(fit.late_cycles, 0, 0.002);
    rows_free(rows);
}
END_TEST

static struct picture random_picture(enum picture_format format, int width, int height)
{
    struct picture picture = picture_shape(format, width, height);
    picture.full_range = true;
    frame_allocate(&picture);
    uint64_t seed = 1;
    for (int plane = 0; plane < 3; plane++)
        for (int y = 0; y < plane_rows(&picture, plane); y++)
            for (int x = 0; x < width; x++)
                frame_row(&picture, plane, y)[x] = (uint8_t)random_next(&seed);
    return picture;
}

static int pixel_or_black(const struct picture *picture, int plane, int x, int y)
{
    bool inside = x >= 0 && x < picture->width && y >= 0 && y < picture->height;
    return inside ? frame_row(picture, plane, y)[x] : 0;
}

START_TEST(fit_none_centres_the_pixels_unchanged)
{
    static const int sizes[][2] = {{832, 624}, {100, 50}, {1000, 700}, {832, 624}};
    struct convert_settings settings = settings_for(grid_lcx016al());
    settings.fit = FIT_NONE;
    struct picture grey = random_picture(PICTURE_GREY8, sizes[_i][0], sizes[_i][1]), picture = grey;
    if (_i == 3) {
        picture.format = PICTURE_RGB8;
        picture.planes[1] = picture.planes[2] = grey.planes[0];
        picture.strides[1] = picture.strides[2] = grey.strides[0];
    }
    uint8_t **rows = convert_once(&settings, &picture);
    for (int y = 0; y < 624; y++)
        for (int x = 0; x < 832; x++)
            if (rows[y][x + 1] !=
                pixel_or_black(&grey, 0, x + (grey.width - 832) / 2, y + (grey.height - 624) / 2))
                ck_abort_msg("dot %d, %d differs", x, y);
    rows_free(rows);
    frame_free(&grey);
}
END_TEST

START_TEST(fit_none_gives_a_delta_grids_line_its_pixel_on_every_row)
{
    bool mirrored = _i;
    struct convert_settings settings =
        settings_for(mirrored ? grid_mirrored(grid_acx306ak()) : grid_acx306ak());
    settings.fit = FIT_NONE;
    struct picture picture = random_picture(PICTURE_RGB8, 490, 240);
    uint8_t **rows = convert_once(&settings, &picture);
    for (int row = 0; row < 240; row++)
        for (int line = 0; line < 490; line++) {
            int dot = mirrored ? (163 - line / 3) * 3 + line % 3 : line;
            int colour = (int)grid_dot_colour(&settings.grid, dot);
            if (rows[row][dot] != frame_row(&picture, colour, row)[mirrored ? 489 - line : line])
                ck_abort_msg("row %d, line %d differs", row, line);
        }
    rows_free(rows);
    frame_free(&picture);
}
END_TEST

START_TEST(a_dot_exact_picture_gives_each_dot_the_pixel_that_it_lies_in)
{
    struct convert_settings settings = settings_for(grid_number(_i));
    const struct dot_grid *grid = &settings.grid;
    struct picture picture = random_picture(PICTURE_RGB8, grid->width, grid->rows);
    picture.dot_exact = true;
    uint8_t **rows = convert_once(&settings, &picture);
    for (int row = 0; row < grid->rows; row++)
        for (int dot = 0; dot < grid_dots(grid); dot++) {
            int x = (int)fmin(fmax(grid_dot_x(grid, row, dot), 0), grid->width - 1);
            if (rows[row][dot] != frame_row(&picture, (int)grid_dot_colour(grid, dot), row)[x])
                ck_abort_msg("row %d, dot %d differs", row, dot);
        }
    rows_free(rows);
    frame_free(&picture);
}
END_TEST

static double gain_of(struct convert_settings settings, struct picture shape, struct wave wave)
{
    uint8_t **rows = convert_scene(&settings, shape, paint_wave, &wave);
    double gain = fit_wave(&settings.grid, rows, &wave, 1, 0).gain;
    rows_free(rows);
    return gain;
}

/* A TV line is half a cycle in the picture's height. */
static double gain_at_tv_lines(struct convert_settings settings, double lines)
{
    return gain_of(settings, picture_shape(PICTURE_YUV8, 1920, 8),
                   grey_wave(lines / 2 * settings.grid.aspect, 0));
}

START_TEST(the_rated_resolution_passes_and_what_lies_beyond_does_not)
{
    ck_assert_double_ge(gain_at_tv_lines(settings_for(grid_acx301akm()), 400), 0.40);
    ck_assert_double_le(gain_at_tv_lines(settings_for(grid_acx301akm()), 660), 0.15);
    ck_assert_double_ge(gain_at_tv_lines(settings_for(grid_acx306ak()), 220), 0.40);
    ck_assert_double_le(gain_at_tv_lines(settings_for(grid_acx306ak()), 370), 0.15);
}
END_TEST

START_TEST(level_lines_finer_than_the_rows_are_stopped_at_any_height)
{
    static const int heights[] = {1080, 2160, PICTURE_MAX_SIDE};
    struct convert_settings settings = settings_for(grid_acx301akm());
    struct picture shape = picture_shape(PICTURE_GREY8, 4, heights[_i]);
    for (int cycles = 190; cycles < shape.height / 2; cycles += shape.height / 20 + 1)
        ck_assert_double_le(gain_of(settings, shape, grey_wave(0, cycles + 0.3)), 0.15);
}
END_TEST

START_TEST(sharpness_raises_fine_contrast)
{
    struct convert_settings settings = settings_for(grid_acx301akm());
    double last = 0;
    for (int step = 0; step <= 4; step++) {
        settings.sharpness = SHARPNESS_MAX * step / 4;
        double gain = gain_at_tv_lines(settings, 250);
        ck_assert_double_gt(gain, last + 0.03);
        last = gain;
    }
}
END_TEST

START_TEST(a_grey_diagonal_that_beats_with_the_colours_is_stopped)
{
    /* Just off the colour pattern's own frequency, it would show as broad coloured bands. A
     * separable cubic passes a quarter of it. */
    struct convert_settings settings = settings_for(grid_number(_i % 2 ? 6 : _i / 2));
    const struct dot_grid *grid = &settings.grid;
    struct picture shape =
        picture_shape(_i < 3 ? PICTURE_YUV8 : PICTURE_RGB8, grid->width * 3 / 2, grid->rows * 3);
    ck_assert_double_le(
        gain_of(settings, shape, grey_wave(grid->width / 3.0 - 3, grid->rows / 2.0 - 2)), 0.02);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "places");
    tcase_add_loop_test(tests, each_dot_shows_the_picture_at_its_own_centre, 0, GRIDS);
    tcase_add_loop_test(tests, chroma_lands_where_it_is_sited, 0, COUNT_OF(sitings));
    tcase_add_loop_test(tests, both_fields_land_at_their_true_height, 0, 4);
    tcase_add_loop_test(tests, a_field_shows_nothing_of_the_other, 0, 2);

    tests = add_case(suite, "fits");
    tcase_add_loop_test(tests, contain_keeps_the_shape_between_black_bars, 0, GRIDS);
    tcase_add_loop_test(tests, contain_fills_the_glass_with_a_shape_within_three_percent_of_it, 0,
                        2);
    tcase_add_loop_test(tests, the_thinnest_picture_still_shows, 0, 2);
    tcase_add_loop_test(tests, cover_shows_the_middle, 0, 2);
    tcase_add_loop_test(tests, fit_none_centres_the_pixels_unchanged, 0, 4);
    tcase_add_loop_test(tests, fit_none_gives_a_delta_grids_line_its_pixel_on_every_row, 0, 2);
    tcase_add_loop_test(tests, a_dot_exact_picture_gives_each_dot_the_pixel_that_it_lies_in, 0, 3);

    tests = add_case(suite, "detail");
    tcase_add_test(tests, the_rated_resolution_passes_and_what_lies_beyond_does_not);
    tcase_add_loop_test(tests, level_lines_finer_than_the_rows_are_stopped_at_any_height, 0, 3);
    tcase_add_test(tests, sharpness_raises_fine_contrast);
    tcase_add_loop_test(tests, a_grey_diagonal_that_beats_with_the_colours_is_stopped, 0, 5);
}
