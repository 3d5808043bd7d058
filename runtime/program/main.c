// Starts a program.
#include "runtime/core/arguments.h"
#include "runtime/core/ending.h"
#include "runtime/core/signals.h"
#include "runtime/core/stack.h"
#include "runtime/journal/journal.h"
#include "runtime/journal/record.h"
#include "runtime/loop/loop.h"
#include "runtime/program/program.h"
#include "runtime/streams/delivery.h"
#include "runtime/streams/stream.h"

Arguments program_arguments;

static void run_program(void) {
  signals_start();
  journal_start();
  djinn_program();
  djinn_internal_error("the program returned without an exit status");
}

int main(int argc, char **argv) {
  if (argc > 0) {
    program_arguments = (Arguments){argv + 1, (size_t)argc - 1};
  }
  ending_set_steps((EndingSteps){
      .deliver_output = delivery_finish, .note_message = record_message, .note_end = journal_end});
  streams_start(); // first, so that nothing else is given the number of a closed standard descriptor
  loop_start();
  stack_run(run_program);
}
