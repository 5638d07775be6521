#include "virtual/bridge_balance.h"

enum { LEAD_BITS = 24, LEAD_SIGN = 1 << (LEAD_BITS - 1), LEAD_MASK = (1 << LEAD_BITS) - 1 };

static unsigned larger(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

void balance_start(struct balance *balance)
{
    balance->line = balance->hold = balance->lead = balance->field_hold = balance->field_lead = 0;
    balance->repeating = balance->stepped_in = balance->turned = false;
    balance->stage = BALANCE_BLANK;
}

/* In whole steps, or 0 if the line would be behind. A change of polarity turns the lead round. */
static unsigned lead_after(const struct balance *balance, uint32_t lead, bool repeats)
{
    lead = (repeats ? lead : ~lead) & LEAD_MASK;
    return balance->stage != BALANCE_OPEN || lead & LEAD_SIGN ? 0 : lead >> WIRE_BALANCE_STEP_SHIFT;
}

static bool should_repeat(const struct balance *balance, uint32_t lead, bool asked)
{
    unsigned most = balance->line == 0 ? WIRE_BALANCE_TURN : WIRE_BALANCE_INVERT;
    bool may_repeat = balance->repeating || balance->hold + balance->span < WIRE_BALANCE_REPEAT;
    return may_repeat && (lead_after(balance, lead, asked) < most ? asked : !asked);
}

static void end_field(struct balance *balance, const struct balance_line *line)
{
    if (balance->stage == BALANCE_BLANK)
        balance->span = (line->tick & LEAD_MASK) >> WIRE_BALANCE_STEP_SHIFT;
    if (balance->stage == BALANCE_BLANK || !line->starting)
        balance->stage = balance->stage == BALANCE_BLANK ? BALANCE_FRESH : BALANCE_OPEN;
    if (!balance->repeating)
        balance->hold = balance->field_hold;
    balance->lead = balance->field_lead;
    balance->rebalanced = (uint16_t)(balance->rebalanced + balance->stepped_in);
    balance->line = balance->field_hold = balance->field_lead = 0;
    balance->repeating = balance->stepped_in = false;
}

bool balance_play(struct balance *balance, const struct balance_line *line)
{
    uint32_t *even_at = &balance->accounts[balance->line].even_at;
    bool *polarity = &balance->accounts[balance->line].polarity;
    bool asked = line->polarity != balance->turned;
    if (balance->stage == BALANCE_BLANK)
        *polarity = !asked;
    uint32_t lead = line->tick - 2 * *even_at;
    bool repeats = should_repeat(balance, lead, asked == *polarity);
    *polarity ^= !repeats;
    if (balance->stage != BALANCE_OPEN)
        *even_at = line->tick / 2;
    else if (!repeats)
        *even_at += lead;

    balance->stepped_in |= *polarity != asked;
    balance->turned ^= *polarity != asked && balance->line == 0;
    balance->hold += repeats && !balance->repeating ? balance->span : 0;
    balance->repeating |= repeats;
    balance->field_lead = larger(balance->field_lead, lead_after(balance, lead, repeats));
    balance->line++;
    if (line->last)
        end_field(balance, line);
    return *polarity;
}

bool balance_wait(struct balance *balance)
{
    unsigned in_field = balance->line > 0;
    balance->hold++;
    balance->lead++;
    balance->field_hold += in_field;
    balance->field_lead += in_field;
    return larger(balance->hold, larger(balance->lead, balance->field_lead)) + balance->span <
           WIRE_BALANCE_LIMIT;
}
