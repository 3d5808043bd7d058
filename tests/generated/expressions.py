"""Writes random expressions from the forms. `variables` maps the names in sight to their types."""

import re
from collections import defaultdict, namedtuple

from . import forms
from .kinds import BOOL, INT, SCALARS, SORTABLE, TEXTS, TRUTH, VECTORS, Type, type_of, unify

Form = namedtuple("Form", "type names text")

HOLE = re.compile(r"`([^`]+)`|([$@][a-z])\b|#([A-Z])\b")
# The prover does not see that two of these with the same text are equal.
OPAQUE = re.compile(r"@[a-z]\b.*(::|\|)|\) =>|seq\(|fn<")


def form(type, text):
    names, _, text = text.rpartition(" -- ")
    return Form(type, tuple((part.split()[0], type_of(part.split(maxsplit=1)[1]))
                            for part in names.split(";") if part), text)


def table(text):
    found, type = [], None
    for line in text.strip().split("\n"):
        if line.startswith(" "):
            found.append(form(type, line.strip()))
        else:
            type = type_of(line)
    return found


LEAVES, RISKS = table(forms.LEAVES), table(forms.RISKS)
FORMS = table(forms.OPERATIONS + forms.BINDERS.lstrip() + forms.TRUTHS.lstrip())


def bare(expression):
    """The expression without brackets around the whole of it. All but a name or a literal has them."""
    return expression[1:-1] if expression.startswith("(") else expression


class Deck:
    """Deals every card before it repeats one, so that even a small program has many."""

    def __init__(self, random, cards):
        self.random, self.cards, self.left = random, list(cards), []

    def deal(self):
        self.left = self.left or self.random.sample(self.cards, len(self.cards))
        return self.left.pop()


class Expressions:
    def __init__(self, random):
        self.random = random
        self.types = list(SCALARS)  # those that variables are given
        self.without_equality = {"->"}
        self.leaves, self.risks, self.offered = list(LEAVES), list(RISKS), []
        self.written = defaultdict(list)  # the expressions that each form has given
        self.count = 0
        self.is_plain = False

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self, prefix):
        """The letter says what kind of name it is: see renaming.py."""
        self.count += 1
        return f"{prefix}{self.count}"

    # ---- Types

    def has_equality(self, type):
        return not any(part.name in self.without_equality for part in type.parts())

    def admits(self, letter, type):
        if letter in "TUE":
            return type.name != "truth" and (letter != "E" or self.has_equality(type))
        return type in {"K": SORTABLE, "X": TEXTS, "B": VECTORS}[letter]

    def type(self, letter="T", variables=None):
        """Often the type of a variable in sight, so that it gets used."""
        pool = {"K": SORTABLE, "X": TEXTS, "B": VECTORS}.get(letter, self.types)
        near = [part for type in (variables or {}).values() for part in type.parts() if part in pool]
        near = near if self.chance(0.5) else []
        return self.random.choice([type for type in near if self.admits(letter, type)]
                                  or [type for type in pool if self.admits(letter, type)])

    # ---- Expressions

    def offer(self, type, text):
        """Adds a form that uses one of the program's own declarations."""
        self.offered.append(form(type, text))

    def variable(self, type, variables):
        names = [name for name in variables if variables[name] == type]
        # The latest variables are the likeliest, so that what a block or a quantifier binds gets used.
        return self.random.choices(names, [2**rank for rank in range(len(names))])[0] if names else None

    def choose(self, choices, type):
        """The form of that type that has been used least, and the types that its letters then stand for."""
        fitting = [(form, chosen) for form in choices for chosen in [{}]
                   if unify(form.type, type, chosen, self.admits)
                   and not (self.is_plain and choices is not self.leaves and OPAQUE.search(str(form)))]
        return min(fitting, key=lambda pair: len(self.written[pair[0]]) + 1.5 * self.random.random(),
                   default=None)

    def of(self, type, variables, depth=None):
        depth = self.random.choice((0, 1, 1, 1, 2)) if depth is None else depth
        if depth > 0 or type.name == "truth":
            found = self.chance(0.25) and self.choose(self.offered, type) or self.choose(FORMS, type)
            return self.fill(*found, variables, depth - 1)
        name = self.variable(type, variables)
        if name and not (type == INT and self.chance(0.15)):
            return name
        return self.fill(*self.choose(self.leaves, type), variables, -1)

    def plain(self, type, variables):
        """An expression that the prover sees to be equal to a copy of itself."""
        self.is_plain = True
        text = self.of(type, variables)
        self.is_plain = False
        return text

    def condition(self, variables):
        return self.of(BOOL, variables, self.random.choice((0, 1, 1)))

    def rarest(self, variables, offered=0.4):
        """The type and the text of an expression whose form has been used least."""
        own = [form for form in self.offered if form.type != TRUTH]
        form = min(own if self.chance(offered) else FORMS,
                   key=lambda form: len(self.written[form]) + self.random.random())
        letters = [part.name for part in form.type.parts() if len(part.name) == 1]
        chosen = {letter: self.type(letter, variables) for letter in letters}
        type = BOOL if form.type == TRUTH else form.type.given(chosen)
        return type, self.fill(form, chosen, variables, self.random.choice((0, 0, 1)))

    def risk(self, variables):
        return self.fill(*self.choose(self.risks, INT), variables, 0)

    def write(self, text, variables):
        """Fills a form that is not in the tables, and puts no brackets around it."""
        return bare(self.fill(form(INT, text), {}, variables, 0, is_operand=True))

    def fill(self, form, chosen, variables, depth, is_operand=False):
        declared, names, lets = dict(form.names), {}, []

        def settled(type):
            for part in type.parts():
                if len(part.name) == 1 and part.name not in chosen:
                    chosen[part.name] = self.type(part.name, variables)
            return type.given(chosen)

        def operand(type, variables):
            return self.of(type, variables, self.random.randint(0, max(depth, 0)))

        def named(word):
            if word not in names:
                type = settled(declared.get(word, INT))
                name = word[0] == "$" and self.chance(0.85) and self.variable(type, variables)
                names[word] = name or self.fresh("b" if word[0] == "$" or is_pattern(word) else "x"), type
                if word[0] == "$" and not name:
                    lets.append(f"var {names[word][0]}: {type} := {bare(operand(type, variables))}; ")
            return names[word]

        def is_pattern(word):
            return re.search(rf"(var|case) [^`=]*{word}\b", form.text)

        def filling(hole):
            inside, word, letter = hole.groups()
            if not inside:
                return named(word)[0] if word else str(settled(Type(letter)))
            if inside in forms.CONSTANTS:
                return str(self.random.choice(forms.CONSTANTS[inside]))
            type, *bound = re.split(r" (?=@)", inside)
            return operand(settled(type_of(type)), {**variables, **dict(map(named, bound))})

        text = HOLE.sub(filling, form.text)
        self.written[form].append(text)
        is_literal = re.fullmatch(r"`(digit|letter|word)`", form.text) or text.isdigit()
        return text if is_literal and not is_operand else f"({''.join(lets)}{text})"
