#include "virtual/glass/dots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int window_rows(const struct panel_mode *mode)
{
    return mode->band_top + mode->rows + mode->band_bottom;
}

int dots_most_lines(const struct panel *panel)
{
    int lines = 1;
    for (int i = 0; i < panel->mode_count; i++)
        lines = larger(lines, panel->modes[i].groups * panel->lanes);
    return lines;
}

bool dots_create(struct glass_dots *dots, const struct panel *panel)
{
    int rows = 0, lines = dots_most_lines(panel);
    for (int i = 0; i < panel->mode_count; i++)
        rows = larger(rows, window_rows(&panel->modes[i]));
    dots->face.stride = (lines + GLASS_CHUNK - 1) / GLASS_CHUNK * GLASS_CHUNK;
    dots->capacity = (size_t)(rows + 1) * (size_t)dots->face.stride;
    dots->face.steps = calloc(dots->capacity, sizeof *dots->face.steps);
    dots->charge = calloc(dots->capacity, sizeof *dots->charge);
    dots->rows = calloc((size_t)rows + 1, sizeof *dots->rows);
    return dots->face.steps && dots->charge && dots->rows;
}

void dots_destroy(struct glass_dots *dots)
{
    free(dots->face.steps);
    free(dots->charge);
    free(dots->rows);
}

struct code_span span_of(const int16_t *codes, size_t count)
{
    int16_t lowest[GLASS_CHUNK], highest[GLASS_CHUNK];
    struct code_span span = {codes[0], codes[0]};
    size_t done = 0;
    for (int i = 0; i < GLASS_CHUNK; i++)
        lowest[i] = highest[i] = codes[0];
    for (; done + GLASS_CHUNK <= count; done += GLASS_CHUNK) {
        for (size_t i = 0; i < GLASS_CHUNK; i++) {
            int16_t code = codes[done + i];
            lowest[i] = (int16_t)(code < lowest[i] ? code : lowest[i]);
            highest[i] = (int16_t)(code > highest[i] ? code : highest[i]);
        }
    }
    for (size_t i = 0; i < GLASS_CHUNK; i++) {
        int rest = codes[done + i < count ? done + i : 0];
        span.lowest = -larger(-span.lowest, larger(-lowest[i], -rest));
        span.highest = larger(span.highest, larger(highest[i], rest));
    }
    return span;
}

/* How much of a hold counts towards the mean. Half a field is left out at each end of the lit
 * time, since a run may start and stop on either polarity. */
static double counted_ticks(const struct glass *glass, const struct row_state *state,
                            int64_t hold_ticks, bool is_last)
{
    double half_field = fmin((double)hold_ticks, glass->window.longest_field_ticks) / 2;
    return state->lit ? (double)hold_ticks - half_field * (state->first_lit + is_last) : 0;
}

static void exchange(int16_t *restrict steps, float *restrict charge, const int16_t *restrict lines,
                     int count, int16_t zero_code, float ticks)
{
    for (int done = 0; done < count; done += GLASS_CHUNK) {
        for (int i = 0; i < GLASS_CHUNK; i++) {
            charge[i] += (float)steps[i] * ticks;
            steps[i] = (int16_t)(lines[i] - zero_code);
        }
        steps += GLASS_CHUNK;
        charge += GLASS_CHUNK;
        lines += GLASS_CHUNK;
    }
}

static void follow_hold(struct glass *glass, int64_t *since_tick, bool held)
{
    if (*since_tick != NO_TICK && glass->now_tick - *since_tick > glass->dots.longest_hold_ticks)
        glass->dots.longest_hold_ticks = glass->now_tick - *since_tick;
    if (!held)
        *since_tick = NO_TICK;
    else if (*since_tick == NO_TICK)
        *since_tick = glass->now_tick;
}

