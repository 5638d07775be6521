#include "config/sheet.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A word is a run of letters or a '%'. A capital after a small letter starts one, but for mV. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while ((isalpha((unsigned char)text[length]) || (unsigned char)text[length] >= 0x80) &&
           !(length > 1 && isupper((unsigned char)text[length]) &&
             islower((unsigned char)text[length - 1])))
        length++;
    return length ? length : 1;
}

bool sheet_text_has(const char *text, const char *words)
{
    for (size_t length = 0; *text; text += length) {
        length = word_length(text);
        for (const char *word = words; *word; word += strspn(word, " ")) {
            size_t word_bytes = strcspn(word, " ");
            if (word_bytes == length && strncasecmp(word, text, length) == 0)
                return true;
            word += word_bytes;
        }
    }
    return false;
}

bool sheet_heading_has(const struct sheet *sheet, int column, const char *words)
{
    return sheet_text_has(cell_at(sheet->header, column), words) ||
           sheet_text_has(cell_at(sheet->units, column), words);
}

static bool is_heading(const struct cell_row *row)
{
    return row->numbers == 0 && row->words >= 2;
}

static bool is_data(const struct cell_row *row)
{
    return row->numbers >= 2 && !row->comment;
}

static bool same_cells(const struct cell_row *a, const struct cell_row *b)
{
    for (int i = 0; b && i < a->count; i++)
        if (strcmp(cell_at(a, i), cell_at(b, i)) != 0)
            return false;
    return b && a->count == b->count;
}

static bool is_units(const struct cell_row *row)
{
    static const char units[] =
        "V mV % lx lux cd nit nits fL W mW uW \xC2\xB5W nW a au dB dBm EV L";
    for (int i = 0; i < row->count; i++) {
        const char *cell = row->cells[i];
        if (!strchr("([-", *cell) &&
            (strlen(cell) > 7 || strpbrk(cell, " ([_") || !sheet_text_has(cell, units)))
            return false;
    }
    return true;
}

/* Whether this row takes over from `heading`, under which there have been `rows` of data. A
 * heading may be a comment, as NumPy writes it, and may come again on each page. */
static bool starts_table(const struct cells *cells, int at, int heading, int rows)
{
    const struct cell_row *row = &cells->rows[at];
    if (!is_heading(row))
        return false;
    if (row->comment)
        return rows == 0 && (heading < 0 || cells->rows[heading].comment);
    return rows == 0 || heading < 0 ||
           !(same_cells(row, &cells->rows[heading]) ||
             (heading > 0 && same_cells(row, &cells->rows[heading - 1])));
}

/* A meter's own settings may look like a short table, so the longest is taken. Returns its
 * heading's row, or -1, and counts the tables of three rows or more. */
static int find_heading(const struct cells *cells, int *tables)
{
    int best = -1;
    int best_rows = 0;
    int heading = -1;
    int rows = 0;
    for (int i = 0; i < cells->row_count; i++) {
        if (starts_table(cells, i, heading, rows)) {
            heading = i;
            rows = 0;
        } else if (is_data(&cells->rows[i])) {
            *tables += ++rows == 3 && heading >= 0;
            best = rows > best_rows ? heading : best;
            best_rows = rows > best_rows ? rows : best_rows;
        }
    }
    return best;
}

static void take_heading(struct sheet *sheet, int heading)
{
    const struct cell_row *rows = sheet->cells.rows;
    if (heading < 0)
        return;
    bool has_units = heading > 0 && is_units(&rows[heading]) && is_heading(&rows[heading - 1]) &&
                     rows[heading - 1].count >= rows[heading].count;
    sheet->header = &rows[heading - has_units];
    sheet->units = has_units ? &rows[heading] : NULL;
}

/* Totals and statistics have a label where the data has a number, or say what they are. */
static bool is_footer(const struct cell_row *row, const struct cell_row *first)
{
    struct number number;
    const char *label = cell_at(row, 0);
    return sheet_text_has(label, "total sum mean average") ||
           (isalpha((unsigned char)*label) && number_parse(cell_at(first, 0), &number));
}

/* A row with any number is kept, so that a damaged one is reported. */
static void take_rows(struct sheet *sheet, int first)
{
    const struct cells *cells = &sheet->cells;
    while (!sheet->header && first < cells->row_count && !is_data(&cells->rows[first]))
        first++;
    sheet->title_rows = first;
    for (int i = first; i < cells->row_count; i++) {
        const struct cell_row *row = &cells->rows[i];
        if (row->numbers > 0 && !row->comment)
            sheet->rows[sheet->row_count++] = *row;
    }
    while (sheet->row_count > 0 && is_footer(&sheet->rows[sheet->row_count - 1], sheet->rows))
        sheet->row_count--;
}

