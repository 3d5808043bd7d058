#!/usr/bin/env python3
"""Measures servers and calls of C against their targets, with each peer in the same run.

Usage: bench/load.py [idle] [flat] [http] [memcached] [record] [calls]. With no names, runs all. The status
is 1 if a target is missed. All load goes to 127.0.0.1. Needs Debian's wrk, memcached and libmemcached-tools.
DJINNC names another djinnc than scripts/djinnc.
"""

import contextlib
import os
import re
import resource
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from measure import BENCH, EXAMPLES, Command, built, in_turn, report, run_chosen

Client = Callable[[int], tuple[int, int]]
SECONDS, REQUESTS = 3, 200_000  # in a round of wrk, and of memcaslap


def pinned(core: int) -> Callable[[], None]:
    """A server has the first core, and its load the last."""
    return lambda: os.sched_setaffinity(0, {sorted(os.sched_getaffinity(0))[core]})


class Server(NamedTuple):
    port: int
    pid: int


@contextlib.contextmanager
def serving(command: Command, port: int = 0) -> Iterator[Server]:
    """The server prints its port, unless that is given here."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=pinned(0)) as process:
        try:
            assert process.stdout
            if port:
                time.sleep(1)
            yield Server(port or int(process.stdout.readline().split()[-1]), process.pid)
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


def wrk(port: int) -> tuple[int, int]:
    """The requests that were served, and their number in a second."""
    said = load(["wrk", "-t1", "-c64", f"-d{SECONDS}s", f"http://127.0.0.1:{port}/"])
    assert "Socket errors" not in said and "Non-2xx" not in said, said
    return int(said.split(" requests in ")[0].split()[-1]), number_after("Requests/sec:", said)


def memcaslap(port: int) -> tuple[int, int]:
    said = load(["memcaslap", "-s", f"127.0.0.1:{port}", "-T1", "-c64", "-x", str(REQUESTS)])
    assert number_after("get_misses:", said) == 0 < number_after("cmd_get:", said), said
    return number_after("Ops:", said), number_after("TPS:", said)


def cpu_microseconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) * 1e6 / os.sysconf("SC_CLK_TCK")


def race(title: str, client: Client, ours: Server, peer: Server, target: float) -> bool:
    """Also gives what a request costs each server, since the client may be what limits the rate."""
    served = {ours: 0, peer: 0}

    def rate(server: Server) -> float:
        count, each_second = client(server.port)
        served[server] += count
        return each_second

    rates, ratio = in_turn(lambda: rate(ours), lambda: rate(peer), "{:,.0f}")
    costs = " / ".join(f"{cpu_microseconds(server.pid) / count:.1f}" for server, count in served.items())
    return report(title, f"{rates} a second, at {costs} microseconds of CPU", ratio, at_least=target)


def idle(folder: Path) -> bool:
    count, results = 10_000, []
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    (folder / "index.html").write_text("hello\n")
    servers: list[tuple[str, Command, bytes]] = [
        ("chat", [], b""),
        ("http", [folder], b"GET / HTTP/1.1\r\nHost: h\r\n\r\n"),
        ("memcached", [], b"get k\r\n")]
    for name, arguments, request in servers:
        program = built(folder, EXAMPLES / f"{name}.djinn")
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
    with serving([built(folder, EXAMPLES / "http.djinn"), "0", folder]) as (port, pid):
        wrk(port)
        warm, served = kilobytes(pid), 0
        for _ in range(100):
            served += wrk(port)[0]
            if served >= 1_000_000:
                break
        last = kilobytes(pid)
    return report(f"http, memory after {served:,} more requests / after warming up", f"{last} KB / {warm} KB",
                  last / warm, at_most=1.1) and served >= 1_000_000


def http(folder: Path) -> bool:
    with (serving([built(folder, BENCH / "fixed_reply.djinn")]) as ours,
          serving([built(folder, BENCH / "fixed_reply.c", "-levent_core")]) as peer):
        return race("a fixed reply under wrk / plain libevent", wrk, ours, peer, 0.95)


def memcached(folder: Path) -> bool:
    program = built(folder, EXAMPLES / "memcached.djinn")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    real: Command = ["memcached", "-t", "1", "-m", "1024", "-l", "127.0.0.1", "-p", str(port), "-u", "nobody"]
    with serving([program, "0"]) as ours, serving(real, port) as peer:
        is_fast = race("memcached.djinn under memcaslap / memcached -t 1", memcaslap, ours, peer, 0.95)
        mine, theirs = kilobytes(ours.pid, "VmHWM"), kilobytes(peer.pid, "VmHWM")
    is_small = report("their memory after that", f"{mine:,} KB / {theirs:,} KB", mine / theirs, at_most=2)
    return is_fast and is_small


def record(folder: Path) -> bool:
    results = []
    for source, client in (BENCH / "fixed_reply.djinn", wrk), (EXAMPLES / "memcached.djinn", memcaslap):
        command: Command = [built(folder, source), "0"]
        with (serving(["env", f"DJINN_RECORD={folder / 'recording'}", *command]) as recorded,
              serving(command) as plain):
            title = f"{source.name} under {client.__name__}, recorded / not"
            results.append(race(title, client, recorded, plain, 0.8))
    return all(results)


def calls(folder: Path) -> bool:
    count = 20_000_000

    def nanoseconds(program: Path, *more: str) -> Callable[[], float]:
        def measure() -> float:
            start = time.monotonic_ns()
            load([program, str(count), *more])
            return (time.monotonic_ns() - start) / count
        return measure

    ours, peer = built(folder, BENCH / "calls.djinn"), built(folder, BENCH / "calls.c", "-l:libffi_pic.a")
    megabyte, byte = nanoseconds(ours, "1000000"), nanoseconds(ours, "1")
    return all([report("a scalar extern / a bare prepared ffi_call",
                       *in_turn(nanoseconds(ours), nanoseconds(peer), "{:.1f} ns"), at_most=1.5),
                report("an extern that is lent a megabyte / a byte",
                       *in_turn(megabyte, byte, "{:.1f} ns"), at_most=1.2)])


if __name__ == "__main__":
    sys.exit(run_chosen([idle, flat, http, memcached, record, calls], __doc__))
