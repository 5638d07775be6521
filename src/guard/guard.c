#include "guard/guard.h"

#include <math.h>
#include <stdlib.h>

#include "guard/meter.h"

/* Forgiven on every dot, out of the 20 mV that the longest window allows. Without it the balances
 * of ordinary video would wander to the wall. */
#define FORGIVEN_VOLTS 0.008
/* Genlock may lengthen a field, which leaves fewer in a window. */
#define RATE_MARGIN 0.98

enum {
    /* A slip is seen all over the glass, and a nudge on one dot. */
    WORTH_A_SLIP = 6, /* steps of regret for each dot of the panel */
    MANY_ARE_ONE_IN = 30,
    FEWEST_PAIRS_BETWEEN_SLIPS = 4,
    MEMORY_PAIRS = 8,

    REMEMBERED_FIELDS = 256, /* more than the longest queue */
    SETTLED_STEPS = 40,
    MOST_SETTLING_PAIRS = 16,
};

struct turn {
    bool mirrored, flipped, reverses_lanes;
};

/* From the last few bookings. The regret is how much less the opposite order would have overrun. */
struct evidence {
    int64_t overruns, regret, nudged_dots;
};

struct guard {
    struct wire_stream *stream;
    uint8_t *const *rows;
    struct ledger ledger;
    struct meter meter;
    int forgiven_steps; /* in each period */

    int order;    /* the sign of a pair's first field */
    int reversal; /* -1 after the bridge has reversed the phase an odd number of times */
    int8_t signs[REMEMBERED_FIELDS]; /* by sequence number */
    int first_agreement;             /* of those with the bridge's phase; 0 before its first word */
    bool first_is_sent, is_new, is_exact, is_altered;
    struct turn turn;

    struct evidence evidence;
    int pairs_since_slip;

    int period_fields;
    struct meter_events period;
    int settling_pairs;
    struct dc_figures figures;
};

/* A window may start with a dot at one wall and end with it at the other, each within a pair. */
static void place_wall(struct guard *guard)
{
    double wall = LEDGER_MOST_WALL;
    for (int i = 0; i < DC_WINDOWS; i++) {
        double allowed = dc_limits[i].volts / PANEL_STEP_VOLTS *
                         meter_window_fields(&guard->meter, i) * RATE_MARGIN;
        double forgiven = (double)guard->forgiven_steps * (guard->meter.windows[i].periods + 1);
        wall = fmin(wall, (allowed - forgiven) / 2 - guard->ledger.strongest);
    }
    guard->ledger.wall = (int)fmax(wall, 0);
}

struct guard *guard_create(struct wire_stream *stream)
{
    const struct wire_program *program = wire_stream_program(stream);
    struct guard *guard = malloc(sizeof *guard);
    if (!guard)
        return NULL;
    *guard = (struct guard){
        .stream = stream, .rows = wire_stream_rows(stream), .order = 1, .reversal = 1};
    if (!ledger_init(&guard->ledger, program) ||
        !meter_init(&guard->meter, &guard->ledger, (double)WIRE_TICK_HZ / program->field_ticks)) {
        guard_destroy(guard);
        return NULL;
    }
    guard->forgiven_steps = (int)(FORGIVEN_VOLTS / PANEL_STEP_VOLTS * guard->meter.period_fields);
    return guard;
}

void guard_destroy(struct guard *guard)
{
    if (!guard)
        return;
    ledger_release(&guard->ledger);
    meter_release(&guard->meter);
    free(guard);
}

void guard_note_picture(struct guard *guard, bool exact)
{
    guard->period.changed |= guard->first_is_sent;
    guard->is_new = true;
    guard->is_exact = exact;
    guard->is_altered = false;
}

void guard_note_turn(struct guard *guard, bool mirrored, bool flipped, bool reverses_lanes)
{
    guard->turn = (struct turn){guard->turn.mirrored != mirrored, guard->turn.flipped != flipped,
                                reverses_lanes};
}

void guard_note_setup(struct guard *guard)
{
    guard->period_fields -= guard->period_fields % 2;
    guard->evidence = (struct evidence){0};
}

void guard_note_phase(struct guard *guard, uint16_t sequence, bool phase)
{
    int agreement = guard->signs[sequence % REMEMBERED_FIELDS] * (phase ? -1 : 1);
    if (!guard->first_agreement)
        guard->first_agreement = agreement;
    if (agreement)
        guard->reversal = agreement * guard->first_agreement;
}

static void follow_turn(struct guard *guard)
{
    const struct wire_program *program = wire_stream_program(guard->stream);
    bool polarities[WIRE_FIELD_MAX_LINES] = {false};
    for (int line = 0, row = 0; line < program->line_count; line++)
        if (program->lines[line].has_samples)
            polarities[row++] = program->lines[line].polarity;
    if (guard->turn.mirrored)
        ledger_mirror(&guard->ledger, guard->turn.reverses_lanes);
    if (guard->turn.flipped)
        ledger_flip(&guard->ledger, polarities);
    meter_restart(&guard->meter, &guard->ledger);
    guard->turn = (struct turn){0};
}

/* Random changes overrun alike in either order. So a slip needs evidence that is large and plainly
 * one-sided, or somewhat one-sided while many dots are in fact being held back. */
