"""Gives a generated program awkward names, which hide each other wherever that leaves its meaning alone.

The generator's names are all different, and the first letter of each says what it names:

    T type    C constructor    Q one that is always written with its type    d field    A type parameter
    k const   f func or rel    p proc    g global    a parameter or result    v local
    e existential or relational    b in a pattern    x bound by a quantifier or a lambda    i of a `for`
"""

from bisect import bisect_left
from collections import defaultdict
from random import Random

from .library import FUNCTIONS
from .parser import Parser
from .programs import BUILT_IN, OWN_NAME
from .tokens import NAME, TOKEN
from .words import PRELUDE, SUFFIXES, WORDS

TOP_LEVEL = "TCQkfpg"
# With such a name, these would be the declared thing and no new variable.
NEVER_HIDES = {"e": [*TOP_LEVEL, "built in"], "v": TOP_LEVEL, "b": "CQk"}
STARTS = ("func", "rel", "proc", "extern", "global", "const", "datatype", "type", "newtype")
NEVER_EXISTENTIAL = {*PRELUDE.split(), "range", "domain", "null", "this"}


def is_own(word):
    return OWN_NAME.fullmatch(word) and not BUILT_IN.fullmatch(word)


class Scopes:
    """Where each name stands, and the stretches of tokens in which it is in sight."""

    def __init__(self, text):
        parser = Parser(text)
        parser.program()
        self.words = words = parser.words
        self.places, self.extents, self.siblings = defaultdict(list), defaultdict(list), defaultdict(set)
        for position, word in enumerate(words):
            if NAME.fullmatch(word):
                self.places[word].append(position)
        self.starts = [position for position, token in enumerate(parser.tokens)
                       if token.column == 0 and token.text in STARTS] + [len(words)]
        for starts, end in parser.bindings:
            for name, start in starts.items():
                if is_own(name) and name[0] not in TOP_LEVEL:
                    self.extents[name].append((start, end))
                    self.siblings[name] |= set(starts)
        for name in self.places:
            if not is_own(name) or name[0] in TOP_LEVEL:
                self.extents[name] = [(-1, len(words) + 1)]
            elif name[0] in "aAved":
                self.extents[name] = [self.declaration(name)]

    def declaration(self, name):
        after = bisect_left(self.starts, self.places[name][0])
        return self.starts[after - 1], self.starts[after]

    def hides(self, inner, outer):
        """Whether a use of `outer` would be taken for `inner`, if they had one name."""
        return any(start <= place < end for start, end in self.extents[inner]
                   if any(first <= start and end <= last for first, last in self.extents[outer])
                   for place in self.places[outer] if not self.is_called_past(place, inner))

    def is_called_past(self, place, variable):
        """A call never means a variable that is plainly no function."""
        word, first = self.words[place], self.places[variable][0]
        is_func = word[0] == "f" if is_own(word) else word in FUNCTIONS
        return (is_func and self.words[place + 1] == "(" and self.words[place - 1] not in STARTS
                and is_own(variable) and variable[0] == "a"
                and self.words[first + 1:first + 4] in ([":", "int", ","], [":", "int", ")"]))

    def sources_of(self, name):
        """The names just before a bound variable comes into sight, such as `n` in `0..n`."""
        start = self.extents[name][0][0]
        return self.words[max(self.places[name][0], start - 12):start] if name[0] in "xib" else []

    def callees_of(self, name):
        start, end = self.extents[name][0]
        return [self.words[place] for place in range(start, end) if self.is_called_past(place, name)]

    def may_share(self, a, b):
        kinds = {a[0] if is_own(a) else "built in", b[0] if is_own(b) else "built in"}
        if "d" in kinds:
            return self.extents[a] != self.extents[b] if kinds == {"d"} else "built in" not in kinds
        if kinds == {"Q"}:
            return self.declaration(a) != self.declaration(b)
        if any(kind in kinds and kinds & set(others) for kind, others in NEVER_HIDES.items()):
            return False
        return b not in self.siblings[a] and not self.hides(a, b) and not self.hides(b, a)

    def overlap(self, a, b):
        return any(start < last and first < end
                   for start, end in self.extents[a] for first, last in self.extents[b])


def suits(word, kind):
    if kind == "e":
        return word not in NEVER_EXISTENTIAL and not word[0].isupper()
    return kind != "b" or not word[0].isupper()


def new_names(text, seed):
    """A new name for most of the program's own."""
    random, scopes = Random(seed), Scopes(text)
    names = sorted(filter(is_own, scopes.places),
                   key=lambda name: (name[0] not in TOP_LEVEL, scopes.places[name]))
    holders = defaultdict(list, {word: [word] for word in scopes.places if not is_own(word)})
    chosen = {}

    def proposal(name):
        close = [word for word in scopes.sources_of(name) if word in chosen]
        close += scopes.callees_of(name) if name[0] == "a" else []
        if close and random.random() < 0.3:
            word = random.choice(close)
            return chosen.get(word, word)
        roll = random.random()
        some = random.sample(list(chosen), min(len(chosen), 150))
        near = [other for other in some if scopes.overlap(name, other)]
        inner = [other for other in near if other[0] not in TOP_LEVEL]
        routines = [other for other in near if other[0] in "fp"]
        if roll < 0.45 and near and name[0] not in "TCkfpg":
            return chosen[random.choice(inner if roll < 0.3 and inner else near)]
        if roll > 0.85 and routines:
            return chosen[random.choice(routines)].rstrip("'") + random.choice(SUFFIXES)
        return random.choice(random.choice(WORDS)) + "'" * (random.random() < 0.12)

    for name in names:
        proposals = (proposal(name) for _ in range(8))
        chosen[name] = next((word for word in proposals if suits(word, name[0]) and word != "b'"
                             and all(scopes.may_share(name, other) for other in holders[word])), name)
        holders[chosen[name]].append(name)
    return chosen


def renamed(text, names):
    return "\n".join(TOKEN.sub(lambda word: names.get(word[0], word[0]), line) for line in text.split("\n"))
