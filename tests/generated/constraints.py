"""Runs funcs and rels: reads values off constraints by the documented rules, and tests every other line."""

from . import library
from .evaluator import Evaluator
from .grammar import free_in
from .parser import Block, blocks_in
from .quantifiers import assignments, candidates
from .values import NoValue, Scope, Undecided, Violation, falls

DEEPEST = 60
EFFECTS = {"print", "println", "args", "exit", "sleep", "wait_until"}
BUILT_IN = {"old", "domain", "range", *EFFECTS, *library.FUNCTIONS}


def assigned_in(block):
    for line in block.steps:
        if line[0] == "do":
            yield from (name for _, name in line[1])
        for inner in blocks_in(line):
            yield from assigned_in(inner)


def place(names, block):
    """Gives each name to the innermost block that holds all its uses."""
    inner_names = {inner: set() for line in block.lines for inner in blocks_in(line)}
    block.owns = set()
    for name in names:
        lines = [line for line in block.lines if name in line.free]
        inners = [inner for line in lines for inner in blocks_in(line) if name in inner.free]
        heads = [line[1] if line[0] == "match" else [part for part in line if not isinstance(part, Block)]
                 for line in lines]
        (inner_names[inners[0]] if len(inners) == 1 and name not in free_in(heads) else block.owns).add(name)
    for inner, its_names in inner_names.items():
        place(its_names, inner)


