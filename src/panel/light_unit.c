#include "panel/light_unit.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/text.h"

static bool is_word(const char *word, size_t length, const char *name)
{
    return strlen(name) == length && strncasecmp(word, name, length) == 0;
}

static struct light_unit plain_unit(const char *word, size_t length)
{
    static const struct {
        const char *name;
        struct light_unit unit;
    } units[] = {
        {"W", {"W", LIGHT_LINEAR, 1}},        {"V", {"V", LIGHT_LINEAR, 1}},
        {"A", {"A", LIGHT_LINEAR, 1}},        {"lx", {"lx", LIGHT_LINEAR, 1}},
        {"lux", {"lx", LIGHT_LINEAR, 1}},     {"fc", {"lx", LIGHT_LINEAR, 10.764}},
        {"cd", {"cd", LIGHT_LINEAR, 1}},      {"nit", {"cd", LIGHT_LINEAR, 1}},
        {"nits", {"cd", LIGHT_LINEAR, 1}},    {"fL", {"cd", LIGHT_LINEAR, 3.426}},
        {"dBm", {"W", LIGHT_DECIBELS, 1e-3}}, {"dBW", {"W", LIGHT_DECIBELS, 1}},
        {"dB", {"dB", LIGHT_DECIBELS, 1}},    {"dBV", {"V", LIGHT_VOLT_DECIBELS, 1}},
        {"EV", {"EV", LIGHT_STOPS, 1}},       {"stops", {"EV", LIGHT_STOPS, 1}},
        {"L*", {"L*", LIGHT_LIGHTNESS, 1}},   {"Lstar", {"L*", LIGHT_LIGHTNESS, 1}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (is_word(word, length, units[i].name))
            return units[i].unit;
    return (struct light_unit){NULL, LIGHT_LINEAR, 1};
}

/* Some meters write only capitals. No panel passes a megawatt, so M is milli too. */
static struct light_unit prefixed_unit(const char *word, size_t length)
{
    static const struct {
        const char *text;
        double factor;
    } prefixes[] = {{"k", 1e3},         {"m", 1e-3}, {"u", 1e-6}, {"\xC2\xB5", 1e-6},
                    {"\xCE\xBC", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        const char *rest = after_prefix(word, prefixes[i].text);
        if (!rest)
            continue;
        struct light_unit unit = plain_unit(rest, length - strlen(prefixes[i].text));
        unit.factor *= prefixes[i].factor;
        if (unit.base && unit.scale == LIGHT_LINEAR)
            return unit;
    }
    return plain_unit(word, length);
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || (unsigned char)text[length] >= 0x80)
        length++;
    return length + (length > 0 && text[length] == '*');
}

struct light_unit light_unit_in(const char *text)
{
    struct light_unit found = {NULL, LIGHT_LINEAR, 1};
    for (const char *word = text; *word;) {
        size_t length = word_length(word);
        struct light_unit unit = prefixed_unit(word, length);
        /* In "dB re 1 mW", the scale is what counts. */
        if (unit.base && found.scale == LIGHT_LINEAR)
            found = unit;
        word += length ? length : 1;
    }
    return found;
}

double light_unit_linear(struct light_unit unit, double reading)
{
    switch (unit.scale) {
    case LIGHT_DECIBELS:
        return unit.factor * pow(10, reading / 10);
    case LIGHT_VOLT_DECIBELS:
        return pow(10, reading / 20);
    case LIGHT_STOPS:
        return exp2(reading);
    case LIGHT_LIGHTNESS: /* ISO/CIE 11664-4 */
        return reading > 8 ? pow((reading + 16) / 116, 3) : reading * 27 / 24389;
    case LIGHT_LINEAR:
        break;
    }
    return unit.factor * reading;
}
