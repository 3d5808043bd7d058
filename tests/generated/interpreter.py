"""Runs a parsed program by walking its tree, as docs/language.md reads, and tests each claim as it goes.

A step is a Python generator, which yields what its task waits for.
"""

from collections import deque, namedtuple
from contextlib import suppress

from .constraints import EFFECTS, Solver, assigned_in
from .library import as_str
from .parser import blocks_in, parse_expression
from .values import NoValue, Scope, Undecided, Violation, falls

Outcome = namedtuple("Outcome", "stdout status")

# A turn ends by itself after 256 effects, and which of the runtime's own count is not documented.
LONGEST_TURN = 200


class Jump(Exception):
    def __init__(self, kind, status=None):
        self.kind, self.status = kind, status


class Run(Scope):
    """One run of a block of a proc."""

    def __init__(self, parent, known, block):
        super().__init__(parent, known, block.owns)
        self.constraints = block.constraints
        self.frame = parent.frame


class Frame(Scope):
    """The locals of one call, and the types that they were given."""

    def __init__(self, parent, proc, locals):
        super().__init__(parent, {}, locals)
        self.frame, self.proc, self.types = self, proc, {proc.result: proc.result_type}


def lines_in(block):
    for line in block.lines:
        yield line
        for inner in blocks_in(line):
            yield from lines_in(inner)


