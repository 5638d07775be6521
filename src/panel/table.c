/* The user's own amplitude for each grey level. */
#include <stdlib.h>
#include <strings.h>

#include "panel/columns.h"
#include "panel/read.h"

enum { TABLE_VERSION = 1 };

struct table {
    double volts[256];
    int line[256]; /* 0 for a level that is not given */
};

/* As "version 1", "version = 1" or two cells, above the header. */
static bool check_version(const struct sheet *sheet, struct error *error)
{
    for (int i = 0; i < sheet->title_rows; i++) {
        const struct cell_row *row = &sheet->cells.rows[i];
        if (strncasecmp(cell_at(row, 0), "version", strlen("version")) != 0)
            continue;
        const char *digits = NULL;
        for (int column = 0; !digits && column < row->count; column++)
            digits = strpbrk(cell_at(row, column), "0123456789");
        if (!digits || strtod(digits, NULL) != (double)TABLE_VERSION)
            return fail_usage(error,
                              "%s:%d: the version must be %d; a later one needs a later paneld",
                              sheet->path, row->line, TABLE_VERSION);
    }
    return true;
}

static bool read_rows(struct table *table, const struct sheet *sheet, double most_volts,
                      struct error *error)
{
    bool bare = !sheet->header && sheet->columns == 2;
    int grey_column = bare ? 0 : column_of_greys(sheet);
    int volts_column = bare ? 1 : column_of_volts(sheet);
    if (grey_column < 0 || volts_column < 0 || grey_column == volts_column)
        return fail_usage(error, "%s: needs a column headed grey and one headed volts",
                          sheet->path);
    for (int row = 0; row < sheet->row_count; row++) {
        int grey;
        double volts;
        if (!column_read_grey(sheet, row, grey_column, &grey, error) ||
            !column_read_volts(sheet, row, volts_column, &volts, error))
            return false;
        if (volts < 0 || volts > most_volts + PANEL_STEP_VOLTS / 2)
            return fail_row(
                sheet, row, error,
                "an amplitude of %g V is outside the panel's limits; allowed: 0 to %.3f", volts,
                most_volts);
        if (table->line[grey] && table->volts[grey] != volts)
            return fail_row(sheet, row, error, "grey %d has other volts on line %d; keep one", grey,
                            table->line[grey]);
        table->volts[grey] = volts;
        table->line[grey] = sheet->rows[row].line;
    }
    if (!table->line[0] || !table->line[255])
        return fail_usage(error, "%s: has no row for grey %d; add one", sheet->path,
                          table->line[0] ? 255 : 0);
    return true;
}

/* Levels that are not given lie on straight lines between those that are. */
static void fill_levels(struct panel_levels *levels, const struct table *table)
{
    int below = 0;
    for (int grey = 0; grey < 256; grey++) {
        int above = grey;
        while (!table->line[above])
            above++;
        below = above == grey ? grey : below;
        double share = above == grey ? 0 : (double)(grey - below) / (above - below);
        double volts = table->volts[below] + share * (table->volts[above] - table->volts[below]);
        int steps;
        nearest_within(volts / PANEL_STEP_VOLTS, 0, panel_most_amplitude(levels) / PANEL_STEP_VOLTS,
                       &steps);
        levels->table_volts[grey] = steps * PANEL_STEP_VOLTS;
    }
    levels->has_table = true;
}

bool panel_load_table(struct panel *panel, const char *path, struct error *error)
{
    struct sheet sheet;
    struct table table = {0};
    bool read = sheet_read(&sheet, path, error) && check_version(&sheet, error) &&
                read_rows(&table, &sheet, panel_most_amplitude(&panel->levels), error);
    sheet_free(&sheet);
    if (read)
        fill_levels(&panel->levels, &table);
    return read;
}
