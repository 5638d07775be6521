/* The glass model, fed by the real stream writer and the bridge model. */
#include <math.h>
#include <stdlib.h>

#include "support/support.h"
#include "virtual/bench.h"
#include "virtual/snapshot.h"

#define NTSC_FIELD_MS (1001.0 / 60)

enum { RANDOM = -1, HALF_LIGHT = 186 };

/* The windows and their places on the glass are the datasheets'. */
static const struct {
    const char *panel, *mode;
    bool mirror, flip;
    int left, top, rows, lines, band_top;
} scans[] = {
    {"acx301akm", "ntsc", false, false, 0, 0, 228, 882, 0},
    {"acx301akm", "pal", true, true, 0, 0, 228, 882, 0},
    {"acx301akm", "ntsc-wide", false, false, 0, 0, 228, 882, 28},
    {"acx301akm", "pal-wide", true, true, 0, 0, 228, 882, 28},
    {"acx306ak", "ntsc", true, false, 0, 0, 240, 492, 0},
    {"acx306ak", "pal", false, true, 0, 0, 240, 492, 0},
    {"lcx016al", "mac17", false, false, -1, 0, 624, 834, 0},
    {"lcx016al", "mac17-60", true, true, -1, 0, 624, 834, 0},
    {"lcx016al", "svga", true, false, 11, 12, 600, 810, 0},
    {"lcx016al", "svga-60", false, true, 11, 12, 600, 810, 0},
    {"lcx016al", "pal", false, false, 35, 26, 572, 762, 0},
    {"lcx016al", "ntsc", false, false, 95, 72, 480, 642, 0},
    {"lcx016al", "vga", true, true, 95, 72, 480, 642, 0},
    {"lcx016al", "pc98", false, false, 95, 112, 400, 642, 0},
};

static struct bench *start_scan(int index, uint64_t stall_seed)
{
    struct bench *bench = bench_create(scans[index].panel, scans[index].mode);
    bench->mirror = scans[index].mirror;
    bench->flip = scans[index].flip;
    bench->stall_seed = stall_seed;
    bench_start(bench);
    bench_fill(bench, RANDOM);
    return bench;
}

static int misplaced_dots(struct bench *bench, int band_top)
{
    const struct glass_face *face = glass_face(bench->glass);
    uint8_t *const *samples = wire_stream_rows(bench->stream);
    int lanes = bench->driver.lanes, groups = bench->mode->groups, rows = bench->mode->rows;
    int wrong = 0, steps[256];
    for (int lane = 0; lane < lanes; lane++) {
        panel_amplitudes(&bench->driver, bench->driver.lane_colour[lane],
                         &(struct panel_tone){.contrast = 1}, steps);
        for (int row = 0; row < rows; row++) {
            const int16_t *dots =
                face->steps + (band_top + (bench->flip ? rows - 1 - row : row)) * face->stride;
            for (int group = 0; group < groups; group++)
                wrong += abs(dots[(bench->mirror ? groups - 1 - group : group) * lanes + lane]) !=
                         steps[samples[row][group * lanes + lane]];
        }
    }
    return wrong;
}

static void assert_lawful(struct glass_report report)
{
    ck_assert_msg(report.violations == 0, "%s", report.first_violation);
}

static struct glass_report play_grey(struct bench *bench, int fields)
{
    bench->driver.timing.black_fields = bench->real.timing.black_fields = 2; /* to be quick */
    bench_start(bench);
    bench_fill(bench, HALF_LIGHT);
    bench_play(bench, fields);
    return bench_finish(bench);
}

START_TEST(every_sample_reaches_its_dot_with_no_violation_and_no_dc)
{
    struct bench *bench = start_scan(_i, 0);
    double field_ms = 1e3 / panel_field_hz(bench->mode);
    bench_play(bench, 2 + _i % 2);
    const struct glass_face *face = glass_face(bench->glass);
    ck_assert_int_eq(face->left, scans[_i].left);
    ck_assert_int_eq(face->top, scans[_i].top);
    ck_assert_int_eq(face->rows, scans[_i].rows);
    ck_assert_int_eq(face->lines, scans[_i].lines);
    ck_assert_int_eq(misplaced_dots(bench, scans[_i].band_top), 0);
    ck_assert_double_lt(glass_report(bench->glass).worst_dc_volts, 1e-4);

    struct glass_report report = bench_finish(bench);
    assert_lawful(report);
    ck_assert_double_lt(report.worst_dc_volts, 1e-4);
    ck_assert_double_eq_tol(report.longest_hold_ms, field_ms, 0.001);
}
END_TEST

