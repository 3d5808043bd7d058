"""Seeded, well-typed Dafny programs that print a digest of every variable.

Every operation is total, so the programs need no proof. Variables are copied and changed in loops and
branches, so a value that is wrongly changed in place shows in another variable's digest.
"""

import random
import re

LIBRARY = """
newtype byte = x: int | 0 <= x < 256
newtype word = x: int | 0 <= x < 0x1_0000_0000_0000_0000
newtype small = x: int | -1000 <= x < 1000
datatype Option<T> = None | Some(value: T)
datatype List<T> = Nil | Cons(head: T, tail: List<T>)
datatype Tree = Leaf | Twig(key: int) | Fork(left: Tree, key: int, kids: seq<Tree>, right: Tree)
datatype Point = Start | Near(n: int, items: seq<int>, ghost why: int)
               | Far(name: string, flag: bool, n: int, inner: Option<seq<int>>, table: map<string, int>)
const PRIME := 2305843009213693951
function Mix(a: int, b: int): int { (a * 1000003 + b * b + b + 7) % PRIME }
function Sum<T(==)>(s: set<T>, f: T -> int): int {
  if s == {} then 0 else var x :| x in s; Mix(1, f(x)) + Sum(s - {x}, f)
}
function Fold<T>(s: seq<T>, f: T -> int): int { if s == [] then 1 else Mix(Fold(s[1..], f), f(s[0])) }
function Listed<T>(l: List<T>): seq<T> { match l case Nil => [] case Cons(h, t) => [h] + Listed(t) }
function Weigh(t: Tree): int {
  match t
  case Leaf => 1
  case Twig(k) => Mix(2, k)
  case Fork(l, k, kids, r) =>
    var weights := seq(|kids|, i requires 0 <= i < |kids| => Weigh(kids[i]));
    Mix(Mix(Weigh(l), k), Mix(Weigh(r), Fold(weights, x => x)))
}
function Insert(t: Tree, k: int): Tree {
  match t
  case Leaf => Twig(k)
  case Twig(j) => Fork(Leaf, j, [t], Twig(k))
  case Fork(l, j, kids, r) =>
    if k < j then Fork(Insert(l, k), j, kids, r) else if k > j then t.(right := Insert(r, k)) else t
}
function Cap<T>(s: seq<T>): seq<T> { if |s| > 90 then s[|s| - 9..] else s }
function At<T>(s: seq<T>, i: int, other: T): T { if s == [] then other else s[i % |s|] }
function Put<T>(s: seq<T>, i: int, x: T): seq<T> { if s == [] then [x] else s[i % |s| := x] }
function Cut<T>(s: seq<T>, i: int, j: int): seq<T> {
  var from := i % (|s| + 1); s[from..from + j % (|s| - from + 1)]
}
function Same<T>(x: T): T { x }
function NonZero(n: int): int { if n == 0 then -1 else n }
"""

EDGES = [sign * (2 ** bits + step) for bits in (31, 32, 62, 63, 64)
         for step in (-1, 0, 1) for sign in (1, -1)]

