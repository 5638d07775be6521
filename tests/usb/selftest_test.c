/* The self-test and the trims, on models of the board's chips and with no USB between. */
#include <math.h>

#include "selftest/selftest.h"
#include "support/support.h"
#include "usb/i2c_chips.h"

static struct i2c_chips chips;
static struct complaint complaint;
static int64_t now_ns;
static struct selftest test;
static struct error error;

static bool write_bytes(void *context, unsigned address, const uint8_t *bytes, size_t size,
                        struct error *cause)
{
    (void)context;
    if (!i2c_chips_start(&chips, (uint8_t)(address << 1), now_ns))
        return fail_run(cause, "no answer");
    for (size_t i = 0; i < size; i++)
        i2c_chips_write(&chips, bytes[i], &complaint);
    i2c_chips_stop(&chips, now_ns, &complaint);
    return !complaint.text[0] || fail_run(cause, "%s", complaint.text);
}

static bool read_bytes(void *context, unsigned address, uint8_t *bytes, size_t size,
                       struct error *cause)
{
    (void)context;
    if (!i2c_chips_start(&chips, (uint8_t)(address << 1 | 1), now_ns))
        return fail_run(cause, "no answer");
    for (size_t i = 0; i < size; i++)
        bytes[i] = i2c_chips_read(&chips, now_ns);
    return true;
}

static bool drive(void *context, const uint16_t words[WIRE_BOARD_WORDS], struct error *cause)
{
    (void)context, (void)cause;
    analogue_follow(&chips.analogue, words, now_ns);
    return true;
}

static bool pause_ms(void *context, int ms, struct error *cause)
{
    (void)context, (void)cause;
    now_ns += ms * INT64_C(1000000);
    return true;
}

static const struct board_access board = {NULL, "it", write_bytes, read_bytes, drive, pause_ms};

static struct analogue *make_board(uint64_t seed, double most_offset_volts)
{
    i2c_chips_init(&chips);
    analogue_init(&chips.analogue, seed, most_offset_volts);
    return &chips.analogue;
}

static bool passes(void)
{
    ck_assert_msg(selftest_run(&board, &test, &error), "%s", error.text);
    return selftest_passed(&test, board.name, &error);
}

static bool load(struct trims *trims)
{
    bool found = false;
    ck_assert_msg(trims_load(&board, trims, &found, &error), "%s", error.text);
    return found;
}

/* For the three panels' centres and COMs, with COM then moved as far as a datasheet allows. */
static void judge(const struct trims *trims, struct analogue_errors *worst)
{
    static const unsigned codes[][2] = {{1833, 1700}, {2000, 1833}, {2333, 2200}};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        uint16_t words[WIRE_BOARD_WORDS];
        trims_words(trims, codes[i][0], codes[i][1], words);
        for (unsigned com = codes[i][1] - 50; com <= codes[i][1] + 50; com += 50) {
            struct analogue_errors errors =
                analogue_judge(&chips.analogue, words, codes[i][0], com);
            worst->dc_volts = fmax(worst->dc_volts, errors.dc_volts);
            worst->mismatch_volts = fmax(worst->mismatch_volts, errors.mismatch_volts);
        }
    }
}

START_TEST(a_thousand_sound_boards_pass_and_are_left_with_under_10_mv_of_dc)
{
    struct analogue_errors before = {0}, after = {0};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        struct trims trims = {0};
        make_board(seed, 0.100);
        judge(&trims, &before);
        ck_assert_msg(passes(), "board %d: %s", (int)seed, error.text);
        ck_assert(load(&trims));
        judge(&trims, &after);
    }
    printf(
        "at worst, DC falls from %.1f to %.1f mV, and the channels' mismatch from %.1f to %.1f\n",
        before.dc_volts * 1000, after.dc_volts * 1000, before.mismatch_volts * 1000,
        after.mismatch_volts * 1000);
    ck_assert_double_le(after.dc_volts, 0.010);
    ck_assert_double_le(after.mismatch_volts, 0.010);
}
END_TEST

static void assert_fails(const char *block)
{
    ck_assert(!passes());
    assert_contains(error.text, block);
    ck_assert_uint_eq(chips.eeprom_writes, 0);
}

START_TEST(each_dead_rail_is_named)
{
    static const char *const names[] = {
        [SENSE_CENTRE] = "the centre is",        [SENSE_PLUS_16] = "the +16.5 V rail is",
        [SENSE_MINUS_5] = "the -5 V rail is",    [SENSE_INPUT] = "the 12 V input is",
        [SENSE_5] = "the 5 V rail is",           [SENSE_CORE] = "the 1.2 V rail is",
        [SENSE_PANEL] = "the panel supply is on"};
    make_board(1, 0.015)->rail_volts[_i] = _i == SENSE_PANEL ? 12 : 0;
    assert_fails(names[_i]);
    ck_assert(!test.has_outputs && chips.analogue.changed_ns == 0);
}
END_TEST

