"""Writes a program's types, consts, globals and externs, and the funcs that turn a value into text."""

from .expressions import Deck, Expressions, bare, form
from .kinds import BOOL, INT, SORTABLE, STRING, Type, type_of, types_of

COMPOUNDS = ("seq<T>", "set<K>", "multiset<K>", "map<K, T>", "(T, U)", "Option<T>", "Result<T>", "fn<int, T>",
             "map<int, int>", "fn<int, int>", "B", "set<E>")

# Each of these is shown by a func, which is proved once. Rarer ones are shown in place.
COMMON = types_of("seq<int>; bytes; set<int>; map<int, int>")

EXTERNS = (
    ("labs", "({a}: i64) -> {r}: i64", ["requires {a} > -1000", "ensures {r} >= 0"],
     "{f}(`int` % 0x1_0000_0000_0000 - 999) as int"),
    ("ffs", "({a}: i32) -> {r}: i32", [], "{f}(`int` % 5000 - 2500) as int"),
    ("toupper", "({a}: i32) -> {r}: i32", ["requires 0 <= {a} < 128"], "{f}(`char` as int % 128) as int"),
    ("strnlen", "({a}: bytes, {b}: u64) -> {r}: u64", ["requires {b} <= |{a}|", "ensures {r} <= {b}"],
     "$d bytes -- |$d[..{f}($d, min(|$d|, 5))]|"),
)


def indented(lines):
    return ["  " + line for line in lines]


