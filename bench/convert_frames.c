/* Converts one yuv420p picture twice, for bench/neon to count the instructions of the second time.
 * It needs no library, so that it cross-builds. */
#include <stdlib.h>
#include <string.h>

#include "convert/fixtures.h"

static struct dot_grid grid_named(const char *name)
{
    if (strcmp(name, "ACX301AKM") == 0)
        return grid_acx301akm();
    if (strcmp(name, "ACX306AK") == 0)
        return grid_acx306ak();
    return strcmp(name, "LCX016AL") == 0 ? grid_lcx016al() : grid_lcx016al_vga();
}

/* bench/neon looks for this name in the trace. */
__attribute__((noinline)) static void count_from_here(void)
{
    __asm__ volatile("");
}

int main(int argc, char **argv)
{
    if (argc != 4)
        die("usage: %s GRID WIDTH HEIGHT", argv[0]);
    struct error error;
    struct convert_settings settings = settings_for(grid_named(argv[1]));
    struct picture picture =
        picture_shape(PICTURE_YUV8, (int)strtol(argv[2], NULL, 10), (int)strtol(argv[3], NULL, 10));
    frame_allocate(&picture);
    uint8_t **rows = rows_allocate(&settings.grid);
    struct converter *converter = converter_create(&settings, &error);
    for (int i = 0; i < 2; i++) {
        count_from_here();
        if (!converter || !converter_run(converter, &picture, rows, &error))
            die("%s", error.text);
    }
    converter_destroy(converter);
    rows_free(rows);
    frame_free(&picture);
    return 0;
}
