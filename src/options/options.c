#include "options/options.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "options/value.h"

const char *const fit_words[] = {"contain", "cover", "stretch", "none", NULL};
static const char *const simd_words[] = {"auto", "c", "avx2", "avx512", "neon", NULL};
const char *const head_words[] = {"red", "green", "blue", NULL};
static const char *const scan_words[] = {"auto", "progressive", "tff", "bff", NULL};
static const char *const at_end_words[] = {"exit", "hold", "black", NULL};

#define RULE(name_, member, parser, change_, ...)                                                  \
    {                                                                                              \
        .name = (name_), .offset = offsetof(struct options, member),                               \
        .size = sizeof(((struct options *)NULL)->member), .parse = (parser),                       \
        .change = CHANGES_##change_, __VA_ARGS__                                                   \
    }

#define HEAD_RULES(colour, n)                                                                      \
    RULE(colour "-panel", heads[n].panel, parse_text, AT_RELOAD, ),                                \
        RULE(colour "-output", heads[n].output, parse_output, AT_START, ),                         \
        RULE(colour "-mirror", heads[n].mirror, parse_flag, LIVE, ),                               \
        RULE(colour "-flip", heads[n].flip, parse_flag, LIVE, ),                                   \
        RULE(colour "-com", heads[n].com, parse_number, LIVE, .min = -20, .max = 20),              \
        RULE(colour "-offset", heads[n].offset, parse_offset, LIVE, .min = -64, .max = 64)

static const struct option_rule rules[] = {
    RULE("config", config, parse_text, AT_START, ),
    RULE("panel", panel, parse_text, AT_RELOAD, ),
    RULE("mode", mode, parse_text, AT_RELOAD, ),
    RULE("source", input.name, parse_text, AT_RELOAD, ),
    RULE("input-format", input.format, parse_text, AT_RELOAD, ),
    RULE("input-option", input.options, parse_input_option, AT_RELOAD, ),
    RULE("filter", input.filter, parse_text, AT_RELOAD, ),
    RULE("rotate", input.rotate, parse_rotation, AT_RELOAD, ),
    RULE("crop", input.crop, parse_crop, AT_RELOAD, ),
    RULE("scan", input.scan, parse_word, AT_RELOAD, .words = scan_words),
    RULE("loop", input.loop, parse_flag, AT_RELOAD, ),
    RULE("start", input.start_ns, parse_time, AT_RELOAD, ),
    RULE("at-end", at_end, parse_word, LIVE, .words = at_end_words),
    RULE("fit", fit, parse_word, LIVE, .words = fit_words),
    RULE("simd", simd, parse_word, AT_START, .words = simd_words),
    RULE("mirror", mirror, parse_flag, LIVE, ),
    RULE("flip", flip, parse_flag, LIVE, ),
    RULE("gamut", gamut, parse_flag, LIVE, ),
    RULE("brightness", tone.brightness, parse_number, LIVE, .min = -1, .max = 1),
    RULE("contrast", tone.contrast, parse_number, LIVE, .min = 0, .max = 4),
    RULE("gamma", tone.gamma, parse_number, LIVE, .min = 0.5, .max = 4),
    RULE("sharpness", sharpness, parse_number, LIVE, .min = SHARPNESS_MIN, .max = SHARPNESS_MAX),
    RULE("com", com, parse_number, LIVE, .min = -20, .max = 20),
    RULE("output", output, parse_output, AT_START, ),
    RULE("firmware", firmware, parse_text, AT_START, ),
    RULE("queue-ms", queue_ms, parse_integer, AT_START, .min = 1, .max = 1000),
    RULE("wait", wait, parse_flag, AT_START, ),
    RULE("fast", fast, parse_flag, AT_START, ),
    RULE("fields", fields, parse_integer, AT_START, .min = 1, .max = INT_MAX),
    RULE("socket", socket, parse_text, AT_START, ),
    RULE("stats", stats, parse_text, AT_START, ),
    RULE("snapshot", snapshot, parse_text, AT_START, ),
    RULE("trace", trace, parse_text, AT_START, ),
    RULE("glass", glass, parse_text, AT_START, ),
    RULE("preview", preview, parse_flag, AT_START, ),
    RULE("zoom", zoom, parse_integer, AT_START, .min = 1, .max = 16),
    RULE("projector", projector, parse_flag, AT_START, ),
    HEAD_RULES("red", DOT_RED),
    HEAD_RULES("green", DOT_GREEN),
    HEAD_RULES("blue", DOT_BLUE),
};

