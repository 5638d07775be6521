#include "convert/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))
#define V(intrinsic) _mm256_##intrinsic

enum { VECTOR_BYTES = 32, HALF_ROWS = STRIP_ROWS / 2 };

typedef __m256i vector;
typedef uint16_t sums_16 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t sums_32 __attribute__((vector_size(VECTOR_BYTES)));

TARGET ALWAYS_INLINE __m256i load(const void *from)
{
    return _mm256_loadu_si256(from);
}

TARGET ALWAYS_INLINE void store(void *to, __m256i value)
{
    _mm256_storeu_si256(to, value);
}

TARGET ALWAYS_INLINE void store_unpacked(int16_t *to, __m256i low, __m256i high)
{
    store(to, _mm256_permute2x128_si256(low, high, 0x20));
    store(to + 16, _mm256_permute2x128_si256(low, high, 0x31));
}

TARGET ALWAYS_INLINE __m256i in_every_lane(__m128i value)
{
    return _mm256_broadcastsi128_si256(value);
}

TARGET ALWAYS_INLINE sums_32 add_products(sums_32 sums, __m256i a, __m256i b)
{
    return sums + (sums_32)_mm256_madd_epi16(a, b);
}

#include "convert/x86/any_width.h"

TARGET ALWAYS_INLINE void transpose_16(const int16_t *levels, int x, int top,
                                       const __m256i *shuffle, struct column *columns)
{
    __m256i v[HALF_ROWS];
    UNROLL
    for (int i = 0; i < HALF_ROWS; i++) {
        v[i] = load(&levels[(top + i) * TILE_SAMPLES + x]);
        if (shuffle)
            v[i] = _mm256_shuffle_epi8(v[i], *shuffle);
    }
    transpose_4(v);
    transpose_4(v + 4);
    UNROLL
    for (int i = 0; i < 4; i++) {
        _mm256_store_si256((void *)columns[i].rows[top],
                           _mm256_permute2x128_si256(v[i], v[i + 4], 0x20));
        _mm256_store_si256((void *)columns[i + 4].rows[top],
                           _mm256_permute2x128_si256(v[i], v[i + 4], 0x31));
    }
}

TARGET ALWAYS_INLINE void transpose_all(const int16_t *levels, int samples, const __m256i *shuffle,
                                        struct column *columns)
{
    for (int x = 0; x < samples; x += 16, columns += 8) {
        transpose_16(levels, x, 0, shuffle, columns);
        transpose_16(levels, x, HALF_ROWS, shuffle, columns);
    }
}

TARGET static void transpose(const int16_t *levels, int samples, const uint8_t *shuffle,
                             struct column *columns)
{
    if (shuffle) {
        __m256i order = in_every_lane(_mm_loadu_si128((const void *)shuffle));
        transpose_all(levels, samples, &order, columns);
    } else {
        transpose_all(levels, samples, NULL, columns);
    }
}

TARGET ALWAYS_INLINE void add_term(const struct across_job *job, int term, struct across_cursor *at,
                                   sums_32 sums[2][QUAD_DOTS])
{
    const struct column *columns = job->columns;
    const struct column_weights *end = at->weights + job->tables->length[term] * QUAD_DOTS;
    do {
        UNROLL
        for (int dot = 0; dot < QUAD_DOTS; dot++) {
            const struct column *column = column_at(columns, at->starts[dot]);
            __m256i weights = _mm256_broadcastq_epi64(_mm_loadl_epi64((const void *)at->weights++));
            sums[0][dot] += (sums_32)_mm256_madd_epi16(weights, load(column->rows[0]));
            sums[1][dot] += (sums_32)_mm256_madd_epi16(weights, load(column->rows[HALF_ROWS]));
        }
        columns += job->tables->step[term];
    } while (at->weights != end);
    at->starts += QUAD_DOTS;
}

TARGET ALWAYS_INLINE void start_sums(const struct across_job *job, sums_32 sums[2][QUAD_DOTS])
{
    UNROLL
    for (int dot = 0; dot < QUAD_DOTS; dot++)
        sums[0][dot] = sums[1][dot] = (sums_32)_mm256_set1_epi32(job->tables->bias);
}

/* The quads of a block, for the upper and the lower rows. */
struct block {
    __m256i halves[2][4];
};

TARGET ALWAYS_INLINE void keep_quad(struct block *block, int quad, sums_32 sums[2][QUAD_DOTS])
{
    block->halves[0][quad] = pack_quad(sums[0]);
    block->halves[1][quad] = pack_quad(sums[1]);
}

TARGET ALWAYS_INLINE void across_quad(const struct across_job *job, struct across_cursor *at,
                                      int quad, struct block *dots, struct block *luma)
{
    sums_32 sums[2][QUAD_DOTS];
    start_sums(job, sums);
    add_term(job, 0, at, sums);
    if (luma)
        keep_quad(luma, quad, sums);
    if (luma && job->tables->luma_apart)
        start_sums(job, sums);
    for (int term = 1; term < job->tables->terms; term++)
        add_term(job, term, at, sums);
    keep_quad(dots, quad, sums);
}

TARGET ALWAYS_INLINE void store_dots(uint8_t *const *rows, ptrdiff_t x, __m256i quads[4])
{
    transpose_4(quads);
    UNROLL
    for (int i = 0; i < 4; i++)
        _mm256_storeu2_m128i((void *)(rows[i + 4] + x), (void *)(rows[i] + x), quads[i]);
}

TARGET ALWAYS_INLINE void make_blocks(const struct across_job *job, bool with_luma)
{
    struct across_cursor at = across_begin(job);
    for (int x = 0; x < job->dots; x += BLOCK_DOTS) {
        struct block dots, luma;
        for (int quad = 0; quad < 4; quad++)
            across_quad(job, &at, quad, &dots, with_luma ? &luma : NULL);
        UNROLL
        for (int half = 0; half < 2; half++) {
            store_dots(job->rows + half * HALF_ROWS, x, dots.halves[half]);
            if (with_luma)
                store_dots(job->rows + half * HALF_ROWS, x + job->luma_offset, luma.halves[half]);
        }
    }
}

TARGET static void filter_across(const struct across_job *job)
{
    if (job->luma_offset)
        make_blocks(job, true);
    else
        make_blocks(job, false);
}
#endif

const struct kernels *kernels_avx2(void)
{
#ifdef __x86_64__
    static const struct kernels kernels = {SIMD_AVX2, filter_down, transpose, filter_across, notch};
    if (__builtin_cpu_supports("avx2"))
        return &kernels;
#endif
    return NULL;
}
