#include "runtime/program/foreign.h"

#include <dlfcn.h>
#include <ffi.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/answers.h"
#include "runtime/core/ending.h"
#include "runtime/core/memory.h"
#include "runtime/core/signals.h"
#include "runtime/core/stack.h"
#include "runtime/core/unicode.h"
#include "runtime/journal/journal.h"
#include "runtime/journal/watched.h"
#include "runtime/loop/tasks.h"
#include "runtime/loop/workers.h"
#include "runtime/streams/output.h"

// A narrow value is the low bytes of the whole.
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "cells are little-endian");
typedef union {
  uint64_t bits;
  float f32;
  double f64;
  void *pointer;
} Cell;

typedef struct {
  char type;
  char passing;     // '>', '=' or 0
  bool is_promoted; // variadic, so C widens it to an int or a double
  bool is_signed;
  uint8_t unused_bits; // of its cell
} Parameter;

typedef struct {
  Cell cell;
  Cell *address; // of `cell`, which is what C is given for an `out` scalar
  void *owned;   // a buffer or a string
  size_t size;
} Slot;

// One call's values. A blocking call has a frame of its own, and any other reuses its extern's.
typedef struct {
  Job job;
  const Extern *callee;
  void **values; // for libffi
  Slot *result;
  Parameter result_type;
  Slot slots[]; // the parameters, the result, and errno
} Frame;

// On these machines the first integer arguments travel in registers, widened, and a callee ignores those that
// it does not take. So one type of call serves for most scalar functions, and costs less than libffi's.
#if defined(__x86_64__) || defined(__aarch64__)
enum { REGISTER_ARGUMENTS = 4 };
#else
enum { REGISTER_ARGUMENTS = -1 };
#endif
typedef uint64_t RegisterCall(uint64_t, uint64_t, uint64_t, uint64_t);

typedef struct Prepared {
  ffi_cif cif;
  ffi_type **types;
  size_t count;
  bool has_strings, fits_registers;
  Frame *frame;
  Routine routine;
  Parameter parameters[]; // and then the result
} Prepared;

static Frame *latest, *latest_blocking;
// A func's calls are no part of a run, as another solution may make others. So a replay makes them again.
static bool is_latest_watched;

static void *zeroed(size_t size) {
  void *block = calloc(size + 1, 1);
  if (!block) {
    djinn_out_of_memory();
  }
  return block;
}

// ---- Preparing

static ffi_type *ffi_type_of(Parameter parameter) {
  static ffi_type *const types[128] = {
      ['b'] = &ffi_type_sint8, ['h'] = &ffi_type_sint16, ['i'] = &ffi_type_sint32, ['l'] = &ffi_type_sint64,
      ['B'] = &ffi_type_uint8, ['H'] = &ffi_type_uint16, ['I'] = &ffi_type_uint32, ['L'] = &ffi_type_uint64,
      ['t'] = &ffi_type_uint8, ['f'] = &ffi_type_float,  ['d'] = &ffi_type_double, ['v'] = &ffi_type_void};
  ffi_type *type = parameter.passing ? NULL : types[(size_t)parameter.type];
  if (type && parameter.is_promoted) {
    return parameter.type == 'f' ? &ffi_type_double : &ffi_type_sint32;
  }
  return type ? type : &ffi_type_pointer;
}

static bool is_sequence(char type) {
  return type == 'y' || type == 's';
}

static void perform(Job *job);

static Frame *new_frame(const Extern *callee) {
  const Prepared *prepared = callee->prepared;
  size_t count = prepared->count, slot_count = count + 4; // a call in registers reads four
  Frame *frame = zeroed(sizeof *frame + slot_count * sizeof(Slot) + count * sizeof(void *));
  frame->job.run = perform;
  frame->callee = callee;
  frame->result = &frame->slots[count];
  frame->result_type = prepared->parameters[count];
  frame->values = (void **)(frame->slots + slot_count);
  for (size_t i = 0; i < count; i++) {
    Slot *slot = &frame->slots[i];
    slot->address = &slot->cell;
    bool is_indirect = prepared->parameters[i].passing && !is_sequence(prepared->parameters[i].type);
    frame->values[i] = is_indirect ? (void *)&slot->address : (void *)&slot->cell;
  }
  return frame;
}

