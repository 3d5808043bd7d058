// Times two builds of a program against each other on the user's workloads.
#ifndef DJINN_HARNESS_TIMING_H
#define DJINN_HARNESS_TIMING_H

#include "harness/mirror.h"

// Runs each workload once. Gives the seconds that each took, or NULL after reporting one that fails or that
// does not run the program.
double *timing_try(const Order *order, Draft executable);

typedef struct {
  bool is_faster;
  const char *account; // a line for each workload, and the conclusion
} Race;

// `usual` is what timing_try gave.
Race timing_race(const Order *order, Draft earlier, Draft later, const double *usual);

#endif
