#include "defaults/defaults.h"

#include "defaults/call_sites.h"
#include "defaults/func_defaults.h"
#include "defaults/guesses.h"
#include "defaults/known.h"
#include "lower/extern.h"
#include "lower/names.h"
#include "support/pool.h"

Defaults defaults_plan(const Specification *spec) {
  Defaults defaults = {.program = spec->program};
  EACH (Decl, decl, spec->program->decls)
    if (decl->kind == DECL_FUNC || decl->kind == DECL_REL)
      PUSH(defaults.derivations, MAKE(Derivation, .func = decl, .derived = derive_func(decl)));
  EACH (Machine, machine, spec->machines) {
    guess_likely(machine);
    PUSH(defaults.facts, facts_gather(spec->program, machine));
  }
  return defaults;
}

void defaults_emit_funcs(const Defaults *defaults, Out *out, Out *unread) {
  DeclList externs = externs_of(defaults->program);
  EACH (Decl, decl, externs)
    emit_extern_defaults(out, decl);
  EACH (Derivation, derivation, defaults->derivations) {
    emit_func_defaults(out, derivation->func, derivation->derived);
    emit_call_sites(out_is_filled(out, "_call_sites") ? out : unread, derivation->func);
  }
}

void defaults_emit_hints(const Defaults *defaults, Out *out) {
  EACH (Decl, decl, defaults->reordered)
    emit(out, "reorder %s;\n", name_of_decl(defaults->program, decl->name));
  EACH (Facts, facts, defaults->facts) {
    const char *name = name_of_decl(defaults->program, facts->machine->proc->name);
    EACH (Part, part, facts->machine->parts) {
      const char *hidden = hidden_in_part(defaults->program, facts, part);
      emit(out, *hidden ? "hide %s %z: %s;\n" : "", name, part->number, hidden);
    }
  }
}