class Declarations(Expressions):
    """Keeps the declarations that have been written. Later ones may use any of them."""

    def __init__(self, random):
        super().__init__(random)
        self.declarations = []
        self.datatypes = {}  # name: (type parameter, [(how to write a constructor, its name, its fields)])
        self.bases = {}  # of each subset type and newtype
        self.aliases = {}
        self.showers = {}
        self.decks = {}

    def deal(self, cards):
        return self.decks.setdefault(cards, Deck(self.random, cards)).deal()

    def declare(self, *lines):
        self.declarations.append("\n".join(lines))

    def spelled(self, type):
        return self.aliases[type] if type in self.aliases and self.chance(0.5) else str(type)

    def listed(self, variables):
        return ", ".join(f"{name}: {self.spelled(type)}" for name, type in variables.items())

    # ---- Types

    def add_type(self, type, leaves):
        self.types += [type]
        self.leaves += [form(type, leaf) for leaf in leaves]

    def add_compound(self):
        pattern = type_of(self.deal(COMPOUNDS))
        letters = [part.name for part in pattern.parts() if len(part.name) == 1]
        type = pattern.given({letter: self.type(letter) for letter in letters})
        if len(list(type.parts())) <= 5:
            self.types.append(type)
            if self.chance(0.2):
                self.aliases[type] = self.fresh("T")
                self.declare(f"type {self.aliases[type]} = {type}")

    def add_range(self, word):
        """A subset type or a newtype of some integers."""
        name, variable = self.fresh("T"), self.fresh("x")
        low = self.random.choice((0, 0, 1, -4, 250))
        count = self.deal((10, 6, 2**64, 200, 2**31))
        is_even = low % 2 == 0 and self.chance(0.25)
        test = f"{low} <= {variable} < {low + count}" + f" && {variable} % 2 = 0" * is_even
        self.declare(f"{word} {name} = {variable}: int | {test}" + f" witness {low}" * (low > 0))
        type, step = Type(name), 1 + is_even
        self.bases[name] = INT
        self.add_type(type, [f"(`int` % {count // step} * {step} + {low}) as {name}"])
        self.offer(INT, f"`{name}` as int")
        self.offer(type, f"$v {name} -- if $v > {low + 2} then ($v as int - 2) as {name} else $v")
        bound = f"@d {name} -- "
        self.offer(BOOL, f"{bound}forall @d: {name} | @d < {low + 4} :: `bool @d`")
        self.offer(type_of("set<int>"), f"{bound}set @d: {name} | @d <= {low + 4} && `bool @d` :: @d as int")
        if count <= 200 and low == 0:
            self.offer(BOOL, f"$v {name}; {bound}exists @d: {name} :: @d >= 2 && @d - 2 = $v")
        self.risks += [form(INT, f"(`int` + {edge}) as {name} as int") for edge in (low, low + count - 4)]

    def add_nonempty(self):
        """A typed `var` makes its values, since `as` cannot convert to a subset of sequences."""
        name, variable = self.fresh("T"), self.fresh("x")
        self.declare(f"type {name} = {variable}: seq<int> | |{variable}| > 0 witness [1]")
        self.bases[name] = type_of("seq<int>")
        self.add_type(Type(name), [f"var @x: {name} := [`int`] + `seq<int>`; @x"])
        self.offer(INT, f"`{name}`[0]")
        self.risks.append(form(INT, f"var @x: {name} := `seq<int>`; 0"))

    def add_datatype(self, shape):
        """An "enumeration", a "record", a "variant" or a generic "tree"."""
        name, parameter = self.fresh("T"), Type(self.fresh("A")) if shape == "tree" else None
        own = Type(name, (parameter,) if parameter else ())
        is_qualified = self.chance(0.4)
        rows = {"enumeration": [[], [], []], "record": [[INT, self.type()]],
                "variant": [[], [self.type()], [INT, self.type()]],
                "tree": [[], [own, parameter, own]]}[shape]
        constructors = []
        for types in rows:
            word = self.fresh("Q" if is_qualified else "C")
            constructors.append((f"{name}.{word}" if is_qualified else word, word,
                                 {self.fresh("d"): type for type in types}))
        self.declare(f"datatype {own} = " + " | ".join(
            word + f"({self.listed(fields)})" * bool(fields) for _, word, fields in constructors))
        self.datatypes[name] = parameter, constructors
        if not all(self.has_equality(type) for types in rows for type in types):
            self.without_equality.add(name)
        self.offer_datatype(Type(name, (self.type("E"),) if parameter else ()))

    def constructors(self, type):
        parameter, constructors = self.datatypes[type.name]
        given = {parameter.name: type.arguments[0]} if parameter else {}
        return [(written, word, {name: part.given(given) for name, part in fields.items()})
                for written, word, fields in constructors]

    def offer_datatype(self, type):
        constructors, own = self.constructors(type), hole(type)
        first, letters, bound, cases, made = constructors[0][0], iter("xyzuvw"), [], [], []
        for written, word, fields in constructors:
            names = {f"@{next(letters)}": part for part in fields.values()}
            bound += [f"{name} {spelling(part)}" for name, part in names.items()]
            cases.append(f"case {word}{bracketed(names)} => `{' '.join(['T', *names])}`")
            parts = [first if part == type else hole(part) for part in fields.values()]
            made.append(written + bracketed(parts))
            for name, part in fields.items():
                head = f"$v {spelling(type)} -- if $v.{word}? then "
                self.offer(part, f"{head}$v.{name} else {hole(part)}")
                self.offer(type, f"{head}$v.({name} := {hole(part)}) else $v")
            if fields:
                named = [f"{name} := {hole(part)}" for name, part in fields.items()]
                self.offer(type, written + bracketed(map(hole, fields.values())))
                self.offer(type, written + bracketed(reversed(named)))
                if len(constructors) > 1:
                    self.risks.append(form(INT, f"var @x := {own}.{next(iter(fields))}; 0"))
        self.add_type(type, ["".join(f"if `bool` then {text} else " for text in made[:0:-1]) + made[0]])
        self.offer(Type("T"), f"{'; '.join(bound)} -- match {own} {{ {' '.join(cases)} }}")
        if not bound:
            self.offer(BOOL, f"@x {type} -- exists @x: {type} :: @x != {own} && `bool @x`")

    # ---- Values

    def add_const(self):
        name, type = self.fresh("k"), self.deal((INT, None, None)) or self.type()
        value = bare(self.of(type, {}, self.random.randint(0, 1)))
        self.declare(f"const {name}{'' if type == INT else f': {type}'} := {value}")
        self.offer(type, name)

    def add_function_value(self):
        """A func that is used by its name alone. In an equation, a prelude name would be an existential."""
        type = self.type()
        self.offer(Type("->", (type, STRING)), self.shower(type))
        self.types.append(Type("->", (type, STRING)))

    def add_global(self, type, value=None):
        name = self.fresh("g")
        self.declare(f"global {name}: {self.spelled(type)} = {value or bare(self.of(type, {}, 0))}")
        return name

    def add_extern(self):
        symbol, header, clauses, use = EXTERNS[self.deal(range(len(EXTERNS)))]
        names = {"f": self.fresh("f"), **{letter: self.fresh("a") for letter in "abr"}}
        lines = ["extern func {f}" + header, f'symbol "{symbol}"', *clauses]
        self.declare(*(line.format(**names) for line in lines))
        self.offer(INT, use.format(**names))

    # ---- Showing values

    def shown(self, type, value, may_call=True):
        """A string that tells the value from others, as an operand."""
        if type.name in self.datatypes or type in COMMON and may_call:
            return f"{self.shower(type)}({value})"
        if type == STRING:
            return value
        if type == BOOL:
            return f"[if {value} then 'y' else 'n']"
        if type.name in ("char", "real"):
            return f"[{value}]" if type.name == "char" else f"show(({value} * 1000.0).Floor)"
        if not type.arguments:
            base = self.bases.get(type.name, INT)
            return f"show({value}{' as int' * (type != INT)})" if base == INT else self.shown(base, value)
        name = self.fresh("b")
        return f"(var {name}: {type} := {value}; {self.shown_parts(type, name)})"

    def shown_parts(self, type, name):
        first, last = type.arguments[0], type.arguments[-1]
        if type.name == "()":
            return '"(" + ' + ' + " " + '.join(
                self.shown(part, f"{name}.{at}") for at, part in enumerate(type.arguments)) + ' + ")"'
        if type.name in ("Option", "Result"):
            return f'if {name}.ok() then {self.shown(first, f"{name}.value")} else "none"'
        if type.name == "->":
            return self.shown(last, f"{name}({self.of(first, {}, 0)})")
        if type.name != "seq" and first not in SORTABLE:
            return f"show(|{name}|)"
        items, index, x = self.fresh("b"), self.fresh("x"), self.fresh("x")
        source = {"seq": name, "set": f"sorted_elements({name})", "map": f"sorted_keys({name})",
                  "multiset": f"sorted_elements(set {x} <- {name})"}[type.name]
        item = f"{items}[{index}]"
        text = self.shown(first, item)
        if type.name == "map":
            text += f' + ":" + (if {item} in {name} then {self.shown(last, f"{name}[{item}]")} else "")'
        elif type.name == "multiset":
            text += f' + ":" + show({name}[{item}])'
        return (f"var {items}: seq<{first}> := {source}; "
                f'"[" + join(seq(|{items}|, {index} => {text}), ",") + "]"')

    def shower(self, type):
        """The name of a func from that type to `string`."""
        if type not in self.showers:
            name, value, result = self.fresh("f"), self.fresh("a"), self.fresh("a")
            self.showers[type] = name
            self.declare(f"func {name}({value}: {type}) -> {result}: string:",
                         *indented(self.showing(type, value, result)))
        return self.showers[type]

    def showing(self, type, value, result):
        if type.name not in self.datatypes:
            return [f"{result} = {self.shown(type, value, may_call=False)}"]
        lines = [f"match {value}:"]
        for number, (_, word, fields) in enumerate(self.constructors(type)):
            names = {self.fresh("b"): part for part in fields.values()}
            parts = "".join(f' + {self.shown(part, name)} + "/"' for name, part in names.items())
            lines.append(f'  case {word}{bracketed(names)}: {result} = "<{number}"{parts}')
        return lines

    def shown_briefly(self, type, name):
        """For procs, whose proofs repeat each expression many times."""
        is_compound = type != STRING and self.bases.get(type.name, type).arguments
        return f"{self.shower(type)}({name})" if is_compound else self.shown(type, name)


def spelling(type):
    """As a form writes it."""
    name = {"->": "fn", "()": "tuple"}.get(type.name, type.name)
    return f"{name}<{', '.join(map(spelling, type.arguments))}>" if type.arguments else name


def hole(type):
    return f"`{spelling(type)}`"


def bracketed(parts):
    text = ", ".join(parts)
    return f"({text})" if text else ""
