"""The runtime's sockets, against real peers on loopback."""

import errno
import os
import resource
import signal
import socket
import struct
import time

from runtime.effect_script import CLOSED, HUGE, OK, Err
from runtime.task_script import ECHO_SERVER, LISTEN, TasksTest, numbers, receive

TIMED_OUT, NO_HOST = Err(errno.ETIMEDOUT), Err(errno.EDESTADDRREQ)
MEGABYTE = 1 << 20
FLOOD = f"letters x {16 * MEGABYTE}"  # more than the kernel holds for a peer who reads nothing


def reset(peer):
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    peer.close()


class Addresses(TasksTest):
    def assert_talks_to_itself(self, host, name=None):
        run = self.succeed(f"""listen {host} 0; local_port; spawn serve; connect {name or host} port
                               numbers 3; write; read_exactly 24; exit 0; {ECHO_SERVER}""")
        self.assertEqual(run.answers("read_exactly"), [numbers(3)])

    def test_ipv4(self):
        self.assert_talks_to_itself("127.0.0.1")

    def test_ipv6(self):
        try:
            self.socket(socket.AF_INET6).bind(("::1", 0))
        except OSError:
            self.skipTest("this machine has no IPv6 loopback")
        self.assert_talks_to_itself("::1")

    def test_a_unix_socket(self):
        self.assert_talks_to_itself(self.folder / "socket")

    def test_a_name(self):
        self.assert_talks_to_itself("localhost")

    def test_each_address_of_a_name_is_tried(self):
        self.assert_talks_to_itself("127.0.0.1", "two.test")

    def test_a_unix_socket_never_replaces_a_file_or_a_live_socket(self):
        (self.folder / "file").write_text("precious")
        live = self.socket(socket.AF_UNIX)
        live.bind(str(self.folder / "live"))
        live.listen()
        run = self.succeed(f"listen {self.folder}/file 0; listen {self.folder}/live 0; exit 0")
        self.assertEqual(run.answers("listen"), [Err(errno.EADDRINUSE)] * 2)
        self.assertEqual((self.folder / "file").read_text(), "precious")

    def test_a_unix_socket_replaces_an_abandoned_one_and_is_removed_when_it_stops(self):
        with self.socket(socket.AF_UNIX) as abandoned:
            abandoned.bind(str(self.folder / "socket"))
        run = self.succeed("listen ./socket 0; stop_listening; exit 0")
        self.assertEqual((run.answers("listen"), os.listdir(self.folder)), ([OK], []))

    def test_bad_addresses_are_errors(self):
        _, port = self.server()  # where a port that wrapped around would lead
        addresses = [f"127.0.0.1 {number}" for number in (-1, port + 65536, port + 2**32, HUGE)]
        addresses += [f"unknown.test {port}", f"{self.folder}/{'x' * 120} 0"]
        run = self.succeed("".join(f"listen {each}; connect {each};" for each in addresses) + "exit 0")
        answers = [answer for _, _, answer in run.log]
        self.assertEqual(answers[:8], [Err(errno.EINVAL)] * 8)
        self.assertEqual(answers[8:], [NO_HOST] * 2 + [Err(errno.ENAMETOOLONG)] * 2)

    def test_a_port_that_is_taken_and_one_that_refuses(self):
        _, taken = self.server()
        deaf = self.socket()
        deaf.bind(("127.0.0.1", 0))
        run = self.succeed(f"listen 127.0.0.1 {taken}; connect 127.0.0.1 {deaf.getsockname()[1]}; exit 0")
        self.assertEqual(run.answers("listen") + run.answers("connect"),
                         [Err(errno.EADDRINUSE), Err(errno.ECONNREFUSED)])

    def test_a_server_restarts_on_its_port_at_once(self):
        first = self.start(f"{LISTEN}; accept; close; exit 0")
        with self.client(first) as peer:
            self.assertEqual(receive(peer), b"")
        self.assert_success(first)
        self.assertEqual(self.succeed(f"listen 127.0.0.1 {first.port}; exit 0").answers("listen"), [OK])

    def test_slow_lookups_hold_nobody_up_and_share_a_few_threads(self):
        _, port = self.server()
        run = self.start(f"""{LISTEN}; more:; spawn caller; repeat more 100; {ECHO_SERVER}
                             caller:; connect slow.test {port}; end""")
        self.assert_echoes(self.client(run))
        self.assertEqual(run.answers("connect"), [])
        self.assertLess(len(os.listdir(f"/proc/{run.process.pid}/task")), 80)
        (self.folder / "resolved").touch()
        self.assertEqual(run.awaited("connect", 100), [OK] * 100)

    def test_a_lookup_does_not_delay_the_end(self):
        run = self.succeed("spawn caller; sleep 20; exit 0; caller:; connect slow.test 1")
        self.assertEqual(run.answers("connect"), [])


