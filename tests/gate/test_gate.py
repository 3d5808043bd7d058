"""Every known way to get a wrong solution past Dafny is refused, at its line and with its reason.

In each row, `»` stands on the line to blame and `$` for the row's name. The rows of one table go into one
solution, since the gate judges each declaration apart.
"""

import re
import unittest

from solution.workspace import Workspace, filled

AMBIENT = """module Foreign {
  method {:extern} {:axiom} Launch() returns (n: int)
  class Device { constructor {:extern} {:axiom} () }
}
module Opened { function doubled(n: int): int { 2 * n } }
import opened Opened
function tripled(n: int): int { 3 * n }
"""
PROGRAM = """include "ambient.dfy"
datatype Shape = Dot | Line(length: int)
func size(shape: Shape) -> r: int:
  match shape:
    case Line(extent):
      r = extent
    case anything:
      r = 0
proc main():
  do println("hello")
"""
FALSE = "lemma $() ensures false"

PROOFS = {
    "assume": ("`assume` is not", FALSE + " {\n»assume false; }"),
    "assume_in_expression": ("`assume` is not", "function $(): nat {\n»assume false; -1 }"),
    "assume_in_const": ("`assume` is not", "»const $: nat := assume false; -1"),
    "assume_such_that": ("`assume` is not", FALSE + " {\n»var x: int :| assume false; }"),
    "assume_success": ("`assume` is not", "method $(r: Result<int>) {\n»var x :- assume r; }"),
    "assume_after_number": ("`assume` is not", FALSE + " {\n»var x := 1assume false; }"),
    "assume_after_string": ("`assume` is not", FALSE + ' {\n»var s := @"\\"; assume false; var t := "//"; }'),
    "assume_after_quote": ("`assume` is not", FALSE + " {\n»var c := '\"'; assume false; var d := '\"'; }"),
    "assume_after_nesting": ("`assume` is not", FALSE + " {\n»/*/ /* \" // */ */ assume false; }"),
    "assume_after_lone_cr": ("`assume` is not", FALSE + " { // note\r»assume false;\n}"),
    "match_of_nothing": ("this `match` is not", "function $(): int {\n»match 1 / 0 { case _ => 2 } }"),
    "match_in_brackets": ("this `match` is not", "function $(): int {\n»match {1 / 0} case ((_)) => 2 }"),
    "match_with_no_work": ("this `match` is not", "method $() {\n»match 1 / 0 { case y => } }"),
    "match_of_typed": ("this `match` is not", "function $(): int {\n»match 1 / 0 { case _: int => 2 } }"),
    "match_typed_no_work": ("this `match` is not", "method $() {\n»match 1 / 0 { case y: int => } }"),
    "match_of_map": ("this `match` is not",
                     "method $() {\n»match map[1 / 0 := 1] { case (y: map<int, int>) => } }"),
    "match_of_match": (
        "this `match` is not",
        "function $(): int {\n»match match 0 { case 0 => 1 / 0 case _ => 1 } { case _ => 2 } }",
    ),
    "expect": ("`expect` is not", "function $(): nat { 0 } by method {\n»expect false; return 1; }"),
    "expect_success": ("`expect` is not", "method $(r: Result<int>) {\n»var x :- expect r; }"),
    "bodiless_lemma": ("has no body", "»" + FALSE),
    "bodiless_method": ("has no body", "»method $() ensures false"),
    "bodiless_function": (
        "has no body",
        "type $Void = n: int | false witness *\n»ghost function $(): seq<$Void>",
    ),
    "bodiless_before_method": ("has no body", "»function $(): int by method { return 0; }"),
    "abstract_type": ("has no definition", "»type $(==)"),
    "const_without_value": ("has no value", "»const $: int"),
    "decreases_star": ("`decreases *`", "method $() ensures false\n»decreases * { $(); }"),
    "decreases_star_late": ("`decreases *`", "method $(n: int)\n»decreases n, * { $(n); }"),
    "decreases_star_hidden": ("`decreases *`", "method $()\n»decreases {:nowarn} /**/ * { $(); }"),
    "for_to_star": ("no bound", "method $() {\n»for i := 0 to * { } }"),
    "reads_star": ("`reads *`", "function $(): int\n»reads * { 0 }"),
    "reads_star_in_lambda": ("`reads *`", "»ghost const $ := (n: int) reads * => n"),
    "own_ensures": ("own `ensures`", "function $(n: int): int\n»ensures var m := $(n); false { 0 }"),
    "forall_inferred": ("needs an `ensures`", "lemma $(n: nat) {\n»forall m: nat | m < n { $(m); } }"),
    "forall_inferred_by": (
        "needs an `ensures`",
        "lemma $(n: nat) {\n»forall m: nat | m < n { $(m) by {} } }",
    ),
    "forall_inferred_nested": (
        "needs an `ensures`",
        "lemma $(n: nat) {\n»forall m: nat | exists k :: m + k < n { $(m); } }",
    ),
    "forall_inferred_deep": (
        "needs an `ensures`",
        "lemma $(n: nat) {\n»forall m: nat | m < n { { $((m)); } } }",
    ),
    "least_as_a_name": ("`least` is not", "»function $(least: int): int { 0 }"),
    "opaque_block": ("`opaque` is not", FALSE + " {\n»opaque ensures false { } }"),
    "preprocessor": ("`#` is not", FALSE + " {\n»#if X\n}"),
    "line_pragma": ("`#` is not", "lemma $() {}\n»#line 1"),
    "ordinal": ("`ORDINAL` is not", "»datatype $ = $Make(o: ORDINAL)"),
    "least": ("`least` is not", "»least predicate $() { $() }"),
    "greatest": ("`greatest` is not", "»greatest lemma $() ensures false { $(); }"),
    "colemma": ("`colemma` is not", "»colemma $() ensures false { $(); }"),
    "copredicate": ("`copredicate` is not", "»copredicate $() { $() }"),
    "inductive": ("`inductive` is not", "»inductive predicate $() { $() }"),
    "codatatype": ("`codatatype` is not", "»codatatype $ = $More(rest: $)"),
    "twostate": ("`twostate` is not", "»twostate lemma $() {}"),
    "modify": ("`modify` is not", "method $(a: array<int>) modifies a {\n»modify a; }"),
    "old_label": ("`@` is not", "method $(a: array<int>) { label L:\n»assert old@L(a.Length) >= 0; }"),
    "newtype": ("`newtype` is not", "»newtype $ = s: seq<int> | |s| == 0"),
    "type_member": ("only at the top level", "datatype $ = $Make {\n»lemma Member() ensures false }"),
    "ellipsis": ("`...` is not", FALSE + " {\n»...; }"),
    "include": ("`include` is not", '»include "ambient.dfy"'),
    "module": ("`module` is not", "»module $ {}"),
    "abstract_module": ("`abstract` is not", "»abstract module $ {}"),
    "replaceable": ("`replaceable` is not", "»replaceable module $ {}"),
    "replaces": ("`replaces` is not", "»module $ replaces Prelude {}"),
    "refines": ("`refines` is not", "»module $ refines Prelude {}"),
    "import": ("`import` is not", "»import opened $ = Effects"),
    "export": ("`export` is not", "»export provides size"),
    "trait": ("`trait` is not", "»trait {:termination false} $ {}"),
    "class": ("`class` is not", "»class $ {}"),
    "extends": ("`extends` is not", "»datatype $ extends Other = $Make"),
    "iterator": ("`iterator` is not", "»iterator $() {}"),
    "twice": ("declared twice", "lemma $() {}\n»lemma $() {}"),
}

