/* Users' own panel files: building on a base, mistakes, limits, tables and saving. */
#include <stdio.h>
#include <stdlib.h>

#include "panel/panels.h"

START_TEST(a_file_changes_two_values_and_keeps_the_rest)
{
    struct panel panel;
    load_variant(&panel, "LCX016AL",
                 "LEVELS = { vvc_volts = 7.1; };\n"
                 "modes = { SVGA = { scan = { left = { start_pulse = \"Low\"; }; }; }; };");
    ck_assert_str_eq(panel.name, "lcx016al");
    ck_assert_double_eq_tol(panel.levels.centre.volts, 7.1, 0.0015);
    ck_assert_double_eq(panel.levels.centre.max, 7.2);
    ck_assert_int_eq(panel.mode_count, 8);
    const struct panel_mode *svga = mode_named(&panel, "svga");
    ck_assert(svga->horizontal[1].start_active_low && svga->width == 800);
    ck_assert(!svga->horizontal[0].start_active_low && !svga->horizontal[1].clock_falls);
    ck_assert(!mode_named(&panel, "vga")->horizontal[1].start_active_low);
}

START_TEST(every_assumption_is_a_setting)
{
    struct panel panel;
    load_variant(&panel, "acx301akm",
                 "glass = { even_row_centre_dots = -1; odd_row_centre_dots = 0.5; };\n"
                 "scan = { up = { clock_edge = \"falling\"; }; first_sample_edge = 3;\n"
                 "  first_row_edge = 1; RGT_for_left = \"high\"; DWN_for_up = \"high\"; };\n"
                 "levels = { psig_polarity = \"opposite\"; };\n"
                 "power = { settle_ms = 100; black_fields = 9; };\n"
                 "modes = { pal-wide = { band_top_rows = 27; lead_dots = 3; }; };");
    const struct panel_mode *mode = mode_named(&panel, "pal-wide");
    ck_assert(panel.row_shift[0] == -1 && panel.row_shift[1] == 0.5);
    ck_assert(mode->vertical[1].clock_falls && !mode->vertical[0].clock_falls);
    ck_assert(mode->horizontal[0].first_edge == 3 && mode->horizontal[1].first_edge == 3);
    ck_assert(mode->vertical[0].first_edge == 1 && mode->vertical[1].first_edge == 1);
    ck_assert(panel.mirror_pin_high && panel.flip_pin_high && panel.psig_opposes_row);
    ck_assert(panel.timing.settle_ms == 100 && panel.timing.black_fields == 9);
    ck_assert(mode->band_top == 27 && mode->rows == 172 && mode->groups == 295);
}

START_TEST(a_direction_and_a_mode_can_have_their_own_first_edge)
{
    struct panel panel;
    load_variant(&panel, "lcx016al",
                 "scan = { first_sample_edge = 3; left = { first_edge = 5; }; };\n"
                 "modes = { vga = { scan = { left = { first_edge = 7; };\n"
                 "                           up = { first_edge = 4; }; }; }; };");
    const struct panel_mode *vga = mode_named(&panel, "vga"), *svga = mode_named(&panel, "svga");
    ck_assert(svga->horizontal[0].first_edge == 3 && svga->horizontal[1].first_edge == 5);
    ck_assert(svga->vertical[0].first_edge == 2 && svga->vertical[1].first_edge == 2);
    ck_assert(vga->horizontal[0].first_edge == 3 && vga->horizontal[1].first_edge == 7);
    ck_assert(vga->vertical[0].first_edge == 2 && vga->vertical[1].first_edge == 4);
}

START_TEST(a_setting_for_the_whole_panel_overrides_the_bases_modes)
{
    struct panel panel;
    load_variant(&panel, "lcx016al",
                 "timing = { fHCK_MHz = 4.8; }; modes = { vga = { fHCK_MHz = 3; }; };");
    ck_assert_int_eq(mode_named(&panel, "pc98")->half_clock.ticks, 5);
    ck_assert_int_eq(mode_named(&panel, "vga")->half_clock.ticks, 8);
}

