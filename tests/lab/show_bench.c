/* Runs bench/show_rate.py on the emulated bus, first by the system's clock and then by one in which
 * work takes no time. Each prints one row. */
#include "lab/python.h"

START_TEST(measure_show)
{
    begin(_i == 0 ? REAL_TIME : SIMULATED_TIME);
    add_plugged_board((struct board_options){.boots_alone = true});
    finish_python(start_python("bench/show_rate.py",
                               _i == 0 ? "usb 'Emulated USB'" : "usb 'Emulated USB, ideal host'"));
}
END_TEST

void add_tests(Suite *suite)
{
    tcase_add_loop_test(add_scene(suite, "show"), measure_show, 0, 2);
}