class SeveralProcesses(TasksTest):
    def test_a_port_is_shared_only_on_request(self):
        sharing = {"DJINN_REUSEPORT": "1"}
        first = self.start(f"{LISTEN}; {ECHO_SERVER}", env=sharing)
        script = f"listen 127.0.0.1 {first.port}; local_port; {ECHO_SERVER}"
        self.assertEqual(self.succeed(f"listen 127.0.0.1 {first.port}; exit 0").answers("listen"),
                         [Err(errno.EADDRINUSE)])
        second = self.start(script, env=sharing)
        self.assertEqual(second.port, first.port)
        for _ in range(40):
            self.assert_echoes(self.client(first))
        self.assertTrue(first.answers("accept") and second.answers("accept"))

    def inherit(self, first, second, script, owner="$$"):
        """The two sockets become descriptors 3 and 4."""
        return self.start(script, stdin=first, stdout=second, env={"LISTEN_FDS": "2"},
                          shell=f"exec 3<&0 4<&1 </dev/null >/dev/null; export LISTEN_PID={owner}; PROGRAM")

    def test_inherited_sockets_are_found_by_port_or_path_and_taken_once(self):
        tcp, port = self.server()
        local = self.socket(socket.AF_UNIX)
        local.bind(str(self.folder / "socket"))
        local.listen()
        run = self.inherit(local, tcp, f"""listen 127.0.0.1 {port}; local_port; spawn serve
            listen 127.0.0.1 {port}; listen {self.folder}/socket 0; accept; stop_listening; goto echo
            {ECHO_SERVER}""")
        self.assert_echoes(self.client(run))
        peer = self.socket(socket.AF_UNIX)
        peer.connect(str(self.folder / "socket"))
        self.assert_echoes(peer)
        self.assertEqual(run.answers("listen"), [OK, Err(errno.EADDRINUSE), OK])
        self.assertTrue((self.folder / "socket").exists())

    def test_an_inherited_socket_with_the_very_address_comes_first(self):
        wanted, port = self.server()
        other = self.socket()
        other.bind(("127.0.0.2", port))
        other.listen()
        self.assert_echoes(self.client(self.inherit(other, wanted, f"""listen 127.0.0.1 {port}; local_port
                                                                       {ECHO_SERVER}""")))

    def test_sockets_that_were_meant_for_another_process_are_left_alone(self):
        listener, port = self.server()
        run = self.inherit(listener, listener, f"listen 127.0.0.1 {port}; exit 0", owner=os.getpid())
        self.assertEqual(self.assert_success(run).answers("listen"), [Err(errno.EADDRINUSE)])

    def test_an_inherited_socket_that_is_shut_down_gives_an_error(self):
        listener, port = self.server()
        run = self.inherit(listener, listener, f"{LISTEN}; accept; exit 0")
        self.assertEqual(run.port, port)
        listener.shutdown(socket.SHUT_RD)
        self.assertEqual(self.assert_success(run).answers("accept"), [Err(errno.EINVAL)])