START_TEST(gaps_break_no_rule_and_move_no_dot)
{
    static const int chosen[] = {0, 2, 3, 5, 13};
    struct bench *bench = start_scan(chosen[_i], (uint64_t)_i + 1);
    double field_ms = 1e3 / panel_field_hz(bench->mode);
    bench_play(bench, 6);
    ck_assert_int_gt(bridge_status(bench->bridge).underruns, 500);
    ck_assert_int_eq(misplaced_dots(bench, scans[chosen[_i]].band_top), 0);
    struct glass_report report = bench_finish(bench);
    assert_lawful(report);
    ck_assert_double_gt(report.longest_hold_ms, field_ms + 1);
}
END_TEST

START_TEST(the_bands_hold_4_volts_in_alternating_rows)
{
    struct bench *bench = bench_create("acx301akm", "ntsc-wide");
    bench->flip = _i;
    bench_start(bench);
    bench_fill(bench, 255);
    bench_play(bench, 1);
    const struct glass_face *face = glass_face(bench->glass);
    for (int row = 0; row < 228; row++) {
        bool in_band = row < 28 || row >= 28 + 171;
        double volts = glass_dot_volts(face, row, 400);
        ck_assert_double_eq_tol(fabs(volts), in_band ? 4.0 : 0.5, 0.004);
        if (row > 0 && row != 28 && row != 28 + 171)
            ck_assert_double_lt(volts * glass_dot_volts(face, row - 1, 400), 0);
    }
    assert_lawful(bench_finish(bench));
}
END_TEST

START_TEST(blk_paints_the_frame_in_the_other_polarity_each_field)
{
    struct bench *bench = bench_create("lcx016al", "pc98");
    bench_start(bench);
    bench_play(bench, 1);
    double first = glass_frame_volts(glass_face(bench->glass));
    bench_play(bench, 1);
    ck_assert_double_eq_tol(fabs(first), 4.5, 0.004);
    ck_assert_double_eq_tol(glass_frame_volts(glass_face(bench->glass)), -first, 1e-9);
    assert_lawful(bench_finish(bench));
}
END_TEST

START_TEST(the_phase_slip_holds_one_polarity_for_two_fields)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench_start(bench);
    bench_fill(bench, HALF_LIGHT);
    bench_play(bench, 10);
    wire_stream_keep_polarity(bench->stream);
    bench_play(bench, 10);
    struct glass_report report = bench_finish(bench);
    assert_lawful(report);
    ck_assert_double_eq_tol(report.longest_hold_ms, 2 * NTSC_FIELD_MS, 0.001);
    ck_assert_double_eq_tol(report.worst_dc_volts, 1.93 / 19, 0.002);
}
END_TEST

START_TEST(a_host_that_dies_leaves_a_lawful_power_down)
{
    struct bench *bench = start_scan(4, 0);
    bench_play(bench, 2);
    bridge_run_until(bench->bridge, UINT64_C(3) * WIRE_TICK_HZ);
    ck_assert_int_eq(bridge_status(bench->bridge).state, WIRE_OFF);
    struct glass_report report = bench_finish(bench);
    assert_lawful(report);
    ck_assert_double_eq_tol(report.longest_hold_ms, 100 + NTSC_FIELD_MS, 0.1);
}
END_TEST

START_TEST(a_com_that_is_off_by_90_mv_leaves_90_mv_of_dc)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench->driver.levels.com_below_centre.volts += _i % 2 ? 0.09 : -0.09;
    struct glass_report report = play_grey(bench, 2 + _i);
    assert_lawful(report);
    ck_assert_double_eq_tol(report.worst_dc_volts, 0.09, 1e-4);
}
END_TEST

/* Black and white by turns are +4 V and -0.5 V on one row. */
START_TEST(video_that_flickers_with_the_field_leaves_dc)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench_start(bench);
    for (int field = 0; field < 5; field++) {
        bench_fill(bench, field % 2 * 255);
        bench_play(bench, 1);
    }
    ck_assert_double_eq_tol(bench_finish(bench).worst_dc_volts, (4.0 - 0.5) / 2, 0.003);
}
END_TEST

