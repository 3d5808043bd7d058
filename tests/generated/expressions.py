"""Writes random expressions that have a value whatever their variables hold.

A product has one small factor, and a string or sequence extends at most one other, so values stay printable.
"""

import re

INT, BOOL, TEXT, LIST, TABLE, SHAPE = "int", "bool", "string", "seq<int>", "map<int, int>", "Shape"
TYPES = (INT, INT, INT, INT, BOOL, TEXT, LIST, LIST, TABLE, SHAPE)
SHOWN = {INT: "show({})", BOOL: "show_flag({})", TEXT: "{}", LIST: "show_list({})",
         TABLE: "show_table({0}, sorted_keys({0}))", SHAPE: "show_shape({})"}

# Each lies at the edge of a machine word, or beyond.
BIG = (2**31 - 1, 2**31, -2**31, 2**32, 2**63 - 1, -2**63, 2**64, 10**25 + 7)
WORDS = ('""', '"a"', '"bc"', '"é"', '"#"', r'"\""', r'"\\"', '"{0}"', '"𝄞"')

# A hole is <kind>, for any expression, or <kind name>, for one variable that is the same throughout.
FORMS = {
    INT: (
        "(<int> + <int>)", "(<int> - <int>)", "(<int> - <int> - <int> * <divisor>)", "(<int> * <divisor>)",
        "(<int> / <divisor>)", "(<int> % <divisor>)", "(-<int name> / <divisor> + <int>)", "(<int> + <big>)",
        "(<int> / (abs(<int name>) + 1))", "(<int> % (-1 - abs(<int name>)))", "min(<int>, <int>)",
        "max(<int>, <int>)", "|<list name>|", "|<text name>|", "|<table name>|",
        "(if <bool> then <int> else <int>)",
        "(if 0 <= <int name> % 4 < |<list name>| then <list name>[<int name> % 4] else <int>)",
        "(if <int name> % 3 in <table name> then <table name>[<int name> % 3] else <int>)",
        "(if <shape name>.Line? then <shape name>.size else <int>)",
    ),
    BOOL: (
        "(<int name> % 2 = 0)", "(<int> % 3 != 1)", "(<int name> < <int>)", "(<int> >= <int name>)",
        "(0 < <int> % 5 <= 2)", "(<bool> && <bool>)", "(<bool> || <bool>)", "(<bool> => <bool>)",
        "(<bool> <=> <bool>)", "!<bool name>", "(<int> % 3 in <table name>)", "(<int> in <list name>)",
        "<shape name>.Box?", "(<shape name> = <shape>)", "(|<text name>| % 2 = 1)",
    ),
    TEXT: (
        "show(<int name>)", "(<text> + <word>)", "(show(<int name> % 10) + <text>)",
        "(if <bool> then <text> else <text>)",
    ),
    LIST: (
        "[<int>, <int>]", "[<int>, <int>, <int>]", "recent(<list> + [<int>])", "recent([<int>] + <list>)",
        "(if |<list name>| > 0 then <list name>[1..] else <list>)", "(if <bool> then <list> else [])",
        "(if |<list name>| > 1 then <list name>[1 := <int>] else <list>)",
    ),
    TABLE: ("map[<int> % 3 := <int>]", "<table name>[<int> % 3 := <int>]", "map[0 := <int>, 2 := <int>]"),
    SHAPE: (
        "Line(<int>)", "Box(<int> % 2, <text>)", "(if <bool> then <shape> else <shape>)",
        "(if <int name> % 3 = 0 then Dot else <shape>)",
    ),
}
KINDS = {"int": INT, "bool": BOOL, "text": TEXT, "list": LIST, "table": TABLE, "shape": SHAPE}
IDLE = re.compile(r"\b(\w+) (else|<|>=|-|=|=>|<=>|&&|\|\|) \1\)")  # such as (x - x)
HOLE = re.compile(r"<(\w+)( name)?>")


def bare(expression):
    """The expression without brackets around the whole of it."""
    depth = 0
    for position, character in enumerate(expression):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return expression[1:-1] if 0 < position == len(expression) - 1 else expression
    return expression


class Expressions:
    """`variables` maps names to types, and always has an int. An expression may be used as an operand."""

    def __init__(self, random):
        self.random = random
        self.forms = {type: list(forms) for type, forms in FORMS.items()}

    def offer(self, type, form):
        self.forms[type] += [form, form]

    def name(self, type, variables):
        names = [name for name in variables if variables[name] == type]
        # The latest variables are the likeliest, so that what a block defines gets used.
        return self.random.choices(names, range(1, len(names) + 1))[0] if names else None

    def of(self, type, variables, depth=1):
        if depth > 0:
            text = self.fill(self.random.choice(self.possible(type, variables)), variables, depth - 1)
            return self.of(type, variables, depth) if IDLE.search(text) else text
        if type == INT and self.random.random() < 0.2:
            return str(self.random.randint(-3, 9))
        return self.name(type, variables) or self.fill({
            BOOL: "(<int name> % 2 = 1)", TEXT: "<word>", LIST: "[<int name>, 1]",
            TABLE: "map[1 := <int name>]", SHAPE: "Line(<int name>)"}[type], variables)

    def any(self, type, variables):
        return self.of(type, variables, self.random.choice((0, 1, 1, 1, 2)))

    def possible(self, type, variables):
        present = set(variables.values())
        return [form for form in self.forms[type]
                if all(KINDS[kind] in present for kind, is_name in HOLE.findall(form) if is_name)]

    def fill(self, form, variables, depth=0):
        names = {kind: self.name(type, variables) for kind, type in KINDS.items()}
        constants = {"divisor": (2, 3, 7, -2, -5), "big": BIG, "word": WORDS}

        def filling(hole):
            kind, is_name = hole.groups()
            if kind in constants:
                return str(self.random.choice(constants[kind]))
            return names[kind] if is_name else self.of(KINDS[kind], variables, self.random.randint(0, depth))

        return HOLE.sub(filling, form)

    def equation(self, name, value):
        return self.random.choice((f"{name} = {value}", f"{value} = {name}"))

    def definition(self, name, type, variables):
        """The lines of one constraint that fixes `name` from the last of the variables, and maybe others."""
        def equation():
            value = ""
            while list(variables)[-1] not in re.findall(r"\w+", value):
                value = self.any(type, variables)
            return self.equation(name, value)

        if self.random.random() < 0.25:
            return [f"if {bare(self.of(BOOL, variables))}:", f"  {equation()}", "else:", f"  {equation()}"]
        return [equation()]


def shown(variables):
    return ' + " " + '.join(SHOWN[type].format(name) for name, type in variables.items())
