#include "support/json.h"

#include "support/text.h"

const cJSON *json_member(const cJSON *object, const char *name) {
  return cJSON_GetObjectItemCaseSensitive(object, name);
}

const char *json_text(const cJSON *object, const char *name) {
  const char *text = cJSON_GetStringValue(json_member(object, name));
  return text_format("%s", text ? text : "");
}

size_t json_count(const cJSON *object, const char *name) {
  const cJSON *number = json_member(object, name);
  return cJSON_IsNumber(number) && number->valueint > 0 ? (size_t)number->valueint : 0;
}
