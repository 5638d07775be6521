/* Scaling light, against a gamma of 2.2 in floating point. */
#include <math.h>
#include <string.h>

#include "convert/scenes.h"
#include "support/support.h"

enum { FORMATS = PICTURE_BGRA + 1, WIDTH = 960, HEIGHT = 192, EDGE = 6 };

static struct convert_settings linear_settings(bool colour)
{
    struct dot_grid grid = colour ? grid_acx301akm() : grid_lcx016al();
    grid.rows = 24;
    grid.groups = 120 / grid.lanes;
    grid.width = 120;
    struct convert_settings settings = settings_for(grid);
    settings.linear_light = true;
    return settings;
}

/* `due` is by enum dot_colour. This frees the rows. */
static void assert_middle(const struct dot_grid *grid, uint8_t **rows, const double *due,
                          double within)
{
    for (int row = EDGE; row < grid->rows - EDGE; row++)
        for (int dot = 2 * EDGE; dot < grid_dots(grid) - 2 * EDGE; dot++)
            if (fabs(rows[row][dot] - due[grid_dot_colour(grid, dot)]) > within)
                ck_abort_msg("row %d, dot %d is %d, not %g", row, dot, rows[row][dot],
                             due[grid_dot_colour(grid, dot)]);
    rows_free(rows);
}

static void assert_grey(const struct dot_grid *grid, uint8_t **rows, double grey, double within)
{
    assert_middle(grid, rows, (double[]){grey, grey, grey, grey}, within);
}

struct stripes {
    int across, down; /* 1 where they alternate that way */
    double colours[2][3];
};

static void paint_stripes(const void *context, double u, double v, double rgb[3])
{
    const struct stripes *stripes = context;
    int odd =
        ((int)(u * (double)WIDTH) * stripes->across + (int)(v * (double)HEIGHT) * stripes->down) %
        2;
    memcpy(rgb, stripes->colours[odd], sizeof stripes->colours[odd]);
}

START_TEST(black_and_white_stripes_give_grey_186_and_not_128)
{
    struct convert_settings settings = linear_settings(_i % 2);
    struct picture shape = picture_shape((enum picture_format)(_i / 2), WIDTH, HEIGHT);
    for (int way = 1; way <= 3; way++) {
        const struct stripes stripes = {way & 1, way >> 1, {{0, 0, 0}, {255, 255, 255}}};
        settings.linear_light = true;
        assert_grey(&settings.grid, convert_scene(&settings, shape, paint_stripes, &stripes), 186,
                    0);
        settings.linear_light = false;
        assert_grey(&settings.grid, convert_scene(&settings, shape, paint_stripes, &stripes), 128,
                    3);
    }
}
END_TEST

START_TEST(stripes_of_any_two_colours_keep_their_light)
{
    struct convert_settings settings = linear_settings(true);
    struct picture shape = picture_shape(PICTURE_YUV8, WIDTH, HEIGHT);
    shape.chroma_shift_x = shape.chroma_shift_y = 0;
    shape.full_range = true;
    uint64_t seed = (uint64_t)_i;
    struct stripes stripes = {.across = _i % 2, .down = 1 - _i % 2};
    double due[DOT_LUMA + 1] = {0};
    for (int colour = 0; colour < 3; colour++) {
        double light = 0;
        for (int odd = 0; odd < 2; odd++) {
            stripes.colours[odd][colour] = random_between(&seed, 0, 255);
            light += pow(stripes.colours[odd][colour] / 255, 2.2) / 2;
        }
        due[colour] = 255 * pow(light, 1 / 2.2);
    }
    assert_middle(&settings.grid, convert_scene(&settings, shape, paint_stripes, &stripes), due, 2);
}
END_TEST

START_TEST(every_flat_grey_stays_as_it_is)
{
    struct convert_settings settings = linear_settings(_i);
    for (int grey = 0; grey < 256; grey++) {
        const double rgb[] = {grey, grey, grey};
        assert_grey(&settings.grid,
                    convert_scene(&settings, picture_shape(PICTURE_RGB8, 161, 37), paint_flat, rgb),
                    grey, 0);
    }
}
END_TEST

/* A stale row of the ring, or a field at the wrong height, would move the wave. */
START_TEST(the_picture_lands_where_it_does_without)
{
    static const int heights[] = {50, 122, 360, 1080};
    struct convert_settings settings = linear_settings(true);
    settings.grid.rows = 100;
    struct picture shape = picture_shape(PICTURE_YUV8, 200, heights[_i / 3]);
    shape.field = (enum picture_field)(_i % 3);
    const struct wave wave = grey_wave(4, 3);
    uint8_t **rows = convert_scene(&settings, shape, paint_wave, &wave);
    for (int lane = 0; lane < settings.grid.lanes; lane++) {
        struct wave_fit fit = fit_wave(&settings.grid, rows, &wave, lane, lane % 2);
        ck_assert_double_eq_tol(fit.late_cycles, 0, 0.002);
        ck_assert_double_eq_tol(fit.gain, 1, 0.02);
    }
    rows_free(rows);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "linear light");
    tcase_add_loop_test(tests, black_and_white_stripes_give_grey_186_and_not_128, 0, 2 * FORMATS);
    tcase_add_loop_test(tests, stripes_of_any_two_colours_keep_their_light, 0, 10);
    tcase_add_loop_test(tests, every_flat_grey_stays_as_it_is, 0, 2);
    tcase_add_loop_test(tests, the_picture_lands_where_it_does_without, 0, 12);
}
