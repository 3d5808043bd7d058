// The pieces of Dafny that stand for a machine's points and nodes, wherever they are written.
#ifndef DJINN_LOWER_STEP_H
#define DJINN_LOWER_STEP_H

#include "lower/machine.h"

// Fills the holes of fill_signature, and
//   Call Point Last Step (its datatypes)   Globals   state (`call', last', g'`, declared)
//   first (the value of `last'` at the start)
void fill_proc(Out *out, const Machine *machine);

// The variable's own name or, with `values`, that of the value that it holds.
const char *name_in(const Var *var, const Value *const *values);

// What an assignment assigns. Its globals count as one assignment to their record.
VarList assignment_targets(const Machine *machine, const Node *node);
Mark *begin_assignment(Out *out, const Node *node);
void emit_assigned_value(Out *out, const Node *node, const Var *target);
// `var x: T, ... := e, ...;`, or one such line for ghosts. `after` names the targets.
void emit_assignment(Out *out, const Machine *machine, const Node *node, const Value *const *after,
                     bool marks_ghosts);
void emit_claim(Out *out, const Claim *claim);
// The arguments of a NODE_DO: those of an effect, or the record of a proc's call.
void emit_call_arguments(Out *out, const Node *call);
// The step with which a tree ends.
void emit_step(Out *out, const Node *leaf);

// Writes a tree as one expression. The relation and the step function differ in their claims and leaves.
typedef struct {
  void (*claim)(Out *out, const Claim *claim);
  void (*leaf)(Out *out, const Machine *machine, const Node *leaf);
  bool is_compiled;
} TreeForm;
void emit_tree(Out *out, const Machine *machine, const Node *node, const TreeForm *form);

#endif
