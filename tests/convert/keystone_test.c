/* Keystone and overscan, against places that are worked out apart from the converter. */
#include <math.h>
#include <string.h>

#include "convert/projection.h"
#include "convert/scenes.h"
#include "support/support.h"

static const double white[] = {255, 255, 255};

static const struct quad shapes[] = {
    {{{0.08, 0}, {0.92, 0}, {1, 1}, {0, 1}}},                    /* a projector tilted upwards */
    {{{0.02, 0.01}, {0.99, 0.03}, {0.97, 0.99}, {0.005, 0.97}}}, /* a panel a little askew */
    {{{0.3, 0.1}, {0.8, 0.25}, {0.95, 0.7}, {0.1, 0.95}}},
    {{{-0.2, -0.1}, {1.3, 0.1}, {1.1, 1.2}, {0.1, 0.9}}}, /* partly off the glass */
    {{{0.9, 0.1}, {0.9, 0.9}, {0.1, 0.9}, {0.1, 0.1}}},   /* a quarter turn */
    {{{0.9, 0.1}, {0.1, 0}, {0, 1}, {1, 0.9}}},           /* seen from behind */
};

enum { SHAPES = COUNT_OF(shapes), GRIDS = 4 };

static struct convert_settings keystoned(int grid_number, int shape)
{
    struct dot_grid grid = grid_number < 2 ? grid_acx306ak() : grid_lcx016al();
    grid.rows = 120;
    grid.groups = 240 / grid.lanes;
    grid.width = 238;
    for (int lane = 0; grid_number == 3 && lane < grid.lanes; lane++) {
        grid.lane_colour[lane] = DOT_BLUE;
        grid.lane_x[0][lane] = grid.lane_x[1][lane] += 1.3;
        grid.offset_y = -0.4;
    }
    struct convert_settings settings = settings_for(grid_number == 1 ? grid_mirrored(grid) : grid);
    settings.correct_keystone = true;
    settings.keystone = shapes[shape];
    return settings;
}

static bool on_glass(const struct dot_grid *grid, int row, int dot)
{
    return fabs(grid_dot_x(grid, row, dot) - grid->width / 2.0) < grid->width / 2.0 - 3;
}

/* `zoom` is the share of the picture's width and height that shows. This frees the rows. */
static void assert_shows(const struct convert_settings *settings, uint8_t **rows,
                         const struct wave *wave, double zoom)
{
    const struct dot_grid *grid = &settings->grid;
    const struct projection projection = projection_of(settings);
    int compared = 0;
    double squares = 0;
    for (int row = 2; row < grid->rows - 2; row++)
        for (int dot = 0; dot < grid_dots(grid); dot++) {
            struct place place = projection_place(&projection, row, dot);
            enum dot_colour colour = grid_dot_colour(grid, dot);
            double rgb[3] = {0}, within = 0;
            if (place_is_inside(place, 0.05) && on_glass(grid, row, dot)) {
                paint_wave(wave, 0.5 + (place.u - 0.5) * zoom, 0.5 + (place.v - 0.5) * zoom, rgb);
                within = 3.5; /* the picture is rounded five times on its way */
                compared++;
            } else if (place_is_inside(place, -0.08)) {
                continue;
            }
            double due = rgb[colour == DOT_LUMA ? DOT_GREEN : colour];
            squares += pow(rows[row][dot] - due, 2);
            if (fabs(rows[row][dot] - due) > within)
                ck_abort_msg("row %d, dot %d is %d, not %g", row, dot, rows[row][dot], due);
        }
    ck_assert_int_gt(compared, grid->rows * grid->width / 4);
    ck_assert_double_le(sqrt(squares / compared), 1);
    rows_free(rows);
}

static struct wave wave_for(const struct dot_grid *grid)
{
    if (grid->delta) /* its filter lifts a finer wave */
        return (struct wave){3.5, 2.5, {80, 50, -70}};
    return grid->lane_colour[0] == DOT_LUMA ? grey_wave(7, 4) : (struct wave){7, 4, {80, 50, -70}};
}

/* The wave climbs 7 to 15 levels from one dot to the next. */
START_TEST(each_dot_shows_its_own_place_and_the_rest_is_black)
{
    struct convert_settings settings = keystoned(_i % GRIDS, _i / GRIDS);
    struct wave wave = wave_for(&settings.grid);
    struct picture shape = picture_shape(PICTURE_RGB8, 400, 300);
    shape.field = (enum picture_field)(_i % 3);
    settings.linear_light = _i % 5 == 0;
    assert_shows(&settings, convert_scene(&settings, shape, paint_wave, &wave), &wave, 1);
}
END_TEST