START_TEST(pins_that_freeze_leave_the_whole_amplitude_as_dc)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench_start(bench);
    bench_play(bench, 1);
    struct pin_state frozen = {.tick = bridge_now(bench->bridge) + WIRE_TICK_HZ,
                               .com = 1833,
                               .logic = WIRE_PIN_SUPPLY | WIRE_PIN_BACKLIGHT | WIRE_PIN_HCK2};
    glass_take(bench->glass, &frozen, 1);
    struct glass_report report = glass_report(bench->glass);
    ck_assert_double_eq_tol(report.worst_dc_volts, 4.0, 0.003);
    ck_assert_double_eq_tol(report.longest_hold_ms, 1000 + NTSC_FIELD_MS, 1);
    bench_finish(bench);
}
END_TEST

#define TIMING(member) offsetof(struct panel_timing, member)

/* Each moves one edge just past its datasheet's limit. A tick is 20.83 ns. */
static const struct {
    const char *panel, *mode;
    size_t time;
    int ticks;
    const char *violation;
} mistimed[] = {
    {"acx301akm", "ntsc", TIMING(hst_setup), 6, "HST set-up is 125 ns, under 137 ns"},
    {"acx306ak", "ntsc", TIMING(hst_hold), 2, "HST hold is 42 ns, over 30 ns"},
    {"acx306ak", "ntsc", TIMING(hst_hold), -2, "HST hold is -42 ns, under -30 ns"},
    {"acx306ak", "ntsc", TIMING(vst_setup), 1439, "VST set-up is 29979 ns, under 30000 ns"},
    {"acx306ak", "ntsc", TIMING(vst_setup), 1633, "VST set-up is 34021 ns, over 34000 ns"},
    {"acx306ak", "ntsc", TIMING(vst_hold), -1439, "VST hold is -29979 ns, over -30000 ns"},
    {"acx306ak", "ntsc", TIMING(vst_hold), -2016, "VST hold is -42000 ns, under -34000 ns"},
    {"acx306ak", "ntsc", TIMING(gate_low), 149, "EN low time is 3104 ns, over 3100 ns"},
    {"acx301akm", "ntsc", TIMING(gate_lead), 125, "EN fall to VCK is 2604 ns, over 2600 ns"},
    {"acx306ak", "ntsc", TIMING(precharge_lead), -29, "WIDE rise to VCK is -604 ns, under -600"},
    {"acx306ak", "ntsc", TIMING(precharge_width), 67, "WIDE width is 1396 ns, under 1400 ns"},
    {"acx301akm", "ntsc-wide", TIMING(band_pulse), 92540, "WIDE long pulse is 1927917 ns, under"},
    {"lcx016al", "pc98", TIMING(gate_lead), 101, "ENB rise after VCK is 396 ns, under 400 ns"},
    {"lcx016al", "pc98", TIMING(vst_hold), 721, "VST hold is 15021 ns, over 15000 ns"},
    {"lcx016al", "pc98", TIMING(blk_width), 1057, "BLK width is 22021 ns, over 22000 ns"},
    {"lcx016al", "pc98", TIMING(blk_lead), 1535, "BLK fall to VST is 31979 ns, under 32000 ns"},
};

START_TEST(a_late_or_early_pulse_is_a_violation)
{
    struct bench *bench = bench_create(mistimed[_i].panel, mistimed[_i].mode);
    ((struct panel_time *)((char *)&bench->driver.timing + mistimed[_i].time))->ticks =
        mistimed[_i].ticks;
    struct glass_report report = play_grey(bench, 1);
    assert_contains(report.first_violation, mistimed[_i].violation);
    ck_assert_uint_eq(report.violations, report.by_kind[GLASS_TIMING]);
}
END_TEST

START_TEST(a_pulse_at_its_very_limit_is_lawful)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench->driver.timing.vst_setup.ticks = 30 * 48;
    bench->driver.timing.vst_hold.ticks = -34 * 48;
    assert_lawful(play_grey(bench, 1));
}
END_TEST

START_TEST(a_fast_clock_is_a_violation)
{
    struct bench *bench = bench_create("lcx016al", "pc98");
    bench->mode->half_clock.ticks = 4;
    struct glass_report report = play_grey(bench, 1);
    assert_contains(report.first_violation, "HCK half period is 83 ns, under");
}
END_TEST

/* These are for the ACX306AK, whose centre is 6 V. */
enum { CENTRE = 2000 };

