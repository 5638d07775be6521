/* The output thread's side of a client's patterns: it gives each its fields, marks the first for
 * the trigger, and sees when the bridge has written them. */
#ifndef PANELD_LAB_STAGE_H
#define PANELD_LAB_STAGE_H

#include "lab/jobs.h"
#include "pipeline/guest.h"

struct stage_options {
    bool awaits_client; /* the panel stays off until the first pattern */
    bool may_hurry;     /* the bridge's queue may run low, so that a pattern is shown sooner */
};

struct stage;

struct stage *stage_create(struct stage_options options, struct error *error);
void stage_destroy(struct stage *stage); /* after its pipeline and its session; takes NULL */

struct guest *stage_guest(struct stage *stage);
struct jobs *stage_jobs(struct stage *stage);

#endif
