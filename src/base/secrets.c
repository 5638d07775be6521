#include "base/secrets.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define URL_ENDS " \t\n\""

struct writer {
    char *at;
    size_t room;
};

static void put(struct writer *writer, const char *from, const char *to)
{
    size_t count = (size_t)(to - from) < writer->room ? (size_t)(to - from) : writer->room;
    memcpy(writer->at, from, count);
    writer->at += count;
    writer->room -= count;
}

static void put_stars(struct writer *writer)
{
    static const char stars[] = "***";
    put(writer, stars, stars + strlen(stars));
}

/* FFmpeg's own settings, and those by which cameras tell their streams apart. */
static bool is_harmless(const char *key, const char *end)
{
    static const char *const keys[] = {"action",    "buffer_size",      "channel", "fifo_size",
                                       "fps",       "latency",          "listen",  "localaddr",
                                       "localport", "overrun_nonfatal", "mode",    "pkt_size",
                                       "reuse",     "resolution",       "sources", "subtype",
                                       "tcp",       "timeout",          "udp"};
    size_t length = (size_t)(end - key);
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (strlen(keys[i]) == length && memcmp(keys[i], key, length) == 0)
            return true;
    return length == 0;
}

/* The @ that ends the user and password, or NULL. People leave / ? # and spaces in passwords
 * unescaped, so after a colon that starts no port it is looked for further on. */
static const char *find_at_sign(const char *host)
{
    size_t length = strcspn(host, "/?#" URL_ENDS);
    const char *colon = memchr(host, ':', length), *at = memrchr(host, '@', length);
    if (at || !colon || host[0] == '[')
        return at;
    size_t digits = strspn(colon + 1, "0123456789");
    if (strchr(digits ? "/?:" URL_ENDS : " ", colon[1 + digits]))
        return NULL;
    at = strchr(colon, '@');
    return at ? memrchr(at, '@', strcspn(at, "/" URL_ENDS)) : NULL;
}

/* A user with no password is often a token. */
static const char *hide_password(struct writer *writer, const char *host)
{
    const char *at = find_at_sign(host);
    if (!at || at == host)
        return host;
    const char *colon = memchr(host, ':', (size_t)(at - host));
    put(writer, host, colon ? colon + 1 : host);
    put_stars(writer);
    return at;
}

/* Cheap cameras take KEY=VALUE in the path as well as in the query. */
static void hide_values(struct writer *writer, const char *text, const char *end)
{
    for (bool in_query = false; text < end;) {
        const char *next = text + strcspn(text, in_query ? "&" : "/?#&;");
        next = next < end ? next : end;
        const char *equals = memchr(text, '=', (size_t)(next - text));
        bool is_bare = !equals || equals + strspn(equals, "=") >= next; /* as base 64 may be */
        bool hides = (equals || in_query) && !is_harmless(text, equals ? equals : next);
        put(writer, text, !hides ? next : is_bare ? text : equals + 1);
        if (hides)
            put_stars(writer);
        in_query |= next < end && strchr("?#", *next);
        text = next + (next < end);
        put(writer, next, text);
    }
}

void secrets_hide(char *out, size_t size, const char *text)
{
    struct writer writer = {out, size - 1};
    for (const char *mark = NULL; (mark = strstr(text, "://"));) {
        put(&writer, text, mark + 3);
        const char *rest = hide_password(&writer, mark + 3);
        text = rest + strcspn(rest, URL_ENDS);
        while (text > rest && *text && strchr(":;,')", text[-1])) /* the sentence's own */
            text--;
        hide_values(&writer, rest, text);
    }
    put(&writer, text, text + strlen(text));
    *writer.at = '\0';
}

void secrets_format(char *out, size_t size, const char *format, va_list arguments)
{
    char whole[2 * PATH_MAX];
    vsnprintf(whole, sizeof whole, format, arguments);
    secrets_hide(out, size, whole);
}
