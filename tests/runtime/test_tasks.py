"""The runtime's tasks: their order, fairness, timers, waiting for changes, and waiting for signals."""

import os
import signal

from runtime.task_script import ECHO_SERVER, LISTEN, TasksTest

INT, TERM, HUP = range(3)


class Scheduling(TasksTest):
    def test_spawning_does_not_yield_and_tasks_start_in_order(self):
        run = self.succeed("""spawn a; spawn b; spawn c; println main; sleep 1; exit 0
                              c:; println c; end; b:; println b; end; a:; println a; end""")
        self.assertEqual(run.stdout, b"main\na\nb\nc\n")

    def test_numbers_are_reused(self):
        run = self.succeed("again:; spawn idle; spawn idle; sleep 1; repeat again 20; exit 0; idle:; end")
        self.assertEqual(run.answers("spawn")[:2], [1, 2])
        self.assertEqual(set(run.answers("spawn")), {1, 2})

    def test_tasks_that_never_wait_take_turns(self):
        run = self.succeed("""quiet; spawn a; spawn b; await_change here; exit 0
                              a:; println a; repeat a 20000; end
                              b:; println b; repeat b 20000; announce_change; end""")
        self.assertLess(run.stdout.index(b"b"), run.stdout.rindex(b"a"))

    def test_a_task_that_never_waits_starves_neither_timers_nor_sockets(self):
        run = self.start(f"""{LISTEN}; quiet; spawn busy; sleep 5; {ECHO_SERVER}
                             busy:; monotonic_ms; goto busy""")
        self.assert_echoes(self.client(run))

    def test_no_other_task_runs_after_exit(self):
        for effects in (1, 255, 256, 257):  # around the end of a turn
            run = self.start(f"spawn other; on:; monotonic_ms; repeat on {effects}; println last; exit 3;"
                             "other:; println other").finish()
            self.assertEqual((run.status, run.stdout[-5:]), (3, b"last\n"))


class Timers(TasksTest):
    def test_sleepers_wake_in_order_of_their_deadlines(self):
        run = self.succeed("""spawn long; spawn short; await_change here; exit 0
                              long:; sleep 400; announce_change; end; short:; sleep 1; end""")
        self.assertEqual(run.who("sleep"), ["short", "long"])

    def test_none_of_a_thousand_chained_timers_is_early(self):
        run = self.succeed("again:; monotonic_ms; sleep 1; repeat again 1000; exit 0")
        times = run.answers("monotonic_ms")
        self.assertEqual(len(times), 1000)
        self.assertGreaterEqual(min(later - earlier for earlier, later in zip(times, times[1:])), 1)

    def test_a_time_limit_that_was_not_reached_does_not_cut_a_sleep_short(self):
        run = self.start(f"""{LISTEN}; accept; set_timeout 300; read 1
                             monotonic_ms; sleep 500; monotonic_ms; exit 0""")
        peer = self.client(run)
        run.awaited("set_timeout")
        peer.sendall(b"x")
        before, after = self.assert_success(run).answers("monotonic_ms")
        self.assertGreaterEqual(after - before, 500)


class Changes(TasksTest):
    def test_an_announcement_wakes_each_waiter_once_and_in_order(self):
        run = self.succeed("""spawn a; spawn b; sleep 1; println first; announce_change; sleep 1; exit 0
                              b:; await_change b; println b; goto b
                              a:; await_change a; println a; goto a""")
        self.assertEqual(run.stdout, b"first\na\nb\n")

    def test_thousands_of_waiters(self):
        run = self.succeed("""more:; spawn waiter; repeat more 5000; spawn last; await_change main
                              sleep 1; exit 0
                              waiter:; await_change waiter; end; last:; announce_change; end""")
        self.assertEqual(run.who("await_change"), ["main"] + ["waiter"] * 5000)

    def assert_stuck(self, run, *places):
        self.assertEqual(run.finish().status, 70, run.stderr)
        for place in places:
            self.assertIn(place, run.stderr)

    def test_a_deadlock_names_the_places_and_keeps_the_output(self):
        run = self.start("println kept; spawn b; await_change a.djinn:3; b:; sleep 5; await_change b.djinn:7")
        self.assert_stuck(run, b"a.djinn:3", b"b.djinn:7")
        self.assertEqual(run.stdout, b"kept\n")

    def test_each_place_is_named_once_and_with_its_line(self):
        run = self.start(f"""spawn b; spawn b; spawn c; await_change a.djinn:12
                             b:; await_change a.djinn:1; c:; await_change {'x' * 200}.djinn:345""")
        self.assert_stuck(run, b": a.djinn:12; a.djinn:1; xxx", b"x.djinn:345\n")

    def test_what_nobody_waits_for_does_not_hide_a_deadlock(self):
        run = self.start(f"""{LISTEN}; spawn peer; accept; set_timeout 100000; read 1; wait_signal
                             await_change a.djinn:3
                             peer:; connect localhost port; sleep 5; letters x 1; write; end""")
        run.awaited("read")
        run.wait_until_asleep()
        run.process.send_signal(signal.SIGHUP)
        self.assert_stuck(run, b"a.djinn:3")


class Signals(TasksTest):
    def test_each_signal_reaches_a_waiting_task(self):
        run = self.start("monotonic_ms; again:; wait_signal; repeat again 3; exit 0")
        run.awaited("monotonic_ms")
        for count, sent in enumerate([signal.SIGINT, signal.SIGTERM, signal.SIGHUP], 1):
            run.wait_until_asleep()
            run.process.send_signal(sent)
            run.awaited("wait_signal", count)
        self.assertEqual(self.assert_success(run).answers("wait_signal"), [INT, TERM, HUP])

    def test_every_waiting_task_gets_the_first_of_two_signals(self):
        run = self.start("""spawn other; monotonic_ms; wait_signal; wait_signal; sleep 1; exit 0
                            other:; wait_signal; end""")
        run.awaited("monotonic_ms")
        run.wait_until_asleep()
        run.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, run.process.pid, os.WSTOPPED)
        for sent in (signal.SIGTERM, signal.SIGHUP, signal.SIGCONT):
            run.process.send_signal(sent)
        log = self.assert_success(run).log
        self.assertEqual([(task, answer) for task, step, answer in log if step == "wait_signal"],
                         [("main", TERM), ("main", HUP), ("other", TERM)])

    def test_a_signal_reaches_its_task_while_another_is_busy(self):
        run = self.start("spawn busy; wait_signal; exit 0; busy:; sleep 1; quiet; on:; monotonic_ms; goto on")
        run.awaited("sleep")
        run.process.terminate()
        self.assert_success(run)

    def test_a_signal_ends_the_program_once_nobody_waits_for_it(self):
        run = self.start("monotonic_ms; wait_signal; println kept; sleep 100000")
        run.awaited("monotonic_ms")
        run.wait_until_asleep()
        run.process.terminate()
        run.awaited("println")
        run.process.terminate()
        self.assertEqual((run.finish().status, run.stdout), (-signal.SIGTERM, b"kept\n"))
