#include "source/source.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "source/common/ffmpeg.h"
#include "source/common/settings.h"
#include "source/decode_thread.h"
#include "source/timing/queue.h"

struct source {
    struct settings settings;
    struct queue *queue;
    pthread_t thread;
};

static void destroy(struct source *source)
{
    queue_destroy(source->queue);
    settings_clear(&source->settings);
    free(source);
}

static void *run_thread(void *argument)
{
    struct source *source = argument;
    pthread_setname_np(pthread_self(), "decode");
    decode_thread_run(&source->settings, source->queue);
    if (queue_leave(source->queue))
        destroy(source);
    return NULL;
}

/* Decoding takes no signals, and must not inherit the output's real-time priority. */
static bool start_thread(struct source *source, struct error *error)
{
    pthread_attr_t attributes;
    sigset_t all, before;
    int policy = sched_getscheduler(0);
    pthread_attr_init(&attributes);
    if (policy == SCHED_FIFO || policy == SCHED_RR) {
        pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
        pthread_attr_setschedpolicy(&attributes, SCHED_OTHER);
    }
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int code = pthread_create(&source->thread, &attributes, run_thread, source);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return code == 0 || fail_run(error, "cannot start the decoding thread: %s", strerror(code));
}

struct source *source_open(const struct source_options *options, const atomic_bool *cancel,
                           struct error *error)
{
    ffmpeg_prepare();
    struct source *source = calloc(1, sizeof *source);
    if (!source || !(source->queue = queue_create())) {
        free(source);
        (void)fail_memory(error);
        return NULL;
    }
    if (!settings_take(&source->settings, options, error) || !start_thread(source, error)) {
        destroy(source);
        return NULL;
    }
    if (!queue_await_open(source->queue, cancel, error)) {
        error_prefix(error, "%s", source->settings.title);
        source_close(source);
        return NULL;
    }
    return source;
}

void source_close(struct source *source)
{
    if (!source)
        return;
    pthread_t thread = source->thread;
    if (queue_stop(source->queue)) {
        pthread_join(thread, NULL);
        destroy(source);
    } else { /* in a call that cannot be interrupted, such as a name look-up */
        pthread_detach(thread);
    }
}

struct source_info source_describe(const struct source *source)
{
    return queue_info(source->queue);
}

void source_await(struct source *source, int64_t since_ns, int64_t until_ns)
{
    queue_await_frame(source->queue, since_ns, until_ns);
}

struct source_pick source_pick(struct source *source, int64_t due_ns, int64_t field_ns,
                               const atomic_bool *wait, struct error *error)
{
    struct source_pick pick = queue_pick(source->queue, due_ns, field_ns, wait, error);
    if (pick.state == SOURCE_FAILED)
        error_prefix(error, "%s", source->settings.title);
    return pick;
}
