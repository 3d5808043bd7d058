"""The server examples, with real clients: sockets, curl, memccapable, memcaslap and nutcracker."""

import os
import random
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from examples.servers import ServerTest
from runtime.effect_script import wait_for
from support import SMALL_STACK, execute


class Chat(ServerTest):
    def join(self, port, members):
        """A client that the server has surely accepted, as the others have heard from it."""
        client = self.connect(port)
        client.send(b"here\n")
        for member in members:
            self.assertEqual(member.line(), b"here\n")
        return client

    def test_lines_go_to_every_other_client(self):
        port = self.start()
        ada = self.connect(port)
        bob = self.join(port, [ada])
        eve = self.join(port, [ada, bob])
        ada.send(b"one\r\ntw")
        ada.send(b"o \xff\n")
        for client in (bob, eve):
            self.assertEqual([client.line(), client.line()], [b"one\r\n", b"two \xff\n"])
        bob.send(b"last words")
        bob.socket.shutdown(socket.SHUT_WR)
        self.assertEqual([ada.line(), eve.line(), bob.line()], [b"last words\n", b"last words\n", b""])

    def test_a_stalled_client_holds_nobody_up(self):
        port = self.start()
        stalled = self.connect(port)
        reader = self.join(port, [stalled])
        sender = self.join(port, [stalled, reader])
        total = 1000
        for batch in range(0, total, 50):
            lines = [b"%d %s\n" % (n, b"x" * 50_000) for n in range(batch, batch + 50)]
            sending = threading.Thread(target=sender.send, args=[b"".join(lines)])
            sending.start()
            self.assertEqual([reader.line() for _ in lines], lines)
            sending.join()
        expected = missed = 0
        while expected < total:
            line = stalled.line()
            if line.startswith(b"["):
                missed = int(line[1:].split()[0])
            else:
                self.assertEqual(int(line.split()[0]), expected)
            expected += missed if line.startswith(b"[") else 1
        self.assertEqual(expected, total)
        self.assertGreater(missed, 0)

    def test_clients_that_leave_or_say_too_much_are_let_go(self):
        port = self.start()
        staying = self.connect(port)
        long_winded = self.join(port, [staying])
        before = self.descriptor_count()
        for _ in range(50):
            self.join(port, [staying, long_winded]).close()
        long_winded.send(b"x" * 70_000)
        self.assertEqual(long_winded.line(), b"")
        long_winded.close()
        wait_for(lambda: self.descriptor_count() < before)

    def test_usage_and_a_port_in_use(self):
        self.assertEqual(execute([self.program, "x"]).returncode, 2)
        for port, why in [(self.start(), "Address already in use"), (65536, "Invalid argument")]:
            result = execute([self.program, str(port)])
            self.assertEqual((result.returncode, result.stderr), (1, f"chat: cannot listen: {why}\n"))


