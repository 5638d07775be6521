#include "base/log.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/secrets.h"
#include "base/text.h"

/* JOURNAL_STREAM is inherited, so it counts only if it names our standard error. */
static bool writing_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char identity[48];
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    snprintf(identity, sizeof identity, "%ju:%ju", (uintmax_t)status.st_dev,
             (uintmax_t)status.st_ino);
    return strcmp(stream, identity) == 0;
}

void log_line(enum log_level level, const char *format, ...)
{
    char raw[1536];
    char printable[2 * sizeof raw];
    va_list arguments;
    va_start(arguments, format);
    secrets_format(raw, sizeof raw, format, arguments);
    va_end(arguments);
    text_printable(printable, sizeof printable, raw);

    if (writing_to_journal())
        fprintf(stderr, "<%d>%s\n", (int)level, printable);
    else /* On a terminal, the line replaces the status line. */
        fprintf(stderr, "%s%s: %s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "",
                program_invocation_short_name, printable);
}

int log_failure(const struct error *error)
{
    log_line(LEVEL_ERROR, "%s", error->text);
    return (int)error->failure;
}
