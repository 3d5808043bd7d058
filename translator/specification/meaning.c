#include "specification/meaning.h"

#include "drivers/drivers.h"
#include "drivers/externs.h"
#include "drivers/marshal.h"
#include "drivers/scheduler.h"
#include "lower/data.h"
#include "lower/extern.h"
#include "lower/func.h"
#include "lower/names.h"
#include "lower/proc.h"
#include "lower/sharing.h"
#include "support/pool.h"

void meaning_emit_funcs(const Specification *spec, Out *meaning, Out *drivers) {
  emit(meaning, FILES_IMPORTS);
  emit_data(meaning);
  emit_globals(meaning);
  emit_sharing(meaning);
  DeclList externs = externs_of(spec->program);
  EACH (Decl, decl, externs) {
    emit_extern_spec(meaning, decl);
    emit_extern_link(drivers, decl);
  }
  EACH (Decl, decl, spec->program->decls) {
    if (decl->kind == DECL_FUNC || decl->kind == DECL_REL) {
      emit_func_spec(meaning, decl);
      emit_func_link(drivers, decl);
    }
  }
}

DafnyFileList meaning_files(const Specification *spec, Strings filled) {
  DafnyFileList files = {0};
  Out *meaning = files_add(&files, spec->program, "spec.dfy", "Trusted: what the program means.");
  Out *drivers =
      files_add(&files, spec->program, "drivers.dfy",
                "Trusted: the links to the funcs' code, and the only code that performs effects.\n");
  meaning->filled = filled;
  meaning_emit_funcs(spec, meaning, drivers);
  EACH (Machine, machine, spec->machines) {
    emit_proc_spec(meaning, machine);
    emit_driver(drivers, machine);
  }
  emit_tasks(drivers);
  EACH (Machine, machine, spec->machines)
    if (machine->proc == spec->program->main)
      emit_entry(drivers, machine);
  return files;
}

void meaning_add_library(const Specification *spec, DafnyFileList *files) {
  files_add_ambient(files, spec->program);
  files_add_library(files,
                    text_format("%s\n%s%s%s", effects_dafny(specification_effects(spec)),
                                djinn_drivers_support_text, marshal_module(spec->program), spec->literals));
}

// ---- What is owed

static size_t how_many(const Program *program, const Decl *decl, FuncObligation obligation, Strings filled) {
  switch (obligation) {
  case FUNC_ENSURES: // an extern's are checked as it runs
    return decl->kind == DECL_EXTERN_FUNC ? 0 : decl->ensures.count;
  case FUNC_EXISTS:
    return decl->kind == DECL_EXTERN_FUNC ? decl->ensures.count > 0
                                          : decl->kind == DECL_FUNC || decl->is_total;
  case FUNC_CALL_SITES:
    return strings_contain(filled, name_of_obligation(program, decl, "_call_sites"));
  case FUNC_IS_UNAMBIGUOUS:
  case FUNC_IMPLEMENTATION:
  case FUNC_IMPLEMENTATION_IS_CORRECT:
    break;
  }
  return decl->kind == DECL_FUNC;
}

Out *meaning_headers(const Specification *spec, Strings filled) {
  Out *out = MAKE(Out, .program = spec->program);
  EACH (Decl, decl, spec->program->decls)
    if (decl->kind == DECL_FUNC || decl->kind == DECL_REL || decl->kind == DECL_EXTERN_FUNC)
      for (FuncObligation obligation = 0; obligation <= FUNC_CALL_SITES; obligation++)
        for (size_t i = 0; i < how_many(spec->program, decl, obligation, filled); i++)
          out_end(out, emit_func_header(out, decl, obligation, i));
  EACH (Machine, machine, spec->machines)
    for (ProcObligation obligation = 0; obligation <= PROC_PRESERVES; obligation++)
      if (obligation != PROC_RANK || !machine->proc->is_noreturn)
        out_end(out, emit_proc_header(out, machine, obligation));
  return out;
}
