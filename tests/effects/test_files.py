"""Files, directories, the environment, the clock and chance."""

import errno
import os
import random
import stat
import time

from runtime.effect_script import (APPEND, CLOSED, FIRST, HUGE, OK, READ, SECOND, THIRD, WRITE, Err,
                                   ScriptTest, do, read_all)

NOISE = random.Random(1).randbytes(1_000_000)
NOT_FOUND, INVALID = Err(errno.ENOENT), Err(errno.EINVAL)


def on_path(path):
    return [do("open", path=path, mode=READ), do("open", path=path, mode=WRITE), do("read_file", path=path),
            do("write_file", path=path, data=b""), do("rename", path=path, new_path="new"),
            do("rename", path="a", new_path=path), do("remove", path=path), do("make_dir", path=path),
            do("list_dir", path=path)]


class Streams(ScriptTest):
    def test_modes(self):
        (self.folder / "é f").write_text("a much longer text")
        self.expect((do("open", path="é f", mode=WRITE), ...), (do("write", s=FIRST, data=b"one"), OK),
                    (do("sync", s=FIRST), OK), (do("read_file", path="é f"), b"one"),
                    (do("close", s=FIRST), OK),
                    (do("open", path="é f", mode=APPEND), ...), (do("write", s=SECOND, data=b""), OK),
                    (do("write", s=SECOND, data=b"two"), OK), (do("flush", s=SECOND), OK),
                    (do("open", path="é f", mode=READ), ...), (do("read", s=THIRD, limit=99), b"onetwo"),
                    (do("read", s=THIRD, limit=99), b""), (do("write", s=SECOND, data=b"more"), OK),
                    (do("close", s=SECOND), OK), (do("read", s=THIRD, limit=99), b"more"))

    def test_a_closed_stream_is_closed_for_ever(self):
        (self.folder / "other").write_text("another stream's data")
        uses = [do("read", s=FIRST, limit=1), do("read_until", s=FIRST, delimiter=b"a", limit=9),
                do("read_exactly", s=FIRST, n=0), do("write", s=FIRST, data=b""), do("flush", s=FIRST),
                do("sync", s=FIRST), do("shutdown", s=FIRST), do("close", s=FIRST)]
        run = self.expect((do("open", path="file", mode=WRITE), ...), (do("close", s=FIRST), OK),
                          (do("open", path="other", mode=READ), ...), *((use, CLOSED) for use in uses),
                          (do("close", s=HUGE), CLOSED), (do("read", s=SECOND, limit=7), b"another"))
        self.assertNotEqual(run.answers[0], run.answers[2])

    def test_shutdown_delivers_and_ends_the_writing(self):
        self.expect((do("open", path="file", mode=WRITE), ...), (do("write", s=FIRST, data=b"x"), OK),
                    (do("shutdown", s=FIRST), OK), (do("read_file", path="file"), b"x"),
                    (do("write", s=FIRST, data=b"y"), CLOSED), (do("shutdown", s=FIRST), OK),
                    (do("close", s=FIRST), OK))

    def test_running_out_of_descriptors_and_recovering(self):
        (self.folder / "file").write_text("x")
        self.expect((do("read_file", times=200, path="file"), b"x"),
                    (do("write_file", times=70, path="file", data=b"y"), OK),
                    (do("open", times=70, path=".", mode=READ), Err(errno.EISDIR)),
                    (do("open", times=70, path="file", mode=READ), Err(errno.EMFILE)),
                    (do("sleep", ms=1), OK),
                    (do("close", s=FIRST), OK), (do("read_file", path="file"), b"y"),
                    (do("close", s=SECOND), OK),
                    shell="ulimit -n 64; PROGRAM")

    def test_a_fifo_waits_for_its_writer(self):
        os.mkfifo(self.folder / "fifo")
        run = self.start(do("read_file", path="fifo"))
        run.wait_until_asleep()
        (self.folder / "fifo").write_bytes(NOISE)
        self.assertEqual(run.finish().answers, [NOISE])

    def test_a_fifo_waits_for_its_reader_and_is_not_replaced(self):
        os.mkfifo(self.folder / "fifo")
        for steps in ([do("write_file", path="fifo", data=NOISE)],
                      [do("open", path="fifo", mode=WRITE), do("write", s=FIRST, data=NOISE),
                       do("close", s=FIRST)]):
            run = self.start(*steps, do("getchar"))
            run.wait_until_asleep()
            self.assertEqual(read_all(self.opened(self.folder / "fifo", "rb")), NOISE)
            self.assertEqual((run.finish().answers[-2], run.status), (OK, 0))
            self.assertTrue((self.folder / "fifo").is_fifo())


