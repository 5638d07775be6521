#include "selftest/selftest.h"

#include <math.h>

#define FAILS "%s fails its self-test: "

bool selftest_passed(const struct selftest *test, const char *board_name, struct error *error)
{
    for (const struct rail_result *rail = test->rails; rail < test->rails + SELFTEST_RAILS; rail++)
        if (rail->fault)
            return fail_run(error, FAILS "the %s %s", board_name, rail->name, rail->fault);
    if (test->shared_fault)
        return fail_run(error, FAILS "%s", board_name, test->shared_fault);
    for (int i = 0; i < WIRE_OUTPUTS; i++)
        if (test->outputs[i].fault)
            return fail_run(error, FAILS "%s %s", board_name, test->outputs[i].name,
                            test->outputs[i].fault);
    return true;
}

/* Sound channels differ by more than a small fault would add, so only their past shows one. */
static bool compare_with_stored(const struct board_access *board, struct selftest *test,
                                struct error *error)
{
    static const double most_drift_volts = 0.015;
    struct trims stored;
    bool found = false;
    if (!trims_load(board, &stored, &found, error))
        return false;
    for (int i = 0; found && i < WIRE_OUTPUTS; i++) {
        double moved_volts = test->trims.outputs[i].offset_volts - stored.outputs[i].offset_volts;
        if (fabs(moved_volts) > most_drift_volts)
            test->outputs[i].moved_volts = moved_volts;
    }
    return true;
}

bool selftest_run(const struct board_access *board, struct selftest *test, struct error *error)
{
    struct error fault;
    if (!selftest_rails(board, test, error))
        return false;
    if (selftest_passed(test, board->name, &fault) && !selftest_outputs(board, test, error))
        return false;
    return !selftest_passed(test, board->name, &fault) ||
           (compare_with_stored(board, test, error) && trims_store(board, &test->trims, error));
}
