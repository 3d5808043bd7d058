"""Parses types, patterns and expressions.

A type is (name, arguments), and a type parameter is (None, its position).
"""

import re
from collections import namedtuple
from fractions import Fraction

from .tokens import NAME, Cursor

# Names that are declared together, each with the token at which it comes into sight, and where they leave it.
Binding = namedtuple("Binding", "starts end")

SPELLINGS = {"==": "=", "==>": "=>", "<==>": "<=>"}
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "in", "!in", "!!")
# From the loosest to the tightest.
LEVELS = (("<=>",), ("=>", "<=="), ("&&", "||"), COMPARISONS, ("<<", ">>"), ("+", "-"), ("*", "/", "%"),
          ("&", "|", "^"))
ESCAPE = re.compile(r"\\u(\w{4})|\\U\{(\w+)\}|\\x(\w\w)|\\(.)")


class Node(tuple):
    """A kind and its parts. `free` holds the names that it uses and does not declare."""

    def __new__(cls, *parts, free=None):
        node = super().__new__(cls, parts)
        node.free = free_in(parts) if free is None else frozenset(free)
        return node


def free_in(part):
    if hasattr(part, "free"):
        return part.free
    return frozenset().union(*map(free_in, part)) if isinstance(part, (list, tuple)) else frozenset()


def names_in(pattern):
    if pattern[0] == "name":
        return [pattern[1]]
    return [] if pattern[0] == "literal" else [name for part in pattern[-1] for name in names_in(part)]


def unescaped(text):
    def meaning(escape):
        code = escape[1] or escape[2] or escape[3]
        return chr(int(code, 16)) if code else dict(n="\n", t="\t", r="\r").get(escape[4], escape[4])

    return ESCAPE.sub(meaning, text)


def literal(word):
    """The value of a literal, or None. A character is a str, and a string is a tuple of them."""
    if word in ("true", "false"):
        return word == "true"
    if word[0].isdigit():
        return int(word, 0) if word.startswith("0x") or word.replace("_", "").isdigit() else Fraction(word)
    if word.startswith('@"'):
        return tuple(word[2:-1])
    if word[0] in "\"'":
        return tuple(unescaped(word[1:-1])) if word[0] == '"' else unescaped(word[1:-1])
    if word[:2] in ('b"', "b'") and not NAME.fullmatch(word):
        codes = tuple(map(ord, unescaped(word[2:-1])))
        return codes if word[1] == '"' else codes[0]
    return None


