// Each form that the generated programs leave out. Both backends must print the same.
module Shapes {
  export provides Hidden, Make, Peek reveals Colour
  type Hidden = seq<int>
  datatype Colour = Red | Green | Blue
  function Make(n: int): Hidden { [n, n] }
  function Peek(h: Hidden): int { |h| }
}

newtype byte = x: int | 0 <= x < 256
newtype word = x: int | 0 <= x < 0x1_0000_0000_0000_0000
newtype Thirds = r: real | true
type Even = n: int | n % 2 == 0
type Short<T> = s: seq<T> | |s| < 2

datatype Result<T> = Good(value: T) | Bad(code: int) {
  predicate IsFailure() { Bad? }
  function PropagateFailure<U>(): Result<U> requires Bad? { Result<U>.Bad(code) }
  function Extract(): T requires Good? { value }
  function Map<U>(f: T -> U): Result<U> { if Good? then Result<U>.Good(f(value)) else Result<U>.Bad(code) }
  const weight := if Good? then 1 else code
  static const limit := 0x1_0000_0000_0000_0000
}
datatype Expr = Number(int) | Sum(Expr, Expr) | Block(Stmt, ghost int, Expr) | Nothing
datatype Stmt = Skip | Run(e: Expr, next: Result<Stmt>)
datatype Rose = Rose(kids: seq<Rose>)
datatype Unit = Unit(ghost n: int)

const table := map i | 0 <= i < 5 :: i * i
const greeting := "hello, " + "world"
const origin := (0, 'x')

function Eval(e: Expr): int {
  match e
  case Number(n) => n
  case Sum(Number(0), b) => Eval(b)
  case Sum(a, b) => Eval(a) + Eval(b)
  case Block(Run(a, Good(Skip)), _, b) => Eval(a) * Eval(b)
  case _ => -1
}
function Count(n: nat): int { if n == 0 then 0 else n + Count(n - 1) }
function Down(n: nat): int { if n == 0 then 5 else Down(n - 1) - n }
function Factorial(n: nat): int { if n == 0 then 1 else Factorial(n - 1) * n }
function Evens(s: seq<int>): seq<int> {
  if s == [] then [] else if s[0] % 2 == 0 then [s[0]] + Evens(s[1..]) else Evens(s[1..])
}
function Backwards<T>(s: seq<T>): seq<T> { if s == [] then [] else Backwards(s[1..]) + [s[0]] }
function Gather(n: nat): set<int> { if n == 0 then {} else {n} + Gather(n - 1) }
function Gcd(a: nat, ghost why: int, b: nat): nat decreases b { if b == 0 then a else Gcd(b, why, a % b) }
function Fib(n: nat): nat { if n < 2 then n else Fib(n - 1) + Fib(n - 2) } by method {
  var a, b := 0, 1;
  for i := 0 to n { a, b := b, a + b; }
  return a;
}
function Last(n: nat, seen: int): int { if n == 0 then seen else Last(n - 1, n) } by method {
  if n == 0 { return seen; }
  return Last(n - 1, n);
}
function Mixed(n: nat): int { n } by method {
  if n == 0 { return 0; }
  var one, rest := 1, Mixed(n - 1);
  if rest == n - 1 { return one + rest; }
  return Mixed(n - 1);
}
function Nested(n: nat): int { if n == 0 then 1 else if n % 2 == 0 then 2 * (1 + Nested(n - 1)) else 3 + Nested(n - 1) }
function Sides(n: nat): seq<int> { if n == 0 then [] else if n % 2 == 0 then [n] + Sides(n - 1) else Sides(n - 1) + [n] }
function Minus(n: nat): int { if n == 0 then 1 else if n % 2 == 0 then n - Minus(n - 1) else Minus(n - 1) - n }
function Twice<T>(f: T -> T): T -> T { x => f(f(x)) }
function Times(n: nat, f: int -> int, g: int -> int, x: int): int { if n == 0 then x else Times(n - 1, f, g, g(f(x))) }
function Turns(n: nat, f: int -> int, g: int -> int, x: int): int { if n == 0 then x else Turns(n - 1, g, f, f(x)) }
function Relay(n: nat, f: int -> int): int { if n == 0 then f(1) else f(Relay(n - 1, x => x + 5)) + Relay(n - 1, f) }
function Both(n: nat, f: int -> int): (int, int) {
  if n == 0 then (Times(3, f, f, 1), Times(2, x => f(x) - 1, f, 1)) else Both(n - 1, f)
}
function Half(n: int): Result<int> { if n % 2 == 0 then Good(n / 2) else Bad(n) }
function Quarter(n: int): Result<int> { var h :- Half(n); Half(h) }
function Least(s: set<int>): int requires s != {} { var x :| x in s && forall y | y in s :: x <= y; x }
function Kind(s: string, c: char, b: bool): int {
  match (s, c, b)
  case ("one", _, _) => 1
  case (_, 'b', true) => 2
  case _ => 3
}