// The runtime has not started, and there is no output to lose.
static _Noreturn void cannot_start(const Extern *callee, const char *why) {
  (void)fprintf(stderr, "%s: cannot load the extern `%s`: %s\n", program_invocation_short_name, callee->name,
                why);
  _exit(STATUS_ABORTED);
}

static void find_function(Extern *callee) {
  void *library = dlopen(callee->library, RTLD_NOW),
       *address = library ? dlsym(library, callee->symbol) : NULL;
  if (!address) {
    const char *why = dlerror();
    cannot_start(callee, why ? why : "its symbol is null");
  }
  memcpy((void *)&callee->function, (const void *)&address, sizeof address);
}

// An `out` parameter counts as a number: its size, or 0.
static Routine routine_of(const Extern *callee) {
  const Prepared *prepared = callee->prepared;
  char *inputs = zeroed(prepared->count);
  for (size_t i = 0; i < prepared->count; i++) {
    Parameter parameter = prepared->parameters[i];
    bool is_number = parameter.passing == '>' || !is_sequence(parameter.type);
    inputs[i] = (char)(is_number ? 'n' : parameter.type == 'y' ? 'y' : 't');
  }
  return (Routine){callee->name, inputs, strchr("vo", callee->signature[0]) ? "" : "n", callee->is_blocking,
                   0};
}

static void set_type(Parameter *parameter, char letter) {
  parameter->type = letter;
  parameter->is_signed = strchr("bhil", letter);
  parameter->unused_bits = strchr("bBt", letter)   ? 56
                           : strchr("hH", letter)  ? 48
                           : strchr("iIf", letter) ? 32
                                                   : 0;
}

static void prepare(Extern *callee) {
  size_t most = strlen(callee->signature), count = 0, fixed = SIZE_MAX;
  Prepared *prepared = callee->prepared = zeroed(sizeof *prepared + most * sizeof(Parameter));
  ffi_type **types = prepared->types = zeroed(most * sizeof(ffi_type *));
  for (const char *letter = callee->signature + 1; *letter; letter++) {
    Parameter *parameter = &prepared->parameters[count];
    if (*letter == '.') {
      fixed = count;
    } else if (*letter == '>' || *letter == '=') {
      parameter->passing = *letter;
    } else {
      set_type(parameter, *letter);
      parameter->is_promoted = count >= fixed && !parameter->passing && strchr("bhBHtf", *letter);
      types[count++] = ffi_type_of(*parameter);
    }
  }
  prepared->count = count;
  set_type(&prepared->parameters[count], callee->signature[0]);
  prepared->fits_registers = (long)count <= REGISTER_ARGUMENTS && !strpbrk(callee->signature, "fdyso.>=");
  prepared->has_strings = strpbrk(callee->signature, "so") || callee->is_blocking;
  ffi_type *result = ffi_type_of(prepared->parameters[count]);
  ffi_status status = fixed == SIZE_MAX
                          ? ffi_prep_cif(&prepared->cif, FFI_DEFAULT_ABI, (unsigned)count, result, types)
                          : ffi_prep_cif_var(&prepared->cif, FFI_DEFAULT_ABI, (unsigned)fixed,
                                             (unsigned)count, result, types);
  if (status != FFI_OK) {
    cannot_start(callee, "libffi cannot call a function of this type");
  }
  prepared->frame = new_frame(callee);
  prepared->routine = routine_of(callee);
}

void djinn_prepare_externs(Extern *externs, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (externs[i].library && (externs[i].is_pure || !journal_is_replaying())) {
      find_function(&externs[i]);
    }
    prepare(&externs[i]);
  }
}

// ---- Scalars

