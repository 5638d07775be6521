#include "guard/meter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

#define LONG_AGO (INT64_MIN / 2)
#define PERIODS_A_SECOND 4

bool meter_init(struct meter *meter, const struct ledger *ledger, double field_hz)
{
    int pairs = (int)fmin(fmax(field_hz / 2 / PERIODS_A_SECOND, 1), LEDGER_MOST_PAIRS);
    bool fine = true;
    *meter =
        (struct meter){.period_fields = 2 * pairs, .last_move = LONG_AGO, .last_slip = LONG_AGO};
    for (int i = 0; i < DC_WINDOWS; i++) {
        struct meter_window *window = &meter->windows[i];
        window->periods = 2 * (int)fmax(dc_limits[i].seconds * field_hz / (4 * pairs), 1);
        for (int k = 0; k < 2; k++)
            fine &= (window->totals[k] = malloc(ledger->size * sizeof(int32_t))) != NULL;
    }
    if (fine)
        meter_restart(meter, ledger);
    return fine;
}

void meter_release(struct meter *meter)
{
    for (int i = 0; i < 2 * DC_WINDOWS; i++)
        free(meter->windows[i / 2].totals[i % 2]);
}

/* A memset() could be left out, and the pages would then come in the middle of a run. */
void meter_restart(struct meter *meter, const struct ledger *ledger)
{
    for (int i = 0; i < 2 * DC_WINDOWS; i++)
        explicit_bzero(meter->windows[i / 2].totals[i % 2], ledger->size * sizeof(int32_t));
}

static inline uint32_t total_of(int16_t balance, int32_t forgiven)
{
    return (uint32_t)balance + (uint32_t)forgiven;
}

VECTORISED static int32_t largest_gain(const struct ledger *ledger, const int32_t *earlier)
{
    const int16_t *balance = ledger->balance;
    const int32_t *forgiven = ledger->forgiven;
    int32_t largest = 0;
    for (size_t i = 0, count = ledger->size & -(size_t)LEDGER_CHUNK; i < count; i++) {
        int32_t gain = abs((int32_t)(total_of(balance[i], forgiven[i]) - (uint32_t)earlier[i]));
        largest = gain > largest ? gain : largest;
    }
    return largest;
}

VECTORISED static void take_totals(const int16_t *restrict balance,
                                   const int32_t *restrict forgiven, size_t chunks,
                                   int32_t *restrict totals)
{
    for (size_t i = 0; i < chunks * LEDGER_CHUNK; i++)
        totals[i] = (int32_t)total_of(balance[i], forgiven[i]);
}

/* Totals are those between pairs. A window that starts and ends within pairs also has the
 * difference between two fields or, after a slip, their sum. The worst dot is taken to have the
 * most that this can be. */
static double worst_mean(const struct meter *meter, const struct ledger *ledger, int index,
                         const int32_t *earlier)
{
    int periods = meter->windows[index].periods;
    double steps = ledger->strongest * (meter->period - meter->last_slip < periods ? 2.0 : 1.0);
    if (meter->period - meter->last_move < periods)
        steps += largest_gain(ledger, earlier);
    return steps * PANEL_STEP_VOLTS / meter_window_fields(meter, index);
}

void meter_end_period(struct meter *meter, const struct ledger *ledger, struct meter_events events,
                      double worst_volts[DC_WINDOWS])
{
    meter->period++;
    meter->last_move = events.moved ? meter->period : meter->last_move;
    meter->last_slip = events.slipped ? meter->period : meter->last_slip;
    for (int i = 0; i < DC_WINDOWS; i++) {
        struct meter_window *window = &meter->windows[i];
        int half = window->periods / 2;
        int older = (int)((meter->period - 1) / half % 2);
        if (events.changed || events.slipped)
            worst_volts[i] =
                fmax(worst_volts[i], worst_mean(meter, ledger, i, window->totals[older]));
        if (meter->period % half == 0 && window->taken[older] < meter->last_move) {
            take_totals(ledger->balance, ledger->forgiven, ledger->size / LEDGER_CHUNK,
                        window->totals[older]);
            window->taken[older] = meter->period;
        }
    }
}
