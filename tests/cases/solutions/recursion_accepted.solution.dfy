// Model-written.

function twice(n: nat): int
  requires twice_pre(n)
{
  if n == 0 then 0 else twice(n - 1) + 2
}

function total_of(xs: seq<int>): int
  requires total_of_pre(xs)
{
  if |xs| > 0 then total_of(xs[1..]) + xs[0] else 0
}
