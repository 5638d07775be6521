/* Runs paneld on the emulated bus with a still picture, so nothing is decoded or converted, and
 * prints one row: what its threads cost while they feed mac17 to an FX2. */
#include <stdlib.h>

#include "usb/node.h"
#include "usb/scene.h"

enum { WARM_UP_FIELDS = 30, FIELDS = 600 };

struct moment {
    double cpu_seconds, emulation_seconds;
    struct sight sight;
};

static struct moment measure(struct port *port, pid_t paneld)
{
    struct timespec cpu;
    clockid_t clock;
    ck_assert(clock_getcpuclockid(paneld, &clock) == 0 && clock_gettime(clock, &cpu) == 0);
    int64_t *cost_ns = (int64_t *)read_file("cost", NULL);
    struct moment moment = {(double)cpu.tv_sec + (double)cpu.tv_nsec / NS_PER_SECOND,
                            (double)*cost_ns / NS_PER_SECOND, look(port)};
    free(cost_ns);
    return moment;
}

START_TEST(feed_mac17)
{
    write_file("cost", &(int64_t){0}, sizeof(int64_t));
    setenv(NODE_COST_VARIABLE, "cost", 1);
    begin(REAL_TIME);
    struct port *port = add_plugged_board((struct board_options){.boots_alone = true});
    pid_t paneld = start_paneld("--panel lcx016al --mode mac17 pattern:bars");
    await(look(port).fields_shown >= WARM_UP_FIELDS);
    struct moment first = measure(port, paneld);
    await(look(port).fields_shown >= WARM_UP_FIELDS + FIELDS);
    struct moment last = measure(port, paneld);
    stop_paneld(paneld);

    /* By the bridge's clock, so a machine that cannot run the emulation in time gains nothing. */
    double seconds = (double)(last.sight.tick - first.sight.tick) / WIRE_TICK_HZ;
    double all = 100 * (last.cpu_seconds - first.cpu_seconds) / seconds;
    double emulation = 100 * (last.emulation_seconds - first.emulation_seconds) / seconds;
    printf("| %.1f MB/s | %.2f | %.1f %% | %.1f %% | %.1f %% | %.0f |\n",
           (double)(last.sight.tally.bytes_taken - first.sight.tally.bytes_taken) / seconds / 1e6,
           (last.sight.fields_shown - first.sight.fields_shown) / seconds, all - emulation,
           emulation, all, (last.sight.tally.ioctls - first.sight.tally.ioctls) / seconds);
}
END_TEST

void add_tests(Suite *suite)
{
    tcase_add_test(add_scene(suite, "feed"), feed_mac17);
}
