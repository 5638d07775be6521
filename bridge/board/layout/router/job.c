#include "job.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NETS = 30000, MAX_SIDE_UM = 500000 };

static void *or_exit(void *memory)
{
    if (!memory) {
        fputs("route: out of memory\n", stderr);
        exit(2);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return or_exit(calloc(count ? count : 1, size));
}

/* An array doubles whenever its count reaches a power of two, so it needs no capacity. */
void *make_room(void *items, int count, size_t size)
{
    if (count & (count - 1))
        return items;
    return or_exit(realloc(items, (count ? 2 * (size_t)count : 1) * size));
}

static bool within(int value, int limit)
{
    return value >= 0 && value < limit;
}

static bool add_board(Job *job, const int *v)
{
    job->width = v[0];
    job->height = v[1];
    job->clearance = v[2];
    job->via_diameter = v[3];
    job->via_spacing = v[4];
    job->ground_net = v[5];
    return within(v[0], MAX_SIDE_UM) && within(v[1], MAX_SIDE_UM) && within(v[5], MAX_NETS);
}

static bool add_width(Job *job, const int *v)
{
    if (job->width_count == MAX_WIDTHS)
        return false;
    job->track_widths[job->width_count++] = v[0];
    return v[0] > 0;
}

static bool add_box(Job *job, const int *v)
{
    APPEND(job->obstacles, job->obstacle_count,
           (Obstacle){v[0], v[1], {v[2], v[3], v[4], v[5]}, v[6], false});
    return within(v[0], MAX_NETS);
}

static bool add_line(Job *job, const int *v)
{
    bool valid = add_box(job, v);
    job->obstacles[job->obstacle_count - 1].is_line = true;
    return valid;
}

static bool add_plane(Job *job, const int *v)
{
    APPEND(job->planes, job->plane_count, (Area){v[0], {v[1], v[2], v[3], v[4]}, 0});
    return within(v[0], MAX_NETS);
}

static bool add_toll(Job *job, const int *v)
{
    APPEND(job->tolls, job->toll_count, (Area){v[0], {v[1], v[2], v[3], v[4]}, v[5]});
    return within(v[5], 256);
}

static bool add_pad(Job *job, const int *v)
{
    if (!within(v[0] - 1, MAX_NETS) || !within(v[2], job->width) || !within(v[3], job->height))
        return false;
    APPEND(job->pads, job->pad_count, (Pad){v[0], v[1], v[2], v[3]});
    if (v[0] >= job->net_count)
        job->net_count = v[0] + 1;
    return true;
}

static bool share_a_net(const Job *job, int a, int b)
{
    return within(a, job->pad_count) && within(b, job->pad_count) &&
           job->pads[a].net == job->pads[b].net;
}

static bool add_joined(Job *job, const int *v)
{
    APPEND(job->connections, job->connection_count, (Connection){v[0], v[1], .is_fixed = true});
    return share_a_net(job, v[0], v[1]);
}

static bool add_connection(Job *job, const int *v)
{
    APPEND(job->connections, job->connection_count,
           (Connection){v[0], v[1], v[2], v[3], v[4] != 0, false});
    return share_a_net(job, v[0], v[1]) && within(v[2], job->width_count);
}

static bool add_stitch(Job *job, const int *v)
{
    APPEND(job->stitches, job->stitch_count, (Pad){job->ground_net, 0, v[0], v[1]});
    return within(v[0], job->width) && within(v[1], job->height);
}

static bool add_record(Job *job, const char *line)
{
    static const struct {
        const char *word;
        int numbers;
        bool (*add)(Job *, const int *);
    } records[] = {
        {"board", 6, add_board},   {"width", 1, add_width},   {"box", 7, add_box},
        {"line", 7, add_line},     {"plane", 5, add_plane},   {"toll", 6, add_toll},
        {"pad", 4, add_pad},       {"joined", 2, add_joined}, {"connect", 5, add_connection},
        {"stitch", 2, add_stitch},
    };
    char word[16] = "";
    int v[7];
    int fields = sscanf(line, "%15s %d %d %d %d %d %d %d", word, &v[0], &v[1], &v[2], &v[3], &v[4],
                        &v[5], &v[6]);
    for (size_t i = 0; i < sizeof records / sizeof *records; i++)
        if (strcmp(word, records[i].word) == 0)
            return fields == records[i].numbers + 1 && records[i].add(job, v);
    return false;
}

bool job_read(Job *job, FILE *input)
{
    *job = (Job){0};
    char line[256];
    for (int number = 1; fgets(line, sizeof line, input); number++) {
        if (!add_record(job, line)) {
            fprintf(stderr, "route: line %d is not a valid record: %s", number, line);
            return false;
        }
    }
    if (!job->width || !job->width_count)
        fputs("route: the job needs a board and a width\n", stderr);
    return job->width && job->width_count;
}

void job_free(Job *job)
{
    free(job->obstacles);
    free(job->planes);
    free(job->tolls);
    free(job->pads);
    free(job->stitches);
    free(job->connections);
}