static void write_row(struct glass *glass, int row, const struct row_write *write, int zero_code,
                      bool lit)
{
    struct glass_dots *dots = &glass->dots;
    struct row_state *state = &dots->rows[row];
    int64_t hold_ticks = glass->now_tick - state->written_tick;
    double ticks = counted_ticks(glass, state, hold_ticks, !lit);
    int first = row * dots->face.stride;
    exchange(dots->face.steps + first, dots->charge + first, glass->lines, dots->face.lines,
             (int16_t)zero_code, (float)ticks);

    double faint_steps = glass->panel.levels.white_volts / 2 / PANEL_STEP_VOLTS;
    follow_hold(glass, &state->since_tick[0], write->span.highest - zero_code > faint_steps);
    follow_hold(glass, &state->since_tick[1], zero_code - write->span.lowest > faint_steps);
    state->lit_ticks += ticks;
    state->last_hold_ticks = state->lit ? hold_ticks : 0;
    state->first_lit = lit && !state->lit;
    state->lit = lit;
    state->written_tick = glass->now_tick;
    state->written_edge = glass->down.edges;
    state->side = write->side;
    state->flooded = write->flooded;
}

/* A closing gate pulls its dots down a little, which is why COM belongs below the video centre.
 * The glass's own COM setting is taken as the size of that pull. */
void dots_write(struct glass *glass, int row, const struct row_write *write)
{
    int pull = (int)lround(glass->panel.levels.com_below_centre.volts / PANEL_STEP_VOLTS);
    write_row(glass, row, write, glass->pins.com + pull, glass->pins.logic & WIRE_PIN_BACKLIGHT);
}

void dots_discharge(struct glass *glass)
{
    memset(glass->lines, 0, (size_t)glass->dots.face.stride * sizeof *glass->lines);
    for (int row = 0; row <= glass->dots.face.rows; row++)
        write_row(glass, row, &(struct row_write){0}, 0, false);
}

/* What the row holds now is taken to last as long as what it held before. */
static double row_dc_steps(const struct glass *glass, int row)
{
    const struct glass_dots *dots = &glass->dots;
    const struct row_state *state = &dots->rows[row];
    int64_t hold_ticks = glass->now_tick - state->written_tick;
    int64_t usual_ticks = state->last_hold_ticks < glass->window.longest_field_ticks
                              ? state->last_hold_ticks
                              : glass->window.longest_field_ticks;
    double ticks =
        counted_ticks(glass, state, hold_ticks > usual_ticks ? hold_ticks : usual_ticks, true);
    double worst = 0;
    if (state->lit_ticks + ticks < 1)
        return 0;
    for (int i = row * dots->face.stride, end = i + dots->face.lines; i < end; i++) {
        double charge = fabs(dots->charge[i] + dots->face.steps[i] * ticks);
        worst = charge > worst ? charge : worst;
    }
    return worst / (state->lit_ticks + ticks);
}

static double worst_dc_steps(const struct glass *glass)
{
    double worst = glass->dots.earlier_dc_steps;
    for (int row = 0; row <= glass->dots.face.rows; row++)
        worst = fmax(worst, row_dc_steps(glass, row));
    return worst;
}

static int64_t longest_hold_ticks(const struct glass *glass)
{
    int64_t longest = glass->dots.longest_hold_ticks;
    for (int row = 0; glass->dots.face.rows && row <= glass->dots.face.rows; row++) {
        for (int sign = 0; sign < 2; sign++) {
            int64_t since = glass->dots.rows[row].since_tick[sign];
            if (since != NO_TICK && glass->now_tick - since > longest)
                longest = glass->now_tick - since;
        }
    }
    return longest;
}

void dots_report(const struct glass *glass, struct glass_report *report)
{
    report->worst_dc_volts = worst_dc_steps(glass) * PANEL_STEP_VOLTS;
    report->longest_hold_ms = (double)longest_hold_ticks(glass) * 1e3 / PANEL_TICK_HZ;
}

void dots_set_window(struct glass *glass)
{
    struct glass_dots *dots = &glass->dots;
    const struct panel_mode *mode = glass->window.mode;
    dots->earlier_dc_steps = worst_dc_steps(glass);
    dots->longest_hold_ticks = longest_hold_ticks(glass);
    dots->face.rows = window_rows(mode);
    dots->face.lines = mode->groups * glass->panel.lanes;
    dots->face.left = (glass->panel.width - mode->width) / 2 - mode->lead_dots;
    dots->face.top = (glass->panel.rows - dots->face.rows) / 2;
    memset(dots->face.steps, 0, dots->capacity * sizeof *dots->face.steps);
    memset(dots->charge, 0, dots->capacity * sizeof *dots->charge);
    for (int row = 0; row <= dots->face.rows; row++)
        dots->rows[row] = (struct row_state){.since_tick = {NO_TICK, NO_TICK}};
}