class WholeFiles(ScriptTest):
    def test_round_trip(self):
        self.expect((do("write_file", path="file", data=NOISE), OK), (do("read_file", path="file"), NOISE),
                    (do("write_file", path="file", data=b""), OK), (do("read_file", path="file"), b""),
                    (do("write_file", path="n" * 255, data=b"x"), OK),
                    (do("list_dir", path="."), ["file", "n" * 255]), shell="umask 027; PROGRAM")
        self.assertEqual(stat.S_IMODE((self.folder / "file").stat().st_mode), 0o640)

    def test_files_that_do_not_know_their_size(self):
        self.expect((do("read_file", path="/proc/self/comm"), b"effect_script\n"),
                    (do("read_file", path="/dev/stdin"), NOISE), input=NOISE)

    def test_replacing_is_atomic_and_keeps_links_and_permissions(self):
        (self.folder / "sub").mkdir()
        file = self.folder / "sub" / "file"
        file.write_text("old")
        file.chmod(0o751)
        (self.folder / "sub" / "inner").symlink_to("file")
        (self.folder / "link").symlink_to(self.folder / "sub" / "inner")
        (self.folder / "dangling").symlink_to("sub/new")
        (self.folder / "loop").symlink_to("loop")
        earlier_reader = self.opened(file, "rb")
        self.expect((do("write_file", path="link", data=b"new"), OK),
                    (do("write_file", path="dangling", data=b"made"), OK),
                    (do("write_file", path="loop", data=b""), Err(errno.ELOOP)),
                    (do("read_file", path="sub/new"), b"made"),
                    (do("list_dir", path="sub"), ["file", "inner", "new"]))
        self.assertEqual((earlier_reader.read(), file.read_text()), (b"old", "new"))
        self.assertEqual(stat.S_IMODE(file.stat().st_mode), 0o751)
        self.assertTrue((self.folder / "link").is_symlink())

    def test_a_failed_replacement_leaves_the_old_file_alone(self):
        (self.folder / "file").write_text("old")
        run = self.expect((do("write_file", path="file", data=NOISE), Err(errno.EFBIG)),
                          (do("read_file", path="file"), b"old"), (do("list_dir", path="."), ["file"]),
                          shell="ulimit -f 100; PROGRAM", status=1)
        self.assertIn(b"cannot write to file: File too large", run.stderr)

    def test_writing_the_file_behind_standard_output_keeps_the_order(self):
        self.run_script(do("print", s="a"), do("write_file", path="out", data=b"b"), do("print", s="c"),
                        shell="PROGRAM >out")
        self.assertEqual((self.folder / "out").read_text(), "abc")


class Names(ScriptTest):
    def test_directories(self):
        self.expect((do("make_dir", path="d"), OK), (do("make_dir", path="d"), Err(errno.EEXIST)),
                    (do("list_dir", path="d"), []), (do("write_file", path="d/f", data=b"x"), OK),
                    (do("remove", path="d"), Err(errno.ENOTEMPTY)),
                    (do("list_dir", path="d/f"), Err(errno.ENOTDIR)),
                    (do("read_file", path="d"), Err(errno.EISDIR)),
                    (do("write_file", path="d", data=b""), Err(errno.EISDIR)),
                    (do("rename", path="d/f", new_path="g"), OK), (do("read_file", path="g"), b"x"),
                    (do("remove", path="d"), OK), (do("remove", path="g"), OK),
                    (do("list_dir", path="."), []))

    def test_listing_is_sorted_by_character_after_decoding(self):
        names = [b"b", b"B", b"a b", b"a", b".hidden", b"new\nline", "😀".encode(), "é".encode(), b"\xff",
                 b"\x80z"]
        for name in names:
            (self.folder / os.fsdecode(name)).touch()
        self.expect((do("list_dir", path="."), sorted(name.decode("utf-8", "replace") for name in names)))

    def test_bad_paths_touch_nothing(self):
        (self.folder / "a").write_text("kept")
        for path, error in [("a\0b", INVALID), ("", NOT_FOUND), ("missing/a", NOT_FOUND),
                            ("é" * 2048, Err(errno.ENAMETOOLONG)), ("x" * 256, Err(errno.ENAMETOOLONG))]:
            with self.subTest(path[:9]):
                self.expect(*((step, error) for step in on_path(path)), (do("list_dir", path="."), ["a"]),
                            (do("read_file", path="a"), b"kept"))


class Surroundings(ScriptTest):
    def test_arguments(self):
        self.expect((do("args"), []))
        self.expect((do("args"), ["", "a b", "--help", "€", "x\ufffdy"]),
                    arguments=["", "a b", "--help", "€".encode(), b"x\xffy"], env={"LC_ALL": "C"})

    def test_environment(self):
        answers = {"A": "b=c", "EMPTY": "", "é": "\ufffd", "A=b": None, "A\0": None, "": None, "UNSET_": None}
        self.expect(*((do("getenv", name=name), value) for name, value in answers.items()),
                    env={"A": "b=c", "EMPTY": "", "é".encode(): b"\xff"})

    def test_no_sleep_is_short_or_repeated(self):
        run = self.run_script(*[do("monotonic_ms"), do("sleep", ms=1)] * 200, do("monotonic_ms"),
                              do("sleep", ms=50), do("monotonic_ms"))
        times = run.answers[::2]
        self.assertTrue(all(later - earlier >= 1 for earlier, later in zip(times, times[1:])), times)
        self.assertGreaterEqual(times[-1] - times[-2], 50)
        self.assertLessEqual(max(run.waits), 1)

    def test_sleeps_at_the_extremes(self):
        for ms in HUGE, 2**32, 2**63 // 10**6 + 1:
            run = self.start(do("sleep", ms=0), do("sleep", ms=-HUGE - 1), do("sleep", ms=ms))
            run.wait_until_asleep()
            time.sleep(0.05)
            self.assertEqual(run.waits, [0, 0])

    def test_the_time_of_day(self):
        before = time.time_ns() // 10**6
        now, = self.run_script(do("now_ms")).answers
        self.assertTrue(before <= now <= time.time_ns() // 10**6)

    def test_random_bytes(self):
        sizes = [0, 1, 1024, 1025, 1_000_000, *[16, 300] * 20]
        answers = self.run_script(*(do("random_bytes", n=size) for size in sizes)).answers
        self.assertEqual([len(answer) for answer in answers], sizes)
        blocks = [answer[at:at + 16] for answer in answers for at in range(0, len(answer) - 15, 16)]
        self.assertEqual(len(set(blocks)), len(blocks))
