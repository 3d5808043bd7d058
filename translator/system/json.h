// Printing JSON with cJSON, into the pool.
#ifndef DJINN_SYSTEM_JSON_H
#define DJINN_SYSTEM_JSON_H

#include "support/json.h"

// Prints it on one line and deletes it. NULL if memory runs out.
const char *json_finish(cJSON *json);

#endif
