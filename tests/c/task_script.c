// Drives several tasks as a backend's scheduler does, from the script in the file TASK_SCRIPT, and logs each
// answer in the file TASK_LOG. tests/task_script.py describes the script and reads the log.
#include <assert.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/program/program.h"

enum { MOST_STEPS = 256, MOST_TASKS = 16384, WORD_SIZE = 256, NUMBER_SIZE = 8 };

typedef struct {
  char name[WORD_SIZE], first[WORD_SIZE], second[WORD_SIZE];
} Step;

typedef struct {
  const char *label; // where it started; NULL once it has ended
  size_t at;
  Handle listener, stream;
  Int port, rounds;
  uint8_t *data;
  size_t size;
  bool has_failed, is_quiet;
} Task;

static Step steps[MOST_STEPS];
static size_t step_count;
static Task tasks[MOST_TASKS];
static FILE *log_file;

static bool is(const Step *step, const char *name) {
  return strcmp(step->name, name) == 0;
}

static Int number(const char *word) {
  return strtoll(word, NULL, 10);
}

static Int port(const Task *task, const char *word) {
  return strcmp(word, "port") == 0 ? task->port : number(word);
}

// Valid until the next call.
static Text text(const char *word) {
  static Char characters[WORD_SIZE];
  size_t count = strlen(word);
  for (size_t i = 0; i < count; i++) {
    characters[i] = (unsigned char)word[i];
  }
  return (Text){characters, count};
}

static size_t find_label(const char *label) {
  size_t length = strlen(label);
  for (size_t i = 0; i < step_count; i++) {
    if (strncmp(steps[i].name, label, length) == 0 && strcmp(steps[i].name + length, ":") == 0) {
      return i;
    }
  }
  abort();
}

static uint8_t *new_data(Task *task, size_t size) {
  free(task->data);
  task->data = malloc(size + 1);
  assert(task->data);
  task->size = size;
  return task->data;
}

static void log_answer(const Task *task, const Step *step, Outcome outcome, Answer answer) {
  if (task->is_quiet) {
    return;
  }
  (void)fprintf(log_file, "%s %s %d %lld ", task->label, step->name, outcome, (long long)answer.number);
  for (const uint8_t *byte = answer.items; outcome == READY && answer.count > 0; byte++, answer.count--) {
    (void)putc_unlocked("0123456789abcdef"[*byte >> 4], log_file);
    (void)putc_unlocked("0123456789abcdef"[*byte & 15], log_file);
  }
  (void)putc_unlocked('\n', log_file);
  (void)fflush(log_file);
}

static Outcome keep_number(Outcome outcome, const Answer *answer, int64_t *kept) {
  if (outcome == READY) {
    *kept = answer->number;
  }
  return outcome;
}

static Outcome keep_bytes(Outcome outcome, const Answer *answer, Task *task) {
  if (outcome != PENDING) {
    uint8_t *data = new_data(task, outcome == READY ? answer->count : 0);
    if (task->size > 0) {
      memcpy(data, answer->items, task->size);
    }
  }
  return outcome;
}

static Outcome poll_effect(Task *task, const Step *step, Answer *answer) {
  const char *word = step->first;
  Handle s = task->stream;
  Handle l = task->listener;
  Bytes newline = {(const uint8_t *)"\n", 1};
#define WHEN(name, call)                                                                                     \
  if (is(step, name)) {                                                                                      \
    return call;                                                                                             \
  }
  WHEN("listen",
       keep_number(djinn_listen(text(word), port(task, step->second), answer), answer, &task->listener))
  WHEN("connect",
       keep_number(djinn_connect(text(word), port(task, step->second), answer), answer, &task->stream))
  WHEN("local_port", keep_number(djinn_local_port(l, answer), answer, &task->port))
  WHEN("accept", keep_number(djinn_accept(l, answer), answer, &task->stream))
  WHEN("stop_listening", djinn_stop_listening(l, answer))
  WHEN("set_timeout", djinn_set_timeout(s, number(word), answer))
  WHEN("read", keep_bytes(djinn_read(s, number(word), answer), answer, task))
  WHEN("read_until", keep_bytes(djinn_read_until(s, newline, number(word), answer), answer, task))
  WHEN("read_exactly", keep_bytes(djinn_read_exactly(s, number(word), answer), answer, task))
  WHEN("write", djinn_write(s, (Bytes){task->data, task->size}, answer))
  WHEN("flush", djinn_flush(s, answer))
  WHEN("shutdown", djinn_shutdown(s, answer))
  WHEN("close", djinn_close(s, answer))
  WHEN("getchar", djinn_getchar(answer))
  WHEN("println", djinn_println(text(word), answer))
  WHEN("sleep", djinn_sleep(number(word), answer))
  WHEN("monotonic_ms", djinn_monotonic_ms(answer))
  WHEN("wait_signal", djinn_wait_signal(answer))
  WHEN("await_change", djinn_await_change(text(word), answer))
  WHEN("exit", djinn_exit(number(word), answer))
  abort();
}

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): AddressSanitizer's name
size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