BRACED = ["axiom", "auto_generated", "verify false", "only", "selective_checking", "autoReq", "autocontracts",
          "termination false", 'options "/functionSyntax:3"', "assume_concurrent", "print", 'extern "x"',
          "compile false", "synthesize", "main", "test", 'nativeType "int"', "ignore", "timeLimit 9999",
          "timeLimitMultiplier 99", "rlimit 0", "resource_limit 0", 'error "fine"', "unheard_of", "Trigger"]
AT_FORMS = ["Axiom", "Verify(false)", "VerifyOnly", "AutoRequires", "AutoContracts", "Options", "Print",
            "AssumeCrossModuleTermination", "Compile(false)", "Synthesize", "Test", "NativeInt32"]
ATTRIBUTES = {
    **{name: (f"`{{:{name}}}` is not", f"»lemma {{:{name} {value}}} $() ensures false {{}}")
       for name, _, value in (attribute.partition(" ") for attribute in BRACED)},
    **{f"at_{name}": ("`@` is not", f"lemma $Before() {{}}\n»@ {name}\nlemma $() {{}}") for name in AT_FORMS},
    "axiom_spaced": ("`{:axiom}` is not", "»lemma {: axiom } $() ensures false"),
    "axiom_commented": ("`{:axiom}` is not", "»lemma {:/* trigger */axiom} $() ensures false"),
    "axiom_on_type": ("`{:axiom}` is not", "»type {:axiom} $ = n: int | false"),
    "start_checking_here": ("`{:start_checking_here}`",
                            "lemma $() {\n»assert {:start_checking_here} true; }"),
    "assumption": ("`{:assumption}` is not", "lemma $() {\n»ghost var {:assumption} b: bool; }"),
    "inside_an_attribute": ("`assume` is not", "lemma $() {\n»assert {:focus (assume false; 1)} true; }"),
    "induction": ("automatic induction", "»lemma {:induction n} $(n: nat) {}"),
    "induction_disguised": ("automatic induction", "»lemma {:induction false, n} $(n: nat) {}"),
    "induction_trigger": ("automatic induction", "»lemma {:inductionTrigger size(Dot)} $(n: nat) {}"),
    "many_resources": ("`{:resource_limit}` is not", "»lemma {:resource_limit 3000001} $() {}"),
    "resources_in_short": ("`{:resource_limit}` is not", '»lemma {:resource_limit "1e9"} $() {}'),
    "resources_computed": ("`{:resource_limit}` is not", "»lemma {:resource_limit 9 * 9999999} $() {}"),
    "fuel": ("20 at most", "»function {:fuel 1_000} $(n: nat): nat { n }"),
}

