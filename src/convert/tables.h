/* The tables that the kernels follow, for one geometry of picture on one grid. */
#ifndef PANELD_CONVERT_TABLES_H
#define PANELD_CONVERT_TABLES_H

#include "convert/filter.h"
#include "convert/whole.h"

/* The rows of a strip take equally many pairs, so that the processor foresees each loop's end. */
struct strip_table {
    int first_pair, pairs_per_row;
    int first_new_row, end_row; /* the source rows that it reads and the strip above did not */
};

struct plane_table {
    int first_sample, end_sample; /* what the dots use of each row; none, for an unused plane */
    int first_column;             /* where a row's sample 0 would go */
    struct row_pair *pairs;
    struct strip_table *strips; /* and one more, which reads nothing */
};

struct tables {
    struct sample_map map;
    int first_row, rows; /* those that show the picture; the rest is black */
    int first_dot, dots; /* likewise, in whole groups */
    /* Those dots among them that lie in a black bar all the same, on even and odd rows. */
    int *hidden[2], hidden_count[2];
    bool notch;
    int margin_dots; /* computed beyond each end, for the notch */
    int columns;     /* that a strip needs */
    struct plane_table planes[MAX_PLANES];
    struct across_table across; /* it starts with the margin, and its even rows at first_row */
};

enum { OWN_COLOURS = -1 };

/* `colour` is OWN_COLOURS, or the dot_colour to compute at every coloured dot.
 * False when out of memory. Either way, free it with tables_free(). */
bool tables_build(struct tables *tables, const struct convert_settings *settings, int colour,
                  const struct picture *picture);
void tables_free(struct tables *tables);

/* The two halves of tables_build(), in this order. The taps are scratch. */
bool tables_across(struct tables *tables, const struct filter *filter, struct taps taps[2]);
bool tables_down(struct tables *tables, int plane, const struct filter *filter, struct taps *taps);

#endif
