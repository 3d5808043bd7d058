"""Writes the body of a random proc that is correct by construction.

A block is a list of lines. The methods named in SIMPLE and COMPOUND each write one statement, or a few that
belong together, and record in their Place the variables that then have values.
"""

from dataclasses import dataclass, field, replace

from .expressions import BOOL, INT, LIST, SHAPE, TABLE, TYPES, bare, shown

GLOBALS = {"level": INT, "drift": INT, "store": TABLE}
SIMPLE = ("assign", "assign", "rotate", "introduce", "set_element", "set_global", "call", "call")
BRANCHES = ("if_chain", "match", "then", "then")
LOOPS = ("while_counter", "while_true", "while_call", "for_range", "for_range", "for_sequence")
COMPOUND = BRANCHES + LOOPS

# No proc runs many more statements than this, its callees' included.
MOST_WORK = 400


@dataclass
class Signature:
    name: str
    parameters: dict
    result: str  # its type, or None
    is_recursive: bool = False
    is_noreturn: bool = False
    work: int = 1


@dataclass
class Place:
    """What a statement may do at one point."""
    variables: dict  # those that have values, but for the globals
    assignable: list = field(default_factory=list)
    depth: int = 0
    loops: int = 0
    restless: str = None  # what the innermost `ordered for` assigns first, which no constraint may name

    def inside(self, loops=0):
        return replace(self, variables=dict(self.variables), assignable=list(self.assignable),
                       depth=self.depth + 1, loops=self.loops + loops)

    def add(self, name, type):
        self.variables[name] = type
        self.assignable.append(name)

    def fix(self, name, type):
        self.variables.pop(name, None)
        self.variables[name] = type
        self.assignable = [other for other in self.assignable if other != name]

    def visible(self):
        return {**GLOBALS, **self.variables}


class Deck:
    """Deals every card before it repeats one, so that even a small program has them all."""

    def __init__(self, random, cards):
        self.random, self.cards, self.left = random, cards, []

    def deal(self):
        self.left = self.left or self.random.sample(self.cards, len(self.cards))
        return self.left.pop()


def indented(lines):
    return ["  " + line for line in lines]


