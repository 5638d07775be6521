/* A running paneld, steered by panelctl and from a terminal, and judged by snapshots. */
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "daemon/replay.h"
#include "source/viewer.h"
#include "virtual/look.h"

#define PANELD "paneld --panel made-up.conf --mode fifty --fit stretch --socket s "
#define CTL "panelctl --socket s "

static void make_pictures(void)
{
    must_run("cp \"$PANELD_SOURCE\"/tests/daemon/made-up.conf . && mkdir f");
    write_text("f/1.pgm", "P5 1 1 255 %c", 60);
    write_text("f/2.pgm", "P5 1 1 255 %c", 120);
    write_text("f/10.pgm", "P5 1 1 255 %c", 180);
}

static pid_t start_daemon(const char *arguments)
{
    pid_t daemon = start(PANELD "--output null %s 2>log", arguments);
    wait_until(CTL "play");
    return daemon;
}

static void assert_grey(const char *path, int grey)
{
    struct canvas glass = look_at(path);
    ck_assert_double_eq_tol(level_at(&glass, glass.width / 2, glass.height / 2, DOT_GREEN), grey,
                            3);
    free(glass.rgb);
}

static void assert_shows(int grey)
{
    must_run(CTL "snapshot now.png");
    assert_grey("now.png", grey);
}

static void assert_refused(const char *command, int status, const char *reason)
{
    struct outcome outcome = run(CTL "%s", command);
    assert_contains(outcome.err, reason);
    ck_assert_int_eq(outcome.status, status);
}

START_TEST(several_sources_reach_the_glass_with_nothing_between)
{
    static const int greys[] = {200, 200, 60, 60, 120, 120, 180, 180, 120, 120};
    make_pictures();
    write_text("f/3.jpg", "junk");
    write_text("list.conf", "source = [\"pattern:grey=200\", \"f\", \"f/2.pgm\"];\n");
    struct outcome outcome = must_run(PANELD "--fast --still-time 0.04 --output file:out %s",
                                      _i ? "--config list.conf" : "pattern:grey=200 f f/2.pgm");
    assert_contains(outcome.err, "skipped f/3.jpg");
    ck_assert_str_eq(strchr(outcome.err, '\n'), "\n");
    struct replay *replay = replay_stream("out", "made-up.conf");
    ck_assert_int_eq(replay->fields, COUNT_OF(greys));
    for (int field = 0; field < replay->fields; field++)
        ck_assert_int_le(abs(replay->middle_greys[field] - greys[field]), 1);
    ck_assert_int_eq(replay->power_ups, 1);
    replay_free(replay);
}
END_TEST

START_TEST(a_wide_first_item_does_not_narrow_the_glass_for_the_rest)
{
    const char *command =
        "paneld --panel acx301akm --fast --fields 1 --output null --stats /dev/stdout";
    write_text("wide.pgm", "P5 16 9 255 %144s", "");
    must_run("%s wide.pgm | grep '\"mode\"' >wide && %s pattern:bars | grep '\"mode\"' >whole && "
             "! cmp wide whole && %s wide.pgm wide.pgm | grep -Ff whole",
             command, command, command);
}
END_TEST

START_TEST(a_playlist_that_cannot_be_played_is_refused)
{
    make_pictures();
    struct outcome outcome = run(PANELD "--output null --loop a.mp4 b.mp4");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "nothing in the playlist can be played");
    ck_assert_int_eq(run(PANELD "--output null --filter nonesuch f").status, 2);
    outcome = run(PANELD "--snapshot f/2.pgm f/1.pgm f/2.pgm");
    assert_contains(outcome.err, "would overwrite the source");
}
END_TEST

START_TEST(panelctl_walks_a_folder_and_a_reload_finds_new_files)
{
    make_pictures();
    pid_t daemon = start_daemon("--still-time 1000 f");
    assert_shows(60);
    must_run(CTL "next");
    assert_shows(120);
    write_text("f/0.pgm", "P5 1 1 255 %c", 30);
    write_text("f/3.pgm", "P5 1 1 255 %c", 150);
    must_run(CTL "reload");
    assert_contains(must_run(CTL "status").out, "item      3 of 5, f/2.pgm\n");
    must_run(CTL "next");
    assert_shows(150);
    must_run(CTL "next");
    assert_refused("next", 1, "last item");
    must_run(CTL "previous");
    assert_refused("snapshot gone/x.png", 1, "gone/x.png");
    must_run("mv f g && mkdir f");
    assert_refused("reload", 1, "holds no video");
    assert_shows(150);
    must_run(CTL "show g && " CTL "next");
    assert_shows(60);
    ck_assert_int_eq(finish(daemon, SIGTERM), 0);
    assert_prints("ls *.png", "now.png\n");
}
END_TEST

static double position_after(const char *command)
{
    return json_number(
        must_run(CTL "%s && " CTL "snapshot now.png && " CTL "status --json", command).out,
        "position_s");
}

START_TEST(a_paused_film_is_sought_in)
{
    make_pictures();
    must_run(COUNTING("16x16", "1/10", "50") "-c:v ffv1 a.mkv");
    pid_t daemon = start_daemon("a.mkv");
    must_run(CTL "pause");
    ck_assert_double_eq(position_after("seek 3:20"), 200);
    assert_grey("now.png", (20 + 4 * 20 - 16) * 255 / 219);
    ck_assert_double_eq(position_after("seek -30"), 170);
    ck_assert_double_eq(position_after("seek +5"), 175);
    ck_assert_double_eq(position_after("seek 50%"), 250);
    assert_refused("seek 9:00", 2, "past the end");
    assert_refused("seek soon", 2, "such as 90");
    assert_contains(must_run(CTL "status").out, "paused, at 0:04:10");
    must_run(CTL "seek 499.9 && " CTL "play");
    ck_assert_int_eq(finish(daemon, 0), 0);
}
END_TEST

