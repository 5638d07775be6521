#include <string.h>

#include "panel/read.h"

static struct panel_time unlimited(int ticks)
{
    return (struct panel_time){ticks, -INFINITY, INFINITY, NULL};
}

static struct panel_time read_time(struct layers *layers, const char *key)
{
    struct limited limited = layers_limited(layers, "timing", key);
    double unit_ns = panel_key_unit_ns(key);
    double ticks_per_unit = unit_ns * PANEL_TICK_HZ / 1e9;
    double value = read_limited(layers, &limited, "timing", key);
    struct panel_time time = {0, limited.min * unit_ns, limited.max * unit_ns, key};
    if (!nearest_within(value * ticks_per_unit, limited.min * ticks_per_unit,
                        limited.max * ticks_per_unit, &time.ticks))
        layers_fail(
            layers, limited.blame,
            "no whole number of %.2f ns ticks lies from %g to %g, so a bridge cannot make it",
            1e9 / PANEL_TICK_HZ, limited.min, limited.max);
    return time;
}

static struct panel_time read_optional(struct layers *layers, const char *key)
{
    return layers_find(layers, "timing.%s", key) ? read_time(layers, key) : unlimited(0);
}

/* Datasheets have two symbols for some times. Taking the other would shed the base's limits. */
static const char *either(struct layers *layers, const char *one, const char *other)
{
    const config_setting_t *first = layers_find(layers, "timing.%s", one);
    const config_setting_t *second = layers_find(layers, "timing.%s", other);
    const config_setting_t *newer = setting_newer(second, first);
    if (first && second)
        layers_fail(layers, newer, "this panel already gives that time as %s; use that key",
                    newer == second ? one : other);
    return second ? other : one;
}

static void read_gate(struct layers *layers, struct panel_timing *timing)
{
    timing->gate_low = read_time(layers, either(layers, "twEn_ns", "twEnb_ns"));
    struct panel_time place = read_time(layers, either(layers, "tdEn_ns", "tdEnb_ns"));
    struct panel_time rest = unlimited(timing->gate_low.ticks - place.ticks);
    bool leads = strcmp(place.key, "tdEn_ns") == 0;
    timing->gate_lead = leads ? place : rest;
    timing->gate_lag = leads ? rest : place;
}

const struct panel_time *panel_time_at(const struct panel_timing *timing, int index)
{
    const struct panel_time *times[] = {
        &timing->hst_setup,       &timing->hst_hold,   &timing->vst_setup,  &timing->vst_hold,
        &timing->gate_lead,       &timing->gate_lag,   &timing->gate_low,   &timing->precharge_lead,
        &timing->precharge_width, &timing->band_pulse, &timing->band_guard, &timing->blk_width,
        &timing->blk_lead,
    };
    return index < (int)COUNT_OF(times) ? times[index] : NULL;
}

void read_timing(struct layers *layers, struct panel *panel)
{
    struct panel_timing *timing = &panel->timing;
    timing->hst_setup = read_time(layers, "tdHst_ns");
    timing->hst_hold = read_time(layers, "thHst_ns");
    timing->vst_setup = read_time(layers, "tdVst_us");
    timing->vst_hold = read_time(layers, "thVst_us");
    read_gate(layers, timing);
    timing->precharge_lead = read_time(layers, either(layers, "tdhWide_us", "toVck_ns"));
    timing->precharge_width = read_time(layers, either(layers, "twhWide_us", "twPcg_ns"));
    timing->band_pulse = read_optional(layers, "twvWide_us");
    timing->band_guard = read_optional(layers, "tovWide_us");
    timing->blk_width = read_optional(layers, "twBlk_us");
    timing->blk_lead = read_optional(layers, "toVst_us");
    timing->genlock_share = setting_number(layers_find(layers, "timing.genlock_percent"), 3) / 100;
    timing->settle_ms = setting_count(layers_find(layers, "power.settle_ms"), 20);
    timing->black_fields = setting_count(layers_find(layers, "power.black_fields"), 4);
}
