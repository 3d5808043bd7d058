// A bounded pool of threads for calls that block, so that the loop goes on serving other tasks.
#ifndef DJINN_RUNTIME_LOOP_WORKERS_H
#define DJINN_RUNTIME_LOOP_WORKERS_H

#include "runtime/loop/loop.h"

// The first member of whatever `run` needs. Set `run`, and zero the rest.
typedef struct Job {
  void (*run)(struct Job *self); // on another thread, so it must touch nothing else of the runtime
  bool is_started, is_done;
  TaskList waiter;
  struct Job *next;
} Job;

// Starts the job if it is new. Gives PENDING until it is done.
Outcome workers_await(Job *job);

#endif
