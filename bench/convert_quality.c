/* Measures the picture on the glass, and prints Markdown table rows. bench/convert
 * gives the arguments. Pictures are binary PPM files, as FFmpeg writes them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "convert/projection.h"
#include "convert/scenes.h"
#include "eye.h"
#include "peers.h"

enum { VIEW_WIDTH = 880, SHEET_VIEW_WIDTH = 1320, SHEET_SIDE = 440, SHEET_GAP = 8 };

/* Half the pitch of one colour's dots: the least blur that merges red, green and blue. */
#define BLUR_DOTS 1.5

enum method_kind { WHOLE_PIXELS, SHIFTED_PIXELS, OWN_DOTS };

struct method {
    enum method_kind kind;
    bool lanczos;
    double sharpness;
};

static struct picture read_ppm(const char *path)
{
    char magic[8], size[32], depth[8], *end;
    FILE *file = fopen(path, "rb");
    if (!file || !fgets(magic, sizeof magic, file) || strcmp(magic, "P6\n") != 0 ||
        !fgets(size, sizeof size, file) || !fgets(depth, sizeof depth, file))
        die("%s: not a binary PPM file", path);
    long width = strtol(size, &end, 10), height = strtol(end, NULL, 10);
    if (width < 1 || width > PICTURE_MAX_SIDE || height < 1 || height > PICTURE_MAX_SIDE)
        die("%s: use 1 to %d pixels a side", path, PICTURE_MAX_SIDE);
    struct picture picture = picture_shape(PICTURE_RGB8, (int)width, (int)height);
    frame_allocate(&picture);
    for (int y = 0; y < height; y++)
        for (int i = 0; i < 3 * width; i++)
            frame_row(&picture, i % 3, y)[i / 3] = (uint8_t)getc(file);
    if (feof(file) || ferror(file))
        die("%s: cut short", path);
    fclose(file);
    return picture;
}

/* One RGB pixel for each group of dots, centred on it: on this parity of row, or on both. */
static void scale_to_pixels(const struct dot_grid *grid, const struct picture *picture,
                            struct method method, int odd, uint8_t *const *rows)
{
    double centres[] = {grid->lane_x[0][1], grid->lane_x[1][1]};
    double centre = method.kind == SHIFTED_PIXELS ? centres[odd] : (centres[0] + centres[1]) / 2;
    double pixels_per_dot = (double)picture->width / grid->width;
    struct peer_target target = {.width = grid->groups,
                                 .height = grid->rows,
                                 .lanczos = method.lanczos,
                                 .left = (centre - 1.5) * pixels_per_dot,
                                 .span = grid_dots(grid) * pixels_per_dot};
    struct peer *peer = peer_create(PEER_ZIMG, picture, target);
    peer_run(peer, picture);
    for (int row = odd; row < grid->rows; row += 2)
        for (int dot = 0; dot < grid_dots(grid); dot++)
            rows[row][dot] = peer_sample(peer, dot / 3, row, grid_dot_colour(grid, dot));
    peer_destroy(peer);
}

static void show(struct lit_panel *lit, const struct picture *picture, struct method method)
{
    const struct dot_grid *grid = lit_panel_grid(lit);
    struct convert_settings settings = settings_for(*grid);
    settings.sharpness = method.sharpness;
    uint8_t **rows =
        method.kind == OWN_DOTS ? convert_once(&settings, picture) : rows_allocate(grid);
    for (int odd = 0; method.kind != OWN_DOTS && odd < 2; odd++)
        scale_to_pixels(grid, picture, method, odd, rows);
    lit_panel_show(lit, rows);
    rows_free(rows);
}

/* The swing of the grey levels that the dots' voltages stand for, whatever its frequency, so that
 * an alias counts too. */
static double swing(const struct lit_panel *lit)
{
    const struct dot_grid *grid = lit_panel_grid(lit);
    double variance = 0;
    for (int lane = 0; lane < grid->lanes; lane++) {
        double sum = 0, squares = 0, count = 0;
        for (int row = 0; row < grid->rows; row++)
            for (int group = 3; group < grid->groups - 3; group++, count++) {
                double grey =
                    pow(lit_panel_light(lit, row, group * grid->lanes + lane), 1 / EYE_GAMMA);
                sum += grey;
                squares += grey * grey;
            }
        variance += squares / count - sum / count * sum / count;
    }
    return sqrt(fmax(variance, 0));
}

static const double sharpnesses[] = {0, 0.5, SHARPNESS_DEFAULT, 1.5, 2};

/* A TV line is half a cycle in the picture's height. */
static void print_contrast(struct lit_panel *lit, double tv_lines)
{
    struct picture waves[2];
    double cycles[] = {8, tv_lines / 2 * lit_panel_grid(lit)->aspect};
    for (int i = 0; i < 2; i++) {
        struct wave wave = grey_wave(cycles[i], 0);
        waves[i] = picture_shape(PICTURE_YUV8, 1920, 1080);
        frame_allocate(&waves[i]);
        frame_paint(&waves[i], paint_wave, &wave);
    }
    for (size_t i = 0; i < COUNT_OF(sharpnesses); i++) {
        struct method method = {.kind = OWN_DOTS, .sharpness = sharpnesses[i]};
        show(lit, &waves[0], method);
        double whole = swing(lit);
        show(lit, &waves[1], method);
        printf(" %.0f %% |", 100 * swing(lit) / whole);
    }
    printf("\n");
    for (int i = 0; i < 2; i++)
        frame_free(&waves[i]);
}

