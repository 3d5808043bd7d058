#include "system/json.h"

#include "support/text.h"

const char *json_finish(cJSON *json) {
  char *printed = cJSON_PrintUnformatted(json);
  const char *text = printed ? text_format("%s", printed) : NULL;
  cJSON_free(printed);
  cJSON_Delete(json);
  return text;
}
