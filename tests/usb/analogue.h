/* The analogue side of paneld's board, as its read-back sees it: one board drawn from the parts'
 * tolerances, which a test may then damage. */
#ifndef PANELD_TESTS_USB_ANALOGUE_H
#define PANELD_TESTS_USB_ANALOGUE_H

#include "wire/protocol.h"

/* In the order of the two converters' inputs. */
enum sense {
    SENSE_PROBE,
    SENSE_CENTRE,
    SENSE_PLUS_16,
    SENSE_MINUS_5,
    SENSE_INPUT,
    SENSE_5,
    SENSE_CORE,
    SENSE_PANEL,
    SENSES,
};

struct analogue_output {
    double offset_volts, gain_error, bow_volts;
    unsigned stuck_low; /* bits of its DAC's bus */
};

struct analogue {
    uint64_t seed;
    double rail_volts[SENSES]; /* but for the probe */
    double divider_error[SENSES], probe_offset_volts, noise_volts;
    struct analogue_output outputs[WIRE_OUTPUTS];
    bool has_dead_probe, has_dead_monitor;

    uint16_t words[WIRE_BOARD_WORDS];
    int64_t changed_ns;
};

/* The amplifiers' offsets are spread evenly up to `most_offset_volts`, and all else up to its
 * worst. */
void analogue_init(struct analogue *analogue, uint64_t seed, double most_offset_volts);
void analogue_follow(struct analogue *analogue, const uint16_t words[WIRE_BOARD_WORDS],
                     int64_t now_ns);

bool analogue_has_good_power(const struct analogue *analogue);
/* At the converter's pin, with noise. */
double analogue_sense(struct analogue *analogue, enum sense sense, int64_t now_ns);

/* The truth, for a panel with these codes and the trims in `words`: the worst DC on any dot, and
 * the worst difference between two video channels' swings. */
struct analogue_errors {
    double dc_volts, mismatch_volts;
};

struct analogue_errors analogue_judge(const struct analogue *analogue,
                                      const uint16_t words[WIRE_BOARD_WORDS], unsigned centre_code,
                                      unsigned com_code);

#endif
