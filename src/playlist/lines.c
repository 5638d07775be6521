#include "playlist/lines.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { END_OF_FILE = -1, DOS_END = 0x1A, LARGEST_CHARACTER = 0x10FFFF };

/* Without a byte-order mark, the zero half of an ASCII first character gives UTF-16 away. */
bool lines_open(struct lines *lines, const char *path, int64_t most_bytes)
{
    char head[4] = {1, 1, 1, 1};
    *lines = (struct lines){.file = fopen(path, "rbe"), .unit_bytes = 1, .bytes_left = most_bytes};
    if (!lines->file)
        return false;
    size_t size = fread(head, 1, sizeof head, lines->file);
    if (memcmp(head, "\xFF\xFE\0\0", 4) == 0 || memcmp(head, "\0\0\xFE\xFF", 4) == 0)
        lines->unit_bytes = 4;
    else if (size >= 2 && (memcmp(head, "\xFF\xFE", 2) == 0 || memcmp(head, "\xFE\xFF", 2) == 0 ||
                           !head[0] != !head[1]))
        lines->unit_bytes = 2;
    lines->big_endian = !head[0] || head[0] == '\xFE';
    fseek(lines->file, 0, SEEK_SET);
    return true;
}

void lines_close(struct lines *lines)
{
    fclose(lines->file);
}

static int64_t read_unit(struct lines *lines)
{
    int64_t unit = 0;
    for (int i = 0; i < lines->unit_bytes; i++) {
        int64_t byte = getc_unlocked(lines->file);
        if (byte == EOF || --lines->bytes_left < 0)
            return END_OF_FILE;
        unit = lines->big_endian ? unit << 8 | byte : unit | byte << 8 * i;
    }
    return unit;
}

/* 0 for what no text holds. */
static int64_t read_character(struct lines *lines)
{
    int64_t unit = read_unit(lines);
    if (lines->unit_bytes != 2 || unit < 0xD800 || unit > 0xDFFF)
        return unit > LARGEST_CHARACTER ? 0 : unit;
    int64_t low = read_unit(lines);
    if (unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return 0;
    return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
}

static size_t append(struct lines *lines, size_t length, int64_t character)
{
    int more = lines->unit_bytes == 1
                   ? 0
                   : (character > 0x7F) + (character > 0x7FF) + (character > 0xFFFF);
    lines->cut |= length + (size_t)more + 1 >= sizeof lines->text;
    if (lines->cut)
        return length;
    lines->text[length++] = (char)(more ? 0xFF80 >> more | character >> 6 * more : character);
    while (more-- > 0)
        lines->text[length++] = (char)(0x80 | (character >> 6 * more & 0x3F));
    /* Files that have been joined have a mark on later lines too. */
    return length == 3 && memcmp(lines->text, BYTE_ORDER_MARK, 3) == 0 ? 0 : length;
}

enum line_result lines_next(struct lines *lines)
{
    size_t length = 0;
    int64_t character = read_character(lines);
    if (character == '\n' && lines->after_return)
        character = read_character(lines);
    lines->cut = false;
    lines->number++;
    for (; character > 0 && character != '\n' && character != '\r';
         character = read_character(lines))
        if (character != DOS_END)
            length = append(lines, length, character);
    lines->text[length] = '\0';
    lines->after_return = character == '\r';
    if (character == 0)
        return LINE_NOT_TEXT;
    if (lines->bytes_left < 0)
        return LINE_PAST_LIMIT;
    if (character == END_OF_FILE && ferror(lines->file))
        return LINE_UNREADABLE;
    return character == END_OF_FILE && length == 0 ? LINE_END : LINE_READ;
}
