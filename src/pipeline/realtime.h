/* Asks for real-time priority for this thread, and for locked memory. Refusal is no error. */
#ifndef PANELD_PIPELINE_REALTIME_H
#define PANELD_PIPELINE_REALTIME_H

void realtime_request(void);

#endif
