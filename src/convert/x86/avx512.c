/* Needs VNNI, which also leaves out the first processors with AVX-512, whose clock it slows. */
#include "convert/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")))
#define V(intrinsic) _mm512_##intrinsic

enum { VECTOR_BYTES = 64 };

typedef __m512i vector;
typedef uint16_t sums_16 __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t sums_32 __attribute__((vector_size(VECTOR_BYTES)));

TARGET ALWAYS_INLINE __m512i load(const void *from)
{
    return _mm512_loadu_si512(from);
}

TARGET ALWAYS_INLINE void store(void *to, __m512i value)
{
    _mm512_storeu_si512(to, value);
}

/* Unpacking works within 128-bit lanes. This puts its results back in order. */
TARGET ALWAYS_INLINE void store_unpacked(int16_t *to, __m512i low, __m512i high)
{
    store(to, _mm512_permutex2var_epi64(low, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high));
    store(to + 32,
          _mm512_permutex2var_epi64(low, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), high));
}

TARGET ALWAYS_INLINE __m512i in_every_lane(__m128i value)
{
    return _mm512_broadcast_i32x4(value);
}

TARGET ALWAYS_INLINE sums_32 add_products(sums_32 sums, __m512i a, __m512i b)
{
    return (sums_32)_mm512_dpwssd_epi32((__m512i)sums, a, b);
}

#include "convert/x86/any_width.h"

TARGET ALWAYS_INLINE void transpose_32(const int16_t *levels, int x, const __m512i *shuffle,
                                       struct column *columns)
{
    __m512i v[STRIP_ROWS];
    UNROLL
    for (int row = 0; row < STRIP_ROWS; row++) {
        v[row] = load(&levels[row * TILE_SAMPLES + x]);
        if (shuffle)
            v[row] = _mm512_shuffle_epi8(v[row], *shuffle);
    }
    UNROLL
    for (int row = 0; row < STRIP_ROWS; row += 4)
        transpose_4(v + row);
    UNROLL
    for (int i = 0; i < 4; i++) {
        __m512i a = _mm512_shuffle_i32x4(v[i], v[i + 4], 0x44);
        __m512i b = _mm512_shuffle_i32x4(v[i], v[i + 4], 0xEE);
        __m512i c = _mm512_shuffle_i32x4(v[i + 8], v[i + 12], 0x44);
        __m512i d = _mm512_shuffle_i32x4(v[i + 8], v[i + 12], 0xEE);
        _mm512_store_si512(&columns[i], _mm512_shuffle_i32x4(a, c, 0x88));
        _mm512_store_si512(&columns[i + 4], _mm512_shuffle_i32x4(a, c, 0xDD));
        _mm512_store_si512(&columns[i + 8], _mm512_shuffle_i32x4(b, d, 0x88));
        _mm512_store_si512(&columns[i + 12], _mm512_shuffle_i32x4(b, d, 0xDD));
    }
}

TARGET static void transpose(const int16_t *levels, int samples, const uint8_t *shuffle,
                             struct column *columns)
{
    if (shuffle) {
        __m512i order = in_every_lane(_mm_loadu_si128((const void *)shuffle));
        for (int x = 0; x < samples; x += 32)
            transpose_32(levels, x, &order, columns + x / 2);
    } else {
        for (int x = 0; x < samples; x += 32)
            transpose_32(levels, x, NULL, columns + x / 2);
    }
}

/* What make_blocks() may take as constant. */
enum across_kind {
    ACROSS_ANY,
    ACROSS_WITH_LUMA,
    ACROSS_ENLARGED_GREY, /* one term of CUBIC_COLUMNS, whose loop would cost more than its work */
};

enum { CUBIC_COLUMNS = 3 };

