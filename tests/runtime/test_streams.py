"""The standard streams, and reading and writing in general."""

import errno
import fcntl
import os
import random
import socket
import subprocess

from runtime.effect_script import (CLOSED, FIRST, HUGE, OK, STDERR, STDIN, STDOUT, TOO_LONG, TRUNCATED, WRITE,
                                   Err, ScriptTest, do, read_all, read_some)

NOISE = random.Random(1).randbytes(3_000_000)


def until(delimiter, limit):
    return do("read_until", s=STDIN, delimiter=delimiter, limit=limit)


class Text(ScriptTest):
    def test_output_is_utf8_in_any_locale(self):
        text = "\0\x7f\x80\u07ff\u0800€\ud7ff\ue000\uffff\U00010000😀\U0010ffff"
        run = self.run_script(do("print", s=text), do("putchar", c="€"), do("println", s=""),
                              do("print", s=""),
                              do("eprint", s=text), do("eprintln", s="!"), env={"LC_ALL": "C"})
        self.assertEqual((run.stdout, run.stderr), (f"{text}€\n".encode(), f"{text}!\n".encode()))

    def test_lines(self):
        lines = ["a", "", "b", "c\rd", "e\r", "\0", "last\r", None, None]
        self.expect(*((do("read_line"), line) for line in lines), input=b"a\n\nb\r\nc\rd\ne\r\r\n\0\nlast\r")

    def test_empty_input(self):
        self.expect((do("read_line"), None), (do("getchar"), None), (do("read", s=STDIN, limit=1), b""),
                    (until(b"\n", 1), b""), (do("read_exactly", s=STDIN, n=0), b""))

    def test_all_reads_share_one_buffer(self):
        self.expect((do("getchar"), "é"), (do("read_line"), "b"), (do("read", s=STDIN, limit=2), b"cd"),
                    (until(b";", 9), b"e;"), (do("read_exactly", s=STDIN, n=1), b"f"), (do("getchar"), "g"),
                    input="éb\ncde;fg".encode())

    def test_ill_formed_input_is_replaced_as_python_does(self):
        edges = b"a\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xe1\xed\xef\xf0\xf1\xf4\xf5\xff"
        data = bytes(random.Random(2).choices(edges, k=5000)) + b"\xf0\x9f\x98"
        text = data.decode("utf-8", "replace")
        self.expect((do("read_line"), text), input=data)
        self.expect(*((do("getchar"), character) for character in [*text, None]), input=data)

    def test_a_character_that_arrives_in_pieces(self):
        run = self.start(do("getchar"))
        for byte in "😀".encode():
            run.wait_until_asleep()
            run.process.stdin.write(bytes([byte]))
        self.assertEqual(run.finish().answers, ["😀"])

    def test_a_long_line(self):
        self.expect((do("read_line"), "x" * 1_000_000), (do("read_line"), "y"),
                    input=b"x" * 1_000_000 + b"\ny")


class Reading(ScriptTest):
    def test_read_until_at_its_limit(self):
        self.expect((until(b"\r\n", 4), b"ab\r\n"), (until(b"\r\n", 4), TOO_LONG),
                    (until(b"\r\n", 1), TOO_LONG),
                    (until(b"\r\n", HUGE), b"abc\r\n"), (until(b"\r\n", 3), TOO_LONG),
                    (until(b"\r\n", 4), b"tail"), (until(b"\r\n", 4), b""), input=b"ab\r\nabc\r\ntail")

    def test_an_empty_delimiter_is_never_found(self):
        self.expect((until(b"", 2), TOO_LONG), (until(b"", 3), b"a\0c"), input=b"a\0c")

    def test_a_delimiter_that_arrives_in_pieces(self):
        run = self.start(until(b"aab", 99), until(b"aab", 99))
        for piece in [b"xa", b"a", b"a", b"baa", b"b"]:
            run.wait_until_asleep()
            run.process.stdin.write(piece)
        run.wait_for_steps(2)
        self.assertEqual(run.finish().answers, [b"xaaab", b"aab"])

    def test_a_failed_read_exactly_consumes_nothing(self):
        self.expect((do("read_exactly", s=STDIN, n=2_000_000), NOISE[:2_000_000]),
                    (do("read_exactly", s=STDIN, n=1_000_001), TRUNCATED),
                    (do("read_exactly", s=STDIN, n=HUGE), TOO_LONG),
                    (do("read", s=STDIN, limit=HUGE), NOISE[2_000_000:]),
                    (do("read", s=STDIN, limit=HUGE), b""), input=NOISE)

    def test_random_reads_agree_with_a_model(self):
        chance = random.Random(3)
        rest = data = bytes(chance.choices(b"abc", k=400_000))
        pairs = []
        while rest:
            size = chance.choice([1, 2, 9, 300, 9000])
            delimiter = bytes(chance.choices(b"abc", k=chance.randint(1, 7)))
            found = rest.find(delimiter, 0, size)
            if chance.random() < 0.3:
                step = do("read_exactly", s=STDIN, n=size)
                answer = rest[:size] if size <= len(rest) else TRUNCATED
            elif found >= 0:
                step, answer = until(delimiter, size), rest[:found + len(delimiter)]
            else:
                step, answer = until(delimiter, size), rest if len(rest) <= size else TOO_LONG
            pairs.append((step, answer))
            rest = rest if isinstance(answer, Err) else rest[len(answer):]
        self.expect(*pairs, input=data)

    def test_what_was_read_ahead_is_left_for_the_next_process(self):
        (self.folder / "in").write_bytes(b"one\ntwo\n")
        file = self.opened(self.folder / "in", "rb")
        self.expect((do("read_line"), "one"), stdin=file)
        self.assertEqual(file.read(), b"two\n")

    def test_a_read_error_ends_a_program_that_cannot_be_told(self):
        for effect in "getchar", "read_line":
            run = self.run_script(do("print", s="kept"), do(effect), shell="PROGRAM <.")
            self.assertEqual((run.status, run.stdout), (1, b"kept"))
            self.assertIn(b"cannot read standard input: Is a directory", run.stderr)

    def test_the_wrong_direction(self):
        self.expect((do("read", s=STDOUT, limit=1), Err(errno.EINVAL)),
                    (do("write", s=STDIN, data=b"x"), Err(errno.EINVAL)),
                    (do("flush", s=STDIN), OK), (do("shutdown", s=STDIN), OK), (do("sync", s=STDIN), OK),
                    (do("getchar"), "a"), input=b"a")


