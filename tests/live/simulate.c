/* simulate COMMAND...: runs it on the simulated clock of usb/timekeeper.h, with no bus. The clock
 * is kept in the file that SHARED_CLOCK_VARIABLE names. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"
#include "usb/timekeeper.h"

int main(int argc, char **argv)
{
    const char *path = getenv(SHARED_CLOCK_VARIABLE);
    if (argc < 2 || !path)
        return FAILURE_USAGE;
    int file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    struct shared_clock *clock = MAP_FAILED;
    if (file >= 0 && ftruncate(file, sizeof *clock) == 0)
        clock = mmap(NULL, sizeof *clock, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (clock == MAP_FAILED) {
        perror(path);
        return FAILURE_RUN;
    }
    clock->now_ns = clock_now_ns();
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, argv[1], NULL, NULL, argv + 1, environ) != 0)
        return FAILURE_USAGE;
    while (waitpid(child, &status, WNOHANG) == 0) {
        timekeeper_await_turn(clock);
        clock->now_ns += SHARED_CLOCK_STEP_NS;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : FAILURE_RUN;
}
