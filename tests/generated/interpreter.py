"""Runs a parsed program by walking its tree, as the language's definition reads.

Sequences are tuples and maps are dicts, which are never changed in place. Constraints and global invariants
are tested as the program runs, so a fault in the generator shows here, before any proof is tried.
"""

import operator
import re
from collections import Counter, namedtuple

Data = namedtuple("Data", "constructor fields")
Outcome = namedtuple("Outcome", "stdout status")


class NoValue(Exception):
    """A name has no value yet."""


class Jump(Exception):
    def __init__(self, kind, value=None):
        self.kind, self.value = kind, value


def remainder(a, b):
    return a % abs(b)


def quotient(a, b):
    return (a - remainder(a, b)) // b


def parse_int(text):
    return Data("Some", (int(text),)) if re.fullmatch("[-+]?[0-9]+", text) else Data("None", ())


UNARY = {"-": operator.neg, "!": operator.not_, "|": len}
BINARY = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": quotient, "%": remainder,
    "=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "<=>": operator.eq, "in": lambda item, collection: item in collection,
}
PRELUDE = {
    "show": str, "abs": abs, "min": min, "max": max, "parse_int": parse_int,
    "sorted_keys": lambda table: tuple(sorted(table)),
}


def is_constraint(statement):
    """An `if` or `match` that holds no statement is one constraint of the block around it."""
    match statement:
        case "if", _, body, otherwise:
            return all(map(is_constraint, body + otherwise))
        case "match", _, cases:
            return all(is_constraint(line) for _, body in cases for line in body)
    return statement[0] == "constraint"


class Scope:
    """One run of a block. `fixed` holds parameters, a loop's or pattern's variables, and relational ones."""

    def __init__(self, parent, fixed, constraints=()):
        self.parent, self.fixed, self.constraints = parent, dict(fixed), constraints
        self.locals = parent.locals if parent else {}
        self.solving = set()

    def outwards(self):
        scope = self
        while scope:
            yield scope
            scope = scope.parent


