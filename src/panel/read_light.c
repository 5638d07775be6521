#include "panel/curve.h"
#include "panel/keys.h"
#include "panel/locate.h"
#include "panel/read.h"

static const struct {
    const char *key;
    double light;
} datasheet_points[] = {{"V90_volts", 0.9}, {"V50_volts", 0.5}, {"V10_volts", 0.1}};

static void read_measured(struct layers *layers, const config_setting_t *list,
                          struct panel_curve *curve)
{
    curve->measured = true;
    for (int i = 0; i < config_setting_length(list); i++) {
        double volts = config_setting_get_float_elem(setting_at(list, i), 0);
        double light = config_setting_get_float_elem(setting_at(list, i), 1);
        if (light > 1 || !curve_add(curve, volts, light))
            layers_fail(layers, setting_at(list, i),
                        "at [%g, %g]: volts must rise and light must fall, from at most 1", volts,
                        light);
    }
}

static void read_datasheet(struct layers *layers, const struct panel_levels *levels,
                           const char *colour, struct panel_curve *curve)
{
    const config_setting_t *blame = setting_newer(layers_find(layers, "levels.white_volts"),
                                                  layers_find(layers, "levels.black_volts"));
    bool ordered = curve_add(curve, levels->white_volts, 1);
    for (size_t i = 0; i < COUNT_OF(datasheet_points); i++) {
        const config_setting_t *point =
            layers_need(layers, "light.%s.%s", colour, datasheet_points[i].key);
        ordered &= curve_add(curve, setting_number(point, 0), datasheet_points[i].light);
        blame = setting_newer(point, blame);
    }
    if (!curve_add(curve, levels->black_volts, 0) || !ordered)
        layers_fail(layers, blame, "white_volts, %s's V90, V50 and V10, and black_volts must rise",
                    colour);
}

/* False if the files say nothing of this colour. */
static bool read_curve(struct layers *layers, struct panel_levels *levels, enum dot_colour colour)
{
    const char *name = panel_colour_names[colour];
    const config_setting_t *measured = layers_find(layers, "light.%s.curve", name);
    const config_setting_t *point = NULL;
    for (size_t i = 0; i < COUNT_OF(datasheet_points); i++)
        point =
            setting_newer(point, layers_find(layers, "light.%s.%s", name, datasheet_points[i].key));
    if (!measured && !point && colour != DOT_GREEN)
        return false;
    struct panel_curve *curve = &levels->curves[colour];
    if (measured && point && setting_file(measured) == setting_file(point))
        layers_fail(layers, point, "would be ignored beside a curve; keep one of them");
    else if (measured && setting_newer(measured, point) == measured)
        read_measured(layers, measured, curve);
    else
        read_datasheet(layers, levels, name, curve);
    if (!layers->failed &&
        curve_light(curve, levels->white_volts) - curve_light(curve, levels->black_volts) < 0.01)
        layers_fail(layers, measured, "the light must fall between white_volts and black_volts");
    return true;
}

static void shift_curve(struct panel_curve *curve, const struct panel_curve *green, double volts)
{
    double shifts[PANEL_CURVE_MAX_POINTS];
    for (int i = 0; i < green->count; i++)
        shifts[i] = volts;
    curve_shift(curve, green, shifts);
}

static void read_side_curve(struct layers *layers, struct panel_levels *levels,
                            enum dot_colour colour, const char *offset_key)
{
    const config_setting_t *offset = layers_find(layers, "light.%s", offset_key);
    const config_setting_t *own = layers_find(layers, "light.%s", panel_colour_names[colour]);
    if (offset && own && setting_file(offset) == setting_file(own))
        layers_fail(layers, offset, "would be ignored beside light.%s; keep one of them",
                    panel_colour_names[colour]);
    else if (setting_newer(own, offset) != own || !read_curve(layers, levels, colour))
        shift_curve(&levels->curves[colour], &levels->curves[DOT_GREEN], setting_number(offset, 0));
}

static void read_point(const config_setting_t *pair, double point[2])
{
    for (int axis = 0; pair && axis < 2; axis++)
        point[axis] = config_setting_get_float_elem(pair, axis);
}

static void read_chromaticity(struct layers *layers, struct panel *panel)
{
    const config_setting_t *group = layers_find(layers, "light.chromaticity");
    if (!group)
        return;
    for (int colour = DOT_RED; colour <= DOT_BLUE; colour++)
        read_point(layers_need(layers, "light.chromaticity.%s", panel_colour_names[colour]),
                   panel->primaries[colour]);
    panel->white_point[0] = 0.3127; /* D65 */
    panel->white_point[1] = 0.3290;
    read_point(layers_find(layers, "light.chromaticity.white"), panel->white_point);
    panel->has_primaries = true;
    double matrix[3][3];
    if (!panel_gamut_matrix(panel, matrix))
        layers_fail(layers, group, "white must lie inside the triangle of red, green and blue");
}

static void read_table(struct layers *layers, struct panel *panel)
{
    const config_setting_t *table = layers_find(layers, "light.table");
    char path[PATH_MAX];
    struct error error;
    if (table && !layers->failed &&
        !(locate_beside(config_setting_get_string(table), setting_file(table)->path, path,
                        &error) &&
          panel_load_table(panel, path, &error)))
        layers_fail(layers, table, "%s", error.text);
}

/* A file that gives no times gets the slower of the datasheets'. */
static void read_warmth(struct layers *layers, struct panel_levels *levels)
{
    levels->celsius = setting_number(layers_find(layers, "light.curves_at_C"), USUAL_CELSIUS);
    levels->on_ms[0] = setting_number(layers_find(layers, "response.ton0_ms"), 70);
    levels->on_ms[1] = setting_number(layers_find(layers, "response.ton25_ms"), 17);
    levels->off_ms[0] = setting_number(layers_find(layers, "response.toff0_ms"), 120);
    levels->off_ms[1] = setting_number(layers_find(layers, "response.toff25_ms"), 30);
    for (int colour = DOT_RED; colour <= DOT_BLUE; colour++) {
        const config_setting_t *shifts =
            layers_find(layers, "light.shift_at_60C_volts.%s", panel_colour_names[colour]);
        for (int i = 0; shifts && i < 3; i++)
            levels->hot_shift_volts[colour][i] = setting_number(setting_at(shifts, i), 0);
    }
}

void read_light(struct layers *layers, struct panel *panel)
{
    struct panel_levels *levels = &panel->levels;
    levels->gamma = setting_number(layers_find(layers, "light.gamma"), 2.2);
    levels->contrast = setting_number(layers_find(layers, "light.contrast_ratio"), 200);
    read_curve(layers, levels, DOT_GREEN);
    if (layers->failed)
        return;
    read_side_curve(layers, levels, DOT_RED, "V50RG_volts");
    read_side_curve(layers, levels, DOT_BLUE, "V50BG_volts");
    read_warmth(layers, levels);
    read_chromaticity(layers, panel);
    read_table(layers, panel);
}
