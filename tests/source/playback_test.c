/* From a clip, through the real paneld and its bytes, to the glass model. */
#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "daemon/replay.h"
#include "source/viewer.h"

static const char *const panels[] = {"acx301akm", "acx306ak", "lcx016al"};

#define RECORD "paneld --fast --fit stretch --output file:stream --stats stats "

static double stat_of(const char *key)
{
    size_t size;
    char *json = read_file("stats", &size);
    double value = json_number(json, key);
    free(json);
    return value;
}

/* Where a bright bar is, as a share of the width, on the glass after the stream's last field. */
static double bar_position(const char *panel)
{
    struct replay *replay = replay_stream("stream", panel);
    double sum = 0, moment = 0;
    for (int row = replay->face->rows / 2; row < replay->face->rows / 2 + 4; row++) {
        for (int line = 0; line < replay->face->lines; line++) {
            double grey = fmax(replay_grey(replay, row, line) - 30, 0);
            sum += grey;
            moment += grey * line / replay->face->lines;
        }
    }
    replay_free(replay);
    return moment / sum;
}

/* A bar moves a sixteenth of the width in each field. Millisecond timestamps, NTSC's rate. */
START_TEST(an_interlaced_clip_moves_forward_on_every_panel_field)
{
    const char *panel = panels[_i / 2];
    bool top_first = _i % 2;
    must_run(FFMPEG "-f lavfi -i \"color=s=256x96:r=60000/1001,format=yuv420p,trim=end_frame=8,"
                    "geq='if(between(X-16*N,64,79),235,16)':128:128,interlace=%s:lowpass=0\" "
                    "-vf setfield=%s -flags +ildct+ilme -c:v mpeg2video -q:v 1 a.mkv",
             top_first ? "tff" : "bff", top_first ? "tff" : "bff");
    for (int field = 0; field < 6; field++) {
        must_run(RECORD "--panel %s --mode ntsc --fields %d a.mkv", panel, field + 1);
        double position = bar_position(panel);
        ck_assert_double_eq_tol(position, (72 + 16 * field) / 256.0, 0.012);
    }
    ck_assert_double_eq(stat_of("frames_shown"), 6);
    ck_assert_double_eq(stat_of("frames_dropped"), 0);
}
END_TEST

/* Half a line out of place would be 6 levels on these slopes. */
START_TEST(still_lines_of_an_interlaced_clip_do_not_bob)
{
    const char *panel = panels[_i];
    struct replay *replays[2];
    must_run(FFMPEG "-f lavfi -i \"color=s=64x480:r=30000/1001,format=yuv420p,trim=end_frame=2,"
                    "geq='128+80*sin(Y*PI/24)':128:128\" -vf setfield=bff a.y4m");
    for (int i = 0; i < 2; i++) {
        must_run(RECORD "--panel %s --mode ntsc --fields %d a.y4m", panel, i + 2);
        replays[i] = replay_stream("stream", panel);
    }
    ck_assert_double_eq(stat_of("frames_shown"), 3);
    int rows = replays[0]->face->rows, line = replays[0]->face->lines / 2;
    for (int row = rows / 4; row < rows * 3 / 4; row++)
        ck_assert_double_eq_tol(replay_grey(replays[0], row, line),
                                replay_grey(replays[1], row, line), 2.5);
    replay_free(replays[0]);
    replay_free(replays[1]);
}
END_TEST

START_TEST(raw_frames_from_a_pipe_reach_the_glass_one_a_field)
{
    must_run(
        "for level in 000 100 377 200; do head -c 519168 /dev/zero | tr '\\0' \\\\$level; done | "
        "paneld --fast --panel lcx016al --mode mac17 --fit none --output file:stream "
        "--input-format rawvideo --input-option video_size=832x624 "
        "--input-option pixel_format=gray -");
    struct replay *replay = replay_stream("stream", "lcx016al");
    ck_assert_int_eq(replay->fields, 4);
    for (int i = 0; i < 4; i++)
        ck_assert_int_le(abs(replay->middle_greys[i] - (int[]){0, 64, 255, 128}[i]), 1);
    replay_free(replay);
}
END_TEST

START_TEST(a_piped_film_takes_its_time_and_ends)
{
    must_run(COUNTING("64x48", "25", "25") "-muxrate 1M a.ts");
    int64_t began_ns = clock_now_ns();
    struct outcome outcome =
        must_run("cat a.ts | paneld --panel acx306ak --output null --stats stats -");
    ck_assert_int_ge(clock_now_ns() - began_ns, NS_PER_SECOND);
    ck_assert_str_eq(outcome.err, "");
    ck_assert_double_eq(stat_of("frames_shown"), 25);
    ck_assert_double_ge(stat_of("fields"), 50);
}
END_TEST

START_TEST(the_same_file_gives_the_same_bytes_by_name_pipe_and_redirection)
{
    must_run(FFMPEG "-f lavfi -i testsrc2=160x120:r=24000/1001:d=0.5 -c:v libx264 a.mkv");
    must_run("set -e; play='paneld --panel acx306ak --fast --output'; $play file:1 a.mkv; "
             "$play file:2 - <a.mkv; cat a.mkv | $play file:3 -; cmp 1 2; cmp 1 3");
}
END_TEST

START_TEST(each_refusal_is_one_line_with_its_status)
{
    static const struct {
        const char *arguments, *says;
        int status;
    } cases[] = {{"gone.mp4", "gone.mp4: no such file", 1},
                 {"a.wav", "a.wav: has no video", 1},
                 {"/dev/video99", "/dev/video99: no such device", 1},
                 {"--filter hflop a.png", "hflop", 2},
                 {"--crop 65x2 a.png", "does not fit", 2},
                 {"--input-format nonesuch a.png", "nonesuch", 2},
                 {"--input-option standard=PAL a.png", "standard", 2}};
    must_run(COUNTING("64x48", "25", "1") "-f lavfi -i sine=d=0.1 a.png a.wav");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome =
            run("paneld --panel acx306ak --output null %s", cases[i].arguments);
        assert_contains(outcome.err, cases[i].says);
        ck_assert_str_eq(strchr(outcome.err, '\n'), "\n");
        ck_assert_int_eq(outcome.status, cases[i].status);
    }
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "interlace");
    tcase_add_loop_test(tests, an_interlaced_clip_moves_forward_on_every_panel_field, 0, 6);
    tcase_add_loop_test(tests, still_lines_of_an_interlaced_clip_do_not_bob, 0, 3);

    tests = add_case(suite, "command");
    tcase_add_test(tests, raw_frames_from_a_pipe_reach_the_glass_one_a_field);
    tcase_add_test(tests, a_piped_film_takes_its_time_and_ends);
    tcase_add_test(tests, the_same_file_gives_the_same_bytes_by_name_pipe_and_redirection);
    tcase_add_test(tests, each_refusal_is_one_line_with_its_status);
}
