// A record is read only by the djinnc that made it, for the same program, and the cache vouches for it.
#include "cache/record.h"

#include <assert.h>
#include <cjson/cJSON.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/marshal.h"
#include "support/files.h"
#include "support/pool.h"

static SourceList all_sources(const Proof *proof) {
  SourceList sources = LIST_COPY(proof->program->sources);
  EACH (const Source, source, proof->program->ambient)
    PUSH(sources, source);
  if (proof->solution.file.source)
    PUSH(sources, proof->solution.file.source);
  return sources;
}

static const char *record_file_name(const Proof *proof, const char *path) {
  assert(text_starts_with(path, text_format("%s/", proof->directory)));
  return path + strlen(proof->directory) + 1;
}

// ---- Making

static cJSON *add_placed(cJSON *array, const Proof *proof, Span span) {
  cJSON *object = cJSON_CreateObject();
  SourceList sources = all_sources(proof);
  cJSON_AddNumberToObject(object, "source", (double)INDEX_OF(sources, span.source));
  cJSON_AddNumberToObject(object, "start", (double)span.start);
  cJSON_AddNumberToObject(object, "end", (double)span.end);
  cJSON_AddItemToArray(array, object);
  return object;
}

static void add_diagnostic(cJSON *array, const Proof *proof, const Diagnostic *diagnostic) {
  cJSON *object = add_placed(array, proof, diagnostic->span);
  cJSON_AddStringToObject(object, "message", diagnostic->message);
  cJSON *notes = cJSON_AddArrayToObject(object, "notes");
  EACH (Diagnostic, note, diagnostic->notes)
    add_diagnostic(notes, proof, note);
}

const char *record_make(const Proof *proof, size_t first_warning) {
  cJSON *record = cJSON_CreateObject();
  cJSON *obligations = cJSON_AddArrayToObject(record, "obligations");
  EACH (Obligation, obligation, proof->obligations) {
    cJSON *object = add_placed(obligations, proof, obligation->span);
    cJSON_AddStringToObject(object, "name", obligation->name);
    cJSON_AddStringToObject(object, "owner", obligation->owner);
  }
  cJSON *warnings = cJSON_AddArrayToObject(record, "warnings");
  for (size_t i = first_warning; i < proof->diagnostics->list.count; i++)
    add_diagnostic(warnings, proof, proof->diagnostics->list.items[i]);
  cJSON *effects = cJSON_AddArrayToObject(record, "effects");
  EACH (const Effect, effect, proof->effects)
    if (effect_find(effect->name))
      cJSON_AddItemToArray(effects, cJSON_CreateString(effect->name));
  cJSON *roots = cJSON_AddArrayToObject(record, "roots");
  EACH (const char, path, proof->roots)
    cJSON_AddItemToArray(roots, cJSON_CreateString(record_file_name(proof, path)));

  cJSON *files = cJSON_AddObjectToObject(record, "files");
  bool is_whole = true;
  EACH (const char, path, proof->written) {
    const char *text = file_read(path, NULL);
    is_whole = is_whole && text && cJSON_AddStringToObject(files, record_file_name(proof, path), text);
  }
  char *printed = is_whole ? cJSON_PrintUnformatted(record) : NULL;
  const char *text = printed ? text_slice(printed, strlen(printed)) : NULL;
  cJSON_free(printed);
  cJSON_Delete(record);
  return text;
}

// ---- Restoring

static const cJSON *member(const cJSON *object, const char *name) {
  return cJSON_GetObjectItemCaseSensitive(object, name);
}

static const char *text_member(const cJSON *object, const char *name) {
  const char *text = cJSON_GetStringValue(member(object, name));
  return text_format("%s", text ? text : "");
}

static Span span_of(const cJSON *object, const Proof *proof) {
  SourceList sources = all_sources(proof);
  size_t source = (size_t)cJSON_GetNumberValue(member(object, "source"));
  if (source >= sources.count)
    return NOWHERE;
  return (Span){sources.items[source], (size_t)cJSON_GetNumberValue(member(object, "start")),
                (size_t)cJSON_GetNumberValue(member(object, "end"))};
}

void record_restore_verdict(const char *record, Proof *proof) {
  cJSON *json = cJSON_Parse(record);
  const cJSON *item, *note;
  cJSON_ArrayForEach (item, member(json, "obligations"))
    PUSH(proof->obligations,
         MAKE(Obligation, .name = text_member(item, "name"), .owner = text_member(item, "owner"),
              .span = span_of(item, proof), .state = OBLIGATION_PROVED));
  cJSON_ArrayForEach (item, member(json, "warnings")) {
    Diagnostic *warning =
        diag_warning(proof->diagnostics, span_of(item, proof), "%s", text_member(item, "message"));
    cJSON_ArrayForEach (note, member(item, "notes"))
      diag_note(warning, span_of(note, proof), "%s", text_member(note, "message"));
  }
  cJSON_Delete(json);
}

bool record_restore_files(const char *record, Proof *proof) {
  cJSON *json = cJSON_Parse(record);
  const cJSON *item;
  bool succeeded = json != NULL;
  cJSON_ArrayForEach (item, member(json, "effects"))
    PUSH(proof->effects, effect_find(item->valuestring));
  EffectList foreign = marshal_effects(proof->program);
  EACH (const Effect, effect, foreign)
    PUSH(proof->effects, effect);
  cJSON_ArrayForEach (item, member(json, "roots"))
    PUSH(proof->roots, path_join(proof->directory, item->valuestring));
  cJSON_ArrayForEach (item, member(json, "files")) {
    const char *path = path_join(proof->directory, item->string);
    succeeded = succeeded && directory_make(path_directory(path)) && file_write_text(path, item->valuestring);
  }
  cJSON_Delete(json);
  return succeeded;
}