START_TEST(a_value_at_its_limit_rounds_inwards)
{
    struct panel panel;
    load_variant(&panel, "lcx016al",
                 "timing = { tdHst_ns = 70; thHst_ns = 35; };\n"
                 "levels = { Vcom_below_VVC_volts = 0.5; };");
    ck_assert_int_eq(panel.timing.hst_setup.ticks, 4); /* 3 ticks are 62.5 ns */
    ck_assert_int_eq(panel.timing.hst_hold.ticks, 1);  /* 2 are 41.7 */
    ck_assert_double_eq_tol(panel.levels.com_below_centre.volts, 0.498, 1e-9);
}

static const char *const mistakes[][2] = {
    {"levels = { VVC_volt = 5.5; };", "levels.VVC_volt: unknown key; did you mean VVC_volts?"},
    {"levels = { Vcom = 0.4; };", "levels.Vcom: unknown key; did you mean Vcom_below_VVC_volts?"},
    {"timing = { tdVst_ns = 1; };", "timing.tdVst_ns: unknown key; did you mean tdVst_us?"},
    {"timming = {};", "timming: unknown key; did you mean timing?"},
    {"gamma = 2;", "gamma: not a key here; write light = { gamma = ...; };"},
    {"levels = { VVC_volts = 5,5; };", "VVC_volts: '5,5' has a decimal comma; write 5.5"},
    {"com = 0.45;", "com: in a panel file, write levels = { Vcom_below_VVC_volts = 0.45; };"},
    {"levels = { COM = 0.3; };", "levels.COM: in a panel file, write levels = { Vcom_below"},
    {"mirror = true;", "mirror: is an option of paneld, and no part of a panel; move it"},
    {"levels = { VVC_volts = \"5.5\"; };", "levels.VVC_volts: must be a number, with no quotes"},
    {"levels = 5;", "levels: must be a group"},
    {"glass = { width = 880.5; };", "glass.width: is 880.5, but must be a whole number from 2"},
    {"glass = { rows = 4294967524; };", "glass.rows: is 4294967524, but must be a whole number"},
    {"glass = { width = 8193; };",
     "glass.width: is 8193, but must be a whole number from 2 to 8192"},
    {"glass = { arrangement = \"mosaic\"; };", "glass.arrangement: must be one of \"delta\""},
    {"glass = { dot_order = [\"RED\", \"RED\", \"BLUE\"]; };",
     "glass.dot_order: glass.dot_order must name each of BLUE, RED, GREEN once"},
    {"pins = { gate = \"hst\"; };", "pins.gate: another pin is already called hst"},
    {"name = \"a $end b\";", "name: a name must be 1 to 31 letters"},
    {"levels = { VVC_volts = 55; };",
     "levels.VVC_volts: 55 is outside the panel's limits; allowed: 5.3 to 5.7"},
    {"levels = { VVC_volts = 1e999; };", "levels.VVC_volts: inf is outside the panel's limits"},
    {"levels = { black_volts = 4.6; };", "levels.black_volts: black, at VVC 5.499 V +- 4.6 V, is"},
    {"levels = { white_volts = 1.6; };", "levels.white_volts: white_volts, green's V90"},
    {"levels = { VVC_volts = { value = 6; max = 6; }; };",
     "levels.VVC_volts.max: 6 is beyond the base's limit of 5.7"},
    {"levels = { Vsig_volts = { min = 0; }; };", "levels.Vsig_volts.min: 0 is beyond the base's"},
    {"timing = { twEn_ns = 5000; };",
     "timing.twEn_ns: 5000 is outside the panel's limits; allowed: 5400 to 5600"},
    {"timing = { twEnb_ns = 5000; };",
     "timing.twEnb_ns: this panel already gives that time as twEn"},
    {"timing = { tdHst_ns = { min = 170; value = 175; max = 180; }; };",
     "timing.tdHst_ns: no whole number of 20.83 ns ticks lies from 170 to 180"},
    {"modes = { pal = { fHCK_MHz = 4; }; };",
     "modes.pal.fHCK_MHz: 4 is outside the panel's limits"},
    {"modes = { pal = { field_hz = 1; }; };",
     "modes.pal.field_hz: is 1, but must be a number from"},
    {"modes = { pal = { groups = 293; }; };", "modes.pal.groups: mode pal needs at least 294"},
    {"modes = { pal = { rows = 229; }; };", "modes.pal.rows: mode pal has 229 rows"},
    {"modes = { ntcs = { hold_lines = 1; }; };",
     "modes.ntcs: a new mode needs field_hz; or did you mean ntsc?"},
    {"light = { red = { curve = ([1, 0.5], [2, 0.6]); }; };",
     "light.red.curve: at [2, 0.6]: volts must rise and light must fall"},
    {"light = { red = { curve = ([0,5, 1], [4, 0]); }; };", "light.red.curve: must be a list of 2"},
    {"light = { green = { V50_volts = 2; curve = ([0, 1], [4, 0]); }; };",
     "light.green.V50_volts: would be ignored beside a curve"},
    {"light = { chromaticity = { red = [0.2, 0.3]; }; };", "light.chromaticity: white must lie"},
    {"light = { table = \"none.csv\"; };", "light.table: cannot read none.csv: No such file"},
};

