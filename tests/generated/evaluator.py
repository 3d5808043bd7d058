"""Gives expressions their values, and raises Violation where one is undefined or does not fit its type."""

import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from . import library, values
from .quantifiers import assignments
from .values import Bits, Data, Map, Multiset, NoValue, Scope, Undecided, Violation, defined


@dataclass(frozen=True)
class Function:
    """Equal to another only if it comes from the same text and the same values."""
    identity: tuple
    run: object = field(compare=False, repr=False)

    def __call__(self, *arguments):
        return self.run(*arguments)


class Evaluator:
    def __init__(self, program):
        self.program = program
        self.datatypes = {**library.DATATYPES, **program.datatypes}
        self.constructors = {name: type for type, names in self.datatypes.items() for name in names}
        self.seen = Counter()  # how often each form has run
        self.steps_left = 400_000

    def value(self, node, scope):
        self.steps_left -= 1
        if self.steps_left < 0:
            raise Undecided("the run is too long")
        self.seen[node[0]] += 1
        return getattr(self, "on_" + node[0])(scope, *node[1:])

    # ---- Types

    def fits(self, value, type, given=()):
        """`given` has what stands for the type parameters. One that it lacks admits anything."""
        name, arguments = type
        if name is None:
            return arguments >= len(given) or self.fits(value, *given[arguments])
        if name in self.program.types:
            variable, base, test, _ = self.program.types[name]
            return self.fits(value, base) and (not test or self.value(test, Scope(None, {variable: value})))
        if name in self.datatypes:
            types = [type for _, type in self.datatypes[name][value.constructor]]
            inner = [(argument, given) for argument in arguments]
            return all(self.fits(part, type, inner) for part, type in zip(value.fields, types, strict=True))
        if name == "()":
            return all(self.fits(*pair, given) for pair in zip(value.fields, arguments, strict=True))
        if name in ("seq", "set", "multiset", "map"):
            return all(self.fits(item, type, given)
                       for type, items in zip(arguments, [value, name == "map" and value.values()])
                       for item in items)
        if name in library.RANGES and name != "char":
            low, high = library.RANGES[name]
            return low <= value and (high is None or value <= high)
        return True

    def fitted(self, value, type):
        if type and not self.fits(value, type):
            raise Violation("fit", f"{value} is no {type[0]}")
        return value

    def base_of(self, type):
        return self.base_of(self.program.types[type[0]].base) if type[0] in self.program.types else type[0]

    def converted(self, number, base):
        """The value of a built-in type that has this number, or None."""
        if base == "real":
            return Fraction(number)
        if number != int(number):
            return None
        if base == "char":
            return chr(number) if values.is_scalar(number) else None
        if base.startswith("bv"):
            return Bits(number, int(base[2:])) if 0 <= number < 2**int(base[2:]) else None
        return int(number)

    def on_as(self, scope, operand, type):
        value = self.value(operand, scope)
        if isinstance(value, (int, str, Fraction)):
            value = self.converted(ord(value) if isinstance(value, str) else value, self.base_of(type))
        if value is None:
            raise Violation("fit", f"a conversion to {type[0]}")
        return self.fitted(value, type)

    # ---- Names and calls

    def on_name(self, scope, name):
        if owner := scope.owner(name):
            if name not in owner.known:
                raise NoValue(name)
            return owner.known[name]
        if name in self.program.consts:
            type, value = self.program.consts[name]
            return self.fitted(self.value(value, Scope()), type)
        if name in self.program.routines:
            routine = self.program.routines[name]
            return Function((name,), lambda *arguments: self.apply(routine, arguments))
        if name in self.constructors:
            return self.construct(self.constructors[name], name, [])
        return Function((name,), library.FUNCTIONS[name])

    def declared(self, node, scope):
        """The name that this is, unless a variable hides it."""
        return node[1] if node[0] == "name" and not scope.owner(node[1]) else None

    def called(self, node, scope):
        """The name that a call means, unless a variable that holds a function hides it."""
        if node[0] != "name":
            return None
        owner = scope.owner(node[1])
        is_function = owner and isinstance(owner.known.get(node[1]), Function)
        is_declared = node[1] in self.program.routines or node[1] in library.FUNCTIONS
        self.seen["call past a variable"] += bool(owner and is_declared and not is_function)
        return node[1] if not owner or is_declared and not is_function else None

    def routine_of(self, node, scope):
        return self.program.routines.get(self.called(node[1], scope)) if node[0] == "call" else None

    def arguments(self, parameters, arguments, scope):
        self.seen["named argument"] += any(name for name, _ in arguments)
        names = [name for name, _ in parameters]
        given = {name or names[at]: self.value(node, scope) for at, (name, node) in enumerate(arguments)}
        return [given[name] for name in names]

    def construct(self, type, name, fields):
        return self.fitted(Data(type, name, tuple(fields)), (type, []))

    def on_call(self, scope, callee, arguments):
        name = self.called(callee, scope)
        if name in self.program.routines:
            routine = self.program.routines[name]
            return self.apply(routine, self.arguments(routine.parameters, arguments, scope))
        type = self.constructors.get(name) if name not in self.program.consts else None
        if callee[0] == "field" and self.declared(callee[1], scope) in self.datatypes:
            type, name = callee[1][1], callee[2]
        if type:
            return self.construct(type, name, self.arguments(self.datatypes[type][name], arguments, scope))
        if name == "old" and name not in self.program.consts:
            return self.value(arguments[0][1], self.on_entry(scope))
        if callee[0] == "field" and callee[2] == "ok" and not arguments:
            return self.value(callee[1], scope).constructor in ("Some", "Success")
        function = self.value(callee, Scope() if name else scope)
        self.seen[name if name in library.FUNCTIONS else "function value"] += 1
        return function(*(self.value(node, scope) for _, node in arguments))

    def on_entry(self, scope):
        """The same scope, with the globals as they were at the call."""
        self.seen["old"] += 1
        if "old globals" in scope.known:
            return Scope(scope.known["old globals"], scope.known)
        return Scope(self.on_entry(scope.parent), scope.known)

    def on_lambda(self, scope, parameters, body):
        names = sorted(name for name in body.free - set(dict(parameters)) if scope.owner(name))
        kept = Scope(None, {name: self.on_name(scope, name) for name in names})

        def run(*arguments):
            pairs = zip(parameters, arguments, strict=True)
            given = {name: self.fitted(item, type) for (name, type), item in pairs}
            return self.value(body, Scope(kept, given))

        return Function((id(body), *kept.known.values()), run)

    # ---- Operators

    def on_literal(self, scope, constant):
        return constant

    def on_unary(self, scope, symbol, operand):
        if symbol == "|" and isinstance(parts := self.parts_of(operand, scope), list):
            return len(parts)
        return values.unary(symbol, self.value(operand, scope))

    @staticmethod
    def parts_of(node, scope):
        owner = scope.owner(node[1]) if node[0] == "name" else None
        return owner and owner.parts.get(node[1])

    def on_binary(self, scope, symbol, left, right):
        self.seen[symbol] += 1
        if symbol in ("&&", "||", "=>"):
            if self.value(left, scope) == (symbol == "||"):
                return symbol != "&&"
            return self.value(right, scope)
        relation = self.relation(symbol, left, right, scope)
        if relation is not None:
            return relation
        return values.binary(symbol, self.value(left, scope), self.value(right, scope))

    def on_choice(self, scope, condition, chosen, otherwise):
        return self.value(chosen if self.value(condition, scope) else otherwise, scope)

    # ---- Collections

    def on_seq(self, scope, items):
        return tuple(self.value(item, scope) for item in items)

    def on_set(self, scope, items):
        return frozenset(self.on_seq(scope, items))

    def on_multiset(self, scope, items):
        return Multiset(self.value(items, scope))

    def on_map(self, scope, pairs):
        return Map(self.on_seq(scope, pair) for pair in pairs)

    def on_span(self, scope, start, end):
        return range(*self.on_seq(scope, [start, end]))

    def on_tabulate(self, scope, count, function):
        count = self.value(count, scope)
        defined(count >= 0, "a negative length")
        return tuple(map(self.value(function, scope), range(count)))

    def on_index(self, scope, *operands):
        return values.index(*self.on_seq(scope, operands))

    def on_update(self, scope, *operands):
        return values.update(*self.on_seq(scope, operands))

    def on_slice(self, scope, items, start, end):
        items = self.value(items, scope)
        start, end = self.value(start, scope) if start else 0, self.value(end, scope) if end else len(items)
        defined(0 <= start <= end <= len(items), "a slice")
        return items[start:end]

    def on_binder(self, scope, kind, variables, tests, terms):
        """Goes on after the answer is known, since the body must be defined for every value."""
        self.seen[f"{kind} over {min(len(variables), 2)}"] += 1
        guards = list(tests)
        if kind == "exists":
            guards += terms
        elif kind == "forall" and terms[0][:2] == ("binary", "=>"):
            guards.append(terms[0][2])
        if len(terms) < 1 + (kind == "map"):
            terms = [("name", variables[0][0]), *terms]
        rows = [self.on_seq(inner, terms)
                for inner in assignments(self, variables, guards, scope)
                if all(self.value(test, inner) for test in tests)]
        if kind == "map":
            defined(len(Map(rows)) == len(set(rows)), "a key with two values")
            return Map(rows)
        return {"forall": all, "exists": any, "set": frozenset}[kind](row[0] for row in rows)

    # ---- Datatypes and patterns

    def on_tuple(self, scope, items):
        return Data("()", "()", self.on_seq(scope, items))

    def on_test(self, scope, data, constructor):
        return self.value(data, scope).constructor == constructor

    def field_names(self, data):
        if data.type == "()":
            return [str(number) for number in range(len(data.fields))]
        return [name for name, _ in self.datatypes[data.type][data.constructor]]

    def on_field(self, scope, data, name):
        if self.declared(data, scope) in self.datatypes:
            return self.construct(data[1], name, [])
        data = self.value(data, scope)
        if isinstance(data, Map):
            return frozenset({"Keys": data.keys(), "Values": data.values()}[name])
        if isinstance(data, Fraction):
            return {"Floor": math.floor(data)}[name]
        defined(name in self.field_names(data), "a field")
        return data.fields[self.field_names(data).index(name)]

    def on_with(self, scope, data, changes):
        data = self.value(data, scope)
        fields = dict(zip(self.field_names(data), data.fields))
        for name, node in changes:
            defined(name in fields, "a field")
            fields[name] = self.value(node, scope)
        if data.type == "()":
            return Data("()", "()", tuple(fields.values()))
        return self.construct(data.type, data.constructor, fields.values())

    def matches(self, pattern, subject, bound):
        self.seen[f"{pattern[0]} pattern"] += 1
        match pattern:
            case "literal", constant:
                return constant == subject
            case "either", choices:
                return any(self.matches(choice, subject, bound) for choice in choices)
            case "name", name:
                if isinstance(subject, Data) and name in self.datatypes.get(subject.type, ()):
                    return name == subject.constructor
                bound[name] = subject
                return True
        return (pattern[0] == "tuple" or pattern[1] == subject.constructor) and all(
            self.matches(*pair, bound) for pair in zip(pattern[-1], subject.fields, strict=True))

    def case_for(self, subject, cases):
        """The body of the first case that fits, and the variables of its pattern."""
        for pattern, body in cases:
            bound = {}
            if self.matches(pattern, subject, bound):
                return body, bound
        raise Violation("definedness", "no case fits")

    def on_cases(self, scope, subject, cases):
        body, bound = self.case_for(self.value(subject, scope), cases)
        return self.value(body, Scope(scope, bound))

    def on_let(self, scope, pattern, type, value, body):
        _, bound = self.case_for(self.fitted(self.value(value, scope), type), [(pattern, body)])
        return self.value(body, Scope(scope, bound))
