/* The clips of an ffconcat script, as one film. FFmpeg's own demuxer gives every clip to the first
 * one's decoder, which loses those of another codec or time base. */
#ifndef PANELD_SOURCE_DECODE_REEL_H
#define PANELD_SOURCE_DECODE_REEL_H

#include "source/common/frame_notes.h"
#include "source/common/settings.h"
#include "source/fetch/facts.h"

struct reel;

/* NULL if the source is no such script, or needs more than local files and their times. FFmpeg
 * then has it. Borrows the settings. */
struct reel *reel_read(const struct settings *settings);
void reel_destroy(struct reel *reel); /* takes NULL */

/* Goes to before the first clip. The film is to begin `start_ns` in. */
void reel_rewind(struct reel *reel, int64_t start_ns);

/* What opens the next clip, or NULL at the end. Valid until the next call. */
const struct settings *reel_next(struct reel *reel);

/* Where the clip that has just been opened is to start, or -1 if it is passed over. */
int64_t reel_enter(struct reel *reel, const struct demux_facts *facts);

/* Moves a frame of that clip to its place in the film. False if it is past the clip's end. */
bool reel_place(struct reel *reel, struct frame_notes *notes);

bool reel_has_played(const struct reel *reel);

/* Warns, once for each clip, that it is left out. */
void reel_skip(struct reel *reel, const struct error *cause);

#endif
