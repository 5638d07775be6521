/* Each dot's account, in DAC steps times fields. Fields are booked in pairs of opposite polarity,
 * so a pair adds the difference between its two amplitudes, and a picture that stays adds nothing.
 * A row's own polarity is left out, since it is the same in every field. */
#ifndef PANELD_GUARD_LEDGER_H
#define PANELD_GUARD_LEDGER_H

#include "wire/stream.h"

enum {
    LEDGER_CHUNK = 16, /* dots in a loop of fixed length, which compilers vectorise */
    /* With these two, a balance stays within 16 bits. */
    LEDGER_MOST_WALL = 8000,
    LEDGER_MOST_PAIRS = 12, /* between one forgiving and the next */
};

struct ledger {
    int rows, lanes, width;
    int stride; /* a whole number of chunks */
    size_t size;
    int wall;      /* what a balance may reach */
    int strongest; /* the largest amplitude that any table has had */
    int16_t amplitudes[WIRE_CHANNELS][256];
    uint8_t *picture; /* the last one given, never nudged */
    int16_t *balance;
    int32_t *forgiven; /* with the balance, all that the dot has had; it wraps */
};

/* By how much the dots would pass the wall if a pair's step came twice, and if it came twice with
 * the other sign. On a picture that changes at random the two are alike. */
struct booking {
    int64_t overrun, opposite_overrun;
    int nudged_dots;
    bool moved;
};

bool ledger_init(struct ledger *ledger, const struct wire_program *program);
void ledger_release(struct ledger *ledger);
void ledger_set_levels(struct ledger *ledger, const struct wire_levels *levels);

void ledger_remember(struct ledger *ledger, uint8_t *const *rows);
void ledger_recall(const struct ledger *ledger, uint8_t *const *rows);
void ledger_exchange(struct ledger *ledger, uint8_t *const *rows);

/* Books the remembered picture at `sign` and `rows` at the other, and remembers `rows`. With
 * `may_nudge`, a dot that would pass the wall is held back in `rows`, towards its last level. */
struct booking ledger_book(struct ledger *ledger, uint8_t *const *rows, int sign, bool may_nudge);

/* Takes `steps` off every balance, and then whatever is still past the wall. */
void ledger_forgive(struct ledger *ledger, int steps);
int ledger_largest_balance(const struct ledger *ledger);

/* The panel is scanned from another side, so each balance follows its dot to another sample. The
 * dots' totals start again from 0. */
void ledger_mirror(struct ledger *ledger, bool reverses_lanes);
void ledger_flip(struct ledger *ledger, const bool *row_polarities);

/* The darkest picture that, at `sign`, works the balances off. */
void ledger_paint_remedy(const struct ledger *ledger, uint8_t *const *rows, int sign);

#endif