class Departures(TasksTest):
    def test_a_client_leaves_in_the_midst_of_a_reply(self):
        run = self.start(f"""{LISTEN}; accept; letters x 65536; quiet; more:; write; if_error left; goto more
                             left:; loud; close; accept; numbers 1; write; close; exit 0""")
        peer = self.client(run)
        receive(peer, 10)
        reset(peer)
        self.assertEqual(receive(self.client(run)), numbers(1))
        self.assert_success(run)
        self.assertIn(run.answers("close")[0], [Err(errno.EPIPE), Err(errno.ECONNRESET)])

    def test_a_reset_wakes_a_reader(self):
        run = self.start(f"{LISTEN}; accept; read 1; close; exit 0")
        peer = self.client(run)
        run.awaited("accept")
        reset(peer)
        self.assertEqual(self.assert_success(run).answers("read"), [Err(errno.ECONNRESET)])

    def test_a_client_that_half_closes_gets_the_whole_reply(self):
        run = self.start(f"{LISTEN}; accept; read_until 99; read 1; numbers 1000000; write; close; exit 0")
        peer = self.client(run)
        peer.sendall(b"request")
        peer.shutdown(socket.SHUT_WR)
        self.assertTrue(receive(peer) == numbers(1000000))
        self.assertEqual(self.assert_success(run).answers("read_until"), [b"request"])

    def test_reading_goes_on_after_shutdown(self):
        run = self.start(f"{LISTEN}; accept; numbers 2; write; shutdown; write; read_until 99; exit 0")
        peer = self.client(run)
        self.assertEqual(receive(peer), numbers(2))
        peer.sendall(b"reply\n")
        self.assertEqual(self.assert_success(run).answers("read_until"), [b"reply\n"])
        self.assertEqual(run.answers("write"), [OK, CLOSED])

    def assert_slow_reader_gets_everything(self, ending, unread=b""):
        run = self.start(f"{LISTEN}; accept; getchar; numbers 1250000; write; {ending}")
        peer = self.client(run)
        peer.sendall(unread)
        run.proceed()
        data = b""
        while piece := receive(peer, MEGABYTE):
            data += piece
            if len(data) < 10000000:
                peer.sendall(unread)
            time.sleep(0.01)
        peer.close()
        self.assertTrue(data == numbers(1250000), len(data))
        self.assert_success(run)

    def test_close_delivers_ten_megabytes(self):
        self.assert_slow_reader_gets_everything("close; exit 0")

    def test_exit_delivers_ten_megabytes(self):
        self.assert_slow_reader_gets_everything("exit 0")

    # Closing a socket that has unread input makes the kernel reset it, and drop what it has yet to send.
    def test_close_delivers_although_input_is_unread(self):
        self.assert_slow_reader_gets_everything("close; exit 0", unread=b"another request")

    def test_exit_delivers_although_input_is_unread(self):
        self.assert_slow_reader_gets_everything("exit 0", unread=b"another request")

    def test_a_stalled_peer_cannot_put_off_the_exit(self):
        run = self.start(f"{LISTEN}; accept; {FLOOD}; write; println kept; exit 4")
        peer = self.client(run)
        self.assertEqual((run.finish().status, run.stdout), (4, b"kept\n"))
        self.assertIn(b"gave up on connections", run.stderr)
        self.assertRaises(ConnectionResetError, receive, peer)

    def test_a_stalled_peer_cannot_put_off_a_signal(self):
        run = self.start(f"{LISTEN}; accept; {FLOOD}; write; println kept; flush")
        self.client(run)
        run.awaited("println")
        run.process.terminate()
        self.assertEqual((run.finish().status, run.stdout), (-signal.SIGTERM, b"kept\n"))