START_TEST(a_snapshot_is_what_the_virtual_glass_has)
{
    const char *panel = _i ? "lcx016al --projector --red-flip --mode mac17" : "acx306ak --mirror";
    pid_t daemon = start("paneld --panel %s --output null --socket s pattern:scan", panel);
    wait_until(CTL "set brightness 0.1 && " CTL "play");
    must_run("paneld --panel %s --brightness 0.1 --fast --snapshot end.png pattern:scan", panel);
    wait_until(CTL "snapshot now.png && cmp now.png end.png");
    ck_assert_int_eq(finish(daemon, SIGTERM), 0);
}
END_TEST

struct terminal {
    int keyboard;
    pid_t shell, job;
};

/* As a shell does: the job has a group of its own, in the foreground. A stop is told by a file. */
static void be_shell(const char *device)
{
    int status = 0;
    setsid();
    int line = open(device, O_RDWR);
    pid_t job = fork();
    if (job == 0) {
        setpgid(0, 0);
        signal(SIGTTOU, SIG_IGN);
        tcsetpgrp(line, getpid());
        for (int number = 1; number < SIGSYS; number++)
            signal(number, SIG_DFL);
        for (int file = 0; file < 3; file++)
            dup2(line, file);
        execl("/bin/sh", "sh", "-c",
              "echo $$ >pid; ulimit -c 0; exec " PANELD "--output null --still-time 1000 f a.mkv",
              NULL);
    }
    while (waitpid(job, &status, WUNTRACED) == job && WIFSTOPPED(status))
        close(creat("stopped", 0600));
    _exit(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
}

static bool reads_lines(const struct terminal *terminal)
{
    struct termios settings;
    ck_assert_int_eq(tcgetattr(terminal->keyboard, &settings), 0);
    return (settings.c_lflag & (ICANON | ECHO)) == (ICANON | ECHO);
}

static void await_keys(const struct terminal *terminal)
{
    for (int tries = 0; reads_lines(terminal); tries++) {
        ck_assert_int_lt(tries, 3000);
        clock_sleep_until(clock_now_ns() + 10 * NS_PER_MS);
    }
}

static struct terminal open_terminal(void)
{
    struct terminal terminal = {.keyboard = posix_openpt(O_RDWR | O_NOCTTY)};
    ck_assert(terminal.keyboard >= 0 && unlockpt(terminal.keyboard) == 0);
    if ((terminal.shell = fork()) == 0) {
        const char *device = ptsname(terminal.keyboard);
        close(terminal.keyboard);
        be_shell(device);
    }
    await_keys(&terminal);
    char *pid = read_file("pid", NULL);
    terminal.job = (pid_t)strtol(pid, NULL, 10);
    free(pid);
    return terminal;
}

static void type(const struct terminal *terminal, const char *keys)
{
    tcflush(terminal->keyboard, TCIFLUSH);
    ck_assert_int_eq(write(terminal->keyboard, keys, strlen(keys)), (ssize_t)strlen(keys));
}

START_TEST(keys_steer_from_a_terminal)
{
    make_pictures();
    must_run(COUNTING("16x16", "1/10", "50") "-c:v ffv1 a.mkv");
    struct terminal terminal = open_terminal();
    type(&terminal, "nn\033[5~\033OQ "); /* Page Up, and F2, whose Q is no key */
    wait_until(CTL "status | grep -A1 paused | grep '2 of 4'");
    type(&terminal, "s");
    wait_until("test -e paneld-0001.png");
    assert_grey("paneld-0001.png", 120);
    type(&terminal, "nn\033[A\033[A\033[D");
    wait_until(CTL "status | grep 'at 0:01:55'");
    type(&terminal, "\032");
    wait_until("test -e stopped");
    ck_assert(reads_lines(&terminal));
    kill(terminal.job, SIGCONT);
    await_keys(&terminal);
    type(&terminal, "q");
    ck_assert_int_eq(finish(terminal.shell, 0), 0);
    ck_assert(reads_lines(&terminal));
}
END_TEST

START_TEST(the_terminal_is_given_back_however_it_ends)
{
    static const int endings[][2] = {
        {SIGINT, 0}, {SIGTERM, 0}, {SIGQUIT, 128 + SIGQUIT}, {SIGABRT, 128 + SIGABRT}};
    make_pictures();
    struct terminal terminal = open_terminal();
    kill(terminal.job, endings[_i][0]);
    ck_assert_int_eq(finish(terminal.shell, 0), endings[_i][1]);
    ck_assert(reads_lines(&terminal));
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "controls");
    tcase_add_loop_test(tests, several_sources_reach_the_glass_with_nothing_between, 0, 2);
    tcase_add_test(tests, a_wide_first_item_does_not_narrow_the_glass_for_the_rest);
    tcase_add_test(tests, a_playlist_that_cannot_be_played_is_refused);
    tcase_add_test(tests, panelctl_walks_a_folder_and_a_reload_finds_new_files);
    tcase_add_test(tests, a_paused_film_is_sought_in);
    tcase_add_loop_test(tests, a_snapshot_is_what_the_virtual_glass_has, 0, 2);
    tests = add_case(suite, "terminal");
    tcase_add_test(tests, keys_steer_from_a_terminal);
    tcase_add_loop_test(tests, the_terminal_is_given_back_however_it_ends, 0, 4);
}
