/* Temperature and white balance on the glass, and the picture's settings through set and save. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>

#include "daemon/replay.h"
#include "virtual/look.h"

static double volts_for(const char *panel, const char *options, int grey, int line)
{
    must_run("paneld --panel %s --fast --output file:out %s pattern:grey=%d", panel, options, grey);
    struct replay *replay = replay_stream("out", panel);
    double volts = replay_volts(replay, 100, line);
    replay_free(replay);
    return volts;
}

/* The LCX016AL's datasheet gives V90, V50 and V10, which are these greys, at 25 and at 60 C. */
START_TEST(temperature_moves_the_curve_between_the_datasheets_points)
{
    static const struct {
        const char *celsius;
        int grey;
        double volts;
    } cases[] = {{"25", 186, 1.8},    {"60", 243, 1.4}, {"60C", 186, 1.7}, {"60", 90, 2.2},
                 {"42.5", 186, 1.75}, {"0", 186, 1.8},  {"80", 186, 1.7},  {"60", 0, 4.5}};
    char options[64];
    snprintf(options, sizeof options, "--mode vga --temperature %s", cases[_i].celsius);
    ck_assert_double_eq_tol(volts_for("lcx016al", options, cases[_i].grey, 60), cases[_i].volts,
                            0.012); /* 90 is a little more than 10 % */
}
END_TEST

START_TEST(curves_that_were_measured_hot_are_not_moved_twice)
{
    write_text("hot.conf", "base = \"lcx016al\"; light = { curves_at_C = 60; };");
    ck_assert_double_eq_tol(volts_for("hot.conf", "--mode vga", 186, 60), 1.8, 0.007);
    ck_assert_double_eq_tol(volts_for("hot.conf", "--mode vga --temperature 25", 186, 60), 1.9,
                            0.007);
}
END_TEST

static void glass_light(const char *options, double light[3])
{
    must_run("paneld --fast --snapshot glass.png %s", options);
    struct canvas canvas = look_at("glass.png");
    for (enum dot_colour colour = DOT_RED; colour <= DOT_BLUE; colour++)
        light[colour] = light_near(&canvas, 0.5, 0.5, colour);
    free(canvas.rgb);
}

START_TEST(the_virtual_glass_is_as_warm_as_it_is_said_to_be)
{
    double light[3];
    glass_light("--panel lcx016al --mode vga --temperature 60 pattern:grey=186", light);
    ck_assert_double_eq_tol(light[DOT_GREEN], 0.5, 0.01);
}
END_TEST

START_TEST(gains_scale_each_colours_light)
{
    double light[3];
    glass_light(
        _i ? "--projector --panel lcx016al --mode vga --white-balance 2,1.6,1 pattern:grey=186"
           : "--panel acx306ak --white-balance '1, 0.8, 0.5' pattern:grey=186",
        light);
    ck_assert_double_eq_tol(light[DOT_RED], 0.5, 0.01);
    ck_assert_double_eq_tol(light[DOT_GREEN], 0.4, 0.01);
    ck_assert_double_eq_tol(light[DOT_BLUE], 0.25, 0.01);
}
END_TEST

/* CIE illuminants A, D50, D65 and D93, from the light of sRGB's primaries by sRGB's own matrix. */
START_TEST(a_colour_temperature_gives_the_standard_white)
{
    static const double whites[][3] = {{2856, 0.4476, 0.4074},
                                       {5003, 0.3457, 0.3585},
                                       {6504, 0.3127, 0.3290},
                                       {9305, 0.2831, 0.2971}};
    char options[128];
    double light[3];
    write_text("srgb.conf", "base = \"acx306ak\"; light = { chromaticity = { red = [0.64, 0.33]; "
                            "green = [0.30, 0.60]; blue = [0.15, 0.06]; }; };");
    snprintf(options, sizeof options, "--panel srgb.conf --white-balance %gK pattern:white",
             whites[_i][0]);
    glass_light(options, light);
    double x = 0.4124 * light[0] + 0.3576 * light[1] + 0.1805 * light[2];
    double y = 0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2];
    double z = 0.0193 * light[0] + 0.1192 * light[1] + 0.9505 * light[2];
    ck_assert_double_eq_tol(x / (x + y + z), whites[_i][1], 0.002);
    ck_assert_double_eq_tol(y / (x + y + z), whites[_i][2], 0.002);
    ck_assert_double_eq_tol(fmax(light[0], fmax(light[1], light[2])), 1, 0.005);
}
END_TEST

