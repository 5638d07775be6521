/* Measures the worst mean on any dot, in each of the guarantee's windows. Time is counted in
 * periods of a few pairs of fields. It keeps two earlier totals for each window, half a window
 * apart, and compares the present total with the older one at the end of every period. */
#ifndef PANELD_GUARD_METER_H
#define PANELD_GUARD_METER_H

#include "guard/ledger.h"
#include "guard/limits.h"

struct meter_window {
    int periods; /* even */
    int32_t *totals[2];
    int64_t taken[2]; /* the period that each has */
};

struct meter {
    int period_fields;
    int64_t period, last_move, last_slip;
    struct meter_window windows[DC_WINDOWS];
};

/* What happened in a period: another picture came, a balance moved, the order was reversed. */
struct meter_events {
    bool changed, moved, slipped;
};

bool meter_init(struct meter *meter, const struct ledger *ledger, double field_hz);
void meter_release(struct meter *meter);

/* A little short of the window's seconds. */
static inline int meter_window_fields(const struct meter *meter, int window)
{
    return meter->windows[window].periods * meter->period_fields;
}

/* The ledger's totals have started again from 0. */
void meter_restart(struct meter *meter, const struct ledger *ledger);

/* Raises `worst_volts`. It looks at no dot once they have long been still. */
void meter_end_period(struct meter *meter, const struct ledger *ledger, struct meter_events events,
                      double worst_volts[DC_WINDOWS]);

#endif
