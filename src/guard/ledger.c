#include "guard/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

enum { MOST_WIDTH = WIRE_PAYLOAD_MAX_BYTES + LEDGER_CHUNK };

static inline int16_t larger(int16_t a, int16_t b)
{
    return a > b ? a : b;
}

static inline int16_t smaller(int16_t a, int16_t b)
{
    return a < b ? a : b;
}

static inline int16_t size_of(int16_t a)
{
    return larger(a, (int16_t)-a);
}

static inline int16_t within(int16_t a, int16_t most)
{
    return larger(smaller(a, most), (int16_t)-most);
}

bool ledger_init(struct ledger *ledger, const struct wire_program *program)
{
    *ledger = (struct ledger){.rows = program->rows,
                              .lanes = program->registers[WIRE_REG_CHANNELS],
                              .width = program->row_samples};
    ledger->stride = (ledger->width + LEDGER_CHUNK - 1) / LEDGER_CHUNK * LEDGER_CHUNK;
    ledger->size = (size_t)ledger->rows * (size_t)ledger->stride;
    ledger->picture = calloc(ledger->size, sizeof *ledger->picture);
    ledger->balance = calloc(ledger->size, sizeof *ledger->balance);
    ledger->forgiven = calloc(ledger->size, sizeof *ledger->forgiven);
    return ledger->picture && ledger->balance && ledger->forgiven;
}

void ledger_release(struct ledger *ledger)
{
    free(ledger->picture);
    free(ledger->balance);
    free(ledger->forgiven);
}

void ledger_set_levels(struct ledger *ledger, const struct wire_levels *levels)
{
    for (int lane = 0; lane < ledger->lanes; lane++) {
        for (int grey = 0; grey < 256; grey++) {
            int16_t amplitude = wire_level_amplitude(levels, lane, grey);
            ledger->amplitudes[lane][grey] = amplitude;
            ledger->strongest = larger((int16_t)ledger->strongest, amplitude);
        }
    }
}

static uint8_t *picture_row(const struct ledger *ledger, int row)
{
    return ledger->picture + (size_t)row * (size_t)ledger->stride;
}

static int16_t *balance_row(const struct ledger *ledger, int row)
{
    return ledger->balance + (size_t)row * (size_t)ledger->stride;
}

void ledger_remember(struct ledger *ledger, uint8_t *const *rows)
{
    for (int row = 0; row < ledger->rows; row++)
        memcpy(picture_row(ledger, row), rows[row], (size_t)ledger->width);
}

void ledger_recall(const struct ledger *ledger, uint8_t *const *rows)
{
    for (int row = 0; row < ledger->rows; row++)
        memcpy(rows[row], picture_row(ledger, row), (size_t)ledger->width);
}

void ledger_exchange(struct ledger *ledger, uint8_t *const *rows)
{
    uint8_t held[MOST_WIDTH];
    size_t width = (size_t)ledger->width;
    for (int row = 0; row < ledger->rows; row++) {
        memcpy(held, rows[row], width);
        memcpy(rows[row], picture_row(ledger, row), width);
        memcpy(picture_row(ledger, row), held, width);
    }
}

/* Tables of 256 words are beyond the vectors' shuffles, and their gathers are no faster. */
static void find_steps(const struct ledger *ledger, const uint8_t *restrict plus,
                       const uint8_t *restrict minus, int16_t *restrict steps)
{
    const size_t lanes = (size_t)ledger->lanes, width = (size_t)ledger->width;
    for (size_t lane = 0; lane < lanes; lane++) {
        const int16_t *amplitudes = ledger->amplitudes[lane];
#pragma GCC unroll 4
        for (size_t i = lane; i < width; i += lanes)
            steps[i] = (int16_t)(amplitudes[plus[i]] - amplitudes[minus[i]]);
    }
}

/* True if a balance is now past the wall. */
VECTORISED static bool add_steps(int16_t *restrict balance, const int16_t *restrict steps,
                                 int count, int16_t wall, struct booking *booking)
{
    int overrun = 0, opposite_overrun = 0;
    int16_t largest = 0;
    for (int i = 0; i < (count & -LEDGER_CHUNK); i++) {
        int16_t twice = (int16_t)(2 * steps[i]);
        overrun += (int16_t)(larger(size_of((int16_t)(balance[i] + twice)), wall) - wall);
        opposite_overrun += (int16_t)(larger(size_of((int16_t)(balance[i] - twice)), wall) - wall);
        balance[i] = (int16_t)(balance[i] + steps[i]);
        largest = larger(largest, size_of(balance[i]));
    }
    booking->overrun += overrun;
    booking->opposite_overrun += opposite_overrun;
    return largest > wall;
}

/* The grey nearest to `wanted` on the way from `last` whose amplitude is within `room` of the last
 * one's. `last` itself always is, so this works with a table that is not monotone. */
static int hold_back(const int16_t *amplitudes, int last, int wanted, int room)
{
    int allowed = last;
    while (room > 0 && abs(wanted - allowed) > 1) {
        int middle = (allowed + wanted) / 2;
        bool fits = abs(amplitudes[middle] - amplitudes[last]) <= room;
        allowed = fits ? middle : allowed;
        wanted = fits ? wanted : middle;
    }
    return allowed;
}

