"""Writes funcs and rels that are correct by construction, and the constraints that procs use too."""

from dataclasses import dataclass, field

from .declarations import Declarations, bracketed, hole, indented, spelling
from .expressions import bare, form
from .kinds import BOOL, INT, INTS, STRING, TRUTH, Type, type_of

STYLES = ("equation", "equation", "equation", "branches", "match", "implications", "tuple", "conjunction")
BUNDLE = 10
RECURSIONS = ("number", "sequence", "index", "tree", "pair", "mutual")


@dataclass
class Routine:
    word: str
    name: str
    parameters: dict  # the first is an int
    result: str = None
    type: Type = None
    clauses: list = field(default_factory=list)
    body: list = field(default_factory=list)
    generic: Type = None
    first: str = "`int`"  # a form for the first argument, which meets the `requires`
    work: int = 1  # roughly how many statements a call runs

    @property
    def number(self):
        return next(iter(self.parameters))


class Funcs(Declarations):
    def routine(self, word, types, type=None):
        name = self.fresh("p" if word == "proc" else "f")
        parameters = {self.fresh("a"): each for each in [INT, *types]}
        return Routine(word, name, parameters, self.fresh("a"), type)

    def text_of(self, routine):
        head = f"{routine.word} {routine.name}{f'<{routine.generic}>' if routine.generic else ''}"
        head += f"({self.listed(routine.parameters)})"
        head += f" -> {self.listed({routine.result: routine.type})}" if routine.type else ""
        return "\n".join([head, *routine.clauses]) + ":\n" + "\n".join(indented(routine.body))

    def make_generic(self, routine):
        """Callers give it a type with equality, since djinnc asks that of every type parameter."""
        routine.generic = Type(self.fresh("A"))
        routine.parameters[self.fresh("a")] = routine.generic
        routine.parameters[self.fresh("a")] = Type(self.random.choice(("seq", "Option")), (routine.generic,))

    def add_requires(self, routine):
        """Each says, among other things, that the first parameter is not 0."""
        clause, routine.first = self.random.choice((
            ("{} > 0", "abs(`int`) + 1"), ("0 < {} <= 9", "`int` % 9 + 1"), ("{} % 2 = 1", "2 * `int` + 1")))
        routine.clauses.append("requires " + clause.format(routine.number))
        if self.chance(0.4):
            routine.clauses.append("requires " + self.truth(routine.parameters))

    def call_form(self, routine, given, first=None):
        """A form of a call. Arguments may go by name, and then in any order."""
        arguments = [hole(type.given(given)) for type in routine.parameters.values()]
        arguments[0] = first or routine.first
        if self.chance(0.25):
            start = self.random.randrange(len(arguments))
            named = [f"{name} := {text}" for name, text in zip(routine.parameters, arguments)][start:]
            arguments[start:] = self.random.sample(named, len(named))
        return f"{routine.name}({', '.join(arguments)})"

    def publish(self, func):
        self.declare(self.text_of(func))
        given = {func.generic.name: Type("E")} if func.generic else {}
        call, type = self.call_form(func, given), func.type.given(given)
        if type.name == "()":
            index = self.random.randrange(len(type.arguments))
            call, type = f"{call}.{index}", type.arguments[index]
        self.offer(type, call)
        if func.first != "`int`" and any(clause.startswith("requires") for clause in func.clauses):
            self.risks.append(form(INT, f"var @x := {self.call_form(func, given, '`int` % 5')}; 0"))
        if not func.generic:
            inputs = ", ".join([func.first, *map(hole, list(func.parameters.values())[1:])])
            self.offer(TRUTH, f"({inputs}) in domain({func.name})")
        return func

    # ---- Constraints

    def truth(self, variables):
        return bare(self.of(TRUTH, variables, self.random.choice((1, 1, 1, 2))))

    def claim(self, variables):
        """The lines of a constraint that is true whatever the variables hold."""
        if self.chance(0.6):
            return [self.truth(variables)]
        name, type = self.fresh("i"), self.type("T", variables)
        source, type = self.random.choice((
            (self.write("0..`int` % 4", variables), INT), (self.of(Type("seq", (type,)), variables, 0), type),
            (self.of(type_of("set<int>"), variables, 0), INT)))
        return [f"for {name} in {source}:", "  " + self.truth({**variables, name: type})]

    def equation(self, name, type, value):
        symbol = "<=>" if type == BOOL and name[0] != "e" and self.chance(0.5) else "="
        return f"{name} {symbol} {value}" if self.chance(0.7) else f"{value} {symbol} {name}"

    def cases(self, variables):
        """A subject, and patterns that cover it, each with the variables that it binds."""
        datatypes = [type for type in self.types if type.name in self.datatypes]
        x, y, item = self.fresh("b"), self.fresh("b"), self.type("T", variables)
        if datatypes and self.chance(0.5):
            type, patterns = self.random.choice(datatypes), []
            for _, word, fields in self.constructors(type):
                bound = {self.fresh("b"): part for part in fields.values()}
                patterns.append((word + bracketed(bound), bound))
            if len(patterns) > 2 and self.chance(0.5):
                patterns = [patterns[-1], ("_", {})]
        else:
            type, patterns = self.random.choice((
                (Type("Option", (item,)), [(f"Some({x})", {x: item}), ("None", {})]),
                (INT, [("0 | 1 | -2", {}), (x, {x: INT})]),
                (type_of("(int, bool)"),
                 [(f"({x}, true)", {x: INT}), ("(1, _) | (2, _)", {}), (f"({y}, _)", {y: INT})]),
                (STRING, [('"a" | ""', {}), (x, {x: STRING})])))
        return self.of(type, variables, self.random.randint(0, 1)), patterns

    def definition(self, name, type, variables, value=None):
        """The lines of a constraint that fixes `name`. One of its values is `value`, if that is given."""
        values = [value] if value else []

        def equation(more=()):
            text = values.pop() if values else self.of(type, {**variables, **dict(more)})
            return self.equation(name, type, text)

        style = self.deal(STYLES)
        if style == "branches":
            return [f"if {bare(self.condition(variables))}:", f"  {equation()}",
                    *[f"else if {bare(self.condition(variables))}: {equation()}"
                      for _ in range(self.chance(0.3))],
                    "else:", f"  {equation()}"]
        if style == "match":
            subject, patterns = self.cases(variables)
            return [f"match {subject}:"] + [f"  case {text}: {equation(bound)}" for text, bound in patterns]
        if style == "implications":
            test = self.write("`int` % 3 < `small`", variables)
            return [f"{test} => ({equation()})", f"!({test}) => ({equation()})"]
        if style == "tuple":
            value = values.pop() if values else self.of(type, variables)
            other = self.fresh("e")
            return [f"({other}, {name}) = ({self.of(INT, variables, 0)}, {value})", f"{other} + 1 > {other}"]
        if style == "conjunction":
            return [f"({self.truth(variables)}) && ({equation()})"]
        return [equation()]

    def by_parts(self, name, type, variables):
        """Lines that fix a func's result part by part, or None if its type has no such rule."""
        if type == BOOL:
            return [f"if {bare(self.condition(variables))}: {name}", f"else: !{name}"]
        if type.name == "seq":
            index, inner = self.fresh("i"), self.fresh("e")
            place = self.random.choice((index, f"|{name}| - 1 - {index}"))
            return [f"|{name}| = {self.write('`int` % 4', variables)}", f"for {index} in 0..|{name}|:",
                    f"  {name}[{place}] = {self.of(*type.arguments, {**variables, index: INT, inner: INT})}",
                    f"  {inner} = {self.of(INT, {**variables, index: INT}, 1)}"]
        if type.name == "Option":
            return [name + self.random.choice((".ok() && true", ".ok()")),
                    f"{name}.value = {self.of(type.arguments[0], variables)}"]
        if type.name in self.datatypes:
            _, word, fields = self.constructors(type)[-1]
            return [f"{name}.{word}?"] + [f"{name}.{each} = {self.of(part, variables)}"
                                          for each, part in fields.items()]
        return None

    def shuffled(self, parts):
        return [line for part in self.random.sample(parts, len(parts)) for line in part]

    # ---- Funcs

    def parameter_types(self):
        return [self.type() for _ in range(self.random.randint(1, 2))]

    def func(self):
        func = self.routine("func", self.parameter_types())
        variables, parts = func.parameters, []
        kind = self.deal(("plain", "plain", "plain", "generic", "requires", "parts", "ensures"))
        if kind == "generic":
            self.make_generic(func)
        if kind == "requires":
            self.add_requires(func)
            name = self.fresh("e")
            parts.append([f"{name} = 100 / {func.number}"])
            variables = {**variables, name: INT}
        for _ in range(0 if kind in ("parts", "ensures") else self.random.randint(1, 3)):
            name, (type, value) = self.fresh("e"), self.rarest(variables)
            parts.append(self.definition(name, type, variables, value))
            variables = {**variables, name: type}
        if kind in ("plain", "requires"):
            func.type, value = self.rarest(variables)
        elif kind == "generic":
            func.type = self.random.choice((func.generic, Type("seq", (func.generic,))))
            value = self.of(func.type, variables, 2)
        elif kind == "parts":
            names = ("bool", "seq", "Option", *self.datatypes)
            func.type = self.random.choice([type for type in self.types if type.name in names])
        if kind == "ensures":
            func.type = self.type("E")
            value = self.plain(func.type, func.parameters)
            func.clauses.append(f"ensures {func.result} = {value}")
            parts.append([self.equation(func.result, func.type, value)])
        elif kind == "parts":
            parts.append(self.by_parts(func.result, func.type, variables))
        else:
            # What the existentials hold is part of the result, so that no wrong value goes unseen.
            if unseen := {name: type for name, type in variables.items() if name[0] == "e"}:
                func.type = Type("()", (func.type, *unseen.values()))
                value = f"(({', '.join([value, *unseen])}))"
            parts.append(self.definition(func.result, func.type, variables, value) if not unseen
                         else [self.equation(func.result, func.type, value)])
        if self.chance(0.2):
            parts.append(self.claim({**variables, func.result: func.type}))
        if self.chance(0.15):
            func.clauses.append("ensures " + self.truth({**func.parameters, func.result: func.type}))
        func.body = self.shuffled(parts)
        return func

    def bundle(self):
        """Gives a tuple of many expressions. A func costs the prover far more than an expression does."""
        func = self.routine("func", self.parameter_types())
        types, values = zip(*(self.rarest(func.parameters, 0.1) for _ in range(BUNDLE)))
        func.type = Type("()", types)
        func.body = [f"{func.result} = ({', '.join(values)})"]
        self.declare(self.text_of(func))
        return func

    def recursive_funcs(self):
        """One func, or two that call each other."""
        kind, type = self.deal(RECURSIONS), self.type()
        trees = [each for each in self.types if each.name in self.datatypes and each.arguments]
        if kind == "tree" and not trees:
            kind = "number"
        walked = trees[0] if kind == "tree" else INTS if kind in ("sequence", "index") else INT
        funcs = [self.routine("func", [walked], type) for _ in range(1 + (kind == "mutual"))]
        for func, callee in zip(funcs, reversed(funcs)):
            (n, x), variables = func.parameters, func.parameters
            other = bare(self.of(INT, variables, 1))
            func.first = "`int`" if kind in ("sequence", "tree") else "`int` % 4"
            stop, arguments, measure = {
                "sequence": (f"|{x}| = 0", f"{n} + {x}[0], {x}[1..]", f"|{x}|"),
                "index": (f"!(0 <= {n} < |{x}|)", f"{n} + 1, {x}", f"|{x}| - {n}"),
                "pair": (f"{n} <= 0", f"if {x} % 3 = 0 then {n} - 1 else {n}, {x} - 1", f"{n}, {x} % 3"),
            }.get(kind, (f"{n} <= 0", f"{n} - 1, {other}", n))
            if kind == "tree":
                (_, leaf, _), (_, _, fields) = self.constructors(walked)
                child = self.random.choice([*fields][::2])
                stop, arguments, measure = f"{x}.{leaf}?", f"{other}, {x}.{child}", x
            if kind in ("pair", "mutual") or self.chance(0.5):
                func.clauses.append(f"decreases {measure}")
            rest = self.fresh("e")
            step = [[self.equation(rest, type, f"{callee.name}({arguments})")],
                    self.definition(func.result, type, {**variables, rest: type})]
            func.body = [f"if {stop}:", "  " + self.equation(func.result, type, self.of(type, variables)),
                         "else:", *indented(self.shuffled(step))]
        return funcs

    # ---- Rels

    def rel(self):
        """Its results are `n` and some that are near it."""
        rel = self.routine("rel", [self.type()], INT)
        n, r = rel.number, rel.result
        extra = f"{r} = {n} || {self.plain(BOOL, {**rel.parameters, r: INT})}"
        rel.body = self.shuffled([[f"{n} <= {r} <= {n} + 2"], [extra]])
        rel.clauses = ["total"] * self.chance(0.6) + [f"ensures {r} >= {n}"] * self.chance(0.6)
        return rel

    def publish_rel(self, rel):
        self.declare(self.text_of(rel))
        other = f"$v {spelling(list(rel.parameters.values())[1])} -- "
        if "total" in rel.clauses:
            self.offer(TRUTH, f"{other}($a, $v) in domain({rel.name})")
        return rel

    def relating_func(self, rel):
        """A func whose claims are about a rel, and about the range and the domain of another func."""
        inner, step = self.routine("func", [], INT), self.random.randint(1, 5)
        inner.clauses = [f"requires 0 <= {inner.number} < 5"]
        inner.first = "`int` % 5"
        inner.body = [f"{inner.result} = {inner.number} + {step}"]
        self.publish(inner)
        func = self.routine("func", list(rel.parameters.values())[1:], INT)
        (n, x), r = func.parameters, func.result
        claims = [f"{inner.name}({n} % 5) in range({inner.name})", f"{n} % 5 - 9 !in range({inner.name})",
                  f"{n} % 5 + 5 !in domain({inner.name})", f"({n}, {x}) in domain({rel.name})"]
        func.body = self.shuffled([[f"{r} = {n}"], [f"{r} = {rel.name}({n}, {x})"],
                                   *([claim] for claim in claims[:3 + ("total" in rel.clauses)])])
        return func
