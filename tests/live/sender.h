/* A sender, a network and the decoding thread, on a simulated clock. Frames that the schedule has
 * no room for wait unseen, as they would in a socket. */
#ifndef PANELD_TESTS_LIVE_SENDER_H
#define PANELD_TESTS_LIVE_SENDER_H

#include "base/clock.h"
#include "source/timing/schedule.h"
#include "source/timing/timeline.h"
#include "support/support.h"

#define SECONDS(count) ((int64_t)((count)*1e9))
#define MS(count) ((int64_t)((count)*1e6))
/* The system's clock does not start with the stream's. */
#define EPOCH_NS SECONDS(5000)

/* Check's own assertions write to a pipe each time, which an hour of fields cannot afford. */
#define require(condition, ...) ((condition) ? (void)0 : ck_abort_msg(__VA_ARGS__))

struct sender {
    enum pace pace;
    double rate_hz; /* as its timestamps say */
    double drift;   /* 0.01 if its clock is 1 % fast */
    bool unstamped; /* FFmpeg makes up 25 a second */
    bool is_film;   /* every frame is there from the start */
    int64_t jitter_ns;
    int burst;          /* frames that are sent together */
    int64_t probing_ns; /* before the first is read */
    size_t frame_bytes;

    /* At `event_ns`, and again every `repeat_ns` for a stall. */
    int64_t event_ns, repeat_ns;
    int64_t stall_ns; /* the network holds frames back */
    int64_t idle_ns;  /* nothing is captured */
    int64_t leap_ns;  /* the timestamps gain this */

    struct schedule schedule;
    struct timeline timeline;
    uint64_t seed;
    int64_t next, next_ns, held_until_ns;
};

/* Times are from the first frame's capture, and a picture's serial is its frame's number. */
int64_t sender_captured_ns(const struct sender *sender, int64_t frame);
/* When the next frame will have been decoded, if there is room for it. */
int64_t sender_next_ns(struct sender *sender);
void sender_run_until(struct sender *sender, int64_t now_ns);
struct source_pick sender_pick(struct sender *sender, int64_t due_ns, int64_t field_ns,
                               int64_t now_ns);

#endif