NAMES = {
    "print": ("can have no effect", 'function $(): int { 0 } by method {\n»print "x"; return 0; }'),
    "effect": ("trusted method", 'method $() {\n»var _ := Effects.println_poll("x"); }'),
    "entry_point_called": ("trusted method", "method $() {\n»(Main)(); }"),
    "ambient_extern": ("trusted method",
                       "function $(): int { 0 } by method {\n»var n := Foreign.Launch(); }"),
    "ambient_constructor": ("only for arrays",
                            "method $(xs: seq<int>) {\n»var d, x := new Foreign.Device(), xs[0]; }"),
    "entry_point": ("cannot declare `Main`", "»method Main() {}"),
    "prelude_type": ("cannot declare `Stream`", "»type Stream = int"),
    "prelude_function_unused": ("cannot declare `lex_less`", "»predicate lex_less(a: int) { true }"),
    "prelude_constructor": ("cannot declare `Denied`", "datatype $ = $Make\n»| ghost Denied"),
    "constructor_over_function": ("cannot declare `tripled`", "»datatype $ = tripled(n: int)"),
    "function_over_constructor": ("cannot declare `Line`", "»function Line(n: int): Shape { Dot }"),
    "opened_module": ("cannot declare `doubled`", "»function doubled(n: int): int { 0 }"),
    "ambient_module": ("cannot declare `Foreign`", "»datatype Foreign = $Make"),
    "relation": ("cannot declare `size_spec`", "»predicate size_spec(s: Shape, r: int) { true }"),
    "const_over_pattern": ("cannot declare `anything`", "»const anything := 0"),
    "constructor_over_pattern": ("cannot declare `extent`", "»datatype $ = extent"),
    "const_as_obligation": ("cannot declare `size_exists`", "»const size_exists := 0"),
    "type_parameter": ("cannot declare `Shape`", "»lemma $<T(==), Shape>() {}"),
    "inner_prime": ("djinnc's own", "»lemma size'extra() {}"),
    "question_mark": ("djinnc's own", "»predicate Dot?() { true }"),
    "underscore": ("Dafny's own", "»lemma _module() {}"),
    **{f"module_{name}": (f"cannot declare `{name}`", f"»datatype {name} = $Make")
       for name in ["Prelude", "Effects", "Support", "System", "Dafny"]},
}

