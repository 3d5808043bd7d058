#include "runtime/loop/tasks.h"

#include <stdio.h>
#include <string.h>

#include "runtime/core/ending.h"
#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"
#include "runtime/loop/loop.h"

enum { EFFECTS_IN_A_TURN = 256, FEWEST_TURNS_BETWEEN_POLLS = 32, PLACES_SHOWN = 8 };

size_t tasks_live_count = 1;
static size_t effects_this_turn, turns_until_poll;
static int64_t highest_number;
static Task *ended; // kept for reuse, with their numbers and timers
static TaskList awaiting_change;
static size_t awaiting_count;

int64_t tasks_new(void) {
  Task *task = ended;
  if (task) {
    ended = task->next;
  } else {
    task = memory_resize(NULL, 1, sizeof *task);
    *task = (Task){.number = ++highest_number};
  }
  tasks_live_count++;
  loop_make_ready(task);
  return task->number;
}

void tasks_end(void) {
  loop_running->next = ended;
  ended = loop_running;
  tasks_live_count--;
}

bool tasks_count_effect(void) {
  if (++effects_this_turn <= EFFECTS_IN_A_TURN) {
    return false;
  }
  loop_make_ready(loop_running);
  turns_until_poll = 0; // or a busy task would delay input by many of its turns
  return true;
}

// ---- wait_until

// Keeps the end of one that is too long, since the line number is there.
static void remember_place(Task *task, Text place) {
  size_t kept = place.count < LONGEST_PLACE ? place.count : LONGEST_PLACE - 1;
  uint8_t bytes[LONGEST_PLACE * LONGEST_CHARACTER];
  size_t end = unicode_encode((Text){place.items + place.count - kept, kept}, bytes);
  size_t start = end < LONGEST_PLACE ? 0 : end - LONGEST_PLACE + 1;
  while (start < end && (bytes[start] & 0xC0) == 0x80) { // in the midst of a character
    start++;
  }
  memcpy(task->place, bytes + start, end - start);
  task->place[end - start] = '\0';
}

Outcome tasks_await_change(Text place) {
  Task *task = loop_running;
  if (task->operation.progress++) {
    return READY;
  }
  remember_place(task, place);
  awaiting_count++;
  return loop_wait_on(&awaiting_change);
}

void tasks_announce_change(void) {
  awaiting_count = 0;
  loop_wake_all(&awaiting_change);
}

static _Noreturn void report_deadlock(void) {
  char places[PLACES_SHOWN * (LONGEST_PLACE + 2)] = "";
  const char *shown[PLACES_SHOWN];
  size_t count = 0;
  for (const Task *task = awaiting_change.first; task && count < PLACES_SHOWN; task = task->next) {
    size_t same = 0;
    while (same < count && strcmp(shown[same], task->place) != 0) {
      same++;
    }
    if (same == count) {
      size_t length = strlen(places);
      (void)snprintf(places + length, sizeof places - length, "%s%s", count ? "; " : "", task->place);
      shown[count++] = task->place;
    }
  }
  ending_fail(STATUS_ABORTED, "deadlock: every task is in a `wait_until` that no other can end", places);
}

// ---- Turns

int64_t tasks_next(void (*before_poll)(void)) {
  if (awaiting_count == tasks_live_count) {
    report_deadlock();
  }
  // The loop is asked once in each round of the ready tasks, so that they cannot starve those that wait.
  while (!loop_ready_count() || !turns_until_poll) {
    before_poll();
    loop_poll();
    size_t round = loop_ready_count();
    turns_until_poll = round > FEWEST_TURNS_BETWEEN_POLLS ? round : FEWEST_TURNS_BETWEEN_POLLS;
  }
  turns_until_poll--;
  effects_this_turn = 0;
  loop_switch_task();
  return loop_running->number;
}
