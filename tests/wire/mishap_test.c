/* The bridge model when bytes are damaged, late or gone. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/recording.h"

enum { FIELDS = 5, MOST_FIELDS = 256, TICKS_PER_MS = 48000, SEEDS = 40 };

struct seen_field {
    struct bridge_field ended;
    uint64_t began_tick;
    int side; /* of the first line that is written: 1 above the centre, -1 below */
    int lines;
    uint64_t digests[WIRE_FIELD_MAX_LINES]; /* of each line, whatever its polarity */
    int least_amplitude, most_amplitude;    /* of the video, with the gate open, in codes */
};

struct witness {
    int centre;
    bool in_field;
    int count;
    struct seen_field fields[MOST_FIELDS];
    struct pin_state last;
    double lowest_volts, highest_volts;
    uint64_t supply_rose, signals_rose, signals_fell, supply_fell;
    long open_gaps;
};

static void watch_power(struct witness *witness, const struct pin_state *state)
{
    if ((state->logic ^ witness->last.logic) & WIRE_PIN_SUPPLY)
        *(state->logic & WIRE_PIN_SUPPLY ? &witness->supply_rose : &witness->supply_fell) =
            state->tick;
    if (!state->com != !witness->last.com)
        *(state->com ? &witness->signals_rose : &witness->signals_fell) = state->tick;
    witness->last = *state;
}

static void watch_line(struct witness *witness, const struct pin_state *states, size_t count)
{
    struct seen_field *field = &witness->fields[witness->count];
    uint64_t digest = 0;
    bool has_video = false;
    for (size_t i = 1; i < count; i++) {
        const struct pin_state *state = &states[i];
        bool samples = has_video && (state->logic ^ states[i - 1].logic) & WIRE_PIN_HCK1;
        has_video |= (states[i - 1].logic & ~state->logic & WIRE_PIN_HST) != 0;
        digest = digest * 1000003 + (state->tick - states[0].tick) * 65536 +
                 (state->logic | WIRE_PIN_BACKLIGHT);
        for (int lane = 0; samples && lane < 3; lane++) {
            int amplitude = abs(state->video[lane] - witness->centre);
            digest = digest * 1000003 + (uint64_t)amplitude;
            field->least_amplitude =
                amplitude < field->least_amplitude ? amplitude : field->least_amplitude;
            field->most_amplitude =
                amplitude > field->most_amplitude ? amplitude : field->most_amplitude;
            witness->lowest_volts = fmin(witness->lowest_volts, pin_volts(state->video[lane]));
            witness->highest_volts = fmax(witness->highest_volts, pin_volts(state->video[lane]));
            if (!field->side)
                field->side = state->video[lane] > witness->centre ? 1 : -1;
        }
    }
    field->digests[field->lines++] = digest;
}

static void watch_pins(void *context, const struct pin_state *states, size_t count)
{
    struct witness *witness = context;
    watch_power(witness, states);
    if (count == 1)
        witness->open_gaps += (states->logic & WIRE_PIN_GATE) != 0;
    else
        watch_line(witness, states, count);
}

static void field_begins(void *context, const struct bridge_field *field)
{
    struct witness *witness = context;
    if (witness->count == MOST_FIELDS)
        ck_abort_msg("the panel is never powered down");
    witness->fields[witness->count].began_tick = field->tick;
    witness->fields[witness->count].least_amplitude = WIRE_CODE_MAX;
}

static void field_ends(void *context, const struct bridge_field *field)
{
    struct witness *witness = context;
    witness->fields[witness->count++].ended = *field;
}

static struct bridge *watched_bridge(const struct recording *recording, struct witness **witness)
{
    *witness = calloc(1, sizeof **witness);
    (*witness)->centre = recording->program.registers[WIRE_REG_CENTRE];
    (*witness)->lowest_volts = INFINITY;
    return bridge_create(
        &(struct bridge_observer){*witness, watch_pins, field_begins, field_ends, NULL});
}