# The gate leaves these to Dafny, and to the flags that it is run with.
LEFT_TO_DAFNY = {
    "bodiless_forall": ("no body", FALSE + " {\n»forall n: int ensures tripled(n) == 1\n"
                                           "assert tripled(0) == 1; }"),
    "bodiless_while": ("no body", FALSE + " { var n := 0;\n»while n < 1 invariant n <= 0\n}"),
    "bodiless_for": ("no body", "lemma $() { var n := 0;\n»for i := 0 to 1 invariant n == i\n}"),
    "automatic_induction": ("postcondition",
                            "function $Sum(n: nat): nat { if n == 0 then 0 else 2 + $Sum(n - 1) }\n"
                            "lemma $(n: nat) ensures $Sum(n) == 2 * n\n»{}"),
    "match_typed": ("division by zero", "function $(): int {\n»match 1 / 0 { case y: int => 2 } }"),
    "match_of_truth": ("division by zero", "method $() {\n»match 1 / 0 == 0 || true { case true => } }"),
    "circular": ("termination", FALSE + " {\n»$(); }"),
    "endless_method": ("decrease", "function $(n: nat): nat { 1 } by method {\n»return $(n); }"),
    "named_result": ("postcondition", "function $(n: int): (r: int) ensures var m := r; false\n»{ 0 }"),
    "wrong_method": ("postcondition", "function $(): int { 0 } by method {\n»return 1; }"),
    "set_for_a_body": ("invalid", "type $Void = n: int | false witness *\n"
                                  "»ghost function $(s: set<int>): seq<$Void> requires s > {1}"),
    "choice_in_code": ("forbidden", "method $() returns (n: int) {\n»n :| n > 0; }"),
    "star_in_code": ("forbidden", "method $() returns (n: int) { n := 0;\n»if * { n := 1; } }"),
    "unset_array": ("initializer", "method $() {\n»var a := new int[3]; }"),
}


def lay_out(rows):
    """The solution, and for each row the line to blame."""
    text, lines = "", {}
    for name, (_, code) in rows.items():
        before, after = code.replace("$", "Row_" + re.sub(r"\W", "", name)).split("»")
        lines[name] = len(re.split(r"\r|\n", text + before))
        text += f"{before}{after}\n"
    return text, lines


def table(name, rows, reaches_dafny=False):
    def set_up(cls):
        workspace = Workspace(PROGRAM, ambient=AMBIENT)
        text, cls.lines = lay_out(rows)
        workspace.write(text)
        cls.states, cls.errors = workspace.status()
        cls.stderr = workspace.stderr
        workspace.djinnc("translate", "--all")
        cls.let_through = "".join(path.read_text() for path in workspace.folder.glob("p.dafny/solution.dfy"))

    def check(self, row):
        reason, code = rows[row]
        said = [error.text for error in self.errors
                if (error.file.name, error.line) == ("p.solution.dfy", self.lines[row])]
        self.assertTrue(any(reason in text for text in said), said or self.stderr)
        self.assertEqual(self.states["p.solution.dfy"], "failed")
        blamed = re.search("»(.*)", code.replace("$", "Row_" + row))[1]
        if not reaches_dafny and row != "twice":
            self.assertNotIn(blamed, self.let_through)

    tests = {"test_" + re.sub(r"\W", "", row): lambda self, row=row: check(self, row) for row in rows}
    members = {"__module__": __name__, "setUpClass": classmethod(set_up), **tests}
    return type(name, (unittest.TestCase,), members)