method Eighth(n: int) returns (r: Result<int>) {
  var q :- Quarter(n);
  return Half(q);
}
method Swapped<A, B>(a: A, ghost g: int, b: B) returns (x: B, ghost h: int, y: A) { return b, g, a; }
method {:tailrecursion} Spin(n: nat, a: seq<int>, b: seq<int>) returns (r: seq<int>) {
  if n == 0 { return a; }
  r := Spin(n - 1, b + [n], a);
}
method Crossed(n: nat) returns (a: int, ghost g: int, b: int) {
  if n == 0 { return 1, 0, 2; }
  match n % 4 {
    case 0 => a, g, b := Crossed(n - 1);
    case 1 => b, g, a := Crossed(n - 1);
    case 2 => { a, g, b := Crossed(n - 1); } a := a * 10;
    case _ => if n > 4 { a, g, b := Crossed(n - 1); return; } a, g, b := Crossed(n - 1); b := b + 3;
  }
}
method Bump(a: array<int>) returns (n: int) modifies a { a[0] := a[0] + 1; n := 40; }

method Functions() {
  print Count(100000), " ", Down(10), " ", Factorial(25), " ", Evens([1, 2, 3, 4]), " ", Backwards("abc"), "\n";
  print |Gather(50)|, " ", Gcd(84, 0, 36), " ", Fib(100), " ", Last(100000, 0), " ", Least({5, 3, 9}), "\n";
  print Mixed(3), " ", Nested(7), " ", Sides(6), " ", Minus(9), "\n";
  var suffix := "!";
  var shout := Twice((s: string) => s + suffix);
  suffix := "?";
  print shout("a"), shout(suffix), " ", Twice(Twice((n: int) => n * n))(3), " ", Good(2).Map(Half), "\n";
  print Times(3, x => x + 1, x => x * 2, 0), " ", Times(3, x => x * 2, x => x + 1, 0), " ";
  print Turns(5, x => x + 1, x => x * 3, 0), " ", Relay(4, x => x * 2), Both(2, x => x * 3), Both(1, x => x + 7), "\n";
  print suffix + "" + ("ab" + suffix) + shout("c") + ['d'] + suffix + suffix, "\n";
  var bound := Good(5).Map<int>;
  print bound(n => n + 1), " ", Quarter(12), " ", Quarter(6), " ", Half(3).weight, " ", Result<int>.limit, "\n";
  print Kind("one", 'a', true), Kind("", 'b', true), Kind("", 'b', false), " ", table[3], greeting, origin, "\n";
  print Shapes.Peek(Shapes.Make(1)), " ", Shapes.Green, " ", [Unit(3)][0].Unit?, (), "\n";
}

method Datatypes() {
  var e := Sum(Number(0), Block(Run(Number(6), Good(Skip)), 0, Sum(Number(3), Number(4))));
  print Eval(e), " ", Eval(Nothing), " ", e, "\n";
  var nested: (int, (seq<int>, int)) := (1, ([2], 3));
  var (a, (b, _)) := nested;
  var partly := (ghost 4, 5);
  var Good(d) := Half(8);
  var rose := Rose([]);
  for i := 0 to 4 {
    var before := rose;
    rose := Rose(rose.kids + [before]);
  }
  print a, b, d, partly.1, " ", rose, " ", rose == Rose(rose.kids), " ", [(), ()] + [()], "\n";
  var r := Half(4);
  match r {
    case Good(v) => r := Bad(9); print v, r, "\n";
    case Bad(_) =>
  }
}

