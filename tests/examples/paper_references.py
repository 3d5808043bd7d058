"""Slow and plain versions of examples/sudoku.djinn, lz77.djinn and imp.djinn, by other algorithms."""

import collections
import operator
import re

PEERS = [[b for b in range(81) if b != a and (a // 9 == b // 9 or a % 9 == b % 9 or
                                              (a // 27, a % 9 // 3) == (b // 27, b % 9 // 3))]
         for a in range(81)]


def least_completion(puzzle):
    """Filling the cells in order, with the digits in order, finds the least first."""
    grid = list(puzzle.replace("0", "."))

    def allows(a, digit):
        return all(grid[b] != digit for b in PEERS[a])

    def fill():
        if "." not in grid:
            return True
        a = grid.index(".")
        for grid[a] in "123456789":
            if allows(a, grid[a]) and fill():
                return True
        grid[a] = "."
        return False

    return "".join(grid) if all(c == "." or allows(a, c) for a, c in enumerate(grid)) and fill() else "none"


def compressed(data):
    """Tries every length at every place, from the end backwards."""
    best = [(0, b"")] * (len(data) + 1)  # the fewest tokens from each place, and the first of them
    for at in reversed(range(len(data))):
        best[at] = (1 + best[at + 1][0], bytes([1, data[at]]))
        for length in range(2, min(255, len(data) - at) + 1):
            source = data.rfind(data[at:at + length], max(0, at - 65535), at + length - 1)
            if source < 0:
                break
            if 1 + best[at + length][0] <= best[at][0]:
                best[at] = (1 + best[at + length][0], bytes([length]) + (at - source).to_bytes(2, "big"))
    packed, at = bytearray(), 0
    while at < len(data):
        packed += best[at][1]
        at += best[at][1][0]
    return bytes(packed)


def decompressed(packed):
    """None if the input is not in the format."""
    data, i = bytearray(), 0
    while i < len(packed):
        length, width = packed[i], 2 if packed[i] == 1 else 3
        distance = int.from_bytes(packed[i + 1:i + 3], "big")
        if length == 0 or i + width > len(packed) or (length > 1 and not 1 <= distance <= len(data)):
            return None
        for _ in range(length):
            data.append(packed[i + 1] if length == 1 else data[-distance])
        i += width
    return bytes(data)


class Stuck(Exception):
    pass


class OutOfFuel(Exception):
    pass


class Imp:
    """Walks the text's lists with Python's own loops and calls, counting steps on the way."""

    def __init__(self, source, fuel):
        lists = [[]]
        for word in re.findall(r"[()]|[^\s()]+", re.sub("#.*", "", source)):
            if word == "(":
                lists.append([])
            else:
                form = lists.pop() if word == ")" else word
                lists[-1].append(form)
        self.procedures = {name: (parameters, body) for _, name, parameters, *body in lists[0]}
        self.fuel, self.steps, self.arrays = fuel, 0, []

    def report(self, inputs):
        try:
            return f"returned {self.call('main', inputs)} at step {self.steps}"
        except (Stuck, ZeroDivisionError):
            return f"stuck at step {self.steps}"
        except OutOfFuel:
            return "out of fuel"

    def tick(self):
        if self.steps == self.fuel:
            raise OutOfFuel
        self.steps += 1

    def array(self, handle, index):
        if handle not in range(len(self.arrays)) or index not in range(len(self.arrays[handle])):
            raise Stuck
        return self.arrays[handle]

    OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "<": operator.lt, "=": operator.eq,
                 "/": lambda a, b: (a - a % abs(b)) // b, "%": lambda a, b: a % abs(b)}

    def value(self, form, variables):
        if isinstance(form, str):
            return variables[form] if form[0].isalpha() else int(form)
        a, b = (self.value(each, variables) for each in form[1:])
        return self.array(a, b)[b] if form[0] == "item" else int(self.OPERATORS[form[0]](a, b))

    def call(self, name, values):
        if name not in self.procedures or len(self.procedures[name][0]) != len(values):
            raise Stuck
        parameters, body = self.procedures[name]
        return self.block(body + [["return", "0"]], collections.defaultdict(int, zip(parameters, values)))

    def block(self, statements, variables):
        """What the block returns, or None."""
        for head, *tail in statements:
            self.tick()
            result = None
            if head == "set":
                variables[tail[0]] = self.value(tail[1], variables)
            elif head == "new":
                size = self.value(tail[1], variables)
                if size < 0:
                    raise Stuck
                variables[tail[0]] = len(self.arrays)
                self.arrays.append([0] * size)
            elif head == "store":
                handle, index, item = (self.value(each, variables) for each in tail)
                self.array(handle, index)[index] = item
            elif head == "call":
                variables[tail[0]] = self.call(tail[1], [self.value(each, variables) for each in tail[2:]])
            elif head == "if":
                result = self.block((tail + [[]])[1 if self.value(tail[0], variables) else 2], variables)
            elif head == "while":
                while self.value(tail[0], variables) and (result := self.block(tail[1:], variables)) is None:
                    self.tick()
            else:
                result = self.value(tail[0], variables)
            if result is not None:
                return result
        return None
