/* A sound card for ALSA to load, with a buffer and a crystal of its own that is 0.05 % fast. It
 * plays by the system's clock, writes the time of each click to the file "heard", and is there only
 * while the file "plugged" is. */
#define PIC /* ALSA's sign of a shared library */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

#include "base/clock.h"

enum { LOUD = 6000, CLICK_FRAMES = 2400, FRAME_BYTES = 4 };

#define FRAME_NS (1e9 / 48000 / 1.0005)

struct card {
    snd_pcm_ioplug_t io;
    int64_t start_ns;          /* 0 until it runs */
    int64_t written, loud;     /* frames */
    int64_t unheard[8], count; /* clicks that were written before it started */
};

static void note_clicks(struct card *card)
{
    FILE *file = card->start_ns && card->count ? fopen("heard", "a") : NULL;
    if (!file)
        return;
    for (int i = 0; i < card->count; i++)
        fprintf(file, "%.0f\n", (double)card->start_ns + (double)card->unheard[i] * FRAME_NS);
    fclose(file);
    card->count = 0;
}

static int prepare(snd_pcm_ioplug_t *io)
{
    struct card *card = io->private_data;
    card->start_ns = card->written = card->count = 0;
    card->loud = -CLICK_FRAMES;
    return access("plugged", F_OK) == 0 ? 0 : -ENODEV;
}

static int start(snd_pcm_ioplug_t *io)
{
    struct card *card = io->private_data;
    card->start_ns = clock_now_ns();
    note_clicks(card);
    return 0;
}

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io)
{
    const struct card *card = io->private_data;
    int64_t played =
        card->start_ns ? (int64_t)((double)(clock_now_ns() - card->start_ns) / FRAME_NS) : 0;
    if (access("plugged", F_OK) != 0)
        return -ENODEV;
    return played > card->written ? -EPIPE : (snd_pcm_sframes_t)played;
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t size)
{
    struct card *card = io->private_data;
    const int16_t *levels = (const int16_t *)areas->addr + 2 * offset;
    for (snd_pcm_uframes_t i = 0; i < size; i++, card->written++)
        if (abs(levels[2 * i]) >= LOUD && card->written - card->loud >= CLICK_FRAMES)
            card->loud = card->unheard[card->count++ % 8] = card->written;
    note_clicks(card);
    return (snd_pcm_sframes_t)size;
}

static int close_card(snd_pcm_ioplug_t *io)
{
    free(io->private_data);
    return 0;
}

SND_PCM_PLUGIN_DEFINE_FUNC(card);
SND_PCM_PLUGIN_DEFINE_FUNC(card)
{
    static const snd_pcm_ioplug_callback_t calls = {.prepare = prepare,
                                                    .start = start,
                                                    .stop = prepare,
                                                    .pointer = pointer,
                                                    .transfer = transfer,
                                                    .close = close_card};
    (void)root, (void)conf;
    struct card *card = access("plugged", F_OK) == 0 ? calloc(1, sizeof *card) : NULL;
    if (!card)
        return -ENOENT;
    card->io = (snd_pcm_ioplug_t){.version = SND_PCM_IOPLUG_VERSION,
                                  .name = "card",
                                  .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
                                  .poll_fd = -1,
                                  .callback = &calls,
                                  .private_data = card};
    int code = snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (code < 0) {
        free(card);
        return code;
    }
    /* A quarter of a second, as a Bluetooth speaker has. */
    snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_BUFFER_BYTES, 12000 * FRAME_BYTES,
                                    12000 * FRAME_BYTES);
    snd_pcm_ioplug_set_param_minmax(&card->io, SND_PCM_IOPLUG_HW_PERIODS, 4, 4);
    *pcmp = card->io.pcm;
    return 0;
}
SND_PCM_PLUGIN_SYMBOL(card)
