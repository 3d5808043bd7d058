// `djinnc graph`: a proc's step machine as Graphviz DOT, on standard output.
#ifndef DJINN_CLI_GRAPH_H
#define DJINN_CLI_GRAPH_H

#include "explain/proof.h"

// With no name, draws every proc. The types must have been checked.
Status report_graph(const Proof *proof, const char *name);

#endif