class Sharing(TasksTest):
    def test_close_wakes_every_reader_and_writer(self):
        run = self.start(f"""{LISTEN}; accept; {FLOOD}; write; spawn reader; spawn reader; spawn writer
                             sleep 5; close; sleep 1; exit 0
                             reader:; read 1; end; writer:; letters y 1; write; end""")
        peer = self.client(run)
        self.assertEqual(run.awaited("read", 2), [CLOSED, CLOSED])
        self.assertEqual(run.awaited("write", 2), [OK, CLOSED])
        self.assertTrue(receive(peer) == b"x" * (16 * MEGABYTE))
        peer.close()
        self.assert_success(run)

    def test_a_closed_stream_never_reaches_the_next_client(self):
        run = self.start(f"""{LISTEN}; accept; spawn stale; sleep 1; close; accept; announce_change; sleep 1
                             exit 0; stale:; await_change here; letters x 1; write; read 1; close; end""")
        self.assertEqual(receive(self.client(run)), b"")
        self.assertEqual(receive(self.client(run)), b"")
        self.assertEqual([answer for task, _, answer in self.assert_success(run).log if task == "stale"],
                         [OK, CLOSED, CLOSED, CLOSED])

    def test_one_write_is_never_split_by_another(self):
        size, rounds = 300000, 12
        writers = "".join(f"{name}:; letters {name} {size}; on_{name}:; write;"
                          f"repeat on_{name} {rounds}; end;" for name in "abc")
        run = self.start(f"{LISTEN}; accept; quiet; spawn a; spawn b; spawn c; getchar; exit 0; {writers}")
        data = receive(self.client(run), 3 * rounds * size)
        pieces = [data[at:at + size] for at in range(0, len(data), size)]
        self.assertEqual([pieces.count(letter * size) for letter in (b"a", b"b", b"c")], [rounds] * 3)

    def test_a_task_that_floods_a_stream_starves_neither_a_write_nor_a_flush(self):
        run = self.start(f"""{LISTEN}; accept; spawn flood; sleep 50; letters y 1; write; flush; close; exit 0
                             flood:; quiet; letters x {8 * MEGABYTE}; on:; write; if_error over; goto on
                             over:""")
        peer = self.client(run)
        run.awaited("sleep")
        data = receive(peer, 100 * MEGABYTE)
        self.assertLess(len(data), 100 * MEGABYTE)
        self.assertEqual(data.count(b"y"), 1)

    def test_readers_of_one_stream_each_get_a_whole_line(self):
        run = self.start(f"""{LISTEN}; accept; spawn reader; spawn reader; spawn reader; sleep 1; getchar
                             reader:; read_until 99; end""")
        peer = self.client(run)
        run.awaited("sleep")
        peer.sendall(b"one\ntw")
        run.awaited("read_until")
        peer.sendall(b"o\nthree\n")
        self.assertEqual(run.awaited("read_until", 3), [b"one\n", b"two\n", b"three\n"])

    def test_acceptors_share_a_listener_until_it_stops(self):
        run = self.start(f"""{LISTEN}; more:; spawn acceptor; repeat more 4; getchar; stop_listening; accept
                             getchar; acceptor:; accept; if_error over; read 9; write; over:; end""")
        peers = [self.client(run), self.client(run)]
        run.awaited("accept", 2)
        run.proceed()
        self.assertEqual(run.awaited("accept", 5), [OK, OK, CLOSED, CLOSED, CLOSED])
        self.assertRaises(ConnectionRefusedError, self.client, run)
        for peer in peers:
            self.assert_echoes(peer)


class TimeLimits(TasksTest):
    def test_a_read_times_out_and_loses_nothing(self):
        run = self.start(f"""{LISTEN}; accept; getchar; set_timeout 50; monotonic_ms; read_until 99
                             monotonic_ms; set_timeout 0; read_until 99; exit 0""")
        peer = self.client(run)
        peer.sendall(b"ha")
        run.proceed()
        before, after = run.awaited("monotonic_ms", 2)
        self.assertGreaterEqual(after - before, 50)
        time.sleep(0.1)
        peer.sendall(b"lf\n")
        self.assertEqual(self.assert_success(run).answers("read_until"), [TIMED_OUT, b"half\n"])

    def test_a_trickle_does_not_extend_the_limit(self):
        run = self.start(f"{LISTEN}; accept; set_timeout 200; read_until 9999; getchar")
        peer = self.client(run)
        for _ in range(1000):
            if run.answers("read_until"):
                break
            peer.sendall(b"x")
            time.sleep(0.01)
        self.assertEqual(run.answers("read_until"), [TIMED_OUT])

    def test_a_stalled_reader_holds_up_neither_write_nor_flush_nor_close(self):
        run = self.start(f"{LISTEN}; accept; set_timeout 30; {FLOOD}; write; write; flush; close; exit 4")
        peer = self.client(run)
        self.assertEqual([answer for _, _, answer in run.finish().log[-4:]], [OK] + [TIMED_OUT] * 3)
        self.assertRaises(ConnectionResetError, receive, peer)

    def test_a_new_limit_applies_to_a_task_that_is_waiting(self):
        run = self.start(f"""{LISTEN}; accept; set_timeout 1000000; spawn other; read 1; exit 0
                             other:; set_timeout 1; end""")
        self.client(run)
        self.assertEqual(self.assert_success(run).answers("read"), [TIMED_OUT])

    def test_the_largest_limit(self):
        run = self.start(f"{LISTEN}; accept; set_timeout {HUGE}; read 1; exit 0")
        peer = self.client(run)
        run.awaited("set_timeout")
        run.wait_until_asleep()
        peer.sendall(b"x")
        self.assertEqual(self.assert_success(run).answers("read"), [b"x"])