static void never_invert(struct pin_state *state)
{
    for (int lane = 0; state->com && lane < WIRE_CHANNELS; lane++)
        state->video[lane] = (uint16_t)(CENTRE + abs(state->video[lane] - CENTRE));
    if (state->com)
        state->psig = (uint16_t)(CENTRE + abs(state->psig - CENTRE));
}

static void invert_one_lane(struct pin_state *state)
{
    state->video[1] = (uint16_t)(state->com ? 2 * CENTRE - state->video[1] : 0);
}

static void overdrive_video(struct pin_state *state)
{
    state->video[2] = state->video[2] > 3300 ? 3510 : state->video[2];
}

static void halve_psig(struct pin_state *state)
{
    state->psig = (uint16_t)(state->com ? (state->psig + CENTRE) / 2 : 0);
}

static void centre_com(struct pin_state *state)
{
    state->com = state->com ? CENTRE : 0;
}

static void stop_hck2(struct pin_state *state)
{
    state->logic &= (uint16_t)~WIRE_PIN_HCK2;
}

static void drop_precharge(struct pin_state *state)
{
    state->logic &= (uint16_t)~WIRE_PIN_PRECHARGE;
}

static void hold_gate_open(struct pin_state *state)
{
    state->logic |= state->com ? WIRE_PIN_GATE : 0;
}

static void drop_supply(struct pin_state *state)
{
    state->logic &= (uint16_t)~WIRE_PIN_SUPPLY;
}

static void light_early(struct pin_state *state)
{
    state->logic |= state->com ? WIRE_PIN_BACKLIGHT : 0;
}

static const struct {
    void (*tamper)(struct pin_state *state);
    enum glass_fault kind;
    const char *violation;
} faults[] = {
    {never_invert, GLASS_POLARITY, "rows 0 and 1 have the same polarity"},
    {invert_one_lane, GLASS_POLARITY, "one row has dots of both polarities"},
    {overdrive_video, GLASS_VOLTAGE, "video is 10.530 V, over 10.500 V"},
    {halve_psig, GLASS_VOLTAGE, "PSIG's amplitude is 1.2"},
    {centre_com, GLASS_VOLTAGE, "COM is 6.000 V, over 5.800 V"},
    {stop_hck2, GLASS_TIMING, "HCK2 is not the inverse of HCK1"},
    {drop_precharge, GLASS_TIMING, "no WIDE pulse"},
    {hold_gate_open, GLASS_TIMING, "VCK changes while EN is high"},
    {drop_supply, GLASS_POWER, "the signals come on without the supply"},
    {light_early, GLASS_POWER, "the backlight comes on after 0 black fields"},
};

START_TEST(a_fault_at_the_pins_is_named)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench->tamper = faults[_i].tamper;
    struct glass_report report = play_grey(bench, 1);
    assert_contains(report.first_violation, faults[_i].violation);
    ck_assert_uint_gt(report.by_kind[faults[_i].kind], 0);
}
END_TEST

START_TEST(video_that_never_inverts_is_all_dc)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    bench->tamper = never_invert;
    struct glass_report report = play_grey(bench, 4);
    ck_assert_double_eq_tol(report.worst_dc_volts, 1.93, 0.01);
    ck_assert_double_gt(report.longest_hold_ms, 4 * NTSC_FIELD_MS);
}
END_TEST

/* A line of the ACX306AK by hand: HCK edges 16 ticks apart, and video that changes once. */
START_TEST(video_must_settle_for_60_per_cent_of_a_half_period)
{
    struct bench *bench = bench_create("acx306ak", "ntsc");
    struct glass *glass = glass_create(&bench->real);
    struct pin_state states[12], pins = {.video = {CENTRE, CENTRE, CENTRE}, .com = 1833};
    size_t count = 0;
    for (int edge = -2; edge < 8; edge++) {
        pins.tick = (uint64_t)(edge + 2) * 16;
        pins.logic = (uint16_t)(WIRE_PIN_SUPPLY | (edge & 1 ? WIRE_PIN_HCK2 : WIRE_PIN_HCK1) |
                                (edge == -1 || edge == 0 ? WIRE_PIN_HST : 0));
        states[count++] = pins;
        if (edge == 5) {
            pins.tick += _i ? 7 : 6;
            pins.video[0] += 100;
            states[count++] = pins;
        }
    }
    glass_take(glass, states, count);
    struct glass_report report = glass_report(glass);
    ck_assert_uint_eq(report.violations, (uint64_t)_i);
    assert_contains(report.first_violation, _i ? "video is steady for 188 ns" : "");
    glass_destroy(glass);
    free(bench);
}
END_TEST