static struct witness *witness_stream(const struct recording *recording, const uint8_t *bytes,
                                      size_t size)
{
    struct witness *witness = NULL;
    struct bridge *bridge = watched_bridge(recording, &witness);
    bridge_play(bridge, bytes, size);
    bridge_destroy(bridge);
    return witness;
}

static const struct seen_field *picture_field(const struct witness *witness, int sequence)
{
    for (int i = 0; i < witness->count; i++)
        if (witness->fields[i].ended.from_stream && witness->fields[i].ended.sequence == sequence)
            return &witness->fields[i];
    return NULL;
}

/* The last field is the drain, which has no polarity. */
static void assert_fields_alternate(const struct witness *witness, int first)
{
    for (int i = first + 1; i < witness->count - 1; i++)
        ck_assert_int_eq(witness->fields[i].side, -witness->fields[i - 1].side);
}

/* Returns the offset just past the damage, in the clean stream. */
static size_t damage(uint8_t *bytes, size_t *size, size_t at, uint64_t *seed)
{
    size_t length = (size_t)random_between(seed, 1, random_next(seed) % 2 ? 4 : 700);
    switch (random_next(seed) % 4) {
    case 0:
        bytes[at] ^= (uint8_t)(1 << random_next(seed) % 8);
        return at + 1;
    case 1:
        memmove(bytes + at, bytes + at + length, *size - at - length);
        *size -= length;
        return at + length;
    case 2:
        memmove(bytes + at + length, bytes + at, *size - at);
        *size += length;
        /* fall through */
    default:
        for (size_t i = 0; i < length; i++)
            bytes[at + i] = (uint8_t)random_next(seed);
        return at + length;
    }
}

static void assert_lines_are_sent_or_black(const struct witness *clean, const struct witness *hurt)
{
    const struct seen_field *black = &clean->fields[1];
    for (int sequence = 0; sequence < FIELDS; sequence++) {
        const struct seen_field *field = picture_field(hurt, sequence);
        for (int line = 0; field && line < field->lines; line++)
            if (field->digests[line] != picture_field(clean, sequence)->digests[line] &&
                field->digests[line] != black->digests[line])
                ck_abort_msg("line %d of field %d is corrupt", line, sequence);
        ck_assert(!field || field->lines == black->lines);
    }
}

START_TEST(after_damage_the_bridge_is_in_step_by_the_next_field)
{
    static const char *const modes[][2] = {{"acx306ak", "pal"}, {"acx301akm", "ntsc-wide"}};
    struct recording *recording = recording_begin(modes[_i % 2][0], modes[_i % 2][1], false, false);
    uint64_t seed = (uint64_t)_i;
    size_t starts[FIELDS];
    for (int field = 0; field < FIELDS; field++) {
        starts[field] = recording->size;
        recording_fill_randomly(recording, &seed);
        recording_add_fields(recording, 1);
    }
    recording_add_stop(recording);
    struct witness *clean = witness_stream(recording, recording->bytes, recording->size);
    uint8_t *bytes = malloc(recording->size + 1024);

    for (int trial = 0; trial < SEEDS; trial++) {
        /* A third of the trials hit the set-up, and a third the bytes around a marker. */
        size_t size = recording->size;
        size_t at = random_next(&seed) % starts[trial % 3 == 0 ? 0 : FIELDS - 1];
        if (trial % 3 == 1)
            at = starts[random_between(&seed, 0, FIELDS - 2)] - 800 + random_next(&seed) % 2400;
        size_t end = damage(memcpy(bytes, recording->bytes, size), &size, at, &seed);
        struct witness *hurt = witness_stream(recording, bytes, size);
        for (int field = 0; field < FIELDS; field++) {
            const struct seen_field *seen = picture_field(hurt, field);
            bool untouched =
                starts[field] >= end || (field + 1 < FIELDS && starts[field + 1] <= at);
            ck_assert_msg(!untouched || (seen && !seen->ended.cut), "damage at %zu cost field %d",
                          at, field);
        }
        assert_lines_are_sent_or_black(clean, hurt);
        assert_fields_alternate(hurt, 0);
        ck_assert(hurt->lowest_volts >= 1.0 && hurt->highest_volts <= 10.003);
        ck_assert_uint_eq(hurt->last.logic, 0);
        free(hurt);
    }
    free(bytes);
    free(clean);
    recording_free(recording);
}
END_TEST