# Each type has its digest, of `$`, and its forms. In those, `<:T:>` is an expression of the type T, `@N` is a
# new name, and `<:T with @N U:>` is an expression that may use that name, of the type U. The first is a leaf.
TYPES = {
    "int": ("$", [
        "<:number:>", "(<:int:> + <:int:>)", "(<:int:> - <:int:>)", "(<:int:> * <:int:> % (PRIME * PRIME))",
        "(<:int:> / NonZero(<:int:>))", "(<:int:> % NonZero(<:int:>))", "(- <:int:>)", "(<:int:> / 7)",
        "|<:seq<int>:>|", "|<:set<int>:>|", "|<:multiset<int>:>|", "|<:map<string, int>:>|",
        "At(<:seq<int>:>, <:int:>, 3)", "<:multiset<int>:>[<:int:>]", "(<:char:> as int)",
        "(<:byte:> as int)", "(<:word:> as int)", "(<:small:> as int)", "(<:bv64:> as int)",
        "(<:bv100:> as int)", "<:real:>.Floor", "<:(int, string):>.0", "<:int -> int:>(<:int:>)",
        "(var @1 := <:map<string, int>:>; var @2 := <:string:>; if @2 in @1 then @1[@2] else 0)",
        "(match <:Point:> case Start => 0 case Near(@1, _, _) => <:int with @1 int:> "
        "case Far(_, true, @2, Some(_), _) => @2 case _ => 5)",
        "(match <:List<int>:> case Cons(@1, Cons(_, @2)) => <:int with @1 int with @2 List<int>:> "
        "case _ => 1)",
        "(match <:int:> % 4 case 0 | 2 => <:int:> case 1 => 9 case @1 => @1)"]),
    "bool": ("(if $ then 1 else 0)", [
        "<:truth:>", "(<:int:> < <:int:>)", "(<:int:> >= <:int:>)", "(<:bool:> && <:bool:>)",
        "(<:bool:> || !<:bool:>)", "(<:bool:> ==> <:bool:>)", "(<:real:> <= <:real:>)",
        "(<:word:> > <:word:>)", "(<:bv100:> < <:bv100:>)", "(<:char:> <= <:char:>)",
        "(<:int:> in <:seq<int>:>)",
        "(<:int:> !in <:set<int>:>)", "(<:string:> in <:set<string>:>)", "(<:string:> <= <:string:>)",
        "(<:seq<int>:> < <:seq<int>:>)", "(<:set<int>:> < <:set<int>:>)", "(<:set<int>:> !! <:set<int>:>)",
        "(<:multiset<int>:> <= <:multiset<int>:>)", "(<:multiset<int>:> > <:multiset<int>:>)",
        "(<:Tree:> in <:set<Tree>:>)", "<:Point:>.Far?", "<:Tree:>.Twig?", "<:equality:>", "<:equality:>",
        "(var @1 := <:seq<int>:>; forall @2 | 0 <= @2 < |@1| :: @1[@2] < <:int with @2 int:>)",
        "(var @1 := <:set<int>:>; exists @2 | @2 in @1 :: <:bool with @2 int:>)"]),
    "char": ("($ as int)", ["<:letter:>", "((<:int:> % 0xD000) as char)", "At(<:string:>, <:int:>, 'q')"]),
    "byte": ("($ as int)", ["(200 as byte)", "((<:int:> % 256) as byte)", "(<:byte:> / 3 + <:byte:> % 100)",
                            "At(<:seq<byte>:>, <:int:>, 7)"]),
    "word": ("($ as int)", ["(0xFFFF_FFFF_FFFF_FFFF as word)", "(<:word:> / 2 + <:word:> % 1000)",
                            "((<:int:> % 0x1_0000_0000_0000_0000) as word)"]),
    "small": ("($ as int)", ["(-7 as small)", "((<:int:> % 2000 - 1000) as small)",
                             "(<:small:> / -3 + <:small:> % -11)"]),
    "real": ("($ * 1000003.0).Floor", [
        "1.25", "(<:int:> as real)", "(<:real:> + <:real:>)", "(<:real:> - 0.001)", "(<:real:> * -2.5)",
        "(<:real:> / (NonZero(<:int:> % 50 - 25) as real))"]),
    "int -> int": ("Mix($(0), $(5))", ["NonZero", "((@1: int) => <:int with @1 int:>)"]),
    "(int, string)": ("Mix($.0, Fold($.1, (c: char) => c as int))", ['(1, "a")', "(<:int:>, <:string:>)"]),
    "Option<seq<int>>": ("(if $.Some? then Fold($.value, (x: int) => x) else 0)", [
        "Option<seq<int>>.None", "Some(<:seq<int>:>)",
        "(var @1 := <:Point:>; if @1.Far? then @1.inner else None)"]),
    "List<int>": ("Fold(Listed($), (x: int) => x)", [
        "List<int>.Nil", "Cons(<:int:>, <:List<int>:>)",
        "(var @1 := <:List<int>:>; if @1.Cons? then @1.tail else @1)"]),
    "Tree": ("Weigh($)", [
        "Leaf", "Insert(<:Tree:>, <:int:>)", "Insert(Insert(<:Tree:>, <:int:>), <:int:>)",
        "(var @1 := <:Tree:>; if @1.Fork? then @1.(kids := Cut(@1.kids, 0, 2) + [@1.left]) else @1)"]),
    "Point": ("(match $ case Start => 0 case Near(n, s, _) => Mix(n, Fold(s, (x: int) => x)) "
              "case Far(s, b, n, o, t) => Mix(n, |s| + |t| + if b && o.Some? then |o.value| else 0))", [
                  "Start", "Near(<:int:>, <:seq<int>:>, 0)",
                  "Far(<:string:>, <:bool:>, <:int:>, <:Option<seq<int>>:>, <:map<string, int>:>)",
                  "(var @1 := <:Point:>; if @1.Start? then @1 else @1.(n := @1.n + 1))",
                  "(var @1 := <:Point:>; "
                  "if @1.Near? then @1.(items := Put(@1.items, <:int:>, <:int:>)) else @1)"]),
    "multiset<int>": ("Sum((set k | k in $), k => Mix(k, $[k]))", [
        "multiset{1, 1, 2}", "multiset(<:seq<int>:>)", "multiset(<:set<int>:>)",
        "<:multiset<int>:>[<:int:> := 1 + <:int:> % 3]", "(<:multiset<int>:> + multiset{<:int:>})",
        *(f"(<:multiset<int>:> {operator} <:multiset<int>:>)" for operator in "+-*")]),
}


