/* Deinterlaces, turns, crops and filters frames. A frame that needs none of that passes through
 * untouched. */
#ifndef PANELD_SOURCE_PREPARE_FILTERS_H
#define PANELD_SOURCE_PREPARE_FILTERS_H

#include "source/common/frame_notes.h"
#include "source/common/pixels.h"
#include "source/common/settings.h"

struct shaped {
    AVFrame *frame; /* the receiver may take its buffers */
    struct frame_notes notes;
    struct siting siting;
    bool deinterlaced;
    bool follows; /* made from the same frame as the one before */
};

/* False stops the call that made the frame, with the error set. */
typedef bool shaped_receiver(void *context, struct shaped *shaped, struct error *error);

struct filters;

struct filters *filters_create(const struct settings *settings, shaped_receiver *receive,
                               void *context);
void filters_destroy(struct filters *filters); /* takes NULL */

/* Takes the frame's buffers, and hands the receiver any number of frames. */
bool filters_push(struct filters *filters, AVFrame *frame, const struct frame_notes *notes,
                  struct error *error);

/* Hands over what the filters hold back. More frames may follow. */
bool filters_flush(struct filters *filters, struct error *error);

/* The user's filter has ended the video, as trim does; until the next flush. */
bool filters_has_ended(const struct filters *filters);

#endif
