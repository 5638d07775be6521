#include "control/message.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

bool message_send(int socket, const char *const *words, int count, struct error *error)
{
    return message_send_file(socket, words, count, -1, error);
}

bool message_send_file(int socket, const char *const *words, int count, int file,
                       struct error *error)
{
    union {
        struct cmsghdr header;
        char bytes[CMSG_SPACE(sizeof file)];
    } rights = {0};
    struct iovec parts[1 + MESSAGE_MAX_WORDS] = {{CONTROL_VERSION, sizeof CONTROL_VERSION}};
    size_t size = sizeof CONTROL_VERSION;
    if (count > MESSAGE_MAX_WORDS)
        return fail_usage(error, "a command has at most %d words", MESSAGE_MAX_WORDS);
    for (int i = 0; i < count; i++) {
        parts[1 + i] = (struct iovec){(void *)words[i], strlen(words[i]) + 1};
        size += parts[1 + i].iov_len;
    }
    if (size > MESSAGE_MAX_BYTES)
        return fail_usage(error, "a command has at most %d bytes", MESSAGE_MAX_BYTES);
    struct msghdr header = {.msg_iov = parts, .msg_iovlen = 1 + (size_t)count};
    if (file >= 0) {
        rights.header = (struct cmsghdr){
            .cmsg_len = CMSG_LEN(sizeof file), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
        memcpy(rights.bytes + CMSG_LEN(0), &file, sizeof file);
        header.msg_control = &rights;
        header.msg_controllen = CMSG_LEN(sizeof file);
    }
    if (sendmsg(socket, &header, MSG_NOSIGNAL | MSG_DONTWAIT) < 0)
        return fail_run(error, "cannot send: %s", strerror(errno));
    return true;
}

bool message_receive(int socket, struct message *message, struct error *error)
{
    ssize_t size = recv(socket, message->bytes, sizeof message->bytes, MSG_TRUNC);
    if (size < 0 && errno == EAGAIN)
        return fail_run(error, "no answer came");
    if (size <= 0)
        return fail_run(error, "the connection closed without an answer");
    if (size > MESSAGE_MAX_BYTES)
        return fail_usage(error, "a message has at most %d bytes", MESSAGE_MAX_BYTES);
    if (message->bytes[size - 1] != '\0' || strcmp(message->bytes, CONTROL_VERSION) != 0)
        return fail_usage(error, "the message is not in version " CONTROL_VERSION);
    message->count = 0;
    for (const char *word = message->bytes + sizeof CONTROL_VERSION; word < message->bytes + size;
         word += strlen(word) + 1) {
        if (message->count == MESSAGE_MAX_WORDS)
            return fail_usage(error, "a message has at most %d words", MESSAGE_MAX_WORDS);
        message->words[message->count++] = word;
    }
    return message->count > 0 || fail_usage(error, "the message is empty");
}

bool control_address(struct sockaddr_un *address, const char *path, struct error *error)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (!path[0] || strlen(path) >= sizeof address->sun_path)
        return fail_usage(error, "%s: a socket's path has 1 to %zu bytes", path,
                          sizeof address->sun_path - 1);
    memcpy(address->sun_path, path, strlen(path) + 1);
    return true;
}

bool control_default_path(char path[PATH_MAX], bool create_folder)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    char folder[PATH_MAX - 16];
    struct stat status;
    if (runtime && runtime[0] == '/')
        snprintf(folder, sizeof folder, "%s/paneld", runtime);
    else
        snprintf(folder, sizeof folder, "/tmp/paneld-%u", (unsigned)geteuid());
    snprintf(path, PATH_MAX, "%s/control", folder);
    if (create_folder)
        mkdir(folder, 0700);
    return lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           (status.st_mode & 022) == 0;
}
