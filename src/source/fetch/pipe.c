#include "source/fetch/pipe.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/error.h>
#include <libavutil/mem.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

enum { BUFFER_BYTES = 65536, POLL_MS = 50 };

struct pipe {
    int fd;
    AVIOInterruptCB interrupt;
    int64_t first_byte_ns;
};

static int read_some(void *opaque, uint8_t *bytes, int size)
{
    struct pipe *pipe = opaque;
    struct pollfd readable = {.fd = pipe->fd, .events = POLLIN};
    while (!pipe->interrupt.callback(pipe->interrupt.opaque)) {
        if (poll(&readable, 1, POLL_MS) <= 0)
            continue;
        ssize_t count = read(pipe->fd, bytes, (size_t)size);
        if (count > 0 && !pipe->first_byte_ns)
            pipe->first_byte_ns = clock_now_ns();
        if (count >= 0)
            return count > 0 ? (int)count : AVERROR_EOF;
        if (errno != EAGAIN && errno != EINTR)
            return AVERROR(errno);
    }
    return AVERROR_EXIT;
}

int pipe_open(AVIOContext **io, const char *name, AVIOInterruptCB interrupt)
{
    /* A FIFO that is opened without blocking does not poll as ready until it has had a writer. */
    int fd = strcmp(name, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(name, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return AVERROR(errno);
    struct pipe *pipe = av_malloc(sizeof *pipe);
    uint8_t *buffer = av_malloc(BUFFER_BYTES);
    *io = pipe && buffer ? avio_alloc_context(buffer, BUFFER_BYTES, 0, pipe, read_some, NULL, NULL)
                         : NULL;
    if (!*io) {
        av_free(pipe);
        av_free(buffer);
        close(fd);
        return AVERROR(ENOMEM);
    }
    *pipe = (struct pipe){.fd = fd, .interrupt = interrupt};
    return 0;
}

int64_t pipe_first_byte_ns(const AVIOContext *io)
{
    return ((const struct pipe *)io->opaque)->first_byte_ns;
}

void pipe_close(AVIOContext **io)
{
    if (!*io)
        return;
    struct pipe *pipe = (*io)->opaque;
    close(pipe->fd);
    av_free(pipe);
    av_free((*io)->buffer);
    avio_context_free(io);
}
