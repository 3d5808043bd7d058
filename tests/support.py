"""What the tests share: where things are, and how to run djinnc and the programs that it builds.

scripts/test builds djinnc with sanitizers and names its folder in DJINN_BUILD. Importing this module gives
the whole run a private cache and a private temporary folder.
"""

import atexit
import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DJINN_BUILD") or ROOT / "build" / "sanitize").resolve()
DJINNC = BUILD / "djinnc"

# What builds the examples and the `run` cases. The suite holds the other backend by backend/test_dotnet.py.
BACKEND = os.environ.get("DJINN_TEST_BACKEND") or "c"

# A sanitizer's usual status is 1, which would pass for a refusal.
SANITIZER_STATUS = 97

# For the environment of a program that a signal ends. ASan warns when a handler leaves a large stack.
SMALL_STACK = {"DJINN_STACK_MB": "32"}

PRIVATE = Path(tempfile.mkdtemp(prefix="djinn-tests-")).resolve()
PRIVATE.chmod(0o755)
atexit.register(shutil.rmtree, PRIVATE, ignore_errors=True)
tempfile.tempdir = str(PRIVATE)
# .NET keeps pointers to what it allocates in its own heap, where LeakSanitizer does not look.
(PRIVATE / "not-leaks").write_text("leak:SystemNative_\nleak:InteropServices_NativeMemory__Alloc\n")
os.environ.update(
    LSAN_OPTIONS=f"suppressions='{PRIVATE / 'not-leaks'}':print_suppressions=0",
    DJINN_CACHE=str(PRIVATE / "cache"),
    ASAN_OPTIONS=f"exitcode={SANITIZER_STATUS}",
    UBSAN_OPTIONS=f"exitcode={SANITIZER_STATUS}:print_stacktrace=1",
)


def execute(command, *, input=None, env=None, text=True, **options):
    """Like subprocess.run, with output captured and no input unless the options say otherwise.

    `env` holds changes to the environment, where None removes. Text is UTF-8 and keeps its line ends. A
    sanitizer's report fails the test.
    """
    environment = {name: str(value) for name, value in {**os.environ, **(env or {})}.items()
                   if value is not None}
    if input is None:
        options.setdefault("stdin", subprocess.DEVNULL)
    elif isinstance(input, str):
        input = input.encode("utf-8", "surrogateescape")
    options.setdefault("stdout", subprocess.PIPE)
    options.setdefault("stderr", subprocess.PIPE)
    result = subprocess.run(command, input=input, env=environment, **options)
    if result.returncode == SANITIZER_STATUS:
        raise AssertionError(f"a sanitizer stopped {command}:\n{_decoded(result.stderr)}")
    if text:
        result.stdout, result.stderr = _decoded(result.stdout), _decoded(result.stderr)
    return result


def _decoded(output):
    return output if output is None else output.decode("utf-8", "surrogateescape")


def djinnc(*arguments, **options):
    """Runs djinnc. The options are those of `execute`."""
    return execute([DJINNC, *arguments], **options)


def _made_once(name, make):
    """The path `name` in the private folder. The first test to ask for it calls `make`; others wait."""
    path = PRIVATE / name
    with open(PRIVATE / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            make(path)
    return path


def native(program, *options, backend="c"):
    """The executable of a program, built once for the whole run. Give its Path, or its text as a str."""
    if backend != "c":
        native(program, *options, backend="c")  # so that it is proved only once
    identity = hashlib.sha256(repr((program, options)).encode()).hexdigest()[:16]

    def make(executable):
        source = program
        if isinstance(program, str):
            source = executable.with_name(f"native-{identity}.djinn")
            source.write_text(program, encoding="utf-8")
        result = djinnc("build", source, "-o", executable, "--backend", backend, *options)
        if result.returncode != 0:
            raise AssertionError(f"{source} does not build:\n{result.stderr}")

    return _made_once(f"native-{identity}-{backend}", make)


def tools():
    """The paths of `dotnet`, `dafny` (its assembly) and `z3`, as djinnc finds them."""
    result = djinnc("tools")
    if result.returncode != 0:
        raise AssertionError(result.stderr)
    return dict(line.split(maxsplit=1) for line in result.stdout.splitlines())


def _write_dafny_launcher(path):
    found = tools()
    command = shlex.join([found["dotnet"], found["dafny"]])
    path.write_text(f'#!/bin/sh\nDOTNET_TieredPGO=0 exec {command} "$@"\n')
    path.chmod(0o755)


def __getattr__(name):
    """DAFNY is a program that runs the pinned Dafny. It is made on first use."""
    if name == "DAFNY":
        return _made_once("dafny", _write_dafny_launcher)
    raise AttributeError(name)
