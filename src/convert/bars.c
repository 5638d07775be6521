#include "convert/bars.h"

#include <stdlib.h>
#include <string.h>

#include "convert/whole.h"

static struct area find_shown(const struct filter *filter)
{
    const struct dot_grid *grid = &filter->grid;
    struct area shown = {0};
    for (int dot = 0; dot < grid->groups * grid->lanes; dot++) {
        if (!filter_shows_dot(filter, 0, dot) && !filter_shows_dot(filter, 1, dot))
            continue;
        if (shown.dots == 0)
            shown.first_dot = dot - dot % grid->lanes;
        shown.dots = round_up(dot + 1, grid->lanes) - shown.first_dot;
    }
    for (int row = 0; shown.dots > 0 && row < grid->rows; row++) {
        if (!filter_shows_row(filter, row))
            continue;
        if (shown.rows == 0)
            shown.first_row = row;
        shown.rows = row + 1 - shown.first_row;
    }
    return shown;
}

bool bars_find(struct bars *bars, const struct filter *filter)
{
    const struct area shown = find_shown(filter);
    *bars = (struct bars){.grid_rows = filter->grid.rows,
                          .row_dots = filter->grid.groups * filter->grid.lanes,
                          .shown = shown};
    for (int odd = 0; odd < 2; odd++) {
        bars->hidden[odd] = calloc((size_t)shown.dots + 1, sizeof *bars->hidden[odd]);
        if (!bars->hidden[odd])
            return false;
        for (int dot = shown.first_dot; dot < shown.first_dot + shown.dots; dot++)
            if (!filter_shows_dot(filter, odd, dot))
                bars->hidden[odd][bars->hidden_count[odd]++] = dot;
    }
    return true;
}

void bars_free(struct bars *bars)
{
    free(bars->hidden[0]);
    free(bars->hidden[1]);
}

void bars_paint(const struct bars *bars, int row, uint8_t *dots)
{
    const struct area *shown = &bars->shown;
    int end_dot = shown->first_dot + shown->dots;
    if (row < shown->first_row || row >= shown->first_row + shown->rows) {
        memset(dots, 0, (size_t)bars->row_dots);
        return;
    }
    if (shown->dots < bars->row_dots) {
        memset(dots, 0, (size_t)shown->first_dot);
        memset(dots + end_dot, 0, (size_t)(bars->row_dots - end_dot));
    }
    for (int i = 0; i < bars->hidden_count[row % 2]; i++)
        dots[bars->hidden[row % 2][i]] = 0;
}
