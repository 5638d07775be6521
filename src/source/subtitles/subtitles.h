/* Draws a source's subtitles, from its own stream or from a file, into its frames. They are drawn
 * after any turn, crop and filter, and pass through no filter graph. */
#ifndef PANELD_SOURCE_SUBTITLES_SUBTITLES_H
#define PANELD_SOURCE_SUBTITLES_SUBTITLES_H

#include "source/common/frame_notes.h"
#include "source/common/pixels.h"
#include "source/fetch/extras.h"

struct subtitles;

/* Borrows the settings. Fails if a file that the user named cannot be read. */
struct subtitles *subtitles_create(const struct settings *settings, struct error *error);
void subtitles_destroy(struct subtitles *subtitles); /* takes NULL */

/* `picture` is a view of the frame, and stays one. `extras` are those of the frame's run, or NULL.
 * Whatever cannot be drawn is told of once, and the picture goes on without it. */
void subtitles_draw(struct subtitles *subtitles, struct extras *extras,
                    const struct frame_notes *notes, AVFrame *frame, struct siting siting,
                    struct picture *picture);

#endif
