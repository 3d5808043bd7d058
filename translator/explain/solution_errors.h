// Reports what is wrong with a solution, at its own lines, and what it has yet to fill.
#ifndef DJINN_EXPLAIN_SOLUTION_ERRORS_H
#define DJINN_EXPLAIN_SOLUTION_ERRORS_H

#include "explain/proof.h"

void report_in_solution(const Proof *proof, Round round, const DafnyMessage *message);
// Reports the solution's syntax and type errors, and leaves out what has them. Gives whether there were any.
bool leave_out_ill_typed(const Proof *proof, Round round);
// For each declaration with open obligations, unless an error already lies in it.
void report_open_obligations(const Proof *proof);

#endif
