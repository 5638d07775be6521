#include "source/timing/schedule.h"

#include "base/clock.h"

/* Six frames of 1080p, which ride out a slow key frame. */
#define MOST_BYTES ((size_t)18 * 1000 * 1000)
#define NETWORK_BUFFER_NS (200 * NS_PER_MS)
#define NETWORK_WINDOW_NS (8 * NS_PER_SECOND)

static const struct slide *waiting_at(const struct schedule *schedule, int index)
{
    return &schedule->waiting[(schedule->first + index) % SCHEDULE_CAPACITY];
}

static struct slide take_first(struct schedule *schedule)
{
    struct slide slide = *waiting_at(schedule, 0);
    schedule->first = (schedule->first + 1) % SCHEDULE_CAPACITY;
    schedule->count--;
    schedule->bytes -= slide.bytes;
    return slide;
}

static void show_next(struct schedule *schedule)
{
    if (schedule->has_shown)
        schedule->spent[schedule->spent_count++] = schedule->shown.owner;
    schedule->dropped += schedule->fresh;
    schedule->shown = take_first(schedule);
    schedule->has_shown = schedule->fresh = true;
}

bool schedule_has_room(const struct schedule *schedule)
{
    if (schedule->pace == PACE_NEWEST || schedule->count == 0)
        return true;
    if (schedule->pace == PACE_EACH || schedule->count == SCHEDULE_CAPACITY)
        return false;
    return schedule->count < 2 || schedule->bytes < MOST_BYTES;
}

void schedule_add(struct schedule *schedule, const struct slide *slide)
{
    bool replaces = !slide->follows || schedule->count == SCHEDULE_CAPACITY;
    while (schedule->pace == PACE_NEWEST && replaces && schedule->count > 0) {
        schedule->spent[schedule->spent_count++] = take_first(schedule).owner;
        schedule->dropped += schedule->has_shown;
    }
    schedule->waiting[(schedule->first + schedule->count++) % SCHEDULE_CAPACITY] = *slide;
    schedule->bytes += slide->bytes;
}

/* The latest picture time that the field shows. Common rates put pictures at halves, thirds,
 * quarters and fifths of a field, and three tenths is clear of them all, so that no cadence hangs
 * on a rounding. */
static int64_t horizon_ns(const struct schedule *schedule, struct field_time field)
{
    return field.due_ns - schedule->offset_ns + field.length_ns * 3 / 10;
}

static bool next_is_due(const struct schedule *schedule, struct field_time field)
{
    return schedule->count > 0 && waiting_at(schedule, 0)->time_ns <= horizon_ns(schedule, field);
}

/* Makes the next picture due now, or after the buffer, in whole fields. */
static void restart_clock(struct schedule *schedule, struct field_time field)
{
    schedule->offset_ns = field.due_ns - waiting_at(schedule, 0)->time_ns;
    if (schedule->pace == PACE_NETWORK)
        schedule->offset_ns += NETWORK_BUFFER_NS / field.length_ns * field.length_ns;
}

/* A buffer that never runs low means that delay is building up, here or in the socket. */
static void trim_buffer(struct schedule *schedule, struct field_time field)
{
    int64_t enough_ns = horizon_ns(schedule, field) + NETWORK_BUFFER_NS;
    if (schedule_has_room(schedule) &&
        (schedule->count == 0 || waiting_at(schedule, schedule->count - 1)->end_ns < enough_ns))
        schedule->window_ran_low = true;
    if (field.due_ns < schedule->window_end_ns)
        return;
    if (!schedule->window_ran_low && schedule->has_shown)
        schedule->offset_ns -= field.length_ns;
    schedule->window_ran_low = false;
    schedule->window_end_ns = field.due_ns + NETWORK_WINDOW_NS;
}

static bool advance_by_time(struct schedule *schedule, struct field_time field)
{
    if (schedule->pace == PACE_NETWORK)
        trim_buffer(schedule, field);
    if (schedule->count > 0 && schedule->pace != PACE_FILE && schedule->starved &&
        waiting_at(schedule, 0)->time_ns <= horizon_ns(schedule, field) - field.length_ns)
        restart_clock(schedule, field);
    if (schedule->count > 0 && !schedule->has_shown) {
        if (schedule->pace != PACE_FILE || schedule->starved)
            restart_clock(schedule, field);
        show_next(schedule);
    }
    while (next_is_due(schedule, field))
        show_next(schedule);
    return schedule->count > 0;
}

/* A frame is due when it comes, and its other fields at their own spacing after that. */
static bool advance_by_arrival(struct schedule *schedule, struct field_time field)
{
    if (schedule->count > 0 && !schedule->fresh) {
        if (!waiting_at(schedule, 0)->follows || !schedule->has_shown)
            restart_clock(schedule, field);
        field.due_ns += field.length_ns / 4; /* a 50 Hz field is nearer one 60 Hz field than two */
        if (next_is_due(schedule, field))
            show_next(schedule);
    }
    return schedule->fresh || schedule->count > 0;
}

static bool is_by_arrival(const struct schedule *schedule)
{
    return schedule->pace == PACE_EACH || schedule->pace == PACE_NEWEST;
}

static bool has_stalled(const struct schedule *schedule, struct field_time field)
{
    return !schedule->has_shown || (!schedule->ended && schedule->shown.patience_ns > 0 &&
                                    field.now_ns - schedule->fed_ns > schedule->shown.patience_ns);
}

bool schedule_advance(struct schedule *schedule, struct field_time field)
{
    if (schedule->count > 0)
        schedule->fed_ns = field.now_ns;
    bool certain = is_by_arrival(schedule) ? advance_by_arrival(schedule, field)
                                           : advance_by_time(schedule, field);
    /* A pipe is waited for, so that the same bytes give the same fields. */
    bool may_never_come =
        !schedule->has_shown || schedule->pace == PACE_NETWORK || schedule->pace == PACE_NEWEST;
    return certain || schedule->ended || (may_never_come && has_stalled(schedule, field));
}

struct source_pick schedule_conclude(struct schedule *schedule, struct field_time field)
{
    struct source_pick pick = {.state = SOURCE_PLAYING,
                               .frame = schedule->has_shown ? &schedule->shown.frame : NULL,
                               .dropped = schedule->dropped};
    int64_t overdue_ns = horizon_ns(schedule, field) - schedule->shown.end_ns;
    schedule->starved = schedule->count == 0;
    schedule->late_ns = schedule->starved && !is_by_arrival(schedule) ? overdue_ns : 0;
    if (schedule->ended && !schedule->endless && schedule->starved && !schedule->fresh &&
        (overdue_ns >= 0 || is_by_arrival(schedule)))
        pick.state = SOURCE_ENDED;
    else if (has_stalled(schedule, field))
        pick.state = SOURCE_NO_SIGNAL;
    schedule->dropped = 0;
    schedule->fresh = false;
    return pick;
}