class KindsOfDescriptor(ScriptTest):
    ECHO = do("read_line"), do("println", s="reply")

    def test_files(self):
        (self.folder / "in").write_text("line\n")
        run = self.run_script(*self.ECHO, shell="PROGRAM <in >out")
        self.assertEqual((run.answers, run.waits, run.status), (["line", OK], [0, 0], 0))
        self.assertEqual((self.folder / "out").read_text(), "reply\n")

    def test_the_null_device(self):
        self.expect((do("read_line"), None), (do("write", s=STDOUT, data=NOISE), OK),
                    (do("sync", s=STDOUT), OK),
                    shell="PROGRAM </dev/null >/dev/null")

    def test_a_socket_and_its_shutdown(self):
        ours, theirs = socket.socketpair()
        with ours, theirs:
            run = self.start(do("write", s=STDOUT, data=NOISE), do("shutdown", s=STDOUT), do("read_line"),
                             stdin=theirs, stdout=theirs)
            self.assertEqual(read_all(ours), NOISE)
            ours.sendall(b"after\n")
            self.assertEqual(run.finish().answers, [OK, OK, "after"])

    def test_a_terminal_gets_everything(self):
        user, program = self.terminal()
        run = self.start(do("write", s=STDOUT, data=NOISE[:300_000]), *self.ECHO, stdin=program,
                         stdout=program)
        self.assertEqual(read_some(user, 300_000), NOISE[:300_000])
        user.write(b"typed\n")
        self.assertEqual(read_some(user, 6), b"reply\n")
        self.assertEqual(run.finish().answers, [OK, "typed", OK])

    def test_a_terminal_can_go_on_after_an_end(self):
        user, program = self.terminal(raw=False)
        run = self.start(*[do("read_line")] * 3, stdin=program)
        user.write(b"part\x04\x04more\n")
        self.assertEqual(run.finish().answers, ["part", None, "more"])

    def test_shared_descriptors_stay_as_they_were(self):
        for is_blocking in True, False:
            (source, feed), (drain, sink) = self.pipe(), self.pipe()
            for end in source, sink:
                os.set_blocking(end.fileno(), is_blocking)
            flags = [fcntl.fcntl(end, fcntl.F_GETFL) for end in (source, sink)]
            run = self.start(do("write", s=STDOUT, data=NOISE[:99_999]), do("read_line"), stdin=source,
                             stdout=sink)
            run.wait_until_asleep()
            self.assertEqual([fcntl.fcntl(end, fcntl.F_GETFL) for end in (source, sink)], flags)
            self.assertEqual(read_some(drain, 99_999), NOISE[:99_999])
            feed.write(b"x\n")
            self.assertEqual(run.finish().answers, [OK, "x"])

    def test_a_file_never_takes_the_place_of_a_closed_descriptor(self):
        steps = do("open", path="file", mode=WRITE), do("write", s=FIRST, data=b"data")
        for closed, effect, message in [("<&-", do("getchar"), b"cannot read standard input: it is closed"),
                                        (">&-", do("print", s="x"), b"cannot write to standard output"),
                                        ("2>&-", do("eprint", s="x"), b""),
                                        ("<&- >&- 2>&-", do("print", s="x"), b"")]:
            with self.subTest(closed):
                self.assertEqual(self.run_script(*steps, shell=f"PROGRAM {closed}").status, 0)
                run = self.run_script(*steps, effect, shell=f"PROGRAM {closed}")
                self.assertEqual((run.status, (self.folder / "file").read_bytes()), (1, b"data"))
                self.assertIn(message, run.stderr)

    def test_descriptors_that_are_open_the_wrong_way(self):
        reader, writer = self.pipe()
        self.expect((do("read", s=STDIN, limit=1), CLOSED), (do("write", s=STDOUT, data=b"x"), OK),
                    (do("flush", s=STDOUT), CLOSED), stdin=writer, stdout=reader, status=1)