class Solver(Evaluator):
    def __init__(self, program):
        super().__init__(program)
        self.calls = []  # (routine, arguments, measure)
        self.answers = {}
        declared = {*BUILT_IN, *self.constructors, *self.datatypes, *program.consts, *program.globals,
                    *program.routines}
        for routine in program.routines.values():
            if routine.body:
                own = {routine.result, *dict(routine.parameters), *assigned_in(routine.body)}
                place(routine.body.free - declared - own, routine.body)

    def check(self, kind, claims, scope):
        for claim in claims:
            self.seen[kind] += 1
            if not self.value(claim, scope):
                raise Violation(kind, claim)

    # ---- Fixing values

    def is_open(self, node, scope):
        owner = scope.owner(node[1]) if node[0] == "name" else None
        return owner is not None and node[1] not in owner.known

    def fix(self, node, value, scope):
        owner = scope.owner(node[1])
        owner.parts.pop(node[1], None)
        owner.known[node[1]] = value

    def fix_parts(self, node, parts, scope):
        """`parts` is a list of items, or a dict of fields with the constructor under None."""
        scope.owner(node[1]).parts[node[1]] = parts
        if isinstance(parts, list):
            if None not in parts:
                self.seen["fixed by items"] += 1
                self.fix(node, tuple(parts), scope)
        elif None not in parts.values():
            self.seen["fixed by fields"] += 1
            (type, constructor), *fields = parts.values()
            self.fix(node, self.construct(type, constructor, fields), scope)

    def can_define(self, target, scope):
        match target:
            case "tuple", items:
                return any(self.can_define(item, scope) for item in items)
            case "unary", "|", whole:
                return self.is_open(whole, scope) and not self.parts_of(whole, scope)
            case (("index" | "field"), whole, _):
                return bool(self.parts_of(whole, scope))
        return self.is_open(target, scope)

    def define(self, target, value, scope):
        if not self.can_define(target, scope):
            if self.value(target, scope) != value:
                raise Violation("constraint", target)
        elif target[0] == "name":
            self.fix(target, value, scope)
        elif target[0] == "tuple":
            self.seen["fixed in a tuple"] += 1
            for pair in zip(target[1], value.fields, strict=True):
                self.define(*pair, scope)
        elif target[0] == "unary":
            if value < 0:
                raise Violation("constraint", "a negative length")
            self.fix_parts(target[2], [None] * value, scope)
        else:
            parts = self.parts_of(target[1], scope)
            key = self.value(target[2], scope) if target[0] == "index" else target[2]
            if key not in (range(len(parts)) if target[0] == "index" else parts):
                raise Violation("definedness", "an index or a field")
            if parts[key] is None:
                parts[key] = value
                self.fix_parts(target[1], parts, scope)
            elif parts[key] != value:
                raise Violation("constraint", target)

    def impose(self, claim, scope):
        """Makes an expression true, or finds that it is."""
        match claim:
            case "binary", "&&", left, right:
                return self.settle([("claim", left), ("claim", right)], scope)
            case "binary", "=>", left, right:
                return self.value(left, scope) and self.impose(right, scope)
            case "binary", ("=" | "<=>"), left, right:
                for target, source in ((left, right), (right, left)):
                    callee = self.routine_of(source, scope)
                    if self.can_define(target, scope) and not self.can_define(source, scope) and not (
                            callee and callee.kind == "rel"):
                        return self.define(target, self.value(source, scope), scope)
            case "name", _ if self.is_open(claim, scope):
                return self.fix(claim, True, scope)
            case "unary", "!", operand if self.is_open(operand, scope):
                return self.fix(operand, False, scope)
            case "call", ("field", data, "ok"), [] if self.is_open(data, scope):
                return self.impose(("test", data, "Some"), scope)
            case "test", data, name if self.is_open(data, scope):
                if not self.parts_of(data, scope):
                    type = self.calls[-1][0].result_type[0]
                    fields = dict.fromkeys(field for field, _ in self.datatypes[type][name])
                    return self.fix_parts(data, {None: (type, name), **fields}, scope)
        return self.check("constraint", [claim], scope)

    def branch(self, line, scope):
        """The block that an `if` or `match` chooses, and the variables that it binds."""
        if line[0] == "if":
            return line[2] if self.value(line[1], scope) else line[3], {}
        return self.case_for(self.value(line[1], scope), line[2])

    def hold(self, line, scope):
        if line[0] == "claim":
            return self.impose(line[1], scope)
        self.seen[f"{line[0]} constraint"] += 1
        if line[0] == "for":
            runs = [(line[4], {line[1]: item}) for item in self.value(line[2], scope)]
        else:
            runs = [self.branch(line, scope)]
        for block, bound in runs:
            self.settle(block.lines, Scope(scope, bound, block.owns))

    @staticmethod
    def outline(scope):
        """Changes whenever something more is known in this scope or around it."""
        counts = []
        while scope:
            counts.append((len(scope.known), repr(scope.parts)))
            scope = scope.parent
        return counts

    def settle(self, lines, scope):
        """Imposes the lines in whatever order works. Raises NoValue if some must wait."""
        while lines:
            before, waiting = self.outline(scope), []
            for line in lines:
                try:
                    self.hold(line, scope)
                except NoValue:
                    waiting.append(line)
            if len(waiting) == len(lines) and self.outline(scope) == before:
                raise NoValue()
            lines = waiting

    # ---- Calls

    def accepts(self, routine, arguments, outer=None):
        """The scope of a call, or None if the routine does not take these arguments."""
        scope = Scope(outer, zip(dict(routine.parameters), arguments, strict=True), {routine.result})
        fit = all(self.fits(value, type) for value, (_, type) in zip(arguments, routine.parameters))
        is_met = fit and all(self.value(claim, scope) for claim in routine.clauses["requires"])
        return scope if is_met else None

    def enter(self, routine, arguments, outer=None):
        for value, (_, type) in zip(arguments, routine.parameters, strict=True):
            self.fitted(value, type)
        self.seen["requires"] += bool(routine.clauses["requires"])
        scope = self.accepts(routine, arguments, outer)
        if not scope:
            raise Violation("requires", routine.name)
        measure = self.on_seq(scope, routine.clauses["decreases"])
        callers = [call for call in self.calls if call[0] is routine]
        if callers:
            is_direct = self.calls[-1][0] is routine
            self.seen[f"{'recursive' if is_direct else 'mutual'} {routine.kind}"] += 1
            if is_direct and measure and not falls(callers[-1][2], measure):
                raise Violation("decreases", routine.name)
            if routine.kind == "func" and any(call[1] == repr(arguments) for call in callers):
                raise Violation("decreases", f"{routine.name} never ends")
        if len(self.calls) > DEEPEST:
            raise Undecided("the calls are too deep")
        self.calls.append((routine, repr(arguments), measure))
        return scope

    def apply(self, func, arguments):
        key = func.name, repr(list(arguments))
        if key not in self.answers:
            scope = self.enter(func, list(arguments))
            try:
                if func.body:
                    self.settle(func.body.lines, Scope(scope, {}, func.body.owns))
                else:
                    self.seen[func.kind] += 1
                    scope.known[func.result] = self.call_c(func, arguments)[0]
                if func.result not in scope.known:
                    raise Violation("ambiguity", func.name)
                self.fitted(scope.known[func.result], func.result_type)
                self.check("ensures", func.clauses["ensures"], scope)
            except NoValue as error:
                raise Undecided(f"the rules fix too little of {func.name}") from error
            finally:
                self.calls.pop()
            self.answers[key] = scope.known[func.result]
        return self.answers[key]

    @staticmethod
    def call_c(extern, arguments):
        return library.LIBC["".join(extern.clauses["symbol"][0][1])](*arguments)

    # ---- Relations

    def results(self, routine, scope):
        """All of them, for the arguments in the scope. A rel's own lines must bound its result."""
        if routine.kind == "func":
            return [self.apply(routine, [scope.known[name] for name, _ in routine.parameters])]
        self.seen["rel"] += 1
        guards = [line[1] for line in routine.body.lines if line[0] == "claim"]
        found = []
        for result in candidates(self, routine.result, routine.result_type, guards, scope,
                                 {routine.result, *routine.body.owns}):
            inner = Scope(scope, {routine.result: result}, routine.body.owns)
            try:
                self.settle(routine.body.lines, inner)
            except Violation as violation:
                if violation.kind != "constraint":
                    raise Undecided("another line may be what makes this one defined") from violation
            else:
                self.check("ensures", routine.clauses["ensures"], inner)
                found.append(result)
        if routine.clauses["total"] and not found:
            raise Violation("total", routine.name)
        return found

    def relation(self, symbol, left, right, scope):
        """The truth of `y = q(x)` for a rel, `x in domain(f)` or `y in range(f)`. Otherwise None."""
        for call, other in ((left, right), (right, left)):
            rel = self.routine_of(call, scope)
            if symbol == "=" and rel and rel.kind == "rel":
                inner = self.accepts(rel, self.arguments(rel.parameters, call[2], scope))
                if not inner:
                    raise Violation("requires", rel.name)
                return self.value(other, scope) in self.results(rel, inner)
        word = self.declared(right[1], scope) if right[0] == "call" and symbol in ("in", "!in") else None
        if word not in ("domain", "range") or word in self.program.routines:
            return None
        self.seen[word] += 1
        routine, item = self.program.routines[right[2][0][1][1]], self.value(left, scope)
        if word == "domain":
            inputs = [item.fields if len(routine.parameters) > 1 else [item]]
        else:
            variables = [(name, type, None) for name, type in routine.parameters]
            inputs = [inner.known.values()
                      for inner in assignments(self, variables, routine.clauses["requires"], Scope())]
        scopes = filter(None, (self.accepts(routine, list(each)) for each in inputs))
        results = [result for inner in scopes for result in self.results(routine, inner)]
        return (bool(results) if word == "domain" else item in results) == (symbol == "in")
