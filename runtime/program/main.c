// Starts a program.
#include "io/process.h"
#include "runtime/core/ending.h"
#include "runtime/core/signals.h"
#include "runtime/core/stack.h"
#include "runtime/journal/journal.h"
#include "runtime/journal/record.h"
#include "runtime/loop/loop.h"
#include "runtime/program/program.h"
#include "runtime/streams/delivery.h"
#include "runtime/streams/stream.h"

static void run_program(void) {
  signals_start();
  journal_start();
  djinn_program();
  djinn_internal_error("the program returned without an exit status");
}

int main(int argc, char **argv) {
  process_keep_arguments(argc, argv);
  ending_set_steps((EndingSteps){
      .deliver_output = delivery_finish, .note_message = record_message, .note_end = journal_end});
  streams_start(); // first, so that nothing else is given the number of a closed standard descriptor
  loop_start();
  stack_run(run_program);
}
