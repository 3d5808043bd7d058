"""Parses the part of Djinnlang that the generator writes. A node is a tuple that starts with its kind.

Types and proof clauses do not affect a run, so they are dropped.
"""

import json
import re
from collections import namedtuple

Routine = namedtuple("Routine", "parameters result body")
Program = namedtuple("Program", "constructors globals invariants funcs procs")

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|\w+|<=>|:=|\.\.|->|=>|[<>!]=|&&|\|\||\S')
CLAUSES = ("requires", "ensures", "decreases", "invariant", "noreturn")
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "in")
# From the loosest to the tightest. Dafny does not let && and || mix without brackets.
LEVELS = (("<=>",), ("=>",), ("&&", "||"), COMPARISONS, ("+", "-"), ("*", "/", "%"))


def tokens_of(source):
    """Tokens, each with its line's number. Layout becomes NEWLINE, INDENT and DEDENT."""
    margins = [0]
    for number, line in enumerate(source.splitlines() + ["END"], 1):
        words = [word for word in TOKEN.findall(line) if not word.startswith("#")]
        if not words:
            continue
        margin = len(line) - len(line.lstrip())
        if margin > margins[-1]:
            margins.append(margin)
            yield "INDENT", number
        while margin < margins[-1]:
            margins.pop()
            yield "DEDENT", number
        for word in words + ["NEWLINE"]:
            yield word, number


class Parser:
    def __init__(self, source):
        self.tokens = list(tokens_of(source))
        self.position = 0

    def peek(self):
        return self.tokens[self.position][0]

    def take(self):
        self.position += 1
        return self.tokens[self.position - 1][0]

    def accept(self, *words):
        ahead = tuple(word for word, _ in self.tokens[self.position:self.position + len(words)])
        if ahead == words:
            self.position += len(words)
        return ahead == words

    def expect(self, *words):
        if not self.accept(*words):
            word, line = self.tokens[self.position]
            raise SyntaxError(f"line {line}: expected {' '.join(words)}, found {word}")

    def several(self, item, separator=","):
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return items

    def until(self, closer, item):
        items = [] if self.peek() == closer else self.several(item)
        self.expect(closer)
        return items

    # ---- Declarations

    def program(self):
        program = Program({}, [], [], {}, {})
        while not self.accept("END"):
            if self.accept("func"):
                program.funcs.update(self.routine())
            elif self.accept("proc"):
                program.procs.update(self.routine())
            elif self.accept("datatype"):
                self.take()
                self.expect("=")
                program.constructors.update(self.several(self.constructor, "|"))
                self.expect("NEWLINE")
            elif self.accept("global"):
                name = self.typed_name()
                self.expect("=")
                program.globals.append((name, self.rest_of_line()))
            else:
                self.expect("invariant")
                program.invariants.append(self.rest_of_line())
        return program

    def constructor(self):
        return self.take(), self.until(")", self.typed_name) if self.accept("(") else []

    def typed_name(self):
        """Also passes over a type, whose arguments look the same."""
        name = self.take()
        if self.accept("<"):
            self.until(">", self.typed_name)
        elif self.accept(":"):
            self.typed_name()
        return name

    def routine(self):
        name, parameters = self.constructor()
        result = None
        if self.accept("->"):
            result = self.take()
            self.expect(":")
            self.take()
            if self.accept("<"):
                self.until(">", self.typed_name)
        return {name: Routine(parameters, result, self.block())}

    # ---- Statements

    def block(self):
        while any(self.accept("NEWLINE", clause) for clause in CLAUSES):
            if self.peek() not in (":", "NEWLINE"):
                self.expression()
        self.expect(":")
        if not self.accept("NEWLINE", "INDENT"):
            return [self.statement()]
        statements = []
        while not self.accept("DEDENT"):
            statements.append(self.statement())
        return statements

    def rest_of_line(self):
        expression = self.expression()
        self.expect("NEWLINE")
        return expression

    def statement(self):
        if self.accept("do"):
            return self.do()
        if self.accept("if"):
            condition, body = self.expression(), self.block()
            if not self.accept("else"):
                return "if", condition, body, []
            return "if", condition, body, [self.statement()] if self.peek() == "if" else self.block()
        if self.accept("match"):
            subject, cases = self.expression(), []
            self.expect(":", "NEWLINE", "INDENT")
            while self.accept("case"):
                cases.append((self.expression(), self.block()))
            self.expect("DEDENT")
            return "match", subject, cases
        if self.accept("while"):
            return "while", self.expression(), self.block()
        if self.accept("ordered", "for"):
            name = self.take()
            self.expect("in")
            return "for", name, self.several(self.expression, ".."), self.block()
        if self.accept("then"):
            return "then", self.block()
        if self.accept("return"):
            return "return", None if self.accept("NEWLINE") else self.rest_of_line()
        for jump in ("break", "continue"):
            if self.accept(jump, "NEWLINE"):
                return (jump,)
        return "constraint", self.rest_of_line()

    def do(self):
        left = self.several(self.expression)
        if self.accept("NEWLINE"):
            return "do", [], left
        if self.accept(":"):
            self.typed_name()
        self.expect(":=")
        right = self.several(self.expression)
        self.expect("NEWLINE")
        if left[0][0] == "index":
            _, target, key = left[0]
            return "do", [target[1]], [("update", target, key, right[0])]
        return "do", [name for _, name in left], right

    # ---- Expressions

    def expression(self, level=0):
        if level == len(LEVELS):
            return self.unary()
        left = self.expression(level + 1)
        previous = None
        while self.peek() in LEVELS[level]:
            operator = self.take()
            right = self.expression(level if operator == "=>" else level + 1)
            if operator in COMPARISONS and previous:
                left = "binary", "&&", left, ("binary", operator, previous, right)
            else:
                left = "binary", operator, left, right
            previous = right
        return left

    def unary(self):
        if self.peek() in ("-", "!"):
            return "unary", self.take(), self.unary()
        value = self.primary()
        while self.peek() in ("[", "."):
            if self.accept("."):
                field = self.take()
                value = "test" if self.accept("?") else "field", value, field
            else:
                value = self.subscript(value)
        return value

    def subscript(self, value):
        self.expect("[")
        first = None if self.peek() == ".." else self.expression()
        if self.accept(".."):
            node = "slice", value, first, None if self.peek() == "]" else self.expression()
        elif self.accept(":="):
            node = "update", value, first, self.expression()
        else:
            node = "index", value, first
        self.expect("]")
        return node

    def primary(self):
        word = self.take()
        if word[0].isdigit() or word[0] == '"' or word in ("true", "false"):
            return "literal", json.loads(word)
        if word in ("(", "|"):
            inner = self.expression()
            self.expect(")" if word == "(" else "|")
            return inner if word == "(" else ("unary", "|", inner)
        if word == "[":
            return "seq", self.until("]", self.expression)
        if word == "map":
            self.expect("[")
            return "map", self.until("]", lambda: self.several(self.expression, ":="))
        if word == "if":
            condition = self.expression()
            self.expect("then")
            chosen = self.expression()
            self.expect("else")
            return "choice", condition, chosen, self.expression()
        if self.accept("("):
            return "call", word, self.until(")", self.expression)
        return ("call", word, []) if word[0].isupper() else ("name", word)


def parse(source):
    return Parser(source).program()
