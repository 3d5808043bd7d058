"""Recording, replaying and tracing runs. docs/replay.md describes them."""

import os
import re
import shutil
import signal
import stat
import subprocess
import tempfile
import unittest
from pathlib import Path

from stand_ins import wait_until
from support import ROOT, djinnc, execute, native

TOUR = ROOT / "tests" / "runtime" / "replay" / "tour.djinn"
BAD_RECORDING = 65
HALF = "function half(n: nat): nat\n  requires half_pre(n)\n{{ {} }}\n"


def solved(text, solution):
    """A tour.djinn with this text, whose `half` has this code."""
    folder = Path(tempfile.mkdtemp())
    (folder / "tour.solution.dfy").write_text(HALF.format(solution))
    (folder / "tour.djinn").write_text(text, encoding="utf-8")
    return folder / "tour.djinn"


def outcome(result):
    return result.returncode, result.stdout, result.stderr


class Replay(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.source = solved(TOUR.read_text(encoding="utf-8"), "n / 2")
        # Messages start with the executable's name.
        cls.program = shutil.copy(native(cls.source), cls.source.with_name("tour"))

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.recording = self.folder / "a run"
        (self.folder / "note").write_text("first\n" * 20_000)

    def record(self, *arguments, program=None, **options):
        return execute([program or self.program, *arguments], cwd=self.folder, input="héllo\r\n",
                       env={"DJINN_RECORD": self.recording}, **options)

    def replay(self, program=None, recording=None, **env):
        elsewhere = tempfile.mkdtemp()
        result = execute([program or self.program, "ignored"], cwd=elsewhere,
                         env={"DJINN_REPLAY": recording or self.recording, **env})
        self.assertEqual(os.listdir(elsewhere), [])
        return result

    def test_a_run_repeats_exactly(self):
        first = self.record("a", "", "ü")
        self.assertEqual(first.returncode, 7)
        self.assertRegex(first.stdout, r"\Aa\+\+ühéllo\n\d+ \d+ 65\né(\w+ after \d+\n){3}\Z")
        self.assertEqual(stat.S_IMODE(self.recording.stat().st_mode), 0o600)
        self.assertEqual(outcome(self.replay()), outcome(first))

    def test_a_replay_makes_no_system_call_on_the_world(self):
        self.record()
        log = self.folder / "log"
        execute(
            [
                "strace",
                "-f",
                "-o",
                log,
                "-E",
                f"DJINN_REPLAY={self.recording}",
                "-E",
                "ASAN_OPTIONS=detect_leaks=0",
                self.program,
            ],
            cwd=self.folder,
        )
        calls = log.read_text().partition("a run")[2].partition("djinn recording")[2]
        self.assertIn("exit_group(7)", calls)
        self.assertNotRegex(calls, r'(socket|connect|accept4|epoll_wait|nanosleep)\(|read\(0,|"note"|"made"')

    def test_with_another_solution(self):
        text = ("func half(n: nat) -> r: nat:\n  2 * r <= n < 2 * r + 2\n"
                "proc main():\n  do noise := random_bytes(1)\n  do println(show(half(noise[0] as int)))\n")
        one, other = (native(solved(text, code)) for code in ("n / 2", "n - (n + 1) / 2"))
        for recorder, replayer in [(one, other), (other, one)]:
            self.assertEqual(outcome(self.record("x", program=recorder)), outcome(self.replay(replayer)))

    def test_a_recording_of_format_1_still_replays(self):
        result = self.replay(recording=TOUR.with_name("format-1.recording"))
        self.assertEqual(outcome(result), (7, TOUR.with_name("format-1.output").read_text(), "a note\n"))

    def test_the_flags_of_run(self):
        first = djinnc("run", self.source, "--record", "r", "--", "one", cwd=self.folder, input="two\n")
        again = djinnc("run", self.source, "--replay=r", "--trace", cwd=self.folder)
        self.assertEqual((again.returncode, again.stdout), (7, first.stdout))
        self.assertIn('tour.djinn:45: task 0: read_line() -> Some("two")\n', again.stderr)

    def test_the_runtimes_own_endings_repeat(self):
        stuck = self.record("stuck")
        self.assertIn("deadlock", stuck.stderr)
        self.assertEqual(outcome(self.replay()), outcome(stuck))
        with open("/dev/full", "w") as full:
            lost = self.record(stdout=full)
        self.assertEqual((lost.returncode, self.replay().stderr), (1, lost.stderr))

    def end_when_idle(self, number):
        with subprocess.Popen(
            [self.program, "idle"],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "DJINN_RECORD": self.recording},
        ) as process:
            lines = [process.stdout.readline() for _ in range(6)]
            wait_until(lambda: self.recording.read_bytes().count(b"idle") == 3, "the line is recorded")
            process.send_signal(number)
        self.assertEqual(lines[-1], b"idle\n")
        return b"".join(lines).decode()

    def test_a_signal_repeats(self):
        printed = self.end_when_idle(signal.SIGTERM)
        self.assertEqual(outcome(self.replay())[:2], (-signal.SIGTERM, printed))

    def test_a_killed_run_replays_as_far_as_it_goes(self):
        printed = self.end_when_idle(signal.SIGKILL)
        result = self.replay()
        self.assertEqual(outcome(result)[:2], (BAD_RECORDING, printed))
        self.assertTrue(
            result.stderr.endswith("tour: tour.djinn:60: task 0: the recording was cut short here\n")
        )

    def test_wherever_it_is_cut_it_replays_a_prefix(self):
        whole = self.record()
        data, lengths = self.recording.read_bytes(), set()
        for size in [
            *range(18, 40, 7),
            *range(40, len(data) - 1500, 30_000),
            *range(len(data) - 1500, len(data), 61),
        ]:
            self.recording.write_bytes(data[:size])
            result = self.replay()
            self.assertEqual(result.returncode, BAD_RECORDING)
            self.assertIn("cut short", result.stderr)
            self.assertTrue(whole.stdout.startswith(result.stdout))
            lengths.add(len(result.stdout))
        self.assertGreater(len(lengths), 2)

    def test_a_damaged_one_is_refused_before_anything_is_printed(self):
        self.record()
        data = self.recording.read_bytes()
        flipped = [data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]
                   for at in [*range(36), 50_000, *range(len(data) - 60, len(data), 3)]]
        second_block = 18 + 16 + int.from_bytes(data[18:22], "little")
        for damaged in [*flipped, b"", data[:18] + data[second_block:], data.replace(b"\n", b"\r\n")]:
            self.recording.write_bytes(damaged)
            result = self.replay()
            self.assertEqual(outcome(result)[:2], (BAD_RECORDING, ""))
            self.assertRegex(result.stderr, r"\Atour: cannot replay .*a run: it is (damaged|not a recording)")

    def test_a_departure_is_shown_at_its_line(self):
        def program(number):
            return ('proc main():\n  do println("same")\n  do n := random_bytes(1)\n'
                    f'  do println("\\u001B{number}")\n')
        self.record(program=native(program(1)))
        result = self.replay(native("# The lines may move.\n" + program(2)))
        self.assertEqual(outcome(result)[:2], (BAD_RECORDING, "same\n"))
        self.assertRegex(
            result.stderr,
            r"\.djinn:5: task 0: this is not what was recorded\n"
            r'  recorded: println\("\\U\{1B\}1"\)\n  now:      println\("\\U\{1B\}2"\)\n\Z',
        )
        self.assertIn('recorded: println("same")\n  now:      args()\n', self.replay().stderr)

    def test_no_other_file_is_replaced_and_a_full_disk_is_reported(self):
        self.recording.write_text("my notes")
        self.assertEqual(outcome(self.record())[:2], (BAD_RECORDING, ""))
        self.assertEqual(self.recording.read_text(), "my notes")
        self.recording.unlink()
        result = execute(
            ["prlimit", "--fsize=1000", self.program], cwd=self.folder, env={"DJINN_RECORD": self.recording}
        )
        self.assertEqual((result.returncode, result.stdout.count("after")), (7, 3))
        self.assertIn("the recording stops here", result.stderr)

    def test_a_trace_has_each_effect_with_its_task_and_line(self):
        (self.folder / "note").unlink()
        result = execute([self.program, "a\tb"], cwd=self.folder, env={"DJINN_TRACE": 1})
        for line in ['44: task 0: args() -> ["a\\tb"]', "45: task 0: read_line() -> None",
                     '47: task 0: read_file("note") -> Err(NotFound)', "52: task 0: usleep(1) waits",
                     f'49: task 0: write_file("made", b"{"0123456789" * 10}"... (300 bytes)) -> Ok(())',
                     "54: task 0: putchar('\\U{E9}')", "35: task 0: spawn() -> 3", "42: task 0: exit(7)"]:
            self.assertIn(f"tour.djinn:{line}\n", result.stderr)
        self.assertEqual(
            set(re.findall(r"(?m):17: task (\d): connect.* -> Ok\(#\d+\)$", result.stderr)), set("123")
        )
