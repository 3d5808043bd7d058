// Each line of output is a name and `true`. A walk through a wide type would not end.
newtype Digit = d: int | 0 <= d < 10
newtype Id = n: int | 0 <= n < 0x1_0000_0000_0000_0000
newtype Tiny = n: int | -128 <= n < 128
newtype byte = n: int | 0 <= n < 256
newtype Length = r: real | 0.0 <= r
// Dafny takes these limits for 92 and 2 * 128, and so each type for a byte.
newtype Code = n: int | 0 <= n <= '\U{10FFFF}' as int
newtype Escaped = n: int | 0 <= n < 512 - 128 * |"\n"|
type u64 = n: int | 0 <= n < 0x1_0000_0000_0000_0000
type i64 = n: int | -0x8000_0000_0000_0000 <= n < 0x8000_0000_0000_0000
type Positive = n: int | 0 < n witness 1
type Divisor = n: Positive | 12 % n == 0 witness 1
type Computed = n: int | 0 <= n < Down(5) witness *
type Void = n: int | 0 <= n < 4 && n * n == 2 witness *
type Lower = c: char | 'a' <= c <= 'z' witness 'a'
type Filled<T> = s: seq<T> | |s| > 0 witness *
type Truth = b: bool | b witness true
datatype Colour = Red | Green | Blue
type Warm = c: Colour | c != Blue witness Red
datatype Tree = Leaf | Node(left: Tree, item: int, right: Tree) {
  predicate IsLeaf() { Leaf? }
}

function Down(n: int): int requires n >= 0 { if n == 0 then 0 else Down(n - 1) + 1 }
function Huge(n: nat): int { if n == 0 then 1 else 2 * Huge(n - 1) }
function Tail<T(==)>(s: seq<T>): seq<T> requires exists i :: 0 <= i < |s| && s[i] in s { s[1..] }
ghost predicate Ascends(s: seq<int>) { forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[j] }
function Greatest(s: seq<int>): int requires |s| > 0 && Ascends(s) { s[|s| - 1] }

predicate Repeats<T(==)>(s: seq<T>) requires |s| > 0 { assert s[0] in s; exists x :: x in Tail(s) && x == s[0] }
predicate HasFilled<T(==)>(s: seq<seq<T>>) { exists x: Filled<T> :: x in s && x[0] == x[|x| - 1] }
function Depth(n: nat): nat { if exists i: nat {:nowarn} :: i < n && i <= Depth(n - 1) then n else 0 }
function Root(n: nat): nat requires n == 49 { assert Square(7) == n; var r: nat :| Square(r) == n && r <= 7 && r >= 7; r }
function Square(n: int): int { n * n }
function Below(n: int): int { assert Same(n - 1) == n - 1; var x :| x < n && Same(x) == n - 1; x }
function Anywhere(n: int): int { assert Same(n) == n; var x :| Same(x) == n; x }
function Same(n: int): int { n }
function Pair(n: nat): int { assert Same(n) == n && Same(n + 1) == n + 1; var a, b :| 0 <= a && Same(a) == n && b == a + 1 && Same(b) > 0; a + b }

method Say(name: string, holds: bool) { print name, " ", holds, "\n"; }

