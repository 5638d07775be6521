/* The delay and the cadence of live sources, on a simulated clock. */
#include <libavutil/macros.h>
#include <math.h>

#include "live/sender.h"
#include "pipeline/histogram.h"

#define FIELD_HZ (60000.0 / 1001)
#define HOUR_S 3600.0
#define FULL_HD_BYTES ((size_t)1920 * 1080 * 3 / 2)

struct viewing {
    int64_t most_delay_ns, most_reported_ns;
    int64_t frames, skipped, last;
    int fewest_fields, most_fields;
};

/* The figures are from `from_s` on. The output thread wakes up to 2 ms late. */
static struct viewing watch(struct sender sender, double from_s, double to_s)
{
    struct viewing seen = {.fewest_fields = INT32_MAX, .last = -1};
    uint64_t seed = 7;
    int fields = 0;
    int64_t began_ns = sender_next_ns(&sender), due_ns = 0;
    for (int64_t field = 0; began_ns + due_ns < SECONDS(to_s); field++, fields++) {
        due_ns = SECONDS((double)field / FIELD_HZ);
        int64_t now_ns = began_ns + due_ns + random_between(&seed, 0, 2000000);
        const struct source_frame *frame =
            sender_pick(&sender, due_ns, SECONDS(1 / FIELD_HZ), now_ns).frame;
        int64_t number = (int64_t)frame->serial;
        if (number == seen.last)
            continue;
        if (now_ns >= SECONDS(from_s) && seen.frames++ > 0) {
            seen.skipped += number - seen.last - 1;
            seen.fewest_fields = FFMIN(seen.fewest_fields, fields);
            seen.most_fields = FFMAX(seen.most_fields, fields);
        }
        if (now_ns >= SECONDS(from_s)) {
            seen.most_delay_ns =
                FFMAX(seen.most_delay_ns, now_ns - sender_captured_ns(&sender, number));
            seen.most_reported_ns =
                FFMAX(seen.most_reported_ns, EPOCH_NS + now_ns - frame->ready_ns);
        }
        seen.last = number;
        fields = 0;
    }
    ck_assert_int_gt(seen.frames, 0);
    return seen;
}

static void assert_even(struct viewing seen, const struct sender *sender)
{
    double fields = FIELD_HZ / (sender->rate_hz * (1 + sender->drift));
    ck_assert_int_eq(seen.skipped, 0);
    ck_assert_int_ge(seen.fewest_fields, (int)floor(fields));
    ck_assert_int_le(seen.most_fields, (int)ceil(fields));
}

static const double rates_hz[] = {10, 25, 30}, drifts[] = {0, 0.01, -0.01};

static struct sender stream(int variant)
{
    return (struct sender){.pace = PACE_NETWORK,
                           .rate_hz = rates_hz[variant % 3],
                           .drift = drifts[variant / 3],
                           .jitter_ns = MS(30),
                           .probing_ns = MS(800),
                           .frame_bytes = FULL_HD_BYTES,
                           .event_ns = SECONDS(4)};
}

START_TEST(a_stream_stays_prompt_and_even_for_an_hour)
{
    struct sender sender = stream(_i);
    struct viewing seen = watch(sender, 4, HOUR_S);
    ck_assert_int_le(seen.most_delay_ns, MS(150));
    assert_even(seen, &sender);
}
END_TEST

START_TEST(a_camera_without_timestamps_does_too)
{
    struct sender sender = stream(_i);
    sender.unstamped = true;
    struct viewing seen = watch(sender, 15, HOUR_S);
    ck_assert_int_le(seen.most_delay_ns, MS(150));
    assert_even(seen, &sender);
}
END_TEST

START_TEST(a_camera_is_prompt_from_its_third_second_at_any_rate)
{
    static const double any_hz[] = {1, 2.5, 7.5, 15, 60, 120};
    struct sender sender = stream(0);
    sender.unstamped = true;
    sender.rate_hz = any_hz[_i];
    ck_assert_int_le(watch(sender, 3, 60).most_delay_ns, MS(150));
}
END_TEST

START_TEST(the_delay_of_a_stall_is_given_back_within_a_second)
{
    struct sender sender = stream(_i % 9);
    sender.unstamped = _i >= 9;
    sender.stall_ns = SECONDS(3);
    ck_assert_int_le(watch(sender, 8, 60).most_delay_ns, MS(250));
    ck_assert_int_eq(watch(sender, 10, 60).skipped, 0);
}
END_TEST

START_TEST(a_leap_of_the_timestamps_costs_no_delay)
{
    static const double leaps_s[] = {5, 0.3, -5, 100};
    struct sender sender = stream(_i % 9);
    sender.leap_ns = SECONDS(leaps_s[_i / 9]);
    ck_assert_int_le(watch(sender, 3, 60).most_delay_ns, MS(150));
    assert_even(watch(sender, 7, 60), &sender);
}
END_TEST

