/* From readings, as spreadsheets and meters save them, to curves. */
#include <math.h>
#include <stdio.h>

#include "panel/measure.h"
#include "panel/panels.h"
#include "panel/save.h"

static bool measure(struct panel_curve curves[3], const char *name, enum dot_colour colour,
                    const char *column, struct error *error)
{
    struct panel panel;
    must_load(&panel, name);
    return measure_curves(&(struct measure_request){&panel, "r.csv", colour, column}, curves,
                          error);
}

static void must_measure(struct panel_curve curves[3], const char *name, enum dot_colour colour)
{
    struct error error;
    ck_assert_msg(measure(curves, name, colour, NULL, &error), "%s", error.text);
}

/* All say 2002 at 0.5 V, 1802 at 1.5, 1002 at 2, 202 at 2.5 and 2 at 4. */
static const char *const sheets[] = {
    "volts,light\n0.5,2002\n1.5,1802\n2,1002\n2.5,202\n4,2\n",
    "0.5 2002\n1.5 1802\n2 1002\n2.5 202\n4 2",
    "0.5 , 2002\n1.5 , 1802\n2 , 1002\n2.5 , 202\n4 , 2\n",
    "\xEF\xBB\xBFsep=;\r\nSpannung;Helligkeit\r\n0,5;2.002\r\n1,5;1.802\r\n2;1.002\r\n2,5;202\r\n4;"
    "2",
    "Essai n\xB0 3, 2026;\n;\nV;lx\n0,500;2\xA0"
    "002,0\n1,500;1\xA0"
    "802,0\n2,000;1\xA0"
    "002,0\n"
    "2,500;202,0\n4,000;2,0\n;\nMoyenne;1002\n",
    "\"Light\n(cd/m2)\",\"Voltage\"\n\"2,002\",0.5\n\"1,802\",1.5\n\"1,002\",2\n202,2.5\n2,4\n",
    "volts,light\n\"0,5\",2002\n\"1,5\",1802\n2,1002\n\"2,5\",202\n4,2\n",
    "Meter,LM-1\nRange,1,2\n\nNo.\tTime\tAmplitude\tLv\tx\n\t\tmV\tcd/m2\t-\n"
    "1\t10:00:01\t4000\t2\t.3\n2\t10:00:02\t2500\t202\t.3\n3\t10:00:03\t2000\t1002\t.3\n"
    "4\t10:00:04\t1500\t1802\t.3\n5\t10:00:05\t500\t2002\t.3\n",
    "# volts light\n5.000e-01 2.002e+03\n1.5e0 1.802E3\n# lamp warm\n2 1002\n2.5 202\n4 2\n",
    "Voltage (V)   Light (lx)\n  0.5   2002\n  1.5   1802\n  2.0   1002\n  2.5    202\n  4.0      "
    "2\n",
    "| volts | light |\n|---|---|\n| 0.5 | 2002 |\n| 1.5 | 1802 |\n| 2 | 1002 |\n| 2.5 | 202 |\n| "
    "4 | 2 |",
    "drive,power\n500 mV,2.002 mW\n1.5 V,1.802 mW\n2 V,1.002 mW\n2.5 V,202 \xC2\xB5W\n4 V,2 uW\n",
    "Photodiode (V),Vsig (V)\n2002,0.5\n1802,1.5\n1000,2\nPhotodiode (V),Vsig "
    "(V)\n1004,2\n202,2.5\n"
    ",3\n2,4\n",
};

START_TEST(a_sheet_gives_the_same_curve_however_it_was_saved)
{
    static const double expected[][2] = {{0.5, 1}, {1.5, 0.9}, {2, 0.5}, {2.5, 0.1}, {4, 0}};
    struct panel_curve curves[3];
    write_text("r.csv", "%s", sheets[_i]);
    must_measure(curves, "acx301akm", DOT_LUMA);
    ck_assert(curves[DOT_RED].count == 0 && curves[DOT_GREEN].count == 5);
    for (int i = 0; i < 5; i++) {
        ck_assert_double_eq_tol(curves[DOT_GREEN].points[i].volts, expected[i][0], 1e-9);
        ck_assert_double_eq_tol(curves[DOT_GREEN].points[i].light, expected[i][1], 1e-9);
    }
}

