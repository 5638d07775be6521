/* The liquid crystal's response and overdrive, from the real paneld to the glass's light. */
#include <math.h>
#include <stdlib.h>

#include "support/support.h"
#include "virtual/look.h"

enum { LEVELS = 17, PATCH = 8, SIDE = LEVELS * PATCH };

static int fields_written;

static int grey_of(int level)
{
    return level == LEVELS - 1 ? 255 : level * 16;
}

/* Each column of patches has one grey, and then each row has. */
static void write_change(int fields_before, int fields_after)
{
    FILE *out = fopen("frames", "wb");
    ck_assert_ptr_nonnull(out);
    fields_written = fields_before + fields_after;
    for (int field = 0; field < fields_written; field++)
        for (int i = 0; i < SIDE * SIDE; i++)
            fputc(grey_of((field < fields_before ? i % SIDE : i / SIDE) / PATCH), out);
    fclose(out);
}

static void play(const char *options)
{
    must_run("cat frames | paneld --fast --fit stretch --input-format rawvideo --input-option "
             "pixel_format=gray "
             "--input-option video_size=%dx%d --fields %d --snapshot glass.png %s -",
             SIDE, SIDE, fields_written, options);
}

static double light_of(const struct canvas *canvas, int from, int to)
{
    return light_near(canvas, (from + 0.5) / (double)LEVELS, (to + 0.5) / (double)LEVELS,
                      DOT_GREEN);
}

static double mean_error(const char *panel, const char *options)
{
    char both[256];
    double sum = 0;
    snprintf(both, sizeof both, "--smear --panel %s %s", panel, options);
    play(both);
    struct canvas canvas = look_at("glass.png");
    for (int from = 0; from < LEVELS; from++)
        for (int to = 0; to < LEVELS; to++)
            sum += fabs(255 * pow(light_of(&canvas, from, to), 1 / 2.2) - grey_of(to));
    free(canvas.rgb);
    printf("%-60s %5.1f grey levels\n", both, sum / (LEVELS * (LEVELS - 1)));
    return sum / (LEVELS * (LEVELS - 1));
}

/* The best that any drive between white and black can do, worked out from the datasheets' points
 * for all pairs, is 0.26, 0.27, 0.31 and 0.39 of the error. */
static const struct {
    const char *panel;
    double most_share;
} modes[] = {{"acx301akm --mode ntsc", 1 / 3.0},
             {"acx306ak --mode ntsc", 1 / 3.0},
             {"lcx016al --mode mac17-60", 1 / 3.0},
             {"lcx016al --mode mac17", 0.41}};

START_TEST(overdrive_cuts_the_error_after_one_field)
{
    write_change(12, 1);
    double without = mean_error(modes[_i].panel, "");
    ck_assert_double_gt(without, 35);
    ck_assert_double_le(mean_error(modes[_i].panel, "--overdrive"), without * modes[_i].most_share);
}
END_TEST

START_TEST(overdrive_helps_a_glass_that_is_faster_or_slower)
{
    double factor = _i ? 1.3 : 0.7;
    write_text("real.conf", "base = \"acx306ak\"; response = { ton25_ms = %g; toff25_ms = %g; };",
               17 * factor, 30 * factor);
    write_change(14, 1);
    double without = mean_error("acx306ak --mode ntsc", "--glass real.conf");
    double with = mean_error("acx306ak --mode ntsc", "--glass real.conf --overdrive");
    double tuned = mean_error("acx306ak --mode ntsc",
                              _i ? "--glass real.conf --overdrive --overdrive-strength 1.45"
                                 : "--glass real.conf --overdrive --overdrive-strength 0.6");
    ck_assert_double_lt(with, without * 0.7);
    ck_assert_double_lt(tuned, with);
}
END_TEST

/* With a field of 20 ms, these glasses' datasheet times are whole numbers of fields. */
START_TEST(the_glass_takes_the_times_that_its_file_gives)
{
    static const struct {
        int celsius, from, to, fields;
        double light;
    } cases[] = {{25, 16, 0, 1, 0.1}, {25, 0, 16, 2, 0.9}, {0, 16, 0, 4, 0.1}, {0, 0, 16, 6, 0.9}};
    char options[128];
    write_text("slow.conf", "base = \"acx306ak\"; response = { ton25_ms = 20; toff25_ms = 40; "
                            "ton0_ms = 80; toff0_ms = 120; };");
    write_change(cases[_i].celsius ? 12 : 36, cases[_i].fields);
    snprintf(options, sizeof options, "--panel slow.conf --mode pal --smear --temperature %d",
             cases[_i].celsius);
    play(options);
    struct canvas canvas = look_at("glass.png");
    ck_assert_double_eq_tol(light_of(&canvas, cases[_i].from, cases[_i].to), cases[_i].light, 0.01);
    free(canvas.rgb);
}
END_TEST

START_TEST(a_settled_picture_is_exact)
{
    write_change(2, 24);
    play("--panel acx306ak --mode ntsc");
    must_run("mv glass.png plain.png");
    play("--panel acx306ak --mode ntsc --smear --overdrive");
    must_run("cmp glass.png plain.png");
    must_run("for option in overdrive no-overdrive; do paneld --panel acx306ak --fast --fields 6 "
             "--$option --output file:$option pattern:bars; done; cmp overdrive no-overdrive");
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "response");
    tcase_add_loop_test(tests, overdrive_cuts_the_error_after_one_field, 0, COUNT_OF(modes));
    tcase_add_loop_test(tests, overdrive_helps_a_glass_that_is_faster_or_slower, 0, 2);
    tcase_add_loop_test(tests, the_glass_takes_the_times_that_its_file_gives, 0, 4);
    tcase_add_test(tests, a_settled_picture_is_exact);
}
