"""The test machinery itself: no kind of failure may pass for success."""

import sys

import support
from cases import test_cases
from stand_ins import Sandbox

RUNNER = [sys.executable, "-B", support.ROOT / "tests/run.py", "--folder"]
SAMPLES = """
import os, time, unittest

class Plain(unittest.TestCase):
    def test_passes(self): pass
    def test_fails(self): self.fail("plainly")
    def test_skips(self): self.skipTest("why not")
    def test_dies(self): os._exit(0)
    def test_fails_in_part(self):
        with self.subTest(): self.fail("partly")

class Slow(unittest.TestCase):
    time_limit = 1
    def test_hangs(self): time.sleep(300)

class Fixture(unittest.TestCase):
    @classmethod
    def setUpClass(cls): raise OSError("no fixture")
    def test_never_starts(self): pass
"""
ORPHAN = """
import os, time, unittest

class Orphan(unittest.TestCase):
    def test_leaves(self):
        child = os.fork()
        while not child:
            if time.process_time() > 1.1: os._exit(0)
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
"""


class Runner(Sandbox):
    def run_samples(self, *arguments):
        self.write("test_samples.py", SAMPLES)
        result = support.execute([*RUNNER, self.folder, *arguments])
        return result.returncode, result.stdout.splitlines()[-1:]

    def test_every_kind_of_failure_counts(self):
        self.write("test_broken.py", "import no_such_module\n")
        self.assertEqual(self.run_samples(), (1, ["1 passed, 6 failed, 1 skipped"]))

    def test_names_select_and_must_match(self):
        self.assertEqual(self.run_samples("passes"), (0, ["1 passed, 0 failed"]))
        self.assertEqual(self.run_samples("no such name"), (2, []))

    def test_a_file_in_a_new_folder_is_found(self):
        self.write("new/deeper/test_more.py", SAMPLES)
        self.assertEqual(self.run_samples("passes"), (0, ["2 passed, 0 failed"]))

    def test_a_file_whose_tests_would_not_run_fails(self):
        for name, text in [("test_broken.py", "import no_such_module\n"), ("test_empty.py", ""),
                           ("io/test_shadowed.py", SAMPLES), ("misnamed_test.py", SAMPLES),
                           ("a.b/test_dotted.py", SAMPLES), ("support/test_hidden.py", SAMPLES)]:
            with self.subTest(name):
                path = self.write(name, text)
                self.assertEqual(self.run_samples("passes"), (1, ["1 passed, 1 failed"]))
                self.assertEqual(self.run_samples("--list")[0], 1)
                path.unlink()

    def test_the_time_of_a_child_that_nobody_waits_for_is_counted(self):
        self.write("test_orphan.py", ORPHAN)
        result = support.execute([*RUNNER, self.folder])
        self.assertRegex(result.stdout, r"(?m)^ +[1-9]\.\d s  test_orphan\.Orphan\.test_leaves$")

    def test_a_case_wants_its_errors_at_their_lines_and_no_others(self):
        case = self.write("c.djinn", "# command: check\nx  # error: unknown\n")

        def problems(stderr):
            return [problem.split()[0] for problem in test_cases.discrepancies(case, stderr)[1]]

        self.assertEqual(problems("c.djinn:2:1: error: unknown name\n"), [])
        self.assertEqual(problems(""), ["missing"])
        self.assertEqual(problems("c.djinn:1:1: error: unknown name\n"), ["missing", "unexpected"])
        self.assertEqual(problems("c.djinn:2:1: error: unknown name\ndjinnc: error: more\n"), ["unexpected"])
        echo = "c.djinn:2:1: error: other\n  2 | x  # error: unknown\n"
        self.assertEqual(problems(echo), ["missing", "unexpected"])
