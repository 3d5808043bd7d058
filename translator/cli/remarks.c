#include "cli/remarks.h"

#include "support/pool.h"
#include "system/json.h"

static SourceList all_sources(const Proof *proof) {
  SourceList sources = LIST_COPY(proof->spec.program->sources);
  EACH (const Source, source, proof->spec.program->ambient)
    PUSH(sources, source);
  if (proof->solution.file.source)
    PUSH(sources, proof->solution.file.source);
  return sources;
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
  cJSON_AddNumberToObject(object, "kind", diagnostic->kind);
  cJSON *notes = cJSON_AddArrayToObject(object, "notes");
  EACH (Diagnostic, note, diagnostic->notes)
    add_diagnostic(notes, proof, note);
}

const char *remarks_make(const Proof *proof, size_t first_warning) {
  cJSON *remarks = cJSON_CreateObject();
  cJSON *obligations = cJSON_AddArrayToObject(remarks, "obligations");
  EACH (Obligation, obligation, proof->obligations) {
    cJSON *object = add_placed(obligations, proof, obligation->span);
    cJSON_AddStringToObject(object, "name", obligation->name);
    cJSON_AddStringToObject(object, "owner", obligation->owner);
  }
  cJSON *warnings = cJSON_AddArrayToObject(remarks, "warnings");
  for (size_t i = first_warning; i < proof->diagnostics->list.count; i++)
    add_diagnostic(warnings, proof, proof->diagnostics->list.items[i]);
  return json_finish(remarks);
}

// ---- Restoring

static Span span_of(const cJSON *object, const Proof *proof) {
  SourceList sources = all_sources(proof);
  size_t source = json_count(object, "source");
  if (source >= sources.count)
    return NOWHERE;
  return (Span){sources.items[source], json_count(object, "start"), json_count(object, "end")};
}

void remarks_restore(const char *remarks, Proof *proof) {
  cJSON *json = cJSON_Parse(remarks);
  const cJSON *item, *note;
  cJSON_ArrayForEach (item, json_member(json, "obligations"))
    PUSH(proof->obligations,
         MAKE(Obligation, .name = json_text(item, "name"), .owner = json_text(item, "owner"),
              .span = span_of(item, proof), .state = OBLIGATION_PROVED));
  cJSON_ArrayForEach (item, json_member(json, "warnings")) {
    Diagnostic *warning =
        diag_warning(proof->diagnostics, DIAG_SLIP, span_of(item, proof), "%s", json_text(item, "message"));
    cJSON_ArrayForEach (note, json_member(item, "notes"))
      diag_note(warning, span_of(note, proof), "%s", json_text(note, "message"));
  }
  cJSON_Delete(json);
}
