"""The Dafny plugin, translator/dafny/plugin/plugin.cs, gives a type wherever one may be asked for."""

import re
import tempfile
import unittest
from pathlib import Path

import support

INCLUDED = """
module P {
  newtype byte = x: int | 0 <= x < 256
  type bytes = seq<byte>
  type Pair<T> = (T, nat)
  datatype Option<+T> = None | Some(value: T)
  datatype Cell<T> = Cell(value: T)
  module Inner { datatype Unit = Unit }
}
"""

# `«T»` stands before a name or a parenthesis of type T; `«T ≡ B»` gives a base type that differs.
ANNOTATED = """include "included.dfy"
datatype Top = Top(n: nat := «int»(3))
const top := «Top»(Top())
module M {
  import opened P
  type Small = «int»v: int | 0 <= «int»(v) < 10 witness «int»(1)
  const data: bytes := [1]
  const copy := «P.bytes ≡ seq<P.byte>»(data)
  predicate even(i: int) { i % 2 == 0 }
  ghost function f<T>(x: T, n: nat, o: Option<Small>, p: Pair<T>): (r: int)
    requires forall «int»i | 0 <= «int»(i) < «nat ≡ int»(n) <= «int»(n + 1) :: «bool»(even(i))
    ensures «int»(r) >= 0
  {
    var («T»a, «nat ≡ int»b) := «P.Pair<T> ≡ (T, int)»(p);
    var «int»k :| k == 3;
    var «(int) --> int»partial := («int»j: int) requires «int»(j) > 0 => «int»(j + 1);
    var «(int) -> bool»total := even;
    var «set<bool>»s := set «int»e | e in {1} :: «bool»(even(e));
    var «map<char, real>»m := map «char»c | c in «string ≡ seq<char>»("a") :: «real»(1.5);
    var «P.Inner.Unit»u := Inner.Unit.Unit;
    var t := «(int, ())»(«(int, ())»(1, «()»(())));
    match o
    case None => «int»(0)
    case Some(«M.Small ≡ int»small) => «M.Small ≡ int»(small)
  }
  method g(s: seq<nat>, o: Option<(int, bytes)>) requires «int»(|s|) > 0 {
    var «nat ≡ int»first, «P.byte»octet := s[«int»(0)], data[0];
    var «P.Cell<nat>»invariant_in_its_argument := Cell<nat>.Cell(1);
    var «bool»later;
    later := true;
    while «int»(|s| + first) > 0 invariant «bool»(later) { first := first - 1; }
    for «int»i := «int»(0) to 3 { var «seq<nat> ≡ seq<int>»rest := s[1..]; }
    match o {
      case Some((«int»n, «P.bytes ≡ seq<P.byte>»b)) => var «int»size := |b|;
      case «P.Option<(int, P.bytes)> ≡ P.Option<(int, seq<P.byte>)>»other =>
    }
  }
}
"""
INTEGERS = {"int", "P.byte"}


class Plugin(unittest.TestCase):
    maxDiff = None

    def test_types_of_variables_and_parentheses(self):
        text, expected = "", {}
        for plain, annotation in re.findall("([^«]*)(?:«(.*?)»)?", ANNOTATED):
            text += plain
            if annotation:
                written, _, base = annotation.partition(" ≡ ")
                base = base or written
                expected[len(text)] = [str(int(base in INTEGERS)), written, base]

        folder = Path(tempfile.mkdtemp())
        (folder / "included.dfy").write_text(INCLUDED)
        (folder / "main.dfy").write_text(text)
        (folder / "plugin.dll").symlink_to(Path(support.tools()["dafny"]).with_name("DjinnPlugin.dll"))
        result = support.execute([support.DAFNY, "resolve", "--plugin=plugin.dll", "main.dfy"], cwd=folder)
        self.assertEqual(result.returncode, 0, result.stdout)

        rows = [line.split("\t") for line in (folder / "types.tsv").read_text().splitlines()]
        found = {int(offset): fields for offset, *fields in rows}
        self.assertEqual({offset: found.get(offset) for offset in expected}, expected)
        self.assertLess(max(found), len(text))
