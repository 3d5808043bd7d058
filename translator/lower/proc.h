// What a proc means: its contract, its step datatypes and the relation between them. And what its implementer
// owes.
#ifndef DJINN_LOWER_PROC_H
#define DJINN_LOWER_PROC_H

#include "lower/machine.h"

typedef enum {
  PROC_INVARIANT,
  PROC_RANK, // unless it is noreturn
  PROC_STEP,
  PROC_STARTS,
  PROC_STEP_IS_CORRECT,
  PROC_STEP_IS_UNAMBIGUOUS,
  PROC_PRESERVES,
} ProcObligation;

// The contract is the first part of the specification, and all that a caller needs.
void emit_proc_contract(Out *out, const Machine *machine);
void emit_proc_spec(Out *out, const Machine *machine);
// The pinned header. The caller writes a body and ends the mark.
Mark *emit_proc_header(Out *out, const Machine *machine, ProcObligation obligation);
// Begins a mark for text that belongs to an obligation without being its header.
Mark *begin_proc_part(Out *out, const Decl *proc, ProcObligation obligation, Span span);

// The arguments of an event, taken from the step that asks for it.
const char *event_arguments(const Event *event, const char *step);
// `(MEASURE decreases to MEASURE)` for a recursive call.
const char *recursion_descent(const Out *out, const Decl *proc, const Event *event, const char *callee_call);
// The arguments, the globals on entry and, among tasks, whether the main one makes the call.
void emit_call_datatype(Out *out, VarList parameters);
// What every step from `g'` keeps to: the contracts, and what other tasks rely on.
const char *step_limits(const Out *out, const char *step, const char *after);
// What is known of the globals when an effect has answered.
const char *after_waiting(const Out *out, const char *before, const char *after);

#endif
