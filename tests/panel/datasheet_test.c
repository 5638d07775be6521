/* The shipped panels against their datasheets, and what follows from a panel. */
#include <math.h>

#include "panel/panels.h"

#define TICK_NS (1000 / 48.0)

static const char *const names[] = {"acx301akm", "ACX306AK", "Lcx016al"};

static void assert_time(struct panel_time time, double min_ns, double typical_ns, double max_ns)
{
    ck_assert_double_eq_tol(time.min_ns, min_ns, 1e-6);
    ck_assert_double_eq_tol(time.max_ns, max_ns, 1e-6);
    ck_assert_double_eq_tol(time.ticks * TICK_NS, typical_ns, TICK_NS / 2);
}

static void assert_volts(struct panel_volts level, double min, double typical, double max)
{
    ck_assert(level.min == min && level.max == max);
    ck_assert_double_eq_tol(level.volts, typical, 0.0015);
}

START_TEST(the_acx301akm_has_its_datasheets_figures)
{
    struct panel panel;
    must_load(&panel, "acx301akm");
    assert_time(panel.timing.hst_setup, 137, 167, 197);
    assert_time(panel.timing.hst_hold, -30, 0, 30);
    assert_time(panel.timing.vst_setup, 30e3, 32e3, 34e3);
    assert_time(panel.timing.vst_hold, -34e3, -32e3, -30e3);
    assert_time(panel.timing.gate_low, 5400, 5500, 5600);
    assert_time(panel.timing.gate_lead, 2400, 2500, 2600);
    assert_time(panel.timing.precharge_lead, 900, 1100, 1300);
    assert_time(panel.timing.precharge_width, 2800, 3000, 3300);
    assert_time(panel.timing.band_pulse, 1928e3, 1933e3, 1938e3);
    assert_volts(panel.levels.centre, 5.3, 5.5, 5.7);
    assert_volts(panel.levels.com_below_centre, 0.25, 0.4, 0.55);
    assert_volts(panel.levels.psig, 2.3, 2.5, 2.7);
    assert_volts(panel.levels.psig_black, -INFINITY, 4, 4.5);
    ck_assert(panel.levels.video_min_volts == 1 && panel.levels.video_max_volts == 10);
    ck_assert_double_eq_tol(panel.aspect, 40.5 / 30.6, 1e-9);
}

START_TEST(the_acx306ak_has_its_datasheets_figures)
{
    struct panel panel;
    must_load(&panel, "acx306ak");
    assert_time(panel.timing.hst_setup, 300, 333, 363);
    assert_time(panel.timing.hst_hold, -30, 0, 30);
    assert_time(panel.timing.vst_setup, 30e3, 32e3, 34e3);
    assert_time(panel.timing.vst_hold, -34e3, -32e3, -30e3);
    assert_time(panel.timing.gate_low, 2900, 3000, 3100);
    assert_time(panel.timing.gate_lead, 500, 600, 700);
    assert_time(panel.timing.precharge_lead, -600, -500, -400);
    assert_time(panel.timing.precharge_width, 1400, 1500, 1600);
    assert_volts(panel.levels.centre, 5.8, 6, 6.2);
    assert_volts(panel.levels.com_below_centre, 0.4, 0.5, 0.6);
    assert_volts(panel.levels.psig, 2.3, 2.5, 2.7);
    ck_assert(panel.levels.video_min_volts == 1 && panel.levels.video_max_volts == 10.5);
    ck_assert_double_eq_tol(hypot(31.115, 31.115 / panel.aspect), 38.6, 0.05);
}

