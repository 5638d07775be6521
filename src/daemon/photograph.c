#include "daemon/photograph.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "daemon/requests.h"

enum { MOST_NUMBERED = 9999 };

static bool develop(struct daemon *daemon, const char *path, struct error *error)
{
    const struct field_copies *copies = &daemon->controls.copies;
    struct options *options = &daemon->trial.options;
    struct rig rig = {0};
    *options = daemon->settings.options;
    options->preview = false;
    options->fast = true;
    options->trace[0] = '\0';
    snprintf(options->snapshot, sizeof options->snapshot, "%s", path);
    snprintf(options->output, sizeof options->output, "virtual");
    for (int i = 0; i < MOST_HEADS; i++)
        options->heads[i].output[0] = '\0';
    bool fine = rig_open(&rig, options, &daemon->settings.plan, &daemon->signals.stopping, error);
    for (int i = 0; fine && i < copies->count; i++)
        fine = field_copy_play(&copies->heads[i], rig.heads[i].output, error);
    fine = fine && rig_finish(&rig, true, error);
    rig_close(&rig);
    return fine;
}

static void develop_for_key(struct daemon *daemon)
{
    char path[32];
    struct error error;
    int number = 0;
    do
        snprintf(path, sizeof path, "paneld-%04d.png", ++number);
    while (access(path, F_OK) == 0 && number <= MOST_NUMBERED);
    if (number > MOST_NUMBERED)
        log_line(LEVEL_WARNING, "%d snapshots are here already; move some", MOST_NUMBERED);
    else if (develop(daemon, path, &error))
        log_line(LEVEL_INFO, "saved %s", path);
    else
        log_line(LEVEL_WARNING, "%s", error.text);
}

/* The file is made first, so that nothing that another has put there is written through. */
static bool make_place(const struct daemon *daemon, char path[PATH_MAX], struct error *error)
{
    char socket[PATH_MAX];
    const char *given = daemon->settings.options.socket;
    if (!(given[0] ? realpath(given, socket) != NULL : control_default_path(socket, false)))
        return fail_run(error, "the socket's folder has gone; restart paneld");
    snprintf(path, PATH_MAX, "%s-XXXXXX.png", socket);
    int file = mkstemps(path, (int)strlen(".png"));
    if (file < 0)
        return fail_run(error, "%s: %s; make room beside the socket", path, strerror(errno));
    close(file);
    return true;
}

static void develop_for_client(struct daemon *daemon, uint64_t ticket)
{
    char path[PATH_MAX];
    struct error error;
    bool placed = make_place(daemon, path, &error);
    if (placed && develop(daemon, path, &error)) {
        server_answer(daemon->server, ticket, path, NULL);
        return;
    }
    if (placed)
        unlink(path);
    server_refuse(daemon->server, ticket, &error);
}

/* One who asks while a copy is on its way gets that copy, which is at most a field old. */
void photograph_ask(struct daemon *daemon, uint64_t ticket)
{
    struct controls *controls = &daemon->controls;
    uint64_t *place = controls->photographers;
    while (ticket && server_is_waiting(daemon->server, *place))
        place++;
    if (ticket)
        *place = ticket;
    controls->key_wants_snapshot |= !ticket;
    if (!controls->copying)
        pipeline_copy_fields(daemon->pipeline, &controls->copies);
    controls->copying = true;
}

bool serve_glass(const struct request *request, struct error *error)
{
    (void)error;
    photograph_ask(request->daemon, request->ticket);
    return true;
}

void photograph_advance(struct daemon *daemon)
{
    struct controls *controls = &daemon->controls;
    if (!controls->copies.taken)
        return;
    if (controls->key_wants_snapshot)
        develop_for_key(daemon);
    for (int i = 0; daemon->server && i < SERVER_CLIENTS; i++)
        if (server_is_waiting(daemon->server, controls->photographers[i]))
            develop_for_client(daemon, controls->photographers[i]);
    field_copies_clear(&controls->copies);
    controls->key_wants_snapshot = controls->copying = false;
}

void photograph_finish(struct daemon *daemon)
{
    struct error error;
    photograph_advance(daemon);
    error_set(&error, FAILURE_RUN, "paneld stopped before the snapshot was taken");
    for (int i = 0; daemon->server && i < SERVER_CLIENTS; i++)
        server_refuse(daemon->server, daemon->controls.photographers[i], &error);
}