class Interpreter(Solver):
    def __init__(self, program, arguments=()):
        super().__init__(program)
        self.words = tuple(map(tuple, arguments))
        self.output = []
        self.globals = Scope()
        self.ready, self.waiting = deque(), []
        self.effects_this_turn = 0
        self.awaited = set()  # the globals that the conditions of `wait_until`s name
        self.has_changed = False
        for routine in program.routines.values():
            for line in lines_in(routine.body) if routine.body else ():
                if line[0] == "do" and line[3][0][:2] == ("call", ("name", "wait_until")):
                    self.awaited |= line[3][0].free

    def run(self, call="main()"):
        """Runs one call of a proc, a func or a rel from the start of the program."""
        for name, (type, initial) in self.program.globals.items():
            self.globals.known[name] = self.fitted(self.value(initial, Scope()), type)
        self.check("global invariant", self.program.invariants, self.globals)
        try:
            self.schedule(self.first_task(parse_expression(call)))
        except Jump as jump:
            return Outcome("".join(self.output), jump.status)

    def first_task(self, call):
        routine = self.routine_of(call, self.globals)
        scope = routine and self.accepts(
            routine, self.arguments(routine.parameters, call[2], self.globals), self.globals)
        if routine and not scope:
            raise Undecided("it does not accept these arguments")
        if routine and routine.kind == "rel":
            results = self.results(routine, scope)
        else:
            results = yield from self.answers_of(call, self.globals)
        raise Jump("exit", results[0] if results else 0)

    # ---- Tasks

    def schedule(self, main):
        """First in, first out. All that wait look again after a turn that assigned an awaited global."""
        self.ready.append((main, []))
        while self.ready:
            task, self.calls = self.ready.popleft()
            self.effects_this_turn = 0
            wait = next(task, None)
            if wait:
                (self.waiting if wait == "change" else self.ready).append((task, self.calls))
            if self.has_changed:
                self.ready += self.waiting
                self.waiting, self.has_changed = [], False
        raise Undecided("every task waits")

    def count_effect(self):
        self.effects_this_turn += 1
        if self.effects_this_turn > LONGEST_TURN and (self.ready or self.waiting):
            raise Undecided("the turn may end here")

    def effect(self, name, arguments, scope):
        self.seen[name] += 1
        self.count_effect()
        if name == "wait_until":
            while not self.value(arguments[0], scope):
                self.seen["a wait that blocks"] += 1
                yield "change"
            return []
        match name, *self.on_seq(scope, arguments):
            case ["args"]:
                return [self.words]
            case "exit", status:
                if not 0 <= status <= 255:
                    raise Violation("requires", "exit")
                raise Jump("exit", status)
            case "sleep", time:
                yield from ["time"] * (time > 0)
            case _, text:
                self.output.append(as_str(text) + "\n" * (name == "println"))
        return []

    # ---- Calls

    def is_event(self, node, scope):
        if routine := self.routine_of(node, scope):
            return routine.kind.endswith("proc")
        return node[0] == "call" and self.declared(node[1], scope) in EFFECTS - set(self.program.consts)

    def answers_of(self, node, scope):
        if not self.is_event(node, scope):
            return [self.value(node, scope)]
        if proc := self.routine_of(node, scope):
            return (yield from self.perform(proc, self.arguments(proc.parameters, node[2], scope)))
        return (yield from self.effect(node[1][1], [argument for _, argument in node[2]], scope))

    def perform(self, proc, arguments):
        scope = self.enter(proc, arguments, self.globals)
        if not proc.body:
            self.seen[proc.kind] += 1
            self.count_effect()
            self.calls.pop()
            return self.call_c(proc, arguments)
        scope.known["old globals"] = Scope(None, self.globals.known)
        assigned = set(assigned_in(proc.body))
        if proc.result in assigned or any(line[0] == "return" and line[1] for line in lines_in(proc.body)):
            assigned.add(proc.result)
        frame = Frame(scope, proc, assigned - (set(self.program.globals) - {proc.result}))
        try:
            yield from self.run_block(proc.body, frame)
        except Jump as jump:
            if jump.kind != "return":
                raise
        if proc.result:
            self.seen["result by " + ("a step" if proc.result in assigned else "a constraint")] += 1
            scope.known[proc.result] = self.fitted(self.on_name(frame, proc.result), proc.result_type)
        self.check("ensures", proc.clauses["ensures"], scope)
        self.calls.pop()
        return [scope.known[proc.result]] if proc.result else []

    # ---- Blocks

    def keep_constraints(self, scope):
        """Imposes those of each block around whose assigned variables all have values."""
        if isinstance(scope.parent, Run):
            self.keep_constraints(scope.parent)
        frame = scope.frame
        unset = {name for name in frame.open - set(frame.known) if scope.owner(name) is frame}
        with suppress(NoValue):
            self.settle([line for line in scope.constraints if not line.free & unset], scope)

    def run_block(self, block, parent, bound=()):
        scope = Run(parent, bound, block)
        self.keep_constraints(scope)
        for step in block.steps:
            self.seen[step[0]] += 1
            yield from getattr(self, "run_" + step[0])(scope, *step[1:]) or ()

    def assign(self, scope, names, values):
        frame = scope.frame
        for name, value in zip(names, values):
            if name in frame.open:
                frame.known[name] = self.fitted(value, frame.types.get(name))
            elif name != "_":
                self.globals.known[name] = self.fitted(value, self.program.globals[name][0])
                self.has_changed |= name in self.awaited
        if not frame.open.issuperset(names):
            self.check("global invariant", self.program.invariants, self.globals)
        self.keep_constraints(scope)

    def run_do(self, scope, targets, type, sources):
        names, values = [name for _, name in targets], []
        for source in sources:
            values += yield from self.answers_of(source, scope)
        self.seen["simultaneous assignment"] += len(names) > 1
        if type:
            scope.frame.types[names[0]] = type
        self.assign(scope, names, values)

    def run_spawn(self, scope, call):
        proc = self.routine_of(call, scope)
        self.count_effect()
        self.ready.append((self.perform(proc, self.arguments(proc.parameters, call[2], scope)), []))

    def run_if(self, scope, *parts):
        block, bound = self.branch(("if", *parts), scope)
        return self.run_block(block, scope, bound)

    def run_match(self, scope, *parts):
        block, bound = self.branch(("match", *parts), scope)
        return self.run_block(block, scope, bound)

    def run_then(self, scope, block):
        return self.run_block(block, scope)

    def run_return(self, scope, result):
        if result:
            self.assign(scope, [scope.frame.proc.result], [self.value(result, scope)])
        raise Jump("return")

    def run_break(self, scope):
        raise Jump("break")

    def run_continue(self, scope):
        raise Jump("continue")

    # ---- Loops

    def iterate(self, body, scope, bound, had_values):
        """Gives whether the loop goes on."""
        for name in set(scope.frame.known) - had_values:
            del scope.frame.known[name]
        try:
            yield from self.run_block(body, scope, bound)
        except Jump as jump:
            if jump.kind not in ("break", "continue"):
                self.seen[f"{jump.kind} from a loop"] += 1
                raise
            return jump.kind == "continue"
        return True

    def run_while(self, scope, condition, invariants, measures, body):
        had_values, before, states = set(scope.frame.known), None, set()
        self.seen["call as a condition"] += self.is_event(condition, scope)
        while True:
            self.check("invariant", invariants, scope)
            measure = self.on_seq(scope, measures)
            if before and not falls(before, measure):
                raise Violation("decreases", "of a loop")
            state = repr((scope.frame.known, self.globals.known))
            if state in states and not scope.frame.proc.clauses["noreturn"]:
                raise Violation("decreases", "a loop never ends")
            before = measure
            states.add(state)
            if not (yield from self.answers_of(condition, scope))[0]:
                return
            if not (yield from self.iterate(body, scope, {}, had_values)):
                return

    def run_ordered(self, scope, name, source, invariants, body):
        had_values, items = set(scope.frame.known), self.value(source, scope)
        is_span = source[0] == "span"
        self.seen[("" if items else "empty ") + ("span" if is_span else "sequence") + " loop"] += 1
        for item in items:
            self.check("invariant", invariants, Scope(scope, {name: item}))
            if not (yield from self.iterate(body, scope, {name: item}, had_values)):
                return
        last = {name: max(items.start, items.stop)} if is_span else {}
        self.check("invariant", invariants, Scope(scope, last))
