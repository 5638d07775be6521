/* From a picture file, through the real paneld and its bytes, to the dots on the glass model. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/replay.h"

#define MADE_UP "made-up.conf"

/* Each colour has its own phase, so a dot in the wrong place or of the wrong colour is far off. */
static double waves(double x, double y, enum dot_colour colour)
{
    return 150 + 40 * sin(2 * M_PI * (5 * x + (double)colour / 3)) + 30 * cos(2 * M_PI * 2 * y + 1);
}

static double fine_waves(double x, double y, enum dot_colour colour)
{
    return waves(4 * x, 3 * y, colour);
}

static double grey_waves(double x, double y, enum dot_colour colour)
{
    (void)colour;
    return fine_waves(2 * x, 3 * y, DOT_RED);
}

/* Typed in from the datasheets and their stated assumptions, apart from the panel files. */
static const struct layout {
    const char *panel, *mode;
    int width, rows, top_band;
    double first_centre[2]; /* of signal line 0, on even and odd rows */
    enum dot_colour order[3];
    double (*picture)(double x, double y, enum dot_colour colour);
} layouts[] = {
    {"acx301akm", "pal", 880, 228, 0, {0.75, -0.75}, {DOT_BLUE, DOT_RED, DOT_GREEN}, fine_waves},
    {"acx301akm",
     "ntsc-wide",
     880,
     171,
     28,
     {0.75, -0.75},
     {DOT_BLUE, DOT_RED, DOT_GREEN},
     fine_waves},
    {"acx306ak", "ntsc", 490, 240, 0, {0.75, -0.75}, {DOT_BLUE, DOT_RED, DOT_GREEN}, fine_waves},
    {"lcx016al", "mac17", 832, 624, 0, {-0.5, -0.5}, {0}, grey_waves},
    {"lcx016al", "svga", 800, 600, 0, {-4.5, -4.5}, {0}, grey_waves},
    {MADE_UP, "fifty", 96, 40, 0, {-0.25, 1.25}, {DOT_RED, DOT_GREEN, DOT_BLUE}, waves},
};

static double rms_error(const struct replay *replay, const struct layout *layout, bool mirror,
                        bool flip, double shift_dots)
{
    double squares = 0;
    long count = 0;
    for (int row = 4; row < layout->rows - 4; row++) {
        int glass_row = layout->top_band + row;
        for (int line = 12; line < layout->width - 12; line++, count++) {
            double x = (line + layout->first_centre[glass_row % 2] + shift_dots) / layout->width;
            double y = (row + 0.5) / layout->rows;
            double wanted =
                layout->picture(mirror ? 1 - x : x, flip ? 1 - y : y, layout->order[line % 3]);
            squares += pow(replay_grey(replay, glass_row, line) - wanted, 2);
        }
    }
    return sqrt(squares / (double)count);
}

START_TEST(each_dot_shows_the_picture_at_its_own_centre_in_its_own_colour)
{
    const struct layout *layout = &layouts[_i / 2];
    bool reversed = _i % 2;
    must_run("cp \"$PANELD_SOURCE\"/tests/daemon/" MADE_UP " .");
    write_picture("in.ppm", 1200, 700, layout->picture);
    must_run("paneld --panel %s --mode %s --fit stretch --fast %s --output file:out in.ppm",
             layout->panel, layout->mode, reversed ? "--mirror --flip" : "");
    struct replay *replay = replay_stream("out", layout->panel);
    ck_assert_msg(replay->report.violations == 0, "%s", replay->report.first_violation);
    ck_assert_int_eq(replay->fields, 2);
    double error = rms_error(replay, layout, reversed, reversed, 0);
    ck_assert_double_lt(error, 1.5);
    ck_assert_double_lt(error, rms_error(replay, layout, reversed, reversed, 0.25));
    ck_assert_double_lt(error, rms_error(replay, layout, reversed, reversed, -0.25));
    replay_free(replay);
}
END_TEST

START_TEST(a_made_up_panel_gets_its_own_clock_and_voltages)
{
    must_run("cp \"$PANELD_SOURCE\"/tests/daemon/" MADE_UP " . && panelctl check " MADE_UP);
    must_run("paneld --panel " MADE_UP " --mode fifty --fast --output file:out pattern:black");
    struct outcome inspected = must_run("panelctl inspect out");
    assert_contains(inspected.out, "960000 ticks, 50.000 Hz");
    assert_contains(inspected.out, "one every 24 ticks");
    assert_contains(inspected.out, "centre 4.500, COM 4.200, black 7.800 and 1.200");
}
END_TEST

