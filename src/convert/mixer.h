/* Makes a channel's dots from the components' levels: the colour matrix, range and rounding. */
#ifndef PANELD_CONVERT_MIXER_H
#define PANELD_CONVERT_MIXER_H

#include "convert/across_table.h"

struct mixer_channel {
    int terms;
    int components[MAX_COMPONENTS];
    struct block_gains *gains[MAX_COMPONENTS]; /* [term][block] */
};

struct mixer {
    const struct kernels *kernels;
    const uint8_t *grey_of_level;
    int16_t bias;
    struct mixer_channel channels[MAX_CHANNELS];
};

bool mixer_needs(const struct band_request *request, const struct sample_map *map, int component);

/* How a component's levels should count, given the highest unity that its filter can have. */
struct level_scale mixer_choose_scale(const struct sample_map *map, int component,
                                      int highest_unity);

/* `scales` is by component. False when out of memory; either way, free the mixer. */
bool mixer_build(struct mixer *mixer, const struct band_request *request,
                 const struct sample_map *map, const struct level_scale *scales);
void mixer_free(struct mixer *mixer);

/* `levels` is by component. It and `rows` start at first_block. */
void mixer_run(const struct mixer *mixer, int channel, const struct block *const *levels,
               int first_block, int blocks, uint8_t *const rows[SET_ROWS]);

#endif
