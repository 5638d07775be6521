/* Keeps DC off every dot of one panel, whatever the picture; docs/dc.md gives the guarantee.
 *
 * Fields go in pairs of opposite polarity. Before a pair the guard may reverse the order, which
 * repeats one polarity: a slip. In a pair's second field it holds back any dot whose balance would
 * pass the wall. The slips make that rare, and the wall makes the guarantee. It never looks ahead.
 * One thread at a time may use it. */
#ifndef PANELD_GUARD_GUARD_H
#define PANELD_GUARD_GUARD_H

#include "guard/limits.h"
#include "wire/stream.h"

struct guard;

/* It borrows the stream, whose rows and polarity it alters. NULL without memory. */
struct guard *guard_create(struct wire_stream *stream);
void guard_destroy(struct guard *guard); /* takes NULL */

/* The stream's rows have been written, and sealed. An `exact` picture is never altered. */
void guard_note_picture(struct guard *guard, bool exact);
/* The stream has taken over other straps. */
void guard_note_turn(struct guard *guard, bool mirrored, bool flipped, bool reverses_lanes);
/* The set-up has been sent again, which starts a pair. */
void guard_note_setup(struct guard *guard);
/* The bridge reports the phase that a field really had. It may have reversed it, after a stall. */
void guard_note_phase(struct guard *guard, uint16_t sequence, bool phase);

/* Around each wire_send_field(). Whatever can wait is done afterwards. */
void guard_before_field(struct guard *guard);
void guard_after_field(struct guard *guard);

/* At the end of a run, so that short runs cannot add up: while it owes, dark fields work off what
 * is left. They need neither of the two calls above. */
bool guard_owes(const struct guard *guard);
void guard_before_settling_field(struct guard *guard);

struct dc_figures guard_figures(const struct guard *guard);

#endif