START_TEST(a_wrong_setting_is_refused_with_its_cause)
{
    static const char *const cases[][2] = {
        {"--panel lcx016al --white-balance 5000K", "lcx016al has no colours"},
        {"--panel acx306ak --white-balance 1,1", "three gains"},
        {"--panel acx306ak --white-balance 500K", "2000K to 25000K"},
        {"--panel acx306ak --temperature 140F", "degrees Celsius"},
        {"--panel acx306ak --temperature $PWD/none", "none: No such file"},
        {"--panel acx306ak --overdrive-strength 5", "from 0 to 4"}};
    struct outcome outcome = run("paneld --fast --output null %s pattern:white", cases[_i][0]);
    ck_assert_int_eq(outcome.status, 2);
    assert_contains(outcome.err, cases[_i][1]);
}
END_TEST

START_TEST(save_keeps_every_setting)
{
    static const char *const settings[] = {"overdrive=true",
                                           "overdrive-strength=1.25",
                                           "temperature=\"$PWD/a \\\"sensor\"",
                                           "linear-light=true",
                                           "overscan=4.5",
                                           "keystone=0.05,0,0.95,0.01,1,1,0,1",
                                           "white-balance=5000K"};
    char options[512] = "";
    write_text("a \"sensor", "10\n");
    pid_t daemon = start("paneld --panel acx306ak --output null --socket s pattern:grey");
    wait_until("panelctl --socket s save plain.conf");
    ck_assert_int_eq(run("grep picture plain.conf").status, 1);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        int name = (int)strcspn(settings[i], "=");
        must_run("panelctl --socket s set %.*s %s", name, settings[i], settings[i] + name + 1);
        snprintf(options + strlen(options), sizeof options - strlen(options), " --%s", settings[i]);
    }
    must_run("panelctl --socket s save mine.conf && panelctl --socket s save mine.conf");
    ck_assert_int_eq(finish(daemon, SIGTERM), 0);

    const char *play = "paneld --fast --fields 4 --input-format lavfi testsrc2=r=60 --output file:";
    must_run("%sgiven --panel acx306ak %s && %ssaved --panel mine.conf && cmp given saved", play,
             options, play);
    must_run("%splain --panel acx306ak && ! cmp plain saved", play);
    must_run("%sundone --panel mine.conf --no-overdrive --temperature 25 --no-linear-light "
             "--overscan 0 --keystone off --white-balance off && cmp plain undone",
             play);
}
END_TEST

START_TEST(each_of_a_projectors_panels_saves_its_own_corners)
{
    pid_t daemon =
        start("paneld --projector --panel lcx016al --mode pc98 --output null --socket s "
              "--keystone 0.1,0,1,0,1,1,0,1 --blue-keystone 0.2,0,1,0,1,1,0,1 pattern:grey");
    wait_until("panelctl --socket s save red.conf red && panelctl --socket s save blue.conf blue");
    ck_assert_int_eq(finish(daemon, SIGTERM), 0);
    struct outcome stats = must_run(
        "paneld --projector --panel lcx016al --mode pc98 --red-panel red.conf --blue-panel "
        "blue.conf --output null --fast --stats stats pattern:grey && cat stats");
    assert_contains(stats.out, "\"red_keystone\": \"0.1,0,1,0,1,1,0,1\"");
    assert_contains(stats.out, "\"green_keystone\": \"0,0,1,0,1,1,0,1\"");
    assert_contains(stats.out, "\"blue_keystone\": \"0.2,0,1,0,1,1,0,1\"");
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "temperature");
    tcase_add_loop_test(tests, temperature_moves_the_curve_between_the_datasheets_points, 0, 8);
    tcase_add_test(tests, curves_that_were_measured_hot_are_not_moved_twice);
    tcase_add_test(tests, the_virtual_glass_is_as_warm_as_it_is_said_to_be);
    tests = add_case(suite, "white");
    tcase_add_loop_test(tests, gains_scale_each_colours_light, 0, 2);
    tcase_add_loop_test(tests, a_colour_temperature_gives_the_standard_white, 0, 4);
    tests = add_case(suite, "settings");
    tcase_add_loop_test(tests, a_wrong_setting_is_refused_with_its_cause, 0, 6);
    tcase_add_test(tests, save_keeps_every_setting);
    tcase_add_test(tests, each_of_a_projectors_panels_saves_its_own_corners);
}
