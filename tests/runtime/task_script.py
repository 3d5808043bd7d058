"""Runs several tasks in the C runtime, with no compiler in between, through tests/c/task_script.c.

A script is steps, separated by semicolons or line ends. Each task has a listener, a stream, a port and some
data. An effect takes these from its task and leaves its answer there; its other arguments follow its name.
`read_until` reads a line. The other steps never wait:

    LABEL:                                  a place
    spawn LABEL                             a task with this one's listener, stream and port
    end                                     ends the task, as does the end of the script
    goto LABEL, if_error LABEL              the latter if the last effect failed
    if_empty LABEL                          if the last read gave nothing
    repeat LABEL N                          goes back until the steps between have run N times
    letters C N, numbers N                  sets the data to N times C, or to `numbers(N)`
    announce_change
    heap                                    logs how many bytes are allocated
    quiet, loud                             turns the log off or on, for this task and those that it spawns
"""

import functools
import os
import re
import socket
import subprocess
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from runtime.effect_script import OK, PATIENCE, Err, wait_for
from support import BUILD, ROOT, SANITIZER_STATUS, _made_once

LISTEN = "listen 127.0.0.1 0; local_port"
ECHO_SERVER = """
    serve:; accept; if_error serve; spawn echo; goto serve
    echo:; read 65536; if_empty done; write; if_error done; goto echo
    done:; close; end
"""
NUMBERED = {"local_port", "monotonic_ms", "wait_signal", "spawn", "heap"}


@functools.cache
def numbers(count):
    """Eight bytes each, among which a lost or repeated piece shows."""
    return b"".join(b"%07d\n" % i for i in range(count))


def receive(peer, count=None):
    """That many bytes, or all of them, unless the end comes first."""
    data = bytearray()
    while count is None or len(data) < count:
        piece = peer.recv(1 << 20 if count is None else count - len(data))
        if not piece:
            break
        data += piece
    return bytes(data)


def _compile_faults(library):
    source = ROOT / "tests" / "runtime" / "faults.c"
    subprocess.run(["cc", "-std=c11", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC",
                    "-o", library, source, "-ldl"], check=True)


def _entry(line):
    task, step, outcome, number, digits = line.split(" ")
    if int(outcome) != 0:
        return task, step, Err(int(outcome))
    if step.startswith("read"):
        return task, step, bytes.fromhex(digits)
    return task, step, int(number) if step in NUMBERED else OK


class Tasks:
    """A script that has been started under tests/runtime/faults.c.

    After `finish`, it has `status`, `stdout` and `stderr`.
    """

    def __init__(self, folder, script, env=None, shell="PROGRAM", traced=False, **options):
        self.private = Path(tempfile.mkdtemp())
        steps = [step.strip() for step in re.split("[;\n]", script) if step.strip()]
        (self.private / "script").write_text("".join(step + "\n" for step in steps))
        (self.private / "log").touch()
        environment = {**os.environ, "TASK_SCRIPT": self.private / "script", "TASK_LOG": self.private / "log",
                       "ASAN_OPTIONS": os.environ["ASAN_OPTIONS"] + ":verify_asan_link_order=0",
                       **({"FAULT_TRACE": self.private / "trace"} if traced else {}), **(env or {})}
        command = ["sh", "-c", shell.replace("PROGRAM", 'LD_PRELOAD="$1" exec "$2"'), "sh",
                   _made_once("faults.so", _compile_faults), BUILD / "tests" / "task_script"]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self.process = subprocess.Popen(command, cwd=folder, env=environment, bufsize=0,
                                        **{**pipes, **options})

    @property
    def log(self):
        """(The label at which the task started, the step's name, its answer), in order of time."""
        return [_entry(line) for line in (self.private / "log").read_text().split("\n")[:-1]]

    @property
    def calls(self):
        return Counter((self.private / "trace").read_text().split())

    def answers(self, step):
        return [answer for _, name, answer in self.log if name == step]

    def who(self, step):
        return [task for task, name, _ in self.log if name == step]

    def awaited(self, step, count=1):
        """The answers to a step, once there are that many."""
        wait_for(lambda: self.process.poll() is not None or len(self.answers(step)) >= count)
        answers = self.answers(step)
        if len(answers) < count:
            raise AssertionError(f"the script ended with {self.finish().status}: {self.stderr}")
        return answers

    @property
    def port(self):
        return self.awaited("local_port")[0]

    def proceed(self):
        """Lets one `getchar` through."""
        self.process.stdin.write(b".")

    def wait_until_asleep(self):
        threads = Path(f"/proc/{self.process.pid}/task")

        def is_asleep():
            states = [(each / "stat").read_text().rpartition(")")[2].split()[0] for each in threads.iterdir()]
            return len(states) > 1 and set(states) == {"S"}

        wait_for(is_asleep)

    def finish(self):
        self.stdout, self.stderr = self.process.communicate(timeout=PATIENCE)
        self.status = self.process.returncode
        if self.status == SANITIZER_STATUS:
            raise AssertionError(f"a sanitizer stopped the script:\n{self.stderr.decode()}")
        return self

    def stop(self):
        with self.process:
            self.process.kill()


class TasksTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())

    def start(self, script, **options):
        """`shell` is a command line in which PROGRAM runs the script. Other options are Popen's."""
        run = Tasks(self.folder, script, **options)
        self.addCleanup(run.stop)
        return run

    def succeed(self, script, **options):
        return self.assert_success(self.start(script, **options))

    def assert_success(self, run):
        self.assertEqual((run.finish().status, run.stderr), (0, b""))
        return run

    def socket(self, family=socket.AF_INET):
        made = socket.socket(family)
        self.addCleanup(made.close)
        made.settimeout(PATIENCE)
        return made

    def client(self, run):
        peer = self.socket()
        # A fixed buffer, so that a client who reads nothing soon holds the sender up.
        peer.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 128 * 1024)
        peer.connect(("127.0.0.1", run.port))
        return peer

    def server(self):
        listener = self.socket()
        listener.bind(("127.0.0.1", 0))
        listener.listen()
        return listener, listener.getsockname()[1]

    def assert_echoes(self, peer, data=b"ping\n"):
        peer.sendall(data)
        self.assertEqual(receive(peer, len(data)), data)
