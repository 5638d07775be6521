/* Screens a file's text before libconfig sees it.
 *
 * libconfig says only "syntax error", wraps large integers, refuses [1, 2.5], follows @include
 * without bound, slows quadratically with the number of keys and leaks when it gives up. */
#ifndef PANELD_CONFIG_PRECHECK_H
#define PANELD_CONFIG_PRECHECK_H

#include "base/error.h"

enum {
    CONFIG_MAX_DEPTH = 32,
    CONFIG_MAX_VALUES = 8192,
    CONFIG_MAX_KEYS = 256, /* in one group */
    CONFIG_MAX_KEY_LENGTH = 63,
};

/* Returns the text, line for line, with every number a float and every array a list. The caller
 * frees it. `path` is for the error. */
char *config_precheck(const char *path, const char *text, struct error *error);

#endif
