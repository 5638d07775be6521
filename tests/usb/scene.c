#include "usb/scene.h"

#include <stdlib.h>

#include "virtual/snapshot.h"

struct bus *bus;
static struct port *ports[8];
static size_t port_count;

/* TSan is here for paneld. In this process it cannot see GLib's locks. */
const char *__tsan_default_options(void);
const char *__tsan_default_options(void)
{
    return "report_bugs=0";
}

void begin(enum bus_time time)
{
    bus = bus_create(time);
}

static void end(void)
{
    for (size_t i = 0; i < port_count; i++) {
        await(look(ports[i]).tally.open_files == 0);
        ck_assert_str_eq(ports[i]->board.complaint.text, "");
        ck_assert_uint_eq(look(ports[i]).tally.usbfs_bytes_used, 0);
    }
    bus_destroy(bus);
}

TCase *add_scene(Suite *suite, const char *name)
{
    TCase *tests = add_case(suite, name);
    tcase_add_checked_fixture(tests, NULL, end);
    return tests;
}

struct port *add_board(struct board_options options)
{
    return ports[port_count++] = bus_add(bus, &options);
}

struct port *add_plugged_board(struct board_options options)
{
    struct port *port = add_board(options);
    plug(port);
    return port;
}

void plug(struct port *port)
{
    bus_lock(bus);
    bus_plug(bus, port);
    bus_unlock(bus);
}

void unplug(struct port *port)
{
    bus_lock(bus);
    bus_unplug(bus, port);
    bus_unlock(bus);
}

void set_faults(struct port *port, struct faults faults)
{
    bus_lock(bus);
    port->faults = faults;
    bus_unlock(bus);
}

struct sight look(struct port *port)
{
    bus_lock(bus);
    struct sight sight = {port->tally,
                          bridge_status(port->board.bridge),
                          port->board.fields_shown,
                          port->board.setups,
                          port->board.tick,
                          port->board.powered_steps};
    bus_unlock(bus);
    return sight;
}

void be_patient(int64_t began_ns, const char *condition)
{
    if (bus_now_ns(bus) - began_ns > 30 * NS_PER_SECOND)
        ck_abort_msg("never came true: %s\n%.2000s%s", condition, run("cat log").out,
                     ports[0]->board.complaint.text);
    clock_sleep_until(clock_now_ns() + NS_PER_MS);
}

void let_pass_ms(int ms)
{
    int64_t until_ns = bus_now_ns(bus) + ms * NS_PER_MS;
    await(bus_now_ns(bus) >= until_ns);
}

void await_picture(struct port *port)
{
    /* paneld sends a field only after it has read the status of the one three before. */
    unsigned goal = look(port).fields_shown + 8;
    await(look(port).fields_shown >= goal);
}

void await_dark(struct port *port)
{
    await(look(port).status.state == WIRE_OFF);
}

pid_t start_paneld(const char *options)
{
    write_text("log", "%s", "");
    return start("%s paneld --socket socket --stats stats %s 2>>log", bus_prefix(bus), options);
}

int run_paneld(const char *options)
{
    return finish(start_paneld(options), 0);
}

void stop_paneld(pid_t paneld)
{
    int status = finish(paneld, SIGTERM);
    ck_assert_msg(status == 0, "exit %d: %.3000s", status, run("tail -n 40 log").out);
}

double statistic(const char *key)
{
    char *json = read_file("stats", NULL);
    double value = json_number(json, key);
    free(json);
    return value;
}

int log_lines_with(const char *part)
{
    g_autofree char *log = read_file("log", NULL);
    int count = 0;
    for (char *rest = log, *line; (line = strsep(&rest, "\n"));)
        count += *line && strstr(line, part);
    return count;
}

void assert_log_is(const char *const *parts)
{
    g_autofree char *log = read_file("log", NULL);
    const char *line = log;
    for (; *parts; parts++) {
        const char *end_of_line = strchr(line, '\n'), *found = strstr(line, *parts);
        ck_assert_msg(end_of_line && found && found < end_of_line,
                      "no \"%s\" in its place:\n%.3000s", *parts, log);
        line = end_of_line + 1;
    }
    ck_assert_msg(*line == '\0', "too many messages:\n%.3000s", log);
}

void assert_picture(struct port *port, const char *options)
{
    struct canvas canvas;
    struct error error;
    FILE *out = fopen("usb.png", "we");
    bus_lock(bus);
    ck_assert(out && snapshot_draw(&canvas, &port->board.panel, port->board.picture, 0, &error));
    bus_unlock(bus);
    ck_assert(snapshot_write_png(&canvas, out, &error) && fclose(out) == 0);
    free(canvas.rgb);
    /* Above the test's own folder, so that the next test finds it. */
    must_run("png='../%s.png'; test -e \"$png\" || paneld --fast --snapshot \"$png\" %s; "
             "cmp usb.png \"$png\"",
             options, options);
}

void assert_unharmed(struct port *port)
{
    await_dark(port);
    bus_lock(bus);
    struct glass_report report = glass_report(port->board.glass);
    bus_unlock(bus);
    /* After a wait inside a field, the bridge inverts the rows on one side of it to cancel their
     * DC. That leaves one seam, at which two neighbours have the same polarity. */
    ck_assert_uint_le(report.by_kind[GLASS_POLARITY], look(port).status.extras.rebalanced);
    ck_assert_msg(report.violations == report.by_kind[GLASS_POLARITY], "%s",
                  report.first_violation);
    ck_assert_double_le(report.longest_hold_ms, 135); /* docs/dc.md */
    ck_assert_double_gt(report.longest_hold_ms, 0);
}
