// The two builds take turns, so that a drift in the machine's speed falls on both. Each pair of runs gives a
// ratio; the gain is their median, and the noise is the spread of their middle half.
#include "harness/timing.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/agent.h"
#include "support/files.h"
#include "support/pool.h"
#include "support/report.h"
#include "system/commands.h"

enum { FEWEST_PAIRS = 9, MOST_PAIRS = 31, ENOUGH_SECONDS = 5, PATIENCE_FACTOR = 10, PATIENCE_SECONDS = 5 };
#define LEAST_GAIN 0.03

// The paths are equally long, since the size of the environment can move a program's speed.
static const char *install(const Order *order, char folder, Draft executable) {
  const char *path = text_format("%s/%c/program", order->scratch, folder);
  if (!executable.bytes || !directory_make(path_directory(path)) ||
      !file_write(path, executable.bytes, executable.length, 0700)) {
    report_error("cannot write %s: %s", path, strerror(errno));
    return NULL;
  }
  return path;
}

static ProcessResult run_workload(const Order *order, size_t number, const char *program, double seconds) {
  Command command = shell_command(order->workloads.items[number]);
  command.output = "/dev/null";
  command.errors = path_join(order->scratch, "workload");
  command.deadline = seconds > 0 ? process_clock() + seconds : 0;
  command.gets_notice = true;
  PUSH(command.environment, text_format("DJINN_PROGRAM=%s", program));
  return process_run(&command);
}

double *timing_try(const Order *order, Draft executable) {
  static const char witness[] = "#!/bin/sh\n: >\"$0.ran\"\nexec \"${0%/*}/../a/program\" \"$@\"\n";
  const char *program = install(order, 'w', (Draft){witness, strlen(witness)});
  if (!program || !install(order, 'a', executable))
    return NULL;
  const char *trace = text_format("%s.ran", program);
  double *seconds = NEW_ARRAY(double, order->workloads.count);
  for (size_t i = 0; i < order->workloads.count; i++) {
    const char *workload = order->workloads.items[i];
    (void)tree_remove(trace);
    ProcessResult end = run_workload(order, i, program, (double)order->time_limit);
    const char *errors = file_read(path_join(order->scratch, "workload"), NULL);
    if (!file_exists(trace))
      report_error("the workload `%s` does not run the program\nIt must call it as \"$DJINN_PROGRAM\". Put "
                   "the workload "
                   "in single quotes, so that your shell leaves that alone.",
                   workload);
    else if (end.status != 0)
      report_error("the workload `%s` %s\n%.2000s", workload, process_describe(&end), errors ? errors : "");
    if (!file_exists(trace) || end.status != 0)
      return NULL;
    seconds[i] = end.seconds;
  }
  return seconds;
}

// Of the logarithms of ratios, so that halving and doubling weigh the same.
typedef struct {
  double gain, noise;
} Spread;

static int compare_numbers(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static Spread spread_of(double *gains, size_t count) {
  qsort(gains, count, sizeof *gains, compare_numbers);
  return (Spread){gains[count / 2],
                  fmax(gains[count - 1 - count / 4] - gains[count / 4], log(1 + LEAST_GAIN))};
}

static const char *spread_text(Spread spread) {
  return text_format("%.2f times as fast, where %.0f%% counts as noise", exp(spread.gain),
                     100 * expm1(spread.noise));
}

Race timing_race(const Order *order, Draft earlier, Draft later, const double *usual) {
  if (draft_equal(earlier, later))
    return (Race){false, "the executable is the same as before"};
  const char *programs[] = {install(order, 'a', earlier), install(order, 'b', later)};
  if (!programs[0] || !programs[1])
    return (Race){false, "it could not be timed"};
  size_t count = order->workloads.count, pairs = 0;
  double *gains = NEW_ARRAY(double, count *MOST_PAIRS), overall[MOST_PAIRS] = {0}, start = process_clock();
  for (; pairs < FEWEST_PAIRS || (pairs < MOST_PAIRS && process_clock() - start < ENOUGH_SECONDS); pairs++) {
    for (size_t run = 0; run < 2 * count; run++) {
      size_t workload = run / 2, side = (run + pairs) % 2;
      ProcessResult end =
          run_workload(order, workload, programs[side], PATIENCE_FACTOR * usual[workload] + PATIENCE_SECONDS);
      if (end.status != 0)
        return (Race){
            false, text_format("with the %s solution, `%s` %s", side ? "new" : "earlier",
                               order->workloads.items[workload],
                               end.was_stopped ? "took far longer than at first" : process_describe(&end))};
      double gain = side ? -log(end.seconds) : log(end.seconds);
      gains[workload * MOST_PAIRS + pairs] += gain;
      overall[pairs] += gain / (double)count;
    }
  }
  Spread whole = spread_of(overall, pairs);
  bool is_faster = whole.gain > whole.noise;
  Buffer account = {0};
  buffer_add(&account, spread_text(whole));
  for (size_t i = 0; i < count && count > 1; i++) {
    Spread one = spread_of(gains + i * MOST_PAIRS, pairs);
    is_faster = is_faster && one.gain > -one.noise;
    buffer_printf(&account, "\n  `%s`: %s", order->workloads.items[i], spread_text(one));
  }
  return (Race){is_faster, account.data};
}
