/* The kernels that are the same for AVX2 and AVX-512. Before including this, define TARGET,
 * VECTOR_BYTES, V() to name an intrinsic, KEEP_IN_REGISTER(), the types vector, sums_16 and
 * sums_32, and the functions load(), store(), in_every_lane() and add_products().
 *
 * Sums have their own types so that they stay in their registers. As plain vectors, GCC copies each
 * of them in every turn of a loop. */
#ifndef PANELD_CONVERT_X86_ANY_WIDTH_H
#define PANELD_CONVERT_X86_ANY_WIDTH_H

enum { SPAN_VECTORS = SPAN_BYTES / VECTOR_BYTES };

typedef int32_t signed_32 __attribute__((vector_size(VECTOR_BYTES)));

/* Keeps the compiler from loading it again for each use. */
TARGET ALWAYS_INLINE vector load_once(const void *from)
{
    vector value = load(from);
    KEEP_IN_REGISTER(value);
    return value;
}

TARGET ALWAYS_INLINE void down_copy(const uint8_t *source, const struct row_pair *pair, int pairs,
                                    int wide_shift, uint8_t *line)
{
    (void)pairs, (void)wide_shift;
    source += pair->offsets[0];
    UNROLL
    for (int x = 0; x < SPAN_BYTES; x += VECTOR_BYTES)
        store(line + x, load(source + x));
}

TARGET ALWAYS_INLINE void add_narrow(sums_16 sums[SPAN_VECTORS][2], const uint8_t *source,
                                     const struct row_pair *pair)
{
    const uint8_t *upper = source + pair->offsets[0], *lower = source + pair->offsets[1];
    vector weights = V(set1_epi32)(pair->weights.bits);
    UNROLL
    for (int i = 0; i < SPAN_VECTORS; i++) {
        vector a = load_once(upper + i * VECTOR_BYTES), b = load_once(lower + i * VECTOR_BYTES);
        sums[i][0] += (sums_16)V(maddubs_epi16)(V(unpacklo_epi8)(a, b), weights);
        sums[i][1] += (sums_16)V(maddubs_epi16)(V(unpackhi_epi8)(a, b), weights);
    }
}

TARGET ALWAYS_INLINE void down_narrow(const uint8_t *source, const struct row_pair *pair, int pairs,
                                      int wide_shift, uint8_t *line)
{
    (void)wide_shift;
    sums_16 sums[SPAN_VECTORS][2];
    UNROLL
    for (int i = 0; i < SPAN_VECTORS; i++)
        sums[i][0] = sums[i][1] = (sums_16){0} - (MID_LEVEL - DOWN_UNITY / 2);
    add_narrow(sums, source, pair);
    for (const struct row_pair *end = pair + pairs; ++pair < end;)
        add_narrow(sums, source, pair);
    UNROLL
    for (int i = 0; i < SPAN_VECTORS; i++) {
        vector centred = V(packs_epi16)(V(srai_epi16)((vector)sums[i][0], DOWN_SHIFT),
                                        V(srai_epi16)((vector)sums[i][1], DOWN_SHIFT));
        store(line + i * VECTOR_BYTES, V(add_epi8)(centred, V(set1_epi8)(INT8_MIN)));
    }
}

TARGET ALWAYS_INLINE void down_wide(const uint8_t *source, const struct row_pair *pair, int pairs,
                                    int wide_shift, uint8_t *line)
{
    sums_32 sums[SPAN_VECTORS][2];
    UNROLL
    for (int i = 0; i < SPAN_VECTORS; i++)
        sums[i][0] = sums[i][1] = (sums_32)V(set1_epi32)(-(MID_LEVEL << wide_shift));
    const struct row_pair *end = pair + pairs;
    do {
        const uint8_t *upper = source + pair->offsets[0], *lower = source + pair->offsets[1];
        vector weights = V(set1_epi32)(pair->weights.bits);
        UNROLL
        for (int i = 0; i < SPAN_VECTORS; i++) {
            vector a = load_once(upper + i * VECTOR_BYTES), b = load_once(lower + i * VECTOR_BYTES);
            sums[i][0] = add_products(sums[i][0], V(unpacklo_epi16)(a, b), weights);
            sums[i][1] = add_products(sums[i][1], V(unpackhi_epi16)(a, b), weights);
        }
    } while (++pair < end);
    UNROLL
    for (int i = 0; i < SPAN_VECTORS; i++)
        store(line + i * VECTOR_BYTES,
              V(packs_epi32)((vector)((signed_32)sums[i][0] >> wide_shift),
                             (vector)((signed_32)sums[i][1] >> wide_shift)));
}

TARGET static void filter_down(const struct down_job *job)
{
    if (job->bytes < SPAN_BYTES)
        kernels_c()->filter_down(job);
    else if (job->wide_shift)
        down_by_spans(*job, down_wide);
    else if (job->copies)
        down_by_spans(*job, down_copy);
    else
        down_by_spans(*job, down_narrow);
}

enum { NOTCH_LOADS = (NOTCH_TAPS + 1) / 2 };

/* This tap's weight and the next one's, as two bytes. */
ALWAYS_INLINE int16_t notch_weight_pair(int row, int tap)
{
    return (int16_t)((uint8_t)notch_weight(row, tap) | (uint8_t)notch_weight(row, tap + 1) << 8);
}

/* What to take from the even and the odd dots from x on. A load serves two taps of each. */
TARGET ALWAYS_INLINE void find_beats(const struct notch_job *job, int x, sums_16 beats[2])
{
    sums_16 sums[2] = {{0}, {0}};
    UNROLL
    for (int i = 0; i < NOTCH_ROWS * NOTCH_LOADS; i++) {
        int row = i / NOTCH_LOADS, tap = i % NOTCH_LOADS * 2;
        vector luma = load_once(job->luma[row][0] + x + tap);
        if (row > 0)
            luma = V(avg_epu8)(luma, load(job->luma[row][1] + x + tap));
        UNROLL
        for (int odd = 0; odd < 2; odd++)
            if (notch_weight_pair(row, tap - odd)) {
                sums[odd] += (sums_16)V(maddubs_epi16)(
                    luma, V(set1_epi16)(notch_weight_pair(row, tap - odd)));
                KEEP_IN_REGISTER(sums[odd]); /* or the compiler adds in an order that spills */
            }
    }
    beats[0] = (sums_16)V(mulhrs_epi16)((vector)sums[0], V(set1_epi16)(NOTCH_UNIT_Q15));
    beats[1] = (sums_16)V(mulhrs_epi16)((vector)sums[1], V(set1_epi16)(NOTCH_UNIT_Q15));
}

TARGET ALWAYS_INLINE void notch_vector(const struct notch_job *job, int channels, int x)
{
    const vector interleave =
        in_every_lane(_mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
    sums_16 beats[2];
    find_beats(job, x, beats);
    UNROLL
    for (int i = 0; i < channels; i++) {
        sums_16 dots = (sums_16)load(job->dots[i] + x);
        sums_16 even = (dots & UINT8_MAX) - beats[0], odd = (dots >> 8) - beats[1];
        store(job->out[i] + x,
              V(shuffle_epi8)(V(packus_epi16)((vector)even, (vector)odd), interleave));
    }
}

TARGET static void notch(const struct notch_job *job)
{
    notch_by_spans(job, VECTOR_BYTES, notch_vector);
}

#endif
