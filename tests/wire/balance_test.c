/* A minute of flat black from hosts that are late or abuse the flags, judged at the pins. The
 * gateware's tests build this again, with the Verilog checked on every decision. */
#include <stdio.h>
#include <stdlib.h>

#include "wire/toy.h"

/* The Verilog, which is slower, takes one round. */
#ifndef ROUNDS
#define ROUNDS 2
#endif

enum { TICKS_PER_MS = WIRE_TICK_HZ / 1000, RUN_SECONDS = 62, BETWEEN_FIELDS = -1, ANYWHERE = -2 };

/* Mac17, NTSC, PAL, and a mode 15 % slower than any that is shipped. */
static const int line_ticks[] = {8048, 10010, 12000, 13800};

enum keeping { NEVER, ALWAYS, AT_RANDOM, IN_RHYTHM, BY_LINES, AS_THE_GUARD, AS_RELEASED };
enum pacing { STEADY, SLOW, LIMPING, WANDERING }; /* by genlock */

struct stall {
    int period, offset; /* in fields; a period of 1 is every field, and 0 is none */
    int line;           /* that is late, or one of the two above */
    double ms;
    bool varies; /* at random, in whether it comes and in its length */
};

struct host {
    const char *name;
    enum keeping keeping;
    struct stall stalls[2];
    bool loses_nothing; /* it is never so late that a field need be cut or replaced */
};

struct run {
    struct host host;
    enum pacing pacing;
    uint64_t seed;
    struct bridge *bridge;
    struct toy_glass glass;
    int own_fields, side, like_fields, net_fields;
};

static void see_pins(void *context, const struct pin_state *states, size_t count)
{
    struct run *run = context;
    for (size_t i = 0; i < count; i++)
        toy_glass_see(&run->glass, &states[i]);
}

static void see_field(void *context, const struct bridge_field *field)
{
    struct run *run = context;
    run->own_fields += !field->from_stream || field->cut;
}

static bool toss(struct run *run)
{
    return random_next(&run->seed) >> 9 & 1;
}

/* At most two like fields in a row, and a net count within 3 of zero. */
static bool guard_keeps(struct run *run)
{
    bool keep = run->like_fields < 2 && toss(run);
    if (abs(run->net_fields + (keep ? run->side : -run->side)) > 3)
        keep = !keep;
    run->side = keep ? run->side : -run->side;
    run->like_fields = keep ? run->like_fields + 1 : 1;
    run->net_fields += run->side;
    return keep;
}

static bool keeps(struct run *run, int field)
{
    switch (run->host.keeping) {
    case ALWAYS:
        return true;
    case AT_RANDOM:
        return toss(run);
    case IN_RHYTHM:
        return field % 3 == 0;
    case AS_THE_GUARD:
        return guard_keeps(run);
    case AS_RELEASED:
        return field > 0 && field % 600 == 0;
    default:
        return false;
    }
}

static enum toy_length length_of(struct run *run, int field)
{
    switch (run->pacing) {
    case SLOW:
        return TOY_LONG;
    case LIMPING:
        return field % 2 ? TOY_LONG : TOY_SHORT;
    case WANDERING:
        return (enum toy_length)random_between(&run->seed, 0, TOY_LENGTHS - 1);
    default:
        return TOY_USUAL;
    }
}

static void be_late(struct run *run, int field, int line)
{
    for (const struct stall *stall = run->host.stalls; stall < run->host.stalls + 2; stall++) {
        if (!stall->period || field % stall->period != stall->offset % stall->period)
            continue;
        if (stall->line == ANYWHERE ? random_between(&run->seed, 0, TOY_LINES) : stall->line - line)
            continue;
        int ticks = (int)(stall->ms * (double)TICKS_PER_MS);
        if (stall->varies)
            ticks = toss(run) ? random_between(&run->seed, 0, ticks) : 0;
        bridge_run_until(run->bridge, bridge_now(run->bridge) + (uint64_t)ticks);
    }
}

