/* Numbered pictures, such as frame%04d.png. */
#ifndef PANELD_SOURCE_FETCH_SEQUENCE_H
#define PANELD_SOURCE_FETCH_SEQUENCE_H

/* The lowest number that has a file, or -1. FFmpeg itself looks only from 0 to 4. */
int sequence_first_number(const char *pattern);

#endif
