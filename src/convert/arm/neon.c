#include "convert/kernels.h"

#if defined(__aarch64__) && !defined(__AARCH64EB__)
#include <arm_neon.h>

enum { VECTOR_BYTES = 16, VECTORS = 4 };

/* A sample with its top bit flipped is the signed sample less MID_SAMPLE. That takes MID_LEVEL off
 * the sum, since the weights add up to DOWN_UNITY. */
ALWAYS_INLINE int8x16_t centre(uint8x16_t samples)
{
    return vreinterpretq_s8_u8(veorq_u8(samples, vdupq_n_u8(MID_SAMPLE)));
}

ALWAYS_INLINE void down_narrow(const uint8_t *source, const struct row_pair *pair,
                               const struct row_pair *end, int16_t *levels)
{
    int16x8_t sums[VECTORS][2];
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        sums[i][0] = sums[i][1] = vdupq_n_s16(0);
    for (; pair < end; pair++) {
        UNROLL
        for (int tap = 0; tap < 2; tap++) {
            const uint8_t *row = source + pair->offsets[tap];
            int8x16_t weight = vdupq_n_s8(pair->weights.narrow[tap]);
            UNROLL
            for (int i = 0; i < VECTORS; i++) {
                int8x16_t samples = centre(vld1q_u8(row + i * VECTOR_BYTES));
                sums[i][0] = vmlal_s8(sums[i][0], vget_low_s8(samples), vget_low_s8(weight));
                sums[i][1] = vmlal_high_s8(sums[i][1], samples, weight);
            }
        }
    }
    UNROLL
    for (int i = 0; i < 2 * VECTORS; i++)
        vst1q_s16(levels + i * 8, sums[i / 2][i % 2]);
}

ALWAYS_INLINE void down_wide(const uint8_t *source, const struct row_pair *pair,
                             const struct row_pair *end, int16_t *levels)
{
    int32x4_t sums[VECTORS][2];
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        sums[i][0] = sums[i][1] = vdupq_n_s32(-4 * MID_LEVEL);
    for (; pair < end; pair++) {
        UNROLL
        for (int tap = 0; tap < 2; tap++) {
            const uint8_t *row = source + pair->offsets[tap];
            int16_t weight = pair->weights.wide[tap];
            UNROLL
            for (int i = 0; i < VECTORS; i++) {
                int16x8_t samples = vreinterpretq_s16_u8(vld1q_u8(row + i * VECTOR_BYTES));
                sums[i][0] = vmlal_n_s16(sums[i][0], vget_low_s16(samples), weight);
                sums[i][1] = vmlal_high_n_s16(sums[i][1], samples, weight);
            }
        }
    }
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        vst1q_s16(levels + i * 8, vqshrn_high_n_s32(vqshrn_n_s32(sums[i][0], 2), sums[i][1], 2));
}

static void filter_down(const struct down_job *job)
{
    if (job->wide)
        down_by_spans(*job, true, VECTORS * VECTOR_BYTES / 2, down_wide);
    else
        down_by_spans(*job, false, VECTORS * VECTOR_BYTES, down_narrow);
}

/* Transposes 4 x 4 32-bit words. */
ALWAYS_INLINE void transpose_4(uint32x4_t v[4])
{
    uint32x4_t a = vzip1q_u32(v[0], v[2]), b = vzip2q_u32(v[0], v[2]);
    uint32x4_t c = vzip1q_u32(v[1], v[3]), d = vzip2q_u32(v[1], v[3]);
    v[0] = vzip1q_u32(a, c);
    v[1] = vzip2q_u32(a, c);
    v[2] = vzip1q_u32(b, d);
    v[3] = vzip2q_u32(b, d);
}

