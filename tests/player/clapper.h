/* Clips in which a flash and a click come together, at 0.4 s and each second after. */
#ifndef PANELD_TESTS_PLAYER_CLAPPER_H
#define PANELD_TESTS_PLAYER_CLAPPER_H

#include "source/viewer.h"

/* Options and a file name follow. It is for a printf format. */
#define FLASHES(seconds)                                                                           \
    "-f lavfi -i \"color=s=32x32:r=25:d=" seconds ",format=yuv420p,"                               \
    "geq='if(eq(mod(N,25),10),235,16)':128:128\" "
#define CLICKS(seconds, rate)                                                                      \
    "-f lavfi -i \"aevalsrc='0.7*between(mod(t,1),0.4,0.41)*cos(2000*PI*t)':s=" rate ":d=" seconds \
    "\" "
#define CLAPPER(seconds, rate) FFMPEG FLASHES(seconds) CLICKS(seconds, rate)

enum { LOUD = 6000, CLICK_SAMPLES = 2400 };

#endif