START_TEST(overscan_shows_the_middle_with_a_keystone_or_without)
{
    struct convert_settings settings = keystoned(_i / 2, 0);
    struct wave wave = wave_for(&settings.grid);
    settings.overscan_percent = 10;
    settings.correct_keystone = _i % 2;
    if (!settings.correct_keystone)
        settings.keystone = (struct quad){{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
    struct picture shape = picture_shape(PICTURE_RGB8, 400, 300);
    assert_shows(&settings, convert_scene(&settings, shape, paint_wave, &wave), &wave, 0.9);
}
END_TEST

START_TEST(a_pattern_follows_the_keystone_unless_it_stays_put)
{
    struct convert_settings settings = keystoned(2, 2);
    struct wave wave = grey_wave(7, 4);
    struct picture card = picture_shape(PICTURE_RGB8, settings.grid.width, settings.grid.rows);
    card.dot_exact = true;
    assert_shows(&settings, convert_scene(&settings, card, paint_wave, &wave), &wave, 1);

    card.stays_put = true;
    uint8_t **put = convert_scene(&settings, card, paint_wave, &wave);
    settings.correct_keystone = false;
    uint8_t **plain = convert_scene(&settings, card, paint_wave, &wave);
    for (int row = 0; row < settings.grid.rows; row++)
        ck_assert_mem_eq(put[row], plain[row], (size_t)grid_dots(&settings.grid));
    rows_free(put);
    rows_free(plain);
}
END_TEST

static double row_light(const struct dot_grid *grid, const uint8_t *dots)
{
    double light = 0;
    for (int dot = 0; dot < grid_dots(grid); dot++)
        light += pow(dots[dot] / 255.0, 2.2);
    return light;
}

/* Whole dots would be up to one off, and the edge would look like stairs. */
START_TEST(each_row_has_the_light_of_the_shapes_width_there)
{
    struct convert_settings settings = keystoned(2, 0);
    const struct dot_grid *grid = &settings.grid;
    uint8_t **rows =
        convert_scene(&settings, picture_shape(PICTURE_YUV8, 64, 48), paint_flat, white);
    for (int row = 0; row < grid->rows; row++)
        ck_assert_double_eq_tol(row_light(grid, rows[row]),
                                grid->width * (0.84 + 0.16 * (row + 0.5) / grid->rows), 0.05);
    rows_free(rows);
}
END_TEST

START_TEST(the_bars_of_a_wide_picture_move_with_it)
{
    struct convert_settings settings = keystoned(2, 2);
    settings.fit = FIT_CONTAIN;
    const struct projection projection = projection_of(&settings);
    uint8_t **rows =
        convert_scene(&settings, picture_shape(PICTURE_YUV8, 80, 30), paint_flat, white);
    for (int row = 0; row < settings.grid.rows; row++)
        for (int dot = 0; dot < grid_dots(&settings.grid); dot++) {
            struct place place = projection_place(&projection, row, dot);
            place.v = 2 * place.v - 0.5; /* 8:3 takes half the height of 4:3 */
            bool inside = place_is_inside(place, 0.03);
            if ((inside || !place_is_inside(place, -0.03)) && rows[row][dot] != 255 * inside)
                ck_abort_msg("row %d, dot %d is %d", row, dot, rows[row][dot]);
        }
    rows_free(rows);
}
END_TEST

/* Like a photograph's, its detail has the same power in each octave. The finest is at 0.4 cycles to
 * a dot, so the right value of a dot is the scene's own. */
static void paint_detail(const void *context, double u, double v, double rgb[3])
{
    const struct dot_grid *grid = context;
    double grey = 128, cycles_per_dot = 0.4;
    for (int i = 0; i < 12; i++) {
        double angle = 2.4 * i;
        double dots = cos(angle) * u * grid->width + sin(angle) * v * grid->rows;
        grey += 10 * cos(2 * M_PI * cycles_per_dot * dots + i);
        cycles_per_dot *= 0.85;
    }
    rgb[0] = rgb[1] = rgb[2] = grey;
}

START_TEST(resampling_twice_loses_at_most_a_decibel_to_resampling_once)
{
    struct convert_settings settings = keystoned(2, _i % 2);
    const struct dot_grid *grid = &settings.grid;
    const struct projection projection = projection_of(&settings);
    struct picture picture = picture_shape(PICTURE_GREY8, _i < 2 ? 550 : 238, _i < 2 ? 208 : 120);
    picture.full_range = true;
    frame_allocate(&picture);
    frame_paint(&picture, paint_detail, grid);
    uint8_t **rows = convert_once(&settings, &picture);
    double once = 0, twice = 0, rgb[3];
    for (int row = 0; row < grid->rows; row++)
        for (int dot = 0; dot < grid_dots(grid); dot++) {
            struct place place = projection_place(&projection, row, dot);
            if (!place_is_inside(place, 0.03))
                continue;
            paint_detail(grid, place.u, place.v, rgb);
            once += pow(
                round(projection_resample(&projection, &picture, BY_CUBIC, row, dot)) - rgb[0], 2);
            twice += pow(rows[row][dot] - rgb[0], 2);
        }
    ck_assert_double_le(10 * log10(twice / once), 1);
    rows_free(rows);
    frame_free(&picture);
}
END_TEST

START_TEST(corners_that_fold_or_flatten_the_picture_are_refused)
{
    static const struct quad wrong[] = {{{{0, 0}, {1, 0}, {0, 1}, {1, 1}}},
                                        {{{0, 0}, {1, 0}, {0.3, 0.3}, {0, 1}}},
                                        {{{0, 0}, {1, 0}, {2, 0}, {0, 1}}},
                                        {{{0, 0}, {0, 0}, {0, 0}, {0, 0}}},
                                        {{{NAN, 0}, {1, 0}, {1, 1}, {0, 1}}}};
    struct error error;
    struct convert_settings settings = keystoned(2, 0);
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        settings.keystone = wrong[i];
        ck_assert(!converter_create(&settings, &error));
        assert_contains(error.text, "clockwise from the top left");
    }
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "keystone");
    tcase_add_loop_test(tests, each_dot_shows_its_own_place_and_the_rest_is_black, 0,
                        SHAPES * GRIDS);
    tcase_add_loop_test(tests, overscan_shows_the_middle_with_a_keystone_or_without, 0, 2 * GRIDS);
    tcase_add_test(tests, a_pattern_follows_the_keystone_unless_it_stays_put);
    tcase_add_test(tests, each_row_has_the_light_of_the_shapes_width_there);
    tcase_add_test(tests, the_bars_of_a_wide_picture_move_with_it);
    tcase_add_loop_test(tests, resampling_twice_loses_at_most_a_decibel_to_resampling_once, 0, 4);
    tcase_add_test(tests, corners_that_fold_or_flatten_the_picture_are_refused);
}
