/* Writes one JSON object, a member to a line. */
#ifndef PANELD_BASE_JSON_H
#define PANELD_BASE_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct json {
    FILE *out;
    bool has_members;
};

/* Bytes that are not UTF-8 become U+FFFD. */
void json_text(struct json *json, const char *key, const char *text);
void json_count(struct json *json, const char *key, uint64_t count);
void json_real(struct json *json, const char *key, double value, int decimals);
void json_reals(struct json *json, const char *key, const double *values, int count, int decimals);
void json_flag(struct json *json, const char *key, bool flag);
void json_null(struct json *json, const char *key);
void json_end(struct json *json);

#endif
