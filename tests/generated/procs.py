"""Writes procs, the globals that they share, and tasks."""

from .declarations import indented
from .funcs import Funcs
from .kinds import INT, STRING, type_of
from .statements import Body


class Procs(Funcs):
    def __init__(self, random):
        super().__init__(random)
        self.procs = []
        self.may_wait = self.chance(0.6)  # whether `main` is `noreturn`

    def add_state(self, is_traced):
        """The globals, and the procs that any body may call."""
        self.level, self.drift = self.add_global(INT, "5"), self.add_global(INT, "-3")
        self.store, other = self.add_global(type_of("map<int, int>")), self.type()
        self.globals = {self.level: INT, self.drift: INT, self.store: type_of("map<int, int>"),
                        self.add_global(other): other}
        self.trace = is_traced and self.add_global(STRING, '""')
        self.declare(f"invariant {self.level} >= 0")
        self.below, self.filler, n, limit, more, data, code, count = map(self.fresh, "ppaaaaaa")
        self.declare(f"proc {self.below}({n}: int, {limit}: int) -> {more}: bool",
                     f"ensures {more} <=> {n} < {limit}", f"ensures {self.level} = old({self.level}) + 1:",
                     f"  do {self.level} := {self.level} + 1", f"  return {n} < {limit}")
        self.declare(f"extern proc {self.filler}(inout {data}: bytes, {code}: i32, {count}: u64)",
                     'symbol "memset"', f"requires {count} <= |{data}|")

    def call(self, routine, given, variables, first=None):
        """A call, with no `var` in front of it."""
        return self.write(self.call_form(routine, given, first), variables)

    # ---- Procs

    def proc(self, extras=(), invariant=None, size=None):
        kind = self.deal(("plain", "no result", "generic", "requires", "noreturn", "plain"))
        types = self.parameter_types()[:1]
        proc = self.routine("proc", types, None if kind == "no result" else self.type("E"))
        if kind == "generic":
            self.make_generic(proc)
        elif kind == "requires":
            self.add_requires(proc)
        elif kind == "noreturn" and self.may_wait:
            proc.clauses.append("noreturn")
        if self.chance(0.2):
            truth = self.truth({**self.globals, **proc.parameters})
            proc.clauses.append(f"ensures old({self.level}) >= 0 && ({truth})")
        if self.trace and self.chance(0.3):
            extras = [lambda body, place: [f"if {proc.number} = 7: do exit({self.level} % 90)"]]
        body = Body(self, proc, self.random.choice((1, 1, 2)) if size is None else size, extras)
        body.invariant = invariant
        proc.body = body.write()
        return proc

    def recursive_procs(self):
        """One proc, or two that call each other."""
        count = self.deal((1, 1, 2))
        procs = [self.routine("proc", self.parameter_types()[:1], self.type("E")) for _ in range(count)]
        if count == 1 and self.chance(0.3):
            self.make_generic(procs[0])
        for proc, callee in zip(procs, reversed(procs)):
            def recurse(body, place, proc=proc, callee=callee):
                inner = place.inside()
                lines = body.call_of(callee, inner, f"{proc.number} - 1")
                lines += body.record(dict([inner.variables.popitem()]))
                return [f"if {proc.number} > 0:"] + indented(lines)

            proc.first = "`int` % 3"
            proc.clauses += [f"decreases {proc.number}"] * (count == 2 or self.chance(0.5))
            proc.body = Body(self, proc, self.random.randint(0, 1), [recurse]).write()
        for proc in procs:
            proc.work = 3 * max(each.work for each in procs)
        return procs

    def publish_proc(self, proc):
        self.declare(self.text_of(proc))
        self.procs.append(proc)
        return proc

    # ---- Tasks

    def tasks(self):
        """A proc that spawns others and outlasts them. The order of their output depends on no clock."""
        turn, done, count = self.add_global(INT, "0"), self.add_global(INT, "0"), 3
        child = self.routine("proc", [])
        child.body = [f'do println("child " + show({child.number}) + " " + show({turn}))',
                      f"do {done} := {done} + 1"]
        self.declare(self.text_of(child))
        workers = [self.worker(turn, done, child, count) for _ in range(self.random.randint(1, 2))]
        parent = self.routine("proc", [])
        parent.body = [f"do {turn}, {done} := 0, 0"] + [
            f"do spawn {self.call(self.random.choice(workers), {}, parent.parameters, str(number))}"
            for number in self.random.sample(range(count), count)]
        if self.may_wait:
            parent.clauses.append("noreturn")
            parent.body += [f"do wait_until({turn} >= 2)", f'do println("parent " + show({turn}))',
                            f"do wait_until({done} = {2 * count})"]
        else:
            parent.body += [f"ordered for {self.fresh('i')} in 0..1000:", f"  if {done} = {2 * count}: break",
                            "  do sleep(1)"]
        return parent

    def worker(self, turn, done, child, count):
        """Each takes two turns. It waits for no later one than its own, so some task can always go on."""
        worker = self.routine("proc", [self.type()])
        n = worker.number

        def take_turn(start):
            def lines(body, place):
                wait = f"do wait_until({turn} >= {n} + {start - self.random.randint(0, 1)})"
                return [wait] * self.may_wait + [f'do println("worker " + show({n}) + " " + show({turn}))',
                                                 f"do {turn} := {turn} + 1"]
            return lines

        def spawn(body, place):
            return [f"do spawn {child.name}({n} + 10)"]

        worker.clauses = ["noreturn"] * self.may_wait + [f"requires {n} >= 0"]
        body = Body(self, worker, self.random.randint(0, 1), [take_turn(0), spawn, take_turn(count)])
        body.may_return = False
        worker.body = body.write() + [f"do {done} := {done} + 1"]
        self.declare(self.text_of(worker))
        return worker