struct score {
    double psnr_db, ssim;
};

static struct score score_of(struct lit_panel *lit, const struct eye *eye,
                             const struct picture *picture, const struct view *original,
                             struct method method)
{
    show(lit, picture, method);
    struct view seen = eye_view_panel(eye, lit);
    struct score score = {view_psnr_db(original, &seen), view_ssim(original, &seen)};
    free(seen.values);
    return score;
}

/* The peer gets the better of its two filters, in each measure. */
static void print_likeness(struct lit_panel *lit, const struct picture *picture)
{
    struct eye eye = {lit_panel_grid(lit), VIEW_WIDTH, BLUR_DOTS};
    struct view original = eye_view_picture(&eye, picture);
    for (enum method_kind kind = WHOLE_PIXELS; kind < OWN_DOTS; kind++) {
        struct score a = score_of(lit, &eye, picture, &original, (struct method){.kind = kind});
        struct score b =
            score_of(lit, &eye, picture, &original, (struct method){.kind = kind, .lanczos = true});
        printf(" %.1f, %.4f |", fmax(a.psnr_db, b.psnr_db), fmax(a.ssim, b.ssim));
    }
    for (size_t i = 0; i < COUNT_OF(sharpnesses); i++) {
        struct method method = {.kind = OWN_DOTS, .sharpness = sharpnesses[i]};
        struct score score = score_of(lit, &eye, picture, &original, method);
        printf(" %.1f, %.4f |", score.psnr_db, score.ssim);
    }
    printf("\n");
    free(original.values);
}

/* The top left of the glass with each kind of method, side by side, as a PPM file. */
static void print_sheet(struct lit_panel *lit, const struct picture *picture)
{
    struct eye eye = {lit_panel_grid(lit), SHEET_VIEW_WIDTH, BLUR_DOTS};
    struct view views[OWN_DOTS + 1];
    for (enum method_kind kind = WHOLE_PIXELS; kind <= OWN_DOTS; kind++) {
        show(lit, picture,
             (struct method){.kind = kind, .lanczos = true, .sharpness = SHARPNESS_DEFAULT});
        views[kind] = eye_view_panel(&eye, lit);
    }
    int pitch = SHEET_SIDE + SHEET_GAP, width = 3 * pitch - SHEET_GAP, height = SHEET_SIDE * 3 / 4;
    printf("P6\n%d %d\n255\n", width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            for (int colour = 0; colour < 3; colour++)
                putchar(
                    x % pitch < SHEET_SIDE
                        ? (int)lrintf(fminf(view_row(&views[x / pitch], colour, y)[x % pitch], 255))
                        : 255);
    for (size_t i = 0; i < COUNT_OF(views); i++)
        free(views[i].values);
}

/* The picture's green on a mono grid, against Lanczos's filter in one step. */
static void print_keystone(const struct dot_grid *grid, struct picture picture)
{
    struct convert_settings settings = settings_for(*grid);
    settings.correct_keystone = true;
    settings.keystone = (struct quad){{{0.08, 0.01}, {0.93, 0.02}, {1, 0.98}, {0, 1}}};
    picture.format = PICTURE_GREY8;
    picture.full_range = true;
    picture.planes[0] = picture.planes[DOT_GREEN];
    const struct projection projection = projection_of(&settings);
    uint8_t **rows = convert_once(&settings, &picture);
    double once = 0, twice = 0, peaks = 0;
    for (int row = 0; row < grid->rows; row++)
        for (int dot = 0; dot < grid_dots(grid); dot++) {
            if (!place_is_inside(projection_place(&projection, row, dot), 0.01))
                continue;
            double ideal = projection_resample(&projection, &picture, BY_LANCZOS, row, dot);
            double cubic = projection_resample(&projection, &picture, BY_CUBIC, row, dot);
            once += pow(round(cubic) - ideal, 2);
            twice += pow(rows[row][dot] - ideal, 2);
            peaks += 255 * 255;
        }
    printf(" %.1f | %.1f |\n", 10 * log10(peaks / once), 10 * log10(peaks / twice));
    rows_free(rows);
}

int main(int argc, char **argv)
{
    if (argc != 4)
        die("usage: %s PANEL contrast TV_LINES | likeness PPM | keystone PPM | sheet PPM", argv[0]);
    struct lit_panel *lit = lit_panel_open(argv[1]);
    if (strcmp(argv[2], "contrast") == 0) {
        print_contrast(lit, strtod(argv[3], NULL));
    } else {
        struct picture picture = read_ppm(argv[3]);
        if (strcmp(argv[2], "sheet") == 0)
            print_sheet(lit, &picture);
        else if (strcmp(argv[2], "keystone") == 0)
            print_keystone(lit_panel_grid(lit), picture);
        else
            print_likeness(lit, &picture);
        frame_free(&picture);
    }
    lit_panel_close(lit);
    return 0;
}
