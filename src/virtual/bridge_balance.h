/* The part of the bridge model that keeps each line's account of the time that it has spent in
 * either polarity. It has the last word on polarity, and on how long the bridge may wait. */
#ifndef PANELD_VIRTUAL_BRIDGE_BALANCE_H
#define PANELD_VIRTUAL_BRIDGE_BALANCE_H

#include "wire/protocol.h"

enum balance_stage { BALANCE_BLANK, BALANCE_FRESH, BALANCE_OPEN };

/* A line's *lead* is how much longer it has had its present polarity than the other. It grows with
 * the clock, so the account holds the time at which the lead is 0, halved, and changes only when
 * the polarity does. Times but that one are in steps. */
struct balance {
    struct {
        uint32_t even_at;
        bool polarity;
    } accounts[WIRE_FIELD_MAX_LINES];
    unsigned line;
    enum balance_stage stage;
    unsigned span; /* of a field without gaps */
    /* The most that any line will have been held, and will lead, by its next turn, less one span;
     * and the same for just the lines that this field has played. */
    unsigned hold, lead, field_hold, field_lead;
    bool repeating, stepped_in; /* in this field */
    bool turned;                /* the phase is the opposite of the sequencer's */
    uint16_t rebalanced;
};

struct balance_line {
    uint32_t tick; /* since the signals came on */
    bool polarity; /* that the sequencer asks for */
    bool last;     /* in its field */
    bool starting; /* one of the black fields after power-up */
};

/* When the signals come on. */
void balance_start(struct balance *balance);
/* For each line in turn. Returns the polarity to play it with. */
bool balance_play(struct balance *balance, const struct balance_line *line);
/* For each gap. False if there may not be another. */
bool balance_wait(struct balance *balance);

#endif
