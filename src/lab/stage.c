#include "lab/stage.h"

#include <math.h>
#include <stdlib.h>

#include "lab/voltmeter.h"

#define FIRST_SERIAL (UINT64_C(1) << 62) /* between the sources' and the patterns' */
#define IDLE_WAIT_NS (20 * NS_PER_MS)
/* For this long after a pattern the next is expected, and a repeat is made only just in time. */
#define HURRY_NS NS_PER_SECOND
#define HURRY_LEAD_NS (6 * NS_PER_MS)
#define HURRY_WAIT_NS NS_PER_MS

#define NO_BRIDGE "the bridge is not there; check its cable and its supply"
#define RESTARTED "the panel was powered up anew before the pattern had been written; send it again"
#define OTHER_MODE "the mode has changed to another size; connect again"

struct mishaps {
    uint64_t stalls, cuts;
};

/* The jobs' lock covers all of it. */
struct stage {
    struct guest guest;
    struct stage_options options;
    struct jobs jobs;

    void *planes;
    struct source_frame frame;
    int fields_left;
    uint64_t spare_fields; /* for which the pattern has stayed beyond its own */
    int64_t hurry_until_ns;
    struct mishaps known; /* those that no pattern is still to be told of */
};

static struct stage *lock_stage(struct guest *guest)
{
    struct stage *self = (struct stage *)guest;
    pthread_mutex_lock(&self->jobs.lock);
    if (self->jobs.done == self->jobs.started) /* a job that has failed is owed nothing */
        self->fields_left = 0;
    return self;
}

static bool any_is_absent(const struct tempo *tempo)
{
    for (int i = 0; i < tempo->head_count; i++)
        if (tempo->heads[i].absent)
            return true;
    return false;
}

static bool any_needs_setup(const struct tempo *tempo)
{
    for (int i = 0; i < tempo->head_count; i++)
        if (tempo->heads[i].needs_setup)
            return true;
    return false;
}

static struct mishaps count_mishaps(const struct tempo *tempo)
{
    struct mishaps sum = {.stalls = tempo->pacer.underruns};
    for (int i = 0; i < tempo->head_count; i++) {
        sum.stalls += tempo->heads[i].counts.underruns;
        sum.cuts += tempo->heads[i].counts.cut_fields + tempo->heads[i].counts.errors;
    }
    return sum;
}

static bool starts_pair(const struct head *head)
{
    return head->needs_setup || !wire_stream_is_within_pair(head->stream);
}

static int64_t field_ns(const struct head *head)
{
    return ticks_to_ns(wire_stream_program(head->stream)->field_ticks);
}

static bool is_running_dry(const struct head *head, int64_t now_ns)
{
    bool plays_its_last = head->fields_confirmed + 1 >= head->fields_sent;
    return head->counts.queued_ns <= HURRY_LEAD_NS ||
           (plays_its_last && now_ns >= head->counts.shown_ns + field_ns(head) - HURRY_LEAD_NS);
}

/* A repeat that went into the bridge's queue now would stand in the next pattern's way. */
static bool holds_back_repeat(const struct stage *self, const struct tempo *tempo)
{
    int64_t now_ns = clock_now_ns();
    if (tempo->leader < 0 || !self->jobs.holds_glass || now_ns >= self->hurry_until_ns)
        return false;
    for (int i = 0; i < tempo->head_count; i++)
        if (tempo->heads[i].outputs.output->ops->paced_by_bridge &&
            is_running_dry(&tempo->heads[i], now_ns))
            return false;
    return starts_pair(tempo->heads);
}

/* With --fast, time passes only for what the client asks, so that its bytes are always the same. */
static bool time_stands_still(const struct stage *self, const struct tempo *tempo)
{
    bool is_first = self->options.awaits_client && tempo->heads[0].fields_sent == 0;
    bool is_fast = tempo->fast && tempo->leader < 0;
    return is_first || (is_fast && (self->options.awaits_client || self->jobs.has_client));
}

static bool has_work(struct stage *self)
{
    struct jobs *jobs = &self->jobs;
    const struct job *job = job_at(jobs, jobs->started);
    return self->fields_left > 0 ||
           (jobs->started + (uint64_t)job->ahead < jobs->added && job->kind == JOB_PATTERN);
}

