#!/usr/bin/env python3
"""Measures servers and calls of C against their targets, with each peer in the same run.

Usage: bench/load.py [idle] [flat] [http] [memcached] [calls]. With no names, runs all. The status is 1 if a
target is missed. All load goes to 127.0.0.1. Needs Debian's wrk, memcached and libmemcached-tools.
"""

import contextlib
import os
import re
import resource
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BENCH = ROOT / "bench"
Command = list[str | Path]
ROUNDS, SECONDS = 5, 3


def built(folder: Path, source: Path, *libraries: str) -> Path:
    executable = folder / source.name.replace(".", "_")
    command: Command = [ROOT / "scripts" / "djinnc", "build", source, "-o", executable]
    if source.suffix == ".c":
        command = ["cc", "-O2", source, "-o", executable, *libraries]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return executable


def pinned(core: int) -> Callable[[], None]:
    """A server has the first core, and its load the last."""
    return lambda: os.sched_setaffinity(0, {sorted(os.sched_getaffinity(0))[core]})


@contextlib.contextmanager
def serving(command: Command, port: int = 0) -> Iterator[tuple[int, int]]:
    """Gives the port, which the server prints unless it is given here, and the process's id."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=pinned(0)) as process:
        try:
            assert process.stdout
            if port:
                time.sleep(1)
            yield port or int(process.stdout.readline().split()[-1]), process.pid
        finally:
            process.kill()


def kilobytes(pid: int, field: str = "RssAnon") -> int:
    return number_after(f"{field}:", Path(f"/proc/{pid}/status").read_text())


def number_after(label: str, text: str) -> int:
    found = re.search(rf"{label}\s+(\d+)", text)
    assert found, text
    return int(found[1])


def load(command: Command) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=300,
                          preexec_fn=pinned(-1)).stdout


def report(title: str, figures: str, value: float, *, at_most: float = 0, at_least: float = 0) -> bool:
    is_met = value <= at_most if at_most else value >= at_least
    print(f"{title}: {figures}; {value:.2f} against a target of {at_most or at_least:g}: "
          f"{'met' if is_met else 'MISSED'}", flush=True)
    return is_met


def in_turn(ours: Callable[[], float], peer: Callable[[], float], form: str) -> tuple[str, float]:
    """The medians, and the median ratio. Taking turns lets a drift in the machine's speed fall on both."""
    pairs = [(ours(), peer()) for _ in range(ROUNDS)]
    medians = (form.format(statistics.median(column)) for column in zip(*pairs))
    return " / ".join(medians), statistics.median(a / b for a, b in pairs)


def idle(folder: Path) -> bool:
    count, results = 10_000, []
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    (folder / "index.html").write_text("hello\n")
    servers: list[tuple[str, Command, bytes]] = [
        ("chat", [], b""), ("http", [folder], b"GET / HTTP/1.1\r\nHost: h\r\n\r\n"), ("memcached", [], b"get k\r\n")]
    for name, arguments, request in servers:
        program = built(folder, ROOT / "examples" / f"{name}.djinn")
        with serving([program, "0", *arguments]) as (port, pid), contextlib.ExitStack() as clients:
            before = kilobytes(pid)
            for _ in range(count):
                client = clients.enter_context(socket.create_connection(("127.0.0.1", port), 60))
                if request:
                    client.sendall(request)
                    client.recv(4096)
            time.sleep(1)
            assert len(os.listdir(f"/proc/{pid}/fd")) > count
            grown = kilobytes(pid) - before
            results.append(report(f"{name}, KB for each of {count:,} idle connections", f"{grown} KB in all",
                                  grown / count, at_most=4))
    return all(results)


def flat(folder: Path) -> bool:
    (folder / "index.html").write_text("hello\n")
    with serving([built(folder, ROOT / "examples" / "http.djinn"), "0", folder]) as (port, pid):
        sizes, served = [], 0
        while served < 1_000_000 and len(sizes) < 100:
            said = load(["wrk", "-t1", "-c64", f"-d{SECONDS}s", f"http://127.0.0.1:{port}/"])
            served += int(said.split(" requests in ")[0].split()[-1]) if sizes else 0
            sizes.append(kilobytes(pid))
    return served >= 1_000_000 and report(f"http, memory after {served:,} more requests / after warming up",
                                          f"{sizes[-1]} KB / {sizes[0]} KB", sizes[-1] / sizes[0], at_most=1.1)


def http(folder: Path) -> bool:
    def rate(port: int) -> float:
        return number_after("Requests/sec:", load(["wrk", "-t1", "-c64", f"-d{SECONDS}s", f"http://127.0.0.1:{port}/"]))

    with (serving([built(folder, BENCH / "fixed_reply.djinn")]) as (ours, _),
          serving([built(folder, BENCH / "fixed_reply.c", "-levent_core")]) as (peer, _)):
        return report("a fixed reply under wrk / plain libevent",
                      *in_turn(lambda: rate(ours), lambda: rate(peer), "{:,.0f} a second"), at_least=0.95)


def memcached(folder: Path) -> bool:
    def rate(port: int) -> float:
        return number_after("TPS:", load(["memcaslap", "-s", f"127.0.0.1:{port}", "-T1", "-c64", "-x", "300000"]))

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    real: Command = ["memcached", "-t", "1", "-m", "1024", "-l", "127.0.0.1", "-p", str(port), "-u", "nobody"]
    with (serving([built(folder, ROOT / "examples" / "memcached.djinn"), "0"]) as (ours, our_pid),
          serving(real, port) as (peer, peer_pid)):
        is_fast = report("memcached.djinn under memcaslap / memcached -t 1",
                         *in_turn(lambda: rate(ours), lambda: rate(peer), "{:,.0f} a second"), at_least=0.95)
        mine, theirs = kilobytes(our_pid, "VmHWM"), kilobytes(peer_pid, "VmHWM")
        return report("their memory after that", f"{mine:,} KB / {theirs:,} KB", mine / theirs, at_most=2) and is_fast


def calls(folder: Path) -> bool:
    count = 20_000_000

    def nanoseconds(program: Path, *more: str) -> Callable[[], float]:
        def measure() -> float:
            start = time.monotonic_ns()
            load([program, str(count), *more])
            return (time.monotonic_ns() - start) / count
        return measure

    ours, peer = built(folder, BENCH / "calls.djinn"), built(folder, BENCH / "calls.c", "-l:libffi_pic.a")
    return all([report("a scalar extern / a bare prepared ffi_call",
                       *in_turn(nanoseconds(ours), nanoseconds(peer), "{:.1f} ns"), at_most=1.5),
                report("an extern that is lent a megabyte / a byte",
                       *in_turn(nanoseconds(ours, "1000000"), nanoseconds(ours, "1"), "{:.1f} ns"), at_most=1.2)])


def main() -> int:
    benchmarks = {"idle": idle, "flat": flat, "http": http, "memcached": memcached, "calls": calls}
    names = sys.argv[1:] or list(benchmarks)
    if not set(names) <= set(benchmarks):
        print(__doc__, file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as folder:
        results = [benchmarks[name](Path(folder)) for name in names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