START_TEST(a_picture_cannot_imitate_a_packet)
{
    struct recording *recording = recording_begin("acx306ak", "ntsc", false, false);
    size_t field_start = recording->size;
    recording_fill(recording, WIRE_FILL);
    for (int row = 0; row < recording->program.rows; row++) {
        uint8_t *packet = wire_stream_rows(recording->stream)[row] + 480;
        wire_put_header(packet, (struct wire_header){.type = WIRE_STOP});
        wire_seal(packet);
    }
    wire_stream_seal(recording->stream);
    recording_add_fields(recording, 2);
    recording->bytes[field_start + 5000] ^= 1;
    struct witness *witness = witness_stream(recording, recording->bytes, recording->size);
    ck_assert(picture_field(witness, 0)->ended.cut);
    ck_assert(picture_field(witness, 1) && !picture_field(witness, 1)->ended.cut);
    free(witness);
    recording_free(recording);
}
END_TEST

static void assert_powered_down_in_order(const struct witness *witness, int black_codes)
{
    const struct seen_field *last = &witness->fields[witness->count - 1];
    ck_assert(!last[-1].ended.from_stream && !last[-2].ended.from_stream);
    ck_assert(last[-1].least_amplitude == black_codes && last[-2].least_amplitude == black_codes);
    ck_assert_int_eq(last->most_amplitude, 0);
    ck_assert_uint_eq(witness->signals_fell, last->ended.tick);
    ck_assert_uint_ge(witness->supply_fell, witness->signals_fell + TICKS_PER_MS);
    ck_assert(witness->last.logic == 0 && witness->last.psig == 0 && witness->last.video[0] == 0);
}

START_TEST(power_comes_before_the_signals_and_goes_after_them_with_black_between)
{
    struct recording *recording = recording_begin("acx306ak", "ntsc", false, false);
    recording_fill(recording, 255);
    recording_add_fields(recording, 2);
    recording_add_stop(recording);
    struct witness *witness = witness_stream(recording, recording->bytes, recording->size);
    ck_assert_uint_ge(witness->signals_rose, witness->supply_rose + TICKS_PER_MS);
    ck_assert(witness->fields[0].least_amplitude == 1333 &&
              witness->fields[1].least_amplitude == 1333);
    assert_fields_alternate(witness, 0);
    assert_powered_down_in_order(witness, 1333);
    free(witness);
    recording_free(recording);
}
END_TEST

/* The first black fields pay back the wait, so they may repeat a polarity. */
START_TEST(a_cut_stream_ends_in_alternating_black_and_then_power_off)
{
    struct recording *recording = recording_begin("acx306ak", "ntsc", false, false);
    struct witness *witness = NULL;
    struct bridge *bridge = watched_bridge(recording, &witness);
    uint64_t seed = (uint64_t)_i;
    recording_fill(recording, 255);
    recording_add_fields(recording, 2);
    bridge_play(bridge, recording->bytes, recording->size - (_i ? random_next(&seed) % 110000 : 0));
    uint64_t cut_tick = bridge_now(bridge);
    int count = witness->count;

    bridge_run_until(bridge, cut_tick + 99 * TICKS_PER_MS);
    ck_assert_int_eq(witness->count, count);
    bridge_run_until(bridge, cut_tick + 140 * TICKS_PER_MS);
    ck_assert_int_ge(witness->count, count + 2);
    ck_assert_int_eq(bridge_status(bridge).state, WIRE_IDLE);
    ck_assert_int_eq(bridge_status(bridge).underruns, 1);
    bridge_run_until(bridge, cut_tick + 3000 * (uint64_t)TICKS_PER_MS);
    ck_assert_int_eq(bridge_status(bridge).state, WIRE_OFF);
    ck_assert_int_eq(witness->open_gaps, 0);
    assert_fields_alternate(witness, count + 8);
    assert_powered_down_in_order(witness, 1333);

    /* It has kept its program, so the picture comes back by itself. */
    recording->size = 0;
    recording_add_fields(recording, 1);
    bridge_play(bridge, recording->bytes, recording->size);
    ck_assert_int_eq(bridge_status(bridge).last_field, 2);
    bridge_destroy(bridge);
    free(witness);
    recording_free(recording);
}
END_TEST

