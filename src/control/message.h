/* The control socket's messages, for both ends. A connection to the SOCK_SEQPACKET socket carries
 * one request and one reply. Each is a list of words, each word ending in a NUL, so that any text
 * stays one word. The first word is the version. In a reply the second is an exit status, and for
 * a failure the third says why. */
#ifndef PANELD_CONTROL_MESSAGE_H
#define PANELD_CONTROL_MESSAGE_H

#include <limits.h>
#include <stddef.h>
#include <sys/un.h>

#include "base/error.h"

#define CONTROL_VERSION "paneld-1"

enum { MESSAGE_MAX_BYTES = 65536, MESSAGE_MAX_WORDS = 8 };

struct message {
    int count;
    const char *words[MESSAGE_MAX_WORDS]; /* after the version */
    char bytes[MESSAGE_MAX_BYTES];
};

/* Adds the version. Never blocks. */
bool message_send(int socket, const char *const *words, int count, struct error *error);
/* The same, with a copy of a file descriptor. */
bool message_send_file(int socket, const char *const *words, int count, int file,
                       struct error *error);
bool message_receive(int socket, struct message *message, struct error *error);

bool control_address(struct sockaddr_un *address, const char *path, struct error *error);

/* Where paneld listens when no socket is named. False if that place is not the user's alone. */
bool control_default_path(char path[PATH_MAX], bool create_folder);

#endif