class Http(ServerTest):
    def setUp(self):
        self.root = Path(tempfile.mkdtemp()) / "site"
        (self.root / "a b").mkdir(parents=True)
        (self.root.parent / "secret").write_text("secret")
        self.files = {"index.html": b"<p>home", "a b/é.TXT": b"text", "empty": b"", "..dots": b"fine",
                      "big.bin": random.Random(1).randbytes(3_000_000)}
        for name, data in self.files.items():
            (self.root / name).write_bytes(data)
        self.port = self.start(self.root)

    def curl(self, *arguments):
        urls = [f"http://127.0.0.1:{self.port}{word}" if word.startswith("/") else word for word in arguments]
        return execute(
            ["curl", "-q", "-sS", "--noproxy", "*", "--path-as-is", *urls], text=False, check=True
        ).stdout

    def statuses(self, data):
        client = self.connect(self.port)
        client.send(data)
        return [int(reply[:3]) for reply in client.input.read().split(b"HTTP/1.1 ")[1:]]

    def test_files_come_whole_over_one_connection(self):
        paths = ["/", "/a%20b/%C3%a9.TXT?x=/../1", "/empty", "/..dots", "/big.bin"]
        ends = [
            b"1 text/html; charset=utf-8",
            b"0 text/plain; charset=utf-8",
            *[b"0 application/octet-stream"] * 3,
        ]
        self.assertEqual(self.curl("-w", "%{num_connects} %{content_type}", *paths),
                         b"".join(data + end for data, end in zip(self.files.values(), ends)))

    def test_head_has_the_length_and_no_body(self):
        self.assertEqual(
            self.curl("-I", "/big.bin", "/none"),
            b"HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\nContent-Length: 3000000\r\n\r\n"
            b"HTTP/1.1 404 Not Found\r\nContent-Type: text/plain\r\nContent-Length: 14\r\n\r\n",
        )

    def test_nothing_outside_the_folder_is_served(self):
        os.mkfifo(self.root / "fifo")
        secret = str(self.root.parent / "secret")
        for status, paths in [
            (
                b"400 Bad Request\n",
                [
                    "/../secret",
                    "/a%20b/../../secret",
                    "/%2e%2E/secret",
                    "/..%2fsecret",
                    "/" + secret,
                    "/%2f" + secret,
                    "/empty%00",
                    "/%zz",
                    "/%2",
                ],
            ),
            (b"404 Not Found\n", [secret, "/a%20b", "/a%20b/", "/fifo", "/empty/x", "/" + "x" * 5000]),
        ]:
            self.assertEqual(self.curl(*paths), status * len(paths))

    def test_pipelined_requests_are_answered_in_order_after_a_half_close(self):
        client = self.connect(self.port)
        client.send(
            b"".join(
                b"GET /%s HTTP/1.1\r\nHost: h\r\n\r\n" % name for name in [b"", b"none", b"..dots"] * 300
            )
        )
        client.socket.shutdown(socket.SHUT_WR)
        replies = client.input.read().split(b"HTTP/1.1 ")[1:]
        self.assertEqual(
            [reply.partition(b"\r\n\r\n")[2] for reply in replies],
            [b"<p>home", b"404 Not Found\n", b"fine"] * 300,
        )

    def test_bad_and_last_requests_end_the_connection(self):
        start, again = b"GET / HTTP/1.1\r\nHost: h\r\n", b"\r\nGET / HTTP/1.1\r\nHost: h\r\n\r\n"
        for request, status in [
            (b"GET /" + b"x" * 100_000 + b" HTTP/1.1\r\n", 414),
            (start + b"A: " + b"x" * 100_000 + b"\r\n", 431),
            (start + b"A: b\r\n" * 100, 431),
            (b"nonsense\r\n", 400),
            (b"GET / HTTP/1.1\r\n", 400),
            (start + b"no colon\r\n", 400),
            (start + b"Content-Length : 9\r\n", 400),
            (b"GET / HTTP/2.0\r\n", 505),
            (b"PUT / HTTP/1.1\r\nHost: h\r\n", 405),
            (b"GET / HTTP/1.0\r\n", 200),
            (start + b"Connection: Close\r\n", 200),
            (start + b"Content-Length: 29\r\n", 200),
            (start + b"Transfer-Encoding: chunked\r\n", 200),
        ]:
            with self.subTest(request[:60]):
                self.assertEqual(self.statuses(request + again), [status])

    def test_a_client_that_leaves_mid_reply_harms_nobody(self):
        before = self.descriptor_count()
        client = self.connect(self.port)
        client.send(b"GET /big.bin HTTP/1.1\r\nHost: h\r\n\r\n" * 20)
        self.assertEqual(client.line(), b"HTTP/1.1 200 OK\r\n")
        self.assertEqual(self.curl("/"), b"<p>home")
        client.close()
        wait_for(lambda: self.descriptor_count() == before)


