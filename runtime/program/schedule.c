#include "runtime/program/schedule.h"

#include "runtime/journal/journal.h"
#include "runtime/journal/record.h"
#include "runtime/journal/watched.h"
#include "runtime/loop/loop.h"
#include "runtime/loop/tasks.h"
#include "runtime/streams/input.h"
#include "runtime/streams/output.h"

static void before_poll(void) {
  output_push_all();
  if (!loop_ready_count()) {
    record_flush();
  }
}

static int64_t next_task(void) {
  input_give_back_spare_room();
  output_push_sockets();
  return tasks_next(before_poll);
}

static int64_t choose_task(Routine *routine, int64_t (*choose)(void)) {
  if (!djinn_watched) {
    return choose();
  }
  Answer answer = {0};
  Call call = {routine, NULL, &answer, READY};
  if (!journal_begin(&call)) {
    answer.number = choose();
  }
  (void)journal_finish(&call);
  return answer.number;
}

int64_t djinn_next_task(void) {
  return choose_task(&journal_switch_task, next_task);
}

int64_t djinn_new_task(void) {
  return choose_task(&journal_spawn, tasks_new);
}

// In a replay the runtime has no tasks of its own.
void djinn_end_task(void) {
  if (!djinn_watched || !journal_is_replaying()) {
    tasks_end();
  }
}

void djinn_announce_change(void) {
  tasks_announce_change();
}