void options_init(struct options *options)
{
    memset(options, 0, sizeof *options);
    memcpy(options->mode, "auto", sizeof "auto");
    options->tone.contrast = 1;
    options->sharpness = SHARPNESS_DEFAULT;
    options->com = NAN;
    for (int head = 0; head < MOST_HEADS; head++)
        options->heads[head].com = NAN;
}

static const struct option_rule *find_rule(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (strcasecmp(rules[i].name, name) == 0)
            return &rules[i];
    return NULL;
}

/* --no-loop undoes a config file's `loop = true`. */
static const struct option_rule *find_negated_flag(const char *name)
{
    const char *plain = after_prefix(name, "no-");
    const struct option_rule *rule = plain ? find_rule(plain) : NULL;
    return rule && rule->parse == parse_flag ? rule : NULL;
}

bool option_takes_value(const char *name)
{
    const struct option_rule *rule = find_rule(name);
    return rule && rule->parse != parse_flag;
}

static const char *nearest_name(const char *name)
{
    const char *names[COUNT_OF(rules)];
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        names[i] = rules[i].name;
    return text_nearest(name, names, COUNT_OF(names));
}

bool options_set(struct options *options, const char *dashes, const char *name, const char *value,
                 struct error *error)
{
    const struct option_rule *rule = find_rule(name);
    if (!rule && !value && (rule = find_negated_flag(name)))
        value = "false";
    if (!rule)
        return fail_usage(error, "%s%s: no such %s; the nearest is %s%s", dashes, name,
                          dashes[0] ? "option" : "setting", dashes, nearest_name(name));
    if (!value && rule->parse != parse_flag)
        return fail_usage(error, "%s%s needs a value", dashes, name);
    if (rule->parse(rule, value ? value : "true", (char *)options + rule->offset, error))
        return true;
    error_prefix(error, "%s%s", dashes, name);
    return false;
}

static bool is_head_rule(const struct option_rule *rule)
{
    return rule->offset >= offsetof(struct options, heads);
}

bool options_set_live(struct options *options, const char *name, const char *value,
                      struct error *error)
{
    const struct option_rule *rule = find_rule(name);
    char list[512] = "";
    if (rule && rule->change == CHANGES_LIVE && (options->projector || !is_head_rule(rule)))
        return options_set(options, "", name, value, error);
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (rules[i].change == CHANGES_LIVE && (options->projector || !is_head_rule(&rules[i])))
            text_list_add(list, sizeof list, rules[i].name);
    return fail_usage(error, "%s cannot be set while running; these can: %s", name, list);
}

static bool differ(const struct option_rule *rule, const struct options *a, const struct options *b)
{
    return memcmp((const char *)a + rule->offset, (const char *)b + rule->offset, rule->size) != 0;
}

const char *options_needing_restart(const struct options *a, const struct options *b)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (rules[i].change == CHANGES_AT_START && differ(&rules[i], a, b))
            return rules[i].name;
    return NULL;
}

const char *options_head_setting(const struct options *options, const struct options *defaults)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (is_head_rule(&rules[i]) && differ(&rules[i], options, defaults))
            return rules[i].name;
    return NULL;
}

const char *options_output(const struct options *options, int head)
{
    if (options->projector && options->heads[head].output[0])
        return options->heads[head].output;
    if (options->output[0])
        return options->output;
    return options_want_glass(options) ? "virtual" : "usb";
}
