#include "runtime/journal/journal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/journal/describe.h"
#include "runtime/journal/record.h"
#include "runtime/journal/replay.h"
#include "runtime/journal/watched.h"
#include "runtime/streams/output.h"

Routine journal_spawn = {.name = "spawn", .inputs = "", .result = "n"};
Routine journal_switch_task = {.name = "switch_task", .inputs = "", .result = "n"};

static bool is_replaying;
static int trace_descriptor = -1; // its own, since the program may close standard error
static Line traced;               // the call that has not answered yet

// ---- Where the program is

static int64_t task;

static void add_place(Line *text) {
  line_add(text, "%s:%" PRId64 ": task %" PRId64, watched_source_name(), watched_source_line(), task);
}

static const char *place(void) {
  static Line text;
  text.length = 0;
  add_place(&text);
  return text.text;
}

// ---- Starting

static const char *setting(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

bool journal_is_replaying(void) {
  return djinn_watched ? is_replaying : setting("DJINN_REPLAY") != NULL;
}

void journal_start(void) {
  const char *record = setting("DJINN_RECORD"), *replay = setting("DJINN_REPLAY"),
             *trace = setting("DJINN_TRACE");
  // They are for this process alone, and not for any that its C code starts. The values outlive this.
  unsetenv("DJINN_RECORD");
  unsetenv("DJINN_REPLAY");
  unsetenv("DJINN_TRACE");
  if (record && replay) {
    ending_fail(STATUS_BAD_RECORDING, "DJINN_RECORD and DJINN_REPLAY are both set", NULL);
  }
  if (record) {
    record_start(record);
    output_observe_standard(record_output);
  }
  if (replay) {
    replay_start(replay);
  }
  if (trace && strcmp(trace, "0") != 0) {
    trace_descriptor = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  }
  is_replaying = replay;
  djinn_watched = record || replay || trace_descriptor >= 0;
}

// ---- Calls

static void write_trace(void) {
  if (traced.length) {
    traced.text[traced.length] = '\n';
    size_t length = traced.length + 1;
    traced.length = 0;
    descriptor_write_all(trace_descriptor, (Bytes){(const uint8_t *)traced.text, length});
  }
}

bool journal_begin(Call *call) {
  Bytes summary = call_summary(call->routine, call->arguments);
  if (trace_descriptor >= 0 && call->routine != &journal_switch_task) {
    add_place(&traced);
    line_add(&traced, ": ");
    describe_call(&traced, call->routine, summary);
  }
  if (is_replaying) {
    call->outcome = replay_call(call->routine, call->arguments, summary, place, call->answer);
  } else {
    record_call(call->routine, summary);
  }
  return is_replaying;
}

Outcome journal_finish(Call *call) {
  record_answer(call->routine, call->outcome, call->answer);
  task = call->routine == &journal_switch_task ? call->answer->number : task;
  if (traced.length) {
    describe_answer(&traced, call->routine, call->outcome, call->answer);
    output_deliver_standard();
    write_trace();
  }
  if (is_replaying) {
    replay_signal_if_next();
  }
  return call->outcome;
}

void journal_end(int status, int signal) {
  write_trace();
  record_end(status, signal);
}
