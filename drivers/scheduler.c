// Dafny verifies the scheduler too, for any number that the loop may give. A waiting task is known to be
// valid at every state that the others can reach, and each of them is known to reach only such states.
#include "drivers/scheduler.h"

#include "drivers/drivers.h"
#include "lower/data.h"
#include "lower/names.h"
#include "lower/step.h"
#include "lower/walk.h"
#include "support/diag.h"
#include "support/files.h"

static void emit_for_each_spawned(Out *out, const char *template) {
  EACH (Decl, proc, out->program->spawned) {
    out_fill(out, "p", name_of_decl(out->program, proc->name));
    Mark *mark = BEGIN(out, .span = proc->span, .decl = proc);
    emit(out, template);
    out_end(out, mark);
  }
}

static void emit_table(Out *out) {
  emit(out, "datatype Tasks'Any =\n  | Tasks'None\n");
  emit_for_each_spawned(out, "  | $(p)'Fresh($(p)'call: $(p)'Call) | $(p)'Waiting($(p)'task: $(p)'Task)\n");
  emit(out,
       "// The globals that nothing assigns have their first values.\n"
       "ghost predicate Globals'fixed(g': Globals'Record) { Globals'kept(false, Globals'initial(), g') }\n"
       "opaque ghost predicate Tasks'can_run(task': Tasks'Any) {\n"
       "  hide *;\n");
  emit_for_each_spawned(
      out,
      "  && (task'.$(p)'Fresh? ==> var call' := task'.$(p)'call;\n"
      "    $(p)'can_start(call') && Globals'fixed(call'.entry'))\n"
      "  && (task'.$(p)'Waiting? ==> var own' := task'.$(p)'task;\n"
      "    && !own'.call'.in_main'\n"
      "    && (forall g' {:trigger $(p)'valid(own', g')} | Globals'invariant(g') && Globals'fixed(g') :: "
      "$(p)'valid(own', g')))\n");
  emit(out,
       "}\n"
       "type Tasks'Entry = task': Tasks'Any | task'.Tasks'None? || Tasks'can_run(task') witness Tasks'None\n"
       "// Tasks that have been spawned, with their numbers.\n"
       "type Tasks'Born = seq<(int, Tasks'Entry)>\n"
       "\n"
       "method Tasks'admit(table': array<Tasks'Entry>, born': Tasks'Born) returns (grown': "
       "array<Tasks'Entry>)\n"
       "  modifies table'\n"
       "  ensures grown' == table' || fresh(grown')\n"
       "{\n"
       "  hide *;\n"
       "  grown' := table';\n"
       "  for i' := 0 to |born'|\n"
       "    invariant grown' == table' || fresh(grown')\n"
       "  {\n"
       "    var number' := born'[i'].0;\n"
       "    if number' >= grown'.Length {\n"
       "      var smaller' := grown';\n"
       "      grown' := Tasks'empty(2 * number' + 1);\n"
       "      for k' := 0 to smaller'.Length { grown'[k'] := smaller'[k']; }\n"
       "    }\n"
       "    if number' > 0 { grown'[number'] := born'[i'].1; }\n"
       "  }\n"
       "}\n"
       "method Tasks'empty(size': nat) returns (table': array<Tasks'Entry>)\n"
       "  ensures fresh(table') && table'.Length == size'\n"
       "{\n"
       "  hide *;\n"
       "  table' := new Tasks'Entry[size'](_ => Tasks'None);\n"
       "}\n\n");
}

static const char run_contract[] = "    returns (rest': Tasks'Entry, g': Globals'Record, born': Tasks'Born)\n"
                                   "  requires Globals'invariant(globals') && Globals'fixed(globals')\n"
                                   "  ensures Globals'invariant(g') && Globals'kept(true, globals', g')\n"
                                   "  decreases *\n";

static void emit_runner(Out *out, const Decl *proc) {
  out_fill(out, "p", name_of_decl(out->program, proc->name));
  Mark *mark = BEGIN(out, .span = proc->span, .decl = proc);
  emit(out,
       "method {:print} $(p)'spawn(call': $(p)'Call) returns (born': Tasks'Born)\n"
       "  requires $(p)'can_start(call') && Globals'fixed(call'.entry')\n"
       "{\n"
       "  hide *; reveal Tasks'can_run;\n"
       "  var task': Tasks'Entry := $(p)'Fresh(call');\n"
       "  var number' := Effects.new_task();\n"
       "  born' := [(number', task')];\n"
       "}\n"
       "method {:print} $(p)'run(any': Tasks'Entry, globals': Globals'Record)\n"
       "%s"
       "  requires any'.$(p)'Fresh? || any'.$(p)'Waiting?\n"
       "{%>\n"
       "hide *; reveal Tasks'can_run, Globals'fixed, Globals'kept, $(p)'can_start, $(p)'can_resume;\n"
       "var task', outcome';\n"
       "if any'.$(p)'Fresh? {\n"
       "  assert Globals'kept(false, any'.$(p)'call.entry', globals');\n"
       "  task', g' := $(p)'start(any'.$(p)'call.(entry' := globals'), globals');\n"
       "} else {\n"
       "  task', g' := any'.$(p)'task, globals';\n"
       "}\n"
       "outcome', g'%s := $(p)'drive(task', g');\n"
       "%s"
       "if outcome'.Suspended? {\n"
       "  rest' := $(p)'Waiting(outcome'.task);\n"
       "} else {\n"
       "  Effects.end_task();\n"
       "  rest' := Tasks'None;\n"
       "}\n"
       "%<}\n",
       run_contract, proc->spawns ? ", born'" : "", proc->spawns ? "" : "born' := [];\n");
  out_end(out, mark);
}

