#include "runtime/core/stack.h"

#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/core/machine.h"

#define MEGABYTE ((uint64_t)1 << 20)
#define USUAL_SIZE (512 * MEGABYTE)
#define GUARD_SIZE MEGABYTE
#define ROOM_FOR_AN_EFFECT (MEGABYTE / 8)

static void (*thread_body)(void);
uintptr_t stack_floor;
static char overflow_advice[160];

static uint64_t smaller(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

// A positive number and nothing else, or 0.
static uint64_t parse_size(const char *text) {
  char *end = NULL;
  uint64_t size = *text >= '0' && *text <= '9' ? strtoull(text, &end, 10) : 0;
  return end && *end == '\0' ? size : 0;
}

// Only what is used takes memory. Endless recursion uses all of it, and must meet the guard before the
// kernel kills the process.
static uint64_t choose_size(void) {
  const char *setting = getenv("DJINN_STACK_MB");
  if (setting && *setting) {
    uint64_t megabytes = parse_size(setting);
    if (megabytes == 0 || megabytes > MEGABYTE) {
      ending_fail(STATUS_ABORTED, "DJINN_STACK_MB must be a number of megabytes from 1 to 1048576", NULL);
    }
    return megabytes * MEGABYTE;
  }
  uint64_t size = smaller(USUAL_SIZE, machine_memory(THIS_MACHINE) / 4);
  const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
  for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
    struct rlimit limit;
    if (getrlimit(limits[i], &limit) == 0) {
      size = smaller(size, limit.rlim_cur / 16);
    }
  }
  return size < MEGABYTE ? MEGABYTE : size - size % MEGABYTE;
}

static void *run_thread(void *inherited_mask) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) {
    djinn_out_of_memory();
  }
  void *lowest = NULL;
  size_t size = 0;
  pthread_attr_getstack(&attributes, &lowest, &size);
  pthread_attr_destroy(&attributes);
  stack_floor = (uintptr_t)lowest + ROOM_FOR_AN_EFFECT;
  pthread_sigmask(SIG_SETMASK, inherited_mask, NULL);
  thread_body();
  return NULL;
}

void stack_run(void (*body)(void)) {
  uint64_t size = choose_size();
  (void)snprintf(overflow_advice, sizeof overflow_advice,
                 "the recursion is too deep for a stack of %llu MB (DJINN_STACK_MB sets the size)",
                 (unsigned long long)(size / MEGABYTE));
  thread_body = body;
  // An arena of its own would gain the thread nothing, and take 64 MB of an address space that may be small.
  mallopt(M_ARENA_MAX, 1);

  // This thread only waits, and leaves signals to the program's.
  static sigset_t inherited_mask;
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &inherited_mask);

  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, size);
  pthread_attr_setguardsize(&attributes, GUARD_SIZE);
  pthread_t thread;
  int error = pthread_create(&thread, &attributes, run_thread, &inherited_mask);
  if (error) {
    ending_fail(STATUS_ABORTED, "cannot make the program's stack (DJINN_STACK_MB sets the size)",
                djinn_error_message(error));
  }
  for (;;) {
    pause();
  }
}

bool stack_is_overflow(const void *faulting_address) {
  uintptr_t address = (uintptr_t)faulting_address;
  return address < stack_floor && address + GUARD_SIZE + ROOM_FOR_AN_EFFECT >= stack_floor;
}

void stack_overflow(void) {
  ending_fail(STATUS_ABORTED, "stack overflow", overflow_advice);
}
