/* Text that Windows saved as "ANSI", in the West. */
#ifndef PANELD_BASE_LEGACY_TEXT_H
#define PANELD_BASE_LEGACY_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Copies Windows-1252 as UTF-8, which takes up to three times the room. False if the text is UTF-8
 * already, or is neither, or does not fit. */
bool legacy_text_convert(char *out, size_t size, const char *text);

#endif
