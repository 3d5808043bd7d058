"""Parses declarations and statements, laid out as the generator writes them: one to a line."""

from collections import defaultdict, namedtuple
from dataclasses import dataclass, field

from .grammar import Grammar, Node, free_in

Routine = namedtuple("Routine", "kind name parameters result result_type clauses body")
Constrained = namedtuple("Constrained", "variable base test witness")

CLAUSES = ("requires", "ensures", "decreases", "noreturn", "total", "symbol")
LOOP_CLAUSES = ("invariant", "decreases")


@dataclass
class Program:
    datatypes: dict = field(default_factory=dict)  # name: {constructor: [(field, type)]}
    types: dict = field(default_factory=dict)  # name: Constrained
    consts: dict = field(default_factory=dict)  # name: (type, value)
    globals: dict = field(default_factory=dict)  # likewise
    invariants: list = field(default_factory=list)
    routines: dict = field(default_factory=dict)


class Block:
    """`owns` is for the interpreter: the existential or relational names that belong here."""

    def __init__(self, lines):
        self.lines, self.free, self.owns = lines, free_in(lines), ()
        self.constraints = [line for line in lines if is_constraint(line)]
        self.steps = [line for line in lines if not is_constraint(line)]


def blocks_in(line):
    if line[0] == "match":
        return [body for _, body in line[2]]
    return [part for part in line if isinstance(part, Block)]


def is_constraint(line):
    """An `if` or `match` that holds no statement is one constraint of the block around it."""
    if line[0] in ("if", "match"):
        return not any(block.steps for block in blocks_in(line))
    return line[0] in ("claim", "for")


class Parser(Grammar):
    def program(self):
        program = Program()
        while not self.accept("<end>"):
            self.type_parameters = []
            word = self.take()
            if word in ("func", "rel", "proc", "extern"):
                routine = self.routine(f"extern {self.take()}" if word == "extern" else word)
                program.routines[routine.name] = routine
                continue
            if word == "datatype":
                name = self.generic_name()
                self.expect("=")
                program.datatypes[name] = dict(self.several(self.constructor, "|"))
            elif word in ("type", "newtype"):
                name = self.take()
                self.expect("=")
                program.types[name] = self.constrained()
            elif word in ("const", "global"):
                name, type = self.typed_name()
                self.expect(":=" if word == "const" else "=")
                (program.consts if word == "const" else program.globals)[name] = type, self.expression()
            else:
                assert word == "invariant", f"{self.tokens[self.position - 1]} starts no declaration"
                program.invariants.append(self.expression())
            self.expect("<newline>")
        return program

    def generic_name(self):
        name = self.take()
        self.type_parameters = self.until(">", self.take) if self.accept("<") else []
        return name

    def constructor(self):
        return self.take(), self.until(")", self.typed_name) if self.accept("(") else []

    def constrained(self):
        if self.peek(1) != ":":
            return Constrained(None, self.type(), None, None)
        variable, base = self.typed_name()
        self.expect("|")
        start, test = self.position, self.expression()
        self.bind([variable], start)
        return Constrained(variable, base, test, self.expression() if self.accept("witness") else None)

    def parameter(self):
        if self.peek(1) != ":":
            self.expect("inout")
        return self.typed_name()

    def routine(self, kind):
        start, name = self.position, self.generic_name()
        self.expect("(")
        parameters = self.until(")", self.parameter)
        result = result_type = None
        if self.accept("->"):
            result, result_type = self.typed_name() if self.peek(1) == ":" else ("result", self.type())
        clauses = self.clauses(CLAUSES)
        body = self.expect("<newline>") if kind.startswith("extern") else self.block()
        self.bind([name for name, _ in parameters] + [result] * bool(result), start + 1)
        return Routine(kind, name, parameters, result, result_type, clauses, body)

    def clauses(self, words):
        clauses = defaultdict(list)
        while self.peek() in words or self.peek() == "<newline>" and self.peek(1) in words:
            self.accept("<newline>")
            word = self.take()
            clauses[word] += [True] if word in ("noreturn", "total") else self.several(self.expression)
        return clauses

    # ---- Statements

    def block(self):
        self.expect(":")
        if not self.accept("<newline>", "<indent>"):
            return Block([self.line()])
        lines = []
        while not self.accept("<dedent>"):
            lines.append(self.line())
        return Block(lines)

    def rest_of_line(self):
        expression = self.expression()
        self.expect("<newline>")
        return expression

    def line(self):
        if self.accept("do"):
            return self.do()
        if self.accept("if"):
            condition, body = self.expression(), self.block()
            if not self.accept("else"):
                return Node("if", condition, body, Block([]))
            return Node("if", condition, body, Block([self.line()]) if self.peek() == "if" else self.block())
        if self.accept("match"):
            subject, cases = self.expression(), []
            self.expect(":", "<newline>", "<indent>")
            while self.accept("case"):
                cases.append(self.case(self.block))
            self.expect("<dedent>")
            return Node("match", subject, cases)
        if self.accept("while"):
            condition, clauses = self.expression(), self.clauses(LOOP_CLAUSES)
            return Node("while", condition, clauses["invariant"], clauses["decreases"], self.block())
        if self.accept("ordered", "for"):
            return self.each("ordered")
        if self.accept("for"):
            return self.each("for")
        if self.accept("then"):
            return Node("then", self.block())
        if self.accept("return"):
            return Node("return", None if self.accept("<newline>") else self.rest_of_line())
        for jump in ("break", "continue"):
            if self.accept(jump, "<newline>"):
                return Node(jump)
        return Node("claim", self.rest_of_line())

    def each(self, kind):
        name = self.take()
        self.expect("in")
        source, start = self.source(), self.position
        invariants, body = self.clauses(LOOP_CLAUSES)["invariant"], self.block()
        self.bind([name], start)
        return Node(kind, name, source, invariants, body,
                    free=source.free | free_in([invariants, body]) - {name})

    def do(self):
        if self.peek() == "spawn" and self.peek(2) == "(" and self.peek(1) not in (":=", "[", ",", "."):
            self.take()
            return Node("spawn", self.rest_of_line())
        targets = self.several(self.expression)
        if self.accept("<newline>"):
            return Node("do", [], None, targets)
        type = self.type() if self.accept(":") else None
        self.expect(":=")
        values = self.several(self.expression)
        self.expect("<newline>")
        for index, target in enumerate(targets):
            while target[0] != "name":
                kind, target, part = target
                values[index] = (Node("update", target, part, values[index]) if kind == "index"
                                 else Node("with", target, [(part, values[index])]))
            targets[index] = target
        return Node("do", targets, type, values)


def parse(source):
    return Parser(source).program()


def parse_expression(text):
    return Parser(text).rest_of_line()
