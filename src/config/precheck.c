#include "config/precheck.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/token.h"

enum { LONGEST_QUOTE = 40 };

struct screen {
    const char *path;
    struct error *error;
    struct token token;
    struct token key; /* of the setting being read; empty between settings */
    char *out;
    int values;
};

static int quoted_length(size_t length)
{
    return length < LONGEST_QUOTE ? (int)length : LONGEST_QUOTE;
}

/* The length of what the user wrote here, up to the end of the setting. */
static int phrase_length(const char *text)
{
    size_t length = strcspn(text, ";\n#}");
    while (length > 1 && isspace((unsigned char)text[length - 1]))
        length--;
    int quoted = quoted_length(length ? length : 1);
    while (quoted > 1 && (text[quoted] & 0xC0) == 0x80)
        quoted--;
    return quoted;
}

PRINTF_LIKE(3) static bool refuse(const struct screen *screen, int line, const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_usage(screen->error, "%s:%d: %.*s%s%s", screen->path, line,
                      quoted_length(screen->key.length), screen->key.text,
                      screen->key.length ? ": " : "", cause);
}

static bool expected(const struct screen *screen, const char *what)
{
    const struct token *token = &screen->token;
    if (token->kind == TOKEN_END)
        return refuse(screen, screen->key.length ? screen->key.line : token->line,
                      "the file ends where it needs %s", what);
    if (token->kind == TOKEN_UNCLOSED)
        return refuse(screen, token->line, "%s",
                      *token->text == '"' ? "the text has no closing \"" : "the comment has no */");
    if (*token->text == '@')
        return refuse(screen, token->line,
                      "@include is not supported; a panel file can name a base");
    return refuse(screen, token->line, "found '%.*s' but expected %s", phrase_length(token->text),
                  token->text, what);
}

static void copy_number(struct screen *screen)
{
    const char *text = screen->token.text;
    size_t length = screen->token.length;
    if (*text == *TOKEN_TYPESET_MINUS) {
        *screen->out++ = '-';
        text += strlen(TOKEN_TYPESET_MINUS);
        length -= strlen(TOKEN_TYPESET_MINUS);
    }
    screen->out = mempcpy(screen->out, text, length);
    if (strspn(text, "+-0123456789") >= length)
        *screen->out++ = '.';
}

static void skip_space(struct screen *screen)
{
    while (screen->token.kind == TOKEN_SPACE) {
        struct token next = token_next(screen->token);
        *screen->out++ = ' ';
        for (int line = screen->token.line; line < next.line; line++)
            *screen->out++ = '\n';
        screen->token = next;
    }
}

static void skip_token(struct screen *screen)
{
    screen->token = token_next(screen->token);
    skip_space(screen);
}

static void accept_token(struct screen *screen)
{
    const struct token *token = &screen->token;
    if (token->kind == TOKEN_NUMBER)
        copy_number(screen);
    else if (*token->text == '[' || *token->text == ']')
        *screen->out++ = *token->text == '[' ? '(' : ')';
    else
        screen->out = mempcpy(screen->out, token->text, token->length);
    skip_token(screen);
}

static bool is_boolean(const struct token *token)
{
    return token_same_key(token->text, token->length, "true") ||
           token_same_key(token->text, token->length, "false");
}

static bool read_number(struct screen *screen, bool in_list)
{
    struct token number = screen->token;
    const char *after = number.text + number.length;
    if (!in_list && after[0] == ',' && isdigit((unsigned char)after[1]))
        return refuse(screen, number.line, "'%.*s' has a decimal comma; write %.*s.%.*s",
                      phrase_length(number.text), number.text, quoted_length(number.length),
                      number.text, quoted_length(strspn(after + 1, "0123456789")), after + 1);
    accept_token(screen);
    struct token next = screen->token;
    struct token beyond = token_next(next);
    while (beyond.kind == TOKEN_SPACE)
        beyond = token_next(beyond);
    bool touches = next.text == after && (next.kind == TOKEN_WORD || next.kind == TOKEN_NUMBER);
    bool unit =
        next.line == number.line &&
        (next.kind == TOKEN_STRAY || (next.kind == TOKEN_WORD && beyond.kind != TOKEN_ASSIGN));
    if (touches || unit)
        return refuse(screen, number.line,
                      "'%.*s' is not a number; write it with no unit, or put text in \"quotes\"",
                      phrase_length(number.text), number.text);
    return true;
}

