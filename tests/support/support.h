/* What every Check program shares. Each test runs in its own process, in an empty folder that is
 * removed afterwards, with the build folder first on PATH. PANELD_SOURCE and PANELD_BUILD name the
 * checkout and the build folder. PANELD_PROGRAMS names another folder to put on PATH instead. */
#ifndef PANELD_TESTS_SUPPORT_H
#define PANELD_TESTS_SUPPORT_H

#include <check.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/types.h>

#include "base/error.h"

/* Each program defines this, and adds its tests with tcase_add_test() and its kin. To run some
 * of them, set CK_RUN_CASE to a name given to add_case(). */
void add_tests(Suite *suite);
TCase *add_case(Suite *suite, const char *name);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "\"%s\" is not in: %s", part, text)

/* SplitMix64. */
static inline uint64_t random_next(uint64_t *seed)
{
    uint64_t z = *seed += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

static inline int random_between(uint64_t *seed, int lowest, int highest)
{
    return lowest + (int)(random_next(seed) % (uint64_t)(highest - lowest + 1));
}

/* These fail the test when they fail. What is read ends in an extra NUL; the caller frees it. */
void write_file(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *format, ...) PRINTF_LIKE(2);
char *read_file(const char *path, size_t *size);
double json_number(const char *json, const char *key);

struct outcome {
    int status; /* the exit status, or 128 plus the signal */
    char out[16384], err[16384];
};

/* Each takes a shell command. must_run() fails the test unless it exits 0. */
struct outcome run(const char *format, ...) PRINTF_LIKE(1);
struct outcome must_run(const char *format, ...) PRINTF_LIKE(1);
/* ck_assert_str_eq(must_run(...).out, ...) would read the outcome after it has gone. */
void assert_prints(const char *command, const char *expected);

/* Starts one simple command in the background, so that signals reach the program itself. */
pid_t start(const char *format, ...) PRINTF_LIKE(1);
/* Sends the signal, unless it is 0, and returns the status. */
int finish(pid_t child, int signal_number);

/* Repeats a shell command until it exits 0, and fails the test after half a minute. */
void wait_until(const char *format, ...) PRINTF_LIKE(1);

#endif
