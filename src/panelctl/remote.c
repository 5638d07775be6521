#include "panelctl/remote.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"
#include "control/message.h"
#include "panel/panel.h"

#define SERVICE_SOCKETS "/run/paneld/*/control"

enum { PROMPT_SECONDS = 10, NO_TIMEOUT = 0 };

static int connect_to(const char *path, struct error *error)
{
    struct sockaddr_un address;
    if (!control_address(&address, path, error))
        return -1;
    int connection = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (connection >= 0 && connect(connection, (struct sockaddr *)&address, sizeof address) == 0)
        return connection;
    error_set(error, FAILURE_RUN, "%s: %s; %s", path, strerror(errno),
              errno == EACCES ? "run panelctl as paneld's user, or with sudo"
                              : "is paneld running, with this socket?");
    if (connection >= 0)
        close(connection);
    return -1;
}

/* The user's own paneld, or else the one service. */
static int connect_to_any(struct error *error)
{
    char path[PATH_MAX];
    char list[512] = "";
    glob_t found = {0};
    int connection = control_default_path(path, false) ? connect_to(path, error) : -1;
    if (connection >= 0)
        return connection;
    glob(SERVICE_SOCKETS, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        text_list_add(list, sizeof list, found.gl_pathv[i]);
    if (found.gl_pathc == 1)
        connection = connect_to(found.gl_pathv[0], error);
    else if (found.gl_pathc > 1)
        error_set(error, FAILURE_USAGE, "several are running; give --socket, one of: %s", list);
    else
        error_set(error, FAILURE_RUN,
                  "no paneld answers at %s or " SERVICE_SOCKETS
                  "; give --socket PATH, or use sudo for the service",
                  path);
    globfree(&found);
    return connection;
}

static bool ask(const char *path, const char *const *words, int count, int timeout_seconds,
                struct message *reply, struct error *error)
{
    struct timeval timeout = {.tv_sec = timeout_seconds};
    int connection = path ? connect_to(path, error) : connect_to_any(error);
    if (connection < 0)
        return false;
    setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    bool answered =
        message_send(connection, words, count, error) && message_receive(connection, reply, error);
    close(connection);
    if (!answered)
        error_prefix(error, "%s", path ? path : "paneld");
    else if (strcmp(reply->words[0], "0") != 0)
        error_set(error, strcmp(reply->words[0], "2") == 0 ? FAILURE_USAGE : FAILURE_RUN, "%s",
                  reply->words[reply->count - 1]);
    return answered && strcmp(reply->words[0], "0") == 0;
}

static bool ask_and_print(const char *path, const char *const *words, int count,
                          int timeout_seconds, struct error *error)
{
    struct message reply;
    if (!ask(path, words, count, timeout_seconds, &reply, error))
        return false;
    if (reply.count > 1)
        fputs(reply.words[1], stdout);
    return true;
}

bool remote_status(const char *socket, int argc, char **argv, struct error *error)
{
    const char *request = argc ? "status-json" : "status";
    if (argc > 1 || (argc == 1 && strcmp(argv[0], "--json") != 0))
        return fail_usage(error, "usage: panelctl status [--json]");
    return ask_and_print(socket, &request, 1, PROMPT_SECONDS, error);
}

bool remote_show(const char *socket, int argc, char **argv, struct error *error)
{
    const char *words[] = {"show", NULL};
    char path[2 * PATH_MAX];
    char folder[PATH_MAX];
    for (int i = 0; i < argc; i++) {
        if (strcmp(argv[i], "--wait") == 0)
            words[0] = "show-wait";
        else if (!words[1] && strncmp(argv[i], "--", 2) != 0)
            words[1] = argv[i];
        else
            return fail_usage(error, "%s: usage: panelctl show [--wait] SOURCE", argv[i]);
    }
    if (!words[1])
        return fail_usage(error, "usage: panelctl show [--wait] SOURCE");
    /* The daemon's working folder is not ours. */
    if (words[1][0] != '/' && access(words[1], F_OK) == 0 && getcwd(folder, sizeof folder)) {
        snprintf(path, sizeof path, "%s/%s", folder, words[1]);
        words[1] = path;
    }
    return ask_and_print(socket, words, 2, NO_TIMEOUT, error);
}

bool remote_set(const char *socket, int argc, char **argv, struct error *error)
{
    if (argc != 2)
        return fail_usage(error, "usage: panelctl set NAME VALUE");
    const char *words[] = {"set", argv[0], argv[1]};
    return ask_and_print(socket, words, 3, PROMPT_SECONDS, error);
}

bool remote_save(const char *socket, int argc, char **argv, struct error *error)
{
    struct message reply;
    struct panel panel;
    if (argc < 1 || argc > 2)
        return fail_usage(error, "usage: panelctl save FILE [red|green|blue]");
    const char *words[] = {"com", argc == 2 ? argv[1] : ""};
    if (!ask(socket, words, 2, PROMPT_SECONDS, &reply, error))
        return false;
    if (reply.count != 3)
        return fail_run(error, "paneld did not give its COM");
    return panel_load(&panel, reply.words[1], error) &&
           panel_set_com(&panel, strtod(reply.words[2], NULL), error) &&
           panel_save_com(&panel, argv[0], error);
}

bool remote_stop(const char *socket, int argc, char **argv, struct error *error)
{
    const char *request = "stop";
    if (argc)
        return fail_usage(error, "%s: usage: panelctl stop", argv[0]);
    return ask_and_print(socket, &request, 1, NO_TIMEOUT, error);
}