static Cell cell_of(Parameter parameter, int64_t bits) {
  Cell cell = {(uint64_t)bits};
  return parameter.is_promoted && parameter.type == 'f' ? (Cell){.f64 = cell.f32} : cell;
}

static int64_t bits_of(Parameter parameter, Cell cell) {
  uint64_t highest = cell.bits << parameter.unused_bits;
  return parameter.is_signed ? (int64_t)highest >> parameter.unused_bits
                             : (int64_t)(highest >> parameter.unused_bits);
}

// ---- Calling

// C is given a value's own bytes only to read, and only while the program is stopped.
static void put_sequence(Slot *slot, const Extern *callee, Parameter parameter, Answer argument) {
  if (parameter.type == 'y' && !parameter.passing && !callee->is_blocking) {
    slot->cell.pointer = argument.count ? (void *)argument.items : "";
    return;
  }
  if (parameter.passing == '>' && argument.number > LONGEST_SEQUENCE) {
    ending_fail(STATUS_ABORTED, "an extern's `out` buffer is too large", callee->name);
  }
  slot->size = parameter.passing == '>' ? (size_t)argument.number : argument.count;
  slot->cell.pointer = slot->owned = zeroed(slot->size * (parameter.type == 's' ? LONGEST_CHARACTER : 1));
  if (parameter.type == 's') {
    unicode_encode((Text){argument.items, argument.count}, slot->owned);
  } else if (argument.count) {
    memcpy(slot->owned, argument.items, argument.count);
  }
}

static void put_arguments(Frame *frame, const Answer *arguments) {
  const Prepared *prepared = frame->callee->prepared;
  for (size_t i = 0; i < prepared->count; i++) {
    Parameter parameter = prepared->parameters[i];
    if (is_sequence(parameter.type)) {
      put_sequence(&frame->slots[i], frame->callee, parameter, arguments[i]);
    } else {
      frame->slots[i].cell = cell_of(parameter, arguments[i].number);
    }
  }
}

// A string that comes back may lie in an argument, or in storage that C reuses, so it is copied at once.
static void settle_strings(Frame *frame) {
  const Prepared *prepared = frame->callee->prepared;
  for (size_t i = 0; i <= prepared->count; i++) {
    Slot *slot = &frame->slots[i];
    if (prepared->parameters[i].type == 'o') {
      slot->owned = slot->cell.pointer ? strdup(slot->cell.pointer) : NULL;
    }
  }
  for (size_t i = 0; i < prepared->count; i++) {
    if (!prepared->parameters[i].passing) {
      free(frame->slots[i].owned);
      frame->slots[i].owned = NULL;
    }
  }
}

static void perform(Job *job) {
  Frame *frame = (Frame *)job;
  const Extern *callee = frame->callee;
  Prepared *prepared = callee->prepared;
  Slot *result = frame->result;
  signals_culprit = callee->name;
  errno = 0;
  if (prepared->fits_registers) {
    const Slot *slots = frame->slots;
    result->cell.bits = ((RegisterCall *)callee->function)(slots[0].cell.bits, slots[1].cell.bits,
                                                           slots[2].cell.bits, slots[3].cell.bits);
  } else {
    ffi_call(&prepared->cif, callee->function, &result->cell, frame->values);
  }
  result[1].cell.bits = (uint64_t)errno;
  if (prepared->has_strings) {
    settle_strings(frame);
  }
  signals_culprit = NULL;
}

static inline Outcome answer_with_result(Frame *frame, Answer *answer) {
  *answer = (Answer){bits_of(frame->result_type, frame->result->cell), NULL, 0};
  latest = frame;
  // With the delivery before the call, this keeps what C prints in order with the program's own output.
  if (!frame->callee->is_pure && __fpending(stdout) && fflush(stdout) != 0) {
    ending_note_lost_output("standard output", errno);
  }
  return READY;
}

