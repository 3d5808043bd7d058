// Reading JSON with cJSON, into the pool.
#ifndef DJINN_SUPPORT_JSON_H
#define DJINN_SUPPORT_JSON_H

#include <cjson/cJSON.h>

const cJSON *json_member(const cJSON *object, const char *name); // or NULL
const char *json_text(const cJSON *object, const char *name);    // a copy, or ""
size_t json_count(const cJSON *object, const char *name);        // or 0

#endif
