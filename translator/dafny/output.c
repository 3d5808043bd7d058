#include "dafny/output.h"

#include <cjson/cJSON.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/pool.h"
#include "support/table.h"

enum { DAFNY_WARNING = 2, DAFNY_INFORMATION = 4 };

static const cJSON *member(const cJSON *object, const char *name) {
  return cJSON_GetObjectItemCaseSensitive(object, name);
}

static const char *text_member(const cJSON *object, const char *name) {
  const char *text = cJSON_GetStringValue(member(object, name));
  return text ? text : "";
}

static size_t count_member(const cJSON *object, const char *name) {
  const cJSON *number = member(object, name);
  return cJSON_IsNumber(number) && number->valueint > 0 ? (size_t)number->valueint : 0;
}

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

// As .NET's String.Format, which Dafny applies only if there are arguments.
static const char *formatted(const char *format, const cJSON *arguments) {
  Buffer text = {0};
  bool has_arguments = cJSON_GetArraySize(arguments) > 0;
  for (const char *at = format; *at; at++) {
    if (has_arguments && at[0] == '{' && isdigit((unsigned char)at[1]) && strchr(at, '}')) {
      const char *argument =
          cJSON_GetStringValue(cJSON_GetArrayItem(arguments, (int)strtol(at + 1, NULL, 10)));
      buffer_add(&text, argument ? argument : "");
      at += strcspn(at, "}");
      continue;
    }
    buffer_add_bytes(&text, at, 1);
    if (has_arguments && (at[0] == '{' || at[0] == '}') && at[1] == at[0])
      at++;
  }
  return buffer_text(&text);
}

// Dafny does not say what would give a variable bounds.
static const char *with_advice(const char *text) {
  return strstr(text, "a bounded set of values for")
             ? text_format("%s: begin the conditions with one such as `x in s`, `a <= x < b` or `x == e`",
                           text)
             : text;
}

static DafnyMessage *read_message(const cJSON *json, Severity severity) {
  const cJSON *location = member(json, "location"), *range = member(location, "range");
  const cJSON *start = member(range, "start"), *related;
  DafnyMessage *message = NEW(DafnyMessage);
  message->severity = severity;
  message->file = path_of_uri(text_member(location, "uri"));
  message->line = count_member(start, "line");
  message->column = count_member(start, "character") + 1;
  message->start = count_member(start, "pos");
  message->end = count_member(member(range, "end"), "pos");
  if (message->end < message->start)
    message->end = message->start;
  message->text =
      with_advice(formatted(text_member(json, "defaultFormatMessage"), member(json, "arguments")));
  cJSON_ArrayForEach (related, member(json, "relatedInformation"))
    PUSH(message->related, read_message(related, SEVERITY_NOTE));
  return message;
}

bool dafny_read_messages(const char *text, DafnyRun *run, Strings *remarks) {
  bool is_understood = true;
  while (*text) {
    const char *line = take_until(&text, '\n');
    cJSON *json = cJSON_Parse(line);
    const char *type = text_member(json, "type");
    const cJSON *value = member(json, "value");
    bool is_message = text_equal(type, "diagnostic");
    size_t level = count_member(value, "severity");
    if (text_equal(type, "status"))
      PUSH(*remarks, text_format("%s", text_member(json, "value")));
    else if (is_message && level != DAFNY_INFORMATION)
      PUSH(run->messages, read_message(value, level == DAFNY_WARNING ? SEVERITY_WARNING : SEVERITY_ERROR));
    else if (!is_message && *line) {
      PUSH(*remarks, line);
      is_understood = false;
    }
    cJSON_Delete(json);
  }
  return is_understood;
}

// ---- Results

static DafnyOutcome outcome_named(const char *name) {
  if (text_equal(name, "Correct"))
    return OUTCOME_CORRECT;
  bool ran_out =
      text_equal(name, "TimedOut") || text_equal(name, "OutOfResource") || text_equal(name, "OutOfMemory");
  return ran_out ? OUTCOME_TIMED_OUT : OUTCOME_FAILED;
}

// The log calls the parts of a declaration `Module.name (well-formedness)` and `Module.name (correctness)`.
static DafnyResult *result_named(const char *part, Table *known, DafnyRun *run) {
  const char *full_name = take_until(&part, ' ');
  DafnyResult *result = table_get(known, full_name);
  if (!result) {
    const char *dot = strrchr(full_name, '.');
    result = MAKE(DafnyResult, .name = dot ? dot + 1 : full_name, .outcome = OUTCOME_CORRECT,
                  .scope = text_slice(full_name, dot ? (size_t)(dot - full_name) : 0));
    table_set(known, full_name, result);
    PUSH(run->results, result);
  }
  return result;
}

bool dafny_read_results(const char *text, DafnyRun *run) {
  cJSON *json = cJSON_Parse(text);
  const cJSON *parts = member(json, "verificationResults"), *part;
  Table known = {0};
  cJSON_ArrayForEach (part, parts) {
    DafnyResult *result = result_named(text_member(part, "name"), &known, run);
    DafnyOutcome outcome = outcome_named(text_member(part, "outcome"));
    if (outcome != OUTCOME_CORRECT && result->outcome != OUTCOME_FAILED)
      result->outcome = outcome;
  }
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