/* All say 100, 90, 50, 10 and 1 % of the light, by each unit's definition. */
static const char *const unit_sheets[] = {
    "volts,power (dBm)\n0.5,0\n1.5,-0.458\n2,-3.01\n2.5,-10\n4,-20\n",
    "volts;Pegel\n0,5;3 dB\n1,5;2,542 dB\n2;-0,01 dB\n2,5;-7 dB\n4;-17 dB\n",
    "volts\tsignal\nV\tdBm\n0.5\t0\n1.5\t-0.458\n2\t-3.01\n2.5\t-10\n4\t-20\n",
    "volts,photodiode dBV\n0.5,0\n1.5,-0.915\n2,-6.02\n2.5,-20\n4,-40\n",
    "volts,EV100\n0.5,10\n1.5,9.848\n2,9\n2.5,6.678\n4,3.356\n",
    "volts,L*,a*,b*\n0.5,100,1,2\n1.5,96.0,1,3\n2,76.07,1,4\n2.5,37.84,1,5\n4,8.99,1,6\n",
    "volts,power\n0.5,2 uW\n1.5,1.8uW\n2,1 UW\n2.5,200 nW\n4,20000 pW\n",
    "volts,power,unit\n0.5,2,uW\n1.5,1.8,uW\n2,1,uW\n2.5,200,nW\n4,20,nW\n",
    "0.5 2 uW\n1.5 1.8 uW\n2 1 uW\n2.5 200 nW\n4 20 nW\n",
    "volts,power (\xC2\xB5W)\n0.5,2\n1.5,1.8\n2,1\n2.5,200 nW\n4,20 nW\n",
    "volts,power\n0.5,1 mW\n1.5,900 uW\n2,-3.01 dBm\n2.5,-10 dBm\n4,10 uW\n",
};

START_TEST(readings_in_any_unit_become_linear_light)
{
    static const double light[] = {100, 90, 50, 10, 1};
    struct panel_curve curves[3];
    write_text("r.csv", "%s", unit_sheets[_i]);
    must_measure(curves, "acx301akm", DOT_LUMA);
    ck_assert(curves[DOT_BLUE].count == 0 && curves[DOT_GREEN].count == 5);
    for (int i = 0; i < 5; i++)
        ck_assert_double_eq_tol(curves[DOT_GREEN].points[i].light, (light[i] - 1) / 99, 3e-4);
}

static const char *const bad_sheets[][2] = {
    {"grey,light\n0,\n128,\n255,\n", "r.csv: only its first column is filled in; write a value"},
    {"grey;red;green;blue\r\n0;;;\r\n9;;;\r\n255;;;\r\n", "only its first column is filled in"},
    {"volts,power\n0.5,2 uW\n2,900\n4,20 nW\n", "r.csv:3: '900' is not in a unit that compares"},
    {"volts,light\n0.5,2 lx\n4,1 mW\n", "r.csv:3: '1 mW' is not in a unit that compares"},
    {"volts,dB\n0.5,9000\n4,1\n", "r.csv:2: '9000' is too large for dB"},
    {"", "r.csv: holds no table"},
    {"volts,light\n0,5,100\n1,5,90\n", "r.csv:2: has numbers beyond the table's 2 columns"},
    {"volts,light\n0.5,100\n2,OVER\n4,1\n", "r.csv:3: 'OVER' in column 2 is not a number"},
    {"volts,light\n0.5,100\n#DIV/0!,5\n4,1\n", "r.csv:3: '#DIV/0!' in column 1 is not a number"},
    {"volts,light\n0.5,100\n2.O,5\n4,1\n", "r.csv:3: '2.O' is not in V or mV"},
    {"grey;light\n255;1,802\n128;202\n0;2\n", "r.csv:2: '1,802' could be 1.802 or 1802"},
    {"volts,light\n6,100\n9.5,1\n", "r.csv:2: 6 V is not an amplitude about VVC"},
    {"volts,light\n0.5,100\n1,90\n2,50\n2.5,9\n3,2\n", "needs a reading at black"},
    {"grey,light\n0,1\n64,5\n128,20\n192,50\n240,90\n", "needs a reading at white"},
    {"grey,light\n0,1\n128,20\n255,90\n", "5 levels or more"},
    {"grey,light\n0,90\n64,50\n128,20\n192,5\n255,1\n", "must fall from white to black"},
    {"grey,light\n0,1\n64,50\n128,20\n192,60\n255,99\n", "r.csv:3: the light is 50, yet only 20"},
    {"grey,X,Y,Z\n0,1,1,1\n255,9,9,9\n", "with --column. The columns are: grey, X, Y, Z"},
    {"a,b,c\n0,1,1\n255,9,9\n", "needs a column headed volts or grey"},
    {"grey,red\n0,1\n9,2\n255,3\ngrey,blue\n0,1\n9,2\n255,3\n", "holds 2 tables"},
};

START_TEST(a_doubtful_sheet_is_refused_with_its_line)
{
    struct panel_curve curves[3];
    struct error error;
    write_text("r.csv", "%s", bad_sheets[_i][0]);
    ck_assert(!measure(curves, "acx301akm", DOT_LUMA, NULL, &error));
    ck_assert_int_eq(error.failure, FAILURE_USAGE);
    assert_contains(error.text, bad_sheets[_i][1]);
}

