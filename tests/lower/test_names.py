"""The generated text makes up no name that a program could write."""

import re
import tempfile
import unittest
from pathlib import Path

from support import djinnc

# Each of its own names starts with `my`.
PROGRAM = """
extern func my_abs(my_n: i32) -> my_r: i32 from "libc.so.6" symbol "abs"
ensures my_r >= 0
extern proc my_nap(my_time: u32) -> my_r: i32 from "libc.so.6" symbol "usleep" blocking

global my_count: int = 0

rel my_near(my_n: nat) -> my_r: int
ensures my_r >= 0:
  my_n <= my_r <= my_n + 1

func my_zeros(my_n: nat) -> my_r: seq<int>:
  my_r = (if my_n = 0 then seq(0, my_i => 0) else [0] + my_zeros(my_n - 1))
  my_n in domain(my_near)

proc my_worker()
noreturn:
  while true:
    do wait_until(my_count > 0)
    do my_count := my_count - 1

proc main():
  do spawn my_worker()
  do my_left := |my_zeros(2)|
  while my_left > 0
  decreases my_left:
    do my_nap(1)
    do my_left := my_left - 1
"""
DAFNY_WORDS = set("""
    array as assert bool by case const datatype decreases else ensures exists false for forall fresh function
    ghost hide if import in include int invariant lemma match method modifies nat new opaque opened predicate
    requires return returns reveal seq string then to true type var while witness _
    Main Prelude Effects Support
""".split())
# Comments, strings, the names of attributes, and what a module or a library's datatype qualifies.
NOT_IN_SCOPE = re.compile(r'//.*|"[^"\n]*"|\{:\w+|(?<!\.)\.[\w\']+')


class GeneratedText(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(tempfile.mkdtemp())
        (folder / "p.djinn").write_text(PROGRAM)
        result = djinnc("translate", "p.djinn", cwd=folder)
        assert result.returncode == 0, result.stderr
        cls.files = {path.name: path.read_text() for path in (folder / "p.dafny").glob("*.dfy")}

    def test_every_name_is_the_programs_or_has_a_prime(self):
        for name in "spec.dfy", "drivers.dfy", "facts.dfy", "obligations.dfy":
            words = set(re.findall(r"(?<![\w'])[A-Za-z_][\w']*", NOT_IN_SCOPE.sub("", self.files[name])))
            plain = {word for word in words if "'" not in word and not word.startswith(("my", "main"))}
            self.assertEqual(plain - DAFNY_WORDS, set(), name)

    def test_what_must_fall_is_in_the_trusted_relation(self):
        for measure in "my_left", "my_count":
            self.assertRegex(self.files["spec.dfy"], rf"\(measure'h\d+ decreases to .*{measure}")