/* Adds one column of each dot's run. */
TARGET ALWAYS_INLINE void add_columns(const struct column *columns, struct across_cursor *at,
                                      sums_32 sums[QUAD_DOTS])
{
    UNROLL
    for (int dot = 0; dot < QUAD_DOTS; dot += 2, at->weights += 2) {
        /* Loads are the limit, so one brings the weights of two dots. */
        __m512i two = in_every_lane(_mm_loadu_si128((const void *)at->weights));
        sums[dot] = add_products(sums[dot], _mm512_unpacklo_epi64(two, two),
                                 load(column_at(columns, at->starts[dot])));
        sums[dot + 1] = add_products(sums[dot + 1], _mm512_unpackhi_epi64(two, two),
                                     load(column_at(columns, at->starts[dot + 1])));
    }
}

TARGET ALWAYS_INLINE void add_term(const struct across_job *job, enum across_kind kind, int term,
                                   struct across_cursor *at, sums_32 sums[QUAD_DOTS])
{
    const struct column *columns = job->columns;
    if (kind == ACROSS_ENLARGED_GREY) {
        UNROLL
        for (int i = 0; i < CUBIC_COLUMNS; i++)
            add_columns(columns + i, at, sums);
    } else {
        const struct column_weights *end = at->weights + job->tables->length[term] * QUAD_DOTS;
        do {
            add_columns(columns, at, sums);
            columns += job->tables->step[term];
        } while (at->weights != end);
    }
    at->starts += QUAD_DOTS;
}

TARGET ALWAYS_INLINE void across_quad(const struct across_job *job, enum across_kind kind,
                                      struct across_cursor *at, __m512i *dots, __m512i *luma)
{
    const sums_32 bias = (sums_32)_mm512_set1_epi32(job->tables->bias);
    sums_32 sums[QUAD_DOTS] = {bias, bias, bias, bias};
    add_term(job, kind, 0, at, sums);
    if (kind == ACROSS_WITH_LUMA)
        *luma = pack_quad(sums);
    if (kind == ACROSS_WITH_LUMA && job->tables->luma_apart)
        sums[0] = sums[1] = sums[2] = sums[3] = bias;
    for (int term = 1; kind != ACROSS_ENLARGED_GREY && term < job->tables->terms; term++)
        add_term(job, kind, term, at, sums);
    *dots = pack_quad(sums);
}

TARGET ALWAYS_INLINE void store_dots(uint8_t *const *rows, ptrdiff_t x, __m512i quads[4])
{
    transpose_4(quads);
    UNROLL
    for (int i = 0; i < 4; i++) {
        _mm_storeu_si128((void *)(rows[i] + x), _mm512_castsi512_si128(quads[i]));
        _mm_storeu_si128((void *)(rows[i + 4] + x), _mm512_extracti32x4_epi32(quads[i], 1));
        _mm_storeu_si128((void *)(rows[i + 8] + x), _mm512_extracti32x4_epi32(quads[i], 2));
        _mm_storeu_si128((void *)(rows[i + 12] + x), _mm512_extracti32x4_epi32(quads[i], 3));
    }
}

TARGET ALWAYS_INLINE void make_blocks(const struct across_job *job, enum across_kind kind)
{
    struct across_cursor at = across_begin(job);
    for (int x = 0; x < job->dots; x += BLOCK_DOTS) {
        __m512i dots[4], luma[4];
        UNROLL
        for (int quad = 0; quad < 4; quad++)
            across_quad(job, kind, &at, &dots[quad], &luma[quad]);
        store_dots(job->rows, x, dots);
        if (kind == ACROSS_WITH_LUMA)
            store_dots(job->rows, x + job->luma_offset, luma);
    }
}

TARGET static void filter_across(const struct across_job *job)
{
    const struct across_table *tables = job->tables;
    if (job->luma_offset)
        make_blocks(job, ACROSS_WITH_LUMA);
    else if (tables->terms == 1 && tables->length[0] == CUBIC_COLUMNS && tables->step[0] == 1)
        make_blocks(job, ACROSS_ENLARGED_GREY);
    else
        make_blocks(job, ACROSS_ANY);
}
#endif

const struct kernels *kernels_avx512(void)
{
#ifdef __x86_64__
    static const struct kernels kernels = {SIMD_AVX512, filter_down, transpose, filter_across,
                                           notch};
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vnni"))
        return &kernels;
#endif
    return NULL;
}