static void find_decimal_marks(struct sheet *sheet)
{
    for (int row = 0; row < sheet->row_count; row++) {
        for (int column = 0; column < sheet->columns; column++) {
            struct number number;
            if (number_parse(sheet_cell(sheet, row, column), &number) && number.decimal)
                sheet->decimal[column] = sheet->decimal[SHEET_MAX_COLUMNS] = number.decimal;
        }
    }
}

static bool check_widths(const struct sheet *sheet, struct error *error)
{
    if (sheet->columns > SHEET_MAX_COLUMNS)
        return fail_row(sheet, 0, error, "more than the limit of %d columns", SHEET_MAX_COLUMNS);
    for (int row = 0; row < sheet->row_count; row++) {
        for (int column = sheet->columns; column < sheet->rows[row].count; column++) {
            struct number number;
            if (number_parse(sheet_cell(sheet, row, column), &number))
                return fail_row(sheet, row, error,
                                "has numbers beyond the table's %d columns; with decimal commas, "
                                "put semicolons between the columns",
                                sheet->columns);
        }
    }
    return true;
}

/* Whatever the delimiter, such rows start with a digit. */
static bool is_unfilled(const struct cells *cells)
{
    int levels = 0;
    for (int i = 0; i < cells->row_count; i++)
        levels +=
            cells->rows[i].numbers < 2 && isdigit((unsigned char)*cell_at(&cells->rows[i], 0));
    return levels >= 2;
}

static bool has_data(const struct sheet *sheet)
{
    int rows = 0;
    for (int row = 0; row < sheet->row_count; row++)
        rows += is_data(&sheet->rows[row]);
    return rows > 0 && sheet->row_count >= 2 && (sheet->header || is_data(sheet->rows));
}

bool sheet_read(struct sheet *sheet, const char *path, struct error *error)
{
    *sheet = (struct sheet){.path = path};
    if (!cells_read(&sheet->cells, path, error))
        return false;
    sheet->rows = calloc((size_t)sheet->cells.row_count + 1, sizeof *sheet->rows);
    if (!sheet->rows)
        return fail_memory(error);
    int tables = 0;
    int heading = find_heading(&sheet->cells, &tables);
    if (tables > 1)
        return fail_usage(error, "%s: holds %d tables; keep one, under one header", path, tables);
    take_heading(sheet, heading);
    take_rows(sheet, heading + 1);
    if (!has_data(sheet) && is_unfilled(&sheet->cells))
        return fail_usage(error,
                          "%s: only its first column is filled in; write a value beside each "
                          "level, and save the sheet again",
                          path);
    if (!has_data(sheet))
        return fail_usage(error, "%s: holds no table; it needs rows of at least two numbers", path);
    sheet->columns = sheet->header ? sheet->header->count : sheet->rows[0].count;
    if (!check_widths(sheet, error))
        return false;
    find_decimal_marks(sheet);
    return true;
}

void sheet_free(struct sheet *sheet)
{
    cells_free(&sheet->cells);
    free(sheet->rows);
}

void sheet_blame(const struct sheet *sheet, int row, struct error *error)
{
    error_prefix(error, "%s:%d", sheet->path, sheet->rows[row].line);
}

/* Where no number shows it, only a file with semicolons is likely to have decimal commas. */
static char decimal_mark(const struct sheet *sheet, int column)
{
    if (sheet->decimal[column])
        return sheet->decimal[column];
    if (sheet->decimal[SHEET_MAX_COLUMNS])
        return sheet->decimal[SHEET_MAX_COLUMNS];
    return sheet->cells.delimiter == ',' ? '.' : 0;
}

bool sheet_number(const struct sheet *sheet, int row, int column, struct number *number,
                  struct error *error)
{
    const char *cell = sheet_cell(sheet, row, column);
    if (!number_parse(cell, number))
        return fail_row(sheet, row, error, "'%.40s' in column %d is not a number; correct the row",
                        cell, column + 1);
    char decimal = decimal_mark(sheet, column);
    if (number->doubtful && !decimal && (number->doubtful == ',' || sheet->cells.delimiter == ';'))
        return fail_row(sheet, row, error,
                        "'%.40s' could be %g or %g; save it with no thousands separator and not "
                        "three decimals",
                        cell, number->value, number->value * 1000);
    if (number->doubtful && decimal && decimal != number->doubtful)
        number->value *= 1000;
    return true;
}