class Memcached(ServerTest):
    def converse(self, client, *pairs):
        for request, reply in pairs:
            client.send(request + b"\r\n")
            self.assertEqual(client.input.read(len(reply) + 2), reply + b"\r\n", request[:80])

    def stats(self, client):
        client.send(b"stats\r\n")
        return {line.split()[1].decode(): int(line.split()[2]) for line in iter(client.line, b"END\r\n")}

    def test_memccapable(self):
        result = execute(["memccapable", "-a", "-h", "127.0.0.1", "-p", str(self.start()), "-t", "60"])
        self.assertEqual((result.returncode, result.stdout.count("[pass]")), (0, 27), result.stdout)

    def test_memcaslap_gets_back_what_it_stored(self):
        result = execute(
            ["memcaslap", "-s", f"127.0.0.1:{self.start()}", "-x", "20000", "-c", "16", "-v", "1.0"],
            timeout=120,
        )
        self.assertRegex(
            result.stdout, r"(?s)cmd_get: [1-9]\d{4}.*get_misses: 0\n.*verify_misses: 0\n.*verify_failed: 0\n"
        )

    def test_a_run_with_many_clients_replays(self):
        recording = Path(tempfile.mkdtemp()) / "recording"
        with tempfile.TemporaryFile() as trace:
            server = self.spawn(
                [self.program, "0"],
                stdout=subprocess.PIPE,
                stderr=trace,
                env={**os.environ, **SMALL_STACK, "DJINN_RECORD": recording, "DJINN_TRACE": "1"},
            )
            greeting = server.stdout.readline()
            execute(
                ["memcaslap", "-s", f"127.0.0.1:{int(greeting.split()[-1])}", "-x", "3000", "-c", "32"],
                check=True,
            )
            # A signal in the midst of an effect would leave half a line in the first trace only.
            wait_for(lambda: os.pread(trace.fileno(), 1 << 26, 0).count(b": close(") >= 32)
            server.terminate()
            printed = greeting + server.stdout.read()
            again = execute([self.program], env={"DJINN_REPLAY": recording, "DJINN_TRACE": "1"}, text=False)
            trace.seek(0)
            self.assertEqual((again.returncode, again.stdout), (server.wait(), printed))
            self.assertTrue(again.stderr == trace.read())
        self.assertGreater(len(set(re.findall(rb"task (\d+): write", again.stderr))), 30)

    def test_expiry(self):
        client = self.connect(self.start())
        self.converse(client, (b"set soon 0 1 1\r\na", b"STORED"), (b"set kept 0 1 1\r\nb", b"STORED"),
                      (b"touch kept 100", b"TOUCHED"), (b"set past 0 -1 1\r\nc", b"STORED"),
                      (b"set dated 0 %d 1\r\nd" % (time.time() - 10), b"STORED"), (b"get past dated", b"END"))
        time.sleep(1.1)
        self.converse(client, (b"gat 100 soon kept", b"VALUE kept 0 1\r\nb\r\nEND"), (b"flush_all 1", b"OK"))
        wait_for(lambda: self.stats(client)["curr_items"] == 0)

    def test_limits_of_numbers_keys_and_values(self):
        too_large = b"SERVER_ERROR object too large for cache"
        self.converse(self.connect(self.start()),
                      (b"set n 4294967295 0 20\r\n18446744073709551615", b"STORED"), (b"incr n 2", b"1"),
                      (b"decr n 5", b"0"), (b"gets n", b"VALUE n 4294967295 1 3\r\n0\r\nEND"),
                      (b"cas n 0 0 1 2\r\nx", b"EXISTS"), (b"cas n 0 0 4 3\r\n\r\n\0\xff", b"STORED"),
                      (b"incr n 1", b"CLIENT_ERROR cannot increment or decrement non-numeric value"),
                      (b"get " + b"k" * 251, b"CLIENT_ERROR bad command line format"),
                      (b"set n 0 0 2000000\r\n" + b"x" * 2_000_000, too_large), (b"get n", b"END"),
                      (b"set n 0 0 1\r\nx!", b"CLIENT_ERROR bad data chunk\r\nERROR"), (b"", b"ERROR"))

    def test_the_bound_drops_what_was_not_used_lately(self):
        client = self.connect(self.start("127.0.0.1", "1"))
        self.converse(client, (b"set hot 0 0 1\r\nh", b"STORED"))
        for n in range(300):
            self.converse(client, (b"set k%d 0 0 10000\r\n%s" % (n, b"x" * 10_000), b"STORED"),
                          (b"get hot", b"VALUE hot 0 1\r\nh\r\nEND"))
            self.assertLessEqual(self.stats(client)["bytes"], 1024 * 1024)
        self.assertGreater(self.stats(client)["bytes"], 512 * 1024)
        self.converse(client, (b"touch k0 0", b"NOT_FOUND"), (b"touch k260 0", b"TOUCHED"))

    def test_two_processes_share_a_port(self):
        sharing = {"env": {**os.environ, "DJINN_REUSEPORT": "1"}}
        port = self.start("127.0.0.1", "1", **sharing)
        self.assertEqual(self.start("127.0.0.1", "2", port=port, **sharing), port)
        self.assertEqual({self.stats(self.connect(port))["limit_maxbytes"] >> 20 for _ in range(60)}, {1, 2})

    def test_two_behind_nutcracker(self):
        ports = [self.start(), self.start()]
        folder = Path(tempfile.mkdtemp())
        (folder / "pool.yml").write_text(
            f"pool:\n  listen: {folder}/socket\n  distribution: modula\n  servers:\n"
            + "".join(f"    - 127.0.0.1:{port}:1\n" for port in ports)
        )
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            stats_port = free.getsockname()[1]
        self.spawn(
            [
                shutil.which("nutcracker") or "/usr/sbin/nutcracker",
                "-c",
                folder / "pool.yml",
                "-o",
                folder / "log",
                "-a",
                "127.0.0.1",
                "-s",
                str(stats_port),
            ]
        )
        with socket.socket(socket.AF_UNIX) as proxy, proxy.makefile("rwb", buffering=1024) as stream:
            wait_for(lambda: proxy.connect_ex(str(folder / "socket")) == 0)
            proxy.settimeout(60)
            keys = [b"key%d" % n for n in range(100)]
            stream.write(b"".join(b"set %s 0 0 %d\r\n%s\r\n" % (key, len(key), key) for key in keys)
                         + b"get " + b" ".join(keys) + b"\r\n")
            stream.flush()
            expected = b"STORED\r\n" * 100 + b"".join(
                b"VALUE %s 0 %d\r\n%s\r\n" % (key, len(key), key) for key in keys
            )
            self.assertEqual(stream.read(len(expected) + 5), expected + b"END\r\n")
        counts = [self.stats(self.connect(port))["curr_items"] for port in ports]
        self.assertEqual(sum(counts), 100)
        self.assertNotIn(0, counts)
