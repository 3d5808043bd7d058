// What `verify` and `status` print on standard output.
#ifndef DJINN_CLI_REPORT_H
#define DJINN_CLI_REPORT_H

#include "explain/proof.h"

void report_summary(const char *path, const Proof *proof, bool is_verified);
void report_table(const Proof *proof);
void report_json(const char *path, const Proof *proof, bool is_verified);

#endif
