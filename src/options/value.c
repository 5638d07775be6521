#include "options/value.h"

#include <libavutil/parseutils.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "options/state.h"

static int find_word(const char *const *words, const char *text)
{
    for (int i = 0; words[i]; i++)
        if (strcasecmp(words[i], text) == 0)
            return i;
    return -1;
}

bool parse_flag(const struct option_rule *rule, const char *text, void *target, struct error *error)
{
    static const char *const words[] = {"false", "true", "off", "on", "no", "yes", "0", "1", NULL};
    int found = find_word(words, text);
    (void)rule;
    if (found < 0)
        return fail_usage(error, "\"%s\" is not true or false", text);
    *(bool *)target = found % 2;
    return true;
}

bool parse_text(const struct option_rule *rule, const char *text, void *target, struct error *error)
{
    if (!text[0])
        return fail_usage(error, "the value is empty");
    if (strlen(text) >= rule->size)
        return fail_usage(error, "the value is longer than %zu bytes", rule->size - 1);
    /* The padding lets options be compared as bytes. */
    memset(target, 0, rule->size);
    memcpy(target, text, strlen(text) + 1);
    return true;
}

bool parse_word(const struct option_rule *rule, const char *text, void *target, struct error *error)
{
    char list[256] = "";
    int found = find_word(rule->words, text);
    if (found >= 0) {
        *(int *)target = found;
        return true;
    }
    for (const char *const *word = rule->words; *word; word++)
        text_list_add(list, sizeof list, *word);
    return fail_usage(error, "\"%s\" is not one of: %s", text, list);
}

static bool read_number(const char *text, double min, double max, double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text && !*end && *value >= min && *value <= max;
}

bool parse_integer(const struct option_rule *rule, const char *text, void *target,
                   struct error *error)
{
    double value = 0;
    if (!read_number(text, rule->min, rule->max, &value) || value != floor(value))
        return fail_usage(error, "\"%s\" is not a whole number from %.0f to %.0f%s", text,
                          rule->min, rule->max,
                          strchr(text, ',') ? "; write it with no comma" : "");
    *(int *)target = (int)value;
    return true;
}

bool parse_number(const struct option_rule *rule, const char *text, void *target,
                  struct error *error)
{
    double value = 0;
    if (!read_number(text, rule->min, rule->max, &value))
        return fail_usage(error, "\"%s\" is not a number from %g to %g%s", text, rule->min,
                          rule->max, strchr(text, ',') ? "; write a decimal point" : "");
    *(double *)target = value;
    return true;
}

bool parse_time(const struct option_rule *rule, const char *text, void *target, struct error *error)
{
    int64_t us = 0;
    (void)rule;
    if (av_parse_time(&us, text, 1) < 0 || us < 0 || us > INT64_MAX / 4000)
        return fail_usage(error, "\"%s\" is not a time such as 90, 1.5 or 1:02:30", text);
    *(int64_t *)target = us * 1000;
    return true;
}

bool parse_patience(const struct option_rule *rule, const char *text, void *target,
                    struct error *error)
{
    int64_t ns = INT64_MAX;
    if (strcasecmp(text, "never") != 0 && (!parse_time(rule, text, &ns, error) || ns == 0))
        return fail_usage(error, "\"%s\" is not \"never\", or a time above 0 such as 2.5", text);
    *(int64_t *)target = ns;
    return true;
}

bool parse_corners(const struct option_rule *rule, const char *text, void *target,
                   struct error *error)
{
    double corners[CORNER_NUMBERS] = {NAN};
    const char *rest = text;
    (void)rule;
    for (int i = 0; i < CORNER_NUMBERS && strcasecmp(text, "off") != 0; i++) {
        char *end = NULL;
        corners[i] = strtod(rest, &end);
        if (end == rest || !(corners[i] >= -1 && corners[i] <= 2) ||
            *end != (i + 1 < CORNER_NUMBERS ? ',' : '\0'))
            return fail_usage(error,
                              "\"%s\" is not \"off\", or four corners such as 0,0,1,0,1,1,0,1 "
                              "with each number from -1 to 2",
                              text);
        rest = end + 1;
    }
    memcpy(target, corners, sizeof corners);
    return true;
}

bool parse_rotation(const struct option_rule *rule, const char *text, void *target,
                    struct error *error)
{
    double degrees = 0;
    (void)rule;
    if (!read_number(text, -360, 360, &degrees) || fmod(degrees, 90) != 0)
        return fail_usage(error, "\"%s\" is not 0, 90, 180 or 270 degrees", text);
    *(int *)target = ((int)degrees + 360) % 360;
    return true;
}

/* Reads digits and then one of `ends`, which includes the end of the text. */
static bool read_side(const char **text, const char *ends, int *side)
{
    char *end = NULL;
    long value = strspn(*text, "0123456789") ? strtol(*text, &end, 10) : -1;
    if (value < 0 || value > PICTURE_MAX_SIDE || !strchr(ends, *end) || (*end && !end[1]))
        return false;
    *side = (int)value;
    *text = *end ? end + 1 : end;
    return true;
}

bool parse_crop(const struct option_rule *rule, const char *text, void *target, struct error *error)
{
    struct crop crop = {.x = -1, .y = -1};
    const char *rest = text;
    (void)rule;
    bool sized = read_side(&rest, "xX", &crop.width) && read_side(&rest, "+", &crop.height);
    if (!sized || crop.width == 0 || crop.height == 0 ||
        (*rest && !(read_side(&rest, "+", &crop.x) && read_side(&rest, "", &crop.y))))
        return fail_usage(error, "\"%s\" is not WxH or WxH+X+Y, in pixels up to %d", text,
                          PICTURE_MAX_SIDE);
    *(struct crop *)target = crop;
    return true;
}

bool parse_offset(const struct option_rule *rule, const char *text, void *target,
                  struct error *error)
{
    char *comma = NULL;
    double offset[2] = {strtod(text, &comma)};
    if (comma == text || *comma != ',' || !(fabs(offset[0]) <= rule->max) ||
        !read_number(comma + 1, rule->min, rule->max, &offset[1]))
        return fail_usage(error, "\"%s\" is not X,Y in dots, each from %g to %g", text, rule->min,
                          rule->max);
    memcpy(target, offset, sizeof offset);
    return true;
}

bool parse_output(const struct option_rule *rule, const char *text, void *target,
                  struct error *error)
{
    static const char *const bare[] = {"usb", "virtual", "null", NULL};
    const char *detail = after_prefix(text, "usb:");
    if (!detail)
        detail = after_prefix(text, "file:");
    if (find_word(bare, text) < 0 && !(detail && *detail))
        return fail_usage(error, "\"%s\" is not one of: usb, usb:SERIAL, virtual, file:PATH, null",
                          text);
    return parse_text(rule, text, target, error);
}

bool parse_input_option(const struct option_rule *rule, const char *text, void *target,
                        struct error *error)
{
    struct input_options *list = target;
    const struct option_rule element = {.name = rule->name, .size = sizeof *list->text};
    if (text[0] == '=' || !strchr(text, '='))
        return fail_usage(error, "\"%s\" is not KEY=VALUE", text);
    if (list->count == MOST_INPUT_OPTIONS)
        return fail_usage(error, "there are more than %d of them", MOST_INPUT_OPTIONS);
    if (!parse_text(&element, text, list->text[list->count], error))
        return false;
    list->count++;
    return true;
}
