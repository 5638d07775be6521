#include <math.h>

#include "selftest/meter.h"
#include "selftest/selftest.h"

/* Rails take a moment after switch-on, and a panel's supply has to sink. */
enum { MOST_ROUNDS = 8, BETWEEN_ROUNDS_MS = 200 };

static const double meter_tolerance = 0.02;

static const struct rail {
    const char *name;
    struct meter_input input;
    double lowest_volts, highest_volts;
    const char *fault;
} rails[SELFTEST_RAILS] = {
    /* clang-format off */
    {"12 V input",   {0x49, 0, 11, 0}, 10.6, 12.8,
     "is out of range; check the power supply, the fuse and the diode after the jack"},
    {"5 V rail",     {0x49, 1, 2, 0}, 4.75, 5.25, "is out of range; check the buck converter"},
    {"1.2 V rail",   {0x49, 2, 1, 0}, 1.14, 1.26,
     "is out of range; check the regulator of the FPGA's core"},
    {"+16.5 V rail", {0x48, 2, 11, 0}, 15.9, 17.2, "is out of range; check the boost converter"},
    {"centre",       {0x48, 1, 6, 0}, 6.054, 6.234,
     "is out of range; check the 2.048 V reference and the centre's buffer"},
    {"-5 V rail",    {0x48, 3, 5.53, -4.53 * 2.048}, -5.2, -4.2,
     "is out of range; check the charge pump"},
    {"panel supply", {0x49, 3, 11, 0}, -0.3, 0.3,
     "is on when it should be off; unplug the adapter, and check the panel's regulator"},
    /* clang-format on */
};

static bool measure(const struct board_access *board, const struct rail *rail,
                    struct rail_result *result, struct error *error)
{
    *result = (struct rail_result){
        .name = rail->name,
        .lowest_volts = rail->lowest_volts - fabs(rail->lowest_volts) * meter_tolerance,
        .highest_volts = rail->highest_volts + fabs(rail->highest_volts) * meter_tolerance};
    if (!meter_read(board, &rail->input, &result->volts, error))
        return false;
    if (result->volts < result->lowest_volts || result->volts > result->highest_volts)
        result->fault = rail->fault;
    return true;
}

bool selftest_rails(const struct board_access *board, struct selftest *test, struct error *error)
{
    *test = (struct selftest){0};
    for (int round = 1;; round++) {
        bool is_sound = true;
        for (int i = 0; i < SELFTEST_RAILS; i++) {
            if (!measure(board, &rails[i], &test->rails[i], error))
                return false;
            is_sound &= !test->rails[i].fault;
        }
        if (is_sound || round == MOST_ROUNDS)
            return true;
        if (!board->pause(board->context, BETWEEN_ROUNDS_MS, error))
            return false;
    }
}