static int64_t heap_in_use(void) {
  if (__sanitizer_get_current_allocated_bytes) {
    return (int64_t)__sanitizer_get_current_allocated_bytes();
  }
  struct mallinfo2 heap = mallinfo2();
  return (int64_t)(heap.uordblks + heap.hblkhd);
}

static void spawn(const Task *parent, const Step *step) {
  int64_t child = djinn_new_task();
  assert(child >= 0 && child < MOST_TASKS && !tasks[child].label);
  tasks[child] = (Task){.label = step->first,
                        .at = find_label(step->first),
                        .listener = parent->listener,
                        .stream = parent->stream,
                        .port = parent->port,
                        .is_quiet = parent->is_quiet};
  log_answer(parent, step, READY, (Answer){.number = child});
}

static void fill_with_numbers(Task *task, Int count) {
  char *data = (char *)new_data(task, (size_t)count * NUMBER_SIZE);
  for (Int i = 0; i < count; i++) {
    (void)snprintf(data + i * NUMBER_SIZE, NUMBER_SIZE + 1, "%07u\n", (unsigned)i % 10000000U);
  }
}

static void jump_if(bool condition, Task *task, const Step *step) {
  if (condition) {
    task->at = find_label(step->first);
  }
}

// Takes a step that cannot wait, and gives whether this was one.
static bool compute(Task *task, const Step *step) {
  if (is(step, "goto")) {
    jump_if(true, task, step);
  } else if (is(step, "if_error")) {
    jump_if(task->has_failed, task, step);
  } else if (is(step, "if_empty")) {
    jump_if(task->size == 0, task, step);
  } else if (is(step, "repeat")) {
    task->rounds = (task->rounds + 1) % number(step->second);
    jump_if(task->rounds > 0, task, step);
  } else if (is(step, "letters")) {
    size_t size = (size_t)number(step->second);
    memset(new_data(task, size), step->first[0], size);
  } else if (is(step, "numbers")) {
    fill_with_numbers(task, number(step->first));
  } else if (is(step, "spawn")) {
    spawn(task, step);
  } else if (is(step, "announce_change")) {
    djinn_announce_change();
  } else if (is(step, "heap")) {
    log_answer(task, step, READY, (Answer){.number = heap_in_use()});
  } else if (is(step, "quiet") || is(step, "loud")) {
    task->is_quiet = is(step, "quiet");
  } else {
    return strchr(step->name, ':');
  }
  return true;
}

// Until the task waits or ends.
static void resume(Task *task) {
  assert(task->label);
  while (task->at < step_count && !is(&steps[task->at], "end")) {
    const Step *step = &steps[task->at++];
    if (!compute(task, step)) {
      Answer answer = {0};
      Outcome outcome = poll_effect(task, step, &answer);
      if (outcome == PENDING) {
        task->at--;
        return;
      }
      task->has_failed = outcome != READY;
      log_answer(task, step, outcome, answer);
    }
  }
  free(task->data);
  *task = (Task){0};
  djinn_end_task();
}

void djinn_program(void) {
  const char *script_path = getenv("TASK_SCRIPT");
  const char *log_path = getenv("TASK_LOG");
  assert(script_path && log_path);
  FILE *script = fopen(script_path, "r");
  log_file = fopen(log_path, "w");
  assert(script && log_file);
  for (char line[3 * WORD_SIZE]; fgets(line, sizeof line, script); step_count++) {
    assert(step_count < MOST_STEPS);
    Step *step = &steps[step_count];
    (void)sscanf(line, "%255s %255s %255s", step->name, step->first, step->second);
  }
  (void)fclose(script);
  tasks[0].label = "main";
  for (int64_t running = 0;; running = djinn_next_task()) {
    assert(running >= 0 && running < MOST_TASKS);
    resume(&tasks[running]);
  }
}
