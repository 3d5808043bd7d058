"""The effects and the ways out in a real executable, which covers a backend's glue."""

import random
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from runtime.effect_script import PATIENCE, read_some, wait_for
from support import ROOT, execute, native

PROGRAM = ROOT / "tests" / "runtime" / "effects.djinn"


class Native(unittest.TestCase):
    time_limit = 900
    backend = "c"
    too_long = "out of memory"

    @classmethod
    def setUpClass(cls):
        cls.program = native(PROGRAM, backend=cls.backend)

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())

    def run_mode(self, mode, argument=0, *more, **options):
        return execute([self.program, mode, str(argument), *more], cwd=self.folder, timeout=300, **options)

    def start(self, mode, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen([self.program, mode, "0"], cwd=self.folder, bufsize=0, **pipes, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def assert_left(self, result, status, message):
        self.assertEqual((result.returncode, result.stdout), (status, "partial"), result.stderr)
        self.assertEqual((self.folder / "file").read_text(), "unclosed")
        self.assertRegex(result.stderr, message)

    def test_files(self):
        result = self.run_mode("files", "a file")
        self.assertEqual(result.stdout.splitlines(), [
            "ok", "Stream is closed",
            "Too long", "<one,>", "Too long", "the input ended too soon", "<two,>", "<three>",
            "File exists", "a c", "Directory not empty",
            "<€>", "<>", "No such file or directory", "Is a directory", "Not a directory",
            "Invalid argument"])
        self.assertEqual(result.returncode, 0)

    def test_network(self):
        result = self.run_mode("network")
        self.assertEqual((result.returncode, result.stdout.splitlines()), (0, [
            "Timed out", "<ping>", "<pong>", "Stream is closed; Connection refused; Invalid argument"]))

    def test_waiting_for_a_signal(self):
        for name in ("INT", "TERM", "HUP"):
            process = self.start("signal")
            self.assertEqual(read_some(process.stdout, 8), b"waiting\n")
            process.send_signal(signal.Signals["SIG" + name])
            self.assertEqual(read_some(process.stdout, 9), f"{name}\n".encode())
            self.assertEqual(process.wait(PATIENCE), 0)

    def test_surroundings(self):
        before = time.time_ns() // 10**6
        result = self.run_mode("surroundings", "a b", "", b"\xff\xf0\x9f\x98\x80",
                               env={"GREETING": "héllo", "LC_ALL": "C"})
        arguments, greeting, numbers = result.stdout.splitlines()
        slept, now, count, _ = map(int, numbers.split())
        self.assertEqual((arguments, greeting, count), ("a b||\ufffd😀", "héllo", 3))
        self.assertGreaterEqual(slept, 20)
        self.assertTrue(before <= now <= time.time_ns() // 10**6)
        self.assertEqual(self.run_mode("surroundings", env={"GREETING": None}).stdout.split()[1], "unset")

    def test_a_prompt_shows_before_the_read(self):
        process = self.start("converse")
        self.assertEqual(read_some(process.stdout, 6), b"Name? ")
        process.stdin.write("€one\r\n".encode())
        self.assertEqual(read_some(process.stdout, 9), "€[one]\n".encode())

    def test_output_and_errors_keep_their_order(self):
        for text, expected in ("😀a\n\nb", "Name? 😀-[a]\n[]\n[b]\nend\n"), ("", "Name? -end\n"):
            self.assertEqual(self.run_mode("converse", input=text, stderr=subprocess.STDOUT).stdout, expected)

    def test_bytes_pass_through_unchanged(self):
        noise = random.Random(1).randbytes(10_000_000)
        result = self.run_mode("copy", input=noise, text=False)
        self.assertEqual((result.returncode, result.stdout == noise), (0, True))

    def test_a_write_that_is_ignored_still_fails_the_program(self):
        with open("/dev/full", "wb") as full:
            result = self.run_mode("copy", input="text", stdout=full)
        self.assertEqual(result.returncode, 1)
        self.assertIn("cannot write to standard output: No space left on device", result.stderr)

    def test_an_endless_printer_ends_with_its_reader(self):
        result = execute(["bash", "-c", '"$0" yes 0 | head -1; exit "${PIPESTATUS[0]}"', self.program],
                         timeout=PATIENCE)
        self.assertEqual((result.returncode, result.stdout, result.stderr), (128 + signal.SIGPIPE, "y\n", ""))

    def test_closed_standard_descriptors(self):
        result = execute(["sh", "-c", 'exec "$0" exit 0 <&- >&-', self.program], cwd=self.folder)
        self.assertEqual((result.returncode, (self.folder / "file").read_text()), (1, "unclosed"))

    def test_statuses(self):
        for status in 0, 1, 2, 255:
            self.assert_left(self.run_mode("exit", status), status, "^$")
        self.assert_left(self.run_mode("return"), 255, "^$")

    def test_signals(self):
        for mode in "compute", "sleep":
            for number in signal.SIGINT, signal.SIGTERM:
                process = self.start(mode, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
                wait_for((self.folder / "started").exists)
                (self.folder / "started").unlink()
                time.sleep(0.2)  # to be well into the computation, collections and all
                process.send_signal(number)
                self.assertEqual((process.wait(PATIENCE), process.stdout.read()), (-number, b"partial"))
                self.assertEqual((self.folder / "file").read_text(), "unclosed")

    def test_a_depth_of_a_million(self):
        for mode in "descend", "count":
            self.assertEqual(self.run_mode(mode, 1_000_000).stdout, "1000000\n")

    def test_stack_overflow(self):
        # At some of these sizes the guard is met in the program, and at others in the collector.
        for size in 1, 2, 3, 5, 8, 13, 21, 34, 55:
            self.assert_left(self.run_mode("plunge", env={"DJINN_STACK_MB": size}), 70, "stack overflow")
        result = self.run_mode("count", 10**9)
        self.assertEqual(result.returncode, 70)
        self.assertIn("stack overflow", result.stderr)

    def test_out_of_memory(self):
        result = self.run_mode("hoard", env={"DOTNET_GCHeapHardLimit": "4000000", "DJINN_HEAP_MB": 64})
        self.assert_left(result, 70, "out of memory")

    def test_a_sequence_that_is_too_long(self):
        self.assert_left(self.run_mode("overflow", 10**12), 70, self.too_long)