START_TEST(a_mistake_gets_its_file_line_key_and_what_is_allowed)
{
    char message[256];
    snprintf(message, sizeof message, "my.conf:2: %s", mistakes[_i][1]);
    write_variant("acx301akm", mistakes[_i][0]);
    assert_not_loaded("my.conf", message);
}

START_TEST(a_key_that_the_base_lacks_is_no_way_round_its_limits)
{
    write_variant("lcx016al",
                  "levels = { black_volts = 5; Vsig_volts = { min = 0; max = 15; }; };");
    assert_not_loaded("my.conf", "+- 4.500 V at most");
    write_variant("lcx016al", "levels = { VpsigBK_volts = { value = 5; max = 5; }; };");
    assert_not_loaded("my.conf", "my.conf:2: levels.VpsigBK_volts: is beyond");
}

START_TEST(limits_widen_only_in_a_file_that_says_so)
{
    struct panel panel;
    load_variant(&panel, "lcx016al",
                 "widen_limits = true;\n"
                 "levels = { Vcom_below_VVC_volts = { value = 0.6; max = 0.7; }; };");
    ck_assert_double_eq_tol(panel.levels.com_below_centre.volts, 0.6, 1e-9);
    write_text("top.conf", "base = \"my.conf\"; levels = { VVC_volts = { max = 9; }; };");
    assert_not_loaded("top.conf", "top.conf:1: levels.VVC_volts.max: 9 is beyond");
}

START_TEST(a_base_is_found_beside_the_file_that_names_it)
{
    struct panel panel;
    must_run("mkdir 'mes \xC3\xA9' && echo 'base = \"../my.conf\";' > 'mes \xC3\xA9/top.conf'");
    write_variant("acx306ak", "name = \"Mine\";");
    must_load(&panel, "mes \xC3\xA9/top.conf");
    ck_assert_str_eq(panel.name, "mine");
}

START_TEST(bases_may_not_loop_or_run_deeper_than_8_files)
{
    struct panel panel;
    write_text("a.conf", "base = \"./my.conf\";");
    write_variant("a.conf", "");
    assert_not_loaded("my.conf", "a.conf:1: base: ./my.conf would build on itself");
    write_text("2.conf", "base = \"acx306ak\";");
    must_run("for n in 3 4 5 6 7 8 9; do echo \"base = \\\"$((n - 1)).conf\\\"\" > $n.conf; done");
    must_load(&panel, "8.conf");
    assert_not_loaded("9.conf", "limit of 8 files");
    must_run("mkfifo pipe.conf");
    write_variant("pipe.conf", "");
    assert_not_loaded("my.conf", "pipe.conf is not a regular file");
}

