#include "base/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct staged_file {
    FILE *stream;
    char target[PATH_MAX];
    char staging[PATH_MAX + 32]; /* empty when writing directly */
};

/* Beside the target, so that the rename cannot cross file systems. */
static int create_staging(struct staged_file *file)
{
    const char *slash = strrchr(file->target, '/');
    int folder_length = slash ? (int)(slash - file->target) + 1 : 0;
    for (int attempt = 0; attempt < 1000; attempt++) {
        snprintf(file->staging, sizeof file->staging, "%.*s.paneld-%d-%d", folder_length,
                 file->target, (int)getpid(), attempt);
        int descriptor = open(file->staging, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0)
            return descriptor;
        if (errno != EEXIST)
            break;
    }
    file->staging[0] = '\0';
    return -1;
}

/* /dev/stdout, redirected to a file, must add to that file and not replace it. */
static int standard_stream(const struct stat *target)
{
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat stream;
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == target->st_dev &&
            stream.st_ino == target->st_ino)
            return descriptor;
    }
    return -1;
}

static int open_descriptor(struct staged_file *file, const char *path)
{
    struct stat existing;
    if ((size_t)snprintf(file->target, sizeof file->target, "%s", path) >= sizeof file->target) {
        errno = ENAMETOOLONG;
        return -1;
    }
    if (stat(path, &existing) != 0)
        return errno == ENOENT && path[0] ? create_staging(file) : -1;
    /* A pipe is opened anew, so that our flags do not reach those who share it. */
    if (!S_ISFIFO(existing.st_mode) && standard_stream(&existing) >= 0)
        return fcntl(standard_stream(&existing), F_DUPFD_CLOEXEC, 0);
    if (!S_ISREG(existing.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    if (access(path, W_OK) != 0 || !realpath(path, file->target))
        return -1;
    int descriptor = create_staging(file);
    if (descriptor >= 0)
        fchmod(descriptor, existing.st_mode & 0777);
    return descriptor;
}

bool explain_write_failure(const char *path, int cause, struct error *error)
{
    const char *remedy = "";
    if (cause == ENOSPC || cause == EDQUOT)
        remedy = "; free some space on that disk, or write to another";
    else if (cause == EACCES || cause == EROFS)
        remedy = "; choose a place where this user may write";
    else if (cause == ENOENT)
        remedy = "; make its folder first";
    return fail_run(error, "%s: cannot write: %s%s", path, strerror(cause), remedy);
}

struct staged_file *staged_file_open(const char *path, struct error *error)
{
    struct staged_file *file = calloc(1, sizeof *file);
    int descriptor = file ? open_descriptor(file, path) : -1;
    if (descriptor >= 0 && (file->stream = fdopen(descriptor, "w")))
        return file;
    explain_write_failure(path, errno, error);
    if (descriptor >= 0)
        close(descriptor);
    staged_file_discard(file);
    return NULL;
}

FILE *staged_file_stream(const struct staged_file *file)
{
    return file->stream;
}

bool staged_file_commit(struct staged_file *file, struct error *error)
{
    /* stdio forgets the cause of an earlier error, so one more byte is tried to learn it. */
    if (ferror(file->stream))
        fputc('\n', file->stream);
    errno = EIO;
    bool written = fflush(file->stream) == 0 && !ferror(file->stream);
    written = fclose(file->stream) == 0 && written;
    file->stream = NULL;
    if (written && file->staging[0])
        written = rename(file->staging, file->target) == 0;
    if (written)
        file->staging[0] = '\0';
    else
        explain_write_failure(file->target, errno, error);
    staged_file_discard(file);
    return written;
}

void staged_file_discard(struct staged_file *file)
{
    if (!file)
        return;
    if (file->stream)
        fclose(file->stream);
    if (file->staging[0])
        unlink(file->staging);
    free(file);
}
