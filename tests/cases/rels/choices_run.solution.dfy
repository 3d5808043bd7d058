// Model-written.

function halved(n: int): Prelude.Option<int>
  requires halved_pre(n)
{
  if n >= 0 && double'value(n / 2) == n then Some(n / 2) else None
}

function pong(n: nat): int
  requires pong_pre(n)
{
  n % 2
}

lemma pong_implementation_is_correct(n: nat)
  requires pong_pre(n) && pong'below(n)
  ensures pong_spec(n, pong(n))
{
  if n % 2 == 1 {
    assert ping'solvable(n - 1);
    var output := if n == 1 then 0 else 7;
    assert Support.some<int>(output) && ping'choice(n - 1, output);
  }
}

lemma total_is_natural(xs: seq<nat>)
  ensures total_of'value(xs) >= 0
{
  if xs != [] { total_is_natural(xs[1..]); }
}

lemma checked_total_call_sites(xs: seq<nat>, r: int)
  requires checked_total_pre(xs)
  ensures checked_total'calls_are_allowed(xs, r)
{
  total_is_natural(xs);
}

function best_of<T>(pairs: seq<(int, T)>, count: nat): (at: nat)
  requires 0 < count <= |pairs|
  ensures at < count && forall i | 0 <= i < count :: pairs[i].0 <= pairs[at].0
{
  if count == 1 then 0
  else var at := best_of(pairs, count - 1); if pairs[at].0 < pairs[count - 1].0 then count - 1 else at
}

function greatest_choose_best<T(==, !new)>(pairs: seq<(int, T)>): int
  requires greatest_choose_best_pre<T>(pairs)
{
  pairs[best_of(pairs, |pairs|)].0
}

function main_choose_above(top: int, floor: int): int
  requires main_choose_above_pre(top, floor)
{
  top + floor + 1
}

function main_choose_only(pairs: seq<(int, string)>): seq<char>
  requires main_choose_only_pre(pairs)
{
  show(|pairs|)
}

function main_choose_double(pairs: seq<(int, string)>): bool
  requires main_choose_double_pre(pairs)
{
  double'value(|pairs| / 2) == |pairs|
}
