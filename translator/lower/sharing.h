// What tasks can do to each other's globals.
//
// While the main task waits, others may assign whatever a spawned proc assigns. While a spawned task waits,
// they may assign whatever any proc does. Nothing rests on these sets being right: each step is proved to
// keep to them.
#ifndef DJINN_LOWER_SHARING_H
#define DJINN_LOWER_SHARING_H

#include "lower/out.h"

// Fills in the fields of the program, its procs and its globals that are about tasks.
void share_globals(Program *program);
VarList assigned_by_others(const Program *program, bool for_main);
// Whether another task may run during this statement's own step.
bool stmt_waits(const Stmt *stmt);

// `Globals'kept`, which is all that a task can rely on besides the invariants. Nothing, if there is one task.
void emit_sharing(Out *out);
// Conjuncts, on a line each, that two records of globals agree but for `changing`.
void emit_unchanged(Out *out, const char *now, const char *earlier, VarList changing);
// Conjuncts on what a run of `proc` leaves alone, between `call'.entry'` and `g'`.
void emit_frame(Out *out, const Decl *proc);

#endif
