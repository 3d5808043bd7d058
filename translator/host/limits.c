#include "host/limits.h"

#include "host/environment.h"
#include "runtime/core/machine.h"
#include "support/report.h"

long solver_seconds(void) {
  return setting_number("DJINN_TIME_LIMIT", 120, 1, 1000L * 1000);
}

static long chosen_megabytes(void) {
  return setting_number("DJINN_MEMORY_LIMIT", 0, 64, 1000L * 1000);
}

long long cache_bytes(void) {
  return setting_number("DJINN_CACHE_LIMIT", 512, 1, 1 << 30) * (1 << 20);
}

bool limits_are_valid(void) {
  if (solver_seconds() < 0)
    report_error("DJINN_TIME_LIMIT must be a whole number of seconds, from 1 to 1000000");
  else if (chosen_megabytes() < 0)
    report_error("DJINN_MEMORY_LIMIT must be a whole number of MiB, from 64 to 1000000");
  else if (cache_bytes() < 0)
    report_error("DJINN_CACHE_LIMIT must be a whole number of MiB, at least 1");
  else
    return true;
  return false;
}

// ---- How many solvers, and how large

// In megabytes. A proof that needs the largest share has almost always gone astray.
enum { DAFNY_SHARE = 1024, SMALLEST_SHARE = 256, USEFUL_SHARE = 1024, LARGEST_SHARE = 4096 };

static long clamped(long number, long least, long most) {
  return number < least ? least : number > most ? most : number;
}

// A quarter is left for other programs, and for what Z3 uses without counting it.
Solvers solvers_fitting(uint64_t memory, int cores, long megabytes) {
  long spare = (long)(memory >> 20) / 4 * 3 - DAFNY_SHARE;
  long count = clamped(spare / (megabytes ? megabytes : USEFUL_SHARE), 1, cores);
  return (Solvers){(int)count, megabytes ? megabytes : clamped(spare / count, SMALLEST_SHARE, LARGEST_SHARE)};
}

Solvers solvers_allowed(void) {
  return solvers_fitting(machine_memory(THIS_MACHINE), machine_cores(THIS_MACHINE), chosen_megabytes());
}