START_TEST(the_lcx016al_has_its_datasheets_figures)
{
    struct panel panel;
    must_load(&panel, "lcx016al");
    assert_time(panel.timing.hst_setup, 70, 80, 90);
    assert_time(panel.timing.hst_hold, 15, 25, 35);
    assert_time(panel.timing.vst_setup, 5e3, 10e3, 15e3);
    assert_time(panel.timing.vst_hold, 5e3, 10e3, 15e3);
    assert_time(panel.timing.gate_low, 2400, 2500, 2600);
    assert_time(panel.timing.gate_lag, 400, 500, 600);
    ck_assert_int_eq(panel.timing.gate_lead.ticks, 96);
    assert_time(panel.timing.precharge_lead, 900, 1000, 1100);
    assert_time(panel.timing.precharge_width, 1100, 1200, 1300);
    assert_time(panel.timing.blk_width, 20e3, 21e3, 22e3);
    assert_time(panel.timing.blk_lead, 32e3, 33e3, 34e3);
    assert_volts(panel.levels.centre, 6.8, 7, 7.2);
    assert_volts(panel.levels.com_below_centre, 0.3, 0.4, 0.5);
    assert_volts(panel.levels.psig, 4.3, 4.5, 4.7);
    assert_volts(panel.levels.psig_black, 4.3, 4.5, 4.7);
    ck_assert_double_eq_tol(panel_most_amplitude(&panel.levels), 4.5, 1e-9);
}

static const struct {
    const char *panel, *mode;
    int width, rows, groups, field_ticks, half_ticks, pins;
    double aspect;
} modes[] = {
    {"acx301akm", "ntsc", 880, 228, 294, 800800, 8, 0, 1.324},
    {"acx301akm", "PAL", 880, 228, 294, 960000, 8, 0, 1.324},
    {"acx301akm", "ntsc-wide", 880, 171, 294, 800800, 8, 0, 1.765},
    {"acx301akm", "pal-wide", 880, 171, 294, 960000, 8, 0, 1.765},
    {"acx306ak", "ntsc", 490, 240, 164, 800800, 16, 0, 1.361},
    {"acx306ak", "pal", 490, 240, 164, 960000, 16, 0, 1.361},
    {"lcx016al", "mac17", 832, 624, 139, 643863, 5, 0, 1.333},
    {"lcx016al", "mac17-60", 832, 624, 139, 800000, 6, 0, 1.333},
    {"lcx016al", "svga", 800, 600, 135, 664912, 6, 1, 1.333},
    {"lcx016al", "svga-60", 800, 600, 135, 800000, 6, 1, 1.333},
    {"lcx016al", "pal", 762, 572, 127, 960000, 8, 2, 1.332},
    {"lcx016al", "ntsc", 640, 480, 107, 800800, 10, 3, 1.333},
    {"lcx016al", "vga", 640, 480, 107, 800800, 10, 3, 1.333},
    {"lcx016al", "pc98", 640, 400, 107, 850762, 12, 4, 1.6},
};

START_TEST(each_mode_has_its_size_rate_clock_and_pins)
{
    struct panel panel;
    must_load(&panel, modes[_i].panel);
    const struct panel_mode *mode = mode_named(&panel, modes[_i].mode);
    ck_assert(mode->width == modes[_i].width && mode->rows == modes[_i].rows);
    ck_assert_int_eq(mode->groups, modes[_i].groups);
    ck_assert_int_eq(mode->field_ticks, modes[_i].field_ticks);
    ck_assert_int_eq(mode->half_clock.ticks, modes[_i].half_ticks);
    ck_assert_int_eq(4 * mode->mode_pins[0] + 2 * mode->mode_pins[1] + mode->mode_pins[2],
                     modes[_i].pins);
    ck_assert(mode->black_frame == (modes[_i].pins != 0));
    ck_assert(panel.delta || 2 * mode->lead_dots + mode->width == 6 * mode->groups);
    ck_assert_double_eq_tol(mode->aspect, modes[_i].aspect, 0.001);
}