def _digest_function(name):
    return "Digest_" + re.sub(r"\W", "_", name)


def _add_bit_vector(width):
    name = f"bv{width}"
    this, places = f"<:{name}:>", f"(<:int:> % {width + 1})"
    TYPES[name] = ("($ as int)", [
        f"({2 ** width - 2} as {name})", f"((<:int:> % {2 ** width}) as {name})", f"(!{this})",
        *(f"({this} {operator} {this})" for operator in "+-*&|^"), f"({this} / ({this} | 1))",
        f"({this} % ({this} | 1))", f"({this} << {places})", f"({this} >> {places})",
        # Dafny's C# compiler forgets the brackets round what is rotated, so it must be a call.
        f"Same({this}).RotateLeft({places})", f"Same({this}).RotateRight({places})"])


def _add_sequence(name, item, *more):
    this, one = f"<:{name}:>", f"<:{item}:>"
    TYPES[name] = (f"Fold($, {_digest_function(item)})", [
        f"[{one}]", f"[{one}, {one}, {one}]", f"Cap({this} + {this})", f"({this} + [{one}])",
        f"Cap({this} + {this} + ({this} + {this}))", f"Cap({this} + [{one}] + {this} + {this})",
        f"([{one}] + {this})", f"Put({this}, <:int:>, {one})", f"Cut({this}, <:int:>, <:int:>)",
        f"seq(<:int:> % 70, (@1: int) => <:{item} with @1 int:>)", *more])


def _add_set(item, *more):
    this, one = f"<:set<{item}>:>", f"<:{item}:>"
    TYPES[f"set<{item}>"] = (f"Sum($, {_digest_function(item)})", [
        f"{{{one}}}", f"({this} + {{{one}}})", f"({this} - {{{one}}})",
        *(f"({this} {operator} {this})" for operator in "+-*"),
        f"(set @1: int | 0 <= @1 < 12 && <:bool with @1 int:> :: <:{item} with @1 int:>)", *more])


def _add_map(key, value, *more):
    this = f"<:map<{key}, {value}>:>"
    TYPES[f"map<{key}, {value}>"] = (
        f"Sum($.Items, (p: ({key}, {value})) => "
        f"Mix({_digest_function(key)}(p.0), {_digest_function(value)}(p.1)))", [
            f"map[<:{key}:> := <:{value}:>]", f"{this}[<:{key}:> := <:{value}:>]", f"({this} + {this})",
            f"({this} - <:set<{key}>:>)", f"({this} - {{<:{key}:>}})",
            f"(var @1 := <:set<{key}>:>; map @2 | @2 in @1 :: <:{value} with @2 {key}:>)", *more])


for _width in (7, 64, 100):
    _add_bit_vector(_width)
_add_sequence("seq<int>", "int", "Listed(<:List<int>:>)", "At(<:seq<seq<int>>:>, <:int:>, [])")
_add_sequence("string", "char", '"gr\\U{FC}n \\U{1F600}"', "<:(int, string):>.1")
_add_sequence("seq<byte>", "byte")
_add_sequence("seq<seq<int>>", "seq<int>")
_add_sequence("seq<Point>", "Point")
_add_set("int", "<:map<int, seq<int>>:>.Keys", "<:map<string, int>:>.Values")
_add_set("string", "<:map<string, int>:>.Keys")
_add_set("Tree")
_add_map("string", "int")
_add_map("int", "seq<int>")