method Types(e: Digit, top: byte, low: Tiny, big: Id, bits: bv64, r: real)
  requires e == 9 && top == 255 && low == -128 && big == 0xFFFF_FFFF_FFFF_FFFF && bits == 0 && r == 0.5
{
  Say("past a newtype", !exists d: Digit {:nowarn} :: d > 0 && d - 1 == e);
  Say("up to the top", |set b: byte {:nowarn} | 250 <= b <= top| == 6);
  Say("from the bottom", |set t: Tiny {:nowarn} | low <= t < -126| == 2);
  Say("top of a word", |set i: Id {:nowarn} | big - 2 < i <= big| == 2);
  Say("nothing above", !exists i: Id {:nowarn} :: big < i);
  Say("base type first", (set d: Divisor | d in [-1, 0, 4, 5] + [Same(6)]) == {4, 6});
  Say("nested types", |set d: Divisor {:nowarn} | d < 100| == 6);
  Say("computed limit", |set c: Computed {:nowarn} | true| == 5);
  Say("empty type", forall v: Void {:nowarn} :: assert v == 0 || v == 1 || v == 2 || v == 3; v < 1 / (r.Floor));
  Say("characters", |set c: char {:nowarn} | '\U{D7FE}' <= c <= '\U{E001}'| == 4);
  Say("all characters", |set c: char {:nowarn} | c as int % 0x1000 == 0x800| == 0x10F);
  Say("letters", |set c: Lower {:nowarn} | c !in "aeiou"| == 21);
  Say("truths", (set t: Truth {:nowarn} | true) == {true} && exists a: bool, b: bool {:nowarn} :: a && !b);
  Say("colours", |set c: Warm {:nowarn} | true| == 2 && exists c: Colour {:nowarn} :: c.Blue?);
  Say("bits wrap", exists b: bv64 {:nowarn} :: b + 1 == bits && b > 7);
  Say("bits fit", |set b: bv8 {:nowarn} | b in [1, 255, 3] && b as int > 2| == 2);
  Say("reals", (exists x: real {:nowarn} :: 2.0 - x == r && x > 1.0) && !exists x: Length {:nowarn} :: x + 1.0 == r as Length);
  Say("whole reals", !(exists i: u64 {:nowarn} :: i as real == r) && exists i: u64 {:nowarn} :: i as real == r * 4.0);
  Say("generic", HasFilled([[], [1]]) && !HasFilled<int>([[]]) && Repeats("aba") && !Repeats([1, 2]));
  var codes: seq<Code>, sizes: seq<Escaped> := [0x1F600], [300];
  Say("machine integers", codes[0] as int == 0x1F600 && sizes[0] as int == 300);
}

method Speed(xs: seq<int>, cap: int, n: nat) requires xs == [1, 2, 3] && cap == n == 1_000_000_000_000 {
  Say("u64", forall i: u64 | i < |xs| :: xs[i] > 0);
  Say("i64", forall i: i64 | !(i < 0) && i + 1 < |xs| :: xs[i] <= 2);
  Say("converted", forall i: Id {:nowarn} | i as int < |xs| :: xs[i as int] > 0);
  Say("least end", forall i {:nowarn} | 0 <= i < cap && i < |xs| :: xs[i] > 0);
  Say("greatest start", |set i {:nowarn} | 0 <= i < cap && cap - 3 <= i| == 3);
  Say("multiple", |set i: u64 {:nowarn} | 2 * i + 1 < 8| == 4);
  Say("collection", |set i {:nowarn} | 0 <= i < cap && i in xs| == 3);
  Say("equation", |set i, j {:nowarn} | 0 <= i < cap && j in xs && i == j * j :: i| == 3);
  Say("chain", |set i: u64, j: u64, k: u64 {:nowarn} | i < j < k <= |xs| :: (i, j, k)| == 4);
  Say("reversed", |set j, i {:nowarn} | 0 <= i < |xs| && 0 <= j < xs[i] :: (i, j)| == 6);
  Say("wide second", |set j: u64, i: u64 {:nowarn} | i < |xs| && j < xs[i] :: (i, j)| == 6);
  Say("named", forall i: u64 {:nowarn} :: var size := |xs|; i < size ==> xs[i] > 0);
  Say("chosen", forall i: u64 :: if i < |xs| then xs[i] > 0 else true);
  Say("either", forall i: u64 :: i >= |xs| || xs[i] > 0);
  Say("found early", exists i: u64 {:nowarn} :: i * i == 16);
  Say("costly bound", !exists x | x in xs[3..] :: x == Huge(n));
  Say("costly end", forall i {:nowarn} | 0 <= i < |xs| - 3 :: i < Huge(n));
  Say("guarded cost", !exists x | x in xs :: n < 9 && x == Huge(n));
}

