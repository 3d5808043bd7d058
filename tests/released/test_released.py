"""Solutions that were written against a release must keep working, with no edit.

tests/released/ holds samples that use each name and header which the release promised. They are frozen: add
to them, and never change one. tests/runtime/test_replay.py does the same for recordings.
"""

import unittest

import support
from cases.test_cases import settings_of

RELEASED = support.ROOT / "tests" / "released"


class Release1(unittest.TestCase):
    def assert_runs(self, name):
        result = support.djinnc("run", RELEASED / name)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertEqual(result.stdout, settings_of(RELEASED / name)["stdout"])

    def test_funcs_rels_and_choices(self):
        self.assert_runs("funcs_1.djinn")

    def test_procs_with_globals_a_task_and_a_wait(self):
        self.assert_runs("procs_1.djinn")

    def test_a_main_that_ends_beside_a_task_that_does_not(self):
        self.assert_runs("tasks_1.djinn")