static int nudge_row(const struct ledger *ledger, int16_t *balance, const int16_t *steps,
                     const uint8_t *last, uint8_t *greys, int sign)
{
    int nudged = 0;
    for (int i = 0; i < ledger->width; i++) {
        if (abs(balance[i]) <= ledger->wall || balance[i] * steps[i] <= 0)
            continue;
        const int16_t *amplitudes = ledger->amplitudes[i % ledger->lanes];
        int before = balance[i] - steps[i];
        int room = ledger->wall - (steps[i] > 0 ? before : -before);
        int grey = hold_back(amplitudes, last[i], greys[i], room);
        int after = before + sign * (amplitudes[last[i]] - amplitudes[grey]);
        bool fits = abs(after) <= ledger->wall; /* a table that turns back leads to the other */
        greys[i] = fits ? (uint8_t)grey : last[i];
        balance[i] = (int16_t)(fits ? after : before);
        nudged++;
    }
    return nudged;
}

struct booking ledger_book(struct ledger *ledger, uint8_t *const *rows, int sign, bool may_nudge)
{
    struct booking booking = {0};
    int16_t steps[MOST_WIDTH] = {0};
    uint8_t last[MOST_WIDTH];
    size_t width = (size_t)ledger->width;
    for (int row = 0; row < ledger->rows; row++) {
        uint8_t *kept = picture_row(ledger, row), *greys = rows[row];
        int16_t *balance = balance_row(ledger, row);
        if (memcmp(kept, greys, width) == 0)
            continue;
        booking.moved = true;
        memcpy(last, kept, width);
        memcpy(kept, greys, width);
        find_steps(ledger, sign > 0 ? last : greys, sign > 0 ? greys : last, steps);
        if (add_steps(balance, steps, ledger->stride, (int16_t)ledger->wall, &booking) && may_nudge)
            booking.nudged_dots += nudge_row(ledger, balance, steps, last, greys, sign);
    }
    return booking;
}

VECTORISED static void forgive(int16_t *restrict balance, int32_t *restrict forgiven, size_t chunks,
                               int16_t steps, int16_t wall)
{
    for (size_t i = 0; i < chunks * LEDGER_CHUNK; i++) {
        int16_t left = within((int16_t)(balance[i] - within(balance[i], steps)), wall);
        forgiven[i] = (int32_t)((uint32_t)forgiven[i] + (uint32_t)(balance[i] - left));
        balance[i] = left;
    }
}

void ledger_forgive(struct ledger *ledger, int steps)
{
    forgive(ledger->balance, ledger->forgiven, ledger->size / LEDGER_CHUNK, (int16_t)steps,
            (int16_t)ledger->wall);
}

int ledger_largest_balance(const struct ledger *ledger)
{
    int16_t largest = 0;
    for (size_t i = 0; i < (ledger->size & -(size_t)LEDGER_CHUNK); i++)
        largest = larger(largest, size_of(ledger->balance[i]));
    return largest;
}

static void restart_totals(struct ledger *ledger)
{
    for (size_t i = 0; i < ledger->size; i++)
        ledger->forgiven[i] = -ledger->balance[i];
}

void ledger_mirror(struct ledger *ledger, bool reverses_lanes)
{
    int16_t before[MOST_WIDTH];
    int lanes = ledger->lanes;
    for (int row = 0; row < ledger->rows; row++) {
        int16_t *balance = balance_row(ledger, row);
        memcpy(before, balance, (size_t)ledger->width * sizeof *before);
        for (int at = 0, from = ledger->width - lanes; from >= 0; at += lanes, from -= lanes)
            for (int lane = 0; lane < lanes; lane++)
                balance[at + lane] = before[from + (reverses_lanes ? lanes - 1 - lane : lane)];
    }
    restart_totals(ledger);
}

void ledger_flip(struct ledger *ledger, const bool *row_polarities)
{
    for (int top = 0, bottom = ledger->rows - 1; top < bottom; top++, bottom--) {
        int16_t *upper = balance_row(ledger, top), *lower = balance_row(ledger, bottom);
        int sign = row_polarities[top] == row_polarities[bottom] ? 1 : -1;
        for (int i = 0; i < ledger->width; i++) {
            int16_t held = upper[i];
            upper[i] = (int16_t)(sign * lower[i]);
            lower[i] = (int16_t)(sign * held);
        }
    }
    restart_totals(ledger);
}

/* greys[n] is n steps short of the lane's strongest amplitude, as nearly as the table allows. Only
 * the darker half of its range is used. Returns the last n. */
static int list_dark_greys(const int16_t *amplitudes, uint8_t greys[WIRE_CODE_MAX])
{
    int16_t most = amplitudes[0], least = amplitudes[0];
    for (int grey = 0; grey < 256; grey++) {
        most = larger(most, amplitudes[grey]);
        least = smaller(least, amplitudes[grey]);
    }
    int reach = (most - least) / 2;
    for (int n = 0; n <= reach; n++) {
        greys[n] = 0;
        for (int grey = 1; grey < 256; grey++)
            if (abs(most - n - amplitudes[grey]) < abs(most - n - amplitudes[greys[n]]))
                greys[n] = (uint8_t)grey;
    }
    return reach;
}

void ledger_paint_remedy(const struct ledger *ledger, uint8_t *const *rows, int sign)
{
    uint8_t greys[WIRE_CODE_MAX] = {0};
    for (int lane = 0; lane < ledger->lanes; lane++) {
        int16_t reach = (int16_t)list_dark_greys(ledger->amplitudes[lane], greys);
        for (int row = 0; row < ledger->rows; row++) {
            const int16_t *balance = balance_row(ledger, row);
            for (int i = lane; i < ledger->width; i += ledger->lanes)
                rows[row][i] = greys[smaller(larger((int16_t)(sign * balance[i]), 0), reach)];
        }
    }
}
