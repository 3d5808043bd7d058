// Drives the runtime as a backend does, from the script in the file EFFECT_SCRIPT, and logs each answer in
// the file EFFECT_LOG. tests/effect_script.py writes the one and reads the other.
//
// A script's line is `NAME TIMES key=HEX ...`, where HEX is the value's bytes in memory. The handle -k stands
// for the kth stream opened. A log's line is `KIND OUTCOME WAITS NUMBER HEX,...`, for the last time.
#include <assert.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/program/program.h"

enum { MOST_INPUTS = 4, MOST_STREAMS = 4096 };

static struct {
  const char *key;
  Bytes value;
} inputs[MOST_INPUTS];
static size_t input_count;
static Handle opened[MOST_STREAMS];
static size_t opened_count;
static FILE *log_file;

static Bytes take_Bytes(const char *key) {
  for (size_t i = 0; i < input_count; i++) {
    if (strcmp(inputs[i].key, key) == 0) {
      return inputs[i].value;
    }
  }
  abort();
}

static Text take_Text(const char *key) {
  Bytes bytes = take_Bytes(key);
  return (Text){(const Char *)bytes.items, bytes.count / sizeof(Char)};
}

static Int take_Int(const char *key) {
  return *(const Int *)take_Bytes(key).items;
}

static Char take_Char(const char *key) {
  return take_Text(key).items[0];
}

static Mode take_Mode(const char *key) {
  return (Mode)take_Int(key);
}

static Handle take_Handle(const char *key) {
  Int number = take_Int(key);
  return number < 0 ? opened[-number - 1] : number;
}

static Listener take_Listener(const char *key) {
  return take_Handle(key);
}

#define IN(kind, name) take_##kind(#name),
#define EFFECT(name, inputs, result, pre, post)                                                              \
  static Outcome poll_##name(Answer *answer) {                                                               \
    return djinn_##name(inputs answer);                                                                      \
  }
#include "io/declarations/effects.def"

// These stand for what a program does between effects.
static Outcome poll_compute(Answer *answer) {
  for (volatile bool endless = true; endless;) {
    answer->number = 0;
  }
  return READY;
}

static volatile bool keeps_descending = true;

static int descend(bool prints) {
  volatile char frame[256] = {0};
  if (prints) {
    Answer answer;
    while (djinn_putchar('.', &answer) == PENDING) {
      djinn_next_task();
    }
  }
  return keeps_descending ? descend(prints) + frame[0] : 0;
}

static Outcome poll_recurse(Answer *answer) {
  answer->number = descend(take_Int("prints") != 0);
  return READY;
}

static Outcome poll_abort(Answer *answer) {
  (void)answer;
  abort();
}

typedef struct {
  const char *name, *result_kind;
  Outcome (*poll)(Answer *);
} Action;

static const Action actions[] = {
    {"compute", "Nothing", poll_compute},
    {"recurse", "Nothing", poll_recurse},
    {"abort", "Nothing", poll_abort},
#define EFFECT(name, inputs, result, pre, post) {#name, #result, poll_##name},
#include "io/declarations/effects.def"
};

static const Action *find_action(const char *name) {
  for (size_t i = 0; i < sizeof actions / sizeof *actions; i++) {
    if (strcmp(actions[i].name, name) == 0) {
      return &actions[i];
    }
  }
  abort();
}

static unsigned digit_value(char digit) {
  return (unsigned)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
}

static Bytes from_hex(const char *digits) {
  size_t count = strlen(digits) / 2;
  uint8_t *bytes = calloc(count + 1, 1);
  assert(bytes);
  for (size_t i = 0; i < count; i++) {
    bytes[i] = (uint8_t)(digit_value(digits[2 * i]) << 4 | digit_value(digits[2 * i + 1]));
  }
  return (Bytes){bytes, count};
}

static void log_hex(const void *items, size_t size) {
  for (const uint8_t *byte = items; size > 0; byte++, size--) {
    (void)putc_unlocked("0123456789abcdef"[*byte >> 4], log_file);
    (void)putc_unlocked("0123456789abcdef"[*byte & 15], log_file);
  }
  (void)putc_unlocked(',', log_file);
}

static void log_answer(const char *kind, Outcome outcome, long waits, Answer answer) {
  (void)fprintf(log_file, "%s %d %ld %lld ", kind, outcome, waits, (long long)answer.number);
  if (strstr(kind, "Texts")) {
    for (const Text *text = answer.items; answer.count > 0; text++, answer.count--) {
      log_hex(text->items, text->count * sizeof(Char));
    }
  } else {
    log_hex(answer.items, answer.count * (strstr(kind, "Text") ? sizeof(Char) : 1));
  }
  (void)putc_unlocked('\n', log_file);
  (void)fflush(log_file);
}

static void perform(char *line) {
  const Action *action = find_action(strsep(&line, " "));
  long long times = strtoll(strsep(&line, " "), NULL, 10);
  for (input_count = 0; line; input_count++) {
    inputs[input_count].key = strsep(&line, "=");
    inputs[input_count].value = from_hex(strsep(&line, " "));
  }
  Answer answer = {0};
  Outcome outcome = READY;
  long waits = 0;
  for (; times > 0; times--) {
    for (; (outcome = action->poll(&answer)) == PENDING; waits++) {
      int64_t task = djinn_next_task();
      assert(task == 0);
    }
    if (outcome == READY &&
        (strcmp(action->result_kind, "IoHandle") == 0 || strcmp(action->result_kind, "IoListener") == 0)) {
      assert(opened_count < MOST_STREAMS);
      opened[opened_count++] = answer.number;
    }
  }
  log_answer(action->result_kind, outcome, waits, answer);
  for (size_t i = 0; i < input_count; i++) {
    free((void *)inputs[i].value.items);
  }
}

void djinn_program(void) {
  const char *script_path = getenv("EFFECT_SCRIPT");
  const char *log_path = getenv("EFFECT_LOG");
  assert(script_path && log_path);
  FILE *script = fopen(script_path, "r");
  log_file = fopen(log_path, "w");
  assert(script && log_file);
  static char *line;
  size_t capacity = 0;
  while (getline(&line, &capacity, script) > 0) {
    line[strcspn(line, "\n")] = '\0';
    perform(line);
  }
  Answer answer;
  djinn_exit(0, &answer);
}