ALWAYS_INLINE void transpose_8(const int16_t *levels, int x, int top, const uint8x16_t *shuffle,
                               struct column *columns)
{
    uint32x4_t v[4];
    UNROLL
    for (int i = 0; i < 4; i++) {
        uint8x16_t bytes = vreinterpretq_u8_s16(vld1q_s16(&levels[(top + i) * TILE_SAMPLES + x]));
        v[i] = vreinterpretq_u32_u8(shuffle ? vqtbl1q_u8(bytes, *shuffle) : bytes);
    }
    transpose_4(v);
    UNROLL
    for (int i = 0; i < 4; i++)
        vst1q_s16(columns[i].rows[top], vreinterpretq_s16_u32(v[i]));
}

ALWAYS_INLINE void transpose_all(const int16_t *levels, int samples, const uint8x16_t *shuffle,
                                 struct column *columns)
{
    for (int x = 0; x < samples; x += 8, columns += 4) {
        UNROLL
        for (int top = 0; top < STRIP_ROWS; top += 4)
            transpose_8(levels, x, top, shuffle, columns);
    }
}

static void transpose(const int16_t *levels, int samples, const uint8_t *shuffle,
                      struct column *columns)
{
    if (shuffle) {
        uint8x16_t order = vld1q_u8(shuffle);
        transpose_all(levels, samples, &order, columns);
    } else {
        transpose_all(levels, samples, NULL, columns);
    }
}

/* Each sum holds two rows of two products, which are added at the end. */
ALWAYS_INLINE void add_column(int32x4_t sums[STRIP_ROWS / 2], const struct column *column,
                              const struct column_weights *weights)
{
    int16x4_t half = vld1_s16(weights->parity[0]);
    int16x8_t both = vcombine_s16(half, half);
    UNROLL
    for (int i = 0; i < STRIP_ROWS / 2; i += 2) {
        int16x8_t levels = vld1q_s16(column->rows[2 * i]);
        sums[i] = vmlal_s16(sums[i], vget_low_s16(levels), half);
        sums[i + 1] = vmlal_high_s16(sums[i + 1], levels, both);
    }
}

ALWAYS_INLINE int16x4_t finish_rows(const int32x4_t sums[2], int32x4_t bias)
{
    return vshr_n_s16(vaddhn_s32(vpaddq_s32(sums[0], sums[1]), bias), DOT_SHIFT - 16);
}

ALWAYS_INLINE uint8x16_t finish_dot(const struct across_job *job,
                                    const int32x4_t sums[STRIP_ROWS / 2])
{
    int32x4_t bias = vdupq_n_s32(job->tables->bias);
    int16x8_t top = vcombine_s16(finish_rows(sums, bias), finish_rows(sums + 2, bias));
    int16x8_t bottom = vcombine_s16(finish_rows(sums + 4, bias), finish_rows(sums + 6, bias));
    return vqmovun_high_s16(vqmovun_s16(top), bottom);
}

ALWAYS_INLINE void clear_sums(int32x4_t sums[STRIP_ROWS / 2])
{
    UNROLL
    for (int i = 0; i < STRIP_ROWS / 2; i++)
        sums[i] = vdupq_n_s32(0);
}

/* One dot of the quad at the cursor, on all 16 rows. */
ALWAYS_INLINE uint8x16_t across_dot(const struct across_job *job, struct across_cursor at, int dot,
                                    uint8x16_t *luma)
{
    const struct across_table *tables = job->tables;
    int32x4_t sums[STRIP_ROWS / 2];
    clear_sums(sums);
    for (int term = 0; term < tables->terms; term++, at.starts += QUAD_DOTS) {
        const struct column *column = column_at(job->columns, at.starts[dot]);
        for (int i = 0; i < tables->length[term]; i++, at.weights += QUAD_DOTS)
            add_column(sums, column + i * tables->step[term], at.weights + dot);
        if (term == 0 && job->luma_offset)
            *luma = finish_dot(job, sums);
        if (term == 0 && tables->luma_apart)
            clear_sums(sums);
    }
    return finish_dot(job, sums);
}

