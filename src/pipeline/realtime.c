#include "pipeline/realtime.h"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { PRIORITY = 10 }; /* well below the kernel's interrupt threads, which USB needs */

void realtime_request(void)
{
    struct sched_param priority = {.sched_priority = PRIORITY};
    struct rlimit limit = {0};
    sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &priority);

    /* Only pages in use, or all of FFmpeg's libraries would be read in. Future mappings only
     * without a limit, because reaching it would make allocations fail. */
    getrlimit(RLIMIT_MEMLOCK, &limit);
    mlockall(MCL_CURRENT | MCL_ONFAULT | (limit.rlim_cur == RLIM_INFINITY ? MCL_FUTURE : 0));
}
