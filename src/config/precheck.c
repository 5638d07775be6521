#include "config/precheck.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/token.h"

enum { LONGEST_QUOTE = 40 };

struct precheck {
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

PRINTF_LIKE(3) static bool refuse(const struct precheck *check, int line, const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_usage(check->error, "%s:%d: %.*s%s%s", check->path, line,
                      quoted_length(check->key.length), check->key.text,
                      check->key.length ? ": " : "", cause);
}

static bool expected(const struct precheck *check, const char *what)
{
    const struct token *token = &check->token;
    if (token->kind == TOKEN_END)
        return refuse(check, check->key.length ? check->key.line : token->line,
                      "the file ends where it needs %s", what);
    if (token->kind == TOKEN_UNCLOSED)
        return refuse(check, token->line, "%s",
                      *token->text == '"' ? "the text has no closing \"" : "the comment has no */");
    if (*token->text == '@')
        return refuse(check, token->line,
                      "@include is not supported; a panel file can name a base");
    return refuse(check, token->line, "found '%.*s' but expected %s", phrase_length(token->text),
                  token->text, what);
}

static void copy_number(struct precheck *check)
{
    const char *text = check->token.text;
    size_t length = check->token.length;
    if (*text == *TOKEN_TYPESET_MINUS) {
        *check->out++ = '-';
        text += strlen(TOKEN_TYPESET_MINUS);
        length -= strlen(TOKEN_TYPESET_MINUS);
    }
    check->out = mempcpy(check->out, text, length);
    if (strspn(text, "+-0123456789") >= length)
        *check->out++ = '.';
}

static void skip_space(struct precheck *check)
{
    while (check->token.kind == TOKEN_SPACE) {
        struct token next = token_next(check->token);
        *check->out++ = ' ';
        for (int line = check->token.line; line < next.line; line++)
            *check->out++ = '\n';
        check->token = next;
    }
}

static void skip_token(struct precheck *check)
{
    check->token = token_next(check->token);
    skip_space(check);
}

static void accept_token(struct precheck *check)
{
    const struct token *token = &check->token;
    if (token->kind == TOKEN_NUMBER)
        copy_number(check);
    else if (*token->text == '[' || *token->text == ']')
        *check->out++ = *token->text == '[' ? '(' : ')';
    else
        check->out = mempcpy(check->out, token->text, token->length);
    skip_token(check);
}

static bool is_boolean(const struct token *token)
{
    return token_same_key(token->text, token->length, "true") ||
           token_same_key(token->text, token->length, "false");
}

static bool refuse_comma(const struct precheck *check, struct token number)
{
    const char *after = number.text + number.length + 1;
    int whole = quoted_length(number.length);
    int digits = quoted_length(strspn(after, "0123456789"));
    int phrase = phrase_length(number.text);
    if (digits != 3 || strtod(number.text, NULL) == 0)
        return refuse(check, number.line, "'%.*s' has a decimal comma; write %.*s.%.*s", phrase,
                      number.text, whole, number.text, digits, after);
    if (after[digits] == ',' || after[digits] == '.')
        return refuse(check, number.line, "'%.*s' has a thousands separator; leave it out", phrase,
                      number.text);
    return refuse(check, number.line,
                  "'%.*s' has a comma; write %.*s%.3s for thousands, or %.*s.%.3s for a fraction",
                  phrase, number.text, whole, number.text, after, whole, number.text, after);
}

static bool read_number(struct precheck *check, bool in_list)
{
    struct token number = check->token;
    const char *after = number.text + number.length;
    if (!in_list && after[0] == ',' && isdigit((unsigned char)after[1]))
        return refuse_comma(check, number);
    accept_token(check);
    struct token next = check->token;
    struct token beyond = token_next(next);
    while (beyond.kind == TOKEN_SPACE)
        beyond = token_next(beyond);
    bool touches = next.text == after && (next.kind == TOKEN_WORD || next.kind == TOKEN_NUMBER);
    bool unit =
        next.line == number.line &&
        (next.kind == TOKEN_STRAY || (next.kind == TOKEN_WORD && beyond.kind != TOKEN_ASSIGN));
    if (touches || unit)
        return refuse(check, number.line,
                      "'%.*s' is not a number; write it with no unit, or put text in \"quotes\"",
                      phrase_length(number.text), number.text);
    return true;
}

/* libconfig cuts a string short at \x00, and joins strings that stand side by side. */
static bool read_string(struct precheck *check, bool in_list)
{
    if (memmem(check->token.text, check->token.length, "\\x00", 4) ||
        memmem(check->token.text, check->token.length, "\\X00", 4))
        return refuse(check, check->token.line, "text cannot hold \\x00");
    accept_token(check);
    while (!in_list && check->token.kind == TOKEN_STRING)
        if (!read_string(check, true))
            return false;
    return true;
}

static bool read_value(struct precheck *check, int depth, bool in_list);

static bool read_settings(struct precheck *check, int depth)
{
    struct token outer_key = check->key;
    for (int keys = 1; check->token.kind == TOKEN_WORD && !is_boolean(&check->token); keys++) {
        check->key = check->token;
        if (keys > CONFIG_MAX_KEYS || check->key.length > CONFIG_MAX_KEY_LENGTH)
            return refuse(check, check->key.line,
                          "beyond the limit of %d keys in a group, of %d letters each",
                          CONFIG_MAX_KEYS, CONFIG_MAX_KEY_LENGTH);
        accept_token(check);
        if (*check->token.text == '.')
            return refuse(check, check->key.line, "write a group as %.*s = { key = value; };",
                          quoted_length(check->key.length), check->key.text);
        if (check->token.kind != TOKEN_ASSIGN)
            return refuse(check, check->key.line, "expected '=' and a value after it");
        accept_token(check);
        if (!read_value(check, depth, false))
            return false;
        *check->out++ = ';';
        while (check->token.kind == TOKEN_SEPARATOR)
            skip_token(check);
        check->key = outer_key;
    }
    return true;
}

/* A comma may follow the last element. */
static bool read_elements(struct precheck *check, int depth)
{
    while (check->token.kind != TOKEN_CLOSE) {
        if (!read_value(check, depth, true))
            return false;
        if (*check->token.text != ',')
            break;
        char *comma = check->out;
        accept_token(check);
        if (check->token.kind == TOKEN_CLOSE)
            *comma = ' ';
    }
    return true;
}

static bool read_brackets(struct precheck *check, int depth)
{
    char opening = *check->token.text;
    const char *closing = opening == '{'   ? "}, or a key"
                          : opening == '[' ? "], or a comma"
                                           : "), or a comma";
    if (depth > CONFIG_MAX_DEPTH)
        return refuse(check, check->token.line, "nested deeper than the limit of %d levels",
                      CONFIG_MAX_DEPTH);
    accept_token(check);
    if (!(opening == '{' ? read_settings(check, depth) : read_elements(check, depth)))
        return false;
    if (*check->token.text != *closing)
        return expected(check, closing);
    accept_token(check);
    return true;
}

static bool read_value(struct precheck *check, int depth, bool in_list)
{
    if (++check->values > CONFIG_MAX_VALUES)
        return refuse(check, check->token.line, "the file has more than the limit of %d values",
                      CONFIG_MAX_VALUES);
    if (check->token.kind == TOKEN_OPEN)
        return read_brackets(check, depth + 1);
    if (check->token.kind == TOKEN_NUMBER)
        return read_number(check, in_list);
    if (check->token.kind == TOKEN_STRING)
        return read_string(check, in_list);
    if (!in_list && check->token.line > check->key.line && !is_boolean(&check->token))
        return refuse(check, check->key.line, "has no value; give it one or remove it");
    if (!is_boolean(&check->token))
        return expected(check, "a number, true, false, or text in straight \"quotes\"");
    accept_token(check);
    return true;
}

char *config_precheck(const char *path, const char *text, struct error *error)
{
    /* A value gains at most a point and a semicolon, and a line end a space. */
    char *checked = malloc(2 * strlen(text) + 2 * (size_t)CONFIG_MAX_VALUES + 2);
    if (!checked) {
        (void)fail_memory(error);
        return NULL;
    }
    struct precheck check = {path, error, token_first(text), {.text = ""}, checked, 0};
    skip_space(&check);
    if (!read_settings(&check, 0) ||
        (check.token.kind != TOKEN_END && !expected(&check, "a setting, as in key = value;"))) {
        free(checked);
        return NULL;
    }
    *check.out = '\0';
    return checked;
}
