// Each entry is written with signals held, so a handler that adds the last ones finds the others whole.
#include "runtime/journal/record.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/journal/entries.h"
#include "runtime/journal/tape.h"

static const char *recording_path; // NULL once there is nothing more to write
static pid_t recorded_process;

static void put_number(int64_t number) {
  uint8_t bytes[LONGEST_NUMBER];
  tape_write(bytes, number_encode(number, bytes));
}

static void put_bytes(Bytes bytes) {
  put_number((int64_t)bytes.count);
  tape_write(bytes.items, bytes.count);
}

static void put_string(const char *text) {
  put_bytes((Bytes){(const uint8_t *)text, strlen(text)});
}

static bool begin(Entry entry) {
  if (!recording_path) {
    return false;
  }
  ending_hold_signals();
  tape_write(&(uint8_t){(uint8_t)entry}, 1);
  return true;
}

// For a C function that calls `exit` itself. A child that it has forked is not the recorded process.
static void on_exit_call(int status, void *unused) {
  (void)unused;
  if (getpid() == recorded_process) {
    record_end(status & 0xFF, 0);
  }
}

void record_start(const char *path) {
  const char *problem = tape_create(path);
  if (problem) {
    ending_fail_for(STATUS_BAD_RECORDING, "cannot record to ", path, problem);
  }
  recording_path = path;
  recorded_process = getpid();
  (void)on_exit(on_exit_call, NULL);
}

void record_call(Routine *routine, Bytes summary) {
  static uint64_t routine_count;
  if (!routine->number && begin(ENTRY_ROUTINE)) {
    routine->number = ++routine_count;
    put_string(routine->name);
    put_string(routine->inputs);
    put_string(routine->result);
    ending_release_signals();
  }
  if (begin(ENTRY_CALL)) {
    put_number((int64_t)routine->number);
    put_bytes(summary);
    ending_release_signals();
  }
}

void record_answer(const Routine *routine, Outcome outcome, const Answer *answer) {
  char letter = routine_result(routine);
  bool has_value = recording_path && outcome == READY && letter;
  Bytes flat = has_value && letter_is_sequence(letter) ? value_flattened(letter, answer) : (Bytes){0};
  if (begin(ENTRY_ANSWER)) {
    put_number(outcome);
    if (has_value && letter_is_sequence(letter)) {
      put_bytes(flat);
    } else if (has_value) {
      put_number(answer->number);
    }
    ending_release_signals();
  }
}

void record_output(Handle standard) {
  if (begin(ENTRY_OUTPUT)) {
    put_number(standard);
    ending_release_signals();
  }
}

// A full disk stops the recording and not the program, which then cannot end with status 0.
void record_flush(void) {
  if (!recording_path) {
    return;
  }
  ending_hold_signals();
  int failure = tape_flush();
  if (failure) {
    const char *path = recording_path;
    recording_path = NULL;
    ending_forbid_success();
    ending_report("the recording stops here, as nothing more can be written to ", path,
                  djinn_error_message(failure));
  }
  ending_release_signals();
}

void record_message(const char *line) {
  if (begin(ENTRY_MESSAGE)) {
    put_string(line);
    ending_release_signals();
  }
}

void record_end(int status, int signal) {
  if (begin(signal ? ENTRY_KILLED : ENTRY_EXIT)) {
    put_number(signal ? signal : status);
    record_flush();
    recording_path = NULL;
    ending_release_signals();
  }
}