START_TEST(a_still_screen_resumes_at_once)
{
    struct sender sender = stream(_i % 9);
    sender.idle_ns = SECONDS(_i < 9 ? 6 : 600);
    struct viewing seen = watch(sender, 3, 700);
    ck_assert_int_le(seen.most_delay_ns, MS(150));
    ck_assert_int_le(seen.skipped, 3);
}
END_TEST

/* As fragmented MP4 does, with a fragment for each key frame. */
START_TEST(a_sender_of_bursts_gets_a_buffer_of_one_burst)
{
    struct sender sender = stream(1 + 3 * (_i % 3));
    sender.burst = _i < 3 ? 4 : 25;
    sender.frame_bytes = 0;
    struct viewing seen = watch(sender, 15, 600);
    ck_assert_int_le(seen.most_delay_ns, sender.burst * MS(40) + MS(150));
    assert_even(seen, &sender);
}
END_TEST

START_TEST(stalls_that_keep_coming_are_ridden_out)
{
    struct sender sender = stream(1);
    sender.stall_ns = MS(400);
    sender.repeat_ns = SECONDS(3);
    struct viewing seen = watch(sender, 12, 600);
    ck_assert_int_le(seen.most_delay_ns, MS(550));
    assert_even(seen, &sender);
}
END_TEST

START_TEST(a_film_that_is_sent_as_fast_as_it_is_read_keeps_its_own_speed)
{
    struct sender sender = {.pace = _i % 2 ? PACE_PIPE : PACE_NETWORK,
                            .rate_hz = 25,
                            .is_film = true,
                            .frame_bytes = _i / 2 ? 4 * FULL_HD_BYTES : 0};
    struct viewing seen = watch(sender, 0, 600);
    ck_assert_int_eq(seen.skipped, 0);
    /* A stream may gain 0.2 %, in case a live sender's clock is hidden behind its backlog. */
    ck_assert_double_eq_tol((double)seen.last, 25 * 600, _i % 2 ? 2 : 25 * 600 * 0.0021);
}
END_TEST

START_TEST(the_newest_frame_is_never_more_than_a_frame_old)
{
    static const double newest_hz[] = {25, 59, 90};
    struct sender sender = stream(_i);
    sender.pace = PACE_NEWEST;
    sender.rate_hz = newest_hz[_i % 3];
    sender.jitter_ns = MS(5);
    ck_assert_int_le(watch(sender, 1, HOUR_S).most_delay_ns, MS(25));
}
END_TEST

START_TEST(the_reported_delay_counts_a_backlog_that_is_out_of_sight)
{
    struct sender sender = stream(2);
    sender.pace = PACE_PIPE;
    sender.stall_ns = SECONDS(5);
    struct viewing seen = watch(sender, 20, 30);
    ck_assert_int_eq(seen.skipped, 0);
    ck_assert_int_gt(seen.most_delay_ns, SECONDS(5));
    ck_assert_double_eq_tol((double)seen.most_reported_ns, (double)seen.most_delay_ns, 30e6);
}
END_TEST

START_TEST(a_percentile_reaches_a_delay_of_minutes)
{
    static const double delays_s[] = {1.2, 4.5, 400};
    static struct histogram histogram;
    histogram_add(&histogram, SECONDS(delays_s[_i]));
    ck_assert_double_eq_tol(histogram_percentile_ns(&histogram, 0.99) / 1e9, delays_s[_i],
                            delays_s[_i] / 100);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "steady");
    tcase_add_loop_test(tests, a_stream_stays_prompt_and_even_for_an_hour, 0, 9);
    tcase_add_loop_test(tests, a_camera_without_timestamps_does_too, 0, 9);
    tcase_add_loop_test(tests, a_camera_is_prompt_from_its_third_second_at_any_rate, 0, 6);
    tcase_add_loop_test(tests, a_sender_of_bursts_gets_a_buffer_of_one_burst, 0, 6);
    tcase_add_loop_test(tests, a_film_that_is_sent_as_fast_as_it_is_read_keeps_its_own_speed, 0, 4);
    tcase_add_loop_test(tests, the_newest_frame_is_never_more_than_a_frame_old, 0, 9);

    tests = add_case(suite, "mishaps");
    tcase_add_loop_test(tests, the_delay_of_a_stall_is_given_back_within_a_second, 0, 18);
    tcase_add_loop_test(tests, a_leap_of_the_timestamps_costs_no_delay, 0, 36);
    tcase_add_loop_test(tests, a_still_screen_resumes_at_once, 0, 18);
    tcase_add_test(tests, stalls_that_keep_coming_are_ridden_out);
    tcase_add_test(tests, the_reported_delay_counts_a_backlog_that_is_out_of_sight);
    tcase_add_loop_test(tests, a_percentile_reaches_a_delay_of_minutes, 0, 3);
}
