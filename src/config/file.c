#include "config/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/precheck.h"
#include "config/text_file.h"
#include "config/token.h"

static const config_setting_t *member_named(const config_setting_t *group, const char *name,
                                            size_t length)
{
    for (int i = 0; config_setting_is_group(group) && i < config_setting_length(group); i++)
        if (token_same_key(name, length, config_setting_name(setting_at(group, i))))
            return setting_at(group, i);
    return NULL;
}

const config_setting_t *setting_find(const config_setting_t *group, const char *key)
{
    size_t length = strcspn(key, ".");
    const config_setting_t *member = member_named(group, key, length);
    return member && key[length] ? setting_find(member, key + length + 1) : member;
}

const struct config_file *setting_file(const config_setting_t *setting)
{
    while (config_setting_parent(setting))
        setting = config_setting_parent(setting);
    return config_setting_get_hook(setting);
}

void setting_key(const config_setting_t *setting, char key[CONFIG_KEY_BYTES])
{
    key[0] = '\0';
    if (config_setting_parent(setting))
        setting_key(config_setting_parent(setting), key);
    size_t used = strlen(key);
    if (config_setting_name(setting))
        snprintf(key + used, CONFIG_KEY_BYTES - used, "%s%s", used ? "." : "",
                 config_setting_name(setting));
}

/* libconfig places a string in a list by the token after it, so its list's line is better. */
unsigned setting_line(const config_setting_t *setting)
{
    if (config_setting_type(setting) == CONFIG_TYPE_STRING && !config_setting_name(setting))
        setting = config_setting_parent(setting);
    return config_setting_source_line(setting);
}

void setting_blame(const config_setting_t *setting, struct error *error)
{
    char key[CONFIG_KEY_BYTES];
    setting_key(setting, key);
    error_prefix(error, "%s:%u: %s", setting_file(setting)->path, setting_line(setting), key);
}

static bool check_repeats(const config_setting_t *parent, struct error *error)
{
    for (int i = 0; i < config_setting_length(parent); i++) {
        const config_setting_t *setting = setting_at(parent, i);
        const char *name = config_setting_name(setting);
        const config_setting_t *first = name ? setting_find(parent, name) : setting;
        if (first != setting)
            return fail_setting(setting, error, "already set on line %u; keep one of them",
                                config_setting_source_line(first));
        if (!check_repeats(setting, error))
            return false;
    }
    return true;
}

static bool check_version(const config_setting_t *root, struct error *error)
{
    const config_setting_t *version = setting_find(root, "version");
    if (version && !config_setting_is_number(version))
        return fail_setting(version, error, "must be the number %d, with no quotes",
                            CONFIG_FORMAT_VERSION);
    if (version && config_setting_get_float(version) != (double)CONFIG_FORMAT_VERSION)
        return fail_setting(version, error, "must be %d; a later format needs a later paneld",
                            CONFIG_FORMAT_VERSION);
    return true;
}

/* The precheck leaves libconfig one thing to find: a key that is set twice. */
static bool fail_parse(const struct config_file *file, const char *text, struct error *error)
{
    int line = config_error_line(&file->parsed);
    struct token token = token_first(text);
    while (token.kind != TOKEN_END && token.line < line)
        token = token_next(token);
    token.text += strspn(token.text, " \t");
    return fail_usage(error, "%s:%d: %s in '%.*s'; keep one of them", file->path, line,
                      config_error_text(&file->parsed), (int)strcspn(token.text, "\n"), token.text);
}

static bool parse(struct config_file *file, const char *text, struct error *error)
{
    char *checked = config_precheck(file->path, text, error);
    bool parsed =
        checked && (config_read_string(&file->parsed, checked) || fail_parse(file, text, error));
    free(checked);
    if (!parsed)
        return false;
    config_setting_t *root = config_root_setting(&file->parsed);
    config_setting_set_hook(root, file);
    return check_version(root, error) && check_repeats(root, error);
}

struct config_file *config_file_parse(const char *path, const char *text, struct error *error)
{
    struct config_file *file = calloc(1, sizeof *file);
    if (!file) {
        (void)fail_memory(error);
        return NULL;
    }
    config_init(&file->parsed);
    snprintf(file->path, sizeof file->path, "%s", path);
    if (parse(file, text, error))
        return file;
    config_file_free(file);
    return NULL;
}

struct config_file *config_file_read(const char *path, struct error *error)
{
    char *text = text_file_read(path, error);
    struct config_file *file = text ? config_file_parse(path, text, error) : NULL;
    free(text);
    return file;
}

void config_file_free(struct config_file *file)
{
    if (file)
        config_destroy(&file->parsed);
    free(file);
}
