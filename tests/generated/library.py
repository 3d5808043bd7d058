"""The prelude and a few functions of libc, as docs/prelude.md and C's manual describe them."""

import re
from functools import cmp_to_key

from .values import Data, Violation

SPACE = " \t\n\v\f\r"

DATATYPES = {
    "Option": {"None": [], "Some": [("value", (None, 0))]},
    "Result": {"Success": [("value", (None, 0))], "Failure": []},
}
RANGES = {"nat": (0, None), "byte": (0, 255), "char": (0, 0x10FFFF),
          **{f"u{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
          **{f"i{bits}": (-2**(bits - 1), 2**(bits - 1) - 1) for bits in (8, 16, 32, 64)}}


def requires(condition):
    if not condition:
        raise Violation("requires", "of the prelude")


def option(value):
    return Data("Option", "None") if value is None else Data("Option", "Some", (value,))


def as_str(items):
    return "".join(item if isinstance(item, str) else chr(item) for item in items)


def on_text(change):
    """Lets a function from a str to a str, or to several, take a string or bytes."""
    def changed(items):
        def like(text):
            return tuple(text if items and isinstance(items[0], str) else map(ord, text))

        result = change(as_str(items))
        return like(result) if isinstance(result, str) else tuple(map(like, result))

    return changed


def power(base, exponent):
    requires(exponent >= 0)
    return base**exponent


def log(base, n):
    requires(base >= 2 and n >= 1)
    return 0 if n < base else 1 + log(base, n // base)


def position(items, part):
    return next((i for i in range(len(items) + 1) if items[i:i + len(part)] == part), None)


def split(items, separator):
    requires(separator)
    at = position(items, separator)
    return (items,) if at is None else (items[:at],) + split(items[at + len(separator):], separator)


def parse_int(items):
    return option(int(as_str(items)) if re.fullmatch("[-+]?[0-9]+", as_str(items)) else None)


FUNCTIONS = {
    "abs": abs, "min": min, "max": max, "pow": power, "log": log, "sum": sum,
    "bit_and": lambda a, b: a & b, "bit_or": lambda a, b: a | b, "bit_xor": lambda a, b: a ^ b,
    "bit_not": lambda a: ~a,
    "shift_left": lambda a, count: a * power(2, count), "shift_right": lambda a, count: a // power(2, count),
    "show": lambda n: tuple(str(n)), "parse_int": parse_int,
    "utf8": lambda s: tuple(as_str(s).encode()),
    "text": lambda data: tuple(bytes(data).decode(errors="replace")),
    "is_digit": lambda c: "0" <= as_str([c]) <= "9", "is_space": lambda c: as_str([c]) in SPACE,
    "is_letter": lambda c: as_str([c]).isascii() and as_str([c]).isalpha(),
    "lower": on_text(lambda s: re.sub("[A-Z]+", lambda run: run[0].lower(), s)),
    "upper": on_text(lambda s: re.sub("[a-z]+", lambda run: run[0].upper(), s)),
    "trim": on_text(lambda s: s.strip(SPACE)), "words": on_text(lambda s: re.findall(f"[^{SPACE}]+", s)),
    "lines": on_text(lambda s: [re.sub(r"\r?\n", "", line) for line in re.findall(r"[^\n]*\n|[^\n]+", s)]),
    "lex_less": lambda a, b: a < b,
    "starts_with": lambda s, part: s[:len(part)] == part,
    "ends_with": lambda s, part: s[::-1][:len(part)] == part[::-1],
    "index_of": lambda s, part: option(position(s, part)),
    "contains": lambda s, part: position(s, part) is not None, "split": split,
    "join": lambda parts, separator: sum((separator + part for part in parts), ())[len(separator):],
    "reverse": lambda s: s[::-1], "repeat": lambda s, count: s * count,
    "pad_left": lambda s, width, fill: (fill,) * (width - len(s)) + s,
    "pad_right": lambda s, width, fill: s + (fill,) * (width - len(s)),
    **dict.fromkeys(("sorted", "sorted_keys", "sorted_elements"), lambda items: tuple(sorted(items))),
    "sorted_by": lambda s, less: tuple(sorted(s, key=cmp_to_key(lambda a, b: less(b, a) - less(a, b)))),
    "get": lambda table, key, fallback: table.get(key, fallback),
}

# By symbol. Each gives a list: the result, if it is declared to have one, and then what is `inout`.
LIBC = {
    "labs": lambda n: [abs(n)],
    "ffs": lambda n: [(n & -n).bit_length()],
    "toupper": lambda code: [code - 32 * (97 <= code <= 122)],
    "strnlen": lambda data, limit: [(data[:limit] + (0,)).index(0)],
    "memset": lambda data, code, count: [(code % 256,) * count + data[count:]],
}
