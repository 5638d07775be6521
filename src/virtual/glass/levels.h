/* Judges the voltages, their polarity, and the order in which power comes and goes. */
#ifndef PANELD_VIRTUAL_GLASS_LEVELS_H
#define PANELD_VIRTUAL_GLASS_LEVELS_H

#include "virtual/glass/state.h"

int levels_side(const struct glass *glass, struct code_span span);
void levels_check_video(struct glass *glass, struct code_span span);
void levels_check_com(struct glass *glass, int com);
void levels_check_black(struct glass *glass, int psig);
/* False if the precharge worked against the row. */
bool levels_check_row(struct glass *glass, const struct row_write *write);
void levels_check_power(struct glass *glass, const struct pin_state *next, bool signals_on);

#endif
