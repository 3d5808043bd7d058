"""Writes the body of a random proc that is correct by construction.

A block is a list of lines. The methods named in SIMPLE and COMPOUND each write one statement, or a few that
belong together, and record in their Place the variables that then have values.
"""

from dataclasses import dataclass, field, replace

from .declarations import indented
from .expressions import bare
from .kinds import BOOL, INT, STRING, Type, type_of

SIMPLE = ("assign", "rotate", "introduce", "set_part", "set_global", "call", "call", "extern")
BRANCHES = ("if_chain", "match", "then")
LOOPS = ("while_counter", "while_true", "while_call", "for_range", "for_sequence")
COMPOUND = BRANCHES + LOOPS
RESULT_STYLES = ("return", "do", "early constraint", "late constraint")

# No proc runs many more statements than this, its callees' included.
MOST_WORK = 60


@dataclass
class Place:
    """What a statement may do at one point."""
    variables: dict  # those that have values, but for the globals
    assignable: list = field(default_factory=list)
    loops: int = 0
    restless: str = None  # what the innermost `ordered for` assigns first, which no constraint may name

    def inside(self, loops=0):
        return replace(self, variables=dict(self.variables), assignable=list(self.assignable),
                       loops=self.loops + loops)

    def add(self, name, type):
        self.variables[name] = type
        self.assignable.append(name)

    def fix(self, name, type):
        self.variables.pop(name, None)
        self.variables[name] = type
        self.assignable = [other for other in self.assignable if other != name]