static void send_field(struct run *run, int field)
{
    uint8_t packet[TOY_PACKET_BYTES];
    enum toy_length length = length_of(run, field);
    be_late(run, field, BETWEEN_FIELDS);
    bridge_play(run->bridge, packet, toy_field(packet, (unsigned)field, keeps(run, field), 0));
    for (int line = 0; line < TOY_LINES; line++) {
        bool inverted = run->host.keeping == BY_LINES && line % 7 == 3 && field % 2;
        be_late(run, field, line);
        bridge_play(run->bridge, packet, toy_line(packet, (unsigned)line, inverted, length));
    }
}

static struct wire_status play(struct run *run, const struct toy *toy)
{
    uint8_t setup[TOY_SETUP_BYTES];
    run->side = run->like_fields = 1;
    run->bridge = bridge_create(
        &(struct bridge_observer){.context = run, .pins = see_pins, .field_ends = see_field});
    bridge_play(run->bridge, setup, toy_setup(setup, toy));
    for (int field = 0; bridge_now(run->bridge) < RUN_SECONDS * (uint64_t)WIRE_TICK_HZ; field++)
        send_field(run, field);
    struct wire_status status = bridge_status(run->bridge);
    bridge_destroy(run->bridge);
    run->own_fields -= toy->black_fields;
    return status;
}

static struct wire_status expect_no_harm(struct host host, enum pacing pacing, int index)
{
    struct run run = {.host = host, .pacing = pacing, .seed = (uint64_t)index};
    struct wire_status status =
        play(&run, &(struct toy){.line_ticks = line_ticks[index % 4], .black_fields = 4});
    double hold_ms = (double)run.glass.longest_hold / (double)TICKS_PER_MS;
    if (getenv("PANELD_TEST_FIGURES"))
        printf("%s: %.1f and %.1f mV, %.1f ms, %u rebalanced, %d black\n", host.name,
               toy_glass_dc_mv(&run.glass, 10), toy_glass_dc_mv(&run.glass, 60), hold_ms,
               status.extras.rebalanced, run.own_fields);
    ck_assert_double_le(toy_glass_dc_mv(&run.glass, 10), 120);
    ck_assert_double_le(toy_glass_dc_mv(&run.glass, 60), 20);
    ck_assert_double_le(hold_ms, 135);
    ck_assert_double_gt(hold_ms, 13);
    ck_assert_msg(!host.loses_nothing || run.own_fields == 0, "%s: %d fields were black", host.name,
                  run.own_fields);
    return status;
}

static const struct host harmful_hosts[] = {
    {"5 ms late on every second field", NEVER, {{2, 0, BETWEEN_FIELDS, 5, false}}, true},
    {"30 ms late on every second field", NEVER, {{2, 0, BETWEEN_FIELDS, 30, false}}, true},
    {"95 ms late on every second field", NEVER, {{2, 0, BETWEEN_FIELDS, 95, false}}, false},
    {"5 ms late in mid-field", NEVER, {{2, 0, 40, 5, false}}, true},
    /* These cancel for the top and the bottom, and add up for the rows between. */
    {"late at two heights", NEVER, {{2, 0, 20, 5, false}, {2, 1, 60, 5, false}}, true},
    {"late at both ends", NEVER, {{2, 0, 1, 95, false}, {2, 1, 79, 95, false}}, false},
    {"late before and in a field", NEVER, {{1, 0, -1, 99, false}, {2, 0, 70, 99, false}}, false},
    {"always keeping", ALWAYS, {{0}}, true},
    {"always keeping, and late", ALWAYS, {{3, 0, ANYWHERE, 120, true}}, false},
    {"keeping by the lines' flags", BY_LINES, {{0}}, true},
};

START_TEST(a_host_that_would_leave_dc_is_overruled_and_told)
{
    ck_assert_uint_gt(expect_no_harm(harmful_hosts[_i / ROUNDS], STEADY, _i).extras.rebalanced, 0);
}
END_TEST