__attribute__((noinline)) static Outcome call_blocking(const Extern *callee, const Answer *arguments,
                                                       Answer *answer) {
  Operation *operation = loop_operation();
  if (!operation->work) {
    // It counts as an effect even if no thread can be had and it runs at once.
    if (tasks_must_yield()) {
      return PENDING;
    }
    output_deliver_standard();
    put_arguments(operation->work = new_frame(callee), arguments);
  }
  Frame *frame = operation->work;
  if (workers_await(&frame->job) == PENDING) {
    return PENDING;
  }
  *operation = (Operation){0};
  free(latest_blocking);
  return answer_with_result(latest_blocking = frame, answer);
}

static Outcome call_now(const Extern *callee, const Answer *arguments, Answer *answer) {
  if (callee->is_blocking) {
    return call_blocking(callee, arguments, answer);
  }
  if (!callee->is_pure && output_has_standard_queued()) {
    output_deliver_standard();
  }
  Frame *frame = callee->prepared->frame;
  put_arguments(frame, arguments);
  perform(&frame->job);
  return answer_with_result(frame, answer);
}

__attribute__((noinline)) static Outcome call_watched(const Extern *callee, const Answer *arguments,
                                                      Answer *answer) {
  Call call = {&callee->prepared->routine, arguments, answer, READY};
  if (!journal_begin(&call)) {
    call.outcome = call_now(callee, arguments, answer);
  }
  return journal_finish(&call);
}

Outcome djinn_call_extern(const Extern *callee, const Answer *arguments, Answer *answer) {
  stack_check();
  is_latest_watched = djinn_watched && !callee->is_pure;
  return is_latest_watched ? call_watched(callee, arguments, answer) : call_now(callee, arguments, answer);
}

// ---- What came back

static Outcome fetch_number(Int place, Answer *answer) {
  const Prepared *prepared = latest->callee->prepared;
  bool is_errno = (size_t)place > prepared->count;
  Cell cell = latest->slots[place].cell;
  *answer = (Answer){is_errno ? (int64_t)cell.bits : bits_of(prepared->parameters[place], cell), NULL, 0};
  return READY;
}

static Outcome fetch_bytes(Int place, Answer *answer) {
  Slot *slot = &latest->slots[place];
  answer_bytes(answer, (Bytes){memory_keep_for_answer(slot->owned), slot->size});
  slot->owned = NULL;
  return READY;
}

static Outcome fetch_text(Int place, Answer *answer) {
  Slot *slot = &latest->slots[place];
  *answer = (Answer){0};
  if (!slot->cell.pointer) {
    return ABSENT;
  }
  if (!slot->owned) {
    djinn_out_of_memory();
  }
  answer_text(answer, (Bytes){slot->owned, strlen(slot->owned)});
  free(slot->owned);
  slot->owned = NULL;
  return READY;
}

static Outcome fetch(Routine *routine, Outcome (*get)(Int, Answer *), Int place, Answer *answer) {
  if (!is_latest_watched) {
    return get(place, answer);
  }
  Call call = {routine, &(Answer){.number = place}, answer, READY};
  if (!journal_begin(&call)) {
    call.outcome = get(place, answer);
  }
  return journal_finish(&call);
}

Outcome djinn_foreign_number(Int place, Answer *answer) {
  static Routine routine = {"out", "n", "n", false, 0};
  return fetch(&routine, fetch_number, place, answer);
}

Outcome djinn_foreign_bytes(Int place, Answer *answer) {
  static Routine routine = {"out", "n", "y", false, 0};
  return fetch(&routine, fetch_bytes, place, answer);
}

Outcome djinn_foreign_text(Int place, Answer *answer) {
  static Routine routine = {"out", "n", "?t", false, 0};
  return fetch(&routine, fetch_text, place, answer);
}

Outcome djinn_foreign_breach(Text message, Answer *answer) {
  (void)answer;
  char *text = zeroed(message.count * LONGEST_CHARACTER);
  unicode_encode(message, (uint8_t *)text);
  ending_fail(STATUS_ABORTED, text, NULL);
}