static void set_every_mode_pin(struct pin_state *state)
{
    state->logic |= state->com ? WIRE_PIN_MODE1 | WIRE_PIN_MODE2 | WIRE_PIN_MODE3 : 0;
}

START_TEST(mode_pins_that_select_nothing_are_a_violation)
{
    struct bench *bench = bench_create("lcx016al", "pc98");
    bench->tamper = set_every_mode_pin;
    struct glass_report report = play_grey(bench, 1);
    assert_contains(report.first_violation, "MODE1-3 select none");
}
END_TEST

/* Mostly clock edges, so that start pulses travel; the static and power pins change rarely. */
static void scramble(struct pin_state *pins, uint64_t *seed)
{
    int choice = random_between(seed, 0, 9999);
    pins->tick += (uint64_t)random_between(seed, 1, 20);
    if (choice < 8000)
        pins->logic ^= WIRE_PIN_HCK1 | WIRE_PIN_HCK2;
    else if (choice < 9000)
        pins->video[choice % WIRE_CHANNELS] = (uint16_t)random_between(seed, 0, WIRE_CODE_MAX);
    else if (choice < 9990)
        pins->logic ^= (uint16_t)(1 << choice % 6);
    else
        pins->logic ^= (uint16_t)(1 << random_between(seed, 6, 14));
}

START_TEST(noise_on_the_pins_is_reported_and_can_be_drawn)
{
    struct bench *bench = bench_create(_i ? "lcx016al" : "acx301akm", "ntsc");
    struct glass *glass = glass_create(&bench->real);
    struct pin_state pins = {.com = 1800, .psig = 4095, .logic = WIRE_PIN_HCK2};
    struct canvas canvas;
    struct error error;
    uint64_t seed = 7;
    for (int i = 0; i < 60000; i++) {
        scramble(&pins, &seed);
        glass_take(glass, &pins, 1);
    }
    struct glass_report report = glass_report(glass);
    for (int kind = 0; kind < GLASS_FAULT_KINDS; kind++)
        ck_assert_uint_gt(report.by_kind[kind], 0);
    ck_assert(isfinite(report.worst_dc_volts));
    ck_assert(snapshot_draw(&canvas, &bench->real, glass_face(glass), 0, &error));
    free(canvas.rgb);
    glass_destroy(glass);
    free(bench);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *healthy = add_case(suite, "healthy");
    tcase_add_loop_test(healthy, every_sample_reaches_its_dot_with_no_violation_and_no_dc, 0,
                        COUNT_OF(scans));
    tcase_add_loop_test(healthy, gaps_break_no_rule_and_move_no_dot, 0, 5);
    tcase_add_loop_test(healthy, the_bands_hold_4_volts_in_alternating_rows, 0, 2);
    tcase_add_test(healthy, blk_paints_the_frame_in_the_other_polarity_each_field);
    tcase_add_test(healthy, the_phase_slip_holds_one_polarity_for_two_fields);
    tcase_add_test(healthy, a_host_that_dies_leaves_a_lawful_power_down);
    tcase_add_test(healthy, a_pulse_at_its_very_limit_is_lawful);

    TCase *dc = add_case(suite, "dc");
    tcase_add_loop_test(dc, a_com_that_is_off_by_90_mv_leaves_90_mv_of_dc, 0, 2);
    tcase_add_test(dc, video_that_flickers_with_the_field_leaves_dc);
    tcase_add_test(dc, video_that_never_inverts_is_all_dc);
    tcase_add_test(dc, pins_that_freeze_leave_the_whole_amplitude_as_dc);

    TCase *violations = add_case(suite, "violations");
    tcase_add_loop_test(violations, a_late_or_early_pulse_is_a_violation, 0, COUNT_OF(mistimed));
    tcase_add_test(violations, a_fast_clock_is_a_violation);
    tcase_add_loop_test(violations, a_fault_at_the_pins_is_named, 0, COUNT_OF(faults));
    tcase_add_loop_test(violations, video_must_settle_for_60_per_cent_of_a_half_period, 0, 2);
    tcase_add_loop_test(violations, noise_on_the_pins_is_reported_and_can_be_drawn, 0, 2);
    tcase_add_test(violations, mode_pins_that_select_nothing_are_a_violation);
}
