"""Writes a whole correct program, and inputs for it.

Proving and building are dear and running is cheap, so `main` takes two numbers and from them makes arguments
for every func and proc. Each line of output starts with the name of the one whose result it is.
"""

import re
from collections import namedtuple
from random import Random

from .declarations import indented
from .forms import CONSTANTS
from .kinds import INT, STRING
from .procs import Procs

# A name that the generator made. Its letter says of what kind it is.
OWN_NAME = re.compile(r"\b[TCQAdkfpgavebxi]\d+\b")
BUILT_IN = re.compile(r"i(8|16|32|64)")
DRIVER_SIZES = {"proc": 4, "func": 4}

Shape = namedtuple("Shape", "funcs bundles procs has_tasks")
# Calls some subjects. By subject, `parts` has a proc's lines, or the strings that a func joins.
Driver = namedtuple("Driver", "header result call parts")


def own_names(text):
    text = re.sub(r'"(?:[^"\\\n]|\\.)*"', "", text.replace("'\"'", ""))
    return [name for name in OWN_NAME.findall(text) if not BUILT_IN.fullmatch(name)]


class Program:
    """Declarations, and for those under test the lines that call them. Any of those can be left out."""

    def __init__(self, declarations, subjects, drivers=(), main=None):
        self.declarations, self.subjects, self.drivers, self.main = declarations, subjects, drivers, main
        self.homes = {}
        for text in declarations:
            for name in own_names(text):
                if name[0] in "CQ" and text.startswith("datatype"):
                    self.homes.setdefault(name, text)
            if not text.startswith("invariant"):
                self.homes[own_names(text)[0]] = text

    def needed_by(self, text):
        found, queue = set(), own_names(text)
        while queue:
            if (home := self.homes.get(queue.pop())) and home not in found:
                found.add(home)
                queue += own_names(home)
        return found

    def needs(self, subject):
        calls = [driver.parts.get(subject, "") for driver in self.drivers]
        return self.needed_by(" ".join([subject, *calls]))

    def text(self, subjects=None):
        """The program with only these subjects, and what they need."""
        subjects = self.subjects if subjects is None else subjects
        drivers, steps, reports = [], [], ['""']
        for header, result, call, parts in self.drivers:
            parts = [part for name, part in parts.items() if name in subjects]
            if parts and header.startswith("proc"):
                drivers.append(header + "\n".join(f"  {part}".replace("\n", "\n  ") for part in parts))
                steps.append(f"do {call}")
            elif parts:
                drivers.append(f"{header}  {result} = {' + '.join(parts)}")
                reports.append(call)
        if self.main:
            steps.append(f"do print({' + '.join(reports)})")
            drivers.append("\n".join(self.main[:-1] + indented(steps) + self.main[-1:]))
        kept = self.needed_by("\n".join([*subjects, *drivers]))
        texts = [text for text in self.declarations
                 if text in kept or text.startswith("invariant") and self.homes[own_names(text)[0]] in kept]
        return "\n\n".join(texts + drivers) + "\n"


class Writer(Procs):
    def __init__(self, seed):
        super().__init__(Random(seed))
        self.count = 100  # so that no name is one of i8 to i64

    def add_types(self):
        steps = [lambda: self.add_range("type"), lambda: self.add_range("newtype"), self.add_nonempty,
                 *(lambda shape=shape: self.add_datatype(shape)
                   for shape in ("enumeration", "record", "variant", "tree")),
                 *[self.add_compound] * 7]
        for step in self.random.sample(steps, len(steps)):
            step()
        for step in [self.add_const] * 3 + [self.add_extern] * 2 + [self.add_function_value]:
            step()

    def add_funcs(self, count):
        funcs = []
        while len(funcs) < count:
            kind = self.deal(("plain",) * 12 + ("recursive",) * 3 + ("rel",))
            if kind == "rel":
                written = [self.relating_func(self.publish_rel(self.rel()))]
            else:
                written = self.recursive_funcs() if kind == "recursive" else [self.func()]
            funcs += map(self.publish, written)
        return funcs

    def add_procs(self, count):
        procs = []
        while len(procs) < count:
            written = self.recursive_procs() if self.deal((False, False, True)) else [self.proc()]
            procs += map(self.publish_proc, written)
        return procs

    def report_of(self, func, variables):
        given = {func.generic.name: self.type("E")} if func.generic else {}
        call = self.call(func, given, variables)
        return f'"{func.name} " + {self.shown(func.type.given(given), call)} + "\\n"'

    def lines_for(self, routine, variables):
        given = {routine.generic.name: self.type("E")} if routine.generic else {}
        call, type = self.call(routine, given, variables), routine.type and routine.type.given(given)
        result = self.fresh("v")
        state = [self.shown_briefly(each, name)
                 for name, each in {**self.globals, result: type}.items() if each]
        text = ' + " " + '.join([f'"{routine.name}"', self.trace, *state])
        return "\n".join([f"do {result}: {type} := {call}" if type else f"do {call}", f"do println({text})",
                          f'do {self.trace}, {self.drift} := "", {self.drift} % 1000 - 500'])

    def program(self, shape):
        self.add_types()
        self.add_state(is_traced=True)
        routines = self.add_funcs(shape.funcs) + self.add_procs(shape.procs)
        # Some forms are only in declarations that nothing may need, so the bundles should have them too.
        certain = "".join(map(self.text_of, routines))
        for texts in self.written.values():
            texts[:] = [text for text in texts if text in certain]
        routines += [self.bundle() for _ in range(shape.bundles)]
        if shape.has_tasks:
            routines.insert(0, self.publish_proc(self.tasks()))
        words, a, b, status, number = map(self.fresh, "vvvaf")
        clauses = ["noreturn"] * self.may_wait
        items, index, result, parsed = map(self.fresh, "aaab")
        self.declare(f"func {number}({items}: seq<string>, {index}: nat) -> {result}: int:",
                     f"  match (if {index} < |{items}| then parse_int({items}[{index}]) else None):",
                     f"    case Some({parsed}): {result} = {parsed}", f"    case None: {result} = 0")
        drivers = []
        for word, size in DRIVER_SIZES.items():
            called = [routine for routine in routines if routine.word == word]
            for start in range(0, len(called), size):
                driver = self.routine(word, [INT], STRING if word == "func" else None)
                driver.clauses = clauses * (word == "proc")
                write = self.report_of if word == "func" else self.lines_for
                drivers.append(Driver(self.text_of(driver), driver.result, f"{driver.name}({a}, {b})", {
                    routine.name: write(routine, driver.parameters)
                    for routine in called[start:start + size]}))
        main = ["\n".join([f"proc main() -> {status}: int", *clauses]) + ":", f"  do {words} := args()",
                f"  do {a}, {b} := {number}({words}, 0), {number}({words}, 1)", f"  return {self.level} % 90"]
        return Program(self.declarations, [routine.name for routine in routines], drivers, main)


def inputs(seed, count):
    """Lists of arguments for `main`."""
    random = Random(seed)

    def number():
        return str(random.choice(CONSTANTS["big"]) if random.random() < 0.1 else random.randint(-4, 11))

    return [[]] + [[number(), number()] for _ in range(count - 1)]
