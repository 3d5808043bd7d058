function is_not_last(e: Digit): bool
  requires is_not_last_pre(e)
{
  assert e < 9 ==> Any(e + 1);
  exists d: Digit {:trigger Any(d)} :: Any(d) && d > 0 && d - 1 == e
}
predicate Any(d: Digit) { true }

lemma is_not_last_implementation_is_correct(e: Digit)
  requires is_not_last_pre(e)
  ensures is_not_last_spec(e, is_not_last(e))
{
  if e < 9 { assert Any(e + 1); }
}
