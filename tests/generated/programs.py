"""Writes a whole random program, and inputs for it.

Proving and building are dear and running is cheap, so `main` calls every proc once for each line of input.
"""

from random import Random

from .expressions import BIG, INT, KINDS, TYPES, Expressions, shown
from .statements import COMPOUND, GLOBALS, SIMPLE, Body, Deck, Place, Signature, indented

COMMON = '''\
datatype Shape = Dot | Line(size: int) | Box(width: int, label: string)

global level: int = 5
invariant level >= 0
global drift: int = -3
global store: map<int, int> = map[1 := 4]
global trace: string = ""
global fuel: int = 0
global patience: int = 0

func show_flag(flag: bool) -> r: string:
  r = (if flag then "yes" else "no")

func show_list(items: seq<int>) -> r: string:
  if |items| = 0: r = "."
  else: show(items[0]) + "," + show_list(items[1..]) = r

func show_table(table: map<int, int>, keys: seq<int>) -> r: string
decreases |keys|:
  if |keys| > 0 && keys[0] in table:
    r = show(keys[0]) + ":" + show(table[keys[0]]) + "," + show_table(table, keys[1..])
  else: r = "."

func show_shape(shape: Shape) -> r: string:
  match shape:
    case Dot: r = "dot"
    case Line(size): r = "line" + show(size)
    case Box(width, label): "box" + show(width) + label = r

func recent(items: seq<int>) -> r: seq<int>:
  if |items| <= 4: r = items
  else: r = items[|items| - 4..]

proc below(n: int, limit: int) -> more: bool
ensures more <=> n < limit:
  do level, trace := level + 1, trace + "?"
  return n < limit

proc spend() -> more: bool:
  do fuel := max(fuel - 1, 0)
  more = (left % 3 != 0)
  do left := fuel

proc checkpoint(n: int):
  do patience := patience - 1
  if patience = 0:
    do print(trace)
    do exit(n % 90 + 2)
'''

MAIN = '''\
proc main() -> status: int
noreturn:
  while true:
    do line := read_line()
    if line.None?: return level % 90
    match parse_int(line.value):
      case None:
        do patience := |line.value|
      case Some(n):
        do fuel := 9
'''


class Writer:
    def __init__(self, seed):
        self.random = Random(seed)
        self.expressions = Expressions(self.random)
        self.procs = [Signature("checkpoint", {"n": INT}, None)]
        cards = {"simple": SIMPLE, "compound": COMPOUND, "jump": ("break", "continue", "return"),
                 "result": ("return", "do", "early constraint", "late constraint"),
                 "proc": ("recursive", "noreturn", "no result", "plain")}
        self.decks = {name: Deck(self.random, kinds) for name, kinds in cards.items()}

    def equations(self, type, variables):
        """Lines, in any order, that fix `r` by way of another name."""
        between = self.random.choice(TYPES)
        parts = [self.expressions.definition("step", between, variables),
                 self.expressions.definition("r", type, {**variables, "step": between})]
        return [line for part in self.random.sample(parts, 2) for line in part]

    def func(self, name, is_recursive):
        kind, other = self.random.choice(list(KINDS)), self.random.choice(list(KINDS))
        type, variables = KINDS[kind], {"n": INT, "x": KINDS[other]}
        head = f"func {name}(n: int, x: {KINDS[other]}) -> r: {type}"
        if is_recursive:
            rest = f"{name}(n - 1, {self.expressions.any(KINDS[other], variables)})"
            base = self.expressions.definition("r", type, variables)
            step = self.equations(type, {**variables, "rest": type})
            step.append(self.expressions.equation("rest", rest))
            body = ["if n <= 0:", *indented(base), "else:", *indented(step)]
            lines = [head, "decreases n:", *indented(body)]
        else:
            lines = [f"{head}:", *indented(self.equations(type, variables))]
        self.expressions.offer(type, f"{name}(<int name> % 4, <{other}>)")
        return lines

    def proc(self, name, size):
        kind = self.decks["proc"].deal()
        parameters = {"depth": INT} if kind == "recursive" else {}
        parameters.update(n=INT, x=self.random.choice(TYPES))
        result = None if kind == "no result" else self.random.choice(TYPES)
        signature = Signature(name, parameters, result, kind == "recursive", kind == "noreturn")
        body = Body(self, signature, size).write()
        if signature.is_recursive:
            signature.work *= 3
        self.procs.append(signature)
        head = f"proc {name}({', '.join(f'{name}: {type}' for name, type in parameters.items())})"
        head += f" -> r: {result}" if result else ""
        clause = {"recursive": "\ndecreases depth", "noreturn": "\nnoreturn"}.get(kind, "")
        return [f"{head}{clause}:", *indented(body)]

    def main(self):
        place, lines = Place({"n": INT}), []
        for proc in self.procs[1:]:
            values = [{"depth": "n % 3", "n": "n"}.get(name) or self.expressions.any(type, place.visible())
                      for name, type in proc.parameters.items()]
            target = f"{proc.name}_result := " if proc.result else ""
            lines.append(f"do {target}{proc.name}({', '.join(values)})")
            if proc.result:
                place.add(f"{proc.name}_result", proc.result)
        lines.append(f'do println("main " + trace + {shown({**place.variables, **GLOBALS})})')
        lines.append('do trace, drift, level := "", drift % 1000 - 500, level % 1000')
        return [MAIN.rstrip()] + [" " * 8 + line for line in lines]


def program(seed, procs=4, size=2):
    """The text of a program with this many random procs, each with `size` branches and loops."""
    writer = Writer(seed)
    parts = [writer.func("f1", is_recursive=False), writer.func("f2", is_recursive=True)]
    parts += [writer.proc(f"p{index + 1}", size) for index in range(procs)]
    parts.append(writer.main())
    return COMMON + "".join("\n" + "\n".join(part) + "\n" for part in parts)


def inputs(seed):
    """Texts for standard input. A line that is no number makes a later call of `checkpoint` exit."""
    random = Random(seed)

    def numbers(count):
        return [str(random.choice(BIG) if random.random() < 0.15 else random.randint(-30, 30))
                for _ in range(count)]

    return ["", "\n".join(numbers(40)) + "\n", "\r\n".join(numbers(10)),
            "\n".join(numbers(2) + ["x" * random.randint(1, 5)] + numbers(10))]
