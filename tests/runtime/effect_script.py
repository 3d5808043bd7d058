"""Runs effects in the C runtime, with no compiler in between, through tests/c/effect_script.c."""

import errno
import fcntl
import os
import pty
import select
import struct
import subprocess
import tempfile
import time
import tty
import unittest
from pathlib import Path
from typing import NamedTuple

from support import BUILD, SANITIZER_STATUS

STDIN, STDOUT, STDERR = 0, 1, 2
FIRST, SECOND, THIRD = -1, -2, -3  # the streams that the script has opened
READ, WRITE, APPEND = 0, 1, 2
HUGE = 2**63 - 1
OK = ()
PATIENCE = 60  # seconds before a test takes the program to be stuck


class Err(NamedTuple):
    code: int


CLOSED, TOO_LONG, TRUNCATED = Err(errno.EBADF), Err(errno.EMSGSIZE), Err(errno.ENODATA)


def do(effect, times=1, **inputs):
    """A line of a script. The inputs have the names that io/declarations/effects.def gives them."""
    def encoded(value):
        if isinstance(value, int):
            return struct.pack("=q", value)
        return value if isinstance(value, bytes) else str(value).encode("utf-32-le")

    return " ".join([effect, str(times), *(f"{key}={encoded(value).hex()}" for key, value in inputs.items())])


def _answer(line):
    kind, outcome, _, number, digits = line.split(" ")
    parts = [bytes.fromhex(part) for part in digits.split(",")[:-1]]
    if int(outcome) != 0:
        return Err(int(outcome)) if int(outcome) > 0 else None
    if kind.endswith("Texts"):
        return [part.decode("utf-32-le") for part in parts]
    if kind.endswith("Text"):
        return parts[0].decode("utf-32-le")
    if kind.endswith("Bytes"):
        return parts[0]
    if kind.endswith("Char"):
        return chr(int(number))
    return int(number) if kind in ("Int", "IoInt", "IoHandle", "IoListener", "Signal") else OK


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("waited in vain")
        time.sleep(0.005)


def read_some(file, count):
    """Exactly `count` bytes, unless the end comes first."""
    data = b""
    while len(data) < count:
        if not select.select([file], [], [], PATIENCE)[0]:
            raise AssertionError(f"nothing came after {data[-100:]!r}")
        piece = os.read(file.fileno(), min(count - len(data), 1 << 20))
        if not piece:
            break
        data += piece
    return data


def read_all(file):
    return read_some(file, HUGE)


class Run:
    """A script that has been started. After `finish`, it has `status`, `stdout` and `stderr`."""

    def __init__(self, folder, steps, arguments=(), env=None, shell=None, **options):
        private = Path(tempfile.mkdtemp())
        self.log = private / "log"
        self.log.touch()
        (private / "script").write_text("".join(step + "\n" for step in steps))
        environment = {**os.environ, "EFFECT_SCRIPT": private / "script", "EFFECT_LOG": self.log,
                       **(env or {})}
        command = [BUILD / "tests" / "effect_script", *arguments]
        if shell:
            command = ["sh", "-c", shell.replace("PROGRAM", 'exec "$@"'), "sh", *command]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self.process = subprocess.Popen(command, cwd=folder, env=environment, bufsize=0,
                                        **{**pipes, **options})

    def _lines(self):
        return self.log.read_text().split("\n")[:-1]

    @property
    def answers(self):
        return [_answer(line) for line in self._lines()]

    @property
    def waits(self):
        """How often each step was answered Pending."""
        return [int(line.split(" ")[2]) for line in self._lines()]

    def wait_for_steps(self, count):
        wait_for(lambda: len(self._lines()) >= count)

    def wait_until_asleep(self):
        """Until the program waits in the event loop, or for a reader as it ends."""
        tasks = Path(f"/proc/{self.process.pid}/task")

        def is_asleep():
            states = [(task / "stat").read_text().rpartition(")")[2].split()[0] for task in tasks.iterdir()]
            return len(states) > 1 and set(states) == {"S"}

        wait_for(is_asleep)

    def finish(self, input=None):
        self.stdout, self.stderr = self.process.communicate(input, timeout=PATIENCE)
        self.status = self.process.returncode
        if self.status == SANITIZER_STATUS:
            raise AssertionError(f"a sanitizer stopped the script:\n{self.stderr}")
        return self

    def stop(self):
        with self.process:
            self.process.kill()


class ScriptTest(unittest.TestCase):
    """Each test has a folder of its own, in which its scripts run."""

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())

    def start(self, *steps, **options):
        """`shell` is a command line in which PROGRAM runs the script. Other options are Popen's."""
        run = Run(self.folder, steps, **options)
        self.addCleanup(run.stop)
        return run

    def run_script(self, *steps, input=None, **options):
        return self.start(*steps, **options).finish(input)

    def expect(self, *pairs, status=0, **options):
        """Each pair is a step and its answer, or `...` for any that is not an error."""
        run = self.run_script(*(step for step, _ in pairs), **options)
        answers = run.answers
        expected = [answer for _, answer in pairs]
        seen = [... if wanted is ... and not isinstance(answer, Err) else answer
                for answer, wanted in zip(answers, expected)]
        self.assertEqual(seen, expected, run.stderr)
        self.assertEqual(run.status, status, run.stderr)
        return run

    def opened(self, file, mode):
        stream = open(file, mode, buffering=0)
        self.addCleanup(stream.close)
        return stream

    def pipe(self):
        """Both ends of a pipe that holds 4096 bytes."""
        reader, writer = os.pipe()
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
        return self.opened(reader, "rb"), self.opened(writer, "wb")

    def terminal(self, raw=True):
        """The user's side and the program's."""
        user, program = pty.openpty()
        if raw:
            tty.setraw(program)
        return self.opened(user, "r+b"), self.opened(program, "r+b")
