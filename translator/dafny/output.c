#include "dafny/output.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/json.h"
#include "support/pool.h"

enum { DAFNY_WARNING = 2, DAFNY_INFORMATION = 4 };

// Cuts off the text up to `separator`, and moves past it.
static char *take_until(const char **text, char separator) {
  const char *start = *text, *end = strchrnul(start, separator);
  *text = *end ? end + 1 : end;
  return text_slice(start, (size_t)(end - start));
}

// ---- Messages

static const char *path_of_uri(const char *uri) {
  if (!text_starts_with(uri, "file:///") || text_equal(uri, "file:///unknown"))
    return NULL;
  Buffer path = {0};
  for (const char *at = uri + strlen("file://"); *at; at++) {
    unsigned char byte = (unsigned char)*at;
    if (byte == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
      byte = (unsigned char)strtoul((char[]){at[1], at[2], '\0'}, NULL, 16);
      at += 2;
    }
    buffer_add_bytes(&path, &byte, 1);
  }
  return buffer_text(&path);
}

static DafnyMessage *read_message(const cJSON *json, Severity severity) {
  const cJSON *location = json_member(json, "location"), *range = json_member(location, "range");
  const cJSON *start = json_member(range, "start"), *item;
  DafnyMessage *message = NEW(DafnyMessage);
  message->severity = severity;
  message->file = path_of_uri(json_text(location, "uri"));
  message->line = json_count(start, "line");
  message->column = json_count(start, "character") + 1;
  message->start = json_count(start, "pos");
  message->end = json_count(json_member(range, "end"), "pos");
  if (message->end < message->start)
    message->end = message->start;
  cJSON_ArrayForEach (item, json_member(json, "arguments"))
    PUSH(message->arguments, text_format("%s", cJSON_IsString(item) ? item->valuestring : ""));
  message->format = json_text(json, "defaultFormatMessage");
  cJSON_ArrayForEach (item, json_member(json, "relatedInformation"))
    PUSH(message->related, read_message(item, SEVERITY_NOTE));
  return message;
}

bool dafny_read_messages(const char *text, DafnyRun *run) {
  bool is_understood = true;
  while (*text) {
    const char *line = take_until(&text, '\n');
    cJSON *json = cJSON_Parse(line);
    const char *type = json_text(json, "type");
    const cJSON *value = json_member(json, "value");
    bool is_message = text_equal(type, "diagnostic");
    size_t level = json_count(value, "severity");
    if (text_equal(type, "status"))
      PUSH(run->remarks, json_text(json, "value"));
    else if (is_message && level != DAFNY_INFORMATION)
      PUSH(run->messages, read_message(value, level == DAFNY_WARNING ? SEVERITY_WARNING : SEVERITY_ERROR));
    else if (!is_message && *line) {
      PUSH(run->remarks, line);
      is_understood = false;
    }
    cJSON_Delete(json);
  }
  return is_understood;
}

// ---- Results

bool dafny_read_results(const char *text, bool *are_all_correct) {
  cJSON *json = cJSON_Parse(text);
  const cJSON *parts = json_member(json, "verificationResults"), *part;
  *are_all_correct = true;
  cJSON_ArrayForEach (part, parts)
    *are_all_correct &= text_equal(json_text(part, "outcome"), "Correct");
  bool is_understood = cJSON_IsArray(parts);
  cJSON_Delete(json);
  return is_understood;
}

// ---- Types

static int compare_offsets(const void *a, const void *b) {
  size_t first = (*(DafnyType *const *)a)->offset, second = (*(DafnyType *const *)b)->offset;
  return (first > second) - (first < second);
}

bool dafny_read_types(const char *text, DafnyRun *run) {
  while (*text) {
    const char *line = take_until(&text, '\n');
    DafnyType *type = NEW(DafnyType);
    type->offset = strtoul(take_until(&line, '\t'), NULL, 10);
    type->is_integer = text_equal(take_until(&line, '\t'), "1");
    type->type = take_until(&line, '\t');
    type->base_type = line;
    if (!*line)
      return false;
    PUSH(run->types, type);
  }
  if (run->types.count)
    qsort(run->types.items, run->types.count, sizeof *run->types.items, compare_offsets);
  return true;
}
