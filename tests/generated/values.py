"""The interpreter's values, and what the operators do to them.

A character is a str, a sequence a tuple, a set a frozenset and a real a Fraction. Nothing changes in place.
"""

import operator
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

LONGEST = 3000


class Violation(Exception):
    """The program is wrong. `kind` names the sort of claim that is false."""

    def __init__(self, kind, detail=""):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


class Undecided(Exception):
    """The interpreter cannot tell what this run gives, or it would take too long."""


class NoValue(Exception):
    """A name has no value yet."""


def defined(condition, what):
    if not condition:
        raise Violation("definedness", what)


class Bits(int):
    def __new__(cls, value, width):
        bits = super().__new__(cls, value % 2**width)
        bits.width = width
        return bits

    def __repr__(self):
        return f"{int(self)}bv{self.width}"


class Map(dict):
    def __hash__(self):
        return hash(frozenset(self.items()))


class Multiset(Map):
    """Maps each item to its count, which is not 0."""

    def __init__(self, items):
        super().__init__(+Counter(items))


@dataclass(frozen=True)
class Data:
    """A datatype's value, or a tuple, whose type and constructor are "()"."""
    type: str
    constructor: str
    fields: tuple = ()


class Scope:
    """`open` holds the names that belong here, with a value or not; `parts` those that are half known."""

    def __init__(self, parent=None, known=(), open=()):
        self.parent, self.known, self.open, self.parts = parent, dict(known), open, {}

    def owner(self, name):
        scope = self
        while scope and name not in scope.known and name not in scope.open:
            scope = scope.parent
        return scope


def size(collection):
    return sum(collection.values()) if isinstance(collection, Multiset) else len(collection)


def is_scalar(code):
    return 0 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF


def add(a, b):
    if isinstance(a, Multiset):
        return Multiset(Counter(a) + Counter(b))
    if isinstance(a, (Map, frozenset)):
        return type(a)(a | b)
    return a + b


def subtract(a, b):
    if isinstance(a, Multiset):
        return Multiset(Counter(a) - Counter(b))
    return Map((key, a[key]) for key in a if key not in b) if isinstance(a, Map) else a - b


def multiply(a, b):
    if isinstance(a, Multiset):
        return Multiset(Counter(a) & Counter(b))
    return a & b if isinstance(a, frozenset) else a * b


def remainder(a, b):
    defined(b != 0, "a division by zero")
    return a % abs(b)


def divide(a, b):
    defined(b != 0, "a division by zero")
    return a / b if isinstance(a, Fraction) else (a - remainder(a, b)) // b


def at_most(a, b):
    if isinstance(a, Multiset):
        return Counter(a) <= Counter(b)
    return a == b[:len(a)] if isinstance(a, tuple) else a <= b


def shift(move):
    def shifted(bits, count):
        defined(0 <= count <= bits.width, "a shift by more than the width")
        return move(bits, count)

    return shifted


ARITHMETIC = {
    "+": add, "-": subtract, "*": multiply, "/": divide, "%": remainder, "&": operator.and_,
    "|": operator.or_, "^": operator.xor, "<<": shift(operator.lshift), ">>": shift(operator.rshift),
}
TESTS = {
    "=": operator.eq, "!=": operator.ne, "<=>": operator.eq,
    "<=": at_most, "<": lambda a, b: a != b and at_most(a, b),
    ">=": lambda a, b: at_most(b, a), ">": lambda a, b: a != b and at_most(b, a),
    "in": lambda item, items: item in items, "!in": lambda item, items: item not in items,
    "!!": lambda a, b: set(a).isdisjoint(b),
}


def binary(symbol, a, b):
    if symbol in TESTS:
        return TESTS[symbol](a, b)
    if isinstance(a, str):
        code = ARITHMETIC[symbol](ord(a), ord(b))
        defined(is_scalar(code), "arithmetic that leaves the characters")
        return chr(code)
    result = ARITHMETIC[symbol](a, b)
    if (isinstance(result, tuple) and len(result) > LONGEST
            or isinstance(result, int) and result.bit_length() > LONGEST):
        raise Undecided("a value grows too large")
    for operand in (a, b):
        if isinstance(operand, Bits):
            return Bits(result, operand.width)
    return result


def unary(symbol, a):
    if symbol == "|":
        return size(a)
    if isinstance(a, Bits):
        return Bits(-a if symbol == "-" else ~a, a.width)
    return -a if symbol == "-" else not a


def index(collection, key):
    if isinstance(collection, Multiset):
        return collection.get(key, 0)
    defined(key in (collection if isinstance(collection, Map) else range(len(collection))), "an index or key")
    return collection[key]


def update(collection, key, item):
    if isinstance(collection, Multiset):
        defined(item >= 0, "a negative count")
    if isinstance(collection, Map):
        return type(collection)({**collection, key: item})
    defined(0 <= key < len(collection), "an index")
    return collection[:key] + (item,) + collection[key + 1:]


def height(value):
    parts = value.fields if isinstance(value, Data) else value if isinstance(value, tuple) else ()
    return 1 + max(map(height, parts), default=0)


def falls(before, after):
    """Whether a measure has fallen. Of a datatype it asks only what its parts must have: less height."""
    for old, new in zip(before, after, strict=True):
        if old != new:
            if isinstance(old, int):
                return new < old and old >= 0
            weigh = height if isinstance(old, Data) else size
            if weigh(new) != weigh(old):
                return weigh(new) < weigh(old)
    return False