/* libconfig cuts a string short at \x00, and joins strings that stand side by side. */
static bool read_string(struct screen *screen, bool in_list)
{
    if (memmem(screen->token.text, screen->token.length, "\\x00", 4) ||
        memmem(screen->token.text, screen->token.length, "\\X00", 4))
        return refuse(screen, screen->token.line, "text cannot hold \\x00");
    accept_token(screen);
    while (!in_list && screen->token.kind == TOKEN_STRING)
        if (!read_string(screen, true))
            return false;
    return true;
}

static bool read_value(struct screen *screen, int depth, bool in_list);

static bool read_settings(struct screen *screen, int depth)
{
    struct token outer_key = screen->key;
    for (int keys = 1; screen->token.kind == TOKEN_WORD && !is_boolean(&screen->token); keys++) {
        screen->key = screen->token;
        if (keys > CONFIG_MAX_KEYS || screen->key.length > CONFIG_MAX_KEY_LENGTH)
            return refuse(screen, screen->key.line,
                          "beyond the limit of %d keys in a group, of %d letters each",
                          CONFIG_MAX_KEYS, CONFIG_MAX_KEY_LENGTH);
        accept_token(screen);
        if (*screen->token.text == '.')
            return refuse(screen, screen->key.line, "write a group as %.*s = { key = value; };",
                          quoted_length(screen->key.length), screen->key.text);
        if (screen->token.kind != TOKEN_ASSIGN)
            return refuse(screen, screen->key.line, "expected '=' and a value after it");
        accept_token(screen);
        if (!read_value(screen, depth, false))
            return false;
        *screen->out++ = ';';
        while (screen->token.kind == TOKEN_SEPARATOR)
            skip_token(screen);
        screen->key = outer_key;
    }
    return true;
}

/* A comma may follow the last element. */
static bool read_elements(struct screen *screen, int depth)
{
    while (screen->token.kind != TOKEN_CLOSE) {
        if (!read_value(screen, depth, true))
            return false;
        if (*screen->token.text != ',')
            break;
        char *comma = screen->out;
        accept_token(screen);
        if (screen->token.kind == TOKEN_CLOSE)
            *comma = ' ';
    }
    return true;
}

static bool read_brackets(struct screen *screen, int depth)
{
    char opening = *screen->token.text;
    const char *closing = opening == '{'   ? "}, or a key"
                          : opening == '[' ? "], or a comma"
                                           : "), or a comma";
    if (depth > CONFIG_MAX_DEPTH)
        return refuse(screen, screen->token.line, "nested deeper than the limit of %d levels",
                      CONFIG_MAX_DEPTH);
    accept_token(screen);
    if (!(opening == '{' ? read_settings(screen, depth) : read_elements(screen, depth)))
        return false;
    if (*screen->token.text != *closing)
        return expected(screen, closing);
    accept_token(screen);
    return true;
}

static bool read_value(struct screen *screen, int depth, bool in_list)
{
    if (++screen->values > CONFIG_MAX_VALUES)
        return refuse(screen, screen->token.line, "the file has more than the limit of %d values",
                      CONFIG_MAX_VALUES);
    if (screen->token.kind == TOKEN_OPEN)
        return read_brackets(screen, depth + 1);
    if (screen->token.kind == TOKEN_NUMBER)
        return read_number(screen, in_list);
    if (screen->token.kind == TOKEN_STRING)
        return read_string(screen, in_list);
    if (!in_list && screen->token.line > screen->key.line && !is_boolean(&screen->token))
        return refuse(screen, screen->key.line, "has no value; give it one or remove it");
    if (!is_boolean(&screen->token))
        return expected(screen, "a number, true, false, or text in straight \"quotes\"");
    accept_token(screen);
    return true;
}

char *config_precheck(const char *path, const char *text, struct error *error)
{
    /* A value gains at most a point and a semicolon, and a line end a space. */
    char *screened = malloc(2 * strlen(text) + 2 * (size_t)CONFIG_MAX_VALUES + 2);
    if (!screened) {
        (void)fail_memory(error);
        return NULL;
    }
    struct screen screen = {path, error, token_first(text), {.text = ""}, screened, 0};
    skip_space(&screen);
    if (!read_settings(&screen, 0) ||
        (screen.token.kind != TOKEN_END && !expected(&screen, "a setting, as in key = value;"))) {
        free(screened);
        return NULL;
    }
    *screen.out = '\0';
    return screened;
}
