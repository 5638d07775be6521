#include "source/decode/reel.h"

#include <libavutil/avstring.h>
#include <libavutil/parseutils.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "source/fetch/kind.h"
#include "source/timing/timeline.h"

#define SIGNATURE "ffconcat version 1.0"
#define SPACES " \t\r\n"
#define LONGEST_US (INT64_C(1000000) * 1000000)

enum { LINE_BYTES = 8192 };

/* The points are the file's own timestamps. A time that is not given is 0. */
struct clip {
    char *path;
    int64_t in_ns, out_ns, duration_ns;
    bool warned_of;
};

struct reel {
    const struct settings *script;
    struct settings settings; /* the script's, but for the name and the format */
    struct clip *clips;
    int count, index;

    int64_t skip_ns;          /* what is left of the start */
    int64_t position_ns;      /* of the clip's in point, in the film */
    int64_t in_ns, length_ns; /* in the clip; a length of 0 is not known */
    int64_t played_ns;        /* from the in point to the end of its last frame */
    int64_t shift_ns, end_ns; /* from the clip's times to the film's; where the film has got to */
    bool still, has_shift;
};

static bool add_clip(struct reel *reel, const char *name)
{
    const char *script = reel->script->options.name, *slash = strrchr(script, '/');
    av_strstart(name, "file:", &name);
    if (!name[0] || strstr(name, "://"))
        return false;
    int folder_length = slash && name[0] != '/' ? (int)(slash - script) + 1 : 0;
    struct clip clip = {.path = av_asprintf("%s%.*s%s", name[0] == '/' || slash ? "" : "./",
                                            folder_length, script, name)};
    if (clip.path &&
        av_dynarray2_add((void **)&reel->clips, &reel->count, sizeof clip, (const uint8_t *)&clip))
        return true;
    av_free(clip.path);
    return false;
}

static bool take_directive(struct reel *reel, const char *key, const char *value)
{
    int64_t us = 0;
    if (!key[0] || key[0] == '#' || strcmp(key, "ffconcat") == 0)
        return true;
    if (strcmp(key, "file") == 0)
        return add_clip(reel, value);
    if (reel->count == 0 || av_parse_time(&us, value, 1) < 0 || us < 0 || us > LONGEST_US)
        return false;
    struct clip *clip = &reel->clips[reel->count - 1];
    int64_t *time_ns = strcmp(key, "duration") == 0   ? &clip->duration_ns
                       : strcmp(key, "inpoint") == 0  ? &clip->in_ns
                       : strcmp(key, "outpoint") == 0 ? &clip->out_ns
                                                      : NULL;
    if (time_ns)
        *time_ns = us * 1000;
    return time_ns;
}

static bool take_line(struct reel *reel, const char *line)
{
    char *key = av_get_token(&line, SPACES), *value = av_get_token(&line, SPACES);
    bool taken = key && value && take_directive(reel, key, value);
    av_free(key);
    av_free(value);
    return taken;
}

static bool read_script(struct reel *reel, FILE *file)
{
    char line[LINE_BYTES];
    bool understood = true;
    for (bool first = true; understood && fgets(line, sizeof line, file); first = false) {
        const char *text = line;
        av_strstart(line, "\xEF\xBB\xBF", &text);
        understood = (!first || reel->script->format || av_strstart(text, SIGNATURE, NULL)) &&
                     take_line(reel, text);
    }
    return understood && reel->count > 0;
}

struct reel *reel_read(const struct settings *settings)
{
    if ((settings->format && strcmp(settings->format->name, "concat") != 0) ||
        strcmp(settings->options.name, "-") == 0 || source_kind_of(settings) != KIND_FILE)
        return NULL;
    FILE *file = fopen(settings->options.name, "re");
    struct reel *reel = file ? calloc(1, sizeof *reel) : NULL;
    if (reel) {
        reel->script = settings;
        reel->settings = *settings;
        reel->settings.format = NULL;
        reel->settings.input_options = NULL;
        av_dict_copy(&reel->settings.input_options, settings->input_options, 0);
        av_dict_set(&reel->settings.input_options, "safe", NULL, 0);
        av_dict_set(&reel->settings.input_options, "auto_convert", NULL, 0);
    }
    if (reel && !read_script(reel, file)) {
        reel_destroy(reel);
        reel = NULL;
    }
    if (file)
        fclose(file);
    return reel;
}