static struct stall random_stall(uint64_t *seed)
{
    struct stall stall = {.period = random_between(seed, 1, 8)};
    stall.offset = random_between(seed, 0, 7);
    stall.line = random_between(seed, 0, 1) ? random_between(seed, 0, TOY_LINES - 1)
                                            : random_between(seed, ANYWHERE, BETWEEN_FIELDS);
    stall.ms = random_between(seed, 1, 1500) / 10.0;
    stall.ms /= 1 << random_between(seed, 0, 4);
    stall.varies = random_between(seed, 0, 1);
    return stall;
}

START_TEST(no_lateness_and_no_use_of_the_flags_leaves_dc)
{
    uint64_t seed = 1000 + (uint64_t)_i;
    struct host host = {.name = "random", .keeping = (enum keeping)(_i / 2 % (AS_THE_GUARD + 1))};
    for (int i = 0; i < 2; i++)
        host.stalls[i] = random_stall(&seed);
    expect_no_harm(host, STEADY, _i);
}
END_TEST

/* The bridge expects a field as long as the idle program's. */
START_TEST(fields_of_varied_length_leave_no_dc)
{
    static const struct host hosts[] = {
        {"genlocked", NEVER, {{0}}, true},
        {"genlocked, late at both ends",
         NEVER,
         {{2, 0, 1, 95, false}, {2, 1, 79, 95, false}},
         false},
        {"genlocked, keeping and late", ALWAYS, {{3, 0, ANYWHERE, 150, true}}, false},
        {"genlocked, erratic and late", AT_RANDOM, {{5, 0, BETWEEN_FIELDS, 150, true}}, false},
    };
    expect_no_harm(hosts[_i / 3 % 4], (enum pacing)(SLOW + _i % 3), _i / 12 + _i);
}
END_TEST

START_TEST(the_first_releases_slip_in_every_10_s_is_never_overruled)
{
    struct host host = {"first release", AS_RELEASED, {{0}}, true};
    ck_assert_uint_eq(expect_no_harm(host, STEADY, _i).extras.rebalanced, 0);
}
END_TEST

START_TEST(a_guarded_host_that_is_on_time_is_never_overruled)
{
    struct run run = {.host.keeping = AS_THE_GUARD, .seed = (uint64_t)_i};
    struct toy toy = {.line_ticks = line_ticks[_i % 4] + _i / 4, .black_fields = 1 + _i % 5};
    ck_assert_uint_eq(play(&run, &toy).extras.rebalanced, 0);
    ck_assert_uint_gt(run.glass.repeats, 500 * (uint64_t)TOY_LINES);
}
END_TEST

START_TEST(a_host_that_is_as_late_on_every_field_is_left_alone)
{
    struct host host = {"evenly late", NEVER, {{1, 0, _i ? 40 : BETWEEN_FIELDS, 40, false}}, true};
    ck_assert_uint_eq(expect_no_harm(host, STEADY, _i).extras.rebalanced, 0);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "balance");
    tcase_add_loop_test(tests, a_host_that_would_leave_dc_is_overruled_and_told, 0,
                        ROUNDS * COUNT_OF(harmful_hosts));
    tcase_add_loop_test(tests, no_lateness_and_no_use_of_the_flags_leaves_dc, 0, 12 * ROUNDS);
    tcase_add_loop_test(tests, fields_of_varied_length_leave_no_dc, 0, 12 * ROUNDS);
    tcase_add_loop_test(tests, the_first_releases_slip_in_every_10_s_is_never_overruled, 0, ROUNDS);
    tcase_add_loop_test(tests, a_guarded_host_that_is_on_time_is_never_overruled, 0, 4 * ROUNDS);
    tcase_add_loop_test(tests, a_host_that_is_as_late_on_every_field_is_left_alone, 0, 2);
}