static struct witness *feed_slowly(const struct recording *recording, size_t piece, uint64_t ticks,
                                   uint64_t *seed)
{
    struct witness *witness = NULL;
    struct bridge *bridge = watched_bridge(recording, &witness);
    for (size_t used = 0; used < recording->size;) {
        size_t size = 1 + random_next(seed) % piece;
        used += bridge_feed(bridge, recording->bytes + used,
                            size < recording->size - used ? size : recording->size - used);
        bridge_run_until(bridge, bridge_now(bridge) + random_next(seed) % ticks);
    }
    bridge_play(bridge, NULL, 0);
    bridge_destroy(bridge);
    return witness;
}

START_TEST(a_late_host_stretches_a_field_and_never_corrupts_one)
{
    struct recording *recording = recording_begin("acx306ak", "ntsc", false, false);
    uint64_t seed = (uint64_t)_i;
    recording_fill_randomly(recording, &seed);
    recording_add_fields(recording, FIELDS);
    struct witness *clean = witness_stream(recording, recording->bytes, recording->size);
    struct witness *late = feed_slowly(recording, 1000, 8000, &seed);
    for (int sequence = 0; sequence < FIELDS; sequence++)
        ck_assert(!picture_field(late, sequence)->ended.cut);
    const struct seen_field *last = picture_field(late, FIELDS - 1);
    ck_assert_uint_gt(last->ended.tick - last->began_tick, 900000);
    ck_assert_int_eq(late->open_gaps, 0);
    assert_lines_are_sent_or_black(clean, late);
    free(clean);
    free(late);
    recording_free(recording);
}
END_TEST

START_TEST(a_trickle_of_lines_cannot_hold_a_row_charged)
{
    struct recording *recording = recording_begin("acx306ak", "ntsc", false, false);
    uint64_t seed = 1;
    recording_fill(recording, 255);
    recording_add_fields(recording, 2);
    struct witness *witness = feed_slowly(recording, 1000, 6 * (uint64_t)TICKS_PER_MS, &seed);
    ck_assert_int_gt(witness->count, 20);
    for (int i = 1; i < witness->count; i++)
        ck_assert_uint_lt(witness->fields[i].ended.tick - witness->fields[i - 1].ended.tick,
                          135 * (uint64_t)TICKS_PER_MS);
    free(witness);
    recording_free(recording);
}
END_TEST

START_TEST(a_change_of_mode_keeps_the_supply_off_for_100_ms)
{
    struct recording *first = recording_begin("acx306ak", "ntsc", false, false);
    struct recording *second = recording_begin("acx306ak", "pal", false, false);
    struct witness *witness = NULL;
    struct bridge *bridge = watched_bridge(first, &witness);
    recording_add_fields(first, 1);
    recording_add_fields(second, 1);
    bridge_play(bridge, first->bytes, first->size);
    bridge_play(bridge, second->bytes, second->size);
    ck_assert_uint_gt(witness->supply_fell, 0);
    ck_assert_uint_eq(witness->supply_rose, witness->supply_fell + 100 * (uint64_t)TICKS_PER_MS);
    bridge_destroy(bridge);
    free(witness);
    recording_free(first);
    recording_free(second);
}
END_TEST

