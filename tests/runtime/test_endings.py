"""Every way out delivers the output, and a failed write never ends in status 0."""

import errno
import os
import random
import signal

from runtime.effect_script import (FIRST, HUGE, OK, PATIENCE, SECOND, STDOUT, WRITE, Err, ScriptTest, do,
                                   read_all, read_some)

NOISE = random.Random(1).randbytes(10_000_000)
QUEUED = do("print", s="partial"), do("open", path="file", mode=WRITE), do("write", s=FIRST, data=b"unclosed")
NO_SPACE, BROKEN_PIPE = Err(errno.ENOSPC), Err(errno.EPIPE)
NO_CORE = "ulimit -c 0; PROGRAM"


class WaysOut(ScriptTest):
    def assert_delivered(self, run, status):
        self.assertEqual((run.status, run.stdout), (status, b"partial"), run.stderr)
        self.assertEqual((self.folder / "file").read_bytes(), b"unclosed")

    def test_exit(self):
        for status in 0, 1, 2, 255:
            run = self.run_script(*QUEUED, do("exit", status=status), do("print", s="too late"))
            self.assert_delivered(run, status)
            self.assertEqual(run.stderr, b"")

    def test_a_status_out_of_range_is_not_wrapped(self):
        self.assert_delivered(self.run_script(*QUEUED, do("exit", status=256)), 70)

    def test_signals_while_computing_or_waiting(self):
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            for step in do("compute"), do("sleep", ms=HUGE):
                with self.subTest(signal=number, step=step):
                    run = self.start(*QUEUED, step, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
                    run.wait_for_steps(len(QUEUED))
                    run.process.send_signal(number)
                    self.assert_delivered(run.finish(), -number)

    def test_an_ignored_signal_stays_ignored(self):
        run = self.start(*QUEUED, do("getchar"), shell="trap '' HUP; PROGRAM")
        run.wait_for_steps(len(QUEUED))
        run.process.send_signal(signal.SIGHUP)
        self.assert_delivered(run.finish(), 0)

    def test_a_signal_in_the_midst_of_output_neither_repeats_nor_cuts_a_line(self):
        line = "0123456789" * 4 + "abcdef"
        for size in range(1, 400_000, 20_000):
            run = self.start(do("println", times=HUGE, s=line))
            output = read_some(run.process.stdout, size)
            run.process.terminate()
            output += run.finish().stdout
            self.assertEqual((run.status, set(output.splitlines(True))),
                             (-signal.SIGTERM, {f"{line}\n".encode()}))

    def test_a_second_signal_does_not_cut_delivery_short(self):
        run = self.start(do("write", s=STDOUT, data=NOISE), do("sleep", ms=HUGE))
        run.wait_for_steps(1)
        run.process.terminate()
        start = read_some(run.process.stdout, 1_000_000)
        run.process.terminate()
        self.assertEqual((start + run.finish().stdout == NOISE, run.status), (True, -signal.SIGTERM))

    def test_a_signal_ends_a_program_whose_reader_has_stalled(self):
        runs = [self.start(do("write", s=STDOUT, data=NOISE[:999_999]), stdout=sink)
                for _, sink in (self.pipe(), self.terminal())]
        for run in runs:
            run.wait_until_asleep()
            run.process.terminate()
        self.assertEqual([run.process.wait(PATIENCE) for run in runs], [-signal.SIGTERM] * 2)

    def test_a_slow_reader_gets_every_byte(self):
        run = self.start(do("write", s=STDOUT, data=NOISE), do("exit", status=3))
        run.wait_until_asleep()
        self.assertEqual((run.finish().stdout == NOISE, run.status), (True, 3))

    def test_readers_may_take_unclosed_streams_in_any_order(self):
        readers = []
        for name in "ab":
            os.mkfifo(self.folder / name)
            readers.append(self.opened(os.open(self.folder / name, os.O_RDONLY | os.O_NONBLOCK), "rb"))
        run = self.start(do("open", path="a", mode=WRITE), do("open", path="b", mode=WRITE),
                         do("write", s=FIRST, data=b"a" * 500_000),
                         do("write", s=SECOND, data=b"b" * 500_000))
        run.wait_for_steps(4)
        self.assertEqual([len(read_all(reader)) for reader in reversed(readers)], [500_000] * 2)
        self.assertEqual(run.finish().status, 0)

    def test_stack_overflow(self):
        run = self.run_script(*QUEUED, do("recurse", prints=0), env={"DJINN_STACK_MB": "8"})
        self.assert_delivered(run, 70)
        self.assertRegex(run.stderr, b"^effect_script: stack overflow: .* 8 MB .*DJINN_STACK_MB.*\n$")

    def test_stack_overflow_among_effects(self):
        run = self.run_script(do("recurse", prints=1), env={"DJINN_STACK_MB": "8"})
        self.assertEqual((run.status, set(run.stdout)), (70, set(b".")))
        self.assertIn(b"stack overflow", run.stderr)

    def test_a_bad_stack_size_is_refused(self):
        for size in "0", "-1", "8M", "9" * 30:
            run = self.run_script(do("print", s="ran"), env={"DJINN_STACK_MB": size})
            self.assertEqual((run.status, run.stdout), (70, b""))
            self.assertIn(b"DJINN_STACK_MB must be a number", run.stderr)

    def test_out_of_memory(self):
        run = self.run_script(*QUEUED, do("random_bytes", n=HUGE))
        self.assert_delivered(run, 70)
        self.assertEqual(run.stderr, b"effect_script: out of memory\n")

    def test_a_crash(self):
        self.assert_delivered(self.run_script(*QUEUED, do("abort"), shell=NO_CORE), -signal.SIGABRT)


class FailedWrites(ScriptTest):
    FULL = "PROGRAM >/dev/full"
    MESSAGE = b"effect_script: cannot write to standard output: No space left on device\n"

    def test_print_ends_the_program_whenever_it_fails(self):
        for steps in ([do("print", s="x")], [do("print", times=HUGE, s="x" * 99)],
                      [do("print", s="x"), do("sleep", ms=HUGE)],
                      [do("print", s="x"), do("close", s=STDOUT)]):
            run = self.run_script(*QUEUED[1:], *steps, shell=self.FULL)
            self.assertEqual((run.status, run.stderr), (1, self.MESSAGE))
            self.assertEqual((self.folder / "file").read_bytes(), b"unclosed")

    def test_standard_error(self):
        run = self.run_script(do("print", s="kept"), do("eprint", s="x"), do("print", s="too late"),
                              shell="PROGRAM 2>/dev/full")
        self.assertEqual((run.status, run.stdout), (1, b"kept"))

    def test_an_error_stays_and_turns_success_into_failure(self):
        write = do("write", s=STDOUT, data=b"x")
        run = self.expect((write, OK), (do("flush", s=STDOUT), NO_SPACE), (write, NO_SPACE),
                          (do("sync", s=STDOUT), NO_SPACE), (do("close", s=STDOUT), NO_SPACE),
                          shell=self.FULL, status=1)
        self.assertEqual(run.stderr, self.MESSAGE)

    def test_a_program_that_fails_by_itself_keeps_its_status(self):
        write, leave = do("write", s=STDOUT, data=b"x"), do("exit", status=5)
        told = self.run_script(write, do("flush", s=STDOUT), leave, shell=self.FULL)
        untold = self.run_script(write, leave, shell=self.FULL)
        self.assertEqual([(run.status, run.stderr) for run in (told, untold)], [(5, b""), (5, self.MESSAGE)])

    def test_an_unclosed_file(self):
        run = self.run_script(do("open", path="file", mode=WRITE), do("write", s=FIRST, data=b"x" * 9999),
                              do("print", s="kept"), shell="ulimit -f 4; PROGRAM")
        self.assertEqual((run.status, run.stdout), (1, b"kept"))
        self.assertEqual(run.stderr, b"effect_script: cannot write to file: File too large\n")

    def test_an_endless_producer_ends_quietly_with_its_reader(self):
        for step in do("println", times=HUGE, s="y"), do("write", times=HUGE, s=STDOUT, data=b"y\n"):
            reader, writer = self.pipe()
            run = self.start(*QUEUED[1:], step, stdout=writer)
            self.assertEqual(read_some(reader, 2), b"y\n")
            reader.close()
            self.assertEqual((run.finish().status, run.stderr), (-signal.SIGPIPE, b""))
            self.assertEqual((self.folder / "file").read_bytes(), b"unclosed")

    def test_write_tells_of_a_broken_pipe_first(self):
        reader, writer = self.pipe()
        reader.close()
        run = self.expect((do("write", s=STDOUT, data=b"x" * 70_000), BROKEN_PIPE),
                          (do("eprint", s="gone"), OK),
                          stdout=writer, status=-signal.SIGPIPE)
        self.assertEqual(run.stderr, b"gone")
