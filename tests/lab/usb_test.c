/* A Python script and the paneld that it starts, on the emulated bus. */
#include <unistd.h>

#include "lab/python.h"

static pid_t start_script(const char *name)
{
    return start_python("tests/lab/on_usb.py", name);
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

START_TEST(show_takes_two_fields_and_play_one_with_no_underrun)
{
    begin(SIMULATED_TIME);
    add_plugged_board((struct board_options){.boots_alone = true});
    finish_python(start_script("keep_time"));
    ck_assert_double_eq(statistic("underruns"), 0);
    assert_silence();
}
END_TEST

START_TEST(a_script_hears_of_a_pulled_cable_and_its_death_powers_the_panel_down)
{
    begin(SIMULATED_TIME);
    struct port *port =
        add_plugged_board((struct board_options){.panel = PANEL, .boots_alone = true});
    pid_t script = start_script("lose_the_bridge");
    await(exists("playing"));
    unplug(port);
    await(exists("lost"));
    plug(port);
    await(exists("back"));
    must_run("grep 'the bridge is not there' lost");
    ck_assert_int_eq(look(port).status.state, WIRE_RUNNING);

    finish(script, SIGKILL);
    int64_t killed_ns = bus_now_ns(bus);
    await_dark(port);
    /* The bridge's own watchdog would have taken over 2 s. */
    ck_assert_int_lt(bus_now_ns(bus) - killed_ns, NS_PER_SECOND);
    await(exists("stats"));
    assert_unharmed(port);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_scene(suite, "python");
    tcase_add_test(tests, show_takes_two_fields_and_play_one_with_no_underrun);
    tcase_add_test(tests, a_script_hears_of_a_pulled_cable_and_its_death_powers_the_panel_down);
}