class Body:
    def __init__(self, writer, signature, size):
        self.random, self.expressions, self.decks = writer.random, writer.expressions, writer.decks
        self.callees = list(writer.procs)
        self.signature = signature
        self.size = size  # how many more branches and loops it gets
        self.names = 0
        self.style = self.decks["result"].deal() if signature.result else "none"

    def write(self):
        place = Place(dict(self.signature.parameters))
        lines = self.introduce(place, [INT, LIST, self.random.choice(TYPES)])
        parameters, result = self.signature.parameters, self.signature.result
        if self.style == "do":
            lines.append(f"do r := {self.value(result, place)}")
            place.add("r", result)
        recursion = [self.recurse] if self.signature.is_recursive else []
        while self.size > 0 or recursion:
            if recursion and self.random.randint(0, self.size) == 0:
                lines += recursion.pop()(place)
            else:
                lines += self.compound(place) + self.simple(place)
        lines.append(f'do println("{self.signature.name} " + trace + {shown(place.variables)})')
        lines.append('do trace := ""')
        if self.style == "return":
            lines.append(f"return {self.value(result, place)}")
        elif self.style == "early constraint":
            lines = self.expressions.definition("r", result, parameters) + lines
        elif self.style == "late constraint":
            lines.append(f"do last := {self.value(result, place)}")
            lines = self.expressions.definition("r", result, {**parameters, "last": result}) + lines
        return lines

    def fresh(self, prefix):
        self.names += 1
        return f"{prefix}{self.names}"

    def chance(self, probability):
        return self.random.random() < probability

    def operand(self, type, place):
        return self.expressions.any(type, place.visible())

    def value(self, type, place):
        return bare(self.operand(type, place))

    def condition(self, place):
        return bare(self.expressions.of(BOOL, place.visible(), self.random.choice((1, 1, 2))))

    def pick(self, place, type):
        return self.expressions.name(type, {name: place.variables[name] for name in place.assignable})

    # ---- Blocks

    def block(self, place, ending=None, is_scope=False):
        """Statements, a report of the state, and what `ending` writes, with any constraints among them."""
        constraints, parts = [], []
        if is_scope or self.chance(0.25):
            constraints, parts = self.define(place)
        parts.append(self.simple(place))
        if self.size > 0 and place.depth < 3 and self.chance(0.6):
            parts.append(self.compound(place))
        parts.append(self.report(place))
        if ending:
            parts.append(ending(place))
        for constraint in constraints:
            parts.insert(self.random.randint(0, len(parts) - bool(ending)), constraint)
        return indented(line for part in parts for line in part)

    def define(self, place):
        """Constraints on new relational variables, and the steps that give their inputs values.

        A constraint holds throughout its block, so what it names is not assigned there a second time.
        """
        inputs = {name: type for name, type in place.variables.items()
                  if name not in place.assignable or name != place.restless and self.chance(0.3)}
        steps, constraints = [], []
        if self.chance(0.5):
            late = self.fresh("v")
            steps.append([f"do {late} := {self.value(INT, place)}"])
            inputs[late] = INT
        for _ in range(self.random.randint(1, 3)):
            name, type = self.fresh("a"), self.random.choice(TYPES)
            constraints.append(self.expressions.definition(name, type, inputs))
            inputs[name] = type
        for name, type in inputs.items():
            if name in place.assignable or name not in place.variables:
                place.fix(name, type)
        defined = dict(list(inputs.items())[-len(constraints):])
        return constraints, steps + [[f'do trace := trace + {shown(defined)} + ";"']]

    def report(self, place):
        """Most reports go to `trace`, since an assignment is much cheaper to verify than an effect."""
        names = list(place.variables)
        chosen = {name: place.variables[name] for name in [self.random.choice(names)] + names[-2:]}
        text = f'"{self.fresh("@")} " + {shown(chosen)} + ";"'
        return [f"do print({text})" if self.chance(0.2) else f"do trace := trace + {text}"]

    def jump(self, place):
        kind = self.decks["jump"].deal() if place.loops else "return"
        if kind != "return":
            return [kind]
        if self.style == "late constraint":
            return ["break"] if place.loops else []
        state = f"do trace := trace + {shown({name: place.variables[name] for name in place.assignable})}"
        result = f" {self.value(self.signature.result, place)}" if self.style == "return" else ""
        return [state] * bool(place.assignable) + [f"return{result}"]

    # ---- Simple statements

    def simple(self, place):
        self.signature.work += 4 ** place.loops
        return getattr(self, self.decks["simple"].deal())(place) or self.introduce(place)

    def assignment(self, targets, place):
        values = [self.value(type, place) for type in targets.values()]
        return [f"do {', '.join(targets)} := {', '.join(values)}"]

    def introduce(self, place, types=None):
        targets = {self.fresh("v"): type for type in types or [self.random.choice(TYPES)]}
        lines = self.assignment(targets, place)
        for name, type in targets.items():
            place.add(name, type)
            if len(targets) == 1 and self.chance(0.3):
                lines = [lines[0].replace(name, f"{name}: {type}", 1)]
        return lines

    def assign(self, place):
        names = self.random.sample(place.assignable, min(len(place.assignable), self.random.randint(1, 3)))
        return names and self.assignment({name: place.variables[name] for name in names}, place)

    def rotate(self, place):
        """An assignment that goes wrong if its parts are done one after another, in any order."""
        names = ["drift"] + [name for name in place.assignable if place.variables[name] == INT][-2:]
        self.random.shuffle(names)
        values = [f"{name} + {self.random.randint(1, 9)}" for name in names[1:] + names[:1]]
        return [f"do {', '.join(names)} := {', '.join(values)}"]

    def set_element(self, place):
        items = self.pick(place, LIST)
        if items and self.chance(0.3):
            return [f"if |{items}| > 0: do {items}[|{items}| - 1] := {self.value(INT, place)}"]
        table = self.pick(place, TABLE) or "store"
        return [f"do {table}[{self.operand(INT, place)} % 3] := {self.value(INT, place)}"]

    def set_global(self, place):
        form = self.random.choice(("{} % 1000", "level + {} % 7", "abs({})"))
        level = form.format(self.operand(INT, place))
        return [f"do level, drift := {level}, {self.value(INT, place)}"]

    def call(self, place):
        repeats = 4 ** place.loops
        callees = [callee for callee in self.callees
                   if self.signature.work + repeats * callee.work < MOST_WORK
                   and (self.signature.is_noreturn or not callee.is_noreturn)]
        if not callees:
            return None
        callee = self.random.choice(callees)
        self.signature.work += repeats * callee.work
        return self.call_of(callee, place, f"{self.operand(INT, place)} % 3")

    def call_of(self, callee, place, depth):
        arguments = [depth if name == "depth" else self.value(type, place)
                     for name, type in callee.parameters.items()]
        call = f"{callee.name}({', '.join(arguments)})"
        if not callee.result or self.chance(0.1):
            return [f"do {call}"]
        targets = [self.pick(place, callee.result), None, {INT: "drift", TABLE: "store"}.get(callee.result)]
        target = self.random.choice(targets)
        if not target:
            target = self.fresh("v")
            place.add(target, callee.result)
        return [f"do {target} := {call}"]

    def recurse(self, place):
        inner = place.inside()
        lines = self.call_of(self.signature, inner, "depth - 1")
        return ["if depth > 0:"] + indented(lines + self.report(inner))

    # ---- Branches

    def compound(self, place):
        self.size -= 1
        return getattr(self, self.decks["compound"].deal())(place)

    def branches(self, heads, place, is_complete):
        """One block under each (head, bound variables). One may jump; the rest may assign a new local."""
        name, type = self.fresh("v"), self.random.choice(TYPES)
        introduces = is_complete and self.chance(0.7)
        jumper = self.random.randrange(len(heads)) if self.chance(0.7 if place.loops else 0.2) else None
        lines = []
        for index, (head, bound) in enumerate(heads):
            inner = place.inside()
            for variable in bound.items():
                inner.fix(*variable)
            ending = (lambda end: self.assignment({name: type}, end)) if introduces else None
            if index == jumper and (place.loops or self.style != "late constraint"):
                ending = self.jump
            lines += [head] + self.block(inner, ending)
        if introduces:
            place.add(name, type)
        return lines

    def if_chain(self, place):
        heads = [f"if {self.condition(place)}:", f"else if {self.condition(place)}:"]
        heads += ["else:"] * self.chance(0.7)
        return self.branches([(head, {}) for head in heads], place, len(heads) == 3)

    def match(self, place):
        size, label = self.fresh("b"), self.fresh("b")
        line = f"case Line({size}):", {size: INT}
        cases = self.random.choice((
            [("case Dot:", {}), line, (f"case Box({size}, {label}):", {size: INT, label: "string"})],
            [(f"case Box(0, {label}):", {label: "string"}), line, ("case _:", {})]))
        subject = self.expressions.fill(
            "if <int name> % 4 = 0 then Dot else if <bool> then <shape> else Box(<int> % 3, <text>)",
            place.visible(), 1)
        lines = [f"match ({subject}):"]
        if self.chance(0.5):
            name = self.fresh("v")
            place.add(name, SHAPE)
            lines = [f"do {name} := {subject}", f"match {name}:"]
        return lines + indented(self.branches(cases, place, True))

    def then(self, place):
        before = self.assign(place) or self.introduce(place)
        return before + ["then:"] + self.block(place.inside(), is_scope=True)

    # ---- Loops

    def loop_body(self, inner, first=()):
        """`first` comes before anything that could continue. Most bodies hold a jump."""
        def ending(place):
            jump = self.jump(place)
            return [f"if {self.condition(place)}:"] + indented(jump) + self.rotate(place)

        return indented(first) + self.block(inner, ending if self.chance(0.75) else None)

    def counted(self, place, head, first):
        """A loop on the counter <c>, which starts from 0 to 3 and which the rest of the body cannot see."""
        inner = place.inside(loops=1)
        name = self.fresh("c")
        start = f"do {name} := {self.operand(INT, place)} % 4"
        lines = [line.replace("<c>", name) for line in head + self.loop_body(inner, first)]
        place.add(name, INT)
        return [start] + lines

    def while_counter(self, place):
        if self.chance(0.5):
            return self.counted(place, ["while <c> > 0:"], ["do <c> := <c> - 1"])
        return self.counted(place, ["while <c> != 3", "invariant <c> <= 3", "decreases 3 - <c>:"],
                            ["do <c> := <c> + 1"])

    def while_true(self, place):
        return self.counted(place, ["while true", "decreases <c>:"],
                            ["if <c> <= 0: break", "do <c> := <c> - 1"])

    def while_call(self, place):
        if self.signature.is_noreturn:
            return ["while spend():"] + self.loop_body(place.inside(loops=1))
        return self.counted(place, ["while below(<c>, 3)", "decreases 3 - <c>:"], ["do <c> := <c> + 1"])

    def ordered_for(self, place, source, changed, change):
        """The body changes what `source` was computed from. The variable may hide another."""
        inner = place.inside(loops=1)
        hidden = [name for name, type in place.variables.items()
                  if type == INT and name[0] in "inv" and name != changed]
        name = self.random.choice(hidden[-2:]) if hidden and self.chance(0.4) else self.fresh("i")
        inner.fix(name, INT)
        inner.restless = changed
        return [f"ordered for {name} in {source}:"] + self.loop_body(inner, [change.replace("<i>", name)])

    def for_range(self, place):
        bound = self.pick(place, INT) or "drift"
        forms = ("-1..{0} % 5 - 2", "{0} % 4..2", "{0}..{0} + {1} % 4", "{0} - 2..{0}")
        source = self.random.choice(forms).format(bound, self.operand(INT, place))
        return self.ordered_for(place, source, bound, f"do {bound} := {bound} + <i> % 3 + 1")

    def for_sequence(self, place):
        items = self.fresh("v")
        before = f"do {items} := if {self.condition(place)} then {self.value(LIST, place)} else []"
        place.add(items, LIST)
        return [before] + self.ordered_for(place, items, items, f"do {items} := recent([<i> + 1] + {items})")
