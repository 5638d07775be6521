#include "convert/mixer.h"

#include <math.h>

#include "convert/memory.h"
#include "convert/whole.h"

#define MIX_UNITY (1 << MIX_SHIFT)

enum { UNITIES_TRIED = 24 };

static bool channel_needs(const struct band_request *request, int channel,
                          const struct component *component)
{
    bool needs = false;
    for (int lane = 0; lane < request->filter.grid.lanes; lane++)
        needs |= component->gain[request->channels.colours[channel][lane]] != 0;
    return needs;
}

bool mixer_needs(const struct band_request *request, const struct sample_map *map, int component)
{
    bool needs = false;
    for (int channel = 0; channel < request->channels.count; channel++)
        needs |= channel_needs(request, channel, &map->components[component]);
    return needs;
}

/* Half a level rounds the dot, and the multiply has added half of its own last place already. */
static double exact_bias(const struct sample_map *map)
{
    return (map->mid_grey + 0.5) * MIX_UNITY - 0.5;
}

static int16_t gain_q15(double gain, int unity)
{
    return (int16_t)fmin(fmax(round(gain * (MIX_UNITY << 15) / unity), -INT16_MAX), INT16_MAX);
}

static bool rounds_every_grey(const struct sample_map *map, struct level_scale scale)
{
    double gain = map->components[0].gain[DOT_LUMA];
    int q15 = gain_q15(gain, scale.unity), bias = (int)lrint(exact_bias(map));
    for (int step = -MID_SAMPLE; step < MID_SAMPLE; step++)
        if ((times_q15(step * scale.unity + scale.offset, q15) + bias) >> MIX_SHIFT !=
            lrint(map->mid_grey + step * gain))
            return false;
    return true;
}

/* The mix has few bits of fraction, and some limited-range greys lie within 1/146 of halfway
 * between two dots' values. So luma's offset carries the rest of the bias, and its unity is one
 * whose gain rounds well. */
struct level_scale mixer_choose_scale(const struct sample_map *map, int component,
                                      int highest_unity)
{
    if (component > 0 || map->rgb)
        return (struct level_scale){highest_unity, 0};
    double rest = (exact_bias(map) - rint(exact_bias(map))) / MIX_UNITY;
    for (int unity = highest_unity; unity > highest_unity - UNITIES_TRIED; unity--) {
        struct level_scale scale = {unity,
                                    (int)lrint(rest * unity / map->components[0].gain[DOT_LUMA])};
        if (rounds_every_grey(map, scale))
            return scale;
    }
    return (struct level_scale){highest_unity, 0};
}

static struct block_gains *make_gains(const struct band_request *request, int channel,
                                      const struct component *component, int unity)
{
    const int dots = round_up(request->area.dots, BAND_PADDING_DOTS);
    int16_t by_lane[GRID_MAX_LANES] = {0};
    for (int lane = 0; lane < request->filter.grid.lanes; lane++)
        by_lane[lane] = gain_q15(component->gain[request->channels.colours[channel][lane]], unity);
    struct block_gains *gains = allocate_aligned(dots / BLOCK_DOTS, sizeof *gains);
    for (int x = 0; gains && x < dots; x++)
        gains[x / BLOCK_DOTS].q15[x % BLOCK_DOTS] =
            by_lane[filter_lane(&request->filter, request->area.first_dot + x)];
    return gains;
}

bool mixer_build(struct mixer *mixer, const struct band_request *request,
                 const struct sample_map *map, const struct level_scale *scales)
{
    *mixer = (struct mixer){.kernels = request->kernels,
                            .grey_of_level = map->grey_of_level,
                            .bias = (int16_t)lrint(exact_bias(map))};
    for (int index = 0; index < request->channels.count; index++) {
        struct mixer_channel *channel = &mixer->channels[index];
        for (int i = 0; i < map->component_count; i++) {
            if (!channel_needs(request, index, &map->components[i]))
                continue;
            channel->components[channel->terms] = i;
            channel->gains[channel->terms] =
                make_gains(request, index, &map->components[i], scales[i].unity);
            if (!channel->gains[channel->terms++])
                return false;
        }
    }
    return true;
}

void mixer_free(struct mixer *mixer)
{
    for (int i = 0; i < MAX_CHANNELS; i++)
        for (int term = 0; term < mixer->channels[i].terms; term++)
            free(mixer->channels[i].gains[term]);
}

/* A dot's component is the one that has a gain there. */
static void look_up(const struct mixer *mixer, const struct mixer_channel *channel,
                    const struct block *const *levels, int first_block, int blocks,
                    uint8_t *const set[SET_ROWS])
{
    const uint8_t *greys = mixer->grey_of_level;
    uint8_t *rows[SET_ROWS];
    memcpy(rows, set, sizeof rows);
    for (int term = 0; term < channel->terms; term++) {
        const struct block *block = levels[channel->components[term]];
        const struct block_gains *gains = channel->gains[term] + first_block;
        for (int x = 0; x < blocks * BLOCK_DOTS; x += BLOCK_DOTS, block++, gains++) {
            UNROLL
            for (int dot = 0; dot < BLOCK_DOTS; dot++) {
                if (gains->q15[dot] == 0)
                    continue;
                UNROLL
                for (int row = 0; row < SET_ROWS; row++)
                    rows[row][x + dot] = greys[(uint16_t)block->levels[row][dot]];
            }
        }
    }
}

void mixer_run(const struct mixer *mixer, int channel, const struct block *const *levels,
               int first_block, int blocks, uint8_t *const rows[SET_ROWS])
{
    const struct mixer_channel *its = &mixer->channels[channel];
    if (mixer->grey_of_level) {
        look_up(mixer, its, levels, first_block, blocks, rows);
        return;
    }
    struct mix_job job = {.terms = its->terms, .bias = mixer->bias, .blocks = blocks};
    for (int term = 0; term < its->terms; term++) {
        job.levels[term] = levels[its->components[term]];
        job.gains[term] = its->gains[term] + first_block;
    }
    memcpy(job.rows, rows, sizeof job.rows);
    mixer->kernels->mix(&job);
}