class Buffering(ScriptTest):
    def test_output_shows_before_any_wait(self):
        for wait in do("read_line"), do("sleep", ms=HUGE):
            run = self.start(do("print", s="Name? "), wait)
            self.assertEqual(read_some(run.process.stdout, 6), b"Name? ")

    def test_lines_on_a_terminal_and_errors_show_during_a_computation(self):
        user, program = self.terminal()
        run = self.start(do("println", s="line"), do("compute"), stdout=program)
        self.assertEqual(read_some(user, 5), b"line\n")
        run.stop()
        run = self.start(do("eprint", s="10%"), do("compute"))
        self.assertEqual(read_some(run.process.stderr, 3), b"10%")

    def test_effects_that_need_not_wait_make_few_system_calls(self):
        (self.folder / "in").write_bytes(b"x" * 100_000)
        run = self.start(do("getchar", times=100_000), do("putchar", times=100_000, c="x"),
                         do("sleep", ms=HUGE), shell="PROGRAM <in >out")
        run.wait_for_steps(2)
        with open(f"/proc/{run.process.pid}/io") as file:
            counts = dict(line.split(": ") for line in file)
        self.assertEqual(run.waits, [0, 0])
        self.assertLess(int(counts["syscr"]) + int(counts["syscw"]), 500)

    def test_characters_keep_their_order_across_full_queues(self):
        steps = [do("putchar", times=70000, c="a"), do("putchar", c="€"), do("putchar", c="b"),
                 do("eprint", s="!"), do("putchar", times=2, c="c")]
        run = self.run_script(*steps, stderr=subprocess.STDOUT)
        self.assertEqual(run.stdout.decode(), "a" * 70000 + "€b!cc")

    def test_output_and_errors_to_one_place_keep_their_order(self):
        chance = random.Random(4)
        pieces = [bytes([65 + i % 26]) * chance.choice([1, 50, 5000, 70_000]) for i in range(100)]
        steps = [do("write", s=chance.choice([STDOUT, STDERR]), data=piece) for piece in pieces]
        self.run_script(*steps, shell="PROGRAM >out 2>&1")
        self.assertEqual((self.folder / "out").read_bytes(), b"".join(pieces))
        reader, writer = self.pipe()
        run = self.start(*steps, stdout=writer, stderr=subprocess.STDOUT)
        writer.close()
        run.wait_until_asleep()
        self.assertEqual(read_all(reader), b"".join(pieces))

    def test_a_stalled_reader_holds_the_writer_back_and_gets_each_byte_once(self):
        pieces = [NOISE[at:at + 30_000] for at in range(0, len(NOISE), 30_000)]
        run = self.start(*(do("write", s=STDOUT, data=piece) for piece in pieces))
        run.wait_until_asleep()
        self.assertLess(len(run.answers), 10)
        self.assertEqual((run.finish().stdout, run.status), (NOISE, 0))
        self.assertGreater(sum(run.waits), 0)

    def test_output_keeps_flowing_while_the_program_waits_for_input(self):
        run = self.start(do("write", s=STDOUT, data=NOISE), do("read_line"))
        self.assertEqual(read_some(run.process.stdout, len(NOISE)), NOISE)
        self.assertEqual(run.finish(b"done").answers, [OK, "done"])

    def test_closing_standard_output_gives_its_reader_the_end(self):
        run = self.start(do("write", s=STDOUT, data=NOISE), do("close", s=STDOUT),
                         do("open", path="file", mode=WRITE), do("write", s=STDOUT, data=b"x"), do("getchar"),
                         do("print", s="lost"))
        self.assertEqual(read_all(run.process.stdout), NOISE)
        self.assertEqual((run.finish().answers[3], run.status), (CLOSED, 1))
        self.assertIn(b"cannot write to standard output: it is closed", run.stderr)
        self.assertEqual((self.folder / "file").read_bytes(), b"")
