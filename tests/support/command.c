#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/support.h"

enum { COMMAND_BYTES = 8192 };

#define FORMAT_COMMAND(command, format)                                                            \
    char command[COMMAND_BYTES];                                                                   \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    int length = vsnprintf(command, sizeof(command), format, arguments);                           \
    va_end(arguments);                                                                             \
    ck_assert_int_lt(length, COMMAND_BYTES)

static pid_t start_shell(const char *command, FILE *out, FILE *err)
{
    pid_t child = fork();
    if (child == 0) {
        if (!freopen("/dev/null", "r", stdin) ||
            (out && (dup2(fileno(out), STDOUT_FILENO) < 0 || dup2(fileno(err), STDERR_FILENO) < 0)))
            _exit(126);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    ck_assert_int_gt(child, 0);
    return child;
}

int finish(pid_t child, int signal_number)
{
    int status = 0;
    if (signal_number)
        kill(child, signal_number);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void take_text(FILE *file, char *text, size_t size)
{
    rewind(file);
    text[fread(text, 1, size - 1, file)] = '\0';
    fclose(file);
}

static struct outcome run_shell(const char *command)
{
    struct outcome outcome;
    FILE *out = tmpfile();
    FILE *err = tmpfile();
    ck_assert(out && err);
    outcome.status = finish(start_shell(command, out, err), 0);
    take_text(out, outcome.out, sizeof outcome.out);
    take_text(err, outcome.err, sizeof outcome.err);
    return outcome;
}

struct outcome run(const char *format, ...)
{
    FORMAT_COMMAND(command, format);
    return run_shell(command);
}

struct outcome must_run(const char *format, ...)
{
    FORMAT_COMMAND(command, format);
    struct outcome outcome = run_shell(command);
    ck_assert_msg(outcome.status == 0, "exit %d from %.900s\n%.2500s", outcome.status, command,
                  outcome.err);
    return outcome;
}

pid_t start(const char *format, ...)
{
    FORMAT_COMMAND(command, format);
    char direct[COMMAND_BYTES + 8];
    snprintf(direct, sizeof direct, "exec %s", command);
    return start_shell(direct, NULL, NULL);
}

void wait_until(const char *format, ...)
{
    FORMAT_COMMAND(command, format);
    int64_t deadline = clock_now_ns() + 30 * NS_PER_SECOND;
    while (run_shell(command).status != 0) {
        ck_assert_msg(clock_now_ns() < deadline, "never came true: %.900s", command);
        clock_sleep_until(clock_now_ns() + 30 * NS_PER_MS);
    }
}

void assert_prints(const char *command, const char *expected)
{
    struct outcome outcome = must_run("%s", command);
    ck_assert_str_eq(outcome.out, expected);
}