/* Streams that name no adapter, as the first release wrote them. */
START_TEST(a_panels_stream_plays_on_its_own_adapter_and_on_no_other)
{
    static const char *const panels[] = {"acx301akm", "acx306ak", "lcx016al"};
    struct recording *recording = recording_begin(panels[_i], "pal", false, false);
    recording_add_fields(recording, 1);
    for (unsigned adapter = WIRE_ADAPTER_NONE; adapter < WIRE_ADAPTER_ANY; adapter++) {
        struct bridge *bridge = bridge_create(NULL);
        bool suits = adapter == (unsigned)_i + 1;
        bridge_set_board(bridge, &(struct bridge_board){.adapter = adapter});
        bridge_play(bridge, recording->bytes, recording->size);
        struct wire_status status = bridge_status(bridge);
        ck_assert_int_eq(status.state, suits ? WIRE_RUNNING : WIRE_OFF);
        ck_assert(status.programmed == suits && status.extras.refused == !suits);
        bridge_destroy(bridge);
    }
    recording_free(recording);
}
END_TEST

/* The board's capacitors last for 50 ms. PAL has the longest fields. */
START_TEST(without_its_supply_the_bridge_drains_the_panel_and_is_off_in_45_ms)
{
    struct recording *recording = recording_begin("acx306ak", "pal", false, false);
    struct witness *witness = NULL;
    struct bridge *bridge = watched_bridge(recording, &witness);
    size_t setup_bytes = recording->size;
    recording_add_fields(recording, 1);
    bridge_play(bridge, recording->bytes, _i ? recording->size : setup_bytes + 2000);
    uint64_t failed = bridge_now(bridge);
    bridge_set_board(bridge, &(struct bridge_board){WIRE_ADAPTER_ANY, .supply_fault = true});
    bridge_run_until(bridge, failed + 45 * (uint64_t)TICKS_PER_MS);
    ck_assert_int_eq(bridge_status(bridge).state, WIRE_OFF);
    ck_assert_int_eq(witness->fields[witness->count - 1].most_amplitude, 0);
    ck_assert_uint_eq(witness->supply_fell, witness->signals_fell + TICKS_PER_MS);
    bridge_destroy(bridge);
    free(witness);
    recording_free(recording);
}
END_TEST

START_TEST(fields_for_another_program_or_version_leave_the_panel_off)
{
    struct recording *ours = recording_begin("acx306ak", "ntsc", false, false);
    struct recording *other = recording_begin("acx306ak", "pal", false, false);
    struct bridge *bridge = bridge_create(NULL);
    if (_i == 0) {
        other->size = 0;
        recording_add_fields(other, 2);
    } else {
        recording_add_fields(other, 2);
        for (uint8_t *at = other->bytes; (at = memmem(at, 5000, "PNLD", 4)); at++) {
            struct wire_header header = wire_get_header(at - WIRE_HEADER_BYTES);
            header.index = WIRE_VERSION + 1;
            wire_put_header(at - WIRE_HEADER_BYTES, header);
            wire_seal(at - WIRE_HEADER_BYTES);
        }
    }
    bridge_play(bridge, ours->bytes, ours->size);
    bridge_play(bridge, other->bytes, other->size);
    ck_assert_int_eq(bridge_status(bridge).errors, 0);
    ck_assert_uint_eq(bridge_now(bridge), 0);
    bridge_destroy(bridge);
    recording_free(ours);
    recording_free(other);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "mishaps");
    tcase_add_loop_test(tests, after_damage_the_bridge_is_in_step_by_the_next_field, 0, 4);
    tcase_add_test(tests, a_picture_cannot_imitate_a_packet);
    tcase_add_test(tests, power_comes_before_the_signals_and_goes_after_them_with_black_between);
    tcase_add_loop_test(tests, a_cut_stream_ends_in_alternating_black_and_then_power_off, 0, 6);
    tcase_add_loop_test(tests, a_late_host_stretches_a_field_and_never_corrupts_one, 0, 3);
    tcase_add_test(tests, a_trickle_of_lines_cannot_hold_a_row_charged);
    tcase_add_test(tests, a_change_of_mode_keeps_the_supply_off_for_100_ms);
    tcase_add_loop_test(tests, a_panels_stream_plays_on_its_own_adapter_and_on_no_other, 0, 3);
    tcase_add_loop_test(tests, without_its_supply_the_bridge_drains_the_panel_and_is_off_in_45_ms,
                        0, 2);
    tcase_add_loop_test(tests, fields_for_another_program_or_version_leave_the_panel_off, 0, 2);
}
