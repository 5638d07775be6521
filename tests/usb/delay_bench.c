/* Runs paneld on the emulated bus with the X display in DISPLAY as its source, without genlock and
 * with it, and prints a row for each: the delay from a frame's capture to its field's start. */
#include <stdlib.h>

#include "usb/scene.h"

#define STATUS "panelctl --socket socket status --json"

enum { SETTLING_FIELDS = 240, READINGS = 21, READING_MS = 300 };

static const struct {
    const char *panel, *mode;
    int rate_hz;
} shows[] = {{"acx306ak", "ntsc", 30}, {"lcx016al", "mac17", 37}};

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

START_TEST(show_the_desktop)
{
    double delays_ms[READINGS];
    char options[256];
    const char *genlock = _i % 2 ? "--genlock" : "";
    snprintf(options, sizeof options,
             "--panel %s --mode %s %s --input-format x11grab --input-option framerate=%d "
             "\"$DISPLAY\"",
             shows[_i / 2].panel, shows[_i / 2].mode, genlock, shows[_i / 2].rate_hz);
    begin(REAL_TIME);
    struct port *port = add_plugged_board((struct board_options){.boots_alone = true});
    pid_t paneld = start_paneld(options);
    await(look(port).fields_shown >= SETTLING_FIELDS);
    double dropped = json_number(must_run(STATUS).out, "frames_dropped");
    int locked = 0;
    for (int i = 0; i < READINGS; i++) {
        let_pass_ms(READING_MS);
        struct outcome status = must_run(STATUS);
        delays_ms[i] = json_number(status.out, "delay_ms");
        locked += strstr(status.out, "\"locked\"") != NULL;
    }
    stop_paneld(paneld);
    qsort(delays_ms, READINGS, sizeof *delays_ms, by_value);
    printf("| `%s` | %d | %d | %.1f | %.1f | %.0f | %.0f |\n", shows[_i / 2].mode,
           shows[_i / 2].rate_hz, 100 * locked / READINGS, delays_ms[READINGS / 2],
           delays_ms[READINGS - 1], statistic("frames_dropped") - dropped, statistic("underruns"));
}
END_TEST

void add_tests(Suite *suite)
{
    tcase_add_loop_test(add_scene(suite, "delay"), show_the_desktop, 0, 2 * COUNT_OF(shows));
}