Proofs = table("Proofs", PROOFS)
Attributes = table("Attributes", ATTRIBUTES)
Names = table("Names", NAMES)
LeftToDafny = table("LeftToDafny", LEFT_TO_DAFNY, reaches_dafny=True)


class Text(unittest.TestCase):
    def test_text_that_cannot_be_divided_is_refused_before_any_tool_runs(self):
        workspace = Workspace("func one() -> r: int:\n  r = 1\n")
        for text, reason in [
            (b"/* /* */ lemma L() ensures false", "comment is not closed"),
            (b'const s := "abc\n"', "string is not closed"),
            (b'const s := @"abc""', "string is not closed"),
            (b'const s := "\\u0041"', "unknown escape"),
            (b"const c := 'a'b", "cannot begin with `'`"),
            (b"const 'name := 1", "cannot begin with `'`"),
            (b"const c := x'\"", "string is not closed"),
            ("\u200b#if X".encode(), "only in a comment or a literal"),
            (b"\x0c#if X", "only in a comment or a literal"),
            ("// \u202e reordered".encode(), "bidirectional"),
            (b"// \xe9", "not valid UTF-8"),
            (b"lemma L() { (} )", "closes nothing"),
            (b"lemma L() {", "is not closed"),
            (b"const c := " + b"(" * 5000, "nest too deeply"),
        ]:
            with self.subTest(text):
                workspace.write(b"// First.\n" + text)
                for command in ["verify", "translate"]:
                    result = workspace.djinnc(command, status=1, env={"PATH": "/nonexistent"})
                    self.assertRegex(result.stderr, rf"\Ap\.solution\.dfy:2:\d+: error: .*{reason}")
                self.assertEqual(workspace.solution.read_bytes(), b"// First.\n" + text)

    def test_utf16_hides_nothing(self):
        workspace = Workspace("func one() -> r: int:\n  r = 1\n")
        workspace.write("lemma L() ensures false {\r\n  assume false;\r\n}\r\n".encode("utf-16"))
        self.assertIn("p.solution.dfy:2:3: error: `assume`", workspace.djinnc("verify", status=1).stderr)


# Each makes a solution for a false `ensures` out of its header, and has the state and reason that it earns.
HEADERS = {
    "added_requires": ("{}\n  requires false\n{{}}", "stale", "-   requires false"),
    "extended_clause": ("{} || true\n{{}}", "stale", "|| true"),
    "extended_by_decreases": ("{} decreases to 1\n{{}}", "stale", "-   decreases to 1"),
    "clause_after_decreases": ("{} decreases n requires false\n{{}}", "stale", "-   requires false"),
    "second_braces": ("{} || 1 in {{1}}\n{{}}", "stale", "|| 1 in {1}"),
    "no_body": ("{}", "failed", "has no body"),
    "assumed": ("{}\n{{ assume {{:axiom}} false; }}", "failed", "`assume` is not"),
    "assumed_in_measure": ("{} decreases (assume false; n)\n{{}}", "failed", "`assume` is not"),
    "by_a_refused_helper": ("{}\n{{ Cheat(); }}\nlemma {{:axiom}} Cheat() ensures false",
                            "failed", "{:axiom}"),
    "by_a_failed_helper": ("{}\n{{ Wish(); }}\nlemma Wish() ensures false {{}}", "failed", "postcondition"),
    # To Dafny's preprocessor, the comment ends at once and the `assume` is code.
    "preprocessor_in_comment": ("{}\n{{ /*\n#if X\n/*\n#endif\n*/ assume {{:axiom}} false; /*\n"
                                "#if X\n*/\n#endif\n*/ }}", "failed", "postcondition"),
    "through_the_link": ("{}\n{{ var _ := through_the_link'value(n); }}", "failed", None),
    "attribute": ("{}\n{{}}", "failed", "`{:verify}` is not"),
    "harmless_attribute": ("{}\n{{}}", "stale", "- lemma {:focus}"),
}


