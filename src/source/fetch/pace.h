/* How a source is to be timed, from what it is and what the user has asked for. */
#ifndef PANELD_SOURCE_FETCH_PACE_H
#define PANELD_SOURCE_FETCH_PACE_H

#include "source/fetch/facts.h"
#include "source/fetch/kind.h"

/* Sets those of the facts that concern timing, after the stream has been described. */
void pace_choose(struct demux_facts *facts, const AVFormatContext *context, const AVStream *video,
                 enum source_kind kind, const struct settings *settings);

/* For each packet. A stream of unknown length that runs on past the duration it gave is live. */
void pace_review(struct demux_facts *facts, const AVFormatContext *context, const AVPacket *packet,
                 const struct settings *settings);

enum pace pace_of_device(const struct settings *settings);

#endif