method Guards(xs: seq<int>, m: map<int, int>, t: Tree, k: int) requires xs == [] && m == map[] && t == Leaf && k == -1 {
  Say("division", !exists x :: x in xs && x == 6 / |xs|);
  Say("key", !exists i {:nowarn} :: 0 <= i && i % 2 == 0 && k in m && i < m[k]);
  Say("key by variable", !exists i {:nowarn} :: 0 <= i < 3 && i in m && i == k && i < m[k]);
  Say("field", !exists x :: x in [1, 2] && t.Node? && x == t.item);
  Say("no end", !exists i {:nowarn} :: 0 <= i <= k && i == Down(k));
  Say("ordered", !exists i {:nowarn} :: 0 <= i && i * i < |xs| && Ascends'(xs) && i < Greatest(xs));
  Say("later guard", |set i, j {:nowarn} | 0 <= i < 3 && 0 <= j < |xs| && 0 < i + xs[0] :: i| == 0);
  Say("recursion", Depth(3) == 3);
  Say("no copies", |set x {:nowarn} | x in multiset{1, 2}[1 := 0]| == 1);
  Say("choices", Root(49) == 7 && Below(k) == -2 && Anywhere(-5) == -5 && Anywhere(4) == 4 && Pair(3) == 7);
}

// Nothing bounds x before its square is tested, so each collection must be tested for being defined.
method Late(xs: seq<int>, m: map<int, int>, f: int -> seq<int>, t: Tree, r: real)
  requires xs == [1, 2] && m == map[] && t == Leaf && r == 0.0
{
  var a := new int[2](i => i);
  Say("late multiset", exists x {:nowarn} :: x * x == 4 && x in multiset(xs[0 := 3]));
  Say("late map", exists x {:nowarn} :: x * x == 4 && x in map[2 := 0][3 := 0]);
  Say("late lambda", exists x {:nowarn} :: x * x == 4 && x in f(2));
  Say("late array", exists x {:nowarn} :: x * x == 1 && x in a[1..a.Length]);
  Say("late member", exists x {:nowarn} :: x * x == 4 && x in (if t.IsLeaf() then xs else []));
  Say("late name", exists x {:nowarn} :: x * x == 4 && x in (var k := 1; xs[k..]));
  Say("late set", exists x {:nowarn} :: x * x == 4 && x in set i | 0 <= i < |xs| && xs[i] > 0 :: xs[i]);
  Say("undefined set", !exists x {:nowarn} :: x * x == 4 && x in m && x in set i {:nowarn} | 0 <= i < 2 :: m[x]);
  Say("undefined item", !exists x {:nowarn} :: x * x < |m| && x in set i {:nowarn} | 0 <= i < 2 :: i / |m|);
  Say("undefined real", !exists x {:nowarn} :: (x * x) as real < r && x == (1.0 / r).Floor);
}
predicate Ascends'(s: seq<int>) { forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[j] }

method Closures(n: nat) returns (r: bool, tests: seq<int -> bool>) {
  var k := 0;
  r, tests := false, [];
  while k < n {
    tests := tests + [x => exists i {:nowarn} :: 0 <= i <= k && i == x];
    k := k + 1;
  }
  r := !r;
  r := exists b: bool {:nowarn} :: b == r && b;
}

method Main() {
  Types(9, 255, -128, 0xFFFF_FFFF_FFFF_FFFF, 0, 0.5);
  Speed([1, 2, 3], 1_000_000_000_000, 1_000_000_000_000);
  Guards([], map[], Leaf, -1);
  Late([1, 2], map[], n => [n], Leaf, 0.0);
  var r, tests := Closures(3);
  Say("closures", r && |tests| == 3 && !tests[0](1) && tests[1](1));
  var trees := new Tree[1](_ => Leaf);
  var wasLeaf := trees[0].IsLeaf;
  trees[0] := Node(Leaf, 1, Leaf);
  Say("receiver", wasLeaf());
}
