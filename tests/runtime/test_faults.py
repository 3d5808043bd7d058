"""Failed and short system calls and failed allocations, injected one after another into a conversation."""

import errno
import itertools
import re

from runtime.effect_script import HUGE, Err
from runtime.task_script import TasksTest, numbers

COUNT = 9000  # more than a queue holds
SHORT = 0
ABORTED = 70

# A server and its client in one program, which gives up with status 3 at the first error.
CONVERSATION = f"""
    println kept
    listen 127.0.0.1 0; if_error fail; local_port; spawn server
    connect localhost port; if_error fail; set_timeout 50000
    numbers {COUNT}; write; if_error fail; shutdown; if_error fail
    more:; read 100000; if_error fail; if_empty done; goto more
    done:; close; if_error fail; stop_listening; exit 0

    server:; accept; if_error fail
    read_until 100; if_error fail; write; if_error fail
    read_exactly {8 * (COUNT - 1)}; if_error fail; write; if_error fail
    read 1; if_error fail; close; if_error fail; end

    fail:; exit 3
"""


class Faults(TasksTest):
    expected = numbers(COUNT)

    def converse(self, call, first, last, error):
        run = self.start(CONVERSATION, traced=True, env={"FAULT": f"{call} {first} {last} {error}"}).finish()
        reads = [answer for task, step, answer in run.log if (task, step) == ("main", "read")]
        run.echo = b"".join(answer for answer in reads if not isinstance(answer, Err))
        return run

    def sweep(self, call, error, check, lasting=False):
        """Fails the first call, then the second, until a run meets no fault."""
        for turn in itertools.count(1):
            run = self.converse(call, turn, HUGE if lasting else turn, error)
            if not run.calls[call + "!"]:
                break
            with self.subTest(call=call, turn=turn, error=errno.errorcode.get(error), lasting=lasting):
                check(run)
        self.assertGreater(turn, 1, f"the runtime never calls {call}")
        self.assert_unharmed(run)

    def assert_unharmed(self, run):
        self.assertEqual((run.status, run.stdout, run.stderr), (0, b"kept\n", b""))
        self.assertTrue(run.echo == self.expected)

    def assert_unharmed_or_told(self, run):
        self.assertTrue(self.expected.startswith(run.echo))
        self.assertEqual(run.stdout, b"kept\n" if run.answers("println") else b"")
        if run.status == ABORTED:
            self.assertIn(b"task_script: ", run.stderr)
        elif run.status == 3:
            self.assertTrue(any(isinstance(answer, Err) for _, _, answer in run.log))
        else:
            run.stderr = re.sub(rb"\[warn\] .*\n", b"", run.stderr)  # libevent's, when it can do without
            self.assert_unharmed(run)

    def test_short_reads_and_writes(self):
        for call in ("read", "write"):
            self.sweep(call, SHORT, self.assert_unharmed)
            self.assert_unharmed(self.converse(call, 1, 2000, SHORT))

    def test_interruptions(self):
        for call in ("read", "write", "accept", "epoll_wait"):
            self.sweep(call, errno.EINTR, self.assert_unharmed)

    def test_readiness_that_was_false(self):
        for call in ("read", "write", "accept"):
            self.sweep(call, errno.EAGAIN, self.assert_unharmed)

    def test_accept_outlasts_passing_troubles(self):
        for error in (errno.ECONNABORTED, errno.EPROTO, errno.EMFILE, errno.ENFILE, errno.ENOBUFS):
            self.sweep("accept", error, self.assert_unharmed)

    def test_failed_reads_and_writes(self):
        faults = [("read", errno.ECONNRESET), ("read", errno.ENOMEM), ("write", errno.EPIPE),
                  ("write", errno.ECONNRESET), ("write", errno.ENOBUFS)]
        for (call, error), lasting in itertools.product(faults, (False, True)):
            self.sweep(call, error, self.assert_unharmed_or_told, lasting)

    def test_failures_in_setting_up(self):
        faults = [("socket", errno.EMFILE), ("setsockopt", errno.ENOBUFS), ("bind", errno.EADDRINUSE),
                  ("listen", errno.EADDRINUSE), ("connect", errno.EADDRNOTAVAIL), ("epoll_add", errno.ENOSPC),
                  ("pthread_create", errno.EAGAIN), ("getaddrinfo", errno.EAGAIN),
                  ("getaddrinfo", errno.ENOMEM), ("getaddrinfo", errno.EMFILE)]
        for (call, error), lasting in itertools.product(faults, (False, True)):
            self.sweep(call, error, self.assert_unharmed_or_told, lasting)

    def test_failed_allocations(self):
        for lasting in (False, True):
            self.sweep("allocate", errno.ENOMEM, self.assert_unharmed_or_told, lasting)
