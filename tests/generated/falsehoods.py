"""Writes a program in which many declarations each make one false claim.

Each starts as a correct declaration and gains one random claim, or one operand that may be undefined. It is
kept only if the interpreter then finds an input on which it goes wrong. No such declaration uses another.
"""

import re
from collections import namedtuple
from dataclasses import replace

from .declarations import indented
from .expressions import bare, form
from .interpreter import Interpreter
from .kinds import BOOL, INT, INTS, Type, type_of
from .parser import parse
from .programs import Program, Writer
from .values import Undecided, Violation

# `call` shows that the declaration `name` breaks a claim of this `kind`. `method` wrote it.
Falsehood = namedtuple("Falsehood", "name method kind call")

# djinnc tries a failed func again in one way and a failed proc in another, so a mixed program is slow.
FUNC_METHODS = (
    "func_operand", "func_operand", "func_operand", "func_clause", "claim_operand", "func_constraint",
    "func_constraint", "func_ensures", "func_result", "func_decreases", "func_ambiguity", "rel_clause",
    "rel_claim", "constant",
)
PROC_METHODS = (
    "proc_operand", "proc_clause", "proc_constraint", "proc_then", "proc_ensures", "proc_invariant",
    "proc_global", "proc_step", "proc_race", "proc_decreases", "loop_decreases",
)
TRIES, INPUTS = 40, 8
SLIPS = ((" <= ", " < "), (" < 3", " < 2"), (" + 1 >", " - 1 >"), (" = ", " != "), (" || ", " && "),
         ("forall", "exists"), (" >= ", " > "), (" in domain", " !in domain"))


