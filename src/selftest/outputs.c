#include <math.h>
#include <stdlib.h>

#include "selftest/meter.h"
#include "selftest/selftest.h"

enum { POINTS = 6, SETTLE_MS = 2 };
/* Where the trims are tried: between the shipped panels, and at none of the points. */
enum { TRIAL_CENTRE = 2100, TRIAL_COM = 1960, TRIAL_SWING = 1300 };

/* Between them these turn each wire of a DAC's bus on and off, against both its neighbours. */
static const uint16_t video_codes[POINTS] = {0x2AA, 0x555, 0x7FF, 0x800, 0xAAA, 0xD55};
static const uint16_t com_codes[POINTS] = {1500, 1667, 1833, 2000, 2167, 2333};

/* All eight outputs reach it through one buffer and one divider, so their differences are true. */
static const struct meter_input probe = {0x48, 0, 6, 0};

static const double dead_gain_error = -0.9, most_gain_error = 0.025, most_crookedness_volts = 0.010;
static const double usual_offset_volts = 0.035, most_offset_volts = 0.200, most_dc_volts = 0.007;

static const char *const names[WIRE_OUTPUTS] = {
    "video channel 0",
    "video channel 1",
    "video channel 2",
    "video channel 3",
    "video channel 4",
    "video channel 5",
    "PSIG",
    "COM",
};

/* The others stay at the centre, so that a short between two outputs shows in both. */
static bool measure(const struct board_access *board, uint16_t words[WIRE_BOARD_WORDS], int output,
                    unsigned code, double *volts, struct error *error)
{
    words[output == WIRE_OUTPUT_COM ? WIRE_BOARD_TEST_COM : WIRE_BOARD_TEST_CODE] = (uint16_t)code;
    words[WIRE_BOARD_TEST_OUTPUTS] = (uint16_t)(output == WIRE_OUTPUT_COM ? 0 : 1 << output);
    words[WIRE_BOARD_PROBE] = (uint16_t)(WIRE_PROBE_DRIVE | output);
    return board->drive(board->context, words, error) &&
           board->pause(board->context, SETTLE_MS, error) &&
           meter_read(board, &probe, volts, error);
}

/* By least squares. Returns the crookedness. */
static double fit_line(const double *x, const double *y, struct trim *trim)
{
    double mean_x = 0, mean_y = 0, xx = 0, xy = 0, worst = 0;
    for (int i = 0; i < POINTS; i++) {
        mean_x += x[i] / (double)POINTS;
        mean_y += y[i] / (double)POINTS;
    }
    for (int i = 0; i < POINTS; i++) {
        xx += (x[i] - mean_x) * (x[i] - mean_x);
        xy += (x[i] - mean_x) * (y[i] - mean_y);
    }
    *trim = (struct trim){.offset_volts = mean_y - xy / xx * mean_x, .gain_error = xy / xx};
    for (int i = 0; i < POINTS; i++)
        worst = fmax(worst, fabs(y[i] - trim->offset_volts - trim->gain_error * x[i]));
    return worst;
}

