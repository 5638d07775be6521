#include "pipeline/player.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "pipeline/pacer.h"
#include "source/pattern/pattern.h"

struct player {
    struct source *source; /* NULL for a pattern */
    struct source_info info;
    int64_t played_ticks;
    struct source_pick last_pick;

    char pattern_name[PATH_MAX], pattern_filter[sizeof((struct input *)NULL)->filter];
    int rotate_degrees;
    struct dot_grid canvas;
    struct pattern *pattern; /* the one asked for, or a source's card */
    struct source_frame drawn;
};

static struct source *open_source(const struct player_request *request, const atomic_bool *cancel,
                                  struct error *error)
{
    const struct input *input = &request->input;
    const char *input_options[MOST_INPUT_OPTIONS];
    for (int i = 0; i < input->options.count; i++)
        input_options[i] = input->options.text[i];
    struct source_options options = {
        .name = input->name,
        .input_format = input->format[0] ? input->format : NULL,
        .input_options = input_options,
        .input_option_count = input->options.count,
        .filter = input->filter[0] ? input->filter : NULL,
        .rotate_degrees = input->rotate,
        .crop = {input->crop.width, input->crop.height, input->crop.x, input->crop.y},
        .scan = (enum source_scan)input->scan,
        .wants_fields = request->wants_fields,
        .loop = input->loop,
        .start_ns = input->start_ns,
        .patient = request->patient,
        .pace = (enum wanted_pace)input->pace,
        .no_signal_ns = input->no_signal_ns,
        .genlock = input->genlock,
        .tls_verify = input->tls_verify,
    };
    memcpy(options.programme, input->programme, sizeof options.programme);
    memcpy(options.video_stream, input->video_stream, sizeof options.video_stream);
    memcpy(options.audio_stream, input->audio_stream, sizeof options.audio_stream);
    return source_open(&options, cancel, error);
}

struct player *player_open(const struct player_request *request, const atomic_bool *cancel,
                           struct error *error)
{
    const char *pattern = after_prefix(request->input.name, "pattern:");
    struct player *player = calloc(1, sizeof *player);
    if (!player) {
        (void)fail_memory(error);
        return NULL;
    }
    snprintf(player->pattern_name, sizeof player->pattern_name, "%s",
             pattern ? pattern : "no-signal");
    /* A source's filter is made for that source, and not for its card. */
    snprintf(player->pattern_filter, sizeof player->pattern_filter, "%s",
             pattern ? request->input.filter : "");
    player->rotate_degrees = request->input.rotate;
    player->info.still = true;
    player->drawn.serial = UINT64_C(1) << 63; /* beyond any source's */
    if (pattern)
        return player;
    player->source = open_source(request, cancel, error);
    if (!player->source) {
        free(player);
        return NULL;
    }
    player->info = source_describe(player->source);
    return player;
}

void player_close(struct player *player)
{
    if (!player)
        return;
    if (player->source)
        source_close(player->source);
    pattern_destroy(player->pattern);
    free(player);
}

const struct source_info *player_info(const struct player *player)
{
    return &player->info;
}

static bool draw(struct player *player, struct error *error)
{
    if (player->pattern)
        return true;
    player->pattern = pattern_draw_dressed(player->pattern_name, &player->canvas,
                                           player->rotate_degrees, player->pattern_filter, error);
    if (!player->pattern)
        return false;
    player->drawn.picture = *pattern_picture(player->pattern);
    player->drawn.serial++;
    player->drawn.ready_ns = clock_now_ns();
    return true;
}

bool player_set_canvas(struct player *player, const struct dot_grid *canvas, struct error *error)
{
    if (!dot_grids_match(canvas, &player->canvas)) {
        player->canvas = *canvas;
        pattern_destroy(player->pattern);
        player->pattern = NULL;
    }
    return player->source || draw(player, error);
}

void player_await(struct player *player, int64_t since_ns, int64_t until_ns)
{
    if (player->source)
        source_await(player->source, since_ns, until_ns);
    else
        clock_sleep_until(until_ns);
}

struct source_pick player_pick(struct player *player, int field_ticks, const atomic_bool *wait,
                               struct error *error)
{
    if (!player->source)
        return (struct source_pick){.state = SOURCE_PLAYING, .frame = &player->drawn};
    player->last_pick.dropped = 0;
    if (field_ticks > 0) {
        player->last_pick = source_pick(player->source, ticks_to_ns(player->played_ticks),
                                        ticks_to_ns(field_ticks), wait, error);
        player->played_ticks += field_ticks;
    }
    struct source_pick pick = player->last_pick;
    if (pick.state == SOURCE_NO_SIGNAL) {
        pick.frame = &player->drawn;
        if (!draw(player, error))
            pick.state = SOURCE_FAILED;
    }
    return pick;
}
