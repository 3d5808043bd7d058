"""Shell scripts that take the place of real tools, and ways to watch the processes that run them."""

import os
import shlex
import shutil
import tempfile
import time
import unittest
from pathlib import Path


def quoted(path):
    return shlex.quote(os.fspath(path))


def wait_until(condition, what):
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Sandbox(unittest.TestCase):
    """A folder for each test, under a path that is awkward for shells, option parsers and URIs."""

    def setUp(self):
        top = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, top, ignore_errors=True)
        top.chmod(0o755)
        self.folder = top / "é, it's a 50% (folder)"
        self.bin = self.folder / "bin"
        self.bin.mkdir(parents=True)
        self.path = f"{self.bin}:{os.environ['PATH']}"
        self.calls_file = self.folder / "calls"
        self.calls_file.touch()
        self.calls_file.chmod(0o666)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def stand_in(self, name, script):
        """Puts a program on `self.path` that notes its arguments and then runs the script."""
        (self.bin / name).unlink(missing_ok=True)
        note = f'echo "{name} $*" >>{quoted(self.calls_file)}'
        self.write(f"bin/{name}", f"#!/bin/sh\n{note}\n{script}\n").chmod(0o755)

    def calls(self, part=""):
        return [line for line in self.calls_file.read_text(encoding="utf-8").splitlines() if part in line]

    def hang(self):
        """Shell text that waits for a child of its own, whose id `hanging_process` gives."""
        pid = quoted(self.folder / "pid")
        return f"sleep 300 & echo $! >{pid}.new; mv {pid}.new {pid}; wait"

    def hanging_process(self):
        path = self.folder / "pid"
        wait_until(path.exists, "the stand-in has started")
        pid = int(path.read_text())
        path.unlink()
        return pid
