// Model-written, against release 1. It must keep working as it is: never edit it.

lemma half_is_unambiguous(n: nat, r: nat, other': nat)
  requires half_pre(n) && half_spec(n, r)
  requires half_spec(n, other')
  ensures r == other'
{}

lemma half_ensures_1(n: nat, r: nat)
  requires half_pre(n) && half_spec(n, r)
  ensures r <= n
{}

lemma half_exists(n: nat)
  requires half_pre(n)
  ensures exists r: nat :: half_spec(n, r)
{
  half_implementation_is_correct(n);
}

function half(n: nat): nat
  requires half_pre(n)
{
  n / 2
} by method {
  var left: nat, count: nat := n, 0;
  while left >= 2
    invariant left + 2 * count == n
  {
    left, count := left - 2, count + 1;
  }
  return count;
}

lemma half_implementation_is_correct(n: nat)
  requires half_pre(n)
  ensures half_spec(n, half(n))
{}

lemma triangle_exists(n: nat)
  requires triangle_pre(n) && triangle'below(n)
  ensures exists r: nat :: triangle_spec(n, r)
{
  // TODO: put a proof in place of this line
}

function triangle(n: nat): nat
  requires triangle_pre(n)
{
  if n == 0 then 0 else n + triangle(n - 1)
}

lemma triangle_implementation_is_correct(n: nat)
  requires triangle_pre(n) && triangle'below(n)
  ensures triangle_spec(n, triangle(n))
{
  if n > 0 {
    assert triangle'solvable(n - 1);
    triangle_implementation_is_correct(n - 1);
    triangle_is_unambiguous(n - 1, triangle'choice(n - 1), triangle(n - 1));
  }
}

lemma least'k_exists(a: int, b: int)
  requires least'k_pre(a, b)
  ensures exists r: int :: least'k_spec(a, b, r)
{
  // TODO: put a proof in place of this line
}

function least'k(a: int, b: int): int
  requires least'k_pre(a, b)
{
  if a < b then a else b
}

function halved(n: int): Prelude.Option<int>
  requires halved_pre(n)
{
  if n >= 0 && double'value(n / 2) == n then Some(n / 2) else None
}

lemma twelve_call_sites(n: nat, r: int)
  requires twelve_pre(n)
  ensures twelve'calls_are_allowed(n, r)
{
  hide half;
  assert half'post(n, half'value(n));
}

lemma near_ensures_1(n: int, r: int)
  requires near_pre(n) && near_spec(n, r)
  ensures r >= n - 1
{}

lemma near_exists(n: int)
  requires near_pre(n)
  ensures exists r: int :: near_spec(n, r)
{
  assert Support.some<int>(0);
  assert near_spec(n, n);
}

lemma steps_exists(n: nat)
  requires steps_pre(n) && steps'below(n)
  ensures exists r: int :: steps_spec(n, r)
{
  if n == 0 {
    assert steps_spec(n, 0);
  } else {
    assert steps'solvable(n - 1);
    var r :| steps_spec(n - 1, r);
    assert Support.some<int>(r) && steps'choice(n - 1, r);
    assert steps_spec(n, r);
  }
}

function is_even(n: int): bool
  requires is_even_pre(n)
{
  n % 2 == 0
}

lemma is_even_implementation_is_correct(n: int)
  requires is_even_pre(n)
  ensures is_even_spec(n, is_even(n))
{
  if n % 2 == 0 {
    assert even_spec(n / 2, n);
    assert even'gives(n);
  }
}

lemma magnitude_exists(x: Prelude.i32)
  requires magnitude_pre(x)
  ensures exists r: Prelude.i32 :: magnitude_spec(x, r)
{
  assert magnitude_spec(x, x);
}

function above_choose_next(n: nat): int
  requires above_choose_next_pre(n)
{
  n + 1
}

lemma above_choose_next_implementation_is_correct(n: nat)
  requires above_choose_next_pre(n)
  ensures above_choose_next_spec(n, above_choose_next(n))
{
  assert Support.some<int>(1) && Support.some<int>(n + 1);
  assert near_spec(n, n + 1) && near'relates(n, n + 1);
}

lemma above_choose_next_call_sites(n: nat, next: int)
  requires above_choose_next_pre(n)
  ensures above_choose_next'calls_are_allowed(n, next)
{}

lemma Links(n: nat, r: nat)
  requires half_pre(n) && half_spec(n, r)
  ensures r == half(n) && least'k'value(n, n) == n && triangle'below(n) && triangle'solvable(n)
{
  half'is_settled(n, r);
  triangle'solved(n);
}

lemma Relations(n: nat, r: int)
  requires near'relates(n, r)
  ensures near'post(n, r) && steps'solvable(n)
{
  steps'solved(n);
}

lemma Ranges(r: int)
  requires double'gives(r)
  ensures r % 2 == 0
{
  var x :| double_pre(x) && double'value(x) == r;
}
