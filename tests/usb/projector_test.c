/* Three bridges under one paneld, which also makes this the test of the USB threads for TSan. */
#include "usb/scene.h"

#define PROJECTOR                                                                                  \
    "--panel lcx016al --mode pc98 --projector --red-output usb:99-1 --green-output usb:99-2 "      \
    "--blue-output usb:99-3 pattern:bars"

static void await_pictures(struct port *const *ports, int but_for)
{
    for (int i = 0; i < 3; i++)
        if (i != but_for)
            await_picture(ports[i]);
}

static pid_t start_projector(struct port **ports)
{
    begin(SIMULATED_TIME);
    ports[0] = add_plugged_board((struct board_options){.chip = BOARD_FX2, .unique_id = 1});
    ports[1] = add_plugged_board((struct board_options){.chip = BOARD_FX2, .unique_id = 2});
    ports[2] = add_plugged_board((struct board_options){.chip = BOARD_FT232H});
    pid_t paneld = start_paneld(PROJECTOR);
    await_pictures(ports, -1);
    return paneld;
}

/* If the others waited for it, they would get two or three fields for each of its timeouts. */
START_TEST(a_bridge_that_takes_nothing_does_not_set_the_pace)
{
    struct port *ports[3];
    pid_t paneld = start_projector(ports);
    set_faults(ports[0], (struct faults){.jam_at_packet = 1, .jam_lasts = true});
    unsigned before = look(ports[1]).fields_shown;
    await(look(ports[0]).tally.halts_cleared >= 3);
    ck_assert_uint_gt(look(ports[1]).fields_shown - before, 12);
    stop_paneld(paneld);
}
END_TEST

START_TEST(a_lost_or_stalled_bridge_does_not_hold_up_the_other_two)
{
    struct port *ports[3];
    pid_t paneld = start_projector(ports);
    for (int lost = 0; lost < 3; lost++) {
        unplug(ports[lost]);
        await_pictures(ports, lost);
        plug(ports[lost]);
        await_picture(ports[lost]);
    }
    bus_lock(bus);
    board_halt(&ports[0]->board, 0x02);
    bus_unlock(bus);
    await_pictures(ports, -1);
    stop_paneld(paneld);
    ck_assert_int_eq(log_lines_with("was unplugged"), 3);
    ck_assert_int_eq(log_lines_with("stalled"), 1);
    ck_assert_double_eq(statistic("reconnects"), 3);
    for (int i = 0; i < 3; i++)
        ck_assert_uint_eq(look(ports[i]).setups, 4);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_scene(suite, "projector");
    tcase_add_test(tests, a_bridge_that_takes_nothing_does_not_set_the_pace);
    tcase_add_test(tests, a_lost_or_stalled_bridge_does_not_hold_up_the_other_two);
}
