#include "daemon/terminal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/error.h"

enum { ESCAPE = 0x1B, SEQUENCE_WAIT_MS = 50, SEQUENCE_BYTES = 16 };

/* The others that end a process are the signal thread's, or are ignored. */
static const int caught[] = {SIGTSTP, SIGQUIT, SIGABRT, SIGSEGV, SIGBUS,  SIGFPE, SIGILL,
                             SIGTRAP, SIGSYS,  SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};

static struct {
    struct termios settings;
    struct sigaction actions[COUNT_OF(caught)];
} before;                   // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)
static atomic_bool claimed; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

static bool is_in_foreground(void)
{
    return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

void terminal_release(void)
{
    if (!atomic_exchange(&claimed, false))
        return;
    if (is_in_foreground())
        tcsetattr(STDIN_FILENO, TCSANOW, &before.settings);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &before.actions[i], NULL);
}

/* The signal waits until this returns, and then does what it would have done. */
static void release_and_pass_on(int number)
{
    int kept = errno;
    terminal_release();
    raise(number);
    errno = kept;
}

int terminal_claim(void)
{
    struct termios settings;
    if (!is_in_foreground() || !isatty(STDERR_FILENO) || tcgetattr(STDIN_FILENO, &settings) != 0)
        return -1;
    if (!claimed) {
        before.settings = settings;
        for (size_t i = 0; i < COUNT_OF(caught); i++)
            sigaction(caught[i], NULL, &before.actions[i]);
        claimed = true;
        struct sigaction action = {.sa_handler = release_and_pass_on, .sa_flags = SA_RESTART};
        for (size_t i = 0; i < COUNT_OF(caught); i++)
            if (before.actions[i].sa_handler != SIG_IGN)
                sigaction(caught[i], &action, NULL);
    } else if (!(settings.c_lflag & ICANON)) { /* a shell resets it after a SIGSTOP */
        return STDIN_FILENO;
    }
    settings.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    settings.c_cc[VMIN] = settings.c_cc[VTIME] = 0;
    return tcsetattr(STDIN_FILENO, TCSANOW, &settings) == 0 ? STDIN_FILENO : -1;
}

static int read_byte(int timeout_ms)
{
    unsigned char byte = 0;
    struct pollfd entry = {.fd = STDIN_FILENO, .events = POLLIN};
    return poll(&entry, 1, timeout_ms) > 0 && read(STDIN_FILENO, &byte, 1) == 1 ? byte : -1;
}

/* ECMA-48: parameters, and then a final byte. All of it is read, so that none is taken for a key.
 */
static enum screen_key read_sequence(void)
{
    static const struct {
        const char *text;
        enum screen_key key;
    } known[] = {{"A", KEY_FAR_FORWARD}, {"B", KEY_FAR_BACK},  {"C", KEY_FORWARD},
                 {"D", KEY_BACK},        {"H", KEY_RESTART},   {"1~", KEY_RESTART},
                 {"7~", KEY_RESTART},    {"5~", KEY_PREVIOUS}, {"6~", KEY_NEXT}};
    char text[SEQUENCE_BYTES] = "";
    int byte = read_byte(SEQUENCE_WAIT_MS);
    if (byte != '[' && byte != 'O')
        return KEY_NONE;
    for (size_t i = 0; i + 1 < sizeof text && (byte = read_byte(SEQUENCE_WAIT_MS)) >= 0; i++) {
        text[i] = (char)byte;
        if (byte >= '@' && byte != '[') /* Linux's console starts its function keys with two */
            break;
    }
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcmp(text, known[i].text) == 0)
            return known[i].key;
    return KEY_NONE;
}

enum screen_key terminal_next_key(void)
{
    enum screen_key key = KEY_NONE;
    for (int byte = 0;
         key == KEY_NONE && claimed && is_in_foreground() && (byte = read_byte(0)) >= 0;)
        key = byte == ESCAPE ? read_sequence() : key_of_character(byte);
    return key;
}