void emit_tasks(Out *out) {
  if (!out->program->spawned.count)
    return;
  emit(out, "// ---- Tasks\n\n");
  emit_table(out);
  EACH (Decl, proc, out->program->spawned)
    emit_runner(out, proc);
  emit(out,
       "method {:print} Tasks'run_one(task': Tasks'Entry, globals': Globals'Record)\n%s{\n  hide *; reveal "
       "Globals'kept;\n  ",
       run_contract);
  emit_for_each_spawned(out, "if task'.$(p)'Fresh? || task'.$(p)'Waiting? {\n"
                             "    rest', g', born' := $(p)'run(task', globals');\n"
                             "  } else ");
  emit(out, "{\n    rest', g', born' := task', globals', [];\n  }\n}\n\n");
}

// ---- Main

static void emit_sole_task(Out *out) {
  emit(
      out,
      "outcome', g' := $(name)'drive(task', g');\n"
      "while outcome'.Suspended?\n"
      "  invariant outcome'.Suspended? ==> $(name)'valid(outcome'.task, g') && outcome'.task.call' == call'\n"
      "  invariant outcome'.Returned? ==> $(name)'post(call', outcome'.result, g')\n"
      "  decreases *\n"
      "{\n"
      "  var _ := Effects.next_task();\n"
      "  outcome', g' := $(name)'drive(outcome'.task, g');\n"
      "}\n");
}

static void emit_many_tasks(Out *out, const Decl *main_proc) {
  bool has_waiters = out->program->changes;
  out_fill(out, "born", main_proc->spawns ? ", born'" : "");
  emit(out, "reveal Globals'fixed, Globals'kept, $(name)'can_resume;\n"
            "var others' := Tasks'empty(16);\n"
            "var born': Tasks'Born := [];\n");
  emit(out, has_waiters ? "var announced' := g'.changes';\n" : "");
  emit(out, "outcome', g'$(born) := $(name)'drive(task', g');\n"
            "while outcome'.Suspended?\n"
            "  invariant fresh(others') && Globals'invariant(g') && Globals'fixed(g')\n"
            "  invariant outcome'.Suspended? ==> $(name)'can_resume(outcome'.task, g') && "
            "outcome'.task.call' == call'\n"
            "  invariant outcome'.Returned? ==> $(name)'post(call', outcome'.result, g')\n"
            "  decreases *\n"
            "{%>\n"
            "if |born'| > 0 {\n"
            "  others' := Tasks'admit(others', born');\n"
            "  born' := [];\n"
            "}\n");
  if (has_waiters)
    emit(out, "if g'.changes' != announced' {\n"
              "  announced' := g'.changes';\n"
              "  Effects.announce_change();\n"
              "}\n");
  emit(out, "var number' := Effects.next_task();\n"
            "if number' == 0 {\n"
            "  outcome', g'$(born) := $(name)'drive(outcome'.task, g');\n"
            "} else if 0 < number' < others'.Length {\n"
            "  // Taken out of the table, so that its values can be changed in place.\n"
            "  var other' := others'[number'];\n"
            "  others'[number'] := Tasks'None;\n"
            "  other', g', born' := Tasks'run_one(other', g');\n"
            "  others'[number'] := other';\n"
            "}\n"
            "%<}\n");
}

void emit_entry(Out *out, const Machine *main_machine) {
  const Decl *main_proc = main_machine->proc;
  bool has_tasks = out->program->spawned.count;
  fill_proc(out, main_machine);
  Mark *mark = BEGIN(out, .span = main_proc->span, .decl = main_proc);
  emit(out,
       "method {:print} Main()\n"
       "  decreases *\n"
       "{%>\n"
       "hide $(name)'valid, $(name)'known, $(name)_step_spec;\n"
       "var g' := Globals'initial();\n"
       "var call' := $(name)'Call(g'%s);\n"
       "var task', outcome';\n",
       has_tasks ? ", true" : "");
  out->spelling.globals = "g'";
  assert_clauses(
      out, main_proc->requires,
      (Mark){.kind = DIAG_START, .failure = "this `requires` does not hold when the program starts"});
  emit(out, "assert $(name)_pre(call');\n"
            "hide *; reveal $(name)'post, Effects.exit_pre;\n");
  EACH (const Source, source, out->program->sources)
    emit(out, "Effects.note_source_name(%e);\n", make_string(path_name(source->path), NOWHERE));
  emit(out, "task', g' := $(name)'start(call', g');\n");
  if (has_tasks)
    emit_many_tasks(out, main_proc);
  else
    emit_sole_task(out);
  emit_place(out, main_proc->span);
  emit(out,
       "\nwhile true\n"
       "  decreases *\n"
       "{\n"
       "  var _ := Effects.exit_poll(%s);\n"
       "  var _ := Effects.next_task();\n"
       "}\n"
       "%<}\n",
       main_proc->result ? "outcome'.result as int" : "0");
  out_end(out, mark);
}
