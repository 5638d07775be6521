/* Genlock in the real paneld, through libusb to the emulated bridge, on a simulated clock. */
#include <sys/stat.h>

#include "usb/scene.h"

#define RAW_FRAMES                                                                                 \
    "--genlock --wait --input-format rawvideo --input-option video_size=64x48 "                    \
    "--input-option pixel_format=gray frames"

struct status {
    double fields, shown, dropped, underruns, delay_ms;
    bool locked;
};

static struct status ask(void)
{
    struct outcome outcome = run("panelctl --socket socket status --json");
    const char *json = outcome.out;
    if (outcome.status != 0)
        return (struct status){0};
    return (struct status){json_number(json, "fields"),         json_number(json, "frames_shown"),
                           json_number(json, "frames_dropped"), json_number(json, "underruns"),
                           json_number(json, "delay_ms"),       strstr(json, "\"locked\"")};
}

static pid_t start_camera(double rate_hz)
{
    ck_assert_int_eq(mkfifo("frames", 0600), 0);
    return start("%s \"$PANELD_BUILD\"/tests/live/camera %g 1 0 >frames", bus_prefix(bus), rate_hz);
}

static void await_lock(void)
{
    for (int tries = 0; !ask().locked; tries++) {
        ck_assert_int_lt(tries, 50);
        let_pass_ms(200);
    }
    let_pass_ms(500);
}

static void assert_one_field_a_frame(void)
{
    struct status before = ask();
    let_pass_ms(2000);
    struct status after = ask();
    ck_assert(after.locked && after.fields > before.fields + 110);
    ck_assert_double_eq(after.shown - before.shown, after.fields - before.fields);
    ck_assert_double_eq(after.dropped, before.dropped);
    ck_assert_double_le(after.delay_ms, 8);
}

START_TEST(it_locks_with_a_short_queue_and_runs_free_when_the_source_goes)
{
    begin(SIMULATED_TIME);
    struct port *port =
        add_plugged_board((struct board_options){.boots_alone = true, .panel = PANEL});
    pid_t camera = start_camera(61);
    pid_t paneld = start_paneld("--panel " PANEL " --mode ntsc " RAW_FRAMES);
    await_lock();

    /* The bridge's own clock says that the fields have the source's rate. */
    struct sight before = look(port);
    assert_one_field_a_frame();
    struct sight after = look(port);
    ck_assert_double_eq_tol(after.fields_shown - before.fields_shown,
                            (double)(after.tick - before.tick) / 48e6 * 61, 1.1);
    finish(camera, SIGTERM);
    let_pass_ms(500);
    ck_assert(!ask().locked);
    stop_paneld(paneld);
    ck_assert_double_eq(statistic("underruns"), 0);
    ck_assert_double_eq(statistic("cut_fields"), 0);
    assert_unharmed(port);
}
END_TEST

void add_tests(Suite *suite)
{
    tcase_add_test(add_scene(suite, "genlock"),
                   it_locks_with_a_short_queue_and_runs_free_when_the_source_goes);
}