static bool is_snapshot_due(struct jobs *jobs)
{
    return jobs->done < jobs->added && job_at(jobs, jobs->done)->kind == JOB_SNAPSHOT;
}

static int64_t patience_ns(struct stage *self, const struct tempo *tempo)
{
    if (has_work(self) || any_is_absent(tempo))
        return 0;
    if (self->jobs.done == self->jobs.started && time_stands_still(self, tempo))
        return IDLE_WAIT_NS;
    return holds_back_repeat(self, tempo) ? HURRY_WAIT_NS : 0;
}

static bool await(struct guest *guest, const struct tempo *tempo)
{
    struct stage *self = lock_stage(guest);
    int64_t wait_ns = patience_ns(self, tempo);
    if (wait_ns > 0 && !is_snapshot_due(&self->jobs)) {
        struct timespec until = clock_timespec(clock_now_ns() + wait_ns);
        pthread_cond_timedwait(&self->jobs.news, &self->jobs.lock, &until);
    }
    bool due = wait_ns == 0 || has_work(self);
    pthread_mutex_unlock(&self->jobs.lock);
    return due;
}

/* A pattern that starts a pair of fields and ends one leaves no DC, so it waits for that unless it
 * has a time to keep. */
static bool may_start(const struct stage *self, const struct job *job, const struct tempo *tempo)
{
    bool is_timed = job->follows && self->jobs.holds_glass;
    return starts_pair(tempo->heads) || (is_timed && (self->spare_fields == 0 || job->fields % 2));
}

static struct picture picture_of(const struct job *job)
{
    const struct frame_shape *shape = &job->shape;
    struct picture picture = {.format = shape->channels == 1 ? PICTURE_GREY8 : PICTURE_RGB8,
                              .width = shape->width,
                              .height = shape->rows,
                              .pixel_aspect = 1,
                              .dot_exact = true,
                              .stays_put = true,
                              .verbatim = true,
                              .full_range = true};
    for (int i = 0; i < shape->channels; i++) {
        picture.planes[i] = (const uint8_t *)job->memory + i * shape->width * shape->rows;
        picture.strides[i] = shape->width;
    }
    return picture;
}

static void start(struct stage *self, struct job *job, const struct tempo *tempo)
{
    struct jobs *jobs = &self->jobs;
    void *old_planes = self->planes;
    self->frame = (struct source_frame){.picture = picture_of(job),
                                        .serial = FIRST_SERIAL + jobs->started,
                                        .ready_ns = clock_now_ns()};
    self->planes = job->memory;
    job->memory = old_planes;
    job->showing.late_fields = job->follows && jobs->holds_glass ? self->spare_fields : 0;
    for (int i = 0; i < tempo->head_count; i++) {
        job->first_fields[i] = tempo->heads[i].fields_sent + 1;
        wire_stream_mark(tempo->heads[i].stream, WIRE_MARK_TRIGGER);
    }
    if (!job->follows)
        self->known = count_mishaps(tempo);
    self->fields_left = job->fields;
    self->spare_fields = 0;
    jobs->holds_glass = true;
    jobs->started++;
}

static bool suits(const struct dot_grid *canvas, int width, int rows)
{
    return canvas->width == width && canvas->rows == rows;
}

static void take_next(struct stage *self, const struct tempo *tempo, const struct dot_grid *canvas)
{
    struct job *job = job_at(&self->jobs, self->jobs.started);
    if (!suits(canvas, job->shape.width, job->shape.rows))
        jobs_fail_all(&self->jobs, OTHER_MODE);
    else if (may_start(self, job, tempo))
        start(self, job, tempo);
}

