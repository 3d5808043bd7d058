#include "runtime/journal/replay.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/answers.h"
#include "runtime/core/ending.h"
#include "runtime/core/memory.h"
#include "runtime/journal/describe.h"
#include "runtime/journal/entries.h"
#include "runtime/journal/tape.h"
#include "runtime/streams/output.h"

enum { LARGEST_ERRNO = 4095, LARGEST_CHARACTER = 0x10FFFF };

static const char *recording_path;
static const char *(*current_place)(void);
static Routine *routines;
static size_t routine_count;

// The blocks have been checked, so this is for a file that djinnc did not write.
static void require(bool is_well_formed) {
  if (!is_well_formed) {
    ending_fail_for(STATUS_BAD_RECORDING, "cannot replay ", recording_path, "it is damaged");
  }
}

static _Noreturn void run_out(void) {
  ending_fail_for(STATUS_BAD_RECORDING, current_place(), "", "the recording was cut short here");
}

void replay_start(const char *path) {
  const char *problem = tape_open(path);
  if (problem) {
    ending_fail_for(STATUS_BAD_RECORDING, "cannot replay ", path, problem);
  }
  recording_path = path;
}

// ---- Reading

static uint8_t take_byte(void) {
  uint8_t byte = 0;
  if (!tape_read(&byte, 1)) {
    run_out();
  }
  return byte;
}

static int64_t take_number(int64_t least, int64_t most) {
  uint8_t bytes[LONGEST_NUMBER];
  size_t count = 0;
  do {
    bytes[count] = take_byte();
  } while (bytes[count++] > 0x7F && count < LONGEST_NUMBER);
  int64_t number = 0;
  require(number_decode(&(Bytes){bytes, count}, &number) && least <= number && number <= most);
  return number;
}

// They are followed by a NUL, and last until the next call.
static Bytes take_bytes(void) {
  static Queue taken;
  size_t count = (size_t)take_number(0, INT64_MAX);
  uint8_t *room = count <= tape_left() ? queue_reserve(&taken, count + 1) : NULL;
  if (!room || !tape_read(room, count)) {
    run_out();
  }
  room[count] = 0;
  return (Bytes){room, count};
}

static const char *take_string(void) {
  Bytes bytes = take_bytes();
  return memcpy(memory_resize(NULL, bytes.count + 1, 1), bytes.items, bytes.count + 1);
}

static void take_routine(void) {
  routines = memory_resize(routines, routine_count + 1, sizeof *routines);
  Routine *routine = &routines[routine_count++];
  routine->name = take_string();
  routine->inputs = take_string();
  routine->result = take_string();
}

// Deals with the entries that may stand anywhere, and gives the next of another kind.
static Entry take_entry(void) {
  for (;;) {
    Entry entry = take_byte();
    if (entry == ENTRY_ROUTINE) {
      take_routine();
    } else if (entry == ENTRY_MESSAGE) {
      output_put(stream_standard(HANDLE_STDERR), take_bytes());
    } else if (entry == ENTRY_EXIT) {
      ending_exit((int)take_number(0, 255));
    } else if (entry == ENTRY_KILLED) {
      ending_by_signal((int)take_number(1, NSIG - 1));
    } else {
      return entry;
    }
  }
}

void replay_signal_if_next(void) {
  if (tape_peek() == ENTRY_KILLED) {
    (void)take_entry();
  }
}

// ---- Calls

static void compare_call(const Routine *routine, Bytes summary) {
  const Routine *recorded = &routines[take_number(1, (int64_t)routine_count) - 1];
  Bytes expected = take_bytes();
  bool is_namesake = strcmp(recorded->name, routine->name) == 0;
  bool is_same = is_namesake && strcmp(recorded->inputs, routine->inputs) == 0 &&
                 strcmp(recorded->result, routine->result) == 0;
  if (is_same && expected.count == summary.count &&
      (!summary.count || memcmp(expected.items, summary.items, summary.count) == 0)) {
    return;
  }
  Line then = {0}, now = {0};
  describe_call(&then, recorded, expected);
  describe_call(&now, routine, summary);
  char detail[3 * sizeof now.text];
  (void)snprintf(detail, sizeof detail, "this is not what was recorded\n  recorded: %s\n  now:      %s%s",
                 then.text, now.text,
                 is_namesake && !is_same            ? "\n  Its types have changed."
                 : strcmp(then.text, now.text) == 0 ? "\n  They differ in the part that is left out."
                                                    : "");
  ending_fail_for(STATUS_BAD_RECORDING, current_place(), "", detail);
}

// What is printed is the program's own value, which has been found equal to the recorded one.
static void print_last_argument(const Routine *routine, const Answer *arguments) {
  Stream *stream = stream_standard(take_number(HANDLE_STDOUT, HANDLE_STDERR));
  size_t count = strlen(routine->inputs);
  require(count > 0 && strchr("cty", routine->inputs[count - 1]));
  output_put(stream, value_flattened(routine->inputs[count - 1], &arguments[count - 1]));
  if (strstr(routine->name, "println")) {
    output_put(stream, (Bytes){(const uint8_t *)"\n", 1});
  }
}

static void take_texts(Answer *answer) {
  Bytes flat = take_bytes();
  char **strings = memory_resize(NULL, flat.count + 1, sizeof *strings);
  size_t count = 0;
  for (size_t at = 0; at < flat.count; at += strlen(strings[count++]) + 1) {
    strings[count] = (char *)flat.items + at;
  }
  answer_texts(answer, strings, count);
  free(strings);
}

static Outcome take_answer(const Routine *routine, Answer *answer) {
  Outcome outcome = (Outcome)take_number(ABSENT, routine->result[0] == '!' ? LARGEST_ERRNO : READY);
  require((outcome != ABSENT || routine->result[0] == '?') && (outcome != PENDING || routine->may_wait));
  *answer = (Answer){0};
  switch (outcome == READY ? routine_result(routine) : '\0') {
  case '\0':
    break;
  case 'y':
    return answer_bytes(answer, take_bytes());
  case 't':
    return answer_text(answer, take_bytes());
  case 'T':
    take_texts(answer);
    break;
  case 'c':
    answer->number = take_number(0, LARGEST_CHARACTER);
    break;
  case 's':
    answer->number = take_number(SIGNAL_INT, SIGNAL_HUP);
    break;
  default:
    answer->number = take_number(INT64_MIN, INT64_MAX);
  }
  return outcome;
}

Outcome replay_call(const Routine *routine, const Answer *arguments, Bytes summary,
                    const char *(*place)(void), Answer *answer) {
  current_place = place;
  require(take_entry() == ENTRY_CALL);
  compare_call(routine, summary);
  Entry entry;
  while ((entry = take_entry()) == ENTRY_OUTPUT) {
    print_last_argument(routine, arguments);
  }
  require(entry == ENTRY_ANSWER);
  return take_answer(routine, answer);
}