START_TEST(grey_levels_land_on_the_datasheets_voltages)
{
    static const int greys[] = {255, 243, 186, 90, 0};
    static const double volts[][4][5] = {
        {{.5, 1.42, 1.82, 2.32, 4}, {.5, 1.5, 1.9, 2.4, 4}, {.5, 1.53, 1.93, 2.43, 4}},
        {{.5, 1.42, 1.82, 2.42, 4}, {.5, 1.5, 1.9, 2.5, 4}, {.5, 1.53, 1.93, 2.53, 4}},
        {{.5, 1.3, 1.7, 2.2, 4.5}, {.5, 1.5, 1.8, 2.3, 4.5}, {.5, 1.6, 1.9, 2.4, 4.5}},
    };
    struct panel panel;
    int steps[256];
    must_load(&panel, names[_i]);
    for (enum dot_colour colour = DOT_RED; colour <= DOT_LUMA; colour++) {
        neutral_amplitudes(&panel, colour, steps);
        const double *expected = volts[_i][colour == DOT_LUMA ? DOT_GREEN : colour];
        ck_assert_double_eq_tol(steps[255] * 0.003, expected[0], 0.0015);
        ck_assert_double_eq_tol(steps[0] * 0.003, expected[4], 0.0015);
        for (int i = 1; i <= 3; i++) /* 90, 50 and 10 % lie between two levels */
            ck_assert(steps[greys[i] + 1] * 0.003 < expected[i] &&
                      expected[i] < steps[greys[i] - 1] * 0.003);
        for (int grey = 1; grey < 256; grey++) {
            ck_assert_int_lt(steps[grey], steps[grey - 1]);
            ck_assert_double_eq_tol(panel_light(&panel, colour, steps[grey] * 0.003),
                                    pow(grey / 255.0, 2.2), 0.003);
        }
    }
}

START_TEST(all_levels_differ_even_on_a_cliff_of_a_curve)
{
    struct panel panel;
    int steps[256];
    load_variant(
        &panel, "lcx016al",
        "light = { green = { curve = ([0.5, 1], [0.51, 0.5], [4.49, 0.5], [4.5, 0]); }; };");
    neutral_amplitudes(&panel, DOT_LUMA, steps);
    ck_assert(steps[0] == 1500 && steps[255] == 167);
    for (int grey = 1; grey < 256; grey++)
        ck_assert_int_lt(steps[grey], steps[grey - 1]);
}

START_TEST(no_tone_leaves_the_range_from_white_to_black)
{
    struct panel panel;
    uint64_t seed = 7;
    int steps[256];
    must_load(&panel, "acx301akm");
    for (int round = 0; round < 50; round++) {
        struct panel_tone tone = {random_between(&seed, -10, 10) / 10.0,
                                  random_between(&seed, 0, 40) / 10.0,
                                  random_between(&seed, 0, 40) / 10.0,
                                  {0}};
        panel_amplitudes(&panel, DOT_RED, &tone, steps);
        bool ordered = steps[0] <= 1333 && steps[255] >= 167;
        for (int grey = 1; grey < 256; grey++)
            ordered &= steps[grey] <= steps[grey - 1];
        ck_assert(ordered);
    }
}

START_TEST(the_tone_moves_the_level_that_gives_half_the_light)
{
    static const struct {
        struct panel_tone tone;
        int grey;
    } cases[] = {{{0.2, 1, 0, {0}}, 135}, {{0, 2, 0, {0}}, 157}, {{0, 1, 1, {0}}, 128}};
    struct panel panel;
    int steps[256];
    must_load(&panel, "acx301akm");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        panel_amplitudes(&panel, DOT_GREEN, &cases[i].tone, steps);
        ck_assert_double_eq_tol(steps[cases[i].grey] * 0.003, 1.9, 0.006);
    }
}