class Body:
    """`extras` are functions from this and a Place to lines. Each is used once, in order."""

    def __init__(self, writer, proc, size, extras=()):
        self.writer, self.random, self.chance, self.fresh = writer, writer.random, writer.chance, writer.fresh
        self.proc, self.extras = proc, list(extras)
        self.size = size  # how many more branches and loops it gets
        self.style = writer.deal(RESULT_STYLES) if proc.type else "none"
        self.may_return = self.style != "late constraint"
        self.twin = None  # the kind of compound statement that must come again
        self.invariant = None  # a function from the variables to one more invariant, for the next loop

    def write(self):
        proc, writer = self.proc, self.writer
        place = Place(dict(proc.parameters))
        lines = self.introduce(place, [INT, writer.type()])
        if self.style == "do":
            lines.append(f"do {proc.result} := {self.value(proc.type, place)}")
            place.add(proc.result, proc.type)
        while self.size > 0 or self.extras:
            if self.extras and self.random.randint(0, self.size) == 0:
                lines += self.extras.pop(0)(self, place)
            else:
                lines += self.compound(place)
        lines += self.simple(place) + self.record(place.variables)
        if self.style == "return":
            lines.append(f"return {self.value(proc.type, place)}")
        elif self.style == "early constraint":
            lines = writer.definition(proc.result, proc.type, proc.parameters) + lines
        elif self.style == "late constraint":
            last = self.fresh("v")
            lines.append(f"do {last}: {proc.type} := {self.value(proc.type, place)}")
            inputs = {**proc.parameters, last: proc.type}
            lines = writer.definition(proc.result, proc.type, inputs, last) + lines
        return lines

    def visible(self, place):
        return {**self.writer.globals, **place.variables}

    def value(self, type, place):
        return bare(self.writer.of(type, self.visible(place), self.random.choice((0, 1, 1))))

    def filled(self, text, place):
        return self.writer.write(text, self.visible(place))

    def condition(self, place):
        return bare(self.writer.condition(self.visible(place)))

    def pick(self, place, type):
        return self.writer.variable(type, {name: place.variables[name] for name in place.assignable})

    # ---- Blocks

    def block(self, place, ending=None, is_scope=False):
        """Statements, a report of the state, and what `ending` writes, with any constraints among them."""
        constraints, parts, before = [], [], set(place.variables)
        if is_scope or self.chance(0.15):
            constraints, parts = self.define(place)
        parts.append(self.simple(place))
        if self.size > 0 and self.chance(0.5):
            parts.append(self.compound(place))
        names = [name for name in place.variables if name not in before or name[0] in "ib"]
        parts.append(self.record({name: place.variables[name] for name in names[-2:]}))
        if ending:
            parts.append(ending(place))
        for constraint in constraints:
            parts.insert(self.random.randint(0, len(parts) - bool(ending)), constraint)
        return indented(line for part in parts for line in part)

    def define(self, place):
        """Constraints on new relational variables, and the steps that give their inputs values.

        A definition holds throughout its block, so what it names is not assigned there a second time.
        """
        inputs = {name: type for name, type in place.variables.items()
                  if name not in place.assignable or name != place.restless and self.chance(0.3)}
        steps, constraints, defined = [], [], {}
        if self.chance(0.4):
            constraints.append(self.writer.claim({**self.writer.globals, **inputs}))
        if self.chance(0.5):
            late = self.fresh("v")
            steps.append([f"do {late}: int := {self.value(INT, place)}"])
            inputs[late] = INT
        for _ in range(self.random.randint(1, 2)):
            name, type = self.fresh("e"), self.writer.type("E")
            constraints.append(self.writer.definition(name, type, inputs))
            inputs[name] = defined[name] = type
        for name, type in inputs.items():
            if name in place.assignable or name not in place.variables:
                place.fix(name, type)
        return constraints, steps + [self.record(defined)]

    def record(self, variables):
        """Most reports go to a global, since an assignment is much cheaper to verify than an effect."""
        writer = self.writer
        if not writer.trace:
            return []
        parts = [writer.shown_briefly(type, name) for name, type in variables.items()
                 if self.proc.generic not in type.parts()]
        text = ' + " " + '.join([f'"{self.fresh("@")}"', *parts])
        return [f"do print({text})" if self.chance(0.1) else f"do {writer.trace} := {writer.trace} + {text}"]

    def jump(self, place):
        kind = self.writer.deal(("break", "continue", "return")) if place.loops else "return"
        if kind != "return":
            return [kind]
        if not self.may_return:
            return ["break"] if place.loops else []
        return [f"return {self.value(self.proc.type, place)}" if self.style == "return" else "return"]

    # ---- Simple statements

    def simple(self, place):
        self.proc.work += 4 ** place.loops
        return getattr(self, self.writer.deal(SIMPLE))(place) or self.introduce(place)

    def assignment(self, targets, place):
        values = [self.value(type, place) for type in targets.values()]
        # A comma would continue what a `::` began.
        values = [f"({value})" for value in values] if len(values) > 1 else values
        return [f"do {', '.join(targets)} := {', '.join(values)}"]

    def introduce(self, place, types=None):
        lines = []
        for type in types or [self.writer.type()]:
            name = self.fresh("v")
            is_inferred = type in (INT, BOOL, STRING) and self.chance(0.6)
            written = "" if is_inferred else f": {self.writer.spelled(type)}"
            lines.append(f"do {name}{written} := {self.value(type, place)}")
            place.add(name, type)
        return lines

    def assign(self, place):
        names = self.random.sample(place.assignable, min(len(place.assignable), self.random.randint(1, 3)))
        return names and self.assignment({name: place.variables[name] for name in names}, place)

    def rotate(self, place):
        """An assignment that goes wrong if its parts are done one after another, in any order."""
        names = [self.writer.drift] + [name for name in place.assignable if place.variables[name] == INT][-2:]
        self.random.shuffle(names)
        values = [f"{name} + {self.random.randint(1, 9)}" for name in names[1:] + names[:1]]
        return [f"do {', '.join(names)} := {', '.join(values)}"]

    def set_part(self, place):
        """Assigns an item, an entry or a field, which may lie inside another."""
        writer = self.writer
        targets = {name: self.visible(place)[name] for name in [*place.assignable, writer.store]}
        path = self.random.choice([name for name, type in targets.items() if type.name in ("seq", "map")
                                   or type.name in writer.datatypes and writer.constructors(type)[-1][2]])
        type, guards = targets[path], []
        for _ in range(2):
            if type.name == "seq":
                guards.append(f"|{path}| > 0")
                path, type = f"{path}[|{path}| - 1]", type.arguments[0]
            elif type.name == "map":
                key = writer.of(type.arguments[0], self.visible(place), 0)
                path, type = f"{path}[{key}]", type.arguments[1]
                break
            elif type.name in writer.datatypes and writer.constructors(type)[-1][2]:
                _, word, fields = writer.constructors(type)[-1]
                guards.append(f"{path}.{word}?")
                name, type = self.random.choice(list(fields.items()))
                path = f"{path}.{name}"
        return [f"if {' && '.join(guards)}: " * bool(guards) + f"do {path} := {self.value(type, place)}"]

    def set_global(self, place):
        writer = self.writer
        level = self.random.choice(("`int` % 1000", f"{writer.level} + `int` % 7", "abs(`int`)"))
        other = self.random.choice([name for name in writer.globals if name != writer.level])
        return [f"do {writer.level}, {other} := ({self.filled(level, place)}), "
                f"({self.value(writer.globals[other], place)})"]

    def extern(self, place):
        name, code = self.fresh("v"), self.filled("`int` % 300", place)
        lines = [f"do {name}: bytes := {self.value(type_of('bytes'), place)}",
                 f"do {name} := {self.writer.filler}({name}, {code}, min(|{name}|, 2))"]
        place.add(name, type_of("bytes"))
        return lines

    def call(self, place):
        repeats = 4 ** place.loops
        callees = [callee for callee in self.writer.procs
                   if self.proc.work + repeats * callee.work < MOST_WORK
                   and ("noreturn" in self.proc.clauses or "noreturn" not in callee.clauses)]
        if not callees:
            return None
        callee = self.random.choice(callees)
        self.proc.work += repeats * callee.work
        return self.call_of(callee, place)

    def call_of(self, callee, place, first=None):
        is_generic = callee.generic and callee is not self.proc
        given = {callee.generic.name: self.writer.type("E")} if is_generic else {}
        call = self.writer.call(callee, given, self.visible(place), first)
        if not callee.type or self.chance(0.1):
            return [f"do {call}"]
        type = callee.type.given(given)
        target = self.random.choice([self.pick(place, type), None, type == INT and self.writer.drift])
        if not target:
            target = self.fresh("v")
            place.add(target, type)
            return [f"do {target}: {type} := {call}"]
        return [f"do {target} := {call}"]

    # ---- Branches

    def compound(self, place):
        """Half the time the next one is of the same kind."""
        self.size -= 1
        kind = self.twin or self.writer.deal(LOOPS if self.invariant else COMPOUND)
        self.twin = kind if not self.twin and self.chance(0.5) else None
        return getattr(self, kind)(place)

    def branches(self, heads, place, is_complete):
        """One block under each (head, bound variables). One may jump; the rest may assign a new local."""
        name, type = self.fresh("v"), self.random.choice((INT, BOOL, STRING))
        introduces = is_complete and self.chance(0.6)
        may_jump = len(heads) > 1 and self.chance(0.7 if place.loops else 0.2)
        jumper = self.random.randrange(len(heads)) if may_jump else None
        lines = []
        for index, (head, bound) in enumerate(heads):
            inner = place.inside()
            for variable in bound.items():
                inner.fix(*variable)
            ending = (lambda end: self.assignment({name: type}, end)) if introduces else None
            if index == jumper and (place.loops or self.may_return):
                ending = self.jump
            lines += [head] + self.block(inner, ending)
        if introduces:
            place.add(name, type)
        return lines

    def if_chain(self, place):
        heads = [f"if {self.condition(place)}:"] + [f"else if {self.condition(place)}:"] * self.chance(0.4)
        heads += ["else:"] * self.chance(0.7)
        return self.branches([(head, {}) for head in heads], place, heads[-1] == "else:")

    def match(self, place):
        subject, patterns = self.writer.cases(self.visible(place))
        heads = [(f"case {text}:", bound) for text, bound in patterns]
        return [f"match {subject}:"] + indented(self.branches(heads, place, True))

    def then(self, place):
        before = self.assign(place) or self.introduce(place)
        return before + ["then:"] + self.block(place.inside(), is_scope=True)

    # ---- Loops

    def loop(self, head, place, inner, first, counter):
        """`first` comes before anything that could continue. Most bodies hold a jump."""
        def ending(end):
            return [f"if {self.condition(end)}:"] + indented(self.jump(end)) + self.rotate(end)

        invariant, self.invariant = self.invariant or self.chance(0.3) and self.writer.truth, None
        if invariant:
            head = head + [f"invariant {invariant({**self.visible(place), **counter})}"]
        body = indented(first) + self.block(inner, ending if self.chance(0.6) else None)
        return head[:-1] + [head[-1] + ":"] + body

    def counted(self, place, head, first):
        """A loop on the counter <c>, which starts from 0 to 3 and which the rest of the body cannot see."""
        name = self.fresh("v")
        start = f"do {name} := {self.filled('`int` % 4', place)}"
        lines = self.loop(head, place, place.inside(loops=1), first, {name: INT})
        place.add(name, INT)
        return [start] + [line.replace("<c>", name) for line in lines]

    def while_counter(self, place):
        if self.chance(0.5):
            return self.counted(place, ["while <c> > 0"], ["do <c> := <c> - 1"])
        return self.counted(place, ["while <c> != 3", "invariant <c> <= 3", "decreases 3 - <c>"],
                            ["do <c> := <c> + 1"])

    def while_true(self, place):
        return self.counted(place, ["while true", "decreases <c>"],
                            ["if <c> <= 0: break", "do <c> := <c> - 1"])

    def while_call(self, place):
        return self.counted(place, [f"while {self.writer.below}(<c>, 3)", "decreases 3 - <c>"],
                            ["do <c> := <c> + 1"])

    def ordered_for(self, place, source, type, changed, change):
        """The body changes what `source` was computed from."""
        inner, name = place.inside(loops=1), self.fresh("i")
        inner.fix(name, type)
        inner.restless = changed
        return self.loop([f"ordered for {name} in {source}"], place, inner, [change.replace("<i>", name)],
                         {name: INT} if ".." in source else {})

    def for_range(self, place):
        bound = self.pick(place, INT) or self.writer.drift
        forms = ("-1..{0} % 5 - 2", "{0} % 4..2", "{0}..{0} + `int` % 4", "{0} - 2..{0}")
        source = self.filled(self.random.choice(forms).format(bound), place)
        return self.ordered_for(place, source, INT, bound, f"do {bound} := {bound} + <i> % 3 + 1")

    def for_sequence(self, place):
        items, type = self.fresh("v"), Type("seq", (self.writer.type(),))
        before = f"do {items}: {type} := {self.writer.of(type, self.visible(place), 0)}"
        place.add(items, type)
        return [before] + self.ordered_for(place, items, type.arguments[0], items, f"do {items} := [<i>]")