static const struct source_frame *pick(struct guest *guest, const struct tempo *tempo,
                                       const struct dot_grid *canvas)
{
    struct stage *self = lock_stage(guest);
    struct jobs *jobs = &self->jobs;
    if (jobs->done < jobs->started && any_needs_setup(tempo))
        jobs_fail_all(jobs, RESTARTED);
    if (!suits(canvas, self->frame.picture.width, self->frame.picture.height))
        jobs->holds_glass = false;
    if (self->fields_left == 0 && has_work(self))
        take_next(self, tempo, canvas);
    if (self->fields_left > 0)
        self->fields_left--;
    else
        self->spare_fields++;
    const struct source_frame *frame = jobs->holds_glass ? &self->frame : NULL;
    pthread_mutex_unlock(&jobs->lock);
    return frame;
}

static bool is_written(const struct job *job, int fields, const struct tempo *tempo)
{
    for (int i = 0; i < tempo->head_count; i++)
        if (tempo->heads[i].fields_confirmed + 1 < job->first_fields[i] + (uint64_t)fields)
            return false;
    return true;
}

/* The bridge reports only whole fields, so after a cut its latest is the first that is certain. */
static void note_first_field(struct stage *self, struct job *job, const struct tempo *tempo)
{
    const struct head *head = tempo->heads;
    bool is_still_up = self->jobs.done + 1 == self->jobs.started;
    bool was_cut = count_mishaps(tempo).cuts != self->known.cuts;
    uint64_t field = was_cut && is_still_up ? head->fields_confirmed : job->first_fields[0];
    int64_t ago_ns = (int64_t)(head->fields_confirmed - field) * field_ns(head);
    job->showing.field = field - 1;
    job->showing.time_ns = head->counts.shown_ns ? head->counts.shown_ns - ago_ns : clock_now_ns();
}

static double dc_share(const struct tempo *tempo)
{
    double share = 0;
    for (int i = 0; i < tempo->head_count; i++) {
        struct dc_figures figures = head_dc(&tempo->heads[i]);
        for (int window = 0; window < DC_WINDOWS; window++)
            share = fmax(share, figures.worst_volts[window] / dc_limits[window].volts);
    }
    return share;
}

static bool finish_pattern(struct stage *self, struct job *job, const struct tempo *tempo)
{
    if (self->jobs.done == self->jobs.started || !is_written(job, 1, tempo))
        return false;
    if (!job->showing.time_ns)
        note_first_field(self, job, tempo);
    if (!is_written(job, job->fields, tempo))
        return false;
    struct mishaps now = count_mishaps(tempo);
    job->showing.stalled = now.stalls != self->known.stalls;
    job->showing.cut = now.cuts != self->known.cuts;
    job->showing.dc_share = dc_share(tempo);
    self->known = now;
    self->hurry_until_ns = self->options.may_hurry ? clock_now_ns() + HURRY_NS : 0;
    return true;
}

static void follow(struct guest *guest, const struct tempo *tempo, const struct dot_grid *canvas)
{
    struct stage *self = lock_stage(guest);
    struct jobs *jobs = &self->jobs;
    while (jobs->done < jobs->added) {
        struct job *job = job_at(jobs, jobs->done);
        if (job->kind == JOB_PATTERN && !finish_pattern(self, job, tempo))
            break;
        if (job->kind == JOB_SNAPSHOT && !suits(canvas, job->shape.width, job->shape.rows))
            job->failure = OTHER_MODE;
        else if (job->kind == JOB_SNAPSHOT)
            voltmeter_read(job->memory, tempo->heads, &job->shape, canvas);
        jobs_finish_oldest(jobs);
    }
    if (any_is_absent(tempo))
        jobs_fail_all(jobs, NO_BRIDGE);
    pthread_mutex_unlock(&jobs->lock);
}

struct stage *stage_create(struct stage_options options, struct error *error)
{
    struct stage *self = calloc(1, sizeof *self);
    if (!(self ? jobs_init(&self->jobs, error) : fail_memory(error))) {
        free(self);
        return NULL;
    }
    self->guest = (struct guest){await, pick, follow};
    self->options = options;
    return self;
}

void stage_destroy(struct stage *stage)
{
    if (!stage)
        return;
    jobs_release(&stage->jobs);
    free(stage->planes);
    free(stage);
}

struct guest *stage_guest(struct stage *stage)
{
    return &stage->guest;
}

struct jobs *stage_jobs(struct stage *stage)
{
    return &stage->jobs;
}