method Statements() {
  var r := Eighth(24);
  var s := Eighth(6);
  var x, h, y := Swapped(1, 2, "three");
  var spun := Spin(5, [], [0]);
  var first, unseen, second := Crossed(12);
  print r, s, x, y, spun, first, " ", second, "\n";
  var limit := 3;
  for i := 0 to limit { limit := limit + 1; }
  label outer: for i: byte := 250 to 255 {
    var j := 0;
    while true decreases 9 - j {
      j := j + 1;
      if j == 2 { continue; }
      if i == 251 { continue outer; }
      if i == 253 { break outer; }
      if j > 3 { break; }
      print i, ":", j, " ";
    }
  }
  label done: {
    if limit == 6 { break done; }
    print "not reached";
  }
  if { case limit < 6 => print "less"; case limit >= 6 => print "more"; }
  var found: int :| 10 <= found < 20 && found % 7 == 0;
  print limit, found, "\n";
}

method Arrays() {
  var a := new int[][0, 1, 2];
  var same, other := a, new int[3];
  a[a[0]] := Bump(a);
  var i := 1;
  i, a[i] := 2, 7;
  var copy := a[..];
  same[2] := 9;
  print copy, a[1..], other[..], a == same, a == other, a.Length, "\n";
  var grid := new string[2, 3]((r, c) => seq(r + c, _ => 'x'));
  grid[1, 0] := grid[1, 2] + "y";
  var cube := new byte[2, 3, 4]((x: int, y: int, z: int) => (x * 100 + y * 10 + z) as byte);
  print grid[1, 0], grid[0, 2], grid.Length0, grid.Length1, " ", cube[1, 2, 3], " ", cube[0, 1, 2], "\n";
  var none: array?<int> := null;
  var empty, also := new bool[0], new bool[0];
  print none == null, none == a, empty == also, "\n";
}

method Binders() {
  var numbers := {-2, -1, 0, 1, 2, 3, 300};
  print |set n: nat | n in numbers|, |set n: Even | n in numbers|, |set b: byte | b >= 250|, " ";
  print |set w: word | 0xFFFF_FFFF_FFFF_FFF0 <= w|, exists b: bv3 :: b + 1 == 0, " ";
  print |set s: Short<int> | s in {[], [1], [1, 2]}|, |set c: Shapes.Colour | !c.Red?|, |set b: bool | true|, " ";
  print exists c: char :: c as int == 0xE000, forall c: char :: c as int != 0xD800, " ";
  print forall i, j | 0 <= i < j < 5 :: i + j < 8, exists i, j :: 0 <= i < 4 && j == i * i && j == 9, " ";
  var maybe := Result<seq<int>>.Bad(0x1_0000_0000_0000_0000);
  print |set x | maybe.Good? && x in maybe.value|, (map k | k in table.Keys && k > 2 :: k + 1 := table[k])[5], " ";
  var rising := [1, 2, 2, 5];
  print forall i | 0 <= i < |rising| - 1 :: rising[i] <= rising[i + 1] && rising[i] < 3, " ";
  print exists i, j | 0 <= j < i < |rising| :: rising[i] == rising[j] + 4 || rising[i - 1] == 9, " ";
  print forall x | x in multiset{1, 1} :: x == 1, "\n";
}

method Numbers() {
  print 1.5, " ", -0.25, " ", (-3.5).Floor, " ", (1.0 as Thirds / 3.0 * 6.0) as real == 2.0, " ", 4.0 as int, " ";
  print 'a' + (1 as char), '\n', '\'', " ", (255 as bv8) as bv16 + 1, " ", (5 as bv100) as bv8, 0 as bv0, "\n";
  var ones: bv8, wide: bv100 := -1, -2;
  print ones, " ", wide, " ", -ones, " ", ones << 8, " ", (1 as bv64) << (64 as bv7), " ", ones.RotateLeft(8), "\n";
  var edges := [0x8000_0000, 0x4000_0000_0000_0000, 0x8000_0000_0000_0000, 0x1_0000_0000_0000_0000, 2];
  var all := seq(30, i requires 0 <= i < 30 => (edges[i / 6] + i % 3 - 1) * if i % 6 < 3 then 1 else -1);
  for i := 0 to |all| {
    for j := 0 to |all| {
      var a, b := all[i], all[j];
      print a + b, " ", a - b, " ", a * b, " ", a / b, " ", a % b, " ", a < b, a <= b, a == b, a - b in {0, 1}, "\n";
    }
  }
}

method Main() {
  Functions();
  Datatypes();
  Statements();
  Arrays();
  Binders();
  Numbers();
}
