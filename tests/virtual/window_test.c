/* The preview window on an X server of its own, judged from screenshots. With PANELD_SCREENSHOTS
 * set to a folder, they are kept there. */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "support/support.h"
#include "virtual/look.h"

/* The screen is just the size of the ACX306AK's window, which therefore fills it. */
#define SCREEN "490x360"
/* With the usual queue the glass would feel a busy machine's stalls, and go black. */
#define PANELD "paneld --panel acx306ak --queue-ms 1000 --preview "

static pid_t start_x(void)
{
    char display[16];
    pid_t server = start("Xvfb -displayfd 3 -screen 0 " SCREEN "x24 -nolisten tcp -noreset "
                         "-extension GLX 3>display 2>xvfb.log");
    wait_until("test -s display");
    char *number = read_file("display", NULL);
    snprintf(display, sizeof display, ":%ld", strtol(number, NULL, 10));
    free(number);
    setenv("DISPLAY", display, 1);
    setenv("SDL_VIDEODRIVER", "x11", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    return server;
}

static void wait_to_see(const char *name, bool (*seen)(const struct canvas *screen))
{
    int64_t deadline_ns = clock_now_ns() + 30 * NS_PER_SECOND;
    for (bool done = false; !done;) {
        ck_assert_msg(clock_now_ns() < deadline_ns, "the window never showed %s", name);
        /* The system's own, since another FFmpeg may lack x11grab. */
        must_run("command -p ffmpeg -v error -y -f x11grab -draw_mouse 0 -video_size " SCREEN
                 " -probesize 32 -i \"$DISPLAY\" -frames:v 1 -pix_fmt rgb24 screen.png");
        struct canvas screen = look_at("screen.png");
        done = seen(&screen);
        free(screen.rgb);
    }
    if (getenv("PANELD_SCREENSHOTS"))
        must_run("cp screen.png \"$PANELD_SCREENSHOTS/%s.png\"", name);
}

static void press(const char *keys)
{
    must_run("xdotool mousemove 200 200 key %s", keys);
}

static bool bars(const struct canvas *screen)
{
    static const int lit[] = {7, 3, 6, 2, 5, 1, 4, 0}; /* red is 1, green 2 and blue 4 */
    for (int bar = 0; bar < 8; bar++)
        for (enum dot_colour channel = DOT_RED; channel <= DOT_BLUE; channel++)
            if (light_near(screen, (bar + 0.5) / 8, 0.5, channel) != (lit[bar] >> channel & 1))
                return false;
    return true;
}

/* At zoom 4 a dot is 3 x 5 pixels of one colour, and its colour's next on the row below is 1.5 dots
 * along. The middle of the bars is green on the left and magenta on the right. */
static bool delta_dots(const struct canvas *screen)
{
    int x = 120;
    while (x < 132 && light_in(screen, x, 0, 3, 5, DOT_GREEN) < 1)
        x++;
    return light_in(screen, x + 6, 6, 3, 5, DOT_GREEN) == 1 &&
           fabs(light_in(screen, x, 0, 12, 12, DOT_LUMA) - 30 / 432.0) < 1e-9;
}

static bool white_dots(const struct canvas *screen)
{
    return fabs(light_in(screen, 120, 0, 12, 12, DOT_LUMA) - 90 / 432.0) < 1e-9;
}

START_TEST(the_window_shows_the_glass_and_zooms_to_its_dots)
{
    pid_t server = start_x();
    pid_t paneld = start(PANELD "pattern:bars");
    wait_to_see("bars", bars);
    press("plus");
    wait_to_see("dots", delta_dots);
    press("--repeat 14 Left");
    wait_to_see("moved", white_dots);
    press("0");
    wait_to_see("bars", bars);
    ck_assert_int_eq(finish(paneld, SIGTERM), 0);
    finish(server, SIGTERM);
}
END_TEST

static bool block_at(const struct canvas *screen, double x, double y)
{
    return light_near(screen, x, y, DOT_LUMA) == 1 && light_near(screen, 1 - x, y, DOT_LUMA) == 0;
}

static bool upright(const struct canvas *screen)
{
    return block_at(screen, 0.05, 0.08);
}

static bool mirrored(const struct canvas *screen)
{
    return block_at(screen, 0.95, 0.08);
}

static bool mirrored_and_flipped(const struct canvas *screen)
{
    return block_at(screen, 0.95, 0.92);
}

START_TEST(keys_mirror_flip_pause_and_quit)
{
    pid_t server = start_x();
    pid_t paneld = start(PANELD "--socket control --snapshot glass.png pattern:scan");
    wait_to_see("upright", upright);
    press("m");
    wait_to_see("mirrored", mirrored);
    press("f");
    wait_to_see("flipped", mirrored_and_flipped);
    press("space");
    wait_until("panelctl --socket control status | grep -qi paused");
    press("q");
    ck_assert_int_eq(finish(paneld, 0), 0);
    struct canvas glass = look_at("glass.png");
    ck_assert(mirrored_and_flipped(&glass));
    free(glass.rgb);
    finish(server, SIGTERM);
}
END_TEST

START_TEST(keys_walk_a_playlist_and_seek)
{
    pid_t server = start_x();
    must_run("ffmpeg -v error -f lavfi -i color=s=16x16:r=1/10:d=500 -c:v ffv1 a.mkv");
    pid_t paneld =
        start(PANELD "--socket control --still-time 1000 pattern:scan pattern:bars a.mkv");
    wait_to_see("upright", upright);
    press("space n");
    wait_to_see("bars", bars);
    press("Next Up Up Left");
    wait_until("panelctl --socket control status | grep -q 'at 0:01:55'");
    press("b Prior");
    wait_to_see("upright", upright);
    press("s");
    wait_until("test -e paneld-0001.png");
    ck_assert_int_eq(finish(paneld, SIGTERM), 0);
    finish(server, SIGTERM);
}
END_TEST

/* With the X server frozen, the window's thread is stuck. */
START_TEST(a_stuck_window_does_not_hold_up_the_stream)
{
    pid_t server = start_x();
    pid_t paneld = start(PANELD "--socket control --output file:/dev/null pattern:bars");
    wait_to_see("bars", bars);
    kill(server, SIGSTOP);
    struct outcome status = must_run("panelctl --socket control status --json");
    double goal = json_number(status.out, "fields") + 20;
    for (int tries = 0; tries < 300 && json_number(status.out, "fields") < goal; tries++) {
        clock_sleep_until(clock_now_ns() + 100 * NS_PER_MS);
        status = run("panelctl --socket control status --json");
    }
    kill(server, SIGCONT);
    ck_assert_double_ge(json_number(status.out, "fields"), goal);
    ck_assert_int_eq(finish(paneld, SIGINT), 0);
    finish(server, SIGTERM);
}
END_TEST

START_TEST(without_a_display_the_error_says_what_to_do)
{
    struct outcome outcome = run("env -u DISPLAY -u WAYLAND_DISPLAY SDL_VIDEODRIVER=x11 " PANELD
                                 "--fields 1 pattern:bars");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "set DISPLAY or WAYLAND_DISPLAY, or use --snapshot");
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "window");
    tcase_add_test(tests, the_window_shows_the_glass_and_zooms_to_its_dots);
    tcase_add_test(tests, keys_mirror_flip_pause_and_quit);
    tcase_add_test(tests, keys_walk_a_playlist_and_seek);
    tcase_add_test(tests, a_stuck_window_does_not_hold_up_the_stream);
    tcase_add_test(tests, without_a_display_the_error_says_what_to_do);
}
