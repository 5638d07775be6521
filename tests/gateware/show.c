#include "gateware/show.h"

#include <stdlib.h>

static bool write_bytes(void *context, const uint8_t *data, size_t size, struct error *error)
{
    (void)error;
    bytes_add(context, data, size);
    return true;
}

static struct wire_sink sink_of(struct show *show)
{
    return (struct wire_sink){write_bytes, &show->bytes};
}

struct show *show_create(const char *panel, const char *mode)
{
    struct error error;
    struct show *show = calloc(1, sizeof *show);
    ck_assert(show);
    ck_assert_msg(panel_load(&show->panel, panel, &error), "%s", error.text);
    const struct panel_mode *found = panel_find_mode(&show->panel, mode, &error);
    ck_assert_msg(found, "%s", error.text);
    show->mode = *found;
    show->panel.timing.settle_ms = 0;
    show->panel.timing.black_fields = 1;
    return show;
}

void show_begin(struct show *show, bool mirror, bool flip)
{
    struct error error;
    ck_assert_msg((show->elastic ? wire_program_build_elastic : wire_program_build)(
                      &show->program, &show->panel, &show->mode, mirror, flip, &error),
                  "%s", error.text);
    show->program.registers[WIRE_REG_IDLE_FIELDS] = 4;
    wire_levels_build(&show->levels, &show->panel, &(struct panel_tone){.contrast = 1});
    wire_stream_destroy(show->stream);
    show->stream = wire_stream_create(&show->program, &show->levels);
    ck_assert(show->stream && wire_send_setup(show->stream, sink_of(show), &error));
}

void show_noise(uint8_t *samples, int count, uint64_t seed, int row)
{
    seed = seed * WIRE_FIELD_MAX_LINES + (uint64_t)row;
    for (int i = 0; i < count; i++)
        samples[i] = (uint8_t)random_next(&seed);
}

void show_field(struct show *show, uint64_t seed)
{
    struct error error;
    for (int row = 0; row < show->program.rows; row++)
        show_noise(wire_stream_rows(show->stream)[row], show->program.row_samples, seed, row);
    wire_stream_seal(show->stream);
    ck_assert(wire_send_field(show->stream, sink_of(show), &error));
}

void show_end(struct show *show)
{
    struct error error;
    ck_assert(wire_send_stop(sink_of(show), &error));
}

void show_destroy(struct show *show)
{
    wire_stream_destroy(show->stream);
    free(show->bytes.data);
    free(show);
}
