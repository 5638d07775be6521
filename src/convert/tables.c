#include "convert/tables.h"

#include <stdlib.h>

#include "convert/notch.h"

static void find_shown(struct tables *tables, const struct filter *filter)
{
    const struct dot_grid *grid = &filter->grid;
    for (int dot = 0; dot < grid->groups * grid->lanes; dot++) {
        if (!filter_shows_dot(filter, 0, dot) && !filter_shows_dot(filter, 1, dot))
            continue;
        if (tables->dots == 0)
            tables->first_dot = dot - dot % grid->lanes;
        tables->dots = round_up(dot + 1, grid->lanes) - tables->first_dot;
    }
    for (int row = 0; tables->dots > 0 && row < grid->rows; row++) {
        if (!filter_shows_row(filter, row))
            continue;
        if (tables->rows == 0)
            tables->first_row = row;
        tables->rows = row + 1 - tables->first_row;
    }
}

static bool find_hidden(struct tables *tables, const struct filter *filter)
{
    for (int odd = 0; odd < 2; odd++) {
        tables->hidden[odd] = calloc((size_t)tables->dots, sizeof *tables->hidden[odd]);
        if (!tables->hidden[odd])
            return false;
        for (int dot = tables->first_dot; dot < tables->first_dot + tables->dots; dot++)
            if (!filter_shows_dot(filter, odd, dot))
                tables->hidden[odd][tables->hidden_count[odd]++] = dot;
    }
    return true;
}

static bool make_tables(struct tables *tables, const struct filter *filter)
{
    struct taps *taps = malloc(2 * sizeof *taps);
    bool done = taps && tables_across(tables, filter, taps);
    for (int i = 0; done && i < tables->map.plane_count; i++)
        if (tables->planes[i].end_sample > 0)
            done = tables_down(tables, i, filter, taps);
    free(taps);
    return done;
}

bool tables_build(struct tables *tables, const struct convert_settings *settings, int colour,
                  const struct picture *picture)
{
    *tables = (struct tables){.map = sample_map_of(picture)};
    struct filter filter = filter_design(settings, picture, &tables->map);
    find_shown(tables, &filter);
    if (tables->rows == 0)
        return true;
    if (!find_hidden(tables, &filter))
        return false;
    tables->notch = !filter.exact && tables->rows > NOTCH_REACH_ROWS && notch_suits(&filter.grid);
    if (tables->notch) {
        tables->margin_dots = NOTCH_REACH_DOTS;
        filter.grid = notch_sorted_grid(&filter.grid);
    }
    for (int lane = 0; colour != OWN_COLOURS && lane < filter.grid.lanes; lane++)
        if (filter.grid.lane_colour[lane] != DOT_LUMA)
            filter.grid.lane_colour[lane] = (enum dot_colour)colour;
    return make_tables(tables, &filter);
}

void tables_free(struct tables *tables)
{
    for (int i = 0; i < MAX_PLANES; i++) {
        free(tables->planes[i].pairs);
        free(tables->planes[i].strips);
    }
    free(tables->hidden[0]);
    free(tables->hidden[1]);
    free(tables->across.starts);
    free(tables->across.weights);
}