/* The centre of the dot that clocked row 0 and 1 give to lane 0 and lane 2 of their first group. */
static const struct {
    const char *panel, *settings, *mode;
    bool mirror, flip;
    double x[2][2];
} grids[] = {
    {"acx301akm", "", "ntsc", false, false, {{0.75, 2.75}, {-0.75, 1.25}}},
    {"acx301akm", "", "ntsc", false, true, {{-0.75, 1.25}, {0.75, 2.75}}},
    /* Signal lines 879 and 881, measured from the right. */
    {"acx301akm", "", "ntsc", true, false, {{0.25, -1.75}, {1.75, -0.25}}},
    /* Glass row 198 is the last of the picture. */
    {"acx301akm", "", "pal-wide", false, true, {{0.75, 2.75}, {-0.75, 1.25}}},
    {"acx306ak",
     "glass = { dot_order = [\"red\", \"green\", \"blue\"]; };",
     "pal",
     false,
     false,
     {{2.75, 1.75}, {1.25, 0.25}}},
    {"lcx016al", "", "svga", false, false, {{-4.5, -2.5}, {-4.5, -2.5}}},
    {"lcx016al", "", "pal", true, false, {{5.5, 3.5}, {5.5, 3.5}}},
    {"lcx016al",
     "scan = { left_reverses_pins = true; };",
     "pal",
     true,
     false,
     {{0.5, 2.5}, {0.5, 2.5}}},
};

START_TEST(each_sample_lands_on_its_own_dots_centre)
{
    struct panel panel;
    struct dot_grid grid;
    load_variant(&panel, grids[_i].panel, grids[_i].settings);
    panel_grid(&panel, mode_named(&panel, grids[_i].mode), grids[_i].mirror, grids[_i].flip, &grid);
    for (int row = 0; row < 2; row++) {
        ck_assert_double_eq(grid.lane_x[row][0], grids[_i].x[row][0]);
        ck_assert_double_eq(grid.lane_x[row][2], grids[_i].x[row][1]);
    }
    ck_assert_int_eq(grid.lane_colour[0], panel.delta ? DOT_BLUE : DOT_LUMA);
    ck_assert_str_eq(panel.lane_pin[2], panel.delta ? "GREEN" : "SIG3");
}

#define NARROW (4.0 / 3)
#define WIDE (16.0 / 9)

static const struct {
    const char *panel;
    struct panel_content content;
    const char *mode;
} choices[] = {
    {"acx301akm", {0}, "ntsc"},
    {"acx301akm", {720, 576, NARROW, 50, true}, "pal"},
    {"acx301akm", {720, 480, WIDE, 59.94, true}, "ntsc-wide"},
    {"acx301akm", {1280, 720, WIDE, 25, false}, "pal-wide"},
    {"acx301akm", {1920, 800, 2.4, 23.976, false}, "ntsc-wide"},
    {"acx301akm", {600, 400, 1.5, 0, false}, "ntsc"},
    {"acx301akm", {1080, 1920, 1 / WIDE, 30, false}, "ntsc"},
    {"acx306ak", {1920, 1080, WIDE, 50, false}, "pal"},
    {"acx306ak", {1920, 1080, WIDE, 24, false}, "ntsc"},
    {"lcx016al", {0}, "mac17-60"},
    {"lcx016al", {1920, 1080, WIDE, 29.97, false}, "mac17-60"},
    {"lcx016al", {1920, 1080, WIDE, 25, false}, "pal"},
    {"lcx016al", {832, 624, NARROW, 75, false}, "mac17"},
    {"lcx016al", {800, 600, NARROW, 0, false}, "svga-60"},
    {"lcx016al", {800, 600, NARROW, 72, false}, "svga"},
    {"lcx016al", {720, 576, NARROW, 50, true}, "pal"},
    {"lcx016al", {720, 480, NARROW, 59.94, true}, "ntsc"},
    {"lcx016al", {640, 480, NARROW, 60, false}, "vga"},
    {"lcx016al", {640, 400, 1.6, 56.42, false}, "pc98"},
};