static bool measure_line(const struct board_access *board, struct selftest *test, int output,
                         struct error *error)
{
    const uint16_t *codes = output == WIRE_OUTPUT_COM ? com_codes : video_codes;
    uint16_t words[WIRE_BOARD_WORDS] = {
        [WIRE_BOARD_TEST_CENTRE] = TRIMS_MIDDLE_CODE, [WIRE_BOARD_TEST_COM] = TRIMS_MIDDLE_CODE};
    double from_middle_volts[POINTS], error_volts[POINTS];
    for (int i = 0; i < POINTS; i++) {
        if (!measure(board, words, output, codes[i], &error_volts[i], error))
            return false;
        error_volts[i] -= codes[i] * VOLTS_PER_CODE;
        from_middle_volts[i] = (codes[i] - TRIMS_MIDDLE_CODE) * VOLTS_PER_CODE;
    }
    test->outputs[output] =
        (struct output_result){.name = names[output],
                               .crookedness_volts = fit_line(from_middle_volts, error_volts,
                                                             &test->trims.outputs[output])};
    return true;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_offset_volts(const struct trims *trims)
{
    double offsets[WIRE_OUTPUT_COM];
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        offsets[i] = trims->outputs[i].offset_volts;
    qsort(offsets, COUNT_OF(offsets), sizeof offsets[0], by_value);
    return offsets[COUNT_OF(offsets) / 2];
}

static bool is_dead(const struct trim *trim)
{
    return trim->gain_error < dead_gain_error;
}

static const char *fault_of(const struct output_result *result, const struct trim *trim)
{
    if (is_dead(trim))
        return "is dead; check its DAC, that DAC's clock, and its amplifier";
    if (result->crookedness_volts > most_crookedness_volts)
        return "is not linear; check its DAC's data wires, and its amplifier's supplies";
    if (fabs(trim->gain_error) > most_gain_error)
        return "has the wrong gain; check its resistors, and for a short to another output";
    if (fabs(result->offset_volts) > most_offset_volts)
        return "has too large an offset; check its amplifier and its resistors";
    return NULL;
}

/* Returns whether all are sound. */
static bool judge_lines(struct selftest *test)
{
    double centre_error_volts = median_offset_volts(&test->trims);
    int dead = 0, faulty = 0;
    for (int i = 0; i < WIRE_OUTPUTS; i++) {
        const struct trim *trim = &test->trims.outputs[i];
        struct output_result *result = &test->outputs[i];
        bool shares_centre = i != WIRE_OUTPUT_COM;
        result->offset_volts = trim->offset_volts - (shares_centre ? centre_error_volts : 0);
        result->is_far_off = shares_centre && fabs(result->offset_volts) > usual_offset_volts;
        result->fault = fault_of(result, trim);
        dead += is_dead(trim);
        faulty += result->fault != NULL;
    }
    if (faulty == WIRE_OUTPUTS)
        test->shared_fault = dead == WIRE_OUTPUTS
                                 ? "no output can be seen; check the read-back's switch and buffer"
                                 : "every output reads wrong; check the read-back's divider and "
                                   "the 2.048 V reference";
    return faulty == 0;
}

/* What a dot would be left with: the mean of its two polarities, less COM. */
static bool measure_dc(const struct board_access *board, struct selftest *test, struct error *error)
{
    uint16_t words[WIRE_BOARD_WORDS];
    double com = 0, above = 0, below = 0;
    trims_words(&test->trims, TRIAL_CENTRE, TRIAL_COM, words);
    words[WIRE_BOARD_TEST_CENTRE] = TRIAL_CENTRE;
    if (!measure(board, words, WIRE_OUTPUT_COM, TRIAL_COM, &com, error))
        return false;
    for (int i = 0; i < WIRE_OUTPUT_COM; i++) {
        struct output_result *result = &test->outputs[i];
        if (!measure(board, words, i, TRIAL_CENTRE + TRIAL_SWING, &above, error) ||
            !measure(board, words, i, TRIAL_CENTRE - TRIAL_SWING, &below, error))
            return false;
        result->dc_volts = (above + below) / 2 - com - (TRIAL_CENTRE - TRIAL_COM) * VOLTS_PER_CODE;
        if (fabs(result->dc_volts) > most_dc_volts)
            result->fault = "does not follow its trim; check it and COM for noise or oscillation";
    }
    test->has_dc = true;
    return true;
}

bool selftest_outputs(const struct board_access *board, struct selftest *test, struct error *error)
{
    static const uint16_t at_rest[WIRE_BOARD_WORDS];
    for (int i = 0; i < WIRE_OUTPUTS; i++)
        if (!measure_line(board, test, i, error))
            return false;
    test->has_outputs = true;
    return (!judge_lines(test) || measure_dc(board, test, error)) &&
           board->drive(board->context, at_rest, error);
}
