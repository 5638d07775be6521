#include "source/fetch/sequence.h"

#include <dirent.h>
#include <libavformat/avformat.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The number for which the pattern gives this name, or -1. */
static int number_of(const char *name, const char *pattern)
{
    char made[PATH_MAX];
    for (const char *start = name; (start = strpbrk(start, "0123456789")); start++) {
        int64_t number = 0;
        for (const char *digit = start; *digit >= '0' && *digit <= '9'; digit++) {
            if ((number = 10 * number + *digit - '0') > INT_MAX)
                break;
            if (av_get_frame_filename(made, sizeof made, pattern, (int)number) == 0 &&
                strcmp(made, name) == 0)
                return (int)number;
        }
    }
    return -1;
}

int sequence_first_number(const char *pattern)
{
    char path[PATH_MAX];
    const char *slash = strrchr(pattern, '/'), *name = slash ? slash + 1 : pattern;
    int first = -1;
    snprintf(path, sizeof path, "%.*s.", (int)(name - pattern), pattern);
    DIR *folder = av_filename_number_test(name) ? opendir(path) : NULL;
    if (!folder)
        return -1;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        int number = number_of(entry->d_name, name);
        if (number >= 0 && (first < 0 || number < first))
            first = number;
    }
    closedir(folder);
    return first;
}
