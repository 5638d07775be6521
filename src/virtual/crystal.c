#include "virtual/crystal.h"

#include <math.h>
#include <stdlib.h>

#include "base/vector.h"

#define SETTLED_STEPS 0.1F

struct crystal {
    const struct glass *glass;
    struct glass_face *face;
    float steps[];
};

static size_t dots_of(const struct glass_face *face)
{
    return (size_t)face->rows * (size_t)face->stride + 1;
}

/* Each dot keeps a share of its distance from the amplitude that it is held at. */
VECTORISED static void approach(float *restrict steps, int16_t *restrict seen, size_t count,
                                float darken_keep, float lighten_keep)
{
    for (size_t i = 0; i < count; i++) {
        float held = fabsf((float)seen[i]);
        float left = (steps[i] - held) * (steps[i] < held ? darken_keep : lighten_keep);
        steps[i] = fabsf(left) < SETTLED_STEPS ? held : held + left;
        seen[i] = (int16_t)(steps[i] + 0.5F);
    }
}

static void take_face(struct crystal *crystal, double darken_keep, double lighten_keep)
{
    glass_face_copy(crystal->face, glass_face(crystal->glass));
    approach(crystal->steps, crystal->face->steps, dots_of(crystal->face), (float)darken_keep,
             (float)lighten_keep);
}

struct crystal *crystal_create(const struct glass *glass)
{
    struct crystal *crystal =
        calloc(1, sizeof *crystal + glass_most_dots(glass) * sizeof *crystal->steps);
    if (!crystal)
        return NULL;
    crystal->glass = glass;
    crystal->face = glass_face_clone(glass);
    if (!crystal->face) {
        free(crystal);
        return NULL;
    }
    take_face(crystal, 0, 0);
    return crystal;
}

void crystal_destroy(struct crystal *crystal)
{
    if (crystal)
        free(crystal->face);
    free(crystal);
}

void crystal_respond(struct crystal *crystal, double ms)
{
    const struct glass_face *face = glass_face(crystal->glass);
    struct panel_response response = panel_response(glass_panel(crystal->glass), face->celsius);
    if (face->rows != crystal->face->rows || face->lines != crystal->face->lines)
        take_face(crystal, 0, 0); /* another window, whose dots lie elsewhere */
    else
        take_face(crystal, exp(-ms / response.darken_ms), exp(-ms / response.lighten_ms));
}

const struct glass_face *crystal_face(const struct crystal *crystal)
{
    return crystal->face;
}
