#include "specification/specification.h"

#include <string.h>

#include "drivers/drivers.h"
#include "drivers/marshal.h"
#include "lower/choice.h"
#include "lower/flow.h"
#include "lower/literals.h"
#include "lower/measure.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/probe.h"
#include "lower/relation.h"
#include "lower/sharing.h"
#include "lower/turns.h"
#include "lower/unsupported.h"
#include "specification/contests.h"
#include "support/pool.h"
#include "syntax/load.h"

bool specification_read(Specification *spec, const char *path, Diagnostics *diagnostics) {
  spec->program = program_load(path, spec->syntax_adviser, diagnostics);
  const Diagnostics parsed = *diagnostics;
  if (!parsed.error_count)
    (void)check_program(spec->program, spec->name_adviser, diagnostics);
  if (spec->program->contests
          .count) // what the checker said may rest on a wrong reading, and it will run again
    *diagnostics = parsed;
  return !diagnostics->error_count;
}

// ---- Types

static void lower_without_types(Specification *spec, Diagnostics *diagnostics) {
  report_unsupported_patterns(spec->program, diagnostics);
  names_choose(spec->program);
  share_globals(spec->program);
  spec->literals = name_long_literals(spec->program);
  EACH (Decl, decl, spec->program->decls) {
    if (decl->kind != DECL_PROC)
      continue;
    Machine *machine = lower_flow(spec->program, decl, diagnostics);
    PUSH(spec->machines, machine);
    EACH (Node, call, machine->calls)
      if (call->callee->effect)
        PUSH_NEW(spec->effects, call->callee->effect);
  }
}

static bool answer_questions(const Out *probe, const DafnyRun *run) {
  size_t at = 0;
  EACH (Question, question, probe->questions) {
    while (at < run->types.count && run->types.items[at]->offset < question->offset)
      at++;
    if (at == run->types.count || run->types.items[at]->offset != question->offset) {
      report_error("Dafny's plugin gave no type for `%.40s`", probe->text.data + question->offset);
      return false;
    }
    const DafnyType *type = run->types.items[at];
    *question->answer = MAKE(Inferred, type->type, type->base_type, type->is_integer);
  }
  return true;
}

static Status probe_types(Specification *spec, const Prover *prover, Diagnostics *diagnostics) {
  lower_without_types(spec, diagnostics);
  if (diagnostics->error_count)
    return STATUS_REFUSED;
  DafnyFileList *files = &spec->probe_files;
  Out *probe = files_add(files, spec->program, "probe.dfy", "Only for checking types.");
  emit(probe, FILES_IMPORTS);
  emit_probe(probe, spec->machines, spec->effects);
  files_add_ambient(files, spec->program);
  files_add_library(files, text_format("%s%s",
                                       strstr(probe->text.data, "Support.") ? djinn_drivers_support_text : "",
                                       spec->literals));
  if (!files_write(*files, prover->directory))
    return STATUS_TOOLCHAIN;
  spec->probe = dafny_resolve(prover, files_to_verify(*files));
  if (spec->probe.outcome != DAFNY_ACCEPTED)
    return spec->probe.outcome == DAFNY_BROKEN ? STATUS_TOOLCHAIN : STATUS_REFUSED;
  if (!answer_questions(probe, &spec->probe))
    return STATUS_TOOLCHAIN;
  report_unsupported_types(spec->program, diagnostics);
  return diagnostics->error_count ? STATUS_REFUSED : STATUS_SUCCESS;
}

// Where in the source this reading goes wrong, by the checker and by Dafny.
static SpanList error_places(const Specification *spec, const Diagnostics *diagnostics) {
  SpanList places = {0};
  EACH (Diagnostic, error, diagnostics->list)
    if (error->severity == SEVERITY_ERROR)
      PUSH(places, &error->span);
  EACH (DafnyMessage, message, spec->probe.messages) {
    const DafnyFile *probe = spec->probe_files.items[0];
    const Span *innermost = NEW(Span);
    EACH (Mark, mark, probe->out.marks)
      if (message->file && text_equal(message->file, probe->path) && mark->span.source &&
          mark->start <= message->start && message->start < mark->end && message->end <= mark->end)
        innermost = &mark->span;
    PUSH(places, innermost);
  }
  return places;
}

Status specification_type(Specification *spec, const Prover *prover, Diagnostics *diagnostics) {
  if (!spec->program->contests.count)
    return probe_types(spec, prover, diagnostics);
  const Diagnostics earlier = *diagnostics;
  Status status;
  do {
    *diagnostics = earlier;
    *spec =
        (Specification){.name_adviser = spec->name_adviser, .program = program_parse_again(spec->program)};
    status = check_program(spec->program, spec->name_adviser, diagnostics)
                 ? probe_types(spec, prover, diagnostics)
                 : STATUS_REFUSED;
  } while (status != STATUS_TOOLCHAIN && contests_revise(spec->program, error_places(spec, diagnostics)));
  return status;
}

// ---- The passes that need types

bool specification_lower(Specification *spec, Diagnostics *diagnostics) {
  Program *program = spec->program;
  report_unsupported(program, diagnostics);
  if (diagnostics->error_count)
    return false;
  EACH (Machine, machine, spec->machines)
    machine_declare_choices(program, machine);
  EACH (Decl, decl, program->decls)
    spell_out_relations(program, decl, diagnostics);
  EACH (Machine, machine, spec->machines) {
    machine_find_events(program, machine);
    measure_loops(machine);
    measure_calls(machine);
    machine_find_fields(machine);
  }
  bound_turns(program, spec->machines);
  EACH (Decl, decl, program->decls)
    if (decl->body)
      measure_recursion(decl);
  EACH (Machine, machine, spec->machines)
    machine_divide(machine);
  return !diagnostics->error_count;
}

EffectList specification_effects(const Specification *spec) {
  EffectList all = LIST_COPY(spec->effects), foreign = marshal_effects(spec->program);
  EACH (const Effect, effect, foreign)
    PUSH(all, effect);
  return all;
}
