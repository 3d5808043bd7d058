"""Seeded quantifiers, comprehensions and `:|` in Dafny, with the results that trying every value gives.

Each is well defined, but often only thanks to a guard on a bound variable. Python evaluates the same
conditions from left to right, so it would raise an error if one were not.
"""

import itertools
import random
import re

WINDOW = range(-6, 12)  # holds every solution

DECLARATIONS = """
newtype Digit = d: int | 0 <= d < 10
newtype Signed = d: int | -0x8000_0000_0000_0000 <= d < 0x8000_0000_0000_0000
type Wide = x: int | 0 <= x < 0x1_0000_0000_0000_0000
type Positive = x: int | 0 < x witness 1
type Divisor = x: Positive | 12 % x == 0 witness 1
type Void = x: int | 3 <= x < 9 && x * x == 2 witness *
datatype Box = Empty | Box(item: int)
ghost predicate Counts(n: int) decreases n { n == 0 || (n > 0 && Counts(n - 1)) }
lemma AllCount(n: int) ensures Counts(n) == (n >= 0) decreases n { if n > 0 { AllCount(n - 1); } }
function Down(n: int): int requires n >= 0 { if n == 0 then 0 else Down(n - 1) + 1 }
function Hidden(n: int): int requires Counts(n) { AllCount(n); Down(n) }
function Slow(n: int): int requires n >= 0 { AllCount(n); Hidden(n) }
function Third(n: nat): int { 6 / (n + 1) }
function Last(xs: seq<int>): int requires exists i :: 0 <= i < |xs| && xs[i] < 5 { xs[|xs| - 1] }
"""
PARAMETERS = "n: int, k: int, xs: seq<int>, s: set<int>, m: map<int, int>, b: Box"

TYPES = {
    "int": lambda x: True,
    "nat": lambda x: x >= 0,
    "Wide": lambda x: x >= 0,
    "Digit": lambda x: 0 <= x < 10,
    "Signed": lambda x: True,
    "Divisor": lambda x: x > 0 and 12 % x == 0,
    "Void": lambda x: False,
}
NEWTYPES = {"Digit", "Signed"}

# V is the variable and W an earlier one. The conditions of each list keep their order.
BOUNDS = [
    ["0 <= V", "V < |xs|"], ["V < n", "-3 <= V"], ["!(V < 0)", "V + 1 < n"], ["k <= V", "n >= V"],
    ["V in xs"], ["V in s"], ["V in m"], ["V in multiset(xs)"], ["V in m.Keys"], ["V - 1 == k"],
    ["3 - V == n"], ["0 <= V", "k in m", "V < m[k]"], ["-2 < V", "b.Box?", "V <= b.item"],
    ["n >= 0", "0 <= V", "V < Down(n)"], ["0 <= V", "V != 1", "n >= 0", "V < Slow(n)"],
    ["0 <= V", "V < 1000000000000", "V < |xs|"], ["|xs| > 0", "V in xs[1..]"],
    ["-1000000000000 < V", "V < 1000000000000", "V in s"],
]
LINKED_BOUNDS = [["W < V", "V < n"], ["V == W + 1"], ["0 <= V", "V <= W"], ["V in [W + 0, 0]"],
                 ["0 <= W", "W < |xs|", "0 <= V", "V < xs[W]"], ["W in m", "V == m[W]"]]
OTHERS = [
    ["V % 2 == 0"], ["V != k"], ["2 * V < n + 3"], ["3 * V >= k"], ["V !in s"], ["V * V > n"],
    ["0 <= V", "V < |xs|", "V <= xs[0]"], ["0 <= V", "V < n", "V <= 12 / n"], ["V in s", "V == 6 / |s|"],
    ["0 <= V", "V <= n", "V >= Down(n) - 2"], ["0 <= V", "V < k", "V < Third(k - 1)"],
    ["0 <= V", "V <= k", "(AllCount(k); V < Hidden(k))"], ["V * V < n", "V > 0 - 5 / n"],
    ["0 <= V", "V < |xs|", "xs[V] < 5", "V <= Last(xs)"], ["V in m", "m[V] > 0"],
    ["V == k", "V in m", "V < m[k]"], ["n != 0", "6 / n > 1"], ["V != 0", "12 % V == 0"],
    ["(var t := V + k; t < 4)"], ["0 <= V", "V < n", "(var t := 7 / n; V <= t)"],
    ["(exists z :: 0 <= z < V && z in s)"], ["V + W <= n"], ["V != W"], ["V - W == 1"],
]


def in_python(condition):
    for pattern, replacement in [
            (r"\|(\w+)\|", r"len(\1)"), (r"!in", "not in"), (r"!\(", "not ("), (r"AllCount\(k\); ", ""),
            (r"var t := (.*); (.*)\)", r"(lambda t: \2)(\1))"), (r"(\d+) / (\w+(\(s\))?)", r"div(\1, \2)"),
            (r"exists z :: 0 <= z < (\w+) && (.*)\)", r"any(\2 for z in range(\1)))"),
            (r"b\.Box\?", "b is not None"), (r"b\.item", "b"), (r"\.Keys", ""), ("multiset", "list"),
            (r"\.\.", ":")]:
        condition = re.sub(pattern, replacement, condition)
    return condition


