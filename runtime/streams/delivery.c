#include "runtime/streams/delivery.h"

#include <poll.h>

#include "runtime/core/ending.h"
#include "runtime/streams/linger.h"
#include "runtime/streams/output.h"

enum { POLLED_AT_ONCE = 64, POLL_MS = 20 };

// Serves all streams side by side, since one reader may be waiting for another. A connection is given up once
// none has taken anything for a while. Gives whether any was.
static bool deliver_output(void) {
  for (int64_t deadline = loop_after_ms(PEER_PATIENCE_MS);;) {
    struct pollfd stalled[POLLED_AT_ONCE];
    nfds_t stalled_count = 0;
    bool only_peers_remain = true;
    bool any_lingers = false;
    for (size_t i = 0; i < stream_count(); i++) {
      Stream *stream = stream_at(i);
      bool has_sent = output_send_last(stream);
      deadline = has_sent ? loop_after_ms(PEER_PATIENCE_MS) : deadline;
      if (has_sent) {
        ending_note_progress();
      }
      if (queue_length(&stream->output.queue) == 0) {
        any_lingers = any_lingers || (stream_is_socket(stream) && stream->descriptor.number >= 0);
        continue;
      }
      only_peers_remain = only_peers_remain && stream_is_socket(stream);
      if (stalled_count < POLLED_AT_ONCE) {
        stalled[stalled_count++] = (struct pollfd){.fd = stream->descriptor.number, .events = POLLOUT};
      }
    }
    if ((stalled_count == 0 && !any_lingers) || (only_peers_remain && loop_now_ns() >= deadline)) {
      return stalled_count > 0;
    }
    poll(stalled, stalled_count, POLL_MS);
  }
}

bool delivery_finish(void) {
  if (deliver_output()) {
    ending_report("gave up on connections that were taking no output", "", NULL);
  }
  bool has_reported = false;
  for (size_t i = 0; i < stream_count(); i++) {
    Stream *stream = stream_at(i);
    Output *output = &stream->output;
    if (output->failure && output->failure != EPIPE && !output->failure_was_told &&
        !stream_is_socket(stream)) {
      output->failure_was_told = true;
      ending_report_loss(stream->name, output->failure);
      has_reported = true;
    }
  }
  return has_reported;
}