class Interpreter:
    def __init__(self, program, stdin):
        self.program = program
        self.constructors = {"None": [], "Some": ["value"], **program.constructors}
        self.lines = [re.sub(r"\r?\n", "", line) for line in re.findall(r"[^\n]*\n|[^\n]+", stdin)]
        self.output = []
        self.calls = []
        self.seen = Counter()  # how often each form has run
        self.globals = {}

    def run(self):
        for name, initial in self.program.globals:
            self.globals[name] = self.value(initial, Scope(None, {}))
        try:
            status = self.perform("main", []) or 0
        except Jump as jump:
            status = jump.value
        return Outcome("".join(self.output), status)

    # ---- Expressions

    def value(self, node, scope):
        def of(part):
            return self.value(part, scope)

        match node:
            case "literal", constant:
                return constant
            case "name", name:
                return self.look_up(name, scope)
            case "binary", "&&", left, right:
                return of(left) and of(right)
            case "binary", "||", left, right:
                return of(left) or of(right)
            case "binary", "=>", left, right:
                return not of(left) or of(right)
            case "binary", symbol, left, right:
                return BINARY[symbol](of(left), of(right))
            case "unary", symbol, operand:
                return UNARY[symbol](of(operand))
            case "choice", condition, chosen, otherwise:
                return of(chosen if of(condition) else otherwise)
            case "call", name, arguments:
                return self.apply(name, [of(argument) for argument in arguments])
            case "seq", items:
                return tuple(map(of, items))
            case "map", pairs:
                return {of(key): of(item) for key, item in pairs}
            case "index", collection, key:
                return of(collection)[of(key)]
            case "slice", collection, start, end:
                return of(collection)[start and of(start):end and of(end)]
            case "update", collection, key, item:
                old, key = of(collection), of(key)
                if isinstance(old, dict):
                    return {**old, key: of(item)}
                return old[:key] + (of(item),) + old[key + 1:]
            case "test", data, constructor:
                return of(data).constructor == constructor
            case "field", data, field:
                constructor, fields = of(data)
                return fields[self.constructors[constructor].index(field)]
        raise AssertionError(f"unknown expression {node}")

    def apply(self, name, arguments):
        if name in self.constructors:
            return Data(name, tuple(arguments))
        if name not in self.program.funcs:
            return PRELUDE[name](*arguments)
        func = self.program.funcs[name]
        return self.look_up(func.result, Scope(None, zip(func.parameters, arguments, strict=True), func.body))

    def fits(self, pattern, subject, bound):
        match pattern:
            case "name", name:
                bound[name] = subject
                return True
            case "call", constructor, parts:
                return constructor == subject.constructor and all(
                    self.fits(part, field, bound) for part, field in zip(parts, subject.fields, strict=True))
        return self.value(pattern, None) == subject

    def branch(self, statement, scope):
        """The block that an `if` or `match` chooses, and the variables that it binds."""
        if statement[0] == "if":
            _, condition, body, otherwise = statement
            return body if self.value(condition, scope) else otherwise, {}
        subject = self.value(statement[1], scope)
        for pattern, body in statement[2]:
            bound = {}
            if self.fits(pattern, subject, bound):
                return body, bound
        raise AssertionError(f"no case fits {subject}")

    # ---- Names and constraints

    def look_up(self, name, scope):
        scopes = list(scope.outwards())
        for values in [each.fixed for each in scopes] + [scope.locals, self.globals]:
            if name in values:
                return values[name]
        for owner in reversed(scopes):
            if name not in owner.solving and self.solve(name, owner):
                return owner.fixed[name]
        raise NoValue(name)

    def in_force(self, constraints, scope):
        """The expressions that are known to hold now, each with the scope of its names."""
        for constraint in constraints:
            if constraint[0] == "constraint":
                yield constraint[1], scope
                continue
            try:
                body, bound = self.branch(constraint, scope)
            except NoValue:
                continue
            yield from self.in_force(body, Scope(scope, bound))

    def solve(self, name, owner):
        """Fixes a relational variable by an equation of this block, if one can be evaluated."""
        owner.solving.add(name)
        try:
            for claim, scope in self.in_force(owner.constraints, owner):
                if claim[:2] != ("binary", "=") or ("name", name) not in claim[2:]:
                    continue
                is_on_left = claim[2] == ("name", name)
                try:
                    owner.fixed[name] = self.value(claim[3 if is_on_left else 2], scope)
                except NoValue:
                    continue
                return True
            return False
        finally:
            owner.solving.remove(name)

    def test_constraints(self, scope):
        for owner in scope.outwards():
            for claim, inner in self.in_force(owner.constraints, owner):
                try:
                    assert self.value(claim, inner), f"{self.calls[-1]} breaks its constraint {claim}"
                except NoValue:
                    continue
                self.seen["constraint"] += 1

    # ---- Statements

    def perform(self, name, arguments):
        match name, arguments:
            case "print", [text]:
                return self.output.append(text)
            case "println", [text]:
                return self.output.append(text + "\n")
            case "read_line", []:
                return Data("Some", (self.lines.pop(0),)) if self.lines else Data("None", ())
            case "exit", [status]:
                self.seen["exit from a nested call"] += len(self.calls) > 2
                raise Jump("exit", status)
        proc = self.program.procs[name]
        self.seen["recursion"] += name in self.calls
        self.calls.append(name)
        scope = self.scope_of(proc.body, None, zip(proc.parameters, arguments, strict=True))
        result = None
        try:
            self.run_block(proc.body, scope)
        except Jump as jump:
            if jump.kind != "return":
                raise
            result = jump.value
        if proc.result and result is None:
            self.seen["result by do" if proc.result in scope.locals else "result by constraint"] += 1
            result = self.look_up(proc.result, scope)
        self.calls.pop()
        return result

    def is_event(self, node):
        return node[0] == "call" and (
            node[1] in self.program.procs or node[1] in ("print", "println", "read_line", "exit"))

    def answer(self, node, scope):
        if self.is_event(node):
            return self.perform(node[1], [self.value(argument, scope) for argument in node[2]])
        return self.value(node, scope)

    @staticmethod
    def scope_of(block, parent, fixed):
        return Scope(parent, fixed, [line for line in block if is_constraint(line)])

    def enter(self, block, parent, fixed=()):
        self.run_block(block, self.scope_of(block, parent, fixed))

    def run_block(self, block, scope):
        self.test_constraints(scope)
        for statement in block:
            if not is_constraint(statement):
                self.seen[statement[0]] += 1
                self.execute(statement, scope)

    def execute(self, statement, scope):
        match statement:
            case "do", names, expressions:
                self.assign(names, [self.answer(expression, scope) for expression in expressions], scope)
            case ("if" | "match"), *_:
                body, bound = self.branch(statement, scope)
                self.enter(body, scope, bound)
            case "then", body:
                self.enter(body, scope)
            case "while", condition, body:
                self.loop(body, scope, self.rounds_while(condition, scope))
            case "for", name, source, body:
                self.loop(body, scope, self.rounds_over(name, source, scope))
            case "return", result:
                raise Jump("return", result and self.value(result, scope))
            case (kind,):
                raise Jump(kind)

    def assign(self, names, values, scope):
        self.seen["simultaneous assignment"] += len(names) > 1
        for name, value in zip(names, values):
            (self.globals if name in self.globals else scope.locals)[name] = value
        for invariant in self.program.invariants:
            assert self.value(invariant, Scope(None, {})), f"{self.calls[-1]} breaks {invariant}"
        self.test_constraints(scope)

    def rounds_while(self, condition, scope):
        while self.answer(condition, scope):
            self.seen["call as a condition"] += self.is_event(condition)
            yield {}

    def rounds_over(self, name, source, scope):
        bounds = [self.value(part, scope) for part in source]
        items = range(*bounds) if len(bounds) == 2 else bounds[0]
        kind = "range" if len(bounds) == 2 else "sequence"
        self.seen[f"empty {kind}"] += not items
        for item in items:
            self.seen[f"changed {kind}"] += bounds != [self.value(part, scope) for part in source]
            self.seen["shadowing"] += name in scope.locals or any(name in s.fixed for s in scope.outwards())
            yield {name: item}

    def loop(self, body, scope, rounds):
        had_values = set(scope.locals)
        for bound in rounds:
            for name in set(scope.locals) - had_values:
                del scope.locals[name]
            try:
                self.enter(body, scope, bound)
            except Jump as jump:
                if jump.kind == "break":
                    return
                if jump.kind != "continue":
                    self.seen["return from a loop"] += jump.kind == "return"
                    raise
