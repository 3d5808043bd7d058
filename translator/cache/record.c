#include "cache/record.h"

#include "drivers/marshal.h"
#include "support/files.h"
#include "system/json.h"

const char *record_make(const Specification *spec, const Verdict *verdict, const char *remarks) {
  if (!verdict->is_yes || !remarks)
    return NULL;
  cJSON *record = cJSON_CreateObject(), *effects = cJSON_AddArrayToObject(record, "effects");
  EACH (const Effect, effect, spec->effects)
    cJSON_AddItemToArray(effects, cJSON_CreateString(effect->name));
  cJSON *roots = cJSON_AddObjectToObject(record, "roots"),
        *included = cJSON_AddObjectToObject(record, "included");
  bool is_whole = cJSON_AddStringToObject(record, "remarks", remarks);
  EACH (DafnyFile, file, verdict->files)
    is_whole = is_whole && cJSON_AddStringToObject(file->is_included ? included : roots, file->name,
                                                   buffer_text(&file->out.text));
  const char *tree =
      file_read(path_join(path_directory(verdict->files.items[0]->path), DAFNY_TREE_FILE), NULL);
  is_whole = is_whole && (!tree || cJSON_AddStringToObject(record, "tree", tree));
  const char *text = json_finish(record);
  return is_whole ? text : NULL;
}

const char *record_remarks(const char *record) {
  cJSON *json = cJSON_Parse(record);
  const char *remarks = json_text(json, "remarks");
  cJSON_Delete(json);
  return remarks;
}

static bool restore_files(const cJSON *files, const char *directory, Strings *paths) {
  const cJSON *file;
  cJSON_ArrayForEach (file, files) {
    PUSH(*paths, path_join(directory, file->string));
    if (!file_write_text(LAST(*paths), file->valuestring))
      return false;
  }
  return files != NULL;
}

bool record_restore(const char *record, const Program *program, const char *directory, Verified *verified) {
  cJSON *json = cJSON_Parse(record);
  *verified = (Verified){.tree = json_member(json, "tree") ? json_text(json, "tree") : NULL};
  const cJSON *name;
  cJSON_ArrayForEach (name, json_member(json, "effects"))
    PUSH(verified->effects, effect_find(name->valuestring));
  EffectList foreign = marshal_effects(program);
  EACH (const Effect, effect, foreign)
    PUSH(verified->effects, effect);
  bool succeeded = restore_files(json_member(json, "roots"), directory, &verified->roots) &&
                   restore_files(json_member(json, "included"), directory, &(Strings){0});
  cJSON_Delete(json);
  return succeeded;
}
