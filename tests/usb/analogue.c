#include "usb/analogue.h"

#include <math.h>

#include "support/support.h"
#include "virtual/bridge_board.h"

enum { MIDDLE_CODE = 2048 };

static const double code_volts = 0.003, reference_volts = 2.048, settling_ns = 200e3;

static double within(uint64_t *seed, double most)
{
    return most * random_between(seed, -1000000, 1000000) / 1e6;
}

void analogue_init(struct analogue *analogue, uint64_t seed, double most_offset_volts)
{
    static const double rails[SENSES][2] = {
        [SENSE_CENTRE] = {6.144, 0.09}, [SENSE_PLUS_16] = {16.55, 0.65},
        [SENSE_MINUS_5] = {-4.7, 0.35}, [SENSE_INPUT] = {11.7, 1.1},
        [SENSE_5] = {5, 0.25},          [SENSE_CORE] = {1.2, 0.06},
        [SENSE_PANEL] = {0.05, 0.05},
    };
    *analogue = (struct analogue){.noise_volts = 125e-6};
    for (int i = 0; i < SENSES; i++) {
        analogue->rail_volts[i] = rails[i][0] + within(&seed, rails[i][1]);
        analogue->divider_error[i] = within(&seed, i == SENSE_PROBE ? 0.004 : 0.015);
    }
    analogue->probe_offset_volts = within(&seed, 0.003);
    for (int i = 0; i < WIRE_OUTPUTS; i++) {
        struct analogue_output *output = &analogue->outputs[i];
        output->offset_volts = within(&seed, i == WIRE_OUTPUT_COM ? 0.09 : most_offset_volts);
        output->gain_error = within(&seed, 0.009);
        output->bow_volts = within(&seed, 0.002);
    }
    analogue->seed = seed;
}

void analogue_follow(struct analogue *analogue, const uint16_t words[WIRE_BOARD_WORDS],
                     int64_t now_ns)
{
    if (memcmp(analogue->words, words, sizeof analogue->words) == 0)
        return;
    memcpy(analogue->words, words, sizeof analogue->words);
    analogue->changed_ns = now_ns;
}

bool analogue_has_good_power(const struct analogue *analogue)
{
    const double *volts = analogue->rail_volts;
    return volts[SENSE_INPUT] > 10 && volts[SENSE_PLUS_16] > 15 && volts[SENSE_MINUS_5] < -4 &&
           volts[SENSE_CENTRE] > 5 && !analogue->has_dead_monitor;
}

static double output_volts(const struct analogue *analogue, const uint16_t *words, int index)
{
    const struct analogue_output *output = &analogue->outputs[index];
    int code = (int)(bridge_board_test_code(words, index) & ~output->stuck_low) - MIDDLE_CODE;
    double share = (double)code / (double)MIDDLE_CODE;
    double middle_volts = index == WIRE_OUTPUT_COM ? (double)MIDDLE_CODE * code_volts
                                                   : analogue->rail_volts[SENSE_CENTRE];
    return middle_volts + output->offset_volts + code * code_volts * (1 + output->gain_error) +
           output->bow_volts * (1 - share * share);
}

/* After any change it starts from 0 V, which is worse than the truth. */
static double probe_volts(const struct analogue *analogue, int64_t now_ns)
{
    unsigned probe = analogue->words[WIRE_BOARD_PROBE];
    if (!(probe & WIRE_PROBE_DRIVE) || analogue->has_dead_probe)
        return 0;
    return output_volts(analogue, analogue->words, probe & WIRE_PROBE_OUTPUT) *
               (1 - exp((double)(analogue->changed_ns - now_ns) / settling_ns)) +
           analogue->probe_offset_volts;
}

double analogue_sense(struct analogue *analogue, enum sense sense, int64_t now_ns)
{
    static const double dividers[SENSES] = {6, 6, 11, 5.53, 11, 2, 1, 11};
    double volts =
        sense == SENSE_PROBE ? probe_volts(analogue, now_ns) : analogue->rail_volts[sense];
    double foot_volts = sense == SENSE_MINUS_5 ? reference_volts : 0;
    double noise_volts = 0;
    for (int i = 0; i < 3; i++) /* their sum has this deviation, and is nearly normal */
        noise_volts += within(&analogue->seed, analogue->noise_volts);
    return foot_volts +
           (volts - foot_volts) / dividers[sense] * (1 + analogue->divider_error[sense]) +
           noise_volts;
}

static double volts_at(const struct analogue *analogue, uint16_t *words, int output, unsigned code)
{
    words[WIRE_BOARD_TEST_CODE] = (uint16_t)code;
    return output_volts(analogue, words, output);
}

struct analogue_errors analogue_judge(const struct analogue *analogue,
                                      const uint16_t words[WIRE_BOARD_WORDS], unsigned centre_code,
                                      unsigned com_code)
{
    struct analogue_errors errors = {0};
    uint16_t trial[WIRE_BOARD_WORDS];
    memcpy(trial, words, sizeof trial);
    trial[WIRE_BOARD_TEST_CENTRE] = (uint16_t)centre_code;
    trial[WIRE_BOARD_TEST_COM] = (uint16_t)com_code;
    trial[WIRE_BOARD_TEST_OUTPUTS] = 0xFF;
    double balance_volts =
        output_volts(analogue, trial, WIRE_OUTPUT_COM) + (centre_code - com_code) * code_volts;
    for (unsigned swing = 0; swing <= 1500; swing += 100) {
        double least = INFINITY, most = 0;
        for (int i = 0; i < WIRE_OUTPUT_COM; i++) {
            double above = volts_at(analogue, trial, i, centre_code + swing);
            double below = volts_at(analogue, trial, i, centre_code - swing);
            errors.dc_volts = fmax(errors.dc_volts, fabs((above + below) / 2 - balance_volts));
            least = i < WIRE_CHANNELS ? fmin(least, (above - below) / 2) : least;
            most = i < WIRE_CHANNELS ? fmax(most, (above - below) / 2) : most;
        }
        errors.mismatch_volts = fmax(errors.mismatch_volts, most - least);
    }
    return errors;
}
