/* panelctl calibrate: from measured light to curves in a panel file. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "panel/keys.h"
#include "panel/measure.h"
#include "panel/save.h"
#include "panelctl/commands.h"

#define USAGE                                                                                      \
    "panelctl calibrate PANEL [READINGS [--colour COLOUR] [--column NAME] [--output FILE]]"

struct arguments {
    const char *panel, *readings, *colour, *column, *output;
};

static const char **slot_for(struct arguments *arguments, const char *word, size_t length)
{
    const struct {
        const char *name, **slot;
    } options[] = {{"--colour", &arguments->colour},
                   {"--color", &arguments->colour},
                   {"--column", &arguments->column},
                   {"--output", &arguments->output}};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (strlen(options[i].name) == length && strncmp(word, options[i].name, length) == 0)
            return options[i].slot;
    return NULL;
}

static bool read_arguments(struct arguments *arguments, int argc, char **argv, struct error *error)
{
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        size_t length = strcspn(word, "=");
        const char **slot = slot_for(arguments, word, length);
        if (slot && (word[length] || i + 1 < argc))
            *slot = word[length] ? word + length + 1 : argv[++i];
        else if (word[0] != '-' && !arguments->readings)
            *(arguments->panel ? &arguments->readings : &arguments->panel) = word;
        else
            return fail_usage(error, "%s: %s; usage: " USAGE, word,
                              slot ? "needs a value" : "not expected");
    }
    return arguments->readings || (arguments->panel && argc == 1) ||
           fail_usage(error, "usage: " USAGE);
}

static bool read_colour(enum dot_colour *colour, const char *name, struct error *error)
{
    for (*colour = DOT_RED; *colour < DOT_LUMA; ++*colour)
        if (name && strcasecmp(name, panel_colour_names[*colour]) == 0)
            return true;
    return !name || fail_usage(error, "--colour %s: choose from red, green and blue", name);
}

/* Even steps of grey would leave wide gaps in volts just where another panel's curve bends. */
static void print_blank_sheet(const struct panel *panel)
{
    bool mono = panel->lane_colour[0] == DOT_LUMA;
    int steps[256];
    int last = 0;
    panel_amplitudes(panel, DOT_GREEN, &(struct panel_tone){.contrast = 1}, steps);
    puts(mono ? "grey,light" : "grey,red,green,blue");
    for (int grey = 0; grey < 256; grey++) {
        double gap_volts = fabs((steps[grey] - steps[last]) * PANEL_STEP_VOLTS);
        if (grey == 0 || grey == 255 || gap_volts >= (grey < 64 ? 0.25 : 0.08)) {
            printf("%d%s\n", grey, mono ? "," : ",,,");
            last = grey;
        }
    }
}

/* How far the measured light was from what each grey level asks for, as a share of white. */
static double worst_error(const struct panel *driven, const struct panel *measured,
                          enum dot_colour colour)
{
    int steps[256];
    double worst = 0;
    panel_amplitudes(driven, colour, &(struct panel_tone){.contrast = 1}, steps);
    for (int grey = 0; grey < 256; grey++)
        worst = fmax(worst, fabs(panel_light(measured, colour, steps[grey] * PANEL_STEP_VOLTS) -
                                 pow(grey / 255.0, driven->levels.gamma)));
    return worst;
}

static void report(const struct panel *panel, const struct panel_curve curves[3])
{
    struct panel measured = *panel;
    for (enum dot_colour colour = DOT_RED; colour <= DOT_BLUE; colour++) {
        if (curves[colour].count == 0)
            continue;
        measured.levels.curves[colour] = curves[colour];
        log_line(LEVEL_INFO, "%s: a curve of %d points; the ramp was up to %.1f %% of white off",
                 panel_colour_names[colour], curves[colour].count,
                 100 * worst_error(panel, &measured, colour));
    }
    if (panel->levels.has_table)
        log_line(LEVEL_WARNING,
                 "%s sets light.table, which replaces the curves; remove it to use them",
                 panel->path);
}

bool command_calibrate(int argc, char **argv, struct error *error)
{
    struct arguments arguments = {0};
    struct panel panel;
    struct panel_curve curves[3];
    if (!read_arguments(&arguments, argc, argv, error))
        return false;
    struct measure_request request = {&panel, arguments.readings, DOT_LUMA, arguments.column};
    if (!read_colour(&request.colour, arguments.colour, error) ||
        !panel_load(&panel, arguments.panel, error))
        return false;
    if (!arguments.readings) {
        print_blank_sheet(&panel);
        return true;
    }
    if (!measure_curves(&request, curves, error) ||
        !panel_save_curves(&panel, curves, arguments.output, error))
        return false;
    report(&panel, curves);
    return true;
}
