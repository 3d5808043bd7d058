"""Lists values for bound variables: all that could pass their guards, and perhaps more.

The caller then evaluates the guards as written, so a bound that is found here decides nothing by itself.
"""

from .library import RANGES
from .values import Data, Scope, Undecided, Violation

MOST_VALUES = 3000
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def conjuncts(node):
    return conjuncts(node[2]) + conjuncts(node[3]) if node[:2] == ("binary", "&&") else [node]


def limits(evaluator, name, guards, scope, unknown):
    """Yields (operator, value) for each guard that compares the variable with something that has a value."""
    for guard in (part for guard in guards for part in conjuncts(guard)):
        try:
            if not guard.free & unknown:
                if not evaluator.value(guard, scope):
                    yield "in", ()
            elif guard[0] == "binary" and guard[1] in (*MIRRORED, "in"):
                _, symbol, left, right = guard
                if left == ("name", name) and not right.free & unknown:
                    yield symbol, evaluator.value(right, scope)
                elif right == ("name", name) and not left.free & unknown and symbol != "in":
                    yield MIRRORED[symbol], evaluator.value(left, scope)
                elif left == ("name", name) and right[0] == "name" and symbol[0] == "<":
                    yield from (limit for limit in limits(evaluator, right[1], guards, scope, unknown)
                                if limit[0][0] == "<" or limit == ("in", ()))
        except Violation:
            continue


def limits_of_type(evaluator, type):
    name = type[0]
    if name in evaluator.program.types:
        variable, base, test, _ = evaluator.program.types[name]
        yield from limits(evaluator, variable, [test] if test else [], Scope(), {variable})
        yield from limits_of_type(evaluator, base)
    elif name in evaluator.datatypes:
        if not any(evaluator.datatypes[name].values()):
            yield "in", [Data(name, constructor) for constructor in evaluator.datatypes[name]]
    elif name == "bool":
        yield "in", (False, True)
    elif name in RANGES or name and name.startswith("bv"):
        low, high = RANGES.get(name) or (0, 2**int(name[2:]) - 1)
        yield from [(">=", low)] + [("<=", high)] * (high is not None)


def candidates(evaluator, name, type, guards, scope, unknown):
    type = type or ("int", [])
    found = [*limits(evaluator, name, guards, scope, unknown), *limits_of_type(evaluator, type)]
    for symbol, value in found:
        if symbol in ("in", "="):
            return [item for item in (value if symbol == "in" else [value]) if evaluator.fits(item, type)]
    found = [(symbol, ord(value) if isinstance(value, str) else int(value)) for symbol, value in found]
    lows = [value + (symbol == ">") for symbol, value in found if symbol[0] == ">"]
    highs = [value - (symbol == "<") for symbol, value in found if symbol[0] == "<"]
    if not lows or not highs or min(highs) - max(lows) > MOST_VALUES:
        raise Undecided(f"too many values for {name}")
    base = evaluator.base_of(type)
    items = (evaluator.converted(number, base) for number in range(max(lows), min(highs) + 1))
    return [item for item in items if item is not None and evaluator.fits(item, type)]


def assignments(evaluator, variables, guards, scope):
    """Yields a scope for each choice of values. It has them all, and its parent is `scope`."""
    def extend(known, rest):
        inner = Scope(scope, known)
        if not rest:
            yield inner
            return
        name, type, source = rest[0]
        if source:
            items = [item for item in evaluator.value(source, inner)
                     if not type or evaluator.fits(item, type)]
        else:
            items = candidates(evaluator, name, type, guards, inner, {name for name, _, _ in rest})
        for item in items:
            yield from extend({**known, name: item}, rest[1:])

    return extend({}, variables)
