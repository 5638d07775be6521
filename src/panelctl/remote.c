#include "panelctl/remote.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"
#include "control/commands.h"

#define SERVICE_SOCKETS "/run/paneld/*/control"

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

bool remote_ask(const char *path, const char *const *words, int count, int timeout_seconds,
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

/* A source that is no file here may be a URL or a pattern. */
static const char *as_the_daemon_sees_it(const char *operand, const char *word,
                                         char path[2 * PATH_MAX])
{
    char folder[PATH_MAX];
    bool is_path =
        strcmp(operand, "FILE") == 0 || (strcmp(operand, "SOURCE") == 0 && access(word, F_OK) == 0);
    if (!is_path || word[0] == '/' || !getcwd(folder, sizeof folder))
        return word;
    snprintf(path, (size_t)2 * PATH_MAX, "%s/%s", folder, word);
    return path;
}

bool remote_forward(const char *socket, const char *name, const char *usage_text, char **argv,
                    int timeout_seconds, struct error *error)
{
    struct usage usage = usage_read(usage_text);
    struct message reply;
    char flagged[64];
    char paths[MOST_OPERANDS][2 * PATH_MAX];
    const char *words[1 + MOST_OPERANDS] = {name};
    const char *space = usage_text[0] ? " " : "";
    int count = 0;
    snprintf(flagged, sizeof flagged, "%s-%s", name, usage.flag);
    for (; *argv; argv++) {
        const char *flag = after_prefix(*argv, "--");
        if (flag && usage.flag[0] && strcmp(flag, usage.flag) == 0) {
            words[0] = flagged;
        } else if (flag || count == usage.operand_count) {
            return fail_usage(error, "%s: usage: panelctl %s%s%s", *argv, name, space, usage_text);
        } else {
            words[1 + count] = as_the_daemon_sees_it(usage.operands[count], *argv, paths[count]);
            count++;
        }
    }
    if (count < usage.operand_count)
        return fail_usage(error, "usage: panelctl %s %s", name, usage_text);
    if (!remote_ask(socket, words, 1 + count, timeout_seconds, &reply, error))
        return false;
    if (reply.count > 1)
        fputs(reply.words[1], stdout);
    return true;
}
