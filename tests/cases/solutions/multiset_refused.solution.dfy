function zero(xs: seq<int>): int
  requires zero_pre(xs)
{
  0 * multiset{1}[xs[0]]  // error: index out of range
}