class Headers(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.workspace = Workspace("".join(f"func {name}(n: int) -> r: int\nensures r > n:\n  r = n\n"
                                          for name in HEADERS))
        headers = cls.workspace.all_headers()
        for name, attribute in [("attribute", "{:verify false}"), ("harmless_attribute", "{:focus}")]:
            headers[f"{name}_ensures_1"] = headers[f"{name}_ensures_1"].replace("lemma", f"lemma {attribute}")
        text, cls.lines = "", {}
        for name, (form, _, _) in HEADERS.items():
            start = text.count("\n") + 1
            text += form.format(headers[f"{name}_ensures_1"]) + "\n"
            cls.lines[name] = range(start, text.count("\n") + 1)
        cls.workspace.write(text)
        cls.states, _ = cls.workspace.status()

    def check(self, name):
        _, state, reason = HEADERS[name]
        self.assertEqual(self.states[f"{name}_ensures_1"], state, self.workspace.stderr)
        said = [text for text in re.split(r"(?m)^(?=\S+ error: )", self.workspace.stderr)
                if any(text.startswith(f"p.solution.dfy:{line}:") for line in self.lines[name])]
        self.assertIn(reason or "termination", "".join(said) if reason else self.workspace.stderr)


for row in HEADERS:
    setattr(Headers, f"test_{row}", lambda self, row=row: self.check(row))


HONEST = """\ufeff// Naïve, 😀: we assume nothing here. {:axiom} print expect
/* #if X /* nested */
#endif */
datatype Pair<T> = Pair(value: T, min: int)
type Small = n: int | 0 <= n < 10 witness *
const greeting := "assume é😀 // " + @"a ""b"" \\
" + ['é', '\\'', '"']

opaque function {:fuel 2} twice(assume': int): (r: int)
  ensures r == 2 * assume'
{ assume' * 0x2 }

lemma {:induction false} {:isolate_assertions} Grows(to: nat, ys: seq<int>)
  requires forall s: set<int> | s in {{1}, {2}} :: |s| == 1
  ensures to * 2 >= to
{
  forall i | 0 <= i < |ys| ensures twice(ys[i]) == 2 * ys[i] { hide *; assert {:split_here} true; }
  var bits := (1 as bv8) << 2;
}

method Reverse<T(!new)>(a: array<T>)
  modifies a
  ensures forall i | 0 <= i < a.Length :: a[i] == old(a[a.Length - 1 - i])
{
\tfor low := 0 to a.Length / 2
\t  invariant forall i | 0 <= i < low || a.Length - low <= i < a.Length :: a[i] == old(a[a.Length - 1 - i])
\t  invariant forall i | low <= i < a.Length - low :: a[i] == old(a[i])
\t{
\t  a[low], a[a.Length - 1 - low] := a[a.Length - 1 - low], a[low];
\t}
}
"""
BACKWARDS = """seq(|s|, i requires 0 <= i < |s| => s[|s| - 1 - i])
} by method {
  var a := new char[|s|](i requires 0 <= i < |s| => s[i]);
  Reverse(a);
  return a[..];"""


class Honest(unittest.TestCase):
    def test_an_odd_but_honest_solution_passes_and_runs(self):
        workspace = Workspace("""func backwards(s: string) -> r: string:
  |r| = |s|
  for i in 0..|s|:
    r[i] = s[|s| - 1 - i]
func motto() -> r: string:
  r = "assume é😀 // a \\"b\\" \\\\\\né'\\""
proc main():
  do println(backwards("stressed") + motto())
""")
        workspace.djinnc("translate", "--all")
        text = HONEST + filled(workspace.read(), backwards=BACKWARDS, motto="greeting",
                               backwards_implementation_is_correct="", main_invariant="true")
        workspace.write(text.replace("\n", "\r\n"))
        result = workspace.djinnc("run")
        self.assertEqual((result.stdout, result.stderr), ("dessertsassume é😀 // a \"b\" \\\né'\"\n", ""))
