/* The kinds of value that an option takes. */
#ifndef PANELD_OPTIONS_VALUE_H
#define PANELD_OPTIONS_VALUE_H

#include <stddef.h>

#include "base/error.h"

struct option_rule;

/* Leaves `target` alone when it fails. The error says what is allowed. */
typedef bool option_parser(const struct option_rule *rule, const char *text, void *target,
                           struct error *error);

enum option_change { CHANGES_AT_START, CHANGES_AT_RELOAD, CHANGES_LIVE };

struct option_rule {
    const char *name;
    size_t offset, size;
    option_parser *parse;
    enum option_change change;
    double min, max;
    const char *const *words; /* ends in NULL */
};

option_parser parse_flag, parse_text, parse_word, parse_integer, parse_number, parse_time,
    parse_rotation, parse_crop, parse_offset, parse_output, parse_input_option;

#endif