class Load(TasksTest):
    def start_measured(self, before="", **options):
        return self.start(f"""{LISTEN}; spawn meter; quiet; {before}; {ECHO_SERVER}
                              meter:; getchar; heap; goto meter""", **options)

    def heap(self, run):
        run.wait_until_asleep()
        count = len(run.answers("heap"))
        run.proceed()
        return run.awaited("heap", count + 1)[-1]

    def test_a_stalled_reader_takes_bounded_memory_and_holds_nobody_up(self):
        run = self.start_measured("""accept; spawn flood; goto serve
                                     flood:; letters x 1000; on:; write; goto on""")
        receive(self.client(run), 1)
        self.assert_echoes(self.client(run))
        self.assertLess(self.heap(run), 2 * MEGABYTE)

    def test_input_that_nobody_reads_is_left_with_its_sender(self):
        run = self.start_measured("accept; read 1", traced=True)
        peer = self.client(run)
        peer.settimeout(0.3)
        self.assertRaises(socket.timeout, peer.sendall, bytes(64 * MEGABYTE))
        self.assertLess(self.heap(run), 2 * MEGABYTE)
        self.assertLess(run.calls["epoll_wait"], 100)

    def test_idle_connections_take_little_memory(self):
        count = 800
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 4096), most))
        run = self.start_measured()
        self.assert_echoes(self.client(run), bytes(20000))
        before = self.heap(run)
        for _ in range(count):
            peer = self.client(run)
            self.assert_echoes(peer, bytes(20000))
            self.assert_echoes(peer)
        self.assertLess(self.heap(run) - before, count * 2048)

    def test_memory_and_descriptors_stay_flat(self):
        run = self.start_measured()
        kept = self.client(run)
        usage = []
        for _ in range(2):
            for _ in range(500):
                with self.client(run) as peer:
                    self.assert_echoes(peer)
                    peer.shutdown(socket.SHUT_WR)
                    self.assertEqual(receive(peer), b"")
                self.assert_echoes(kept)
            usage.append((self.heap(run), len(os.listdir(f"/proc/{run.process.pid}/fd"))))
        self.assertLess(usage[1][0] - usage[0][0], 4000)
        self.assertEqual(usage[1][1], usage[0][1])

    def test_a_request_takes_one_read_one_write_and_one_wait(self):
        run = self.start(f"{LISTEN}; accept; quiet; on:; read_until 99; write; goto on", traced=True)
        peer = self.client(run)
        for _ in range(200):
            self.assert_echoes(peer, b"several\nlines\nat once\n")
        calls = run.calls
        for call in ("read", "write", "epoll_wait"):
            self.assertLess(calls[call], 220, calls)
        self.assertLess(calls["epoll_add"] + calls["epoll_change"], 20, calls)

    def test_running_out_of_descriptors_and_recovering(self):
        run = self.start(f"{LISTEN}; quiet; spawn serve; getchar; exit 0; {ECHO_SERVER}", traced=True,
                         shell="ulimit -n 64; PROGRAM")
        peers = [self.client(run) for _ in range(100)]
        self.assert_echoes(peers[0])
        started, before = time.monotonic(), run.calls["accept"]
        time.sleep(0.3)
        self.assertLess(run.calls["accept"] - before, 100 + 200 * (time.monotonic() - started))
        for peer in peers[:-1]:
            peer.close()
        self.assert_echoes(peers[-1])
        self.assertEqual(run.finish().status, 0)
        self.assertLess(len(run.stderr), 500)
