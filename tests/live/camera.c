/* camera RATE JITTER_MS FLICKER: writes raw grey frames of 64x48 at a steady rate, each late by up
 * to the jitter, until nobody reads them. Every other one is brighter by FLICKER levels. */
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/support.h"

int main(int argc, char **argv)
{
    uint8_t frame[64 * 48];
    uint64_t seed = 1;
    if (argc != 4)
        return FAILURE_USAGE;
    double rate_hz = strtod(argv[1], NULL);
    int jitter_ns = (int)(strtod(argv[2], NULL) * 1e6);
    int flicker = (int)strtol(argv[3], NULL, 10);
    int64_t began_ns = clock_now_ns();
    for (long n = 0;; n++) {
        memset(frame, (255 - flicker) / 2 + (n % 2 ? flicker : 0), sizeof frame);
        clock_sleep_until(began_ns + (int64_t)((double)n * 1e9 / rate_hz) +
                          random_between(&seed, 0, jitter_ns));
        if (write(STDOUT_FILENO, frame, sizeof frame) != sizeof frame)
            return EXIT_SUCCESS;
    }
}