class Liar(Writer):
    # ---- Claims that may be false

    def guess(self, variables):
        """A random claim, or a true one with a slip in it."""
        if self.chance(0.7):
            text = self.of(BOOL, variables, self.random.randint(1, 2))
            return text if text.startswith(("(if", "(match")) else bare(text)
        slips = []
        while not slips:
            text = self.truth(variables)
            slips = [slip for slip in SLIPS if slip[0] in text]
        return text.replace(*self.random.choice(slips))

    def narrow_type(self):
        return self.random.choice([Type("nat"), Type("u8"), type_of("seq<nat>"), type_of("Option<nat>"),
                                   type_of("(nat, bool)"), type_of("map<int, nat>"), type_of("set<nat>"),
                                   *map(Type, self.subsets)])

    def widened(self, type):
        if type.name in ("nat", "u8"):
            return INT
        return self.subsets.get(type.name) or Type(type.name, tuple(map(self.widened, type.arguments)))

    def with_risk(self, routine, lines):
        """Puts something that may be undefined in place of one use of the first parameter."""
        uses = [(index, use.start()) for index, line in enumerate(lines)
                for use in re.finditer(rf"\b{routine.number}\b(?! :=)", line)]
        if uses:
            index, start = self.random.choice(uses)
            risk = self.risk(routine.parameters)
            if self.chance(0.5):
                risk = f"(if {risk} = 0 then {routine.number} else {routine.number})"
            lines[index] = lines[index][:start] + risk + lines[index][start + len(routine.number):]
        return routine

    def any_func(self):
        return self.recursive_func() if self.chance(0.15) else self.func()

    def recursive_func(self):
        funcs = self.recursive_funcs()
        return funcs[0] if len(funcs) == 1 else self.recursive_func()

    # ---- Funcs

    def func_operand(self):
        func = self.any_func()
        return self.with_risk(func, func.body)

    def with_risky_clause(self, routine):
        word = self.random.choice(("requires", "ensures", "decreases"))
        clause = [f"{word} {routine.number if word == 'decreases' else self.truth(routine.parameters)}"]
        self.with_risk(routine, clause)
        routine.clauses += clause
        return routine

    def func_clause(self):
        return self.with_risky_clause(self.func())

    def claim_operand(self):
        func = self.func()
        lines = self.claim(func.parameters)
        self.with_risk(func, lines)
        func.body += lines
        return func

    def func_constraint(self):
        func = self.any_func()
        variables, item = {**func.parameters, func.result: func.type}, self.fresh("i")
        lines = self.random.choice((
            [self.guess(variables)],
            [f"for {item} in {self.write('0..`int` % 4', variables)}:",
             "  " + self.guess({**variables, item: INT})],
            [f"if {bare(self.condition(func.parameters))}:", "  " + self.guess(variables)]))
        func.body = self.shuffled([func.body, lines])
        return func

    def func_ensures(self):
        func = self.any_func()
        func.clauses.insert(self.random.randint(0, len(func.clauses)),
                            "ensures " + self.guess({**func.parameters, func.result: func.type}))
        return func

    def func_result(self):
        func = self.routine("func", self.parameter_types(), self.narrow_type())
        func.body = self.definition(func.result, self.widened(func.type), func.parameters)
        return func

    def func_ambiguity(self):
        func = self.routine("func", self.parameter_types(), INT)
        func.body = [f"if {self.guess(func.parameters)}: {func.result} = {self.of(INT, func.parameters)}"]
        return func

    def descent(self, routine):
        """Gives a recursion a measure, and gives the condition and the arguments of its call."""
        n, m = routine.parameters
        measure = self.random.choice(
            (n, m, f"{n}, {m}", f"{n} - 3", f"{n} + {m}", f"{n} > 0", f"{n} % 3", None))
        routine.clauses += [f"decreases {measure}"] * bool(measure)
        steps = self.random.choice(
            (f"{n} - 1, {m}", f"{n}, {m}", f"{n} - 1, {m} + 1", f"{n} / 2, {m} - 1", f"{m}, {n}"))
        return self.random.choice((f"{n} > 0", f"{n} >= 0", f"{n} > -3")), steps

    def func_decreases(self):
        func = self.routine("func", [INT], INT)
        condition, arguments = self.descent(func)
        call = self.random.choice(
            ("{}", "1 + {}", "sum(seq(2, {x} => {}))", "|(set {x} <- [1] :: {} + {x})|"))
        call = call.format(f"{func.name}({arguments})", x=self.fresh("x"))
        func.body = [f"if {condition}: {func.result} = {call}", f"else: {func.result} = 0"]
        return func

    # ---- Procs

    def proc_operand(self):
        proc = self.proc(size=1)
        return self.with_risk(proc, proc.body)

    def proc_clause(self):
        return self.with_risky_clause(self.proc(size=0))

    def proc_constraint(self):
        def lines(body, place):
            return [self.guess(body.visible(place))]

        return self.proc([lines], size=self.chance(0.25))

    def proc_then(self):
        def lines(body, place):
            return body.rotate(place) + ["then:", "  " + self.guess(body.visible(place))]

        return self.proc([lines], size=0)

    def proc_ensures(self):
        proc = self.proc(size=self.chance(0.25))
        variables = {**proc.parameters, **self.globals, **({proc.result: proc.type} if proc.type else {})}
        name = self.random.choice([name for name, type in self.globals.items() if self.has_equality(type)])
        claim = f"{name} = old({name})" if self.chance(0.4) else self.guess(variables)
        proc.clauses.append(f"ensures {claim}")
        return proc

    def proc_invariant(self):
        return self.proc(invariant=self.guess, size=1)

    def proc_global(self):
        def lines(body, place):
            return [f"do {self.level} := {body.value(INT, place)}", f"do {self.level} := 0"]

        return self.proc([lines], size=0)

    def proc_step(self):
        def lines(body, place):
            name, type = self.fresh("v"), self.narrow_type()
            return [
                [f"do {name}: {type} := {body.value(self.widened(type), place)}"],
                [f"do {name}: seq<int> := {body.value(INTS, place)}",
                 f"do {name}[{body.filled('`int` % 3', place)}] := 0"],
                [f"do {self.natural} := {body.value(INT, place)}"],
                [f"do {self.call(self.demanding, {}, body.visible(place), '`int` % 5')}"],
                [f"if {body.proc.number} != 0: do exit({body.filled('`int` * 30', place)})"],
                [f"do {name}: bytes := {self.filler}(b\"ab\", 0, {body.filled('`int` % 4', place)})"],
                [f"match {body.filled('`int` % 3', place)}:", f"  case 0 | 1: do {self.drift} := 0"],
            ][self.deal(range(7))]

        return self.proc([lines], size=0)

    def proc_race(self):
        """Claims that a global has kept its value while another task ran, or spawns what it may not."""
        proc, before, index = self.routine("proc", []), self.fresh("v"), self.fresh("i")
        wait = self.random.choice((["do sleep(1)"], [f"do {self.sleeper}()"],
                                   [f"ordered for {index} in 0..2: do sleep({index})"]))
        first = self.call(self.demanding, {}, proc.parameters, "`int` % 5" if self.chance(0.25) else None)
        proc.body = [f"do spawn {first}", f"do {before} := {self.drift}", *wait]
        if self.chance(0.5):
            proc.body += [f"do {self.level} := 0", "then:", f"  {self.drift} = {before}"]
        else:
            proc.clauses.append(f"ensures {self.drift} = old({self.drift})")
        return proc

    def proc_decreases(self):
        proc = self.routine("proc", [INT])
        condition, arguments = self.descent(proc)
        proc.clauses += ["noreturn"] * self.chance(0.4)
        proc.body = [f"if {condition}: do {proc.name}({arguments})"]
        return proc

    def loop_decreases(self):
        proc, loop = self.routine("proc", [INT]), self.routine("proc", [INT])
        loop.parameters = dict.fromkeys(map(self.fresh, "vv"), INT)
        condition, values = self.descent(loop)
        names = ", ".join(loop.parameters)
        proc.clauses += ["noreturn"] * self.chance(0.4)
        early = [f"if {bare(self.condition(loop.parameters))}: continue"] * self.chance(0.3)
        proc.body = [f"do {names} := {', '.join(proc.parameters)}",
                     " ".join([f"while {condition}", *loop.clauses]) + ":",
                     *indented(early + [f"do {names} := {values}"])]
        return proc

    # ---- Others

    def rel_clause(self):
        rel = self.rel()
        variables = {**rel.parameters, rel.result: INT}
        if self.chance(0.5):
            return replace(rel, clauses=["total"], body=rel.body + [self.guess(variables)])
        return replace(rel, clauses=["ensures " + self.guess(variables)])

    def rel_claim(self):
        func = self.routine("func", list(self.a_rel.parameters.values())[1:], INT)
        (n, x), small, narrow = func.parameters, self.small.name, self.narrow.name
        item = self.of(INT, func.parameters)
        claims = (f"{item} = {self.a_rel.name}({n}, {x})", f"({n}, {x}) !in domain({self.a_rel.name})",
                  f"{item} in domain({small})", f"{item} !in domain({small})", f"{item} in range({small})",
                  f"{item} !in range({small})", f"([{item}], {n}) in domain({narrow})",
                  f"([1], {item}) in domain({narrow})",
                  f"{self.risk(func.parameters)} * 0 in domain({small})")
        func.body = [f"{func.result} = {n}", claims[self.deal(range(len(claims)))]]
        return func

    def constant(self):
        """Gives the declaration's text and an expression that uses it."""
        name, type = self.fresh("k"), self.narrow_type()
        if self.chance(0.5):
            return f"const {name}: int := {self.risk({})}", name
        return f"const {name}: {type} := {bare(self.of(self.widened(type), {}, 1))}", name

    # ---- The program

    def add_background(self):
        """The correct declarations that the others may use."""
        self.add_types()
        self.subsets = {text.split()[1]: self.bases[text.split()[1]] for text in self.declarations
                        if text.startswith("type ") and " | " in text}
        self.add_state(is_traced=False)
        self.natural = self.add_global(Type("nat"), "0")
        self.add_funcs(2)
        self.a_rel = self.publish_rel(self.rel())
        self.small, self.narrow = self.routine("func", [], INT), self.routine("func", [Type("nat")], INT)
        self.small.clauses, self.small.first = [f"requires 0 <= {self.small.number} < 5"], "`int` % 5"
        self.narrow.parameters[self.narrow.number] = type_of("seq<u8>")
        self.small.body = [f"{self.small.result} = {self.small.number} + 1"]
        self.narrow.body = [f"{self.narrow.result} = 0"]
        self.publish(self.small)
        self.declare(self.text_of(self.narrow))
        self.risks += [form(INT, f"{self.narrow.name}({text})") for text in ("[`int`], 0", "[], `int`")]
        self.demanding = self.routine("proc", [])
        self.add_requires(self.demanding)
        self.demanding.body = [f"do {self.drift} := {self.demanding.number}"]
        self.publish_proc(self.demanding)
        self.sleeper = self.fresh("p")
        self.declare(f"proc {self.sleeper}():", "  do sleep(1)")
        self.background = parse("\n\n".join(self.declarations))

    def arguments(self, routine):
        given = {routine.generic.name: INT} if routine.generic else {}
        types = [type.given(given) for type in routine.parameters.values()]
        return [f"({self.write(routine.first, {})})"] + [self.of(type, {}, 0) for type in types[1:]]

    def violation(self, text, call):
        own = parse(text)
        program = replace(self.background, routines={**self.background.routines, **own.routines},
                          consts={**self.background.consts, **own.consts})
        interpreter = Interpreter(program)
        interpreter.steps_left = 10_000
        try:
            interpreter.run(call)
        except Violation as violation:
            return violation.kind
        except Undecided:
            pass
        return None

    def attempt(self, method):
        """The text of a false declaration and what shows it, or None."""
        routine = getattr(self, method)()
        if isinstance(routine, tuple):
            text, call = routine
            kind = self.violation(text, call)
            return kind and (text, Falsehood(call, method, kind, call))
        for _ in range(INPUTS):
            arguments = self.arguments(routine)
            call, text = f"{routine.name}({', '.join(arguments)})", self.text_of(routine)
            if kind := self.violation(text, call):
                # With its inputs pinned the prover can work the claim out, so a misreading would show.
                if self.chance(0.4) and not routine.generic and text.count(f"{routine.name}(") == 1:
                    routine.clauses[:0] = [f"requires {name} = {argument}" for (name, type), argument
                                           in zip(routine.parameters.items(), arguments)
                                           if self.has_equality(type)]
                return self.text_of(routine), Falsehood(routine.name, method, kind, call)
        return None


def false_program(seed, methods, count):
    """A Program whose subjects are the false declarations, and a Falsehood for each."""
    liar, falsehoods, texts = Liar(seed), [], []
    liar.add_background()
    for _ in range(count):
        method = liar.deal(methods)
        if found := next(filter(None, (liar.attempt(method) for _ in range(TRIES))), None):
            texts.append(found[0])
            falsehoods.append(found[1])
    return Program(liar.declarations + texts, [falsehood.name for falsehood in falsehoods]), falsehoods
