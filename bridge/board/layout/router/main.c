/* route <JOB: routes a board's two outer layers. job.h describes the input. The output is:
 *
 *   track net layers x0 y0 x1 y1 width
 *   via   net x y
 *   fault net x y        a connection that is walled in, or in conflict, here
 *
 * The exit status is 1 if there is a fault, and 2 for a bad job. */
#include "router.h"

enum { STITCH_SLACK_CELLS = 8 };

static void print_place(const Grid *grid, int node)
{
    int cell = node % grid->cells;
    printf(" %d %d", cell % grid->columns * PITCH_UM, cell / grid->columns * PITCH_UM);
}

static void print_point(const Grid *grid, const char *word, int net, int node)
{
    printf("%s %d", word, net);
    print_place(grid, node);
    putchar('\n');
}

static int width_before(const Path *path, int i)
{
    int a = path->steps[i - 1].width, b = path->steps[i].width;
    return a < b ? a : b;
}

static bool runs_on_at(const Path *path, int i)
{
    const Step *s = &path->steps[i];
    return i + 1 < path->length && s[1].node - s[0].node == s[0].node - s[-1].node &&
           width_before(path, i + 1) == width_before(path, i);
}

static void print_path(const Grid *grid, const Path *path, int net)
{
    for (int start = 0, i = 1; i < path->length; i++) {
        int node = path->steps[i].node;
        if (path_has_via_at(grid, path, i)) {
            print_point(grid, "via", net, node);
        } else if (runs_on_at(path, i)) {
            continue;
        } else {
            printf("track %d %d", net, 1 << (node / grid->cells));
            print_place(grid, path->steps[start].node);
            print_place(grid, node);
            printf(" %d\n", grid->job->track_widths[width_before(path, i)]);
        }
        start = i;
    }
}

static bool try_stitch(Grid *grid, int cell)
{
    int net = grid->job->ground_net;
    if (cell < 0 || cell >= grid->cells || grid->drilled[cell] ||
        !slot_allows(grid->slots[VIA][cell], net) || slot_is_contested(grid->slots[VIA][cell], net))
        return false;
    Step steps[] = {{cell, 0}, {cell + grid->cells, 0}};
    grid_mark(grid, &(Path){steps, 2}, net, 1);
    print_point(grid, "via", net, cell);
    return true;
}

static void stitch_near(Grid *grid, int cell)
{
    for (int ring = 0; ring <= STITCH_SLACK_CELLS; ring += 2)
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1; dx++)
                if (try_stitch(grid, cell + ring * (dy * grid->columns + dx)))
                    return;
}

static bool route(const Job *job)
{
    Grid grid;
    grid_init(&grid, job);
    Router *router = router_new(&grid);
    bool complete = router_run(router);
    for (int i = 0; i < job->connection_count; i++) {
        int net = job->pads[job->connections[i].from].net, fault = router_fault(router, i);
        print_path(&grid, router_path(router, i), net);
        if (fault >= 0)
            print_point(&grid, "fault", net, fault);
    }
    for (int i = 0; i < job->stitch_count; i++)
        stitch_near(&grid, grid_cell_at(&grid, job->stitches[i].x, job->stitches[i].y));
    router_free(router);
    grid_destroy(&grid);
    return complete;
}

int main(void)
{
    Job job;
    int status = !job_read(&job, stdin) ? 2 : route(&job) ? 0 : 1;
    job_free(&job);
    return status;
}