def natural(n):
    assert n >= 0
    return n


FUNCTIONS = {"div": lambda a, b: (a - a % abs(b)) // b, "Down": natural, "Hidden": natural, "Slow": natural,
             "Third": lambda n: 6 // (natural(n) + 1), "Last": lambda xs: xs[-1]}


def interleaved(rng, lists):
    lists = [list(conditions) for conditions in lists]
    while lists := [conditions for conditions in lists if conditions]:
        yield rng.choice(lists[:rng.choice([1, 1, 2, len(lists)])]).pop(0)


def search(rng):
    """Its Dafny text, and a function from the arguments to what it prints."""
    names = "uvw"[:rng.choice([1, 1, 2, 2, 3])]
    types = {name: rng.choice([*TYPES, "int", "int", "Wide"][:None if rng.random() < 0.3 else 6])
             for name in names}
    groups = []
    for i, name in enumerate(names):
        bounds = BOUNDS + LINKED_BOUNDS * 3 * (i > 0)
        if types[name] in NEWTYPES:  # Dafny does not see a bound through arithmetic on a conversion
            bounds = [group for group in bounds if not re.search(r"V [-+]|- V", " ".join(group))]
        groups.append((rng.choice(bounds), name, rng.choice(names[:i] or names)))
    groups += [(rng.choice(OTHERS), rng.choice(names), rng.choice(names)) for _ in range(rng.randrange(4))]
    conditions = list(interleaved(rng, [[c.replace("V", v).replace("W", w) for c in group]
                                        for group, v, w in groups]))
    code = f"lambda {', '.join(names)}: " + " and ".join(f"({in_python(c)})" for c in conditions)

    def solutions(arguments):
        domains = [filter(TYPES[types[name]], WINDOW) for name in names]
        holds = eval(code, {**FUNCTIONS, **arguments})
        return [values for values in itertools.product(*domains) if holds(*values)]

    def spelled(text):
        return re.sub(r"\b[uvw]\b", lambda v: f"({v[0]} as int)" if types[v[0]] in NEWTYPES else v[0], text)

    def key(values):
        return sum(value * 20 ** i for i, value in enumerate(values))

    binders = ", ".join(f"{name}: {types[name]}" for name in names) + " {:nowarn}"
    *guards, last = [spelled(c) for c in conditions]
    every = " && ".join([*guards, last])
    term = spelled(" + ".join(f"{name} * {20 ** i}" for i, name in enumerate(names)))
    text, result = rng.choice([
        (f"if exists {binders} :: {every} then 1 else 0", lambda found: int(bool(found))),
        (f"if forall {binders} :: {' ==> '.join([*guards, f'!({last})'])} then 1 else 0",
         lambda found: int(not found)),
        (f"if forall {binders} | {every} :: {term} != k then 1 else 0", None),
        (f"|set {binders} | {every} :: {term}|", len),
        (f"|set {binders} | {every} :: {term}|", len),
        (f"|map {binders} | {every} :: {term} := 0|", len),
    ])
    return text, lambda arguments: (result(solutions(arguments)) if result else
                                    int(arguments["k"] not in map(key, solutions(arguments))))


def random_arguments(rng):
    def numbers():
        return [rng.randrange(-2, 7) for _ in range(rng.choice([0, 1, 3, 5]))]

    return {"n": rng.randrange(-2, 8), "k": rng.randrange(-2, 6), "xs": numbers(), "s": set(numbers()),
            "m": {key: rng.randrange(-1, 7) for key in numbers()}, "b": rng.choice([None, 0, 4])}


def program(seed, count, inputs):
    """A program that prints a line for each of `count` searches, and the lines."""
    rng = random.Random(seed)
    searches = [search(rng) for _ in range(count)]
    arguments = [random_arguments(rng) for _ in range(inputs)]
    tuples = ", ".join(
        f"({a['n']}, {a['k']}, {a['xs']}, {{{', '.join(map(str, a['s']))}}}, "
        f"map[{', '.join(f'{key} := {value}' for key, value in a['m'].items())}], "
        f"{'Empty' if a['b'] is None else 'Box(%d)' % a['b']})" for a in arguments)
    functions = "".join(f"function F{i}({PARAMETERS}): int {{ {text} }}\n"
                        for i, (text, _) in enumerate(searches))
    signature = "(int, int, seq<int>, set<int>, map<int, int>, Box)"
    text = f"""{DECLARATIONS}{functions}
        method Show(name: string, f: {signature} -> int) {{
          var inputs: seq<{signature}> := [{tuples}];
          print name;
          for i := 0 to |inputs| {{ var a := inputs[i]; print " ", f(a.0, a.1, a.2, a.3, a.4, a.5); }}
          print "\\n";
        }}
        method Main() {{ {" ".join(f'Show("F{i}", F{i});' for i in range(count))} }}"""
    return text, [" ".join([f"F{i}", *(str(result(a)) for a in arguments)])
                  for i, (_, result) in enumerate(searches)]
