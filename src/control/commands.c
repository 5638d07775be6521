#include "control/commands.h"

#include <stdio.h>
#include <string.h>

struct usage usage_read(const char *text)
{
    struct usage usage = {0};
    while (*text && usage.operand_count < MOST_OPERANDS) {
        int length = (int)strcspn(text, " ");
        if (text[0] == '[')
            snprintf(usage.flag, sizeof usage.flag, "%.*s", length - 4, text + 3);
        else
            snprintf(usage.operands[usage.operand_count++], USAGE_WORD_BYTES, "%.*s", length, text);
        text += length + (text[length] == ' ');
    }
    return usage;
}
