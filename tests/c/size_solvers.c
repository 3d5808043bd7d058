// Prints what djinnc makes of a machine, for tests/system/test_limits.py.
//   size_solvers ROOT                     its memory in bytes and its cores, by the files under ROOT
//   size_solvers MEGABYTES CORES SETTING  the number of solvers, and the megabytes of each
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/limits.h"
#include "runtime/core/machine.h"

int main(int count, char **arguments) {
  if (count == 2)
    return printf("%" PRIu64 " %d\n", machine_memory(arguments[1]), machine_cores(arguments[1])) < 0;
  if (count != 4)
    return 2;
  Solvers solvers = solvers_fitting(strtoull(arguments[1], NULL, 10) << 20,
                                    (int)strtol(arguments[2], NULL, 10), strtol(arguments[3], NULL, 10));
  return printf("%d %ld\n", solvers.count, solvers.megabytes) < 0;
}
