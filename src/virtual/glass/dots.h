/* The charge on the dots, and the account of DC. Both change a row at a time. */
#ifndef PANELD_VIRTUAL_GLASS_DOTS_H
#define PANELD_VIRTUAL_GLASS_DOTS_H

#include "virtual/glass/state.h"

int dots_most_lines(const struct panel *panel);
bool dots_create(struct glass_dots *dots, const struct panel *panel);
void dots_destroy(struct glass_dots *dots);
void dots_set_window(struct glass *glass);
struct code_span span_of(const int16_t *codes, size_t count);
/* The row takes the signal lines. The one after the window's last is the frame. */
void dots_write(struct glass *glass, int row, const struct row_write *write);
void dots_discharge(struct glass *glass);
void dots_report(const struct glass *glass, struct glass_report *report);

#endif
