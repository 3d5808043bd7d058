// Model-written.

ghost predicate transfer_invariant(call': transfer'Call, last': transfer_Last, g': Globals'Record)
{
  match last'.at'
  case transfer'At_1(r, left, _) => r + 2 * left == 2 * call'.n
  case _ => true
}

ghost function spin_rank(call': spin'Call, last': spin_Last, g': Globals'Record): spin'Rank
{
  match last'.at'
  case spin'At_0() => (1, 0, 0)
  case spin'At_1(k) => (0, if k < 0 then 0 else k, 0)
}

lemma triangle_is_large(n: nat)
  ensures triangle'value(n) >= n
{
  if n > 0 { triangle_is_large(n - 1); }
}

lemma claims_step_is_correct(call': claims'Call, last': claims_Last, g': Globals'Record)
  requires claims'known(call', last', g') && claims_invariant(call', last', g')
  ensures hide *; var chosen' := claims_step(call', last', g');
    claims_step_spec(call', last', g', chosen'.0, chosen'.1)
{
  triangle_is_large(call'.n);
}

ghost predicate count_invariant(call': count'Call, last': count_Last, g': Globals'Record)
{
  true
}

ghost function count_rank(call': count'Call, last': count_Last, g': Globals'Record): count'Rank
{
  match last'.at'
  case count'At_0() => (1, 0, 0)
  case count'At_1(_, _, left) => (0, left, 1)
  case count'At_2(_, _, left) => (0, left, 0)
}

lemma count_starts(call': count'Call)
  requires count_pre(call')
  ensures var first': count_Last := count'Went(count'At_0());
    count'known(call', first', call'.entry') && count_invariant(call', first', call'.entry')
{}

function count_step(call': count'Call, last': count_Last, g': Globals'Record): (count_Step, Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
{
  (match last'.at'
   case count'At_0() => count'Go(count'At_1(call'.xs, 0, |call'.xs| + 1))
   case count'At_1(xs, i, left) =>
     if i < |xs| then count'Do_println(count'At_2(xs, i, left), show(xs[i])) else count'Return(())
   case count'At_2(xs, i, _) => count'Go(count'At_1(xs, i + 1, Support.height(|xs| - i - 1))), g')
}

lemma count_step_is_unambiguous(call': count'Call, last': count_Last, g': Globals'Record, step': count_Step,
    after': Globals'Record, other': count_Step, other_after': Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
  requires count_step_spec(call', last', g', step', after')
  requires count_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{}

lemma count_preserves(call': count'Call, last': count_Last, g': Globals'Record, step': count_Step,
    after': Globals'Record, next': count_Last, resumed': Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
  requires count_step_spec(call', last', g', step', after')
  requires count'answers(call', step', after', next', resumed')
  ensures count'known(call', next', resumed') && count_invariant(call', next', resumed')
  ensures count'descends(count_rank(call', last', g'), count_rank(call', next', resumed'))
{
  count'preserves_in_0(call', last', g', step', after', next', resumed');
}