START_TEST(each_colour_is_measured_against_its_own_voltages)
{
    static const double v50[] = {1.7, 1.8, 1.9};
    struct panel_curve curves[3];
    struct error error;
    write_text("r.csv",
               "Gray level,R,G,B\n0,0,0,0\n90,1,1,1\n186,4,5,6\n243,9,9,9\n255,10,10,10\n");
    must_measure(curves, "lcx016al", DOT_LUMA);
    for (int colour = 0; colour < 3; colour++) {
        ck_assert_double_eq_tol(curves[colour].points[2].volts, v50[colour], 0.004);
        ck_assert_double_eq_tol(curves[colour].points[2].light, 0.4 + 0.1 * colour, 1e-9);
    }
    ck_assert(measure(curves, "lcx016al", DOT_BLUE, "2", &error));
    ck_assert(curves[DOT_RED].count == 0 && curves[DOT_GREEN].count == 0);
    ck_assert_double_eq_tol(curves[DOT_BLUE].points[2].light, 0.4, 1e-9);
}

START_TEST(a_column_may_name_each_rows_colour)
{
    struct panel_curve curves[3];
    write_text("r.csv", "colour,grey,lux\nred,0,0\nred,90,1\nred,186,4\nred,243,9\nred,255,10\n"
                        "Blue,0,0\nBlue,90,1\nBlue,186,3\nBlue,243,4\nBlue,255,5\n");
    must_measure(curves, "acx301akm", DOT_LUMA);
    ck_assert_int_eq(curves[DOT_GREEN].count, 0);
    ck_assert_double_eq_tol(curves[DOT_RED].points[2].light, 0.4, 1e-9);
    ck_assert_double_eq_tol(curves[DOT_BLUE].points[2].light, 0.6, 1e-9);
}

static double true_light(double volts)
{
    return 1 / (1 + pow(volts / 2.15, 9));
}

START_TEST(thousands_of_noisy_readings_give_a_ramp_within_1_percent)
{
    struct panel panel;
    struct panel_curve curves[3];
    struct error error;
    uint64_t seed = 5;
    int steps[256];
    FILE *file = fopen("r.csv", "w");
    for (int millivolts = 0; millivolts <= 4500; millivolts++)
        fprintf(file, "%g;%.2f\n", millivolts / 1e3,
                5 + 1000 * true_light(millivolts / 1e3) + random_between(&seed, -5, 5));
    fclose(file);
    must_measure(curves, "lcx016al", DOT_LUMA);
    must_load(&panel, "lcx016al");
    ck_assert_msg(panel_save_curves(&panel, curves, "my.conf", &error), "%s", error.text);
    must_load(&panel, "my.conf");
    neutral_amplitudes(&panel, DOT_LUMA, steps);
    for (int grey = 0; grey < 256; grey++)
        ck_assert_double_eq_tol(true_light(steps[grey] * 0.003), pow(grey / 255.0, 2.2), 0.01);
}

START_TEST(saved_curves_replace_the_files_own_and_keep_the_rest)
{
    struct panel panel;
    struct panel_curve curves[3];
    struct error error;
    write_text("r.csv", "%s", sheets[0]);
    must_measure(curves, "acx301akm", DOT_RED);
    load_variant(&panel, "acx301akm", "light = { V50RG_volts = -0.1; gamma = 2; };");
    for (int time = 0; time < 2; time++)
        ck_assert_msg(panel_save_curves(&panel, curves, "my.conf", &error), "%s", error.text);
    must_load(&panel, "my.conf");
    ck_assert_double_eq(panel.levels.gamma, 2);
    ck_assert_double_eq_tol(panel_light(&panel, DOT_RED, 2), 0.5, 1e-3);
    ck_assert_double_eq_tol(panel_light(&panel, DOT_GREEN, 1.9), 0.5, 1e-3);
}

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "measure");
    tcase_add_loop_test(tests, a_sheet_gives_the_same_curve_however_it_was_saved, 0,
                        COUNT_OF(sheets));
    tcase_add_loop_test(tests, a_doubtful_sheet_is_refused_with_its_line, 0, COUNT_OF(bad_sheets));
    tcase_add_loop_test(tests, readings_in_any_unit_become_linear_light, 0, COUNT_OF(unit_sheets));
    tcase_add_test(tests, each_colour_is_measured_against_its_own_voltages);
    tcase_add_test(tests, a_column_may_name_each_rows_colour);
    tcase_add_test(tests, thousands_of_noisy_readings_give_a_ramp_within_1_percent);
    tcase_add_test(tests, saved_curves_replace_the_files_own_and_keep_the_rest);
}
