/* Reads a settings file as a list of keys and values, like options on a command line. */
#ifndef PANELD_CONFIG_FLAT_H
#define PANELD_CONFIG_FLAT_H

#include "base/error.h"

/* The key is in lower case with '-' for '_', and a group's name is joined on with '-'. The value
 * is text: "true", "5", "0.4". A list gives one call for each element. */
typedef bool config_visitor(void *context, const char *key, const char *value, struct error *error);

/* Visits every setting in order, but for `version`, which it checks itself. A visitor's error
 * should name the key, and gains the file and the line. */
bool config_read_flat(const char *path, config_visitor *visit, void *context, struct error *error);

/* Puts "FILE:LINE: KEY: " before the error's text, if that file gives the key this value. It is
 * for a value that turns out to be wrong after the file has been read. */
void config_blame_flat(const char *path, const char *key, const char *value, struct error *error);

#endif