class Grammar(Cursor):
    def __init__(self, source):
        super().__init__(source)
        self.bindings = []
        self.type_parameters = []
        self.bar_ends = False  # whether `|` ends the expression, as in `|s|`

    def bind(self, names, start):
        self.bindings.append(Binding(dict.fromkeys(names, start), self.position))

    # ---- Types and patterns

    def type(self):
        if self.accept("("):
            parts = self.until(")", self.type)
            type = parts[0] if len(parts) == 1 else ("()", parts)
        else:
            name = self.take()
            type = name, self.until(">", self.type) if self.accept("<") else []
            if name in self.type_parameters:
                type = None, self.type_parameters.index(name)
        return ("->", [type, self.type()]) if self.accept("->") else type

    def typed_name(self):
        return self.take(), self.type() if self.accept(":") else None

    def pattern(self):
        choices = self.several(self.single_pattern, "|")
        return choices[0] if len(choices) == 1 else ("either", choices)

    def single_pattern(self):
        if self.accept("("):
            return "tuple", self.until(")", self.pattern)
        if self.accept("-"):
            return "literal", -literal(self.take())
        word = self.take()
        if literal(word) is not None:
            return "literal", literal(word)
        return ("data", word, self.until(")", self.pattern)) if self.accept("(") else ("name", word)

    def case(self, body):
        pattern = self.pattern()
        start = self.position
        part = body()
        self.bind(names_in(pattern), start)
        return Node(pattern, part, free=part.free - set(names_in(pattern)))

    # ---- Operators

    def expression(self, bar_ends=False):
        outer, self.bar_ends = self.bar_ends, bar_ends
        node = self.operation(0)
        self.bar_ends = outer
        return node

    def operator(self, level):
        word = SPELLINGS.get(self.peek(), self.peek())
        if word == ">" == self.peek(1):
            word = ">>"
        if word not in LEVELS[level] or word == "|" and self.bar_ends:
            return None
        self.position += 1 + (word == ">>")
        return word

    def operation(self, level):
        if level == len(LEVELS):
            value = self.unary()
            while self.accept("as"):
                value = Node("as", value, self.type())
            return value
        left, previous = self.operation(level + 1), None
        while symbol := self.operator(level):
            right = self.operation(level if symbol == "=>" else level + 1)
            if symbol in COMPARISONS and previous:
                left = Node("binary", "&&", left, Node("binary", symbol, previous, right))
            elif symbol == "<==":
                left = Node("binary", "=>", right, left)
            else:
                left = Node("binary", symbol, left, right)
            previous = right
        return left

    def unary(self):
        if self.peek() in ("-", "!"):
            return Node("unary", self.take(), self.unary())
        value = self.primary()
        while self.peek() in ("[", ".", "("):
            if self.accept("("):
                value = Node("call", value, self.until(")", self.argument))
            elif self.accept(".", "("):
                value = Node("with", value, self.until(")", self.argument))
            elif self.accept("."):
                name = self.take()
                value = Node("test" if self.accept("?") else "field", value, name)
            else:
                value = self.subscript(value)
        return value

    def argument(self):
        name = self.take() if self.peek(1) == ":=" else None
        self.accept(":=")
        return name, self.expression()

    def subscript(self, value):
        self.expect("[")
        first = None if self.peek() == ".." else self.expression()
        if self.accept(".."):
            node = Node("slice", value, first, None if self.peek() == "]" else self.expression())
        elif self.accept(":="):
            node = Node("update", value, first, self.expression())
        else:
            node = Node("index", value, first)
        self.expect("]")
        return node

    # ---- Operands

    def primary(self):
        if self.peek() == "(" and self.peek(2) == ":":
            self.take()
            return self.function(self.until(")", self.typed_name))
        word = self.take()
        if literal(word) is not None:
            return Node("literal", literal(word))
        if word == "(":
            items = self.until(")", self.expression)
            return items[0] if len(items) == 1 else Node("tuple", items)
        if word == "|":
            inner = self.expression(bar_ends=True)
            self.expect("|")
            return Node("unary", "|", inner)
        if word in ("[", "{"):
            kind, closer = ("seq", "]") if word == "[" else ("set", "}")
            return Node(kind, self.until(closer, self.expression))
        if word in ("if", "match", "var", "seq", "map", "multiset"):
            return getattr(self, f"after_{word}")()
        if word in ("forall", "exists", "set"):
            return self.binder(word)
        assert NAME.fullmatch(word), f"{self.tokens[self.position - 1]} starts no expression"
        return Node("name", word, free=[word])

    def function(self, parameters):
        self.expect("=>")
        start, names = self.position, [name for name, _ in parameters]
        body = self.expression()
        self.bind(names, start)
        return Node("lambda", parameters, body, free=body.free - set(names))

    def after_if(self):
        condition = self.expression()
        self.expect("then")
        chosen = self.expression()
        self.expect("else")
        return Node("choice", condition, chosen, self.expression())

    def after_match(self):
        def body():
            self.expect("=>")
            return self.expression()

        subject, cases = self.expression(), []
        self.expect("{")
        while self.accept("case"):
            cases.append(self.case(body))
        self.expect("}")
        return Node("cases", subject, cases)

    def after_var(self):
        pattern = self.single_pattern()
        type = self.type() if self.accept(":") else None
        self.expect(":=")
        value = self.expression()
        self.expect(";")
        start = self.position
        body = self.expression()
        self.bind(names_in(pattern), start)
        return Node("let", pattern, type, value, body, free=value.free | body.free - set(names_in(pattern)))

    def after_seq(self):
        self.expect("(")
        count = self.expression()
        self.expect(",")
        node = Node("tabulate", count, self.function([(self.take(), None)]))
        self.expect(")")
        return node

    def after_map(self):
        if self.accept("["):
            return Node("map", self.until("]", lambda: self.several(self.expression, ":=")))
        return self.binder("map")

    def after_multiset(self):
        return Node("multiset", self.primary() if self.peek() == "(" else self.bag())

    def bag(self):
        self.expect("{")
        return Node("seq", self.until("}", self.expression))

    def source(self):
        """A collection, or `a..b`."""
        first = self.expression(bar_ends=True)
        return Node("span", first, self.expression(bar_ends=True)) if self.accept("..") else first

    def binder(self, kind):
        """Gives the variables as (name, type, source), the tests, and the one or two terms after `::`."""
        variables, tests, starts, free = [], [], {}, set()
        while not variables or self.accept(","):
            name, type = self.typed_name()
            source = self.source() if self.accept("in") or self.accept("<-") else None
            free |= free_in(source) - set(starts)
            starts[name] = self.position
            variables.append((name, type, source))
            if self.accept("|"):
                tests.append(self.expression())
        terms = self.several(self.expression, ":=") if self.accept("::") else []
        self.bindings.append(Binding(starts, self.position))
        free |= free_in([tests, terms]) - set(starts)
        return Node("binder", kind, variables, tests, terms, free=free)
