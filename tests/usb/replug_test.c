/* 200 seeded cycles of unplugging and replugging, half on each chip, under one paneld each. A leak
 * of memory fails paneld's exit under ASan, and one of transfers makes the kernel complain. */
#include <stdlib.h>

#include "usb/scene.h"

enum { CYCLES = 100 };

static long open_descriptors(pid_t process)
{
    return strtol(must_run("ls /proc/%d/fd | wc -l", (int)process).out, NULL, 10);
}

/* Each count is reached sooner or later, since paneld streams if nothing stops it. */
static struct faults choose_moment(uint64_t *seed, int chip)
{
    struct faults faults = {.unplug_is_noisy = random_next(seed) % 2,
                            .start_is_cut_off = random_next(seed) % 2,
                            .zero_copy_fails_at = random_between(seed, 0, 60)};
    switch (random_between(seed, chip == BOARD_FX2 ? 0 : 1, 4)) {
    case 0:
        faults.unplug_at_load = random_between(seed, 1, 4);
        break;
    case 1: /* while opening, or in the handshake */
        faults.unplug_at_ioctl = random_between(seed, 1, 80);
        break;
    case 2: /* in the set-up */
        faults.unplug_at_packet = random_between(seed, 1, 40);
        break;
    default: /* in one of the first fields */
        faults.unplug_at_packet = random_between(seed, 41, 1500);
    }
    return faults;
}

static void cycle(struct port *port, uint64_t *seed)
{
    unsigned unplugs = look(port).tally.unplugs;
    set_faults(port, choose_moment(seed, port->board.options.chip));
    plug(port);
    await(look(port).tally.unplugs > unplugs);
    int most_ms = random_next(seed) % 8 ? 60 : 1800;
    let_pass_ms(random_between(seed, 0, most_ms));
}

START_TEST(a_hundred_replugs_leak_nothing_and_never_harm_the_glass)
{
    uint64_t seed = 2024 + (uint64_t)_i;
    begin(SIMULATED_TIME);
    struct port *port =
        add_plugged_board((struct board_options){.chip = _i, .panel = PANEL, .unique_id = 1});
    pid_t paneld = start_paneld(FIRST_PORT BARS);
    await_picture(port);
    long descriptors = open_descriptors(paneld);
    unplug(port);
    for (int i = 0; i < CYCLES; i++)
        cycle(port, &seed);
    set_faults(port, (struct faults){0});
    plug(port);
    await_picture(port);
    ck_assert_int_eq(open_descriptors(paneld), descriptors);
    ck_assert_uint_eq(look(port).tally.open_files, 1);
    stop_paneld(paneld);

    assert_unharmed(port);
    assert_picture(port, BARS);
    struct glass_report report = glass_report(port->board.glass);
    printf("%.0f reconnections, %u fields, longest hold %.0f ms, worst mean %.1f mV\n",
           statistic("reconnects"), look(port).fields_shown, report.longest_hold_ms,
           report.worst_dc_volts * 1000);
    ck_assert_double_ge(statistic("reconnects"), (double)CYCLES / 2);
}
END_TEST

void add_tests(Suite *suite)
{
    tcase_add_loop_test(add_scene(suite, "replug"),
                        a_hundred_replugs_leak_nothing_and_never_harm_the_glass, 0, 2);
}
