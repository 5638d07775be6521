/* Linked into a copy of paneld with the linker's --wrap, this has the converter, the peers and
 * memcpy take turns at the frames that the daemon plays. So each finds its frame, and the caches,
 * as the decoder and the pipeline leave them. At exit it prints their median microseconds of CPU
 * time: each peer's, memcpy's, and the converter's with the sealing of its rows. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "peers.h"
#include "wire/stream.h"

enum { COPY = PEER_KINDS, CONVERTER, RUNNERS };

/* The first frame of a turn does not count, since the runner's own tables have gone cold. */
enum { TURN_FRAMES = 4, MOST_TIMES = 4096 };

/* The wrappers have no context of their own. Only the pipeline's thread touches this. */
static struct {
    struct dot_grid grid;
    struct peer *peers[PEER_KINDS];
    struct picture copy;
    int frames, counts[RUNNERS];
    double times_us[RUNNERS][MOST_TIMES];
    double *unsealed_us; /* the time that the sealing belongs to, or NULL */
} race;

__typeof__(converter_create) __real_converter_create, __wrap_converter_create;
__typeof__(converter_run) __real_converter_run, __wrap_converter_run;
__typeof__(wire_stream_seal) __real_wire_stream_seal, __wrap_wire_stream_seal;

struct converter *__wrap_converter_create(const struct convert_settings *settings,
                                          struct error *error)
{
    race.grid = settings->grid;
    return __real_converter_create(settings, error);
}

static void line_up(const struct picture *shape)
{
    if (shape->format != PICTURE_YUV8 || shape->field != PICTURE_FRAME)
        die("the race needs progressive yuv420p video");
    struct peer_target target = {
        .width = race.grid.width, .height = race.grid.rows, .grey = !race.grid.delta};
    for (enum peer_kind kind = PEER_SWSCALE; kind < PEER_KINDS; kind++)
        race.peers[kind] = peer_create(kind, shape, target);
    race.copy = *shape;
    frame_allocate(&race.copy);
}

static void copy_samples(const struct picture *picture)
{
    for (int plane = 0; plane < (race.grid.delta ? 3 : 1); plane++)
        for (int y = 0, rows = plane_rows(picture, plane), bytes = plane_row_bytes(picture, plane);
             y < rows; y++)
            memcpy(frame_row(&race.copy, plane, y), frame_row(picture, plane, y), (size_t)bytes);
}

bool __wrap_converter_run(struct converter *converter, const struct picture *picture,
                          uint8_t *const *rows, struct error *error)
{
    race.unsealed_us = NULL;
    if (picture->dot_exact) /* a card */
        return __real_converter_run(converter, picture, rows, error);
    if (race.frames == 0)
        line_up(picture);
    int runner = race.frames / TURN_FRAMES % RUNNERS;
    bool done = true;
    double began_us = cpu_us();
    if (runner == CONVERTER)
        done = __real_converter_run(converter, picture, rows, error);
    else if (runner == COPY)
        copy_samples(picture);
    else
        peer_run(race.peers[runner], picture);
    double took_us = cpu_us() - began_us;
    if (race.frames++ % TURN_FRAMES > 0 && race.counts[runner] < MOST_TIMES) {
        double *time_us = &race.times_us[runner][race.counts[runner]++];
        *time_us = took_us;
        race.unsealed_us = runner == CONVERTER ? time_us : NULL;
    }
    return done;
}

void __wrap_wire_stream_seal(struct wire_stream *stream)
{
    double began_us = cpu_us();
    __real_wire_stream_seal(stream);
    if (race.unsealed_us)
        *race.unsealed_us += cpu_us() - began_us;
    race.unsealed_us = NULL;
}

__attribute__((destructor)) static void print_medians(void)
{
    for (int runner = 0; race.counts[CONVERTER] > 0 && runner < RUNNERS; runner++)
        printf("%.0f%c", median_of(race.times_us[runner], race.counts[runner]),
               runner == CONVERTER ? '\n' : ' ');
}
