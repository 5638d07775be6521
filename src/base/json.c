#include "base/json.h"

#include <inttypes.h>
#include <math.h>

#include "base/text.h"

static FILE *member(struct json *json, const char *key)
{
    fprintf(json->out, "%s\n  \"%s\": ", json->has_members ? "," : "{", key);
    json->has_members = true;
    return json->out;
}

void json_text(struct json *json, const char *key, const char *text)
{
    FILE *out = member(json, key);
    fputc('"', out);
    while (*text) {
        size_t length = text_character_bytes(text);
        unsigned char byte = (unsigned char)*text;
        if (length == 0)
            fputs("\\ufffd", out);
        else if (byte == '"' || byte == '\\')
            fprintf(out, "\\%c", byte);
        else if (byte < 0x20 || byte == 0x7F)
            fprintf(out, "\\u%04x", byte);
        else
            fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
    fputc('"', out);
}

void json_count(struct json *json, const char *key, uint64_t count)
{
    fprintf(member(json, key), "%" PRIu64, count);
}

void json_real(struct json *json, const char *key, double value, int decimals)
{
    if (isfinite(value))
        fprintf(member(json, key), "%.*f", decimals, value);
    else
        json_null(json, key);
}

void json_reals(struct json *json, const char *key, const double *values, int count, int decimals)
{
    FILE *out = member(json, key);
    fputc('[', out);
    for (int i = 0; i < count; i++)
        fprintf(out, "%s%.*f", i ? ", " : "", decimals, values[i]);
    fputc(']', out);
}

void json_flag(struct json *json, const char *key, bool flag)
{
    fputs(flag ? "true" : "false", member(json, key));
}

void json_null(struct json *json, const char *key)
{
    fputs("null", member(json, key));
}

void json_end(struct json *json)
{
    fputs(json->has_members ? "\n}\n" : "{}\n", json->out);
}
