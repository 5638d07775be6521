#include "base/legacy_text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"

static bool is_utf8(const char *text)
{
    for (size_t length = 0; *text; text += length)
        if (!(length = text_character_bytes(text)))
            return false;
    return true;
}

bool legacy_text_convert(char *out, size_t size, const char *text)
{
    if (is_utf8(text))
        return false;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)text;
    size_t left = strlen(text) + 1;
    bool converted = iconv(converter, &in, &left, &out, &size) != (size_t)-1;
    iconv_close(converter);
    return converted;
}