START_TEST(auto_suits_the_sources_rate_and_size)
{
    struct panel panel;
    must_load(&panel, choices[_i].panel);
    ck_assert_str_eq(panel_choose_mode(&panel, &choices[_i].content, ~0U)->name, choices[_i].mode);
}

START_TEST(auto_keeps_to_the_usable_modes)
{
    struct panel panel;
    struct panel_content content = {1920, 1080, WIDE, 60, false};
    must_load(&panel, "lcx016al");
    ck_assert_str_eq(panel_choose_mode(&panel, &content, ~3U)->name, "svga-60");
    ck_assert_ptr_null(panel_choose_mode(&panel, &content, 0));
}

static const struct {
    const char *chromaticity;
    double matrix[3][3];
} gamuts[] = {
    /* BT.709 to BT.2020, as in ITU-R BT.2087. */
    {"red = [0.708, 0.292]; green = [0.170, 0.797]; blue = [0.131, 0.046];",
     {{0.6274, 0.3293, 0.0433}, {0.0691, 0.9195, 0.0114}, {0.0164, 0.0880, 0.8956}}},
    /* sRGB to ACEScg, whose white is near D60. */
    {"red = [0.713, 0.293]; green = [0.165, 0.830]; blue = [0.128, 0.044];"
     "white = [0.32168, 0.33767];",
     {{0.6131, 0.3395, 0.0474}, {0.0702, 0.9164, 0.0135}, {0.0206, 0.1096, 0.8698}}},
};

START_TEST(gamut_correction_between_known_primaries_is_the_published_matrix)
{
    struct panel panel;
    double matrix[3][3];
    write_text("my.conf", "base = \"acx306ak\"; light = { chromaticity = { %s }; };",
               gamuts[_i].chromaticity);
    must_load(&panel, "my.conf");
    ck_assert(panel_gamut_matrix(&panel, matrix));
    for (int i = 0; i < 9; i++)
        ck_assert_double_eq_tol(matrix[i / 3][i % 3], gamuts[_i].matrix[i / 3][i % 3], 1e-4);
}

START_TEST(gamut_correction_keeps_white_and_needs_primaries)
{
    struct panel panel;
    double matrix[3][3];
    must_load(&panel, "acx301akm");
    ck_assert(panel_gamut_matrix(&panel, matrix));
    for (int row = 0; row < 3; row++)
        ck_assert_double_eq_tol(matrix[row][0] + matrix[row][1] + matrix[row][2], 1, 1e-9);
    must_load(&panel, "lcx016al");
    ck_assert(!panel_gamut_matrix(&panel, matrix));
}

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "datasheet");
    tcase_add_test(tests, the_acx301akm_has_its_datasheets_figures);
    tcase_add_test(tests, the_acx306ak_has_its_datasheets_figures);
    tcase_add_test(tests, the_lcx016al_has_its_datasheets_figures);
    tcase_add_loop_test(tests, each_mode_has_its_size_rate_clock_and_pins, 0, COUNT_OF(modes));
    tcase_add_loop_test(tests, grey_levels_land_on_the_datasheets_voltages, 0, COUNT_OF(names));
    tcase_add_test(tests, all_levels_differ_even_on_a_cliff_of_a_curve);
    tcase_add_test(tests, no_tone_leaves_the_range_from_white_to_black);
    tcase_add_test(tests, the_tone_moves_the_level_that_gives_half_the_light);
    tcase_add_loop_test(tests, each_sample_lands_on_its_own_dots_centre, 0, COUNT_OF(grids));
    tcase_add_loop_test(tests, auto_suits_the_sources_rate_and_size, 0, COUNT_OF(choices));
    tcase_add_test(tests, auto_keeps_to_the_usable_modes);
    tcase_add_loop_test(tests, gamut_correction_between_known_primaries_is_the_published_matrix, 0,
                        COUNT_OF(gamuts));
    tcase_add_test(tests, gamut_correction_keeps_white_and_needs_primaries);
}
