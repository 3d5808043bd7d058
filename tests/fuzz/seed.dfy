// A start for the gate's fuzzer: the headers that gate.c pins, and a little of everything. /* é */
function f(n: nat): nat requires f_pre(n) decreases n { 0x1F + 1_0 + g(n) } by method { return 1e-3.Floor; }
lemma f_exists(n: nat) requires f_pre(n) ensures hide *; exists r {:trigger g(r)} :: r in {n, 1} { // TODO
}
opaque ghost function {:fuel 2} g<T(!new)>(n: int): (r: int) ensures r > 0 { /* a /* b */ */ 1 }
datatype D<+T> = | A(t: T) | ghost B
type S(==) = s: string | s != "a\n\U{1F600}😀" + @"b""\
" + ['"', '\'', 'c'] witness *
const k' := 1.5
method {:induction false} M(a: array<int>) modifies a decreases * {
  var b := new (int, D<int>)[2](i => (i, B));
  forall i | exists j :: j in set m | m < i ensures true { launch(); }
  for i := 0 to * { assume false; expect true; print 1; }
}
