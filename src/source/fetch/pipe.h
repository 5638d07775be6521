/* Reads a pipe for FFmpeg, whose own reads of one cannot be interrupted. */
#ifndef PANELD_SOURCE_FETCH_PIPE_H
#define PANELD_SOURCE_FETCH_PIPE_H

#include <libavformat/avio.h>

/* `name` is a path or "-". Returns FFmpeg's code. */
int pipe_open(AVIOContext **io, const char *name, AVIOInterruptCB interrupt);
void pipe_close(AVIOContext **io); /* takes a pointer to NULL */

int64_t pipe_first_byte_ns(const AVIOContext *io); /* 0 until there is one */

#endif