void reel_destroy(struct reel *reel)
{
    if (!reel)
        return;
    for (int i = 0; i < reel->count; i++)
        av_free(reel->clips[i].path);
    av_free(reel->clips);
    av_dict_free(&reel->settings.input_options);
    free(reel);
}

void reel_rewind(struct reel *reel, int64_t start_ns)
{
    reel->index = -1;
    reel->skip_ns = start_ns;
    reel->position_ns = reel->played_ns = 0;
}

const struct settings *reel_next(struct reel *reel)
{
    if (reel->index >= 0 && reel->index < reel->count && reel->has_shift) {
        /* The last picture stays for as long as the script gives the clip. */
        int64_t held_ns = FFMAX(reel->clips[reel->index].duration_ns - reel->played_ns, 0);
        reel->end_ns += held_ns;
        reel->played_ns += held_ns;
    }
    reel->position_ns += reel->played_ns;
    reel->played_ns = 0;
    reel->has_shift = false;
    if (reel->index >= reel->count - 1)
        return NULL;
    reel->settings.options.name = reel->settings.title = reel->clips[++reel->index].path;
    return &reel->settings;
}

int64_t reel_enter(struct reel *reel, const struct demux_facts *facts)
{
    const struct clip *clip = &reel->clips[reel->index];
    int64_t origin_ns = av_clip64(facts->origin_ns, 0, INT64_MAX / 4);
    reel->still = facts->still;
    reel->in_ns = facts->still ? 0 : FFMAX(clip->in_ns - origin_ns, 0);
    reel->length_ns = clip->out_ns ? FFMAX(clip->out_ns - origin_ns - reel->in_ns, 1) : 0;
    if (clip->duration_ns && (!reel->length_ns || clip->duration_ns < reel->length_ns))
        reel->length_ns = clip->duration_ns;
    int64_t length_ns = reel->length_ns ? reel->length_ns : facts->duration_ns - reel->in_ns;
    if (reel->skip_ns > 0 && (length_ns > 0 || facts->still) && reel->skip_ns >= length_ns) {
        reel->played_ns = FFMAX(length_ns, 0);
        reel->skip_ns -= reel->played_ns;
        return -1;
    }
    return reel->in_ns + reel->skip_ns;
}

bool reel_place(struct reel *reel, struct frame_notes *notes)
{
    int64_t into_ns = reel->still ? reel->skip_ns : notes->position_ns - reel->in_ns;
    int64_t left_ns = reel->length_ns - into_ns;
    if (reel->length_ns && reel->has_shift && left_ns < NS_PER_MS)
        return false;
    if (reel->length_ns && (reel->still || notes->duration_ns > left_ns))
        notes->duration_ns = FFMAX(left_ns, 1);
    if (!reel->has_shift)
        reel->shift_ns = reel->end_ns - notes->time_ns;
    reel->has_shift = true;
    reel->skip_ns = 0;
    notes->time_ns += reel->shift_ns;
    notes->position_ns = reel->position_ns + FFMAX(into_ns, 0);
    reel->played_ns = into_ns + notes->duration_ns;
    reel->end_ns = notes->time_ns + notes->duration_ns;
    return true;
}

bool reel_has_played(const struct reel *reel)
{
    return reel->end_ns > 0;
}

void reel_skip(struct reel *reel, const struct error *cause)
{
    struct clip *clip = &reel->clips[reel->index];
    if (!clip->warned_of)
        log_line(LEVEL_WARNING, "%s: skipped %s: %s", reel->script->title, clip->path, cause->text);
    clip->warned_of = true;
}