START_TEST(an_unknown_name_lists_the_known_ones)
{
    struct panel panel;
    struct error error;
    assert_not_loaded("acx301", "no panel 'acx301'; did you mean acx301akm?");
    assert_not_loaded("nothing.conf", "nothing.conf: cannot read: No such file");
    must_load(&panel, "acx306ak");
    ck_assert_ptr_null(panel_find_mode(&panel, "secam", &error));
    ck_assert_str_eq(error.text, "acx306ak has no mode 'secam'; choose from: ntsc, pal");
}

START_TEST(a_table_replaces_the_curve_and_need_not_fall)
{
    struct panel panel;
    int steps[256];
    write_text("t.csv", "version,1\nvolts,grey\n0,0\n4.5,100\n1.5,200\n1.5,255\n");
    load_variant(&panel, "lcx016al", "light = { table = \"t.csv\"; };");
    neutral_amplitudes(&panel, DOT_LUMA, steps);
    for (int grey = 0; grey < 256; grey++)
        ck_assert_int_eq(steps[grey], grey < 100 ? 15 * grey : grey < 200 ? 2500 - 10 * grey : 500);
}

static const char *const bad_tables[][2] = {
    {"0,1\n255,4.51\n", "t.csv:2: an amplitude of 4.51 V is outside the panel's limits"},
    {"0,-1\n255,1\n", "t.csv:1: an amplitude of -1 V is outside"},
    {"0,1\n254,2\n", "t.csv: has no row for grey 255"},
    {"0,1\n256,2\n", "t.csv:2: '256' is not a grey level"},
    {"0,1\n0,2\n255,2\n", "t.csv:2: grey 0 has other volts on line 1"},
    {"# version 2\ngrey,volts\n0,1\n255,2\n", "t.csv:1: the version must be 1"},
    {"grey,light\n0,1\n255,2\n", "needs a column headed grey and one headed volts"},
};

START_TEST(a_wrong_or_unsafe_table_is_refused)
{
    write_text("t.csv", "%s", bad_tables[_i][0]);
    write_variant("lcx016al", "light = { table = \"t.csv\"; };");
    assert_not_loaded("my.conf", bad_tables[_i][1]);
}

static void assert_saves_com(const char *from, const char *to, const char *expected)
{
    struct panel panel;
    struct error error;
    size_t size;
    must_load(&panel, from);
    ck_assert(panel_set_com(&panel, 0.45, &error));
    ck_assert_msg(panel_save_com(&panel, to, &error), "%s", error.text);
    char *text = read_file(to, &size);
    assert_contains(text, expected);
    free(text);
    must_load(&panel, to);
    ck_assert_double_eq_tol(panel.levels.com_below_centre.volts, 0.45, 1e-9);
}

START_TEST(saving_com_makes_a_file_that_builds_on_the_panel)
{
    assert_saves_com("acx301akm", "a \"b\".conf",
                     "version = 1;\nbase = \"acx301akm\";\nlevels = {");
    assert_saves_com("a \"b\".conf", "c.conf", "base = \"a \\x22b\\x22.conf\";");
    must_run("mkdir other");
    assert_saves_com("c.conf", "other/d.conf", "base = \"/");
}

START_TEST(saving_com_keeps_all_else_in_the_file)
{
    write_variant("acx301akm", "# mine\nlevels = { vcom_below_vvc_volts = 0.3; /* trimmed */ };");
    assert_saves_com("my.conf", "my.conf",
                     "# mine\nlevels = { vcom_below_vvc_volts = 0.450; /* trimmed */ };\n");
    write_variant("acx301akm", "levels = { Vcom_below_VVC_volts = { value = 0.3; max = 0.5; }; };");
    assert_saves_com("acx301akm", "my.conf", "{ value = 0.450; max = 0.5; }");
}

