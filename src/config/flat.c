#include "config/flat.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "config/file.h"

struct visit {
    config_visitor *visitor;
    void *context;
};

static bool visit_value(const config_setting_t *setting, const struct visit *visit,
                        struct error *error)
{
    char key[CONFIG_KEY_BYTES];
    char number[32];
    const char *value = config_setting_get_string(setting);
    setting_key(setting, key);
    for (char *letter = key; *letter; letter++)
        *letter = (char)(*letter == '_' || *letter == '.' ? '-' : tolower((unsigned char)*letter));
    if (config_setting_type(setting) == CONFIG_TYPE_BOOL) {
        value = config_setting_get_bool(setting) ? "true" : "false";
    } else if (!value) {
        snprintf(number, sizeof number, "%.15g", config_setting_get_float(setting));
        value = number;
    }
    if (visit->visitor(visit->context, key, value, error))
        return true;
    error_prefix(error, "%s:%u", setting_file(setting)->path, setting_line(setting));
    return false;
}

static bool visit_setting(const config_setting_t *setting, const struct visit *visit,
                          struct error *error)
{
    if (!config_setting_is_aggregate(setting))
        return visit_value(setting, visit, error);
    if (config_setting_length(setting) == 0)
        return fail_setting(setting, error, "is empty; give it a value or remove it");
    for (int i = 0; i < config_setting_length(setting); i++)
        if (!visit_setting(setting_at(setting, i), visit, error))
            return false;
    return true;
}

bool config_read_flat(const char *path, config_visitor *visit, void *context, struct error *error)
{
    struct config_file *file = config_file_read(path, error);
    if (!file)
        return false;
    const config_setting_t *root = config_root_setting(&file->parsed);
    const config_setting_t *version = setting_find(root, "version");
    bool visited = true;
    for (int i = 0; visited && i < config_setting_length(root); i++)
        visited = setting_at(root, i) == version ||
                  visit_setting(setting_at(root, i), &(struct visit){visit, context}, error);
    config_file_free(file);
    return visited;
}

void config_blame_flat(const char *path, const char *key, const char *value, struct error *error)
{
    struct error ignored;
    struct config_file *file = path[0] ? config_file_read(path, &ignored) : NULL;
    const config_setting_t *setting =
        file ? setting_find(config_root_setting(&file->parsed), key) : NULL;
    const char *given = setting ? config_setting_get_string(setting) : NULL;
    if (given && strcmp(given, value) == 0)
        setting_blame(setting, error);
    config_file_free(file);
}