static bool should_slip(const struct guard *guard)
{
    const struct evidence *seen = &guard->evidence;
    int64_t dots = (int64_t)guard->ledger.size;
    if (guard->is_exact)
        return 8 * seen->regret > seen->overruns;
    bool plain = 4 * seen->regret > 3 * seen->overruns && seen->regret > WORTH_A_SLIP * dots;
    bool costly = 4 * seen->regret > seen->overruns && seen->nudged_dots * MANY_ARE_ONE_IN > dots;
    return (plain || costly) && guard->pairs_since_slip >= FEWEST_PAIRS_BETWEEN_SLIPS;
}

static int64_t faded(int64_t amount)
{
    return amount * (MEMORY_PAIRS - 1) / MEMORY_PAIRS;
}

static void choose_order(struct guard *guard)
{
    struct evidence *seen = &guard->evidence;
    if (!should_slip(guard)) {
        guard->pairs_since_slip += guard->pairs_since_slip < FEWEST_PAIRS_BETWEEN_SLIPS;
        *seen =
            (struct evidence){faded(seen->overruns), faded(seen->regret), faded(seen->nudged_dots)};
        return;
    }
    wire_stream_keep_polarity(guard->stream);
    guard->order = -guard->order;
    *seen = (struct evidence){0};
    guard->pairs_since_slip = 1;
    guard->period.slipped = true;
    guard->figures.slips++;
}

static bool is_turning(const struct guard *guard)
{
    return guard->turn.mirrored || guard->turn.flipped;
}

static void open_pair(struct guard *guard)
{
    if (is_turning(guard))
        follow_turn(guard);
    if (!guard->first_is_sent)
        ledger_set_levels(&guard->ledger, wire_stream_levels(guard->stream));
    if (guard->is_altered) {
        ledger_recall(&guard->ledger, guard->rows);
        wire_stream_seal(guard->stream);
    }
    if (guard->is_new)
        ledger_remember(&guard->ledger, guard->rows);
    guard->is_new = guard->is_altered = false;
}

static void book_pair(struct guard *guard)
{
    ledger_set_levels(&guard->ledger, wire_stream_levels(guard->stream));
    place_wall(guard);
    struct booking booking =
        ledger_book(&guard->ledger, guard->rows, guard->order * guard->reversal, !guard->is_exact);
    struct evidence *seen = &guard->evidence;
    seen->regret += booking.overrun - booking.opposite_overrun;
    seen->overruns += booking.overrun + booking.opposite_overrun;
    seen->nudged_dots += booking.nudged_dots;
    if (seen->regret < 0)
        *seen = (struct evidence){0};
    guard->period.moved |= booking.moved;
    guard->figures.nudged_dots += (uint64_t)booking.nudged_dots;
    guard->is_altered = booking.nudged_dots > 0;
}

/* The stream turns only between pairs, so a turned picture waits, and the last is shown again. */
static void close_pair(struct guard *guard)
{
    if (!guard->is_new)
        return;
    guard->is_new = false;
    if (is_turning(guard)) {
        ledger_exchange(&guard->ledger, guard->rows);
        guard->is_altered = true;
    } else {
        book_pair(guard);
    }
    if (guard->is_altered)
        wire_stream_seal(guard->stream);
}

void guard_before_field(struct guard *guard)
{
    bool closes = wire_stream_is_within_pair(guard->stream);
    if (closes) {
        close_pair(guard);
    } else {
        open_pair(guard);
        choose_order(guard);
    }
    guard->signs[wire_stream_sequence(guard->stream) % REMEMBERED_FIELDS] =
        (int8_t)(closes ? -guard->order : guard->order);
}

void guard_after_field(struct guard *guard)
{
    guard->first_is_sent = true;
    if (++guard->period_fields < guard->meter.period_fields)
        return;
    meter_end_period(&guard->meter, &guard->ledger, guard->period, guard->figures.worst_volts);
    if (guard->period.moved)
        ledger_forgive(&guard->ledger, guard->forgiven_steps);
    guard->period_fields = 0;
    guard->period = (struct meter_events){0};
}

bool guard_owes(const struct guard *guard)
{
    return wire_stream_is_within_pair(guard->stream) ||
           (guard->settling_pairs < MOST_SETTLING_PAIRS &&
            ledger_largest_balance(&guard->ledger) > SETTLED_STEPS);
}

void guard_before_settling_field(struct guard *guard)
{
    bool closes = wire_stream_is_within_pair(guard->stream);
    int sign = guard->order * guard->reversal;
    if (!closes && is_turning(guard))
        follow_turn(guard);
    if (closes && guard->settling_pairs == 0)
        ledger_recall(&guard->ledger, guard->rows);
    else
        ledger_paint_remedy(&guard->ledger, guard->rows, closes ? -sign : sign);
    wire_stream_seal(guard->stream);
    if (closes) {
        ledger_book(&guard->ledger, guard->rows, sign, false);
    } else {
        ledger_remember(&guard->ledger, guard->rows);
        guard->settling_pairs++;
    }
}

struct dc_figures guard_figures(const struct guard *guard)
{
    return guard->figures;
}
