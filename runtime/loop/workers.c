#include "runtime/loop/workers.h"

#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "runtime/core/signals.h"

enum { MOST_WORKERS = 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_work = PTHREAD_COND_INITIALIZER;
static Job *queued, **queue_end = &queued, *finished, **finished_end = &finished; // under the lock
static size_t worker_count, unfinished_count;
static int doorbell = -1;
static Watch doorbell_watch;

static void append(Job ***end, Job *job) {
  job->next = NULL;
  **end = job;
  *end = &job->next;
}

static void *work(void *unused) {
  (void)unused;
  signals_start_worker();
  pthread_mutex_lock(&lock);
  for (;;) {
    while (!queued) {
      pthread_cond_wait(&has_work, &lock);
    }
    Job *job = queued;
    queued = job->next;
    queue_end = queued ? queue_end : &queued;
    pthread_mutex_unlock(&lock);
    job->run(job);
    pthread_mutex_lock(&lock);
    append(&finished_end, job);
    (void)TEMP_FAILURE_RETRY(eventfd_write(doorbell, 1));
  }
  return NULL;
}

static void collect(Watch *watch) {
  eventfd_t rings = 0;
  (void)eventfd_read(doorbell, &rings);
  pthread_mutex_lock(&lock);
  for (; finished; finished = finished->next) {
    finished->is_done = true;
    loop_wake_all(&finished->waiter);
    unfinished_count--;
  }
  finished_end = &finished;
  pthread_mutex_unlock(&lock);
  watch_arm(watch, doorbell, WATCH_READABLE);
}

// Whether there is a thread to run one more job, now or later.
static bool find_worker(void) {
  if (doorbell < 0) {
    doorbell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (doorbell < 0) {
      return false;
    }
    doorbell_watch.on_ready = collect;
    watch_arm(&doorbell_watch, doorbell, WATCH_READABLE);
  }
  pthread_t thread;
  if (worker_count <= unfinished_count && worker_count < MOST_WORKERS &&
      pthread_create(&thread, NULL, work, NULL) == 0) {
    pthread_detach(thread);
    worker_count++;
  }
  return worker_count > 0;
}

Outcome workers_await(Job *job) {
  if (!job->is_started) {
    job->is_started = true;
    if (!find_worker()) {
      // Out of threads or descriptors: holding the others up is better than failing.
      job->run(job);
      job->is_done = true;
      return READY;
    }
    unfinished_count++;
    pthread_mutex_lock(&lock);
    append(&queue_end, job);
    pthread_cond_signal(&has_work);
    pthread_mutex_unlock(&lock);
  }
  return job->is_done ? READY : loop_wait_on(&job->waiter);
}