START_TEST(a_low_input_is_blamed_and_not_the_rails_that_it_feeds)
{
    struct analogue *analogue = make_board(1, 0.015);
    analogue->rail_volts[SENSE_INPUT] = 8.6; /* a 9 V supply */
    analogue->rail_volts[SENSE_PLUS_16] = 14;
    assert_fails("the 12 V input");
}
END_TEST

START_TEST(each_fault_of_each_output_is_named_and_no_other_output_is_blamed)
{
    static const struct {
        struct analogue_output flaw;
        const char *symptom;
    } cases[] = {
        {{.gain_error = -1, .offset_volts = -6}, "is dead"},
        {{.gain_error = -1, .offset_volts = 9}, "is dead"},
        {{.gain_error = 0.05}, "has the wrong gain"},
        {{.gain_error = -0.5}, "has the wrong gain"},
        {{.offset_volts = 0.3}, "has too large an offset"},
        {{.stuck_low = 1 << 3}, "is not linear"},
        {{.stuck_low = 1 << 10}, "is not linear"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char words[64];
        make_board(i, 0.015)->outputs[_i] = cases[i].flaw;
        snprintf(words, sizeof words, "channel %d", _i);
        assert_fails(_i == WIRE_OUTPUT_PSIG ? "PSIG" : _i == WIRE_OUTPUT_COM ? "COM" : words);
        assert_contains(error.text, cases[i].symptom);
        for (int other = 0; other < WIRE_OUTPUTS; other++)
            ck_assert(other == _i || !test.outputs[other].fault);
    }
}
END_TEST

START_TEST(a_dead_read_back_is_not_taken_for_eight_dead_outputs)
{
    make_board(1, 0.015)->has_dead_probe = true;
    assert_fails("no output can be seen");
}
END_TEST

START_TEST(a_board_too_noisy_to_measure_gets_no_trims)
{
    make_board(1, 0.015)->noise_volts = 0.003;
    assert_fails("fails its self-test");
}
END_TEST

static struct trims numbered(int number)
{
    return (struct trims){.outputs[WIRE_OUTPUT_COM] = {-0.001 * number, 0.0001 * number}};
}

static void assert_holds(int number)
{
    struct trims trims;
    ck_assert(load(&trims));
    ck_assert_double_eq_tol(trims.outputs[WIRE_OUTPUT_COM].offset_volts, -0.001 * number, 1e-9);
    ck_assert_double_eq_tol(trims.outputs[WIRE_OUTPUT_COM].gain_error, 0.0001 * number, 1e-9);
}

static bool store(int number)
{
    struct trims trims = numbered(number);
    return trims_store(&board, &trims, &error);
}

START_TEST(a_store_that_loses_power_leaves_the_trims_from_before)
{
    make_board(1, 0);
    for (int number = 1; number <= 4; number++) {
        ck_assert(store(number));
        assert_holds(number);
        chips.torn_write = chips.eeprom_writes + 1 + (unsigned)_i;
        ck_assert(!store(99));
        chips.missing_address = 0;
        pause_ms(NULL, 1000, &error);
        assert_holds(number);
    }
}
END_TEST

START_TEST(an_eeprom_that_keeps_nothing_is_reported)
{
    make_board(1, 0);
    chips.is_write_protected = true;
    ck_assert(!store(1));
    assert_contains(error.text, "did not keep the trims");
}
END_TEST

/* Boards outlive releases. The sequence number is about to wrap. */
START_TEST(a_record_of_version_1_is_read_and_no_damaged_one_is)
{
    static const uint8_t record[] = {'P',         'N',  'L',  'T',  1,    0,    0xFF, 0xFF,
                                     [36] = 0xBA, 0xFF, 0x46, 0x00, 0x48, 0x28, 0xF4, 0x53};
    struct trims trims;
    make_board(1, 0);
    for (size_t bit = 0; bit < 8 * sizeof record; bit++) {
        memcpy(chips.eeprom, record, sizeof record);
        chips.eeprom[bit / 8] ^= (uint8_t)(1 << bit % 8);
        ck_assert(!load(&trims));
    }
    memcpy(chips.eeprom, record, sizeof record);
    assert_holds(7);
    ck_assert(store(8));
    assert_holds(8);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "measuring");
    tcase_add_test(tests, a_thousand_sound_boards_pass_and_are_left_with_under_10_mv_of_dc);
    tcase_add_loop_test(tests, each_dead_rail_is_named, SENSE_CENTRE, SENSES);
    tcase_add_test(tests, a_low_input_is_blamed_and_not_the_rails_that_it_feeds);
    tcase_add_loop_test(tests, each_fault_of_each_output_is_named_and_no_other_output_is_blamed, 0,
                        WIRE_OUTPUTS);
    tcase_add_test(tests, a_dead_read_back_is_not_taken_for_eight_dead_outputs);
    tcase_add_test(tests, a_board_too_noisy_to_measure_gets_no_trims);

    tests = add_case(suite, "storing");
    tcase_add_loop_test(tests, a_store_that_loses_power_leaves_the_trims_from_before, 0, 2);
    tcase_add_test(tests, an_eeprom_that_keeps_nothing_is_reported);
    tcase_add_test(tests, a_record_of_version_1_is_read_and_no_damaged_one_is);
}