WITHOUT_EQUALITY = {"int -> int", "Point", "seq<Point>"}


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = 0
        self.methods = []

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def expression(self, wanted, scope, depth):
        pick = self.random.choice
        if wanted == "number":
            return f"({pick(EDGES) if self.random.random() < 0.3 else self.random.randint(-3, 9)} as int)"
        if wanted in ("truth", "letter"):
            return pick(["true", "false"] if wanted == "truth" else ["'a'", "'b'", "'\\U{10FFFF}'"])
        if wanted == "equality":
            compared = pick([name for name in TYPES if name not in WITHOUT_EQUALITY])
            return self.fill(f"(<:{compared}:> {pick(['==', '!='])} <:{compared}:>)", scope, depth)
        known = [name for name, its_type in scope if its_type == wanted]
        if known and self.random.random() < (0.9 if depth <= 0 else 0.2):
            return pick(known)
        forms, other = TYPES[wanted][1], pick(list(TYPES))
        general = [f"(if <:bool:> then <:{wanted}:> else <:{wanted}:>)",
                   f"(var @1: {other} := <:{other}:>; <:{wanted} with @1 {other}:>)"]
        form = forms[0] if depth <= 0 else pick(general if self.random.random() < 0.15 else forms[1:])
        return self.fill(form, scope, depth - 1)

    def fill(self, form, scope, depth):
        for mark in ("@1", "@2"):
            form = form.replace(mark, self.name())

        def hole(match):
            wanted, *bound = match.group(1).split(" with ")
            return self.expression(wanted, scope + [tuple(each.split(" ", 1)) for each in bound], depth)
        return re.sub("<:(.*?):>", hole, form)

    def block(self, variables, scope, count, depth):
        return "".join(self.statement(variables, scope, depth) for _ in range(count))

    def statement(self, variables, scope, depth):
        (a, a_type), (b, b_type) = self.random.sample(variables, 2)
        kind = self.random.randrange(10 if depth else 6)
        if kind == 0 and self.methods:
            callee, (x, y) = self.random.choice(self.methods)
            form = f"var @1, @2 := {callee}(<:{x}:>, <:{y}:>); print {_digest_function(x)}(@1), ' ', " \
                   f"{_digest_function(y)}(@2), \"\\n\";"
        elif kind <= 1:
            form = f"{a}, {b} := <:{a_type}:>, <:{b_type}:>;"
        elif kind == 2 and "->" not in a_type:  # Dafny keeps some functions out of arrays
            form = f"var @1 := new {_synonym(a_type)}[3](_ => {a}); @1[<:int:> % 3] := <:{a_type}:>; " \
                   f"var @2 := @1[..]; @1[0], @1[1] := @1[1], <:{a_type}:>; " \
                   f"{a} := (@2 + @1[..2])[<:int:> % 5];"
        elif kind <= 5:
            form = f"{a} := <:{a_type}:>;"
        elif kind <= 7:
            return self.fill("if <:bool:> {\n", scope, 2) + self.block(variables, scope, 2, depth - 1) + \
                "} else {\n" + self.block(variables, scope, 1, depth - 1) + "}\n"
        else:
            index = self.name()
            inner = scope + [(index, "int")]
            leave = self.fill(f"if <:bool:> {{ {self.random.choice(['break', 'continue'])}; }}\n", inner, 1)
            body = self.block(variables, inner, 2, depth - 1) + leave + self.block(variables, inner, 1, 0)
            return f"for {index} := {self.random.choice(['0 to 4', '3 downto 0'])} {{\n{body}}}\n"
        return self.fill(form, scope, 2) + "\n"

    def method(self):
        name, types = "Method_" + self.name(), self.random.sample(list(TYPES), 4)
        scope, variables, text = [("p", types[0]), ("q", types[1])], [], ""
        for its_type in types + types + ["int"]:
            variables.append((self.name(), its_type))
            text += f"var {variables[-1][0]}: {its_type} := {self.expression(its_type, scope, 2)};\n"
            scope = scope + variables[-1:]
        text += self.block(variables, scope, 6, 2)
        text += "".join(f'print "{each} ", {_digest_function(its_type)}({each}), "\\n";\n'
                        for each, its_type in variables[2:])
        header = f"method {name}(p: {types[0]}, q: {types[1]}) returns (r: {types[0]}, s: {types[1]})"
        call = self.fill(f"var _, _ := {name}(<:{types[0]}:>, <:{types[1]}:>);\n", [], 2)
        if len(self.methods) < 2:
            self.methods.append((name, types[:2]))
        return f"{header} {{\n{text}return {variables[0][0]}, {variables[1][0]};\n}}\n", call


def _synonym(name):
    return "Type_" + re.sub(r"\W", "_", name)


def program(seed, methods):
    writer = Writer(seed)
    texts, calls = zip(*(writer.method() for _ in range(methods)))
    digests = [f"type {_synonym(name)} = {name}\n"
               f"function {_digest_function(name)}(it: {name}): int {{ {digest.replace('$', 'it')} }}\n"
               for name, (digest, _) in TYPES.items()]
    return LIBRARY + "".join(digests) + "".join(texts) + "method Main() {\n" + "".join(calls) + "}\n"
