/* A file that replaces its target only when it is complete. A pipe or a device is written
 * directly, and a symbolic link is followed. */
#ifndef PANELD_BASE_STAGED_FILE_H
#define PANELD_BASE_STAGED_FILE_H

#include <stdio.h>

#include "base/error.h"

struct staged_file;

struct staged_file *staged_file_open(const char *path, struct error *error);
FILE *staged_file_stream(const struct staged_file *file);

/* Both free `file`. Commit reports any earlier write error. Discard takes NULL. */
bool staged_file_commit(struct staged_file *file, struct error *error);
void staged_file_discard(struct staged_file *file);

/* Sets the error for a write that failed with this errno, with the remedy. Always false. */
bool explain_write_failure(const char *path, int cause, struct error *error);

#endif
