#include "convert/kernels.h"

#include <string.h>

#include "convert/whole.h"

static int16_t wide_sample(const uint8_t *row, int x)
{
    int16_t sample;
    memcpy(&sample, row + 2 * x, sizeof sample);
    return sample;
}

/* Sums may wrap on the way; the last one is in range. */
ALWAYS_INLINE void add_narrow(int16_t *restrict levels, const uint8_t *first, const uint8_t *second,
                              const int8_t *weights, int samples)
{
    int8_t a = weights[0], b = weights[1];
    for (int x = 0; x < samples; x++)
        levels[x] = (int16_t)(levels[x] + first[x] * a + second[x] * b);
}

static void down_narrow(const struct down_job *job, int row)
{
    int16_t *levels = job->tile->levels + row * TILE_SAMPLES;
    for (int x = 0; x < TILE_SAMPLES; x++)
        levels[x] = -MID_LEVEL;
    for (int i = 0; i < job->pairs_per_row; i++) {
        const struct row_pair *pair = &job->pairs[row * job->pairs_per_row + i];
        const uint8_t *first = job->source + pair->offsets[0];
        const uint8_t *second = job->source + pair->offsets[1];
        if (job->samples == TILE_SAMPLES) /* compilers vectorise a constant count */
            add_narrow(levels, first, second, pair->weights.narrow, TILE_SAMPLES);
        else
            add_narrow(levels, first, second, pair->weights.narrow, job->samples);
    }
}

static void down_wide(const struct down_job *job, int row)
{
    int16_t *levels = job->tile->levels + row * TILE_SAMPLES;
    for (int x = 0; x < job->samples; x++) {
        int32_t sum = -4 * MID_LEVEL;
        for (int i = 0; i < job->pairs_per_row; i++) {
            const struct row_pair *pair = &job->pairs[row * job->pairs_per_row + i];
            sum += wide_sample(job->source + pair->offsets[0], x) * pair->weights.wide[0] +
                   wide_sample(job->source + pair->offsets[1], x) * pair->weights.wide[1];
        }
        levels[x] = (int16_t)clamp(sum >> 2, INT16_MIN, INT16_MAX);
    }
}

static void filter_down(const struct down_job *job)
{
    for (int row = 0; row < job->rows; row++)
        (job->wide ? down_wide : down_narrow)(job, row);
}

static void transpose(const int16_t *levels, int samples, const uint8_t *shuffle,
                      struct column *columns)
{
    for (int x = 0; x < samples; x += 2) {
        int first = shuffle ? x - x % 8 + shuffle[x % 8 * 2] / 2 : x;
        int second = shuffle ? x - x % 8 + shuffle[x % 8 * 2 + 2] / 2 : x + 1;
        for (int row = 0; row < STRIP_ROWS; row++) {
            columns[x / 2].rows[row][0] = levels[row * TILE_SAMPLES + first];
            columns[x / 2].rows[row][1] = levels[row * TILE_SAMPLES + second];
        }
    }
}

static void add_column(uint32_t *restrict sums, const struct column *column,
                       struct column_weights weights)
{
    for (int row = 0; row < STRIP_ROWS; row += 2)
        for (int odd = 0; odd < 2; odd++)
            sums[row + odd] += (uint32_t)(column->rows[row + odd][0] * weights.parity[odd][0] +
                                          column->rows[row + odd][1] * weights.parity[odd][1]);
}

static void add_term(const struct across_job *job, int term, struct across_cursor *at,
                     uint32_t sums[QUAD_DOTS][STRIP_ROWS])
{
    for (int i = 0; i < job->tables->length[term]; i++)
        for (int dot = 0; dot < QUAD_DOTS; dot++)
            add_column(sums[dot],
                       column_at(job->columns, at->starts[dot]) + i * job->tables->step[term],
                       *at->weights++);
    at->starts += QUAD_DOTS;
}

static void store_quad(const struct across_job *job, ptrdiff_t x,
                       uint32_t sums[QUAD_DOTS][STRIP_ROWS])
{
    for (int row = 0; row < STRIP_ROWS; row++)
        for (int dot = 0; dot < QUAD_DOTS; dot++) {
            int32_t sum = (int32_t)(sums[dot][row] + (uint32_t)job->tables->bias);
            job->rows[row][x + dot] = (uint8_t)clamp(sum >> DOT_SHIFT, 0, UINT8_MAX);
        }
}

static void filter_across(const struct across_job *job)
{
    struct across_cursor at = across_begin(job);
    for (int x = 0; x < job->dots; x += QUAD_DOTS) {
        uint32_t sums[QUAD_DOTS][STRIP_ROWS] = {0};
        add_term(job, 0, &at, sums);
        if (job->luma_offset)
            store_quad(job, x + job->luma_offset, sums);
        if (job->tables->luma_apart)
            memset(sums, 0, sizeof sums);
        for (int term = 1; term < job->tables->terms; term++)
            add_term(job, term, &at, sums);
        store_quad(job, x, sums);
    }
}

static void notch(const struct notch_job *job)
{
    for (int x = 0; x < job->count; x++) {
        int sum = 0;
        UNROLL
        for (int i = 0; i < NOTCH_ROWS * NOTCH_TAPS; i++) {
            int row = i / NOTCH_TAPS, tap = i % NOTCH_TAPS;
            sum += notch_weight(row, tap) *
                   ((job->luma[row][0][x + tap] + job->luma[row][1][x + tap] + 1) >> 1);
        }
        int beat = (sum * NOTCH_UNIT_Q15 + (1 << 14)) >> 15;
        job->out[x] = (uint8_t)clamp(job->dots[x] - beat, 0, UINT8_MAX);
    }
}

const struct kernels *kernels_c(void)
{
    static const struct kernels kernels = {SIMD_C, filter_down, transpose, filter_across, notch};
    return &kernels;
}

const struct kernels *kernels_find(enum simd simd)
{
    const struct kernels *best_first[] = {kernels_avx512(), kernels_avx2(), kernels_neon(),
                                          kernels_c()};
    for (size_t i = 0; i < COUNT_OF(best_first); i++)
        if (best_first[i] && (simd == SIMD_AUTO || best_first[i]->simd == simd))
            return best_first[i];
    return NULL;
}