/* Four perfect shuffles transpose 16 x 16 bytes. */
static void store_block(const struct across_job *job, ptrdiff_t x,
                        const uint8x16_t dots[BLOCK_DOTS])
{
    uint8x16_t v[5][BLOCK_DOTS];
    UNROLL
    for (int round = 0; round < 4; round++) {
        const uint8x16_t *from = round ? v[round] : dots;
        UNROLL
        for (int i = 0; i < BLOCK_DOTS / 2; i++) {
            v[round + 1][2 * i] = vzip1q_u8(from[i], from[i + BLOCK_DOTS / 2]);
            v[round + 1][2 * i + 1] = vzip2q_u8(from[i], from[i + BLOCK_DOTS / 2]);
        }
    }
    UNROLL
    for (int row = 0; row < STRIP_ROWS; row++)
        vst1q_u8(job->rows[row] + x, v[4][row]);
}

static void filter_across(const struct across_job *job)
{
    struct across_cursor at = across_begin(job);
    uint8x16_t dots[BLOCK_DOTS], luma[BLOCK_DOTS] = {0};
    for (int x = 0; x < job->dots; x += BLOCK_DOTS) {
        for (int first = 0; first < BLOCK_DOTS; first += QUAD_DOTS) {
            for (int dot = 0; dot < QUAD_DOTS; dot++)
                dots[first + dot] = across_dot(job, at, dot, &luma[first + dot]);
            at.starts += QUAD_DOTS * job->tables->terms;
            at.weights += QUAD_DOTS * job->tables->total_length;
        }
        store_block(job, x, dots);
        if (job->luma_offset)
            store_block(job, x + job->luma_offset, luma);
    }
}

/* The weights of each row add up to 0, so centred samples give the same sums. */
ALWAYS_INLINE void find_beats(const struct notch_job *job, int x, int16x8_t beats[2])
{
    int16x8_t low = vdupq_n_s16(0), high = low;
    UNROLL
    for (int i = 0; i < NOTCH_ROWS * NOTCH_TAPS; i++) {
        int row = i / NOTCH_TAPS, tap = i % NOTCH_TAPS;
        if (notch_weight(row, tap) == 0)
            continue;
        uint8x16_t luma = vld1q_u8(job->luma[row][0] + x + tap);
        if (row > 0)
            luma = vrhaddq_u8(luma, vld1q_u8(job->luma[row][1] + x + tap));
        int8x16_t samples = centre(luma), weight = vdupq_n_s8((int8_t)notch_weight(row, tap));
        low = vmlal_s8(low, vget_low_s8(samples), vget_low_s8(weight));
        high = vmlal_high_s8(high, samples, weight);
    }
    beats[0] = vqrdmulhq_n_s16(low, NOTCH_UNIT_Q15);
    beats[1] = vqrdmulhq_n_s16(high, NOTCH_UNIT_Q15);
}

static void notch(const struct notch_job *shared)
{
    const struct notch_job job = *shared;
    for (int next = 0; next < job.count; next += VECTOR_BYTES) {
        int x = span_start(next, VECTOR_BYTES, job.count);
        int16x8_t beats[2];
        find_beats(&job, x, beats);
        uint8x16_t dots = vld1q_u8(job.dots + x);
        int16x8_t low = vreinterpretq_s16_u16(vmovl_u8(vget_low_u8(dots))) - beats[0];
        int16x8_t high = vreinterpretq_s16_u16(vmovl_high_u8(dots)) - beats[1];
        vst1q_u8(job.out + x, vqmovun_high_s16(vqmovun_s16(low), high));
    }
}

const struct kernels *kernels_neon(void)
{
    static const struct kernels kernels = {SIMD_NEON, filter_down, transpose, filter_across, notch};
    return &kernels;
}
#else
const struct kernels *kernels_neon(void)
{
    return NULL;
}
#endif
