/* The converter's inner loops. kernels.c states what each one means, and every SIMD variant gives
 * the same bytes.
 *
 * A strip of 16 panel rows is made in three steps. filter_down() weighs source rows into a tile of
 * 16-bit levels. transpose() turns the tile into columns, so that one vector holds the same two
 * pixels of all 16 rows. filter_across() then weighs columns into dots: any scale and any dot
 * position costs only aligned loads and multiplies, and the colour matrix is in the weights.
 * On a delta grid, notch() follows; see notch.h. */
#ifndef PANELD_CONVERT_KERNELS_H
#define PANELD_CONVERT_KERNELS_H

#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "convert/convert.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

enum {
    CACHE_LINE_BYTES = 64,
    STRIP_ROWS = 16,
    TILE_SAMPLES = 128,
    TRANSPOSE_SAMPLES = 32, /* transpose() takes a multiple of this */
    SHUFFLE_BYTES = 16,
    QUAD_DOTS = 4,
    BLOCK_DOTS = 16,
    MAX_TERMS = 3,
    NOTCH_SPAN_DOTS = 64, /* a SIMD variant of notch() needs at least this many */

    /* A level is (8-bit sample - MID_SAMPLE) * DOWN_UNITY, which leaves room for overshoot. */
    MID_SAMPLE = 128,
    DOWN_UNITY = 128,
    MID_LEVEL = MID_SAMPLE * DOWN_UNITY,
    ACROSS_UNITY = 8192,
    DOT_SHIFT = 20, /* DOWN_UNITY * ACROSS_UNITY */
    NOTCH_ROWS = 3,
    NOTCH_TAPS = 5,
    NOTCH_UNIT_Q15 = 607, /* 1/54 */
};

/* Two source rows and their weights. For 8-bit samples, the weights add up to at most DOWN_UNITY,
 * so that x86's saturating multiply never saturates. */
struct row_pair {
    ptrdiff_t offsets[2]; /* in bytes */
    union {
        int8_t narrow[4]; /* for 8-bit samples: the two weights, twice */
        int16_t wide[2];  /* for 10-bit samples */
        int32_t bits;
    } weights;
};

/* Rows of TILE_SAMPLES levels. transpose() may start within the first, and so run past the last. */
struct tile {
    alignas(CACHE_LINE_BYTES) int16_t levels[STRIP_ROWS * TILE_SAMPLES + TRANSPOSE_SAMPLES];
};

/* Source rows that the next job will read first. A tile is too narrow for the processor to foresee
 * them, so a SIMD variant prefetches `rows` of them for each row that it makes. */
struct lookahead {
    uintptr_t next; /* not a pointer, since it may run past the plane */
    ptrdiff_t step_bytes;
    int rows;
};

struct down_job {
    const uint8_t *source;
    int samples; /* a SIMD variant takes only whole tiles */
    bool wide;
    int rows, pairs_per_row;
    const struct row_pair *pairs;
    struct lookahead ahead;
    struct tile *tile;
};

/* Two neighbouring levels of one component, for each row of the strip. */
struct column {
    alignas(CACHE_LINE_BYTES) int16_t rows[STRIP_ROWS][2];
};

/* What a dot takes from one column, on the strip's even and odd rows. */
struct column_weights {
    alignas(8) int16_t parity[2][2];
};

/* A dot is the bias plus a few terms, each a weighted run of columns. The bias and the first term
 * alone are the dot's luma. */
struct across_table {
    int32_t bias;
    int terms;
    bool luma_apart;                /* the first term is only for the luma, and not in the dot */
    int length[MAX_TERMS];          /* columns in a run */
    int step[MAX_TERMS];            /* from one to the next */
    int total_length;               /* of all terms */
    uint32_t *starts;               /* [quad][term][dot]: a run's first column, in bytes */
    struct column_weights *weights; /* [quad][term][column][dot] */
};

struct across_job {
    const struct across_table *tables;
    const struct column *columns;
    int first_dot, dots;       /* multiples of BLOCK_DOTS */
    uint8_t *rows[STRIP_ROWS]; /* where first_dot goes */
    ptrdiff_t luma_offset;     /* from a dot to where its luma goes; 0 if that is not wanted */
};

/* Row 0 is the dot's own, and rows 1 and 2 are that far above and below it. Those above and below
 * are averaged first. Dot x takes luma[row][...][x + tap]; a variant may read one further. */
struct notch_job {
    const uint8_t *dots;
    const uint8_t *luma[NOTCH_ROWS][2];
    uint8_t *out;
    int count;
};

ALWAYS_INLINE int notch_weight(int row, int tap)
{
    static const int weights[NOTCH_ROWS][NOTCH_TAPS] = {
        {-7, -7, 28, -7, -7}, {8, -8, -8, 8, 0}, {2, 2, -8, 2, 2}};
    return tap >= 0 && tap < NOTCH_TAPS ? weights[row][tap] : 0;
}

struct kernels {
    enum simd simd;
    void (*filter_down)(const struct down_job *job);
    /* `shuffle`, unless NULL, reorders the bytes of every 8 levels first. For packed formats, it
     * brings the levels of one component together. */
    void (*transpose)(const int16_t *levels, int samples, const uint8_t *shuffle,
                      struct column *columns);
    void (*filter_across)(const struct across_job *job);
    void (*notch)(const struct notch_job *job);
};

/* Each is NULL where the processor lacks the instructions. */
const struct kernels *kernels_c(void);
const struct kernels *kernels_avx2(void);
const struct kernels *kernels_avx512(void);
const struct kernels *kernels_neon(void);
const struct kernels *kernels_find(enum simd simd);

/* The rest is shared by the variants. */

/* A place in an across_table's tables, which are read from start to end. */
struct across_cursor {
    const uint32_t *starts;
    const struct column_weights *weights;
};

static inline struct across_cursor across_begin(const struct across_job *job)
{
    const struct across_table *tables = job->tables;
    return (struct across_cursor){tables->starts + job->first_dot * tables->terms,
                                  tables->weights + job->first_dot * tables->total_length};
}

static inline const struct column *column_at(const struct column *columns, uint32_t bytes)
{
    return (const void *)((const char *)columns + bytes);
}

/* Where the span at x starts, so that the last one ends at `end`. */
static inline int span_start(int x, int span, int end)
{
    return x + span <= end ? x : end - span;
}

ALWAYS_INLINE void prefetch_rows(struct lookahead *ahead, bool wide)
{
    const unsigned bytes = wide ? 2 * TILE_SAMPLES : TILE_SAMPLES;
    for (int i = 0; i < ahead->rows; i++, ahead->next += (uintptr_t)ahead->step_bytes) {
        UNROLL
        for (unsigned byte = 0; byte < bytes; byte += CACHE_LINE_BYTES)
            __builtin_prefetch((const void *)(ahead->next + byte)); /* NOLINT(*-int-to-ptr) */
    }
}

/* Makes a span of levels from the samples at `source`. */
typedef void down_span(const uint8_t *source, const struct row_pair *pair,
                       const struct row_pair *end, int16_t *levels);

/* Works on a copy of the job, which the compiler knows that no store changes. */
ALWAYS_INLINE void down_by_spans(struct down_job job, bool wide, int span, down_span *filter)
{
    for (int row = 0; row < job.rows; row++, job.pairs += job.pairs_per_row) {
        prefetch_rows(&job.ahead, wide);
        for (int x = 0; x < TILE_SAMPLES; x += span)
            filter(job.source + (x << wide), job.pairs, job.pairs + job.pairs_per_row,
                   &job.tile->levels[row * TILE_SAMPLES + x]);
    }
}

#endif