START_TEST(a_random_picture_arrives_dot_for_dot_through_a_pipe)
{
    enum { WIDTH = 832, HEIGHT = 624, LEAD_DOTS = 1 };
    static uint8_t pixels[HEIGHT][WIDTH];
    double volts_of[256] = {0};
    uint64_t seed = 8;
    long strays = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        pixels[i / WIDTH][i % WIDTH] = (uint8_t)random_next(&seed);
    write_file("in.raw", pixels, sizeof pixels);
    must_run("cat in.raw | paneld --panel lcx016al --mode mac17 --fit none --fast %s --at-end hold "
             "--fields 3 --input-format rawvideo --input-option video_size=832x624 "
             "--input-option pixel_format=gray --output file:out -",
             _i ? "--mirror --flip" : "");
    struct replay *replay = replay_stream("out", "lcx016al");
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            double volts = replay_volts(replay, y, LEAD_DOTS + x);
            double *known = &volts_of[_i ? pixels[HEIGHT - 1 - y][WIDTH - 1 - x] : pixels[y][x]];
            strays += *known != 0 && fabs(*known - volts) > 1e-4;
            *known = volts;
        }
    }
    ck_assert_int_eq(strays, 0);
    for (int grey = 1; grey < 256; grey++)
        ck_assert_double_lt(volts_of[grey], volts_of[grey - 1] - 0.002);
    ck_assert_double_eq_tol(volts_of[186], 1.8, 0.01);
    replay_free(replay);
}
END_TEST

static double mid_grey(double x, double y, enum dot_colour colour)
{
    (void)x, (void)y, (void)colour;
    return 186;
}

START_TEST(each_projector_panel_has_its_own_curve)
{
    static const double v50[] = {1.7, 1.8, 1.9};
    static const char *const streams[] = {"r", "g", "b"};
    write_picture("in.ppm", 64, 48, mid_grey);
    must_run("paneld --panel lcx016al --mode vga --projector --fast --red-output file:r "
             "--green-output file:g --blue-output file:b in.ppm");
    for (int i = 0; i < 3; i++) {
        struct replay *replay = replay_stream(streams[i], "lcx016al");
        ck_assert_int_eq(replay->fields, 2);
        ck_assert_double_eq_tol(replay_volts(replay, 240, 320), v50[i], 0.01);
        replay_free(replay);
    }
}
END_TEST

static double one_white_square(double x, double y, enum dot_colour colour)
{
    (void)colour;
    return x > 0.25 && x < 0.3 && y > 0.25 && y < 0.3 ? 255 : 0;
}

static void find_square(const char *stream, double *x, double *y)
{
    struct replay *replay = replay_stream(stream, "lcx016al");
    double sum = 0;
    *x = *y = 0;
    for (int row = 0; row < 480; row++) {
        for (int line = 1; line <= 640; line++) {
            double weight = replay_volts(replay, row, line) < 1.8;
            sum += weight;
            *x += weight * (line - 0.5);
            *y += weight * (row + 0.5);
        }
    }
    *x /= sum;
    *y /= sum;
    replay_free(replay);
}

START_TEST(each_projector_panel_has_its_own_mirror_flip_and_offset)
{
    double x = 0, y = 0;
    write_picture("in.ppm", 640, 480, one_white_square);
    must_run("paneld --panel lcx016al --mode vga --projector --fast --red-output file:r "
             "--green-output file:g --blue-output file:b --red-offset 3,-2 --green-mirror "
             "--blue-flip in.ppm");
    find_square("r", &x, &y);
    ck_assert(fabs(x - 179) < 0.1 && fabs(y - 130) < 0.1);
    find_square("g", &x, &y);
    ck_assert(fabs(x - 464) < 0.1 && fabs(y - 132) < 0.1);
    find_square("b", &x, &y);
    ck_assert(fabs(x - 176) < 0.1 && fabs(y - 348) < 0.1);
}
END_TEST

static double colour_bars(double x, double y, enum dot_colour colour)
{
    (void)y;
    return (int)(x * 8) >> colour & 1 ? 255 : 0;
}

START_TEST(the_projector_shows_colour_bars_in_colour)
{
    write_picture("in.ppm", 832, 624, colour_bars);
    must_run("paneld --panel lcx016al --mode mac17 --projector --green-mirror --blue-flip --fast "
             "--snapshot out.png in.ppm && ffmpeg -v error -i out.png -vf scale=8:1:flags=neighbor "
             "-pix_fmt rgb24 -f rawvideo out.rgb");
    uint8_t *rgb = (uint8_t *)read_file("out.rgb", NULL);
    for (int i = 0; i < 8 * 3; i++)
        ck_assert_int_le(abs(rgb[i] - (i / 3 >> i % 3 & 1) * 255), 2);
    free(rgb);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "dots");
    tcase_add_loop_test(tests, each_dot_shows_the_picture_at_its_own_centre_in_its_own_colour, 0,
                        2 * COUNT_OF(layouts));
    tcase_add_test(tests, a_made_up_panel_gets_its_own_clock_and_voltages);
    tcase_add_loop_test(tests, a_random_picture_arrives_dot_for_dot_through_a_pipe, 0, 2);
    tcase_add_test(tests, each_projector_panel_has_its_own_curve);
    tcase_add_test(tests, each_projector_panel_has_its_own_mirror_flip_and_offset);
    tcase_add_test(tests, the_projector_shows_colour_bars_in_colour);
}
