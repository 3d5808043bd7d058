"""The generator's view of types. In a form, a single capital letter stands for any type of its class."""

import re
from collections import namedtuple


class Type(namedtuple("Type", "name arguments", defaults=[()])):
    def __str__(self):
        parts = ", ".join(map(str, self.arguments))
        if self.name == "->":
            return f"({self.arguments[0]}) -> {self.arguments[1]}".replace("(int) ->", "int ->")
        if self.name == "()":
            return f"({parts})"
        text = f"{self.name}<{parts}>" if parts else self.name
        return {"seq<char>": "string", "seq<byte>": "bytes"}.get(text, text)

    def parts(self):
        yield self
        for argument in self.arguments:
            yield from argument.parts()

    def given(self, chosen):
        return chosen.get(self.name) or Type(self.name, tuple(part.given(chosen) for part in self.arguments))


def type_of(text):
    """A function's type is written `fn<A, B>` here."""
    text = text.replace("string", "seq<char>").replace("bytes", "seq<byte>")
    words = re.findall(r"\w+|[<>]", text.replace("(", "tuple<").replace(")", ">"))[::-1]

    def read():
        name, arguments = words.pop(), []
        if words and words[-1] == "<":
            words.pop()
            while words[-1] != ">":
                arguments.append(read())
            words.pop()
        return Type({"tuple": "()", "fn": "->"}.get(name, name), tuple(arguments))

    return read()


def types_of(text):
    return [type_of(part) for part in text.split(";")]


INT, BOOL, STRING, INTS, TRUTH = types_of("int; bool; string; seq<int>; truth")
SORTABLE = types_of("int; int; int; char; byte; string")
TEXTS = types_of("string; bytes")
VECTORS = types_of("bv8; bv8; bv5; bv16; bv32; bv64")
SCALARS = types_of("int; int; int; int; bool; bool; string; seq<int>; seq<int>; nat; char; byte; real; bytes")


def unify(pattern, type, chosen, admits):
    if len(pattern.name) == 1:
        return admits(pattern.name, type) and chosen.setdefault(pattern.name, type) == type
    return (pattern.name == type.name and len(pattern.arguments) == len(type.arguments)
            and all(unify(*pair, chosen, admits) for pair in zip(pattern.arguments, type.arguments)))
