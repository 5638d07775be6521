/* panelctl check: a panel file as the bridge realises it, beside its limits. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "panel/keys.h"
#include "panelctl/commands.h"
#include "wire/program.h"

static void print_limit(double limit)
{
    if (isfinite(limit))
        printf(" %9g", limit);
    else
        printf(" %9s", "-");
}

static void print_row(const char *key, double min, double value, double max, long count)
{
    printf("%-22s", key);
    print_limit(min);
    printf(" %10.3f", value);
    print_limit(max);
    printf(" %7ld\n", count);
}

static void print_heading(const char *title, const char *unit)
{
    printf("\n%-22s %9s %10s %9s %7s\n", title, "min", "realised", "max", unit);
}

static void print_timing(const struct panel_timing *timing)
{
    print_heading("timing", "ticks");
    for (int i = 0; panel_time_at(timing, i); i++) {
        const struct panel_time *time = panel_time_at(timing, i);
        if (!time->key)
            continue;
        double unit_ns = panel_key_unit_ns(time->key);
        print_row(time->key, time->min_ns / unit_ns, time->ticks * 1e9 / PANEL_TICK_HZ / unit_ns,
                  time->max_ns / unit_ns, time->ticks);
    }
}

static void print_volts(struct panel_volts level)
{
    print_row(level.key, level.min, level.volts, level.max, lround(level.volts / PANEL_STEP_VOLTS));
}

static void print_levels(const struct panel_levels *levels)
{
    double most = panel_most_amplitude(levels);
    print_heading("levels", "steps");
    print_volts(levels->centre);
    print_volts(levels->com_below_centre);
    print_volts(levels->psig);
    if (levels->psig_black.key != levels->psig.key)
        print_volts(levels->psig_black);
    print_volts((struct panel_volts){levels->white_volts, 0, most, "white_volts"});
    print_volts((struct panel_volts){levels->black_volts, 0, most, "black_volts"});
}

static void print_greys(const struct panel *panel)
{
    static const int greys[] = {0, 32, 90, 128, 186, 243, 255};
    printf("\n%-22s", panel->levels.has_table ? "table, volts at grey" : "volts at grey");
    for (size_t i = 0; i < COUNT_OF(greys); i++)
        printf(" %6d", greys[i]);
    for (enum dot_colour colour = DOT_RED; colour <= DOT_BLUE; colour++) {
        int steps[256];
        panel_amplitudes(panel, colour, &(struct panel_tone){.contrast = 1}, steps);
        printf("\n%-22s", panel_colour_names[colour]);
        for (size_t i = 0; i < COUNT_OF(greys); i++)
            printf(" %6.3f", steps[greys[i]] * PANEL_STEP_VOLTS);
    }
    printf("\n");
}

static bool build_every_way(struct wire_program *program, const struct panel *panel,
                            const struct panel_mode *mode, struct error *error)
{
    for (int way = 3; way >= 0; way--)
        if (!wire_program_build(program, panel, mode, way & 1, way & 2, error))
            return false;
    return true;
}

static void print_mode(const struct panel_mode *mode)
{
    const struct panel_time *half = &mode->half_clock;
    printf("%-12s %4d x %-4d %8.3f %8.3f", mode->name, mode->width, mode->rows,
           panel_field_hz(mode), mode->line_ticks * 1e6 / PANEL_TICK_HZ);
    print_limit(isfinite(half->max_ns) ? 500 / half->max_ns : NAN);
    printf(" %8.3f", PANEL_TICK_HZ / 2e6 / half->ticks);
    print_limit(isfinite(half->min_ns) ? 500 / half->min_ns : NAN);
}

/* Lists them all, and reports the first that does not fit. */
static bool print_modes(const struct panel *panel, struct error *error)
{
    struct wire_program program;
    bool all_fit = true;
    printf("\n%-12s %11s %8s %8s %9s %8s %9s %7s\n", "mode", "picture  ", "field_hz", "line_us",
           "min", "fHCK_MHz", "max", "MB/s");
    for (int i = 0; i < panel->mode_count; i++) {
        struct error later;
        print_mode(&panel->modes[i]);
        if (build_every_way(&program, panel, &panel->modes[i], all_fit ? error : &later)) {
            printf(" %7.1f\n", wire_program_load(&program).bytes_per_second / 1e6);
        } else {
            printf(" does not fit\n");
            all_fit = false;
        }
    }
    return all_fit;
}

bool command_check(int argc, char **argv, struct error *error)
{
    struct panel panel;
    char path[PATH_MAX];
    if (argc != 1 || argv[0][0] == '-')
        return fail_usage(error, "check takes one panel's name or file: panelctl check PANEL");
    if (!panel_load(&panel, argv[0], error))
        return false;
    text_printable(path, sizeof path, panel.path);
    printf("%s, from %s\n%d x %d dots, %s, %d sampled at once, shape %.3f:1, contrast %g:1\n",
           panel.name, path, panel.width, panel.rows, panel.delta ? "delta" : "stripe", panel.lanes,
           panel.aspect, panel.levels.contrast);
    print_timing(&panel.timing);
    print_levels(&panel.levels);
    print_greys(&panel);
    bool all_fit = print_modes(&panel, error);
    fflush(stdout); /* so that the warnings come last, where they are seen */
    panel_warn_of_wide_limits(&panel);
    return all_fit;
}