START_TEST(com_is_neither_set_nor_saved_where_it_would_do_harm)
{
    struct panel panel;
    struct error error;
    must_run("mkdir conf && cp \"$PANELD_SOURCE\"/conf/*.conf conf && echo 'Dear diary' > notes");
    setenv("PANELD_DATA", ".", 1);
    write_variant("acx306ak", "");
    must_load(&panel, "acx301akm");
    ck_assert(!panel_set_com(&panel, 0.56, &error) && !panel_set_com(&panel, 0.24, &error));
    assert_contains(error.text, "allowed: 0.25 to 0.55");
    ck_assert(!panel_save_com(&panel, "my.conf", &error));
    assert_contains(error.text, "my.conf is for acx306ak, not acx301akm");
    ck_assert(!panel_save_com(&panel, panel.path, &error));
    assert_contains(error.text, "comes with paneld");
    ck_assert(!panel_save_com(&panel, "notes", &error));
    assert_prints("cat notes", "Dear diary\n");
}

START_TEST(a_projectors_offset_is_saved_beside_com)
{
    struct panel panel;
    struct error error;
    must_load(&panel, "lcx016al");
    for (int time = 1; time <= 2; time++) {
        panel.offset_dots[0] = 0.25 * time;
        panel.offset_dots[1] = -3;
        ck_assert_msg(panel_save_settings(&panel, NULL, true, "red.conf", &error), "%s",
                      error.text);
    }
    must_load(&panel, "red.conf");
    ck_assert(panel.offset_dots[0] == 0.5 && panel.offset_dots[1] == -3);
}

START_TEST(glass_is_told_apart_by_its_dots_and_volts_and_not_its_name)
{
    static const char *const names[] = {"acx301akm", "acx306ak", "lcx016al"};
    struct panel a;
    struct panel b;
    for (int i = 0; i < 9; i++) {
        must_load(&a, names[i / 3]);
        must_load(&b, names[i % 3]);
        ck_assert_int_eq(panel_is_same_glass(&a, &b), i / 3 == i % 3);
    }
    load_variant(&b, "lcx016al", "name = \"mine\"; levels = { VVC_volts = 7.2; };");
    ck_assert(panel_is_same_glass(&a, &b));
    load_variant(
        &b, "lcx016al",
        "widen_limits = true; levels = { VVC_volts = { min = 5; value = 6; max = 6; }; };");
    ck_assert(!panel_is_same_glass(&a, &b));
}

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "user_file");
    tcase_add_test(tests, a_file_changes_two_values_and_keeps_the_rest);
    tcase_add_test(tests, every_assumption_is_a_setting);
    tcase_add_test(tests, a_direction_and_a_mode_can_have_their_own_first_edge);
    tcase_add_test(tests, a_setting_for_the_whole_panel_overrides_the_bases_modes);
    tcase_add_test(tests, a_value_at_its_limit_rounds_inwards);
    tcase_add_loop_test(tests, a_mistake_gets_its_file_line_key_and_what_is_allowed, 0,
                        COUNT_OF(mistakes));
    tcase_add_test(tests, a_key_that_the_base_lacks_is_no_way_round_its_limits);
    tcase_add_test(tests, limits_widen_only_in_a_file_that_says_so);
    tcase_add_test(tests, a_base_is_found_beside_the_file_that_names_it);
    tcase_add_test(tests, bases_may_not_loop_or_run_deeper_than_8_files);
    tcase_add_test(tests, an_unknown_name_lists_the_known_ones);
    tcase_add_test(tests, a_table_replaces_the_curve_and_need_not_fall);
    tcase_add_loop_test(tests, a_wrong_or_unsafe_table_is_refused, 0, COUNT_OF(bad_tables));
    tcase_add_test(tests, saving_com_makes_a_file_that_builds_on_the_panel);
    tcase_add_test(tests, a_projectors_offset_is_saved_beside_com);
    tcase_add_test(tests, glass_is_told_apart_by_its_dots_and_volts_and_not_its_name);
    tcase_add_test(tests, saving_com_keeps_all_else_in_the_file);
    tcase_add_test(tests, com_is_neither_set_nor_saved_where_it_would_do_harm);
}
