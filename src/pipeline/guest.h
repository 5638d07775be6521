/* Something that may take the glass from the player, field by field. The output thread makes these
 * calls. The player stands still for as long as the guest gives pictures. */
#ifndef PANELD_PIPELINE_GUEST_H
#define PANELD_PIPELINE_GUEST_H

#include "pipeline/tempo.h"

struct guest {
    /* False if the next field should not be made yet. It waits for 20 ms at most. */
    bool (*await)(struct guest *guest, const struct tempo *tempo);
    /* The picture of the field that is due, valid until the next call; or NULL for the player's. */
    const struct source_frame *(*pick)(struct guest *guest, const struct tempo *tempo,
                                       const struct dot_grid *canvas);
    /* The heads' counts are fresh. */
    void (*follow)(struct guest *guest, const struct tempo *tempo, const struct dot_grid *canvas);
};

#endif
