/* Finds the file that a line of a playlist means, whichever system or program wrote it. */
#ifndef PANELD_PLAYLIST_LOCATE_H
#define PANELD_PLAYLIST_LOCATE_H

#include <limits.h>
#include <stdbool.h>

/* A URL or a pattern, which is no path. */
bool locate_is_address(const char *line);

/* `base` is the playlist's folder, with its last slash. If there is no such file, the path is the
 * likeliest one. Only with `any_case` does it read folders, to match letters of another case. */
void locate_line(const char *base, const char *line, bool any_case, char path[PATH_MAX]);

#endif
