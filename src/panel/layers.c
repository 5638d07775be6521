#include "panel/layers.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "panel/keys.h"
#include "panel/locate.h"

static const config_setting_t *find_in(const struct config_file *file, const char *key)
{
    return setting_find(config_root_setting(&file->parsed), key);
}

static struct config_file *read_base(const struct layers *layers, const config_setting_t *base)
{
    char path[PATH_MAX];
    struct error *error = layers->error;
    bool usable =
        locate_panel(config_setting_get_string(base), setting_file(base)->path, path, error);
    for (int i = 0; usable && i < layers->count; i++)
        if (locate_same_file(path, layers->files[i]->path))
            usable = fail_usage(error, "%s would build on itself; name another base", path);
    if (usable && layers->count == LAYERS_MAX)
        usable =
            fail_usage(error, "more than the limit of %d files build on each other", LAYERS_MAX);
    if (usable)
        return config_file_read(path, error);
    setting_blame(base, error);
    return NULL;
}

/* The nearest key would be no help to someone who has mixed up the two kinds of file. */
static bool check_is_panel_file(const struct config_file *file, struct error *error)
{
    static const char *const options[] = {"panel",      "source",   "output", "mode", "fit",
                                          "brightness", "contrast", "mirror", "flip", "rotate"};
    bool describes_panel = find_in(file, "base") || find_in(file, "timing");
    const config_setting_t *com = setting_newer(find_in(file, "com"), find_in(file, "levels.com"));
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const config_setting_t *option = find_in(file, options[i]);
        if (option && describes_panel)
            return fail_setting(option, error,
                                "is an option of paneld, and no part of a panel; move it to the "
                                "command line or to the file for --config");
        if (option)
            return fail_setting(option, error,
                                "this is a daemon's config, for paneld --config, and not a panel "
                                "file; give the panel that it names instead");
    }
    return !com ||
           fail_setting(com, error,
                        "in a panel file, write levels = { Vcom_below_VVC_volts = %g; };",
                        config_setting_is_number(com) ? config_setting_get_float(com) : 0.4);
}

bool layers_open(struct layers *layers, struct config_file *top, struct error *error)
{
    *layers = (struct layers){.error = error};
    for (struct config_file *file = top; file;) {
        file->layer = layers->count;
        layers->files[layers->count++] = file;
        if (!check_is_panel_file(file, error) || !schema_check(file, panel_keys, error))
            return false;
        const config_setting_t *base = find_in(file, "base");
        if (!base)
            return true;
        file = read_base(layers, base);
    }
    return false;
}

void layers_close(struct layers *layers)
{
    while (layers->count > 0)
        config_file_free(layers->files[--layers->count]);
}

static const config_setting_t *find_key(const struct layers *layers, const char *key)
{
    const config_setting_t *setting = NULL;
    for (int i = 0; !setting && i < layers->count; i++)
        setting = find_in(layers->files[i], key);
    return setting;
}

const config_setting_t *layers_find(const struct layers *layers, const char *format, ...)
{
    char key[CONFIG_KEY_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key, sizeof key, format, arguments);
    va_end(arguments);
    return find_key(layers, key);
}

const config_setting_t *layers_need(struct layers *layers, const char *format, ...)
{
    char key[CONFIG_KEY_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key, sizeof key, format, arguments);
    va_end(arguments);
    const config_setting_t *setting = find_key(layers, key);
    if (!setting)
        layers_fail(layers, NULL, "%s is missing; set it%s", key,
                    layers->count > 1 ? "" : ", or build on a panel with base = \"NAME\";");
    return setting;
}

void layers_fail(struct layers *layers, const config_setting_t *setting, const char *format, ...)
{
    if (layers->failed)
        return;
    char cause[sizeof layers->error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    layers->failed = true;
    error_set(layers->error, FAILURE_USAGE, "%s", cause);
    if (setting)
        setting_blame(setting, layers->error);
    else
        error_prefix(layers->error, "%s", layers->files[0]->path);
}

const config_setting_t *setting_newer(const config_setting_t *a, const config_setting_t *b)
{
    return !a || (b && setting_file(b)->layer < setting_file(a)->layer) ? b : a;
}

double setting_number(const config_setting_t *setting, double otherwise)
{
    return setting ? config_setting_get_float(setting) : otherwise;
}

int setting_count(const config_setting_t *setting, int otherwise)
{
    return (int)setting_number(setting, otherwise);
}

bool setting_is_true(const config_setting_t *setting)
{
    return setting && config_setting_get_bool(setting);
}

bool setting_is_word(const config_setting_t *setting, const char *word)
{
    return setting && strcasecmp(config_setting_get_string(setting), word) == 0;
}

/* `outwards` is the sign of a change that widens the limit. */
static void apply_limit(struct layers *layers, const config_setting_t *setting, double outwards,
                        double *limit)
{
    double wanted = setting_number(setting, *limit);
    if (wanted * outwards > *limit * outwards &&
        !setting_is_true(find_in(setting_file(setting), "widen_limits")))
        layers_fail(layers, setting,
                    "%g is beyond the base's limit of %g, which protects the panel; if you are "
                    "sure, add widen_limits = true;",
                    wanted, *limit);
    *limit = wanted;
}

struct limited layers_limited(struct layers *layers, const char *group, const char *name)
{
    struct limited limited = {.min = -INFINITY, .max = INFINITY};
    char key[CONFIG_KEY_BYTES];
    snprintf(key, sizeof key, "%s.%s", group, name);
    for (int i = layers->count - 1; i >= 0; i--) {
        const config_setting_t *setting = find_in(layers->files[i], key);
        if (!setting)
            continue;
        limited.blame = setting;
        apply_limit(layers, setting_find(setting, "min"), -1, &limited.min);
        apply_limit(layers, setting_find(setting, "max"), 1, &limited.max);
        limited.value = setting_newer(
            config_setting_is_group(setting) ? setting_find(setting, "value") : setting,
            limited.value);
    }
    if (limited.min > limited.max)
        layers_fail(layers, limited.blame, "its min, %g, is above its max, %g", limited.min,
                    limited.max);
    return limited;
}
