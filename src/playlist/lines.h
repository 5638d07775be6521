/* The lines of a text file of any length, however it was saved, one at a time. */
#ifndef PANELD_PLAYLIST_LINES_H
#define PANELD_PLAYLIST_LINES_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct lines {
    FILE *file;
    int unit_bytes; /* 1, or 2 or 4 for UTF-16 and UTF-32 */
    bool big_endian, after_return;
    int number;
    int64_t bytes_left; /* it reads no more than these */
    bool cut;           /* the line was longer than `text` */
    char text[PATH_MAX];
};

enum line_result { LINE_READ, LINE_END, LINE_NOT_TEXT, LINE_PAST_LIMIT, LINE_UNREADABLE };

/* False, with errno set, if it cannot be opened. */
bool lines_open(struct lines *lines, const char *path, int64_t most_bytes);
void lines_close(struct lines *lines);

/* Wide text comes as UTF-8. Other bytes come as they are, since a file's name may be any bytes. */
enum line_result lines_next(struct lines *lines);

#endif
